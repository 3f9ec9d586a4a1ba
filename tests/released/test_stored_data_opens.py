"""Whatever a release left on a clerk's PC, today's neopack opens whole."""

import os
import shlex
import shutil
from dataclasses import asdict
from pathlib import Path

import pytest

from neopack_core.jobs.catalogue.choices import recall_choices
from neopack_core.model.remembered import recall_preferences
from released.scripts import FOLDER, JOBS, PACK, SETTINGS
from support.office import neopack


def run(words):
    return neopack(*shlex.split(words))


def within(new, old):
    """``new`` without the keys that ``old`` lacks, since a later release may add some."""
    if isinstance(new, dict) and isinstance(old, dict):
        return {key: within(new[key], old[key]) for key in old if key in new}
    if isinstance(new, list) and isinstance(old, list) and len(new) == len(old):
        return list(map(within, new, old))
    return new


def assert_same(left, name, words):
    old, result = left.ends[name]["json"] | {"findings": None}, run(words)
    assert result.status == left.ends[name]["status"], result.text
    assert within(result.json | {"findings": None}, old) == old


def contents(directory):
    return {path.relative_to(directory): path.read_bytes() for path in directory.rglob("*") if path.is_file()}


def titles(out):
    return [record["title"] for folder in neopack("show", out).json["folders"] for record in folder["records"]]


def test_the_windows_settings_keep_every_effect(left, tmp_path):
    settings = Path(os.environ["NEOPACK_HOME"], "settings.toml")
    result = neopack("pack", "office/own.xlsx", "--settings", settings, "--out", tmp_path, "--no-pdfa")
    assert result.status == 0, result.text
    (folder,) = neopack("show", tmp_path).json["folders"]
    assert (folder["retention"], folder["records"][0]["disclosure"]) == ("30년", "부분공개")
    assert folder["records"][0]["title"] == "문서 9"
    assert "김기록".encode("cp949") in next(tmp_path.rglob("*.inf")).read_bytes()
    assert next(tmp_path.rglob("*_TRANSLIST_*.txt")).read_bytes().endswith(b"\r\n")
    package = next(tmp_path.rglob("DET*.neo")).read_bytes()
    assert all(part in package for part in (b"<NAKEncapsulatedObject", b"urn:example:neo", b'NEOVersion="2.3"'))
    assert neopack("check", "office/unlisted.xlsx", "--settings", settings).errors == ["A204", "A205"]


def test_the_clerks_last_choices_are_remembered(left):
    preferences = {"language": "ko", "year": 2026, "round": 2, "chosen_in": 2026, "capacity": "bd25"}
    preferences |= {"fill_percent": 90, "keep_order": True, "copies": False, "images": False}
    preferences |= {"output_parent": "D:/이관", "source_folder": "D:/원본"}
    assert within(asdict(recall_preferences()), preferences) == preferences
    assert list(asdict(recall_choices()).values())[:7] == ["zh", "省档案馆", "甲", "乙", "dbf", "cd", "D:/目录"]


@pytest.mark.parametrize("kind", JOBS)
def test_a_saved_jobs_edits_still_meet_their_rows(left, kind, tmp_path):
    result = neopack(*f"pack {JOBS[kind]} {SETTINGS} --job {kind}.json --no-pdfa --out".split(), tmp_path)
    assert result.status == 0, result.text
    if kind in ("csv", "xlsx"):
        assert titles(tmp_path) == ["문서 1", "고침", "문서 3", "문서 4"]
    else:
        assert titles(tmp_path) == ["고침"] * left.ends[f"mend {kind}"]["json"]["changed"]


def test_a_job_of_the_window_keeps_its_picks(left, tmp_path):
    job = Path(os.environ["NEOPACK_HOME"], "jobs", "window.json")
    assert neopack(*PACK.split(), "--job", job, "--out", tmp_path).status == 0
    assert titles(tmp_path) == ["문서 1", "문서 3", "문서 4"]


def test_the_ledger_and_its_backup_tell_the_same_history(left, tmp_path, monkeypatch):
    states = {entry["id"]: entry["state"] for entry in left.ends["history"]["json"]["entries"]}
    assert (states["02-1234568-2015-000001"], states[f"{FOLDER}2"]) == ("in-error", "accepted")
    assert_same(left, "history", "history")
    monkeypatch.setenv("NEOPACK_HOME", str(tmp_path))
    assert run("history --restore ledger.backup").status == 0
    assert_same(left, "history", "history")


def test_trusted_certificates_stay_trusted(left):
    assert_same(left, "trust list", "trust list")


def test_an_output_folder_shows_and_extracts_as_it_did(left, tmp_path):
    assert_same(left, "show", "show out")
    assert neopack("extract", "out", "--out", tmp_path).status == 0
    assert len(contents(tmp_path)) == 5
    assert contents(tmp_path) == contents(Path("extracted"))


@pytest.mark.parametrize(
    "path",
    [
        "out",
        "out/images/2026_1.iso",
        "stick",
        "revised.neo",
        "dataset",
        "plain",
        "minwon.siard",
        "request",
        "production",
    ],
)
def test_what_was_written_still_verifies(left, path):
    result = neopack("verify", path)
    assert result.status == 0, result.text


def test_forms_catalogues_and_a_set_of_discs_open(left, tmp_path):
    assert_same(left, "dataset check", "dataset check form.toml")
    assert_same(left, "catalogue check", "catalogue check 目录.xml")
    assert run("catalogue check catalogue").status == 0
    assert run(f"check saved.xlsx {SETTINGS}").json["ready"] == 4
    (seen := tmp_path / "seen.json").write_bytes(Path("seen.json").read_bytes())
    assert neopack("verify", "out/images/2026_1.iso", "--set", seen).status == 0


def test_a_finished_run_can_be_copied_and_is_never_rewritten(left, tmp_path):
    out = Path(shutil.copytree("out", tmp_path / "out"))
    (stick := tmp_path / "stick").mkdir()
    assert neopack("copy", out, "--to", stick).json["verified"]
    before = contents(out / "1234567")
    again = neopack(*PACK.split(), "--iso", "--out", out)
    assert again.errors in ([], ["different-run"])
    assert contents(out / "1234567") == before


def test_an_interrupted_run_is_finished_by_the_same_command(left, tmp_path, monkeypatch):
    monkeypatch.setenv("NEOPACK_HOME", str(tmp_path / "home"))
    out = Path(shutil.copytree("interrupted", tmp_path / "out"))
    assert 2 <= len(list(out.rglob("*.neo"))) < 6  # other threads may finish theirs as it dies
    assert neopack("verify", out).status == 1
    result = neopack(*PACK.split(), "--out", out)
    assert (result.status, result.json["packed"]) == (0, 4), result.text
    assert neopack("verify", out).status == 0
    assert titles(out) == ["문서 1", "문서 2", "문서 3", "문서 4"]
    assert len(list(out.rglob("neo/*"))) == 6
