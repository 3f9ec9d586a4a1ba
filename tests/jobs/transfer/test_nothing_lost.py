import contextlib
import errno
import itertools
import json
import os
import random
import shutil
import stat
import subprocess
import sys
import time
import zipfile

import psutil
import pytest

from neopack_core.plumbing import files
from neopack_core.plumbing.progress import Cancelled, Progress
from neopack_core.steps.media.image_reader import open_image
from support import archivist
from support.mishaps import kill_tree, run_until
from support.office import neopack, record_id

OPTIONS = ("--capacity", "150KB", "--iso")


@pytest.fixture
def office(office):
    """Two media, with a folder that spans them."""
    return office.add(size=60_000).add(size=60_000).add(folder=2)


def command(office, *options):
    where = ("--settings", office.settings, "--out", office.out)
    return ("pack", office.register, *where, "--year", 2026, "--no-pdfa", *options)


def spread(count, last, seed):
    """One point in each of ``count`` equal stretches of 1 to ``last``, so that no stage of the run is passed over."""
    assert last >= count
    chance = random.Random(seed)
    return [chance.randint(last * n // count + 1, last * (n + 1) // count) for n in range(count)]


def assert_only_whole_files_have_final_names(out):
    for path in filter(lambda path: path.is_file(), out.rglob("*")):
        match path.suffix:
            case ".neo":
                archivist.parse(path)
            case ".inf":
                [closing] = archivist.table(path)
                rows = archivist.table(path.parent / closing[0])
                assert sorted(row[3] for row in rows) == sorted(each.name for each in (path.parent / "neo").iterdir())
            case ".iso":
                assert (open_image(path) / "SHA256SUMS").is_file()
            case ".pdf":
                assert path.read_bytes().rstrip().endswith(b"%%EOF")
            case ".xlsx":
                assert zipfile.is_zipfile(path)
            case ".json":
                json.loads(path.read_bytes())
            case other if other not in (files.PARTIAL_SUFFIX, ".lock"):
                assert path.read_bytes().endswith(b"\n")


def states(office):
    return {path: (path.stat().st_ino, path.stat().st_mtime_ns) for path in office.packages()}


def assert_resumes(office, options=OPTIONS):
    """Leaves no output folder behind."""
    out = office.out
    assert_only_whole_files_have_final_names(out)
    run = out / "handover" / "run.json"
    if not (run.exists() and json.loads(run.read_bytes())["finished"]):
        assert neopack("verify", out).status != 0
    finished = states(office)
    assert finished.items() <= states(office.packed(*options)).items()
    packed = [each for medium in archivist.receive(out) for ids in medium.values() for each in ids]
    assert {record_id(serial + 1) for serial in range(len(office.rows))} < set(packed)
    assert neopack("verify", out).status == 0
    assert len(list(out.glob("images/*.iso"))) == ("--iso" in options) * len(office.splits)
    assert len(list(out.glob("handover/*.pdf"))) == 3
    assert not list(out.rglob(f"*{files.PARTIAL_SUFFIX}"))
    shutil.rmtree(out)


def test_a_run_that_is_killed_at_any_of_20_points_resumes(office):
    words = command(office, *OPTIONS)
    changes = run_until(0, office.out, *words)
    shutil.rmtree(office.out)
    for point in spread(20, changes, seed=6):
        # Images are made during the read-back, so a run writes media.json up to twice less often than another.
        if run_until(point, office.out, *words) is not None:
            shutil.rmtree(office.out)
            assert run_until(point - 4, office.out, *words) is None
        assert_resumes(office)


def test_a_run_that_is_killed_from_outside_in_the_middle_of_a_package_resumes(office):
    office.add(본문=office.file("큰 파일.txt", b"0123456789\n" * 4_000_000))
    process = psutil.Popen([sys.executable, "-m", "neopack_core", *map(str, command(office))], stdout=subprocess.PIPE)

    def is_midway():
        try:
            return any(path.stat().st_size > 10**6 for path in office.out.rglob(f"*.neo{files.PARTIAL_SUFFIX}"))
        except FileNotFoundError:
            return False

    with process:
        while not is_midway():
            assert process.poll() is None
            time.sleep(0.001)
        kill_tree(process)
    assert_resumes(office, ())


def is_being_written(descriptor):
    with contextlib.suppress(OSError):
        os.write(descriptor, b"")
        return stat.S_ISREG(os.fstat(descriptor).st_mode)
    return False


def pack_with_mishap(office, monkeypatch, point, mishap):
    """``mishap`` comes as a file is flushed for the ``point``th time. Returns the result, and how many were flushed."""
    numbers, real = itertools.count(1), os.fsync

    def fsync(descriptor):
        if is_being_written(descriptor) and next(numbers) == point:
            mishap(descriptor)
        real(descriptor)

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        return office.pack(*OPTIONS), next(numbers) - 1


def test_a_write_that_fails_at_any_of_20_points_is_named_and_the_run_resumes(office, monkeypatch):
    _, writes = pack_with_mishap(office, monkeypatch, 0, None)
    shutil.rmtree(office.out)
    causes = itertools.cycle([(errno.ENOSPC, "disk-full"), (errno.EIO, "io-error"), (errno.EROFS, "access-denied")])
    for point, (number, code) in zip(spread(20, writes, seed=7), causes, strict=False):

        def fail(descriptor, number=number):
            os.ftruncate(descriptor, os.fstat(descriptor).st_size // 2)
            raise OSError(number, os.strerror(number))

        result, made = pack_with_mishap(office, monkeypatch, point, fail)
        if made < point:
            shutil.rmtree(office.out)
            result, _ = pack_with_mishap(office, monkeypatch, point - 2, fail)
        assert (result.status, result.errors) == (2, [code])
        assert not list(office.out.rglob(f"*{files.PARTIAL_SUFFIX}"))
        assert_resumes(office)


@pytest.mark.parametrize("point", [3, 12, 20])
def test_a_cancelled_run_resumes(office, monkeypatch, point):
    def check(_):
        if cancelled:
            raise Cancelled

    cancelled = []
    with monkeypatch.context() as patch:
        patch.setattr(Progress, "check", check)
        result, _ = pack_with_mishap(office, patch, point, cancelled.append)
    assert (result.status, result.errors) == (2, ["cancelled"])
    assert not list(office.out.rglob(f"*{files.PARTIAL_SUFFIX}"))
    assert_resumes(office)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not rename a folder that has an open file")
@pytest.mark.parametrize("point", [3, 12, 20])
def test_a_run_whose_drive_is_pulled_resumes_when_it_is_back(office, monkeypatch, tmp_path, point):
    result, _ = pack_with_mishap(office, monkeypatch, point, lambda _: office.out.rename(tmp_path / "pulled"))
    assert result.status == 2
    shutil.rmtree(office.out, ignore_errors=True)
    (tmp_path / "pulled").rename(office.out)
    assert_resumes(office)


def test_a_source_that_changed_since_the_interruption_is_packed_anew(office, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "full")

    pack_with_mishap(office, monkeypatch, 20, fail)
    source = office.directory / "files" / "문서3.txt"
    before, changed = source.stat(), source.read_bytes()[::-1]
    source.write_bytes(changed)
    os.utime(source, ns=(before.st_atime_ns, before.st_mtime_ns))  # neither its size nor its time tells
    assert office.pack(*OPTIONS).json["kept"] == len(office.packages()) - 1
    assert neopack("extract", office.out / "images", "--out", office.directory / "back").status == 0
    assert [path.read_bytes() for path in (office.directory / "back").rglob(source.name)] == [changed]


@pytest.mark.parametrize(("denials", "errors"), [(2, []), (10**6, ["rename-denied"])])
def test_a_rename_that_a_virus_scanner_denies_is_tried_again_but_not_forever(office, monkeypatch, denials, errors):
    numbers, real = itertools.count(), os.replace

    def replace(source, target):
        if str(target).endswith(".iso") and next(numbers) < denials:
            raise PermissionError(errno.EACCES, "in use")
        real(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", replace)
        patch.setattr(files, "RENAME_WAITS_SECONDS", (0, 0, 0))
        assert office.pack(*OPTIONS).errors == errors
    assert len(office.packages()) == 5
    assert_resumes(office)
