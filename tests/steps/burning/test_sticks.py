import errno
import itertools
import os
import shutil
import sys
from types import SimpleNamespace

import psutil
import pytest

from neopack_core.ledger.model import State
from neopack_core.plumbing import files
from neopack_core.plumbing.uncached import read_uncached
from neopack_core.steps.burning import stick as sticks
from support.media import flip, in_ledger, three_media
from support.office import neopack, text_of_size


@pytest.fixture
def stick(tmp_path):
    """With a file of its owner's."""
    (root := tmp_path / "USB 드라이브").mkdir()
    (root / "사진.jpg").write_bytes(b"mine")
    yield root
    assert (root / "사진.jpg").read_bytes() == b"mine"


def held(root):
    return {path: path.read_bytes() for path in root.rglob("*") if path.is_file()}


def test_a_split_becomes_a_medium_at_the_sticks_root(office, out, stick):
    result = neopack("copy", office.splits[1], "--to", stick)
    assert (result.status, [(m["name"], m["path"]) for m in result.json["copied"]]) == (0, [("2026_2", str(stick))])
    assert sorted(path.name for path in stick.iterdir()) == ["1234567", "README.txt", "SHA256SUMS", "사진.jpg"]
    checked = neopack("verify", stick)
    assert (checked.status, checked.json["missing"]) == (0, ["2026_1", "2026_3"])


def test_all_media_get_a_folder_each_verify_as_a_set_and_reach_the_ledger(office, stick):
    assert neopack("copy", three_media(office).out, "--to", stick).status == 0
    checked = neopack("verify", stick)
    assert (checked.status, checked.warnings, checked.json["missing"]) == (0, [], [])
    sending, media = in_ledger()
    assert [[copy.target for copy in m.copies] for m in media] == [[str(stick / f"2026_{n}")] for n in (1, 2, 3)]
    assert sending.state is State.BURNED


@pytest.mark.parametrize("name", ["README.txt", "SHA256SUMS", None])
def test_neither_the_owners_file_nor_another_medium_is_written_over(office, out, stick, name):
    if name:
        (stick / name).write_bytes(b"mine too")
    else:
        neopack("copy", office.splits[0], "--to", stick)
    before = held(stick)
    assert (neopack("copy", office.splits[1], "--to", stick).errors, held(stick)) == (["target-in-use"], before)


def test_a_drive_that_is_not_there_or_is_the_output_folder_is_refused(out, tmp_path):
    assert (neopack("copy", out, "--to", tmp_path / "E").errors, (tmp_path / "E").exists()) == (["file-missing"], False)
    assert neopack("copy", out, "--to", out / "handover").errors == ["output-in-source"]


def test_too_little_room_is_refused_beforehand(out, stick, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=300_000))
    assert (neopack("copy", out, "--to", stick).errors, len(held(stick))) == (["no-space"], 1)


@pytest.mark.skipif(sys.platform == "win32", reason="the file would not be sparse")
@pytest.mark.parametrize(
    ("kind", "size", "code"),
    [("FAT32", 2**32, "file-too-large"), ("vfat", 2**32, "file-too-large"), ("vfat", 2**32 - 1, "no-space"), ("exfat", 2**32, "no-space")],
)  # fmt: skip
def test_a_package_of_4_gib_is_refused_beforehand_only_for_fat32(office, out, stick, monkeypatch, kind, size, code):
    os.truncate(office.packages("DET")[-1], size)
    mounts = [SimpleNamespace(mountpoint=str(stick), fstype=kind), SimpleNamespace(mountpoint="/", fstype="ext4")]
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: mounts)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=10**9))
    result = neopack("copy", out, "--to", stick)
    assert (result.errors, "FAT32" in result.text, len(held(stick))) == ([code], code == "file-too-large", 1)


def test_a_stick_that_returns_wrong_bytes_is_caught_and_gets_no_end_file(office, out, stick, monkeypatch):
    def rename(source, target, real=files.rename):
        real(source, target)
        if target.name.startswith("DET"):
            flip(target)

    with monkeypatch.context() as patch:
        patch.setattr(files, "rename", rename)
        result = neopack("copy", office.splits[0], "--to", stick)
    assert (result.status, result.errors, list(stick.rglob("*.inf"))) == (1, ["read-back"], [])
    assert neopack("verify", stick).status == 1
    assert neopack("copy", office.splits[0], "--to", stick).status == neopack("verify", stick).status == 0


def test_a_copy_that_fails_at_any_file_does_not_verify_and_is_finished_by_the_next(office, out, tmp_path, monkeypatch):
    for point in range(6):
        (root := tmp_path / str(point)).mkdir()
        numbers = itertools.count()

        def rename(source, target, real=files.rename, root=root, numbers=numbers, point=point):
            if root.name in target.parts and next(numbers) == point:
                raise OSError(errno.EIO, "Input/output error")
            real(source, target)

        with monkeypatch.context() as patch:
            patch.setattr(files, "rename", rename)
            assert neopack("copy", office.splits[0], "--to", root).errors == ["io-error"]
        assert neopack("verify", root).status == 1
        assert neopack("copy", office.splits[0], "--to", root).status == neopack("verify", root).status == 0


def test_a_package_that_changed_after_the_run_is_not_copied(office, out, stick):
    flip(package := office.packages("DET")[0])
    assert (neopack("copy", out, "--to", stick).errors, list(stick.rglob(package.name))) == (["checksum"], [])


@pytest.mark.parametrize("size", [0, 1, 4096, files.CHUNK_BYTES, files.CHUNK_BYTES + 4097])
def test_reading_past_the_cache_gives_a_file_of_any_length(tmp_path, size):
    (path := tmp_path / "file").write_bytes(content := text_of_size(size))
    assert b"".join(read_uncached(str(path))) == content
    assert b"".join(read_uncached(str(path), size // 2)) == content[: size // 2]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux counts what a process reads from the device")
def test_reading_back_reaches_the_device_although_the_file_is_cached(tmp_path):
    if sticks.file_system(tmp_path) not in ("ext4", "xfs", "btrfs"):
        pytest.skip("the temporary folder is not on a disk")
    (path := tmp_path / "file").write_bytes(text_of_size(3_000_000))
    before = psutil.Process().io_counters().read_bytes
    assert sum(map(len, read_uncached(str(path)))) == 3_000_000
    assert psutil.Process().io_counters().read_bytes - before >= 3_000_000
