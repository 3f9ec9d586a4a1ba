"""Times the default path (copies, read-back, images) on real documents, against rhwp's export_pdf on one thread.

    python tests/benchmarks/conversion.py DIR [--every N] [--year DOCUMENTS]

DIR holds HWP and HWPX files, at any depth. Exits 1 if the whole job takes more than 0.8 times the export alone. It
needs a machine of two cores that is otherwise idle.
"""

import argparse
import ctypes
import hashlib
import os
import shutil
import sys
import time
from contextlib import suppress
from pathlib import Path

from measure import neopack, scratch_office

from neopack_core.formats.documents import cache
from neopack_core.formats.documents.fonts import bundled as fonts

TARGET = 0.8


def export_alone(paths, scratch):
    """Seconds and pages. rhwp gets the bundled fonts, without which it would have no text to draw."""
    if sys.platform == "linux":
        ctypes.CDLL("libfreetype.so.6", ctypes.RTLD_GLOBAL)
    import rhwp

    fonts.provide(scratch / "ttfs")
    before, pages = Path.cwd(), 0
    os.chdir(scratch)
    started = time.perf_counter()
    for path in paths:
        with suppress(ValueError):
            document = rhwp.Document.from_bytes(path.read_bytes())
            document.export_pdf("export.pdf")
            pages += document.page_count
    seconds = time.perf_counter() - started
    os.chdir(before)
    return seconds, pages


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("directory", type=Path)
    parser.add_argument("--every", type=int, default=1, help="only every Nth file, in the order of their hashes")
    parser.add_argument("--year", type=int, default=20_000, help="the documents in a year")
    options = parser.parse_args()
    found = (path for path in options.directory.absolute().rglob("*") if path.suffix.lower() in (".hwp", ".hwpx"))
    distinct = {hashlib.sha256(path.read_bytes()).digest(): path for path in found}
    paths = [path for _, path in sorted(distinct.items())][:: options.every]
    with scratch_office() as office:
        for number, path in enumerate(paths):
            office.add(본문=office.file(f"{number}{path.suffix}", path.read_bytes()))
        office.save()
        start = os.times()
        export, pages = export_alone(paths, office.directory)
        command = ("pack", office.register, "--settings", office.settings, "--out", office.out, "--iso")
        first, megabytes = neopack(*command, "--skip-invalid")
        own, children = (sum(os.times()[at : at + 2]) - sum(start[at : at + 2]) for at in (0, 2))
        shutil.rmtree(office.out)
        (Path(os.environ["NEOPACK_HOME"]) / "ledger.sqlite").unlink(missing_ok=True)
        again, _ = neopack(*command, "--skip-invalid")
        usage = cache.usage()
    print(f"{len(paths)} documents of {pages} pages; {usage.copies} copies of {usage.size_bytes / 10**6:.0f} MB")
    print(f"export_pdf alone   {export:7.1f} s")
    print(
        f"the whole job      {first:7.1f} s  {first / export:.2f} x  {megabytes:.0f} MB  {first / pages:.3f} s a page"
    )
    print(f"  in CPU time      {children:7.1f} s  {children / own:.2f} x the export's, to be shared among the cores")
    print(f"with copies cached {again:7.1f} s")
    print(f"{options.year:,} such documents: {first / len(paths) * options.year / 3600:.1f} hours")
    return f"Missed: more than {TARGET} x" if first > TARGET * export else 0


if __name__ == "__main__":
    sys.exit(main())
