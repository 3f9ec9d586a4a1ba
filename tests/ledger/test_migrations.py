import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from neopack_core.ledger import schema, store
from support.office import FOLDER_ID, neopack, record_id
from support.replies import Archive, states

RELEASED = (Path(__file__).parent / "released" / "2.sql").read_text(encoding="utf-8")
AS_VERSION_1 = "DROP TABLE remarks; DROP TABLE answers; DROP TABLE replies; PRAGMA user_version = 1;"


def ledger_from(script, path=None):
    path = path or store.ledger_file()
    with closing(sqlite3.connect(path)) as ledger:
        ledger.executescript(script)
    return path


def shape(path):
    with closing(sqlite3.connect(path)) as ledger:
        version = ledger.execute("PRAGMA user_version").fetchone()[0]
        return version, sorted(ledger.execute("SELECT name, sql FROM sqlite_master WHERE sql NOT NULL"))


def test_a_released_ledger_still_opens_with_its_open_errors():
    ledger_from(RELEASED)
    shown = neopack("history").json
    assert [(e["id"], e["errors"]) for e in shown["entries"]] == [(FOLDER_ID, []), (record_id(1), ["D001"])]
    assert shown["resend"][0]["folders"] == [FOLDER_ID]


@pytest.mark.parametrize("script", [RELEASED + AS_VERSION_1, RELEASED], ids=["1", "2"])
def test_every_version_migrates_to_what_a_new_ledger_is(script, tmp_path):
    with store.connected(tmp_path / "new") as new:
        store.migrate(new, tmp_path / "new")
    ledger_from(script)
    Archive(tmp_path / "회신").verdict([1])
    assert neopack("replies", tmp_path / "회신").status == 0
    assert states() == {FOLDER_ID: "accepted", record_id(1): "accepted"}
    assert shape(store.ledger_file()) == shape(tmp_path / "new")


def test_a_migration_that_fails_leaves_the_earlier_version(monkeypatch):
    before = shape(ledger_from(RELEASED + AS_VERSION_1))
    monkeypatch.setattr(schema, "STEPS", (*schema.STEPS, ("DROP TABLE lines", "DROP TABLE absent")))
    with pytest.raises(sqlite3.OperationalError), store.reading():
        pass
    assert shape(store.ledger_file()) == before


def test_an_old_backup_is_migrated_in_the_ledger_and_not_in_its_file(tmp_path):
    before = ledger_from(RELEASED + AS_VERSION_1, tmp_path / "backup").read_bytes()
    assert neopack("history", "--restore", tmp_path / "backup").status == 0
    assert (shape(store.ledger_file())[0], len(states())) == (schema.VERSION, 2)
    assert (tmp_path / "backup").read_bytes() == before


def test_a_later_releases_ledger_is_left_untouched():
    before = ledger_from(f"{RELEASED}PRAGMA user_version = 99;").read_bytes()
    assert neopack("history", "--withdraw", FOLDER_ID).errors == ["newer-format"]
    assert store.ledger_file().read_bytes() == before
