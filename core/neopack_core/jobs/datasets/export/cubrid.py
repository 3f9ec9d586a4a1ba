"""CUBRID, through pycubrid."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import sqlalchemy
from sqlalchemy.dialects import registry

from neopack_core.jobs.datasets.export.address import Address
from neopack_core.jobs.datasets.export.product import CONNECT_SECONDS, Product, SourceColumn, TableName
from neopack_core.jobs.datasets.export.type_names import ANY_TEXT, standard_type
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message

# By name, since a bundle has no entry points to find it by.
registry.register("cubrid.pycubrid", "sqlalchemy_cubrid.pycubrid_dialect", "PyCubridDialect")

# The types whose names mean something else in other products, or nothing.
_ARCHIVED_AS = (
    ("(DATETIME|TIMESTAMP)L?TZ", "timestamp with time zone"),
    (r"BIT\b.*", "varbinary"),
    ("MONETARY", "double"),
)
_COMPOSITE = re.compile("(SET|MULTISET|SEQUENCE|LIST|ENUM).*|")


class Cubrid(Product):
    @classmethod
    def engine(cls, address: Address) -> sqlalchemy.Engine:
        # Without the first, a collection would come as the bytes in which it is sent.
        usual = {"decode_collections": "true", "connect_timeout": str(CONNECT_SECONDS)}
        wanted = {name: value for name, value in usual.items() if name not in address.url.query}
        return sqlalchemy.create_engine(address.url.update_query_dict(wanted), poolclass=sqlalchemy.NullPool)

    @classmethod
    def connect(cls, engine: sqlalchemy.Engine) -> sqlalchemy.Connection:
        """The server converts no text, so the driver must be told the database's character set."""
        connection = engine.connect()
        if "charset" in engine.url.query or connection.exec_driver_sql("SELECT CHARSET('a')").scalar() != "euckr":
            connection.rollback()
            return connection
        connection.close()
        return cls.engine(Address(engine.url.update_query_dict({"charset": "euckr"}))).connect()

    def source(self, table: TableName) -> str:
        """Schemas exist only from 11.2, and from then on only the account's own is listed."""
        return self.quote(table[1])

    def columns(self, table: TableName) -> list[SourceColumn]:
        return [self._refined(column) for column in super().columns(table)]

    def _refined(self, column: SourceColumn) -> SourceColumn:
        original = column.described.original_type.upper()
        if original in ("BLOB", "CLOB"):
            return replace(column, finish=self._blob if original == "BLOB" else self._clob)
        named = (standard_type(name) for pattern, name in _ARCHIVED_AS if re.fullmatch(pattern, original))
        sql = ANY_TEXT if _COMPOSITE.fullmatch(original) else next(named, column.sql)
        return replace(column, sql=sql, described=replace(column.described, type=str(sql)))

    def _blob(self, handle: Mapping[str, Any]) -> bytes:
        """A row holds only the name of a file on the server."""
        from pycubrid.lob import Lob

        connection: Any = self.connection.connection.dbapi_connection
        size = max(0, handle["lob_length"])
        data = Lob(connection, handle["lob_type"], handle["packed_lob_handle"]).read(size)
        if len(data) != size:
            message = Message("export.lob_cut", file=handle["file_locator"], size=size, found=len(data))
            raise Refusal("database", self.address, message)
        return data

    def _clob(self, handle: Mapping[str, Any]) -> str | bytes:
        """Text in another encoding than the database's stays bytes, since a guess could alter it."""
        data = self._blob(handle)
        try:
            return data.decode("cp949" if self.connection.engine.url.query.get("charset") == "euckr" else "utf-8")
        except UnicodeDecodeError:
            return data
