import zipfile
from datetime import datetime

import pytest

from neopack_core.formats.siard.archive import describe
from neopack_core.jobs.datasets.export.address import Address
from neopack_core.jobs.datasets.export.cells import rows_xml
from neopack_core.jobs.datasets.export.job import Request
from neopack_core.jobs.datasets.export.job import export as run_export
from neopack_core.jobs.datasets.export.product import Product
from neopack_core.jobs.datasets.export.snapshot import open_snapshot
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.progress import Progress
from support.databases import PASSWORD, USER, read_siard
from support.needs import sample


@pytest.fixture(params=["postgres", "mariadb", "mysql"])
def server(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(params=["mariadb", "mysql"])
def either_mysql(request):
    return request.getfixturevalue(request.param)


def when_writing(action):
    """A progress that does something once, as the first row is about to be read."""
    waiting = [action]
    return Progress(lambda status: status.stage.key == "export.writing" and waiting and waiting.pop()())


def test_every_cell_of_chinook_equals_the_source(postgres, export, out):
    script = sample("database/Chinook_PostgreSql.sql").read_text(encoding="utf-8-sig").partition("\\c chinook;")[2]
    name = postgres.create(script)
    assert export(postgres.url(name)).warnings == []
    tables = read_siard(out)
    assert (len(tables), sum(len(table.rows) for table in tables.values())) == (11, 15_607)
    with postgres.connect(name) as connection:
        for table, archived in tables.items():
            assert archived.rows == [
                [f"{v.isoformat()}Z" if isinstance(v, datetime) else None if v is None else str(v) for v in row]
                for row in connection.execute(f"SELECT * FROM {table} ORDER BY 1, 2")
            ]


POSTGRES_VALUES = [
    ("timestamp", "'2025-01-01 00:30'", "TIMESTAMP", "2025-01-01T00:30:00Z"),
    ("timestamptz(3)", "'2025-01-01 00:30:00.5+09'", "TIMESTAMP WITH TIME ZONE(3)", "2024-12-31T15:30:00.5Z"),
    ("timetz", "'00:30+09'", "TIME WITH TIME ZONE", "15:30:00Z"),
    ("time", "'24:00'", "VARCHAR(8)", "24:00:00"),
    ("date", "'infinity'", "VARCHAR(8)", "infinity"),
    ("date", "'0044-03-15 BC'", "VARCHAR(13)", "0044-03-15 BC"),
    ("numeric", "12345678901234567890123456789012.5", "DECIMAL(33, 1)", "12345678901234567890123456789012.5"),
    ("numeric(5,2)", "'NaN'", "VARCHAR(3)", "NaN"),
    ("money", "12.5", "DECIMAL(4, 2)", "12.50"),
    ("numeric", "1.500", "DECIMAL(4, 3)", "1.500"),
    ("float8", "'-Infinity'", "DOUBLE PRECISION", "-INF"),
    ("real", "0.1", "REAL", "0.1"),
    ("boolean", "false", "BOOLEAN", "false"),
    ("char(4)", "'가'", "CHARACTER(4)", "가   "),
    ("varchar", "''", "VARCHAR(1)", ""),
    ("bytea", "'\\x00ff'", "BLOB", "00FF"),
    ("json", "'{\"a\":  1.10}'", "CLOB", '{"a":  1.10}'),
    ("interval", "'-14 months'", "INTERVAL YEAR(9) TO MONTH", "-P1Y2M"),
    ("interval", "'3 days 00:04:00.5'", "INTERVAL DAY(9) TO SECOND", "P3DT4M0.5S"),
    ("interval", "'1 month -1 day'", "VARCHAR(6)", "P1M-1D"),
    ("int[]", "'{1,NULL,3}'", "INTEGER", {"a1": "1", "a3": "3"}),
    ("text[]", "ARRAY['a,\"b\\', '', 'NULL']", "CLOB", {"a1": 'a,"b\\', "a2": "", "a3": "NULL"}),
    ("int[]", "'{1,NULL}'", "VARCHAR(8)", "{1,NULL}"),
    ("int[]", "'{{1},{2}}'", "VARCHAR(9)", "{{1},{2}}"),
    ("mood", "'좋음'", "VARCHAR(2)", "좋음"),
    ("code", "7", "SMALLINT", "7"),
]
MYSQL_VALUES = [
    ("datetime(3)", "'2025-01-01 00:30:00.5'", "TIMESTAMP(3)", "2025-01-01T00:30:00.500Z"),
    ("timestamp NULL", "'2025-01-01 00:30'", "TIMESTAMP WITH TIME ZONE", "2024-12-31T15:30:00Z"),
    ("date", "'0000-00-00'", "VARCHAR(10)", "0000-00-00"),
    ("time", "'-100:00:00'", "VARCHAR(10)", "-100:00:00"),
    ("time", "'09:30'", "TIME", "09:30:00Z"),
    ("bigint unsigned", "18446744073709551615", "DECIMAL(20, 0)", "18446744073709551615"),
    ("decimal(30,10)", "0.0000000001", "DECIMAL(30, 10)", "0.0000000001"),
    ("float", "16777215", "DOUBLE PRECISION", "16777215.0"),
    ("tinyint(1)", "5", "SMALLINT", "5"),
    ("bit(1)", "1", "BOOLEAN", "true"),
    ("bit(9)", "257", "DECIMAL(20, 0)", "257"),
    ("year", "2025", "SMALLINT", "2025"),
    ("varchar(5)", "'똠𠮷'", "VARCHAR(5)", "똠𠮷"),
    ("varchar(5) CHARACTER SET euckr", "'기록'", "VARCHAR(5)", "기록"),
    ("enum('text','나')", "'나'", "VARCHAR(1)", "나"),
    ("set('a','b')", "'a,b'", "VARCHAR(3)", "a,b"),
    ("varbinary(4)", "x'00ff'", "VARBINARY(4)", "00FF"),
    ("longtext", "repeat('가', 5000)", "CLOB", "가" * 5000),
    ("longblob", "repeat(x'00ff', 1500)", "BLOB", b"\x00\xff" * 1500),
    ("json", "'[1, \"똠\"]'", "CLOB", '[1, "똠"]'),
    ("point", "POINT(1, 2)", "BLOB", "000000000101000000000000000000F03F0000000000000040"),
    ("int(5) zerofill", "42", "BIGINT", "00042"),
]


def test_each_type_keeps_its_value(server, export, out):
    is_postgres = server.scheme == "postgresql"
    cases = POSTGRES_VALUES if is_postgres else MYSQL_VALUES
    columns = ", ".join(f"c{number} {case[0]}" for number, case in enumerate(cases))
    own = "CREATE TYPE mood AS ENUM ('좋음'); CREATE DOMAIN code AS smallint;" if is_postgres else "SET sql_mode = '';"
    rows = f"({', '.join(case[1] for case in cases)}), ({', '.join(['NULL'] * len(cases))})"
    result = export(server.url(server.create(f"{own} CREATE TABLE t ({columns}); INSERT INTO t VALUES {rows}")))
    assert result.warnings == ["type-widened"], result.text
    table = read_siard(out)["t"]
    assert list(zip(table.types, table.rows[0], strict=True)) == [case[2:] for case in cases]
    assert table.rows[1] == [None] * len(cases)


def test_postgres_schemas_comments_roles_and_partitions(postgres, export, out):
    name = postgres.create("""
        CREATE SCHEMA "인사"; CREATE ROLE readers;
        CREATE TABLE dept (id int PRIMARY KEY, name text UNIQUE CHECK (name <> '')); INSERT INTO dept VALUES (1, 'a');
        CREATE TABLE heir () INHERITS (dept); INSERT INTO heir VALUES (1, 'b');
        CREATE TABLE "인사"."a%s:b""c" (d int REFERENCES dept ON DELETE CASCADE) PARTITION BY LIST (d);
        CREATE TABLE "인사".part PARTITION OF "인사"."a%s:b""c" DEFAULT; INSERT INTO "인사".part VALUES (1);
        COMMENT ON TABLE dept IS '부서 <표>'; COMMENT ON COLUMN dept.name IS '이름'; GRANT SELECT ON dept TO readers;
        CREATE VIEW v AS SELECT name, ARRAY[id] AS ids FROM dept;
        CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
        CREATE TRIGGER g BEFORE INSERT OR UPDATE ON dept FOR EACH ROW EXECUTE FUNCTION f();
    """)
    result = export(postgres.url(name))
    assert [tuple(table.values()) for table in result.json["tables"]] == [
        ("public", "dept", 1),
        ("public", "heir", 1),
        ("인사", 'a%s:b"c', 1),
    ]
    database = describe(out)
    dept, _, parted = database.tables()
    assert (dept.description, dept.columns[1].description) == ("부서 <표>", "이름")
    assert (dept.triggers[0].event, len(dept.checks), len(dept.candidate_keys)) == ("INSERT OR UPDATE", 1, 1)
    assert [(key.schema, key.table, key.on_delete) for key in parted.foreign_keys] == [("public", "dept", "CASCADE")]
    assert (USER in database.users, "readers" in dict(database.roles)) == (True, True)
    assert ("SELECT", "readers") in [(each.type, each.grantee) for each in database.privileges]
    assert (database.schemas[0].views[0].name, database.schemas[0].routines[0].name) == ("v", "f")


def test_mysql_keys_comments_and_tables_without_snapshots(either_mysql, export, out):
    name = either_mysql.create("""
        CREATE TABLE dept (id int PRIMARY KEY COMMENT '번호') COMMENT '부서'; INSERT INTO dept VALUES (1);
        CREATE TABLE `a%s` (d int, FOREIGN KEY (d) REFERENCES dept (id)); INSERT INTO `a%s` VALUES (1);
        CREATE TABLE old (a int) ENGINE MyISAM; CREATE VIEW v AS SELECT id FROM dept;
        CREATE TRIGGER g BEFORE INSERT ON dept FOR EACH ROW SET NEW.id = 2; CREATE PROCEDURE p() SELECT '똠'
    """)
    assert export(either_mysql.url(name)).warnings == ["no-snapshot"]
    child, dept, _ = describe(out).tables()
    assert (dept.description, dept.columns[0].description, child.foreign_keys[0].table) == ("부서", "번호", "dept")
    assert describe(out).schemas[0].views[0].name == "v"
    assert (dept.triggers[0].action.rstrip(";"), describe(out).schemas[0].routines[0].name) == ("SET NEW.id = 2", "p")


def test_columns_that_the_account_may_not_read_are_never_dropped_silently(either_mysql, export, out):
    name = either_mysql.create("CREATE TABLE t (a int, secret int); INSERT INTO t VALUES (1, 2)")
    account, url = f"'{name}'@'127.0.0.1'", either_mysql.url(name, "비밀번호").replace(USER, name, 1)
    either_mysql.run(name, f"CREATE USER {account} IDENTIFIED BY '비밀번호'; GRANT SELECT (a) ON t TO {account}")
    assert export(url).errors == ["database"]
    either_mysql.run(name, f"GRANT SELECT ON t TO {account}")
    assert export(url).status == 0
    assert read_siard(out)["t"].rows == [["1", "2"]]


def test_a_servers_limit_on_a_querys_time_does_not_stop_the_export(either_mysql):
    name = either_mysql.create("CREATE TABLE t (a int)")
    with either_mysql.connect() as connection:
        limit = "max_statement_time" if "MariaDB" in connection.get_server_info() else "max_execution_time"
    either_mysql.run(None, f"SET GLOBAL {limit} = 9000")
    try:
        with open_snapshot(Address.parse(either_mysql.url(name))) as product:
            assert product.ask(f"SELECT @@{limit}")[0][0] == 0
    finally:
        either_mysql.run(None, f"SET GLOBAL {limit} = 0")


TWO_TABLES = "CREATE TABLE a (x int); CREATE TABLE b (x int); INSERT INTO a VALUES (1); INSERT INTO b VALUES (1)"


def test_all_tables_show_one_moment(server, out):
    name = server.create(TWO_TABLES)
    progress = when_writing(lambda: server.run(name, "INSERT INTO a VALUES (2); UPDATE b SET x = 2"))
    run_export(Request(Address.parse(server.url(name)), out, "a", "b"), progress)
    assert [table.rows for table in read_siard(out).values()] == [[["1"]], [["1"]]]


def test_the_snapshot_cannot_write(server):
    address = Address.parse(server.url(server.create(TWO_TABLES)))
    with pytest.raises(Refusal, match=r"(?i)read.only|1792"), open_snapshot(address) as product:
        product.connection.exec_driver_sql("DELETE FROM a")


@pytest.mark.parametrize("moment", ["before the rows", "among the rows"])
def test_a_dropped_connection_leaves_no_file(server, out, moment, monkeypatch):
    name = server.create(TWO_TABLES + "; INSERT INTO a SELECT x FROM a" * 12)

    def drop():
        with server.connect() as connection, connection.cursor() as cursor:
            if server.scheme == "postgresql":
                cursor.execute(
                    "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = %s", [name]
                )
            else:
                cursor.execute("SELECT max(id) FROM information_schema.processlist WHERE db = %s", [name])
                cursor.execute(f"KILL {cursor.fetchone()[0]}")

    def rows_then_drop(cells):
        if len(cells[0][1]) == 64:
            drop()
        return rows_xml(cells)

    if moment == "among the rows":
        monkeypatch.setattr("neopack_core.jobs.datasets.export.table_writer.rows_xml", rows_then_drop)
    progress = when_writing(drop) if moment == "before the rows" else Progress()
    with pytest.raises(Refusal, match="connection to the database was lost"):
        run_export(Request(Address.parse(server.url(name)), out, "a", "b"), progress)
    assert list(out.parent.iterdir()) == []


def test_rows_that_differ_from_the_source_discard_the_archive(mariadb, out):
    name = mariadb.create("CREATE TABLE a (x int) ENGINE MyISAM")
    waiting = [lambda: mariadb.run(name, "INSERT INTO a VALUES (1)")]
    progress = Progress(lambda status: status.stage.key == "export.comparing" and waiting and waiting.pop()())
    with pytest.raises(Refusal, match="source has 1 rows, but 0"):
        run_export(Request(Address.parse(mariadb.url(name)), out, "a", "b"), progress)
    assert list(out.parent.iterdir()) == []


def test_the_password_is_in_no_output(server, export, out, monkeypatch):
    name = server.create(TWO_TABLES)
    for wrong, code in (("wr0ng-one", "database-login"), ("wr0ng@one", "database-url")):
        refused = export(server.url(name, wrong))
        assert (refused.errors, "wr0ng" in str(refused.json)) == ([code], False)
    monkeypatch.setenv("NEOPACK_DATABASE_PASSWORD", PASSWORD)
    result = export(server.url(name, ""))
    with zipfile.ZipFile(out) as archive:
        assert not any(PASSWORD.encode() in archive.read(entry) for entry in archive.namelist())
    assert (result.status, PASSWORD in str(result.json)) == (0, False)


def test_the_way_for_untested_products_works_and_says_that_it_is_untested(postgres, export, out, monkeypatch):
    monkeypatch.setattr("neopack_core.jobs.datasets.export.snapshot._PRODUCTS", {"postgresql": Product})
    name = postgres.create("""
        CREATE TABLE t (a numeric(9,2), b timestamptz, c bytea, d boolean, e date, f interval);
        INSERT INTO t VALUES (1.5, '2025-01-01 00:30+09', 'a', true, '2025-01-02', '1 day')
    """)
    assert export(postgres.url(name)).warnings == ["untested-product"]
    assert read_siard(out)["t"].rows == [["1.50", "2024-12-31T15:30:00Z", "61", "true", "2025-01-02Z", "P1DT0.000000S"]]
