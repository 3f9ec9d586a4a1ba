import shutil

import pytest

from support import archivist
from support.office import record_id


@pytest.fixture
def exported(office):
    """A records system's export: packages in one heap, under names of its own."""
    office.add(size=20_000).add(size=20_000).add(size=20_000, folder=2).packed()
    heap = office.directory / "export"
    heap.mkdir()
    for number, package in enumerate(office.packages()):
        shutil.copy(package, heap / f"{package.name[:3]}{number}.neo")
    shutil.rmtree(office.out)
    office.register = heap
    return heap


def test_they_are_split_and_laid_out_unchanged(office, exported):
    office.packed("--capacity", "110KB")
    assert len(archivist.receive(office.out)) == 2
    assert {path.read_bytes() for path in office.packages()} == {path.read_bytes() for path in exported.iterdir()}


def test_one_that_fails_holds_back_its_whole_folder(office, exported):
    package = next(path for path in exported.glob("DET*") if archivist.texts(path, "RecordID") == [record_id(1)])
    package.write_bytes(package.read_bytes().replace("문서 1<".encode(), "문서 9<".encode()))
    result = office.pack("--skip-invalid")
    assert (result.errors, result.json["packed"], result.json["verified"]) == (["A302", "signature"], 1, True)


@pytest.mark.parametrize("prefix", ["DOC", "DET"])
def test_a_missing_package_is_missed(office, exported, prefix):
    min(exported.glob(prefix + "*")).unlink()
    assert office.check().errors == ["A302"]


def test_part_of_a_finished_folder_cannot_be_picked(office, exported):
    assert office.check("--only", record_id(1)).errors == ["A302"]


def test_a_cut_package_is_counted_among_the_left_out(office, exported):
    (exported / "DET99.neo").write_bytes(b"<NARSEncapsulatedObject><SignedObject>")
    result = office.pack("--skip-invalid")
    assert (result.json["picked"], result.json["packed"], len(result.json["left_out"])) == (4, 3, 1)
