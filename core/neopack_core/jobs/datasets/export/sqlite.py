"""SQLite, whose file is opened read-only and whose columns may hold anything."""

import re
import sqlite3
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

import sqlalchemy

from neopack_core.formats.siard.model import Trigger
from neopack_core.formats.siard.sql_types import Kind, SqlType
from neopack_core.jobs.datasets.export.address import Address
from neopack_core.jobs.datasets.export.product import Product, SourceColumn, TableName
from neopack_core.jobs.datasets.export.type_names import standard_type
from neopack_core.plumbing.findings import Finding

# Whatever their declared names, its integers and floating-point numbers have 64 bits.
_WIDE = {Kind.INTEGER: SqlType(Kind.INTEGER, "BIGINT"), Kind.REAL: SqlType(Kind.DOUBLE, "DOUBLE PRECISION")}
_TRIGGER = re.compile(r"\s(?:(BEFORE|AFTER|INSTEAD\s+OF)\s+)?(DELETE|INSERT|UPDATE(?:\s+OF\s.*?)?)\s+ON\s", re.I | re.S)


def _text(data: bytes) -> str | bytes:
    """Text that an old program stored in a code page stays bytes, since a guess could alter it."""
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data


class Sqlite(Product):
    @classmethod
    def engine(cls, address: Address) -> sqlalchemy.Engine:
        path = (address.file or Path()).absolute()
        path.open("rb").close()  # names the cause, where SQLite would only say that it cannot open the file
        location = path.as_posix()

        def connect() -> sqlite3.Connection:
            uri = f"file://{quote(location if location.startswith('/') else '/' + location, safe='/:')}?mode=ro"
            connection = sqlite3.connect(uri, uri=True, isolation_level=None)
            connection.text_factory = _text
            return connection

        return sqlalchemy.create_engine("sqlite://", creator=connect, poolclass=sqlalchemy.NullPool)

    def begin(self) -> None:
        self.connection.exec_driver_sql("BEGIN")
        self.count("sqlite_master")  # the snapshot starts with the first read

    def hold(self, tables: Sequence[TableName]) -> list[Finding]:
        return []

    def title(self) -> str:
        return f"SQLite {sqlite3.sqlite_version}"

    def schemas(self) -> list[str]:
        return ["main"]

    usual_schemas = schemas

    def columns(self, table: TableName) -> list[SourceColumn]:
        query = 'SELECT name, type, "notnull", dflt_value FROM pragma_table_xinfo(:name) WHERE hidden <> 1 ORDER BY cid'
        found = []
        for name, original, is_required, default in self.ask(query, name=table[1]):
            sql = standard_type(original)
            sql = _WIDE.get(sql.kind, sql)
            found.append(
                SourceColumn.of(
                    name, original, sql, self.quote(name), is_nullable=not is_required, default=default, note=""
                )
            )
        return found

    def triggers(self, table: TableName) -> list[Trigger]:
        query = "SELECT name, sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = :name COLLATE NOCASE"
        return [
            Trigger(name, " ".join((found[1] or "BEFORE").upper().split()), found[2], statement)
            for name, statement in self.ask(query, name=table[1])
            if (found := _TRIGGER.search(statement))
        ]
