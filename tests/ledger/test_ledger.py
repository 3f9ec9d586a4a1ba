import sqlite3
import subprocess
import sys
import unicodedata
from contextlib import closing
from hashlib import sha256
from pathlib import Path

import pytest

from neopack_core.jobs.correspondence.replies import read_replies
from neopack_core.ledger import changes, store
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.recording.runs import record_burned
from support import archivist
from support.office import FOLDER_ID, neopack, record_id
from support.replies import Archive, folder_id, list_name, states

# Stops with both replies entered but not committed. The tiny cache makes SQLite spill them into the file itself.
STALLED_IMPORT = """
import sys, time
from neopack_core.cli import main
from neopack_core.ledger import changes, queries

apply_moves = changes.apply_moves

def spilling(ledger, *rest):
    ledger.execute("PRAGMA cache_size = 1")
    apply_moves(ledger, *rest)

def stall(ledger):
    print("stalled", flush=True)
    time.sleep(120)

changes.apply_moves, queries.open_remarks = spilling, stall
main(["replies", sys.argv[1]])
"""


def dump(path=None):
    with closing(sqlite3.connect(path or store.ledger_file())) as ledger:
        return list(ledger.iterdump())


def execute(path, script):
    with closing(sqlite3.connect(path)) as ledger:
        ledger.executescript(script)


@pytest.fixture
def archive(office, tmp_path):
    """With a receipt and an acceptance, not yet read, for a transfer of two folders."""
    office.add(제목="100% '하천' 정비").add().add(folder=2, 철제목="도로").packed()
    made = Archive(tmp_path / "회신")
    made.receipt(list_name(office.out), 2, 3)
    made.verdict([1, 2])
    return made


def test_a_killed_import_leaves_the_ledger_as_it_was(archive):
    before, stored = dump(), store.ledger_file().read_bytes()
    command = [sys.executable, "-c", STALLED_IMPORT, archive.disc]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        said = process.stdout.readline()
        process.kill()
    assert said.strip() == b"stalled"
    assert store.ledger_file().read_bytes() != stored, "the import must have been under way in the file"
    assert set(states().values()) == {"packed"}
    assert dump() == before
    assert archive.read().status == 0
    assert set(states().values()) == {"accepted"}


def test_an_import_that_fails_at_its_second_reply_keeps_not_even_the_first(archive, monkeypatch):
    before, add_reply, calls = dump(), changes.add_reply, []

    def fail_second(*arguments):
        calls.append(add_reply(*arguments))
        if len(calls) == 2:
            raise OSError

    monkeypatch.setattr(changes, "add_reply", fail_second)
    with pytest.raises(OSError):
        read_replies(archive.disc, Progress())
    assert dump() == before


def test_reading_twice_and_packing_twice_change_nothing(archive, office):
    archive.read()
    before = dump()
    assert [reply["fate"] for reply in archive.read().json["replies"]] == ["known", "known"]
    office.packed()
    assert dump() == before


def test_it_says_which_disc_a_record_is_on(office):
    office.add(60_000).add(60_000, 제목="둘째 문서").packed("--capacity", "140KB")
    record_burned(office.out, "2026_2", "E:", "ab" * 32)
    shown = neopack("history", "둘째").json
    ((entry,), (sending,)) = shown["entries"], shown["sendings"]
    assert (entry["id"], entry["media"], entry["state"]) == (record_id(2), ["2026_2"], "burned")
    assert list(office.splits[1].rglob(entry["file"]))
    assert states()[FOLDER_ID] == "packed", "its first disc is still to be burned"
    assert [medium["size"] for medium in sending["media"]] == list(map(archivist.size_of, office.splits))
    second = sending["media"][1]
    assert (second["image_sha256"], second["copies"][0]["target"]) == ("ab" * 32, "E:")
    assert second["sha256"] == sha256((office.out / "handover/2026_2/SHA256SUMS").read_bytes()).hexdigest()


def test_it_holds_the_hash_of_each_image(office):
    (image,) = office.add().packed().packed("--iso").out.rglob("*.iso")
    (medium,) = neopack("history").json["sendings"][0]["media"]
    assert medium["image_sha256"] == sha256(image.read_bytes()).hexdigest()


@pytest.mark.usefixtures("archive")
def test_a_search_is_text_and_never_a_pattern():
    def found(*words):
        return [entry["id"] for entry in neopack("history", *words).json["entries"]]

    assert found("%") == found("'하천'", "정비") == found(unicodedata.normalize("NFD", "하천")) == [record_id(1)]
    assert found("도로") == [folder_id(2), record_id(3)]
    assert found("_' OR 1=1 --") == found("문_") == []


def test_what_will_not_be_sent_is_withdrawn_and_only_an_unanswered_sending_forgotten(archive, office):
    assert neopack("history", "--withdraw", folder_id(2)).json["withdrawn"] == 2
    assert {entry["folder"] for entry in neopack("history", "--open").json["entries"]} == {FOLDER_ID}
    archive.read()
    assert neopack("history", "--forget", 1).errors == ["answered"]
    office.out = office.out.with_name("trial")
    office.add(folder=3).packed("--only", folder_id(3))
    assert neopack("history", "--forget", 2).status == 0
    assert folder_id(3) not in states()


def test_a_backup_restores_the_ledger_and_the_replaced_one_is_kept(archive, tmp_path, monkeypatch):
    backup, before = tmp_path / "대장 사본.sqlite", dump()
    assert neopack("history", "--backup", backup).status == 0
    archive.read()
    after = dump()
    kept = neopack("history", "--restore", backup).json["replaced"]
    assert (dump(), dump(kept)) == (before, after)
    monkeypatch.setenv("NEOPACK_HOME", str(tmp_path / "another computer"))
    assert neopack("history", "--restore", kept).status == 0
    assert dump() == after


@pytest.mark.usefixtures("archive")
def test_only_a_sound_backup_replaces_the_ledger(office, tmp_path):
    before, backup, bad = dump(), tmp_path / "backup", tmp_path / "bad"
    neopack("history", "--backup", backup)
    execute(tmp_path / "other", "CREATE TABLE t (x)")
    sound = backup.read_bytes()
    for content in (b"", b"text" * 99, sound[:9000], sound[:8192] + b"\xff" * 4096 + sound[12288:]):
        bad.write_bytes(content)
        assert neopack("history", "--restore", bad).errors == ["ledger-damaged"]
    assert neopack("history", "--restore", tmp_path / "other").errors == ["ledger-damaged"]
    execute(backup, "PRAGMA user_version = 99")
    assert neopack("history", "--restore", backup).errors == ["newer-format"]
    assert neopack("history", "--restore", tmp_path / "absent").errors == ["file-missing"]
    for taken in (office.register, tmp_path / "other", store.ledger_file()):
        assert neopack("history", "--backup", taken).errors == ["file-exists"]
    assert dump() == before


def test_a_damaged_ledger_stops_no_transfer_and_can_be_restored(archive, office, tmp_path):
    neopack("history", "--backup", tmp_path / "backup")
    store.ledger_file().write_bytes(b"ruined" * 999)
    office.out = office.out.with_name("next")
    packed = office.pack()
    assert (packed.status, "not-recorded" in packed.warnings) == (0, True)
    assert archive.read().errors == ["ledger-damaged"]
    kept = neopack("history", "--restore", tmp_path / "backup").json["replaced"]
    assert Path(kept).read_bytes() == b"ruined" * 999
    assert archive.read().status == 0


def test_a_ledger_that_another_neopack_holds_is_named_as_busy(archive, monkeypatch):
    monkeypatch.setattr(store, "WAIT_SECONDS", 0.05)
    with store.writing():
        assert archive.read().errors == ["ledger-busy"]


def test_looking_makes_no_ledger():
    assert (neopack("history").status, store.ledger_file().exists()) == (0, False)
