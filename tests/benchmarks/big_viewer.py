"""Opens a 2 GB attachment and a medium of 100,000 records in the viewer's real window.

Fails if the window takes 400 MB of memory, if showing the attachment's record takes as long as extracting it, or if
showing the medium takes half as long as searching all of it.
"""

import os
import shutil
import sys
import time
from pathlib import Path

from measure import measure, neopack, scratch_office, write_random

FOLDERS, RECORDS = 400, 250


def show(path, report, query=""):
    """Reports the seconds until the first page is there, and then until the search has ended."""
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    from PySide6.QtWidgets import QApplication

    from neopack_gui.viewer.window import ViewerWindow

    application, laps = QApplication([]), []
    window = ViewerWindow()
    window.show()

    def lap(action, is_done):
        started = time.perf_counter()
        action()
        while not is_done():
            assert not window.banner.tone, window.banner.headline.text()
            application.processEvents()
            time.sleep(0.005)
        laps.append(time.perf_counter() - started)

    lap(lambda: window.open_path(Path(path)), lambda: window.page.details or window.summary.text())
    if query:
        assert window.model.rowCount(window.model.index(0, 0)) == FOLDERS
        lap(lambda: window.search.insert(query), window.hits.text)
        assert window.model.rowCount() == FOLDERS
    window.reject()
    Path(report).write_text(" ".join(map(str, laps)), encoding="ascii")


def shown(office, path, *query):
    report = office.directory / "laps.txt"
    _, megabytes = measure(sys.executable, __file__, path, report, *query)
    return *map(float, report.read_text(encoding="ascii").split()), megabytes


def pack(office):
    neopack("pack", office.register, "--settings", office.settings, "--out", office.out, "--no-pdfa", "--no-verify")


def attachment():
    with scratch_office() as office:
        write_random(original := office.directory / "big.bin", 2 * 10**9)
        pack(office.add(본문=original.name))
        original.unlink()
        seconds, megabytes = shown(office, package := office.packages("DET")[0])
        extracting, _ = neopack("extract", package, "--out", office.directory / "back")
    print(f"2 GB attachment: shown in {seconds:.1f} s and {megabytes:.0f} MB; extracted in {extracting:.1f} s")
    return megabytes < 400 and seconds < extracting


def medium():
    """One packed folder, hard-linked under many names."""
    with scratch_office() as office:
        for _ in range(RECORDS):
            office.add()
        pack(office)
        (folder,) = office.splits[0].iterdir()
        for number in range(2, FOLDERS + 1):
            twin = folder.with_name(folder.name.replace("-000001-", f"-{number:06}-"))
            shutil.copytree(folder, twin, copy_function=os.link)
        seconds, searching, megabytes = shown(office, office.splits[0], f"2015-{RECORDS:06}")
    print(f"{FOLDERS * RECORDS:,} records: shown in {seconds:.1f} s; searched in {searching:.1f} s; {megabytes:.0f} MB")
    return megabytes < 400 and seconds < searching / 2


if __name__ == "__main__":
    sys.exit(show(*sys.argv[1:]) if sys.argv[1:] else not all([medium(), attachment()]))
