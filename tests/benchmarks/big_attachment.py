"""Packs, verifies and extracts a 1 GB attachment. Fails if any of them takes 250 MB of memory."""

import filecmp
import sys

from measure import neopack, scratch_office, write_random

with scratch_office() as office:
    original, back = office.directory / "big.bin", office.directory / "back"
    write_random(original, 10**9)
    office.add(본문=original.name)
    results = {
        "pack": neopack("pack", office.register, "--settings", office.settings, "--out", office.out, "--no-pdfa"),
        "verify": neopack("verify", office.out),
        "extract": neopack("extract", office.packages("DET")[0], "--out", back),
    }
    assert filecmp.cmp(original, back / original.name, shallow=False)
for name, (seconds, megabytes) in results.items():
    print(f"{name:8}{seconds:6.1f} s{megabytes:6.0f} MB")
sys.exit(any(megabytes >= 250 for _, megabytes in results.values()))
