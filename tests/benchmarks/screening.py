"""The search for personal numbers on real documents: its warnings, and its share of a default run's processor time.

Usage: screening.py DIRECTORY [EVERY], to take every EVERYth document. Exits 1 if it adds more than 10%.
"""

import os
import shutil
import sys
import time
from pathlib import Path

from measure import scratch_office

SUFFIXES = {".hwp", ".hwpx", ".pdf", ".odt", ".docx", ".xlsx", ".pptx", ".doc", ".xls", ".ppt", ".txt"}


def timed(run, *options, **named):
    """Windows does not count the children's time, and so has the clock's."""

    def now():
        return time.perf_counter() if sys.platform == "win32" else sum(os.times()[:4])

    started, result = now(), run(*options, **named)
    return now() - started, result


def main():
    found = sorted(path for path in Path(sys.argv[1]).rglob("*") if path.suffix.lower() in SUFFIXES)
    with scratch_office() as office:
        for number, path in enumerate(found[:: int(sys.argv[2]) if sys.argv[2:] else 1]):
            name = office.file(f"files/{number}/{path.name}", b"")
            shutil.copyfile(path, office.directory / name)
            office.add(본문=name)
        run, _ = timed(office.pack, "--no-screening", "--skip-invalid", "--iso", pdfa=True)
        without, _ = timed(office.check, "--no-screening")
        searching, result = timed(office.check)
    for finding in result.json["findings"]:
        if finding["code"] == "personal-data":
            print(finding["message"])
    added = searching - without
    print(f"{result.json['screening']}: {added:.1f} s on top of {run:.1f} s, {added / run:.1%}")
    return added > 0.1 * run


if __name__ == "__main__":
    sys.exit(main())
