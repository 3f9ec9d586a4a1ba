import csv
import hashlib
import random
import sqlite3
import zipfile
from contextlib import closing
from decimal import Decimal

import pytest

from neopack_core.formats.siard import preview
from neopack_core.formats.siard.archive import describe
from neopack_core.jobs.datasets.export.address import Address
from neopack_core.jobs.datasets.export.job import Request
from neopack_core.jobs.datasets.export.job import export as run_export
from neopack_core.plumbing.progress import Cancelled, Progress
from support.databases import read_siard
from support.needs import sample
from support.office import neopack


def test_every_cell_of_chinook_equals_the_source(export, out):
    source = sample("database/Chinook_Sqlite.sqlite")
    result = export(f"sqlite:///{source}")
    assert (result.status, result.warnings) == (0, [])
    tables = read_siard(out)
    assert (len(tables), sum(len(table.rows) for table in tables.values())) == (11, 15_607)
    with closing(sqlite3.connect(f"{source.as_uri()}?mode=ro", uri=True)) as connection:
        for name, table in tables.items():
            for row, cells in zip(connection.execute(f"SELECT * FROM {name} ORDER BY 1, 2"), table.rows, strict=True):
                for value, cell, kind in zip(row, cells, table.types, strict=True):
                    is_moment = value and kind == "TIMESTAMP"
                    assert cell == (
                        value.replace(" ", "T") + "Z" if is_moment else None if value is None else str(value)
                    )
    assert tables["Track"].texts("foreignKeys/foreignKey/referencedTable").count("Album") == 1


def test_any_text_comes_back_whole_and_null_is_not_empty(sqlite, export, out):
    chance, alphabet = random.Random(8), "가똠𠮷 a \t\r\n\\u0041&<>\"'\x00\x0b\x1f\x7f\x85\uffff]]>"
    texts = [None, "", " ", "<row>", *("".join(chance.choices(alphabet, k=chance.randrange(30))) for _ in range(300))]
    texts.append("긴 글\r\n" * 5000)
    assert export(sqlite("CREATE TABLE t (a TEXT)", *[(text,) for text in texts])).status == 0
    assert [cell for (cell,) in read_siard(out)["t"].rows] == texts
    assert [cell for (cell,) in preview.read_page(out, next(describe(out).tables()), 0, Progress())] == texts[:200]


def test_small_objects_are_inline_and_large_ones_are_files(sqlite, export, out):
    large = random.Random(1).randbytes(50_000)
    export(sqlite("CREATE TABLE t (a BLOB)", (b"",), (b"\x00\xff",), (large,), (None,)))
    assert read_siard(out)["t"].rows == [[""], ["00FF"], [large], [None]]
    with zipfile.ZipFile(out) as archive:
        assert hashlib.sha256(large).hexdigest().upper().encode() in archive.read("content/schema0/table0/table0.xml")
        content = out.read_bytes()[: archive.getinfo("header/").header_offset]
    assert describe(out).digests[0].value == hashlib.sha256(content).hexdigest().upper()


@pytest.mark.parametrize(
    ("declared", "values", "kind", "cells"),
    [
        ("INTEGER", [1, "없음"], "VARCHAR(2)", ["1", "없음"]),
        ("INTEGER", [1, 1.5], "DECIMAL(2, 1)", ["1", "1.5"]),
        ("INTEGER", [1, ""], "VARCHAR(1)", ["1", ""]),
        ("INTEGER", [1, "2\n3"], "VARCHAR(3)", ["1", "2\n3"]),
        ("NUMERIC(4,2)", [1.5, 2.5, 123.5], "DECIMAL(5, 2)", ["1.5", "2.5", "123.5"]),
        ("VARCHAR(2)", ["가", "가나다"], "VARCHAR(3)", ["가", "가나다"]),
        ("NUMERIC(4,2)", [1.5, 1e-7], "DECIMAL(9, 7)", ["1.5", "0.0000001"]),
        ("BOOLEAN", [1, 2], "BIGINT", ["1", "2"]),
        ("DATE", ["2021-02-28", "2021-02-30"], "VARCHAR(10)", ["2021-02-28", "2021-02-30"]),
        ("DATE", ["2021-02-28", "2021-02-28 09:30"], "TIMESTAMP", ["2021-02-28T00:00:00Z", "2021-02-28T09:30:00Z"]),
        ("DATETIME", ["2021-01-01 00:30:00", 1609459200], "VARCHAR(19)", ["2021-01-01 00:30:00", "1609459200"]),
        (
            "DATETIME",
            ["2021-01-01 00:30", "2021-01-01 00:30Z"],
            "VARCHAR(17)",
            ["2021-01-01 00:30", "2021-01-01 00:30Z"],
        ),
        ("TEXT", ["a", b"\xb0\xa1"], "BLOB", ["61", "B0A1"]),
        ("BLOB", [b"a", "b"], "BLOB", ["61", "62"]),
        ("", ["a", 7], "CLOB", ["a", "7"]),
    ],
)
def test_a_value_that_does_not_fit_widens_its_column_and_is_reported(
    sqlite, export, out, declared, values, kind, cells
):
    result = export(sqlite(f"CREATE TABLE t (a {declared})", *[(value,) for value in values]))
    table = read_siard(out)["t"]
    assert (result.warnings, table.types, table.rows) == (["type-widened"], [kind], [[cell] for cell in cells])


def test_text_in_a_code_page_keeps_its_bytes(sqlite, export, out):
    result = export(sqlite("CREATE TABLE t (a TEXT); INSERT INTO t VALUES (CAST(x'b0a1' AS TEXT))"))
    assert (result.warnings, read_siard(out)["t"].rows) == (["type-widened"], [["B0A1"]])


def test_a_time_keeps_its_digits_unless_it_has_a_zone(sqlite, export, out):
    row = ("2025-01-01 00:30:00.123456789", "2025-01-01T00:30:00+09:00", "0207-03-04", 2**63 - 1, 0.1 + 0.2)
    assert export(sqlite("CREATE TABLE t (a DATETIME, b DATETIME, c DATE, d INT, e REAL)", row)).warnings == []
    table = read_siard(out)["t"]
    assert table.rows[0][:3] == ["2025-01-01T00:30:00.123456789Z", "2024-12-31T15:30:00Z", "0207-03-04Z"]
    assert table.types[:2] == ["TIMESTAMP(9)", "TIMESTAMP WITH TIME ZONE"]
    assert (Decimal(table.rows[0][3]), float(table.rows[0][4])) == row[3:]


KEYED = """
CREATE TABLE "부서" (id INTEGER PRIMARY KEY, name TEXT UNIQUE CHECK (name <> ''));
CREATE TABLE "a"";:b %s" (id INTEGER PRIMARY KEY, "x y" REFERENCES "부서" ON DELETE CASCADE);
CREATE TABLE t (id TEXT PRIMARY KEY, dept INTEGER REFERENCES "부서" (ID));
CREATE VIEW v AS SELECT name FROM "부서";
CREATE TRIGGER g AFTER DELETE ON t BEGIN SELECT 1; END;
INSERT INTO "부서" VALUES (1, '총무과');
"""


def test_keys_constraints_and_views_are_described(sqlite, export, out):
    assert export(sqlite(KEYED, ("a", 1))).warnings == []
    tables = read_siard(out)
    assert tables["부서"].texts("candidateKeys/candidateKey/column") == ["name"]
    assert tables["부서"].texts("checkConstraints/checkConstraint/condition") == ["name <> ''"]
    assert tables['a";:b %s'].texts("foreignKeys/foreignKey/reference/referenced") == ["id"]
    assert tables["t"].texts("triggers/trigger/actionTime") == ["AFTER"]
    assert [view.name for view in describe(out).schemas[0].views] == ["v"]


def test_a_key_to_a_table_left_out_is_reported_and_omitted(sqlite, export, out):
    result = export(sqlite(KEYED, ("a", 1)), "--table", "T")
    assert (result.warnings, result.json["tables"]) == (
        ["foreign-key-omitted"],
        [{"schema": "main", "name": "t", "rows": 1}],
    )
    assert read_siard(out)["t"].texts("foreignKeys") == []


def test_keys_that_the_data_breaks_cost_no_row(sqlite, export, out):
    result = export(sqlite(KEYED + "CREATE VIEW w AS SELECT * FROM gone;", (None, 9)))
    assert result.warnings == ["foreign-key-omitted", "primary-key-null", "view-omitted"]
    assert read_siard(out)["t"].rows == [[None, "9"]]


def test_attachments_are_collected_with_their_hashes(sqlite, export, out, tmp_path):
    for name in ("files/가/붙임.pdf", "files/나/붙임.pdf", "secret.txt"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(name.encode())
    values = ["가\\붙임.pdf", "/srv/up/나/붙임.pdf", "가/붙임.pdf", "없음.pdf", "../secret.txt", None, ""]
    source = sqlite("CREATE TABLE t (path TEXT)", *[(value,) for value in values])
    result = export(source, "--attachments", "t.path", tmp_path / "files", "--server-path", "/srv/up")
    assert (result.status, result.errors) == (1, ["attachment-missing", "attachment-outside"])
    with (out.parent / "자료_attachments.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.DictReader(stream))
    assert [row["file"] for row in rows] == ["./가/붙임.pdf", "./나/붙임.pdf", "./가/붙임.pdf", "", ""]
    assert rows[1]["sha256"] == hashlib.sha256("files/나/붙임.pdf".encode()).hexdigest()
    assert len(list((out.parent / "자료_attachments").rglob("*.*"))) == result.json["attachments"] == 2


def test_what_cannot_be_exported_is_named_and_nothing_is_written(sqlite, export, out, tmp_path):
    source = sqlite("CREATE TABLE track (a)")
    (tmp_path / "text.db").write_text("not a database, though long enough to be taken for one", encoding="ascii")
    assert "main.track" in export(source, "--table", "trak").text
    assert export(f"sqlite:///{tmp_path / 'absent.db'}").errors == ["file-missing"]
    assert export(tmp_path / "text.db").status == 2
    assert export("nonsense").errors == export("nonsense://a").errors == ["database-url"]
    assert export(source, "--owner", " ").errors == ["M_5.1-1"]
    assert not out.exists()
    assert not (tmp_path / "absent.db").exists()


def test_an_earlier_export_and_the_source_stay_as_they_are(sqlite, export, out):
    source = sqlite("CREATE TABLE t (a TEXT)", ("x",))
    before = source.read_bytes()
    export(source)
    first = out.read_bytes()
    assert export(source).errors == ["output-exists"]
    assert (out.read_bytes(), source.read_bytes()) == (first, before)


def test_a_cancelled_export_leaves_nothing(sqlite, out):
    progress = Progress(lambda status: status.stage.key == "export.writing" and progress.cancel())
    with pytest.raises(Cancelled):
        run_export(Request(Address.of_file(sqlite("CREATE TABLE t (a)", (1,))), out, "a", "b"), progress)
    assert list(out.parent.iterdir()) == []


def test_zip64_is_used_where_sizes_need_it(sqlite, export, out, monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 2000)
    assert export(sqlite("CREATE TABLE t (a TEXT)", *[("x" * 100,)] * 100)).status == 0
    assert b"PK\x06\x06" in out.read_bytes()
    assert neopack("dataset", "csv", out, "--table", "t", "--out", out.with_suffix(".csv")).json["rows"] == 100
