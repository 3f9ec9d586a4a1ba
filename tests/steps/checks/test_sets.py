import json
import shutil

import pytest

from support.media import extracted, flip, images, three_media
from support.office import Office, neopack


@pytest.fixture(scope="module")
def runs(tmp_path_factory, key_directory):
    """The images of two runs of three media each."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NEOPACK_HOME", str(tmp_path_factory.mktemp("home")))
        offices = (Office(tmp_path_factory.mktemp("run") / "office", key_directory) for _ in range(2))
        return [images(three_media(office, "--iso", "--round", n).out) for n, office in enumerate(offices)]


def subjects(result, code):
    return [finding["subject"] for finding in result.json["findings"] if finding["code"] == code]


def test_the_whole_set_passes_in_any_order(runs):
    result = neopack("verify", *reversed(runs[0]))
    assert (result.status, result.warnings, result.json["missing"], result.json["packages"]) == (0, [], [], 4)
    assert neopack("verify", runs[0][0].parent).status == 0


def test_one_medium_alone_passes_and_says_which_are_not_seen(runs):
    result = neopack("verify", runs[0][1])
    assert (result.status, result.warnings, result.json["missing"]) == (0, ["A302"], ["2026_1", "2026_3"])


@pytest.mark.parametrize("absent", range(3))
def test_a_missing_medium_is_named_and_leaves_its_folder_incomplete(runs, absent):
    result = neopack("verify", *(image for image in runs[0] if image != runs[0][absent]))
    assert (result.errors, subjects(result, "medium-missing")) == (["A302", "medium-missing"], [f"2026_{absent + 1}"])


def test_a_doubled_medium_is_named(runs, tmp_path):
    result = neopack("verify", *runs[0], extracted(runs[0][1], tmp_path / "copy"))
    assert (result.errors, subjects(result, "medium-doubled")) == (["medium-doubled"], ["2026_2"])


def test_a_medium_of_another_run_does_not_fill_a_gap(runs):
    result = neopack("verify", runs[1][1], runs[0][0], runs[0][2])
    assert subjects(result, "mixed-runs") == subjects(result, "medium-missing") == ["2026_2"]


def test_a_set_is_checked_one_disc_after_another_in_one_drive(runs, tmp_path):
    drive, notes = tmp_path / "D", tmp_path / "set.json"

    def check(image, *, damaged=False):
        shutil.rmtree(drive, ignore_errors=True)
        extracted(image, drive)
        if damaged:
            flip(next(drive.rglob("DET*.neo")))
        return neopack("verify", drive, "--set", notes)

    first, second, third = runs[0]
    assert check(third).json["missing"] == ["2026_1", "2026_2"]
    assert "medium-doubled" in check(third).warnings
    assert subjects(check(runs[1][0]), "mixed-runs") == ["2026_1"]
    assert "checksum" in check(second, damaged=True).errors
    assert check(first).errors == ["medium-failed"]
    last = check(second)
    assert (last.status, last.warnings, [each["number"] for each in last.json["media"]]) == (0, [], [1, 2, 3])


@pytest.mark.parametrize(
    ("content", "code"),
    [("my notes", "damaged"), ('{"format": 1, "media_seen": [3]}', "damaged"), ('{"format": 2}', "newer-format")],
)
def test_a_file_that_is_not_the_notes_of_a_set_is_never_written_over(runs, tmp_path, content, code):
    (notes := tmp_path / "notes").write_text(content, encoding="utf-8")
    assert (neopack("verify", runs[0][0], "--set", notes).errors, notes.read_text("utf-8")) == ([code], content)


def test_the_notes_of_the_first_format_still_open(runs, tmp_path):
    [medium] = neopack("verify", runs[0][0]).json["media"]
    seen = {"run": medium["run"], "name": "2026_2", "number": 2, "total": 3, "where": "D:", "held": [], "passed": True}
    (notes := tmp_path / "notes").write_text(json.dumps({"format": 1, "media_seen": [seen]}), encoding="utf-8")
    assert neopack("verify", runs[0][0], "--set", notes).json["missing"] == ["2026_3"]
