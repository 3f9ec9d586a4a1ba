import shutil
import zipfile
from dataclasses import replace
from datetime import datetime, timedelta

import pytest
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, Encoding, PrivateFormat

from neopack_core.formats.documents.fonts import bundled as fonts
from neopack_core.formats.signing.keyfiles import load_key
from neopack_core.jobs.doctor import computer, converters, discs, keys
from neopack_core.jobs.doctor.examination import examine
from neopack_core.jobs.doctor.lines import Grade
from neopack_core.ledger import store
from neopack_core.model.settings import Converter, Settings, Signing, load_settings
from neopack_core.plumbing import clock, files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.burning import isoburn
from neopack_core.steps.media.image_reader import open_image
from support.doctor import bare_pc, quick_steps  # noqa: F401
from support.media import BLANK, Tray
from support.office import neopack

pytestmark = pytest.mark.usefixtures("bare_pc")


def results(result, topic):
    return [check["result"] for check in result.json["checks"] if check["topic"] == topic]


@pytest.fixture
def doctor(monkeypatch):
    def doctor_(tray, *words):
        monkeypatch.setattr("neopack_core.cli.commands.doctor.system_burner", lambda: tray)
        return neopack("doctor", *words)

    return doctor_


def test_a_sound_pc_passes_and_nothing_is_burned_or_entered_in_the_ledger(doctor, office, tmp_path, monkeypatch):
    """With one converter and no workers. The bundle's smoke test runs it whole."""
    monkeypatch.setattr(converters, "samples", lambda mark, every=converters.samples: {"txt": every(mark)["txt"]})
    monkeypatch.setattr("os.cpu_count", lambda: 1)
    result = doctor(tray := Tray(), "--settings", office.settings, "--out", tmp_path)
    assert (result.status, tray.discs, store.ledger_file().exists()) == (0, [], False)
    assert [results(result, topic) for topic in ("fonts", "converters", "transfer", "burners")] == [["good"]] * 4
    assert (results(result, "paths"), list(tmp_path.glob("neopack-*"))) == (["good"] * 3, [])
    neopack("support", tmp_path / "support.zip")
    with zipfile.ZipFile(tmp_path / "support.zip") as archive:
        kept = archive.read("self-test.txt").decode()
    assert "good\tburners\tHL-DT-ST DVDRAM GP60\tdoctor.burner_ready\tDVD-R 4700000000" in kept
    assert (len(kept.splitlines()), kept.isascii(), tmp_path.name in kept) == (
        len(result.json["checks"]) + 1,
        True,
        False,
    )


@pytest.mark.usefixtures("quick_steps")
@pytest.mark.parametrize(
    ("tray", "status", "result", "burned"),
    [(Tray(), 0, "good", 1), (Tray(faulty=[1]), 1, "error", 1), (Tray(replace(BLANK, is_blank=False)), 1, "error", 0)],
)
def test_a_trial_is_burned_on_a_blank_disc_and_read_back(doctor, tray, status, result, burned):
    outcome = doctor(tray, "--burn-trial")
    assert (outcome.status, results(outcome, "trial"), len(tray.discs)) == (status, [result], burned)


@pytest.mark.usefixtures("quick_steps")
@pytest.mark.parametrize(
    ("code", "key", "result", "burned"),
    [
        ("drive", "burn.imapi_failed", "warning", 1),
        ("drive", "burn.unfit_disc", "error", 0),
        ("burn-failed", "burn.imapi_broke_off", "error", 0),
    ],
)
def test_a_trial_goes_to_windows_burner_only_while_the_disc_is_fit(doctor, monkeypatch, code, key, result, burned):
    def fail(address, image, progress):
        raise Refusal(code, address, Message(key, drive=address, detail="0x80004005"))

    def burn_by_windows(image, letter, progress):
        Tray.write(tray, letter, image, progress)
        tray.blank, tray.root, tray.reload = None, lambda _: open_image(image), lambda _: None

    monkeypatch.setattr(isoburn, "program", lambda: "isoburn.exe")
    monkeypatch.setattr(isoburn, "run", burn_by_windows)
    (tray := Tray()).write = fail
    assert (results(doctor(tray, "--burn-trial"), "trial"), len(tray.discs)) == ([result], burned)


@pytest.mark.usefixtures("quick_steps")
def test_the_bar_moves_with_each_step():
    examine(Tray(), Progress((shown := []).append))
    assert [status.done for status in shown] == list(range(shown[0].total))


@pytest.mark.usefixtures("quick_steps")
def test_a_step_that_fails_is_a_line_and_the_others_still_run(doctor, monkeypatch, tmp_path):
    def locked(address, image):
        raise Refusal("drive", address, Message("burn.locked", drive=address, owner="Nero"))

    (tray := Tray()).rehearse = locked
    (settings := tmp_path / "settings.toml").write_text("[agency", encoding="utf-8")
    store.ledger_file().write_bytes(b"damaged" * 1000)
    outcome = doctor(tray, "--settings", settings)
    assert (outcome.status, outcome.errors) == (1, ["doctor-burners", "doctor-ledger", "doctor-settings"])
    assert results(outcome, "databases").count("good") >= 3


def test_a_damaged_font_is_found(monkeypatch, tmp_path):
    for wrong in (tmp_path / "absent.otf", fonts.symbols()):  # the second has no Hangul
        monkeypatch.setattr("pylopdf_fonts_ko.serif_path", lambda wrong=wrong: wrong)
        assert [(line.grade, line.facts) for line in converters.try_fonts()] == [(Grade.ERROR, "serif")]


def test_a_converter_that_fails_is_named(monkeypatch, tmp_path):
    whole = converters.samples(1)["hwpx"]
    monkeypatch.setattr(converters, "samples", lambda mark: {"hwpx": whole[: len(whole) // 2]})
    [line] = converters.try_converters(Settings(), tmp_path, Progress())
    assert (line.grade, "HWP" in str(line.message)) == (Grade.ERROR, True)


def test_the_agencys_converter_is_tried_on_a_format_of_its_own(monkeypatch, tmp_path):
    monkeypatch.setattr(converters, "samples", lambda mark: {"txt": b"trial"})
    monkeypatch.setattr(converters, "_judged", lambda *_: None)
    settings = Settings(converter=Converter((str(tmp_path / "absent"), "{input}", "{output}"), ("TXT",)))
    assert list(converters.try_converters(settings, tmp_path, Progress()))[-1].message.key == "doctor.agency_failed"


def test_workers_that_cannot_start_are_found(monkeypatch):
    def denied(*_):
        raise PermissionError

    monkeypatch.setattr("os.cpu_count", lambda: 4)
    monkeypatch.setattr("concurrent.futures.ProcessPoolExecutor", denied)
    assert [line.grade for line in computer.try_workers(Progress())] == [Grade.WARNING]


def test_a_folder_that_alters_files_or_lacks_room_is_found(monkeypatch, tmp_path):
    def outputs():
        return [line.message.key for line in computer.try_folders(tmp_path) if line.name == "output"]

    usage, write = shutil.disk_usage(tmp_path), files.write_bytes
    monkeypatch.setattr("shutil.disk_usage", lambda path: usage._replace(free=9_000_000_000))
    assert outputs() == ["doctor.folder_good", "doctor.room_short"]
    monkeypatch.setattr("shutil.disk_usage", lambda path: usage._replace(free=10**12))
    monkeypatch.setattr(computer, "file_system", lambda path: "fat32")
    assert outputs() == ["doctor.folder_good", "doctor.room_fat"]
    monkeypatch.setattr(files, "write_bytes", lambda path, content: write(path, b"DRM" + content))
    assert outputs() == ["doctor.folder_failed"]


def said_of_keys(settings):
    return {line.message.key: line.grade for line in keys.try_keys(settings, Progress())}


def test_a_clock_that_was_reset_is_blamed(monkeypatch):
    monkeypatch.setattr(clock, "now", lambda: datetime(2009, 1, 1))
    assert said_of_keys(Settings())["doctor.clock_behind"] is Grade.ERROR


def test_the_chosen_keys_are_judged_and_those_on_a_stick_are_found(office, monkeypatch, key_directory, tmp_path):
    assert said_of_keys(Settings())["doctor.no_keys"] is Grade.WARNING
    assert said_of_keys(Settings(signing=Signing(tmp_path / "gone.p12")))["common.file_missing"] is Grade.ERROR
    assert said_of_keys(settings := load_settings(office.settings))["doctor.key_practice"] is Grade.WARNING
    monkeypatch.setattr("neopack_core.formats.signing.discovery.usual_places", lambda: [key_directory])
    assert {"doctor.key_found", "doctor.keys_unchosen"} <= set(said_of_keys(Settings()))
    later = clock.now() + timedelta(days=36500)
    monkeypatch.setattr(clock, "now", lambda: later)
    assert said_of_keys(settings)["keys.expired"] is Grade.ERROR


@pytest.mark.parametrize(
    ("days", "key"), [(0, "doctor.key_good"), (-36500, "keys.not_yet_valid"), (36500, "keys.expired")]
)
def test_a_locked_gpki_key_is_judged_by_the_certificate_beside_it(key_directory, tmp_path, monkeypatch, days, key):
    opened = load_key(key_directory / "agency.p12")
    locked = opened.private_key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, BestAvailableEncryption(b"secret"))
    (path := tmp_path / "SVR_sig.key").write_bytes(locked)
    path.with_suffix(".cer").write_bytes(opened.certificate.public_bytes(Encoding.DER))
    moment = clock.now() + timedelta(days=days)
    monkeypatch.setattr(clock, "now", lambda: moment)
    [line] = (line for line in keys.try_keys(Settings(signing=Signing(path)), Progress()) if line.name == "agency")
    assert (line.message.key, opened.holder in str(line.message)) == (key, True)


@pytest.mark.parametrize(
    ("disc", "key"),
    [
        (None, "burner_empty"),
        (replace(BLANK, is_blank=False), "burner_used"),
        (replace(BLANK, is_rewritable=True), "burner_rewritable"),
    ],
)
def test_a_drive_without_a_fit_disc_says_what_to_put_in(disc, key, tmp_path):
    (image := tmp_path / "image.iso").touch()
    assert [line.message.key for line in discs.try_burners(Tray(disc), image)] == [f"doctor.{key}"]
