import json
import os
import subprocess
import sys

import pytest

from neopack_core.cli import main
from neopack_core.plumbing import clock
from support import archivist
from support.office import FOLDER_ID, neopack, record_id


def process(*words, **environment):
    command = [sys.executable, "-m", "neopack_core", *map(str, words)]
    return subprocess.run(command, capture_output=True, check=False, env=os.environ | environment)


def test_the_demo_fills_several_media_and_can_be_run_again(tmp_path):
    for _ in range(2):
        result = neopack("demo", tmp_path / "연습 폴더")
        assert (result.status, result.json["verified"]) == (0, True)
    assert len(archivist.receive(tmp_path / "연습 폴더" / "out", "9999000", clock.now().year)) >= 2


def test_the_demo_never_replaces_a_users_files(office):
    before = office.add().register.read_bytes()
    assert neopack("demo", office.directory).status == 2
    assert office.register.read_bytes() == before


def test_show_gives_values_as_the_package_spells_them(office):
    record = {"id": record_id(1), "title": "문서 1", "created": "2015-01-12T09:30:00", "disclosure": "공개"}
    record["files"] = [{"name": "문서1.txt", "size": 100}]
    expected = [{"id": FOLDER_ID, "title": "청사 관리", "retention": "영구", "records": [record]}]
    assert neopack("show", office.add().packed().out).json["folders"] == expected


def test_check_writes_nothing_and_only_warns_of_keys_that_are_not_at_hand(office):
    (office.add().directory / "keys" / "agency.p12").unlink()
    before = sorted(office.directory.parent.rglob("*"))
    result = office.check()
    assert result.status == 0
    assert "keys-not-checked" in result.warnings
    assert sorted(office.directory.parent.rglob("*")) == before


@pytest.mark.parametrize("words", [["frobnicate"], ["pack"], ["verify", "absent"], ["check", "a", "--settings", "."]])
def test_what_cannot_run_exits_2_with_one_json_object(words):
    done = process(*words, "--json")
    assert done.returncode == 2
    assert json.loads(done.stdout)["findings"][0]["severity"] == "error"
    assert b"Traceback" not in done.stderr


def test_a_fault_of_our_own_is_no_traceback(office, monkeypatch):
    monkeypatch.delenv("NEOPACK_DEBUG")
    monkeypatch.setattr("neopack_core.jobs.transfer.plan_transfer", lambda *_: 1 / 0)
    assert office.add().pack().errors == ["internal"]


def test_messages_come_in_korean(office, capsys):
    office.add(생산일시="어제")
    assert main(["--lang", "ko", "check", str(office.register), "--settings", str(office.settings)]) == 1
    assert "register.csv, 2행, 생산일시: 날짜로 읽을 수 없습니다" in capsys.readouterr().out


def test_a_cp949_console_can_show_any_title(office):
    office.add(제목="𠮷田 똠")
    assert "똠" in process("show", office.register, PYTHONIOENCODING="cp949").stdout.decode("cp949")
    shown = json.loads(process("show", office.register, "--json", PYTHONIOENCODING="cp949").stdout)
    assert shown["folders"][0]["records"][0]["title"] == "𠮷田 똠"


def test_help_loads_no_heavy_library():
    code = "import sys; from neopack_core.cli import main; main(['--help']); print(*sys.modules, file=sys.stderr)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stderr.decode().split()
    assert "argparse" in loaded
    assert {"PySide6", "lxml", "cryptography", "PIL"}.isdisjoint(loaded)


def test_show_spells_out_a_list(office):
    result = neopack("show", next(office.add().packed().out.rglob("*_TRANSLIST_*.txt")))
    assert result.status == 0
    assert office.packages("DET")[0].name in str(result.json)
