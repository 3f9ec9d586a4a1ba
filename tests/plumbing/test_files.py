import errno
import os
import sys
import threading
from pathlib import Path

import pytest

from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.names import FreeNames, safe_name


def deny_renames(monkeypatch, times):
    denials, real = iter(range(times)), Path.replace

    def replace(self, target):
        if next(denials, None) is not None:
            raise PermissionError(13, "Access is denied")
        return real(self, target)

    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr(files, "RENAME_WAITS_SECONDS", (0,) * 6)


def test_a_rename_that_is_denied_twice_succeeds(tmp_path, monkeypatch):
    deny_renames(monkeypatch, 2)
    files.write_bytes(tmp_path / "a", b"whole")
    assert (tmp_path / "a").read_bytes() == b"whole"


def test_a_rename_that_stays_denied_names_the_likely_cause(tmp_path, monkeypatch):
    deny_renames(monkeypatch, 100)
    with pytest.raises(Refusal, match="virus scanner"):
        files.write_bytes(tmp_path / "a", b"whole")
    assert list(tmp_path.iterdir()) == []


def test_a_failed_write_leaves_the_earlier_file(tmp_path):
    files.write_bytes(tmp_path / "a", b"earlier")
    with pytest.raises(ZeroDivisionError), files.atomic_write(tmp_path / "a") as stream:
        stream.write(b"%d" % (1 // 0))
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"earlier"]


def test_a_write_that_the_disk_loses_early_fails_a_large_file(tmp_path, monkeypatch):
    was_reported = threading.Event()

    def fsync(descriptor):
        if not was_reported.is_set():
            was_reported.set()
            raise OSError(errno.EIO, "Input/output error")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(OSError, match="Input/output"), files.atomic_write(tmp_path / "a", files.FLUSH_EARLY_BYTES):
        assert was_reported.wait(30)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no permission bits")
def test_files_get_the_ordinary_permissions(tmp_path):
    earlier = os.umask(0o002)
    try:
        files.write_bytes(tmp_path / "a", b"")
    finally:
        os.umask(earlier)
    assert (tmp_path / "a").stat().st_mode & 0o777 == 0o664


@pytest.mark.parametrize(
    ("name", "safe"),
    [
        ("회의록 (1).hwp", "회의록 (1).hwp"),
        ("AUX.txt", "_AUX.txt"),
        ("보고.", "보고"),
        ("1:2.pdf", "1_2.pdf"),
        ("../x", ".._x"),
        ("..", "_"),
        ("a\u202efdp.exe", "a_fdp.exe"),
        ("가" * 200 + ".hwp", "가" * 75 + ".hwp"),
    ],
)
def test_names_become_safe(name, safe):
    assert safe_name(name) == safe


def test_names_that_windows_takes_as_one_stay_apart(tmp_path):
    (tmp_path / "A.pdf").touch()
    names = FreeNames(tmp_path)
    assert [names.take(name).name for name in ("a.pdf", "A.PDF", "b")] == ["a (2).pdf", "A (3).PDF", "b"]


def test_a_drive_that_cannot_name_its_files_still_has_real_paths(tmp_path, monkeypatch):
    def unrecognised(path, strict=False):
        raise OSError("The volume does not contain a recognized file system")

    monkeypatch.setattr(Path, "resolve", unrecognised)
    assert files.real_path(tmp_path / "가" / ".." / "회의록.hwp") == tmp_path / "회의록.hwp"
    if sys.platform != "win32":  # where only an administrator may make a link
        (link := tmp_path / "link").symlink_to(tmp_path.parent)
        with pytest.raises(OSError, match="recognized"):
            files.real_path(link / "회의록.hwp")
