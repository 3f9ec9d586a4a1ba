"""Tibero's way, and the SQL that Oracle shares with it, through real ODBC against a stand-in: see dictionary.sql."""

import socket
from pathlib import Path

import oracledb
import pytest
from oracledb import errors as oracle_errors

from neopack_core.formats.siard.archive import describe
from neopack_core.jobs.datasets.export import snapshot
from neopack_core.jobs.datasets.export.oracle import Oracle
from neopack_core.jobs.datasets.export.tibero import Tibero
from support.databases import PASSWORD, odbc_driver, read_siard

SCRIPT = Path(__file__).with_name("dictionary.sql").read_text(encoding="utf-8")


@pytest.fixture(params=["tibero", "oracle's SQL"])
def create(request, postgres, monkeypatch):
    """Gives the URL of a new database."""
    driver = odbc_driver("PostgreSQL Unicode")
    if request.param != "tibero":
        through_odbc = type("ThroughOdbc", (Oracle,), {"engine": Tibero.engine})
        monkeypatch.setitem(snapshot._PRODUCTS, "tibero", through_odbc)

    def create_(script):
        name = postgres.create(SCRIPT + 'SET search_path = "MINWON", sys;' + script)
        postgres.run(None, f"ALTER DATABASE {name} SET search_path = sys, pg_catalog")
        return postgres.url(name).replace("postgresql", "tibero", 1) + f"?driver={driver}&database={name}"

    return create_


ZONED = "TIMESTAMP(3) WITH TIME ZONE"
# The dictionary's type, length, precision and scale; how the stand-in stores it; and how it must be archived.
VALUES = [
    (ZONED, 0, None, 3, "timestamptz", "'2025-01-01 09:00+09'", "TIMESTAMP WITH TIME ZONE(3)", "2025-01-01T00:00:00.000Z"),
    ("TIMESTAMP(0) WITH LOCAL TIME ZONE", 0, None, 0, "timestamptz", "'2025-01-01 00:30+09'", "TIMESTAMP WITH TIME ZONE", "2024-12-31T15:30:00Z"),
    ("TIMESTAMP(9)", 0, None, 9, "timestamp", "'2025-01-01 09:00:00.123456'", "TIMESTAMP(9)", "2025-01-01T09:00:00.123456789Z"),
    ("DATE", 0, None, None, "timestamp", "'2025-01-01 09:30:15'", "TIMESTAMP", "2025-01-01T09:30:15Z"),
    ("DATE", 0, None, None, "timestamp", "'0044-03-15 BC'", "VARCHAR(20)", "-0044-03-15 00:00:00"),
    ("NUMBER", 0, None, None, "numeric", "1234567890123456789012345678901234567.8", "DECIMAL(38, 1)", "1234567890123456789012345678901234567.8"),
    ("NUMBER", 0, 5, 2, "numeric", "-0.5", "DECIMAL(5, 2)", "-0.5"),
    ("NUMBER", 0, None, 0, "numeric", "7", "DECIMAL(38, 0)", "7"),
    ("NUMBER", 0, None, None, "numeric", "1e100", "DECIMAL(101, 0)", "1" + "0" * 100),
    ("FLOAT", 0, 126, None, "numeric", "0.12345678901234567890123", "DECIMAL(23, 23)", "0.12345678901234567890123"),
    ("BINARY_DOUBLE", 0, None, None, "float8", "0.1", "DOUBLE PRECISION", "0.1"),
    ("INTERVAL YEAR(2) TO MONTH", 0, 2, 0, "interval", "'-14 months'", "INTERVAL YEAR(9) TO MONTH", "-P01Y02M"),
    ("INTERVAL DAY(2) TO SECOND(6)", 0, 2, 6, "interval", "'3 days 00:04:00.5'", "INTERVAL DAY(9) TO SECOND", "P03DT00H04M00.500000S"),
    ("VARCHAR2", 5, None, None, "text", "'똠𠮷'", "VARCHAR(5)", "똠𠮷"),
    ("CLOB", 0, None, None, "text", "repeat('가', 50000)", "CLOB", "가" * 50_000),
    ("BLOB", 0, None, None, "bytea", "decode(repeat('00ff', 50000), 'hex')", "BLOB", b"\x00\xff" * 50_000),
]  # fmt: skip


def table_of(cases):
    types = (f"('C{n}', '{c[0]}', {c[1]}, {c[2]}, {c[3]})".replace("None", "NULL") for n, c in enumerate(cases))
    columns = (f'"C{number}" {case[4]}' for number, case in enumerate(cases))
    return f"""INSERT INTO types VALUES {", ".join(types)}; CREATE TABLE "T" ({", ".join(columns)});
        INSERT INTO "T" VALUES ({", ".join(case[5] for case in cases)}), ({", ".join(["NULL"] * len(cases))});"""


def test_each_type_keeps_its_value_and_a_zone_its_moment(create, export, out):
    result = export(create(table_of(VALUES)))
    assert result.warnings == ["type-widened", "untested-product"], result.text
    table = read_siard(out)["T"]
    assert list(zip(table.types, table.rows[0], strict=True)) == [case[6:] for case in VALUES]
    assert table.rows[1] == [None] * len(VALUES)
    assert table.texts("columns/column/typeOriginal")[:1] == [ZONED]


def test_names_keep_their_case_and_keys_their_order(create, export, out):
    url = create("""
        CREATE TABLE "DEPT" ("ID" numeric, "Year" numeric DEFAULT 7, "이름" numeric NOT NULL CONSTRAINT "UK" UNIQUE,
                             CONSTRAINT "PK" PRIMARY KEY ("Year", "ID"), CONSTRAINT "CK" CHECK ("ID" > 0));
        CREATE TABLE "dept" ("A" numeric, "B" numeric,
                             CONSTRAINT "FK" FOREIGN KEY ("B", "A") REFERENCES "DEPT" ON DELETE CASCADE);
        INSERT INTO "DEPT" VALUES (1, 2020, 3); INSERT INTO "dept" VALUES (1, 2020);
        COMMENT ON TABLE "DEPT" IS '부서'; COMMENT ON COLUMN "DEPT"."ID" IS '번호';
        CREATE VIEW "V" AS SELECT "ID" FROM "DEPT"; CREATE SCHEMA "SYSTEM"; CREATE TABLE "SYSTEM"."HELP" ("A" numeric)
    """)
    assert export(url).warnings == ["untested-product"]
    database = describe(out)
    parent, child = database.tables()
    assert (parent.label, child.label, parent.description) == ("MINWON.DEPT", "MINWON.dept", "부서")
    assert [(c.name, c.default, c.description) for c in parent.columns][:2] == [("ID", "", "번호"), ("Year", "7", "")]
    assert (parent.primary_key.columns, parent.candidate_keys[0].columns) == (("Year", "ID"), ("이름",))
    assert [check.name for check in parent.checks] == ["CK"]
    (key,) = child.foreign_keys
    assert (key.columns, key.table, key.referenced, key.on_delete) == (("B", "A"), "DEPT", ("Year", "ID"), "CASCADE")
    assert '"DEPT"' in database.schemas[0].views[0].query
    assert PASSWORD not in str(database)


def test_a_type_that_cannot_be_read_is_refused_by_name(create, export, out):
    result = export(create(table_of([("ADDRESS_T", 0, None, None, "text", "'x'")])))
    assert (result.errors, "C0 is of the type ADDRESS_T" in result.text, out.exists()) == (
        ["database-type"],
        True,
        False,
    )


def test_hangul_in_an_ascii_database_is_kept_as_its_bytes(create, export, out):
    cases = [
        (kind, 9, None, None, "text", value)
        for kind, value in (("CHAR", "'ab'"), ("VARCHAR2", "'똠'"), ("CLOB", "'c'"))
    ]
    result = export(create(table_of(cases) + "UPDATE charset SET name = 'US7ASCII'"))
    assert result.warnings == ["database-charset", "type-widened", "untested-product"]
    assert read_siard(out)["T"].rows[0] == ["ab", "똠".encode("cp949").hex().upper(), "c"]


def test_a_driver_that_mangles_hangul_exports_nothing(create, export):
    assert export(create(table_of(VALUES[:1]) + "UPDATE charset SET arrives = false")).errors == ["database-charset"]


@pytest.fixture
def closed_port():
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


@pytest.mark.parametrize("scheme", ["oracle", "cubrid", "mssql"])
def test_each_shipped_driver_gets_as_far_as_the_network(export, closed_port, scheme):
    if scheme == "mssql":
        odbc_driver("FreeTDS")
    result = export(f"{scheme}://clerk:{PASSWORD}@127.0.0.1:{closed_port}/minwon")
    assert (result.errors, PASSWORD in result.text) == (["database-connection"], False), result.text


def refusing(monkeypatch, *numbers):
    """Oracle's driver raises these errors of its own, one for each attempt. Gives the attempts."""
    attempts, waiting = [], list(numbers)

    def connect(**arguments):
        attempts.append(arguments["dsn"])
        oracle_errors._raise_err(waiting.pop(0), service_name="a", sid="a", host="h", port=1, name="a")

    monkeypatch.setattr(oracledb, "connect", connect)
    return attempts


def test_oracle_11g_without_a_client_says_what_to_install(export, monkeypatch, closed_port):
    refusing(monkeypatch, oracle_errors.ERR_SERVER_VERSION_NOT_SUPPORTED)
    result = export(f"oracle://clerk:x@127.0.0.1:{closed_port}/ORCL")
    assert (result.errors, "Instant Client" in result.text) == (["database-driver"], True)


def test_oracle_is_tried_by_its_sid_and_through_an_installed_client(export, monkeypatch, closed_port):
    numbers = (oracle_errors.ERR_INVALID_SERVICE_NAME, oracle_errors.ERR_SERVER_VERSION_NOT_SUPPORTED)
    attempts = refusing(monkeypatch, *numbers, oracle_errors.ERR_INVALID_SID)
    monkeypatch.setattr(oracledb, "init_oracle_client", lambda: attempts.append("client"))
    assert export(f"oracle://clerk:x@127.0.0.1:{closed_port}/?service_name=ORCL").errors == ["database-connection"]
    words = ("SERVICE_NAME=ORCL", "SID=ORCL", "client", "SID=ORCL")
    assert [word in attempt for word, attempt in zip(words, attempts, strict=True)] == [True] * 4
