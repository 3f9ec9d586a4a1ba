"""Times pack and verify against the floor, and then the split and the window. Exits 1 if a target is missed.

Usage: speed.py [--runs N] [CASE...]. It needs 20 GB of room for temporary files, and a machine that is otherwise idle.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from measure import add_documents, measure, neopack, scratch_office

HERE = Path(__file__).parent

# The files, their size, and the most time (in floors) and memory (MB) allowed. 100,000 is held to 11 times 10,000.
CASES = {
    "8x250MB": (8, 250_000_000, 1.0, 250),
    "10000x50KB": (10_000, 50_000, 1.5, 250),
    "10000x5KB": (10_000, 5_000, None, 250),
    "100000x5KB": (100_000, 5_000, None, 600),
    "1x5GB": (1, 5_000_000_000, 1.2, 250),
}
# Packing with read-back and images, against packing alone: the files, their size and the most it may take.
CHECKED, CHECKED_CASE = "500x2MB", (500, 2_000_000, 1.6)
SCRIPTS = ("splitting", "window")


def settle(directory):
    """So that no run pays for the files of the one before.

    They are emptied and put aside. For a minute after many are deleted, ext4 without a journal is slow to make others.
    """
    if directory.exists():
        for path in (path for path in directory.rglob("*") if path.is_file()):
            if path.stat().st_nlink > 1:
                path.unlink()
            else:
                os.truncate(path, 0)
        directory.rename(Path(tempfile.mkdtemp(dir=directory.parent), directory.name))
    if hasattr(os, "sync"):
        os.sync()


def yardsticks(office):
    files, out = office.directory / "files", office.out
    settle(out)
    floor = float(subprocess.check_output([sys.executable, HERE / "floor.py", files, out]))
    settle(out)
    shutil.copytree(files, out, copy_function=os.link)  # bagit moves what it is given
    return floor, measure(sys.executable, "-m", "bagit", "--sha256", "--quiet", out)[0]


def pack(office, *options):
    settle(office.out)
    shutil.rmtree(os.environ["NEOPACK_HOME"], ignore_errors=True)
    usual = ("--settings", office.settings, "--out", office.out, "--capacity", "bd25", "--no-pdfa")
    return neopack("pack", office.register, *usual, *options)


def spread(times, yardsticks):
    return f"(each round: {', '.join(f'{a / b:.2f}' for a, b in zip(times, yardsticks, strict=True))})"


def one_round(office, has_floor):
    floor, bagit = yardsticks(office) if has_floor else (0, 0)
    return floor, bagit, *pack(office, "--no-verify"), *neopack("verify", office.out)


def checking_is_slow(runs):
    count, size_bytes, most = CHECKED_CASE
    with scratch_office() as office:
        add_documents(office, count, size_bytes)
        rounds = [(pack(office, "--no-verify")[0], pack(office, "--iso")[0]) for _ in range(runs)]
    bare, checked = map(median, zip(*rounds, strict=True))
    print(f"{CHECKED}: pack {bare:.1f} s, with read-back and images {checked:.1f} s, {checked / bare:.2f} x", end=" ")
    print(spread(*reversed(list(zip(*rounds, strict=True)))))
    return checked > most * bare


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--runs", type=int, default=3, help="of each case but the 100,000, which is run once")
    parser.add_argument("cases", nargs="*", help=", ".join([*CASES, CHECKED, *SCRIPTS]))
    arguments = parser.parse_args()
    chosen, missed, times = arguments.cases or [*CASES, CHECKED, *SCRIPTS], [], {}
    for name in (name for name in CASES if name in chosen):
        count, size_bytes, most_floors, most_megabytes = CASES[name]
        with scratch_office() as office:
            add_documents(office, count, size_bytes)
            rounds = list(
                zip(
                    *(one_round(office, most_floors) for _ in range(1 if count > 10_000 else arguments.runs)),
                    strict=True,
                )
            )
        floor, bagit = median(rounds[0]), median(rounds[1])
        print(f"{name}: floor {floor:.1f} s, bagit {bagit:.1f} s" if floor else name)
        for command, seconds, megabytes in (("pack", *rounds[2:4]), ("verify", *rounds[4:6])):
            times[name, command] = taken = median(seconds)
            line = f"  {command:7}{taken:7.1f} s  {max(megabytes):.0f} MB" + (
                f"  {taken / floor:.2f} x floor {spread(seconds, rounds[0])}" if floor else ""
            )
            is_slow = most_floors and taken > most_floors * floor
            if name == "100000x5KB" and (tenth := times.get(("10000x5KB", command))):
                line, is_slow = f"{line}  {taken / tenth:.1f} x 10,000", taken > 11 * tenth
            print(line, flush=True)
            if is_slow or max(megabytes) > most_megabytes:
                missed.append(f"{name} {command}")
    missed += [CHECKED] if CHECKED in chosen and checking_is_slow(arguments.runs) else []
    missed += [name for name in SCRIPTS if name in chosen and subprocess.call([sys.executable, HERE / f"{name}.py"])]
    return f"Missed: {', '.join(missed)}" if missed else 0


sys.exit(main())
