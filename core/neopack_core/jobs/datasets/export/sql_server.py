"""SQL Server, through ODBC. The server prints whatever a driver would round, or would not know."""

from collections.abc import Sequence
from importlib.util import find_spec

import sqlalchemy

from neopack_core.jobs.datasets.export import odbc
from neopack_core.jobs.datasets.export.address import Address
from neopack_core.jobs.datasets.export.drivers import DRIVERS, odbc_driver
from neopack_core.jobs.datasets.export.product import Product, SourceColumn, TableName
from neopack_core.jobs.datasets.export.type_names import standard_type
from neopack_core.plumbing.findings import Finding, warning
from neopack_core.plumbing.messages import Message

# An alias type counts as the type that it stands for.
_COLUMNS = """
SELECT c.name, COALESCE(b.name, t.name), c.max_length, c.precision, c.scale, c.is_nullable,
       CAST(OBJECT_DEFINITION(c.default_object_id) AS nvarchar(4000)), CAST(p.value AS nvarchar(4000))
FROM sys.columns c JOIN sys.objects o ON o.object_id = c.object_id JOIN sys.schemas s ON s.schema_id = o.schema_id
     JOIN sys.types t ON t.user_type_id = c.user_type_id LEFT JOIN sys.types b ON b.user_type_id = c.system_type_id
     LEFT JOIN sys.extended_properties p
          ON p.class = 1 AND p.major_id = c.object_id AND p.minor_id = c.column_id AND p.name = 'MS_Description'
WHERE s.name = :schema AND o.name = :name ORDER BY c.column_id
"""
_TABLES = "FROM sys.tables t JOIN sys.schemas s ON s.schema_id = t.schema_id WHERE t.is_ms_shipped = 0"

_LONG_TEXT, _MOMENT = "CAST({0} AS nvarchar(max))", "CONVERT(varchar(40), {0}, 121)"
_VARIANT = (
    "CASE WHEN CAST(SQL_VARIANT_PROPERTY({0}, 'BaseType') AS varchar(30)) IN ('binary', 'varbinary')"
    " THEN CONVERT(nvarchar(max), CAST({0} AS varbinary(8000)), 1) ELSE CONVERT(nvarchar(max), {0}, 126) END"
)
# For a type: the one that it is archived as, if not its own, and how it is selected.
_SPECIAL = {
    "bit": ("boolean", "CAST({0} AS tinyint)"),
    "money": ("decimal(19,4)", "CONVERT(varchar(50), CAST({0} AS decimal(19, 4)))"),
    "smallmoney": ("decimal(10,4)", "CONVERT(varchar(50), CAST({0} AS decimal(10, 4)))"),
    "timestamp": ("varbinary(8)", "CAST({0} AS varbinary(8))"),  # a row's version, and no time
    "uniqueidentifier": ("char(36)", "CONVERT(char(36), {0})"),
    "hierarchyid": ("varchar", "CAST({0} AS nvarchar(4000))"),
    "sql_variant": ("varchar", _VARIANT),
    **dict.fromkeys(("decimal", "numeric"), ("", "CONVERT(varchar(50), {0})")),
    **dict.fromkeys(("date", "time", "smalldatetime", "datetime", "datetime2", "datetimeoffset"), ("", _MOMENT)),
    **dict.fromkeys(("text", "ntext", "xml", "json", "vector"), ("clob", _LONG_TEXT)),
    **dict.fromkeys(("tinyint", "smallint", "int", "bigint", "real", "float", "image"), ("", "{0}")),
}
# Any other is a class of the server's, such as geometry. Its bytes keep what its text would drop.
_OTHER = ("blob", "CAST({0} AS varbinary(max))")


def read_as(base: str, size_bytes: int, precision: int, scale: int) -> tuple[str, str, str]:
    """The type as declared, the one that it is archived as, and how to select it. A size of -1 is ``max``."""
    if base.endswith(("char", "binary")):
        size = size_bytes // 2 if base.startswith("n") else size_bytes
        original, is_text = f"{base}({size if size > 0 else 'max'})", base.endswith("char")
        # The server turns its code page into Unicode. A driver might go by the code page of this PC.
        text = "CAST({0} AS nvarchar(4000))" if 0 < size <= 4000 else _LONG_TEXT
        return original, original if size > 0 else "clob" if is_text else "blob", text if is_text else "{0}"
    sizes = f"({precision},{scale})" if base in ("decimal", "numeric") else ""
    original = base + (f"({scale})" if base in ("time", "datetime2", "datetimeoffset") else sizes)
    archived, expression = _SPECIAL.get(base, _OTHER)
    return original, archived or original, expression


def connection_string(address: Address) -> str:
    url, driver = address.url, odbc.driver_for(address)
    # A named instance finds its own port, unless one is given that is not the usual.
    has_port = url.port and not ("\\" in (url.host or "") and url.port == DRIVERS["mssql"].port)
    attributes = {"DRIVER": driver, "SERVER": f"{url.host},{url.port}" if has_port else url.host}
    attributes |= {"DATABASE": url.database, "TRUSTED_CONNECTION": None if url.username else "yes"}
    if driver.startswith("ODBC Driver"):
        # From its release 18 it would turn down the certificate that a server makes for itself.
        attributes |= {"ENCRYPT": "yes", "TRUSTSERVERCERTIFICATE": "yes"}
    return odbc.connection_string(address, attributes)


class SqlServer(Product):
    counter = "COUNT_BIG"
    _has_snapshot = False

    @classmethod
    def engine(cls, address: Address) -> sqlalchemy.Engine:
        if address.url.get_driver_name() != "pyodbc":
            return super().engine(address)
        if find_spec("pymssql") and not (address.url.query or odbc_driver(DRIVERS["mssql"])):
            return super().engine(Address(address.url.set(drivername="mssql+pymssql")))  # as the first release did
        text = connection_string(address)
        # The driver that comes with Windows fails with HY104 if it is told the sizes of parameters.
        return sqlalchemy.create_engine(
            "mssql+pyodbc://",
            creator=lambda: odbc.connect(text),
            poolclass=sqlalchemy.NullPool,
            use_setinputsizes=False,
        )

    def begin(self) -> None:
        """Few databases allow snapshots. The other levels that repeat a read would lock the agency out of its system."""
        state = self.ask("SELECT snapshot_isolation_state FROM sys.databases WHERE database_id = DB_ID()")
        self._has_snapshot = [tuple(row) for row in state] == [(1,)]
        self.connection.rollback()
        self.connection.execution_options(isolation_level="SNAPSHOT" if self._has_snapshot else "READ COMMITTED")
        self.connection.exec_driver_sql("SET TEXTSIZE 2147483647")  # some drivers start with less, and values are cut

    def hold(self, tables: Sequence[TableName]) -> list[Finding]:
        findings = super().hold(tables)
        if not self._has_snapshot:
            findings.append(warning("no-snapshot", self.address, Message("export.snapshots_off")))
        return findings

    def schemas(self) -> list[str]:
        return [name for (name,) in self.ask(f"SELECT DISTINCT s.name {_TABLES} ORDER BY 1")]

    usual_schemas = schemas

    def tables(self, schema: str) -> list[str]:
        return [name for (name,) in self.ask(f"SELECT t.name {_TABLES} AND s.name = :schema ORDER BY 1", schema=schema)]

    def columns(self, table: TableName) -> list[SourceColumn]:
        found = []
        for name, base, size, precision, scale, is_nullable, default, note in self._ask_about(table, _COLUMNS):
            original, archived, pattern = read_as(base, size, precision, scale)
            sql, expression = standard_type(archived), pattern.format(self.quote(name))
            found.append(
                SourceColumn.of(
                    name, original, sql, expression, is_nullable=bool(is_nullable), default=default, note=note
                )
            )
        return found
