"""Gives each stated limit an input beyond it, with rows of 16 cells, in a process capped at 1 GB. Fails at 10 s."""

import re
import sys

from measure import scratch_office

from support.beyond import CASES, run_capped


def many_files(office, path, cells):
    for number in range(1_000_005):
        if number % 1000 == 0:
            (directory := path / str(number)).mkdir(parents=True)
        (directory / f"{number}.txt").touch()
    return ["check", path, "--settings", office.settings]


cases = CASES | {"many_files": (many_files, "1,000,000")}
has_failed = False
for name in sys.argv[1:] or cases:
    make, said = cases[name]
    with scratch_office() as office:
        outcomes = run_capped({name: make(office, office.directory / name, 16)})
    status, text, seconds = outcomes.get(name, (None, "the process died", 0))
    is_refused = status in (1, 2) and re.search(said, text)
    print(f"{name:22} {seconds:5.1f} s of processor time  {'refused' if is_refused else text[:300]}", flush=True)
    has_failed |= not is_refused or seconds >= 10
sys.exit(has_failed)
