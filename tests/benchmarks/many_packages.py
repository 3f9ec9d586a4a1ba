"""Packs 50,000 tiny records for CDs, with images. Fails if an image exceeds the CD, or 7-Zip's tree does not verify.

The CDs are filled to 40%, so that at least one is as full as the plan allows.
"""

import sys

from measure import measure, neopack, scratch_office

from neopack_core.steps.media.capacity import parse_capacity
from support.office import USUAL

RECORDS, IN_A_FOLDER, FILL = 50_000, 50, 40

with scratch_office() as office:
    for serial in range(1, RECORDS + 1):
        numbers = {"철일련번호": f"{(serial - 1) // IN_A_FOLDER + 1:06}", "등록번호": f"{serial:06}"}
        body = office.file(f"files/{serial}.txt", f"record {serial}\n".encode())
        office.rows.append(USUAL | numbers | {"제목": f"문서 {serial}", "본문": body})
    office.save()
    options = ("--capacity", "cd", "--fill", FILL, "--keep-order", "--no-pdfa", "--no-verify", "--iso")
    results = {"pack": neopack("pack", office.register, "--settings", office.settings, "--out", office.out, *options)}
    images, trees = sorted((office.out / "images").iterdir()), office.directory / "trees"
    for image in images:
        measure("7z", "x", f"-o{trees / image.stem}", image)
    results["verify"] = neopack("verify", trees)
    assert sum(1 for _ in trees.rglob("DET*.neo")) == RECORDS
    sizes = [image.stat().st_size for image in images]
limit = parse_capacity("cd", FILL).size_bytes
for name, (seconds, megabytes) in results.items():
    print(f"{name:8}{seconds:6.1f} s{megabytes:6.0f} MB")
print(f"images of {limit:,} bytes at most:", ", ".join(f"{size / limit:.1%}" for size in sizes))
sys.exit(max(sizes) > limit)
