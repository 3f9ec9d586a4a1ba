"""Burning through real comtypes and COM, against the stand-in. Only ``packaging/wine.sh burning`` collects these."""

import ctypes
import hashlib
import shutil
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest

from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.progress import Cancelled, Progress
from neopack_core.plumbing.uncached import read_uncached
from neopack_core.steps.burning.burn import burn_image
from neopack_core.steps.burning.drives import Disc, Drive
from neopack_core.steps.burning.imapi import Imapi
from neopack_core.steps.burning.stick import file_system
from neopack_core.steps.burning.system import system_burner
from neopack_core.steps.media.image_reader import open_image
from support.doctor import bare_pc, quick_steps  # noqa: F401
from support.media import images, three_media
from support.office import Office, neopack

HOME = Path("C:/standin")
CALIBRATING, WRITING = 3, 4


class StandIn:
    """Wine opens ``sectors`` for \\\\.\\E:, and shows ``files`` as E:\\."""

    sectors, files = HOME / "disc" / "sectors", HOME / "files"

    def set(self, **values):
        for name, value in values.items():
            ctypes.windll.kernel32.WritePrivateProfileStringW("drive", name, str(value), str(HOME / "drive.ini"))

    @property
    def calls(self):
        return (HOME / "calls.txt").read_text(encoding="ascii").splitlines()

    def mount(self, entry, place=files):
        for child in entry.iterdir():
            if child.is_dir():
                (place / child.name).mkdir()
                self.mount(child, place / child.name)
            else:
                (place / child.name).write_bytes(child.read_bytes())


@pytest.fixture
def drive():
    drive = StandIn()
    ctypes.windll.kernel32.WritePrivateProfileStringW("drive", None, None, str(HOME / "drive.ini"))
    for path in (drive.sectors, HOME / "calls.txt"):
        path.write_bytes(b"")
    for path in drive.files.iterdir():
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    yield drive
    assert [call for call in drive.calls if call.startswith("FAULT")] == []


@pytest.fixture(scope="module")
def imaged(tmp_path_factory, key_directory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NEOPACK_HOME", str(tmp_path_factory.mktemp("home")))
        return three_media(Office(tmp_path_factory.mktemp("imaged") / "office", key_directory), "--iso").out


@pytest.fixture
def out(imaged, tmp_path):
    return shutil.copytree(imaged, tmp_path / "기록 이관")


@pytest.fixture
def image(out):
    return images(out)[0]


@pytest.fixture
def mounted_on_reload(drive, monkeypatch):
    """As Windows mounts a burned disc when it is loaded again."""
    monkeypatch.setattr(Imapi, "reload", lambda *_: drive.mount(open_image(drive.sectors)))


def test_the_burner_is_listed_and_neither_the_reader_nor_the_broken_drive(drive):
    assert (system_burner().drives(), system_burner().readers()) == ([Drive("E:", "ASUS BW-16D1HT")], [Drive("E:")])
    drive.set(no_service=1)
    assert (system_burner().drives(), system_burner().readers()) == ([], [Drive("E:")])


def test_a_disc_is_described(drive):
    assert system_burner().disc("e") == Disc("DVD+R", True, False, 4_700_372_992)
    drive.set(blu_ray=1, sectors=12_219_392)
    assert system_burner().disc("E:") == Disc("BD-R", True, False, 24_220_008_448)
    drive.set(media_error=0xC0AA0202)
    assert system_burner().disc("E:") is None


@pytest.mark.parametrize("by_slot", [0, 1])
def test_a_disc_is_burned_closed_read_back_and_ejected(drive, out, image, by_slot):
    drive.set(by_slot=by_slot)
    result = neopack("burn", out)
    assert (result.status, result.warnings, result.json["next"]) == (0, [], "2026_2")
    assert drive.sectors.read_bytes() == image.read_bytes()
    assert drive.calls == ["advise", "written and closed", "unadvise", "eject"]
    assert neopack("burn", out).errors == ["disc-not-blank"]


@pytest.mark.parametrize("by_slot", [0, 1])
def test_the_events_carry_the_progress_and_the_cancel(drive, image, by_slot):
    drive.set(by_slot=by_slot)
    steps = []

    def advance(amount):
        steps.append(amount)
        if len(steps) == 3:
            raise Cancelled

    with pytest.raises(Cancelled):
        system_burner().write("E:", image, SimpleNamespace(advance=advance))
    assert (steps, drive.calls) == ([0, 128 * 2048, 128 * 2048], ["advise", "cancel", "unadvise"])
    image.unlink()  # which Windows refuses while the stream is open


@pytest.mark.parametrize("apartment", [None, 0])
def test_a_window_burns_from_a_thread_of_its_own(drive, image, apartment):
    burner, burned = system_burner(), []

    def job():
        if apartment is not None:
            ctypes.windll.ole32.CoInitializeEx(None, apartment)
        burned.append(burn_image(image, burner, "E:", Progress()))

    (thread := threading.Thread(target=job)).start()
    thread.join()
    assert burned[0].sha256 == hashlib.sha256(drive.sectors.read_bytes()).hexdigest()


@pytest.mark.parametrize(
    ("action", "error", "code", "said"),
    [
        (WRITING, 0xC0AA0301, "burn-failed", "Burning failed (0xC0AA0301 Windows의 설명)"),
        (WRITING, 0xC0AA0300, "burn-failed", "--with-windows"),
        (CALIBRATING, 0x80004005, "drive", "Nothing was written. Leave the disc in"),
        (CALIBRATING, 0x80070005, "drive", "security officer"),
        (CALIBRATING, 0xC0AA0210, "drive", "holds the drive E:: Nero"),
        (CALIBRATING, 0xC0AA0204, "drive", "label is up"),
    ],
)
def test_each_failure_says_whether_the_disc_is_lost_and_what_to_do(drive, image, action, error, code, said):
    drive.set(fail_at=action, write_error=error)
    result = neopack("burn", image)
    assert (result.errors, said in result.text, "eject" in drive.calls) == ([code], True, action == WRITING)


def test_a_wrong_bit_is_caught(drive, image):
    drive.set(wrong_bit=1)
    assert neopack("burn", image).errors == ["read-back"]


@pytest.mark.usefixtures("mounted_on_reload")
def test_without_the_right_to_read_sectors_the_files_are_compared(drive, image, monkeypatch):
    def denied(*_):
        raise ctypes.WinError(5)

    monkeypatch.setattr("neopack_core.steps.burning.windows.read_uncached", denied)
    result = neopack("burn", image)
    assert (result.status, result.warnings) == (0, ["files-only"])


def test_a_rehearsal_takes_the_drive_and_writes_nothing(drive, image):
    system_burner().rehearse("E:", image)
    assert (drive.calls, drive.sectors.read_bytes()) == (["advise", "lock", "unlock", "unadvise"], b"")
    drive.set(lock_error=0xC0AA0210)
    with pytest.raises(Refusal, match="Nero"):
        system_burner().rehearse("E:", image)


@pytest.mark.parametrize("no_service", [0, 1])
@pytest.mark.usefixtures("mounted_on_reload")
def test_windows_own_burner_burns_and_the_disc_is_checked_and_recorded(drive, out, image, no_service):
    drive.set(no_service=no_service)
    result = neopack("burn", out, "--with-windows")
    assert (result.status, result.json["next"], drive.calls[0]) == (0, "2026_2", "isoburn")
    assert result.json["checked"][0]["sha256"] == hashlib.sha256(image.read_bytes()).hexdigest()
    assert neopack("burn", out, "--with-windows").errors == ["disc-not-blank"]


@pytest.mark.usefixtures("mounted_on_reload", "bare_pc", "quick_steps")
@pytest.mark.parametrize(
    ("state", "burners", "trial", "last_calls"),
    [
        ({}, "good", "good", ["written and closed", "unadvise", "eject"]),
        ({"fail_at": CALIBRATING, "write_error": 0x80004005}, "good", "warning", ["unadvise", "isoburn", "eject"]),
        ({"no_service": 1}, "warning", "warning", ["isoburn"]),
    ],
)
def test_the_self_test_burns_its_trial_in_one_way_or_the_other(drive, state, burners, trial, last_calls):
    drive.set(**state)
    checks = neopack("doctor", "--burn-trial").json["checks"]
    found = {check["topic"]: check["result"] for check in checks}
    assert (found["burners"], found["trial"], drive.calls[-3:]) == (burners, trial, last_calls)


def test_nothing_is_recorded_if_windows_burner_was_closed_without_burning(drive, out):
    drive.set(closed_unburned=1)
    assert neopack("burn", out, "--with-windows").errors == ["disc-blank"]
    assert drive.calls == ["isoburn", "eject", "close tray"]


def test_a_disc_that_was_made_from_the_files_is_checked_by_them(drive, out):
    drive.sectors.write_bytes(bytes(images(out)[1].stat().st_size))
    drive.mount(open_image(images(out)[1]))
    result = neopack("burn", out, "--check")
    assert (result.status, result.warnings, result.json["checked"][0]["name"]) == (0, ["not-the-image"], "2026_2")


def test_an_image_over_4_gib_is_written_and_read_whole(drive, tmp_path):
    size, steps = 2**32 + 2**27 + 2048, []
    with (image := tmp_path / "큰 이미지.iso").open("wb") as stream:
        stream.seek(size - 3)
        stream.write(b"end")
    burner = system_burner()
    burner.write("E:", image, SimpleNamespace(advance=steps.append))
    count, last = 0, b""
    for last in burner.read("E:", size):
        count += len(last)
    assert (count, last[-3:], sum(steps[:-1]) > 2**32, min(steps)) == (size, b"end", True, 0)
    image.unlink()


def test_a_hangul_path_is_read_past_the_cache_and_its_file_system_is_named(tmp_path):
    (path := tmp_path / "회의록 똠.txt").write_bytes(b"minutes")
    assert (b"".join(read_uncached(str(path))), file_system(tmp_path)) == (b"minutes", "ntfs")
    with pytest.raises(FileNotFoundError):
        next(read_uncached(str(tmp_path / "없음")))
