"""What the export asks of a database, as far as SQLAlchemy alone can answer. Each product refines it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import sqlalchemy
from sqlalchemy.exc import CompileError

from neopack_core.formats.siard.model import Check, Column, ForeignKey, Key, Privilege, Routine, Trigger
from neopack_core.formats.siard.sql_types import SqlType
from neopack_core.jobs.datasets.export.address import Address
from neopack_core.jobs.datasets.export.drivers import DRIVERS
from neopack_core.jobs.datasets.export.type_names import standard_type
from neopack_core.plumbing.findings import Finding, warning
from neopack_core.plumbing.messages import Message

T = TypeVar("T")

TableName = tuple[str, str]

CONNECT_SECONDS = 15


@dataclass(frozen=True, slots=True)
class SourceColumn:
    """``expression`` selects the value so that the driver rounds nothing, which mostly means as text.

    ``finish`` makes the value out of what the driver then hands over, such as a large object out of its handle.
    """

    described: Column
    sql: SqlType
    expression: str
    is_array: bool = False
    finish: Callable[[Any], object] | None = None

    @classmethod
    def of(
        cls,
        name: str,
        original: str,
        sql: SqlType,
        expression: str,
        *,
        is_nullable: bool,
        default: object,
        note: object,
        finish: Callable[[Any], object] | None = None,
    ) -> "SourceColumn":
        described = Column(
            name, str(sql), original, is_nullable, "" if default is None else str(default), str(note or "")
        )
        return cls(described, sql, expression, finish=finish)

    def as_array(self) -> "SourceColumn":
        return replace(self, is_array=True)

    def finished(self, fetched: Sequence[Any]) -> Sequence[Any]:
        return [value if value is None else self.finish(value) for value in fetched] if self.finish else fetched


@dataclass(frozen=True, slots=True)
class Constraints:
    """As the product states them: a name may be empty, and a column's may be in another letter case."""

    primary: Key | None = None
    unique: Sequence[Key] = ()
    foreign: Sequence[ForeignKey] = ()
    checks: Sequence[Check] = ()


@dataclass(frozen=True, slots=True)
class Accounts:
    users: tuple[str, ...] = ()
    roles: tuple[tuple[str, str], ...] = ()


def if_supported(question: Callable[[], T]) -> T | None:
    try:
        return question()
    except NotImplementedError:
        return None


class Product:
    counter = "COUNT"

    def __init__(self, connection: sqlalchemy.Connection, address: Address) -> None:
        self.connection, self.address = connection, address

    @classmethod
    def engine(cls, address: Address) -> sqlalchemy.Engine:
        return sqlalchemy.create_engine(address.url, poolclass=sqlalchemy.NullPool)

    @classmethod
    def connect(cls, engine: sqlalchemy.Engine) -> sqlalchemy.Connection:
        return engine.connect()

    @cached_property
    def inspector(self) -> sqlalchemy.Inspector:
        return sqlalchemy.inspect(self.connection)

    def ask(self, query: str, **parameters: object) -> Sequence[Any]:
        return self.connection.execute(sqlalchemy.text(query), parameters).all()

    def count(self, rows: str) -> int:
        """``rows`` is what follows FROM, with names from ``quote`` and ``source``."""
        return int(self.connection.exec_driver_sql(f"SELECT {self.counter}(*) FROM {rows}").scalar_one())

    def quote(self, name: str) -> str:
        return self.connection.dialect.identifier_preparer.quote_identifier(name)

    def source(self, table: TableName) -> str:
        return ".".join(map(self.quote, table))

    def begin(self) -> None:
        """Starts the one transaction in which everything is read. It is always rolled back."""
        self.connection.execution_options(isolation_level="REPEATABLE READ")

    @property
    def name(self) -> str:
        return DRIVERS[self.address.family].title if self.address.family in DRIVERS else self.address.family

    def hold(self, tables: Sequence[TableName]) -> list[Finding]:
        """Does what the product allows to keep the tables as they are, and says what it cannot promise."""
        return [warning("untested-product", self.address, Message("export.untested", product=self.name))]

    def title(self) -> str:
        version = ".".join(map(str, self.connection.dialect.server_version_info or ()))
        return f"{self.name} {version}".strip()

    def schemas(self) -> list[str]:
        return self.inspector.get_schema_names()

    def usual_schemas(self) -> list[str]:
        """Those exported when none is named."""
        return [self.inspector.default_schema_name or ""]

    def tables(self, schema: str) -> list[str]:
        return self.inspector.get_table_names(schema)

    def views(self, schema: str) -> list[str]:
        return if_supported(lambda: self.inspector.get_view_names(schema)) or []

    def columns(self, table: TableName) -> list[SourceColumn]:
        found = []
        for each in self.inspector.get_columns(table[1], table[0]):
            try:
                original = each["type"].compile(self.connection.dialect)
            except CompileError:
                original = ""
            name, default = each["name"], each.get("default")
            found.append(
                SourceColumn.of(
                    name,
                    original,
                    standard_type(original),
                    self.quote(name),
                    is_nullable=each["nullable"],
                    default=default,
                    note=each.get("comment"),
                )
            )
        return found

    def constraints(self, table: TableName) -> Constraints:
        inspector, (schema, name) = self.inspector, table
        primary = inspector.get_pk_constraint(name, schema)
        uniques = if_supported(lambda: inspector.get_unique_constraints(name, schema)) or []
        checks = if_supported(lambda: inspector.get_check_constraints(name, schema)) or []
        foreign = [
            ForeignKey(
                key["name"] or "",
                tuple(key["constrained_columns"]),
                key["referred_schema"] or inspector.default_schema_name or schema,
                key["referred_table"],
                tuple(key["referred_columns"]),
                *(str(key.get("options", {}).get(option) or "").upper() for option in ("ondelete", "onupdate")),
            )
            for key in inspector.get_foreign_keys(name, schema)
        ]
        return Constraints(
            Key(primary["name"] or "", tuple(primary["constrained_columns"]))
            if primary["constrained_columns"]
            else None,
            [Key(key["name"] or "", tuple(key["column_names"])) for key in uniques],
            foreign,
            [Check(check["name"] or "", check["sqltext"]) for check in checks],
        )

    def comment(self, table: TableName) -> str:
        return if_supported(lambda: self.inspector.get_table_comment(table[1], table[0])["text"]) or ""

    def view_query(self, view: TableName) -> str:
        return self.inspector.get_view_definition(view[1], view[0]) or ""

    def triggers(self, table: TableName) -> list[Trigger]:
        return []

    def routines(self, schema: str) -> list[Routine]:
        return []

    def accounts(self) -> Accounts:
        return Accounts((self.address.url.username,) if self.address.url.username else ())

    def privileges(self, table: TableName) -> list[Privilege]:
        return []

    def _ask_about(self, table: TableName, query: str) -> Sequence[Any]:
        return self.ask(query, schema=table[0], name=table[1])

    def _standard_triggers(self, table: TableName) -> list[Trigger]:
        rows = self.ask(
            "SELECT trigger_name, action_timing, event_manipulation, action_statement FROM information_schema.triggers"
            " WHERE event_object_schema = :schema AND event_object_table = :name ORDER BY 1, 3",
            schema=table[0],
            name=table[1],
        )
        events: dict[tuple[str, str, str], list[str]] = {}
        for name, time, event, action in rows:
            events.setdefault((name, time, action or "-"), []).append(event)
        return [Trigger(name, time, " OR ".join(each), action) for (name, time, action), each in events.items()]

    def _standard_routines(self, schema: str) -> list[Routine]:
        rows = self.ask(
            "SELECT specific_name, routine_name, routine_definition FROM information_schema.routines"
            " WHERE routine_schema = :schema ORDER BY 1",
            schema=schema,
        )
        return [Routine(specific, name, source or "") for specific, name, source in rows]

    def _standard_privileges(self, table: TableName, grantor: str) -> list[Privilege]:
        rows = self.ask(
            f"SELECT privilege_type, {grantor}, grantee, is_grantable FROM information_schema.table_privileges"
            " WHERE table_schema = :schema AND table_name = :name ORDER BY 3, 1",
            schema=table[0],
            name=table[1],
        )
        target = "TABLE " + ".".join('"' + name.replace('"', '""') + '"' for name in table)
        return [Privilege(kind, target, giver, taker, option == "YES") for kind, giver, taker, option in rows]
