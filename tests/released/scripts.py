"""What somebody's scripts do with neopack, through its public surface alone. Any release can run this file.

``year`` prints every command's help and how each command of a year's work ended. ``interrupted OUT`` dies
in the middle of a run.
"""

import contextlib
import io
import json
import os
import re
import shlex
import shutil
import sys
from datetime import datetime, timedelta
from pathlib import Path

import neopack_core
from neopack_core.cli import main

SETTINGS = "--settings office/settings.toml"
PACK = f"pack office/register.csv {SETTINGS} --year 2026 --no-pdfa"
FOLDER = "02-1234568-AA000120-2015-00000"
FOR_DIRECTORY = "처리과코드=1234568 처리과명=총무과 단위과제ID=AA000120 보존기간=영구 기안자=이기안 공개구분=공개"
FOR_DATASET = "처리과코드=1234568 단위과제ID=AA000120 철일련번호=7 등록번호=70 공개구분=비공개 비공개사유=6"
JOBS = {"csv": "office/register.csv", "xlsx": "office/register.xlsx", "directory": "office/회의", "batch": "batch"}


def each(option, values):
    return " ".join(f"{option} {value}" for value in values.split())


def printed(words):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    with contextlib.redirect_stdout(stream):
        status = main(words)
    stream.flush()
    return status, stream.buffer.getvalue().decode("utf-8")


def helps(*command):
    text = printed([*command, "--help"])[1]
    yield " ".join(command), text
    for name in re.findall(r"^    ([a-z-]+)(?:  |$)", text, re.MULTILINE):
        yield from helps(*command, name)


def reply(code, rows, end):
    """The archive's answer, on a disc."""
    directory = Path("disc/1234567/receive/transfer")
    directory.mkdir(parents=True, exist_ok=True)
    stamp = f"{datetime.now() + timedelta(days=1):%Y%m%d%H%M%S}"
    name = f"1234567_{code}_202600_{stamp}.txt"
    for file, lines in ((name, rows), (f"1234567_{code}_202600_END_{stamp}.inf", [end.format(file=name, stamp=stamp)])):
        (directory / file).write_bytes("".join(line.replace("|", "\0") + "\n" for line in lines).encode())


def first(pattern):
    return shlex.quote(min(Path().glob(pattern)).as_posix())


def year():
    """Each command's name in the tests, and its words."""
    yield "keygen", "keygen new-keys"
    yield "template", "template blank.xlsx"
    yield "template over a file", "template blank.xlsx"
    yield "mistyped option", "check --no-such-option"
    yield "trust add", "trust add keys/root.cer"
    yield "trust list", "trust list"
    yield "check", f"check office/register.csv {SETTINGS} --save-findings findings.xlsx --save-register saved.xlsx"
    yield "check a saved register", f"check saved.xlsx {SETTINGS}"
    yield "check a fault", f"check office/faulty.xlsx {SETTINGS}"
    yield "check nothing", f"check absent.csv {SETTINGS}"
    yield "check with every setting", "check office/own.xlsx --settings office/every.toml"
    yield "mend csv", f"mend office/register.csv {SETTINGS} --job csv.json --row 3 --set 제목=고침"
    yield "mend xlsx", f"mend office/register.xlsx {SETTINGS} --job xlsx.json --row 3 --set 제목=고침"
    yield "mend directory", f"mend office/회의 {SETTINGS} --job directory.json {each('--set', FOR_DIRECTORY)}"
    yield "mend directory again", f"mend office/회의 {SETTINGS} --job directory.json --set 제목=고침"
    yield "mend batch", f"mend batch {SETTINGS} --job batch.json --set 제목=고침"
    yield "answer", "answer whole-batch --out answered --accept"
    yield "report request", f"report request office/register.csv {SETTINGS} --year 2026 --out request"
    yield "report production", f"report production office/register.csv {SETTINGS} --year 2016 --out production"
    yield "report status", "report status --template status.xlsx"
    yield "show a message", f"show {first('request/**/*TRANSREQ*.txt')}"
    yield "pack a fault", f"pack office/faulty.xlsx {SETTINGS} --out refused"
    yield "pack", f"{PACK} --out out --iso"
    yield "pack another run there", f"{PACK} --out out --round 1"
    yield "verify", "verify out"
    yield "verify in turn", "verify out/images/2026_1.iso --set seen.json"
    yield "show", "show out"
    yield "extract", "extract out --out extracted"
    yield "revise", f"revise {first('out/**/DET*.neo')} {SETTINGS} --out revised.neo --set 제목=새것 --reason 오기"
    Path("stick").mkdir()
    yield "copy", "copy out --to stick"
    if shutil.which("xorriso"):
        yield "burn", f"burn out/images/2026_1.iso --drive {shlex.quote('stdio:' + str(Path('burned.iso').absolute()))}"
    sent = min(Path("out").rglob("*_TRANSLIST_*.txt")).name
    error = "2||02-1234568-2015-000001|202600|본문|DXXX|D001|내용 확인 불가"
    reply("TRANSERR", [error], f"{sent}|1234567|202600|0|1")
    reply("TRANSRESULT", [f"0|{FOLDER}2|202600|1|이상 없음"], "{file}|1|1|0|국가기록원|기록연구사|똠방|{stamp}")
    yield "replies", "replies disc"
    yield "dataset tables", "dataset tables minwon.db"
    yield "dataset new", "dataset new new.toml --class A --from minwon.db"
    yield "dataset check unfinished", "dataset check new.toml"
    yield "dataset convert", "dataset convert form.xlsx --out form.toml"
    yield "dataset check", "dataset check form.toml"
    yield "dataset export", "dataset export minwon.db --out minwon.siard --owner 가람시청 --timespan 2016-2025"
    yield "dataset csv", "dataset csv minwon.siard --table t --out t.csv"
    yield "show siard", "show minwon.siard"
    dataset = f"minwon.siard --form form.toml {SETTINGS} --year 2026 --round 3"
    yield "dataset pack", f"dataset pack {dataset} --out dataset --no-pdfa {each('--set', FOR_DATASET)}"
    yield "dataset media", f"dataset media {dataset} --out plain"
    yield "catalogue convert", "catalogue convert 目录.xlsx --out 目录.xml"
    yield "catalogue check", "catalogue check 目录.xml"
    yield "catalogue pack", "catalogue pack 目录.xlsx --out catalogue --format dbf"
    yield "history backup", "history --backup ledger.backup"
    yield "history", "history"
    yield "cache", "cache"
    yield "support", "support support.zip"


def run_year():
    for name, words in year():
        status, text = printed([*shlex.split(words), "--json"])
        yield name, {"status": status, "json": json.loads(text)}


def die_at_the_third_package(out):
    finished = []

    def watch(event, arguments):
        if event == "os.rename" and str(arguments[1]).endswith(".neo"):
            finished.append(arguments[1])
            if len(finished) == 3:
                print("{}", file=sys.__stdout__, flush=True)
                os._exit(0)

    sys.addaudithook(watch)
    printed([*shlex.split(PACK), "--out", out])
    sys.exit("The run was not interrupted.")


if __name__ == "__main__":
    if sys.argv[1] == "interrupted":
        die_at_the_third_package(sys.argv[2])
    print(json.dumps({"code": neopack_core.__file__, "helps": dict(helps()), "ends": dict(run_year())}))
