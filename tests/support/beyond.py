"""An input just beyond each stated limit, and a process with 1 GB that is given them. The cap needs Linux.

Each case makes its input and returns a command, or a function and its argument. ``cells`` is how many a row has.
"""

import io
import json
import os
import pkgutil
import random
import sqlite3
import struct
import subprocess
import sys
import time
import zipfile
from contextlib import closing
from pathlib import Path

import xlsxwriter

from neopack_core.plumbing.findings import Refusal
from support.batch import Batch
from support.office import USUAL, neopack

CAP_BYTES, ROWS = 10**9, 1_000_005
TOO_MANY_ROWS, TOO_MANY_CELLS = "more than 1,000,000 rows", "more than 60,000,000 cells"
SHEET = "xl/worksheets/sheet1.xml"
CASES = {}


def case(said):
    """``said`` is what the refusal must say."""

    def add(make):
        CASES[make.__name__] = (make, said)
        return make

    return add


def hollow(path, size_bytes, start=b""):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as stream:
        stream.write(start)
        stream.truncate(size_bytes)
    return path


def repeat(stream, head, row, tail=b"", count=ROWS):
    stream.write(head)
    for done in range(0, count, 5000):
        stream.write(row * min(5000, count - done))
    stream.write(tail)


def repeated(path, *parts, **options):
    with path.open("wb") as stream:
        repeat(stream, *parts, **options)
    return path


def with_entry(source, path, name, *parts, declared=None, **options):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for each in old.namelist():
            if each != name:
                new.writestr(each, old.read(each))
        with new.open(name, "w", force_zip64=True) as stream:
            repeat(stream, *parts, **options)
        new.getinfo(name).file_size = declared or new.getinfo(name).file_size
    return path


def workbook(path, row, **options):
    with xlsxwriter.Workbook(blank := io.BytesIO()) as book:
        book.add_worksheet().write(0, 0, "제목")
    head = b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>'
    return with_entry(blank, path, SHEET, head, row, b"</sheetData></worksheet>", **options)


def ods(path, row, **options):
    with zipfile.ZipFile(blank := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table"))
    head, tail = f"<office:document-content {spaces}><table:table>", b"</table:table></office:document-content>"
    return with_entry(blank, path, "content.xml", head.encode(), row, tail, **options)


def check(office, path):
    return ["check", path, "--settings", office.settings]


def line(texts, cells):
    return (",".join(list(texts)[:cells]) + "\r\n").encode()


@case(TOO_MANY_ROWS)
def csv_rows(office, path, cells):
    return check(office, repeated(path, line(USUAL, cells), line(USUAL.values(), cells)))


@case(TOO_MANY_ROWS)
def xlsx_rows(office, path, cells):
    return check(office, workbook(path, b"<row>" + b'<c r="A1" t="s"><v>0</v></c>' * cells + b"</row>"))


@case(TOO_MANY_ROWS)
def ods_rows(office, path, cells):
    cell = b'<table:table-cell office:value-type="float" office:value="1"/>'
    return check(office, ods(path, b"<table:table-row>" + cell * cells + b"</table:table-row>"))


@case(TOO_MANY_ROWS)
def web_page_rows(office, path, cells):
    return check(office, repeated(path, b"<table>", b"<tr>" + b"<td>1234568</td>" * cells + b"</tr>"))


@case(TOO_MANY_CELLS)
def xlsx_cells(office, path, cells):
    row = b'<row r="1"><c r="A1"><v>1</v></c></row><row r="9000"><c s="0" r="XFD9000"><v>1</v></c></row>'
    return check(office, workbook(path, row, count=1))


@case(TOO_MANY_CELLS)
def ods_cells(office, path, cells):
    cell = b'<table:table-cell table:number-columns-repeated="100" office:value-type="float" office:value="1"/>'
    row = b'<table:table-row table:number-rows-repeated="900000">' + cell + b"</table:table-row>"
    return check(office, ods(path, row, count=1))


@case(TOO_MANY_CELLS)
def csv_cells(office, path, cells):
    return check(office, repeated(path, b"", b"," * 100, count=610_000))


@case("more than 2 GB")
def workbook_unpacked(office, path, cells):
    return check(office, workbook(path, b"", declared=2_000_000_001))


@case("300.0 MB")
def table_file(office, path, cells):
    return check(office, hollow(path, 300_000_001))


@case(TOO_MANY_ROWS)
def catalogue_dbf_rows(office, path, cells):
    names = [f"F{number}".encode() for number in range(cells)]
    head = struct.pack("<4BLHH20x", 3, 120, 1, 1, ROWS, 33 + 32 * cells, 1 + 20 * cells)
    head += b"".join(struct.pack("<11sc4xH14x", name, b"C", 20) for name in names) + b"\r"
    return ["catalogue", "check", repeated(path.with_suffix(".dbf"), head, b" " + b"1" * 20 * cells)]


@case(TOO_MANY_ROWS)
def catalogue_xml_rows(office, path, cells):
    row = b"<row>" + b"<DH>0012-WS-2015-Y-0001</DH>" * cells + b"</row>"
    return ["catalogue", "check", repeated(path.with_suffix(".xml"), b"<rows>", row, b"</rows>")]


@case(TOO_MANY_ROWS)
def catalogue_xlsx_rows(office, path, cells):
    return ["catalogue", "check", xlsx_rows(office, path.with_suffix(".xlsx"), cells)[1]]


def card(office, path, content):
    Batch(path).write().path("A3").write_bytes(content)
    return check(office, path)


@case("20.0 MB")
def batch_file(office, path, cells):
    return card(office, path, b" " * 20_000_001)


@case("256 levels")
def xml_levels(office, path, cells):
    return card(office, path, b"<a>" * 300 + b"</a>" * 300)


@case("10 MB")
def xml_value(office, path, cells):
    return card(office, path, b"<a>" + b"x" * 10_000_001 + b"</a>")


@case("DOCTYPE")
def xml_doctype(office, path, cells):
    return card(office, path, b'<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>')


@case("200.0 MB")
def package_metadata(office, path, cells):
    return ["verify", hollow(path.with_suffix(".neo"), 200_100_000, b"<NARSEncapsulatedObject>")]


def siard(office, path, name, head, row, **options):
    if not (sound := office.directory / "sound.siard").exists():
        with closing(sqlite3.connect(database := office.directory / "sound.db")) as connection:
            connection.executescript("CREATE TABLE t (a text); INSERT INTO t VALUES ('x')")
        words = ("export", f"sqlite:///{database}", "--out", sound, "--owner", "기관", "--timespan", "2015")
        assert neopack("dataset", *words).status == 0
    return ["verify", with_entry(sound, path.with_suffix(".siard"), name, head, row, **options)]


@case("700 times")
def siard_inflation(office, path, cells):
    return siard(office, path, "content/a.bin", b"", b"", declared=100_000_001)


@case("100.0 MB")
def siard_metadata(office, path, cells):
    return siard(office, path, "header/metadata.xml", random.Random(1).randbytes(200_000), b"", declared=100_000_001)


@case("100.0 MB")
def siard_row(office, path, cells):
    cell = b"<c1>" + b"x" * 10_000 + b"</c1>"
    return siard(office, path, "content/schema0/table0/table0.xml", b"<table><row>", cell, count=10_200)


@case("more than 100,000 rows")
def folder_table_rows(office, path, cells):
    table = repeated(path.with_suffix(".csv"), "철제목,보존기간\n".encode(), "가,영구\n".encode(), count=100_001)
    return [*check(office, office.add().register), "--folders", table]


@case("50.00 GB")
def zip_of_downloads(office, path, cells):
    path.mkdir()
    with zipfile.ZipFile(path / "문서.zip", "w") as archive:
        archive.writestr(name := "[총무과-1] (본문) 계획.txt", "계획")
        archive.getinfo(name).file_size = 50_000_000_001
    return [*check(office, office.add().register), "--files", path]


@case("200.0 MB")
def reply_file(office, path, cells):
    hollow(path / "1234567_REQRESULT_202600_END_20260101000000.inf", 0)
    return ["replies", hollow(path / "1234567_REQRESULT_202600_20260101000000.txt", 200_000_001).parent]


def _size_case(name, size_bytes, said, file, command):
    CASES[name] = (lambda office, path, cells: command(office, hollow(path / file, size_bytes + 1)), said)


def _calling(function, up=0):
    return lambda office, path: [f"neopack_core.{function}", (path, *path.parents)[up]]


_size_case("settings_file", 10**6, "1.0 MB", "a.toml", lambda office, path: ["check", "a.csv", "--settings", path])
_size_case("key_file", 10**6, "1.0 MB", "a.p12", _calling("formats.signing.keyfiles:load_key"))
_size_case("trust_file", 10**8, "100.0 MB", "a.crl", lambda office, path: ["trust", "add", path])
_size_case("saved_job", 5 * 10**8, "500.0 MB", "a.json", lambda office, path: [*check(office, path), "--job", path])
_size_case("set_file", 5 * 10**8, "500.0 MB", "a.json", lambda office, path: ["verify", path.parent, "--set", path])
_size_case("checksum_list", 5 * 10**8, "500.0 MB", "SHA256SUMS", _calling("steps.media.checksums:read_checksums"))
_size_case("run_file", 10**7, "10.0 MB", "handover/run.json", _calling("steps.media.run_state:read_run_state", 2))
_size_case(
    "media_file", 5 * 10**7, "50.0 MB", "handover/media.json", _calling("steps.media.media_set:read_media_set", 2)
)
_size_case("burns_file", 5 * 10**7, "50.0 MB", "handover/burns.json", _calling("steps.burning.journal:read_journal", 2))
_size_case("management_table", 10**7, "10.0 MB", "a.toml", _calling("jobs.datasets.management.store:load_table"))


def run_capped(commands):
    """By name: the exit status, the errors' words and the processor's seconds. What is missing killed the process."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "NEOPACK_LANG": "en"}
    done = subprocess.run(
        [sys.executable, "-m", __name__],
        input=json.dumps(commands, default=str).encode(),
        env=environment,
        capture_output=True,
        check=False,
    )
    return {name: rest for name, *rest in map(json.loads, done.stdout.splitlines())}


def _outcome(first, *words):
    if ":" not in first:
        result = neopack(first, *words)
        return result.status, "\n".join(finding["message"] for finding in result.findings("error"))
    try:
        pkgutil.resolve_name(first)(*map(Path, words))
    except Refusal as refusal:
        return 2, str(refusal)
    return 0, ""


if __name__ == "__main__":
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))
    for name, command in json.load(sys.stdin).items():
        started = time.process_time()
        sys.stdout.write(json.dumps([name, *_outcome(*command), time.process_time() - started]) + "\n")
        sys.stdout.flush()
