import errno
import os

import pytest

from neopack_core.steps.packing import build
from support import archivist
from support.office import neopack, record_id


@pytest.fixture
def office(office):
    return office.add().add().add(folder=2).add(folder=2)


def states(office):
    return {path: (path.stat().st_ino, path.stat().st_mtime_ns) for path in office.packages()}


def after_the_check(monkeypatch, action):
    real = build.claim_output

    def claim(*arguments):
        action()
        return real(*arguments)

    monkeypatch.setattr(build, "claim_output", claim)


def test_the_same_command_again_rewrites_no_package(office):
    before = states(office.packed())
    assert states(office.packed()) == before


def test_a_damaged_package_is_written_again(office):
    package = office.packed().packages("DET")[0]
    package.write_bytes(package.read_bytes().replace("문서 1".encode(), "문서 9".encode()))
    assert neopack("verify", office.packed().out).status == 0


@pytest.mark.parametrize("options", [("--capacity", "60KB"), ("--round", 1), ("--only", record_id(1))])
def test_a_folder_that_holds_a_different_run_is_refused(office, options):
    before = states(office.packed())
    result = office.pack(*options)
    assert (result.status, result.errors) == (2, ["different-run"])
    assert states(office) == before


def test_a_transfer_without_our_own_notes_is_refused_too(office):
    (office.packed().out / "handover" / "run.json").unlink()
    assert office.pack().errors == ["different-run"]


def test_a_finished_run_is_never_changed_to_follow_its_sources(office):
    office.packed().file("files/문서1.txt", b"changed")
    assert office.pack().errors == ["different-run"]


@pytest.mark.parametrize(
    ("change", "code"), [(b"it grew" * 100, "file-changed"), (b"less", "file-changed"), (None, "file-missing")]
)
def test_a_file_that_changes_after_the_check_is_not_signed(office, monkeypatch, change, code):
    path = office.directory / "files" / "문서1.txt"
    with monkeypatch.context() as patch:
        after_the_check(patch, lambda: path.write_bytes(change) if change else path.unlink())
        result = office.pack()
    assert (result.status, result.json["packed"], result.json["media"]) == (1, 3, [])
    assert result.json["failed"] == [{"id": record_id(1), "title": "문서 1", "codes": [code]}]
    assert len(office.packages("DET")) == 3
    assert len(list(office.out.rglob("*.inf"))) == 1
    assert "unfinished" in neopack("verify", office.out).errors

    finished = {path: state for path, state in states(office).items() if path.name.startswith("DET")}
    path.write_bytes(b"as it should be")
    assert finished.items() < states(office.packed()).items()
    archivist.receive(office.out)


def test_a_full_disk_is_named_and_the_run_resumes(office, monkeypatch):
    allowed, real = iter(range(4)), os.fsync

    def fsync(descriptor):
        if next(allowed, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")
        real(descriptor)

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        result = office.pack()
    assert (result.status, result.errors) == (2, ["disk-full"])
    assert all(neopack("verify", package).status == 0 for package in office.packages())
    assert neopack("verify", office.out).status == 1
    archivist.receive(office.packed().out)


def test_two_runs_cannot_write_to_one_folder(office, monkeypatch):
    seen, real = [], build.write_run_state

    def meanwhile(*arguments):
        if not seen:
            seen.append(None)
            seen.append(office.pack().errors)
        real(*arguments)

    monkeypatch.setattr(build, "write_run_state", meanwhile)
    office.packed()
    assert seen[1] == ["output-busy"]
