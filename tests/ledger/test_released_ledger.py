"""A ledger that the release wrote knows no source files and no destructions, and must still serve for both."""

import sqlite3
from contextlib import closing
from pathlib import Path

from neopack_core.ledger import schema, store
from released.conftest import base, run_script  # noqa: F401 - a fixture
from support.office import FOLDER_ID, neopack


def version():
    with closing(sqlite3.connect(store.ledger_file())) as ledger:
        return ledger.execute("PRAGMA user_version").fetchone()[0]


def sources(result, which):
    return [Path(file["path"]).name for file in result.json[which] if file["kind"] == "source"]


def test_what_the_release_sent_is_compared_with_its_request_and_destroyed(base, tmp_path, monkeypatch):  # noqa: F811
    before = run_script(base / "code", tmp_path, Path(__file__).parent / "released" / "accepted_run.py")["history"]
    monkeypatch.setenv("NEOPACK_HOME", str(tmp_path / "home"))
    assert version() == 2
    after = neopack("history").json
    assert version() == schema.VERSION
    assert [entry | {"destroyed": None} for entry in before["entries"]] == after["entries"]
    assert (before["sendings"], before["resend"]) == (after["sendings"], after["resend"])
    assert [(each["duty"], each["folders"]) for each in after["due"]] == [("destroy", [FOLDER_ID])]

    office, register = tmp_path / "office", tmp_path / "office" / "register.csv"
    register.rename(moved := office / "changed.csv")
    result = neopack("dispose")
    assert (sources(result, "may_go"), "could not be compared" in result.text) == ([], True)
    register.write_bytes(moved.read_bytes())
    moved.write_text(moved.read_text("utf-8").replace("영구", "준영구"), "utf-8")
    assert neopack("check", moved, "--settings", office / "settings.toml").errors == ["C004"]

    (office / "files" / "문서2.txt").write_bytes(b"not what was sent")
    result = neopack("dispose")
    assert (sources(result, "may_go"), sources(result, "must_stay")) == (["문서1.txt"], ["shared.txt", "문서2.txt"])
    for file in result.json["may_go"]:
        if file["kind"] == "output":
            Path(file["path"]).unlink()
    assert neopack("dispose", "--confirm", "김기록").errors == ["not-destroyed"], "the sources are still known"
    (office / "files" / "문서1.txt").unlink()
    assert neopack("dispose", "--confirm", "김기록").json["confirmed"] == [FOLDER_ID]
