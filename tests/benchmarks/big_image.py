"""Makes the image of a 4.4 GB package of random data. Fails unless 7-Zip extracts it to a tree that verifies.

It needs 14 GB of free disk.
"""

import subprocess
import sys

from measure import measure, neopack, scratch_office, write_random

with scratch_office() as office:
    original, tree = office.directory / "big.bin", office.directory / "tree"
    write_random(original, 3_260_000_000)
    office.add(본문=original.name)
    where = ("--settings", office.settings, "--out", office.out)
    results = {"pack --iso": neopack("pack", office.register, *where, "--no-pdfa", "--iso")}
    original.unlink()
    (image,) = (office.out / "images").iterdir()
    results["verify image"] = neopack("verify", image)
    results["7z x"] = measure("7z", "x", f"-o{tree}", image)
    results["verify tree"] = neopack("verify", tree)
    subprocess.run(["sha256sum", "--quiet", "-c", "SHA256SUMS"], cwd=tree, check=True)
    (package_bytes,) = (path.stat().st_size for path in tree.rglob("DET*.neo"))
    print(f"package {package_bytes:,} bytes, image {image.stat().st_size:,} bytes")
for name, (seconds, megabytes) in results.items():
    print(f"{name:14}{seconds:6.1f} s{megabytes:6.0f} MB")
sys.exit(package_bytes < 4_400_000_000)
