"""Matches an export's rows to twice as many downloads, and a tenth of that. Fails above 11 times, 600 MB or a stall of 100 ms."""

import os
import sys

from measure import measure, scratch_office
from window import STALL_SECONDS, Watch

from support.exports import Export

MATCH = """
import sys
from pathlib import Path
from neopack_core.plumbing.progress import Progress
from neopack_core.model.settings import Register
from neopack_core.steps.sources.guide import Guide
from neopack_core.steps.sources.inventory import take_inventory
export, table, downloads = map(Path, sys.argv[1:])
inventory = take_inventory([export], Register(), Progress(), guide=Guide(table, (downloads,)))
sys.exit(bool(inventory.strays) or any(len(item.record.components) != 2 for item in inventory.items))
"""


def export_of(office, rows):
    """Five years, whose numbers repeat, and all the downloads in one directory."""
    export = Export(office, f"{rows}.csv")
    export.downloads = office.directory / f"받은 파일 {rows}"
    export.downloads.mkdir()
    for index in range(rows):
        year, number = 2011 + index % 5, index // 5 + 1
        title, day = f"{year}년 제{number}차 시설 점검 결과 보고", f"{year}-{index % 12 + 1:02}-{index % 28 + 1:02}"
        export.add(number, title, body=False, 등록일자=day, 과제카드명=f"과제 {number % 200}", 첨부파일여부="Y")
        export.file(f"[가람중학교-{number}] (본문) {title}.txt")
        export.file(f"[가람중학교-{number}] (첨부) {title} 내역.txt")
    export.save()
    export.rows.clear()
    return export


def stalls(office, export):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from neopack_core.model.remembered import Preferences
    from neopack_core.model.settings import load_settings
    from neopack_gui.application import start_application
    from neopack_gui.transfer.state import TransferState
    from neopack_gui.transfer.wizard import TransferWizard

    _application, sources = start_application(), [export.path, export.downloads, export.folders]
    wizard = TransferWizard(TransferState(load_settings(office.settings), Preferences(year=2026), sources=sources))
    wizard.show()
    watch = Watch()
    watch.during("opening", lambda: None, at_least=0.5)
    for step in ("matching", "picking", "folder table", "assumed values"):
        watch.during(step, wizard.next, lambda: wizard.currentPage().isComplete())
    watch.during("confirming", wizard.next, at_least=10)
    wizard.done(0)
    del watch.stalls["opening"]
    return watch.stalls


def main():
    rows = int(sys.argv[1]) if sys.argv[1:] else 100_000
    with scratch_office() as office:
        runs = []
        for count in (rows // 10, rows):
            export = export_of(office, count)
            runs.append(measure(sys.executable, "-c", MATCH, export.path, export.folders, export.downloads))
            print(f"{count:,} rows, {2 * count:,} files: {runs[-1][0]:.1f} s, {runs[-1][1]:.0f} MB", flush=True)
        found = stalls(office, export)
    ratio = runs[1][0] / runs[0][0]
    print(f"{ratio:.1f} times. Window:", ", ".join(f"{step} {stall * 1000:.0f} ms" for step, stall in found.items()))
    return ratio > 11 or runs[1][1] > 600 or max(found.values()) > STALL_SECONDS


if __name__ == "__main__":
    sys.exit(main())
