import base64
import hashlib
import os
import random
import zipfile

import pytest

from neopack_core.formats.neo.reader import read_package
from neopack_core.formats.neo.third_edition import is_third_edition
from neopack_core.jobs.browse.details import details_of
from neopack_core.jobs.browse.shelf import open_shelf
from neopack_core.model.settings import Settings
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.progress import Progress
from support.office import neopack
from support.producer import codes, damaged, verdict_of

METADATA = """<n:Metadata xmlns:n="urn:x"><n:Ids><n:FileID>F1</n:FileID><n:RecordID>R1</n:RecordID></n:Ids>
<n:MainTitle>하천 정비</n:MainTitle></n:Metadata>""".encode()
FILES = {"Metadata.xml": METADATA, "Contents/본문.txt": "본문".encode(), "Contents/붙임/표.csv": b"1,2"}


def members(spell=bytes.hex, on_item="", on_root=' HashAlgorithm="SHA2-256"', listed=FILES):
    items = "".join(
        f"<ManifestItem{on_item}><Path>{path}</Path><HashValue>{spell(hashlib.sha256(data).digest())}</HashValue></ManifestItem>"
        for path, data in listed.items()
    )
    packaging = f"<PackagingInformation{on_root}><PackageManifest>{items}</PackageManifest></PackagingInformation>"
    return {"mimetype": b"application/neo3+zip", **FILES, "PackagingInformation.xml": packaging.encode()}


def as_zip(directory, contents):
    with zipfile.ZipFile(directory / "a.neo", "w") as archive:
        for name, data in contents.items():
            archive.writestr(name, data, zipfile.ZIP_STORED if name == "mimetype" else zipfile.ZIP_DEFLATED)
    return directory / "a.neo"


def as_folder(directory, contents):
    for name, data in contents.items():
        (directory / "a" / name).parent.mkdir(parents=True, exist_ok=True)
        (directory / "a" / name).write_bytes(data)
    return directory / "a"


def in_base64(digest):
    return base64.b64encode(digest).decode()


@pytest.mark.parametrize("options", [{}, {"spell": in_base64, "on_item": ' HashAlgorithm="SHA-256"', "on_root": ""}])
@pytest.mark.parametrize("store", [as_zip, as_folder])
def test_neo3_opens_and_its_hashes_are_checked_but_it_is_no_pass(tmp_path, store, options):
    path = store(tmp_path, members(**options))
    package, verdict = read_package(path), verdict_of(path)
    assert (is_third_edition(path), is_third_edition(tmp_path)) == (True, False)
    assert (package.id, package.folder_id, package.title) == ("R1", "F1", "하천 정비")
    assert {c.name: b"".join(package.content(c.files[0])) for c in package.components} == {
        "본문.txt": "본문".encode(),
        "표.csv": b"1,2",
    }
    assert (verdict.as_json()["content"], verdict.as_json()["lock"], verdict.passed) == ("intact", "not-checked", False)
    assert codes(verdict) == ["not-checked"]


@pytest.mark.parametrize("store", [as_zip, as_folder])
def test_neo3_shows_extracts_and_opens_in_the_viewer(tmp_path, store):
    shelf = open_shelf(store(tmp_path, members()), Progress())
    details = details_of(shelf, shelf.search("하천", Progress())[0], Settings(), Progress())
    assert (len(details.pairs), details.findings) == (2, ())
    path = store(tmp_path, members())
    assert neopack("show", path).json["folders"][0]["records"][0]["files"][1] == {"name": "표.csv", "size": 3}
    neopack("extract", path, "--out", tmp_path / "x")
    assert (tmp_path / "x" / "본문.txt").read_bytes() == "본문".encode()


@pytest.mark.parametrize(
    ("contents", "state"),
    [
        (members() | {"Contents/본문.txt": b"other"}, "broken"),
        (members() | {"Metadata.xml": METADATA + b" "}, "broken"),
        (members(listed=FILES | {"../outside.txt": b"outside"}), "broken"),
        (members(on_root=' HashAlgorithm="HAS-160"'), "not-checked"),
        (members(listed={}), "not-checked"),
    ],
)
@pytest.mark.parametrize("store", [as_zip, as_folder])
def test_a_manifest_that_does_not_bear_out_is_not_intact(tmp_path, store, contents, state):
    (tmp_path / "outside.txt").write_bytes(b"outside")
    assert verdict_of(store(tmp_path, contents)).as_json()["content"] == state


@pytest.mark.parametrize("method", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_bad_data_under_any_compression_is_called_damage(tmp_path, method):
    path = as_zip(tmp_path, {name: data for name, data in members().items() if name != "Metadata.xml"})
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("Metadata.xml", METADATA, method)
        start = archive.getinfo("Metadata.xml").header_offset + 30 + len("Metadata.xml") + 4
    data = path.read_bytes()
    path.write_bytes(data[:start] + b"\xff" * 20 + data[start + 20 :])
    with pytest.raises(Refusal) as caught:
        read_package(path)
    assert caught.value.finding.code == "damaged"


def test_a_damaged_zip_ends_in_a_verdict_or_a_clear_error(tmp_path):
    path, chance, refused = as_zip(tmp_path, members()), random.Random(5), 0
    data = path.read_bytes()
    for _ in range(int(os.environ.get("NEOPACK_FUZZ", "400"))):
        path.write_bytes(damaged(data, chance))
        try:
            assert not verdict_of(path).passed
        except Refusal:
            refused += 1
    assert refused
