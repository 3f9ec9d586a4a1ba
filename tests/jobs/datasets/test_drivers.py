"""What can be shown of the drivers without their servers."""

import sys
from datetime import datetime
from types import SimpleNamespace

import pytest
import sqlalchemy
from pycubrid.constants import CUBRIDDataType
from sqlalchemy_cubrid import types as cubrid_types

from neopack_core.jobs.datasets.export import sql_server, tibero
from neopack_core.jobs.datasets.export.address import Address
from neopack_core.jobs.datasets.export.cells import ColumnWriter, rows_xml
from neopack_core.jobs.datasets.export.cubrid import Cubrid
from neopack_core.jobs.datasets.export.drivers import DRIVERS, check_drivers, readiness
from neopack_core.jobs.datasets.export.product import SourceColumn
from neopack_core.jobs.datasets.export.type_names import standard_type
from neopack_core.plumbing.findings import Refusal


@pytest.fixture
def installed(monkeypatch):
    """The names of this PC's ODBC drivers."""
    names = []
    monkeypatch.setitem(sys.modules, "pyodbc", SimpleNamespace(drivers=lambda: names, __name__="pyodbc"))
    return names


def test_only_a_vendors_odbc_driver_can_be_lacking(installed, export):
    assert [(each.name, each.is_broken) for each in check_drivers() if not each.is_ready] == [
        ("mssql", False),
        ("tibero", False),
    ]
    result = export("tibero://clerk:x@127.0.0.1/minwon")
    assert (result.errors, "no 64-bit ODBC driver for Tibero" in result.text) == (["database-driver"], True)
    installed += ["SQL Server", "Tibero 6 ODBC Driver", "Microsoft Access Driver (*.mdb)"]
    assert all(each.is_ready for each in check_drivers())


def test_a_driver_of_ours_that_does_not_load_is_a_broken_installation(monkeypatch, export):
    monkeypatch.setitem(sys.modules, "oracledb", None)
    assert readiness("oracle").is_broken
    result = export("oracle://clerk:x@127.0.0.1/minwon")
    assert (result.errors, "Install neopack again" in result.text) == (["database-driver"], True)


def test_the_newest_odbc_driver_is_used_and_a_password_stays_one_value(installed):
    installed += ["SQL Server", "Tibero 6 ODBC Driver", "Tibero 7 ODBC Driver"]
    address = Address.of_server(DRIVERS["tibero"], "db", 8629, "민원", "clerk", "a;UID=sys}")
    expected = "DRIVER={Tibero 7 ODBC Driver};SERVER=db;PORT=8629;DB=민원;UID=clerk;PWD={a;UID=sys}}}"
    assert tibero.connection_string(address) == expected
    assert tibero.connection_string(Address.parse("tibero://clerk:x@/?dsn=own")) == "UID=clerk;PWD=x;DSN=own"
    address = Address.of_server(DRIVERS["mssql"], r"db\SQLEXPRESS", 1433, "minwon", "", "")
    expected = r"DRIVER={SQL Server};SERVER=db\SQLEXPRESS;DATABASE=minwon;TRUSTED_CONNECTION=yes"
    assert sql_server.connection_string(address) == expected
    installed += [f"ODBC Driver {release} for SQL Server" for release in ("13.1", "18", "17")]
    address = Address.parse("mssql://clerk:x@db:1500/minwon?TrustServerCertificate=no")
    assert sql_server.connection_string(address) == (
        "DRIVER={ODBC Driver 18 for SQL Server};SERVER=db,1500;DATABASE=minwon;ENCRYPT=yes;TRUSTSERVERCERTIFICATE=no"
        ";UID=clerk;PWD=x"
    )


def archived(column, fetched):
    writer = ColumnWriter(0, column, is_key=False)
    xml = rows_xml([writer.cells(column.finished([fetched]), 0, None)])
    assert writer.misfit is None
    return writer.column().type, xml.removeprefix("<row><c1>").removesuffix("</c1></row>\n")


@pytest.mark.parametrize(
    ("declared", "printed", "expected"),
    [
        (("datetimeoffset", 10, 34, 7), "2025-01-01 09:00:00.1234567 +09:00", ("TIMESTAMP WITH TIME ZONE(7)", "2025-01-01T00:00:00.1234567Z")),
        (("datetime2", 8, 27, 7), "2025-01-01 09:00:00.1234567", ("TIMESTAMP(7)", "2025-01-01T09:00:00.1234567Z")),
        (("time", 5, 16, 7), "09:00:00.1234567", ("TIME(7)", "09:00:00.1234567Z")),
        (("timestamp", 8, 0, 0), bytes(7) + b"\x01", ("VARBINARY(8)", "0000000000000001")),
        (("money", 8, 19, 4), "12.3456", ("DECIMAL(19, 4)", "12.3456")),
        (("bit", 1, 1, 0), 1, ("BOOLEAN", "true")),
        (("nvarchar", 10, 0, 0), "똠", ("VARCHAR(5)", "똠")),
        (("varchar", -1, 0, 0), "똠", ("CLOB", "똠")),
        (("geography", -1, 0, 0), b"\xe6\x10", ("BLOB", "E610")),
    ],
)  # fmt: skip
def test_what_sql_server_is_documented_to_print_is_archived_whole(declared, printed, expected):
    original, archived_as, expression = sql_server.read_as(*declared)
    sql = standard_type(archived_as)
    column = SourceColumn.of("c", original, sql, expression, is_nullable=True, default=None, note="")
    assert archived(column, printed) == expected


class Broker:
    """Answers the real driver's requests for a large object, in parts as CUBRID's broker does."""

    def __init__(self, content):
        self.content = content

    def _ensure_connected(self):
        pass

    def _send_and_receive(self, packet):
        packet.lob_data = self.content[packet.offset :][: min(packet.length, 4)]


def cubrid_with(kind, content=b""):
    engine = Cubrid.engine(Address.parse("cubrid://dba@127.0.0.1/minwon"))
    broker = SimpleNamespace(dbapi_connection=Broker(content))
    product = Cubrid(SimpleNamespace(dialect=engine.dialect, engine=engine, connection=broker), Address(engine.url))
    product.inspector = SimpleNamespace(get_columns=lambda *_: [{"name": "c", "type": kind, "nullable": True}])
    return product, product.columns(("DBA", "t"))[0]


def test_cubrid_is_asked_for_tables_without_a_schema():
    assert cubrid_with(sqlalchemy.Integer())[0].source(("DBA", "민원")) == '"민원"'


def test_a_large_object_of_cubrid_is_archived_by_its_content_and_not_its_handle():
    handle = {
        "lob_type": CUBRIDDataType.CLOB,
        "lob_length": 9,
        "file_locator": "file:/lob/1",
        "packed_lob_handle": b"1",
    }
    assert archived(cubrid_with(cubrid_types.CLOB(), "똠방각".encode())[1], handle) == ("CLOB", "똠방각")
    with pytest.raises(Refusal, match="should have 9 bytes, but the server sent 3"):
        archived(cubrid_with(cubrid_types.CLOB(), "똠".encode())[1], handle)


def test_cubrids_own_types_keep_their_values():
    assert archived(cubrid_with(cubrid_types.SET(sqlalchemy.Integer()))[1], frozenset([2, 1])) == (
        "VARCHAR(6)",
        "[1, 2]",
    )
    assert archived(cubrid_with(cubrid_types.BIT(16, varying=True))[1], b"\x00\xff") == ("VARBINARY(2)", "00FF")
    zoned = archived(cubrid_with(cubrid_types.DATETIMETZ())[1], datetime.fromisoformat("2025-01-01T09:00+09:00"))
    assert zoned == ("TIMESTAMP WITH TIME ZONE", "2025-01-01T00:00:00Z")
