"""Run by release 6e612b9, with its own test helpers: makes an agency's files in the working directory."""

import json
import os
import runpy
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from support.batch import Batch
from support.catalogues import entries, save_xlsx
from support.management import TWO_FUNCTIONS, write_like_the_annex
from support.office import USUAL, Office, neopack

# ruff: isort: split
from neopack_core.catalogue.choices import Choices, remember_choices
from neopack_core.progress import Progress
from neopack_core.remembered import Preferences, remember_preferences, remember_settings
from neopack_core.settings import load_settings
from neopack_core.sources.inventory import take_inventory
from neopack_core.sources.job import Job, save_job

EVERY_SETTING = """
trust = ["keys/root.cer"]

[archive]
line_end = "crlf"
encoding = "cp949"
lengths = "bytes"
receiver_role = "기안자"
signed_bytes = "vers"
root = "NAKEncapsulatedObject"
namespace = "urn:example:neo"
version = "2.3"

[register]
retention_30 = "30년"
disclosure_2 = "부분공개"
columns = { "문건 이름" = "제목" }

[codes]
departments = "departments.csv"
tasks = "tasks.csv"
"""


def make_records():
    neopack("keygen", "keys")
    office = Office(Path("office"), Path("keys"))
    office.add(붙임=office.file("files/붙임 1.txt", "붙임 내용".encode()))
    office.add(공개구분="부분공개", 비공개사유="6").add(folder=2, 생산유형="접수").add(folder=2)
    save_xlsx(Path("office/register.xlsx"), [{"붙임": "", "비공개사유": "", "생산유형": ""} | r for r in office.rows])
    for name, values in {
        "faulty": {"본문": "files/없는 파일.txt"},
        "unlisted": {"처리과코드": "7654321", "단위과제ID": "ZZ000001"},
        "own": {"철일련번호": "9", "보존기간": "30", "공개구분": "2", "비공개사유": "6"},
    }.items():
        row = (
            USUAL
            | {"등록번호": "9", "문건 이름" if name == "own" else "제목": "문서 9", "본문": "files/문서1.txt"}
            | values
        )
        save_xlsx(Path(f"office/{name}.xlsx"), [row])
    for name in ("2015-03-02 회의록.txt", "2015-04-06 보고/본문.txt", "2015-04-06 보고/붙임.txt"):
        office.file(f"회의/{name}", name.encode())
    office.file("departments.csv", "처리과코드\n1234568\n".encode())
    office.file("tasks.csv", "단위과제ID\nAA000120\n".encode())
    office.file("every.toml", (office.settings.read_text(encoding="utf-8") + EVERY_SETTING).encode())
    Batch(Path("batch")).write()
    # That batch lacks elements that NAK 29-1 requires, and the release was wrong to accept it. Today's has them all.
    runpy.run_path(str(Path(__file__).parents[1] / "support" / "batch.py"))["Batch"](Path("whole-batch")).write()
    save_xlsx(Path("目录.xlsx"), entries(3))
    write_like_the_annex(TWO_FUNCTIONS, Path("form.xlsx"))
    with closing(sqlite3.connect("minwon.db")) as connection:
        connection.executescript("CREATE TABLE t (id int PRIMARY KEY, name text); INSERT INTO t VALUES (1, '똠')")
    return office


def leave_what_the_windows_leave(office):
    settings = load_settings(Path("office/every.toml").absolute())
    remember_settings(settings)
    remember_preferences(Preferences("ko", 2026, 2, 2026, "bd25", 90, True, False, False, "D:/이관", "D:/원본"))
    remember_choices(Choices("zh", "省档案馆", "甲", "乙", "dbf", "cd", "D:/目录"))
    source = office.register.absolute()
    second = take_inventory([source], settings.register, Progress()).items[1].entry.key
    job = Job(Path(os.environ["NEOPACK_HOME"], "jobs", "window.json"), (source,))
    save_job(replace(job, unpicked=frozenset([second]), choices=(("year", 2026), ("capacity", "cd"))))


if __name__ == "__main__":
    leave_what_the_windows_leave(make_records())
    print(json.dumps({}))
