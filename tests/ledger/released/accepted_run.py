"""Run with a release's code: a transfer that the archive accepts in part."""

import json
from datetime import datetime
from pathlib import Path

from neopack_core.signing.practice import make_practice_keys

import neopack_core
from neopack_core import clock
from support.office import Office, neopack
from support.replies import Archive

here, moment = Path.cwd(), clock.now()
clock.now = lambda: datetime(moment.year, moment.month, moment.day, moment.hour)
office = Office(here / "office", make_practice_keys(here / "keys")[0].parent)
shared = office.file("files/shared.txt", b"two records have it")
office.add(붙임=shared).add().add(folder=2, 붙임=shared)
neopack("report", "request", office.register, "--settings", office.settings, "--out", here / "request", "--year", 2026)
office.packed("--iso")
archive = Archive(here / "replies")
archive.verdict(accepted=[1], returned=[2])
archive.read()
print(json.dumps({"code": neopack_core.__file__, "history": neopack("history").json}))
