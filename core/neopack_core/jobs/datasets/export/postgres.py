"""PostgreSQL, which prints every value as text in a session set up so that the text is exact."""

from collections.abc import Sequence

import sqlalchemy

from neopack_core.formats.siard.model import Privilege, Routine, Trigger
from neopack_core.jobs.datasets.export.address import Address
from neopack_core.jobs.datasets.export.product import CONNECT_SECONDS, Accounts, Product, SourceColumn, TableName
from neopack_core.jobs.datasets.export.type_names import ANY_TEXT, standard_type
from neopack_core.plumbing.findings import Finding, warning
from neopack_core.plumbing.messages import Message

_SESSION = (
    "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY",
    "SET LOCAL TimeZone = 'UTC'",
    "SET LOCAL DateStyle = 'ISO, YMD'",
    "SET LOCAL IntervalStyle = 'iso_8601'",
    "SET LOCAL extra_float_digits = 3",
    "SET LOCAL statement_timeout = 0",
    "SET LOCAL idle_in_transaction_session_timeout = 0",
    "SET LOCAL row_security = off",  # an error, rather than silently only some of the rows
)

_COLUMNS = """
SELECT a.attname, format_type(a.atttypid, a.atttypmod),
       CASE WHEN t.typtype = 'd' THEN format_type(t.typbasetype, t.typtypmod)
            WHEN t.typtype = 'b' THEN format_type(a.atttypid, a.atttypmod) ELSE 'other' END,
       a.attnotnull, pg_get_expr(d.adbin, d.adrelid), col_description(a.attrelid, a.attnum)
FROM pg_attribute a JOIN pg_class c ON c.oid = a.attrelid JOIN pg_namespace n ON n.oid = c.relnamespace
     JOIN pg_type t ON t.oid = a.atttypid LEFT JOIN pg_attrdef d ON d.adrelid = a.attrelid AND d.adnum = a.attnum
WHERE n.nspname = :schema AND c.relname = :name AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum
"""
_RELATIONS = """
SELECT c.relname FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
WHERE n.nspname = :schema AND strpos(:kinds, CAST(c.relkind AS text)) > 0 AND NOT c.relispartition ORDER BY 1
"""


class Postgres(Product):
    @classmethod
    def engine(cls, address: Address) -> sqlalchemy.Engine:
        options = {"connect_timeout": CONNECT_SECONDS, "client_encoding": "utf8", "keepalives_idle": 30}
        is_libpq = "psycopg" in address.url.drivername
        wanted = {name: value for name, value in options.items() if is_libpq and name not in address.url.query}
        return sqlalchemy.create_engine(address.url, poolclass=sqlalchemy.NullPool, connect_args=wanted)

    def begin(self) -> None:
        for statement in _SESSION:
            self.connection.exec_driver_sql(statement)

    def hold(self, tables: Sequence[TableName]) -> list[Finding]:
        """TRUNCATE would show through the snapshot. This lock stops it, and no ordinary write."""
        self.connection.exec_driver_sql(f"LOCK TABLE {', '.join(map(self.source, tables))} IN ACCESS SHARE MODE")
        return [
            warning("large-object", ".".join(table), Message("export.oid", column=column.described.name))
            for table in tables
            for column in self.columns(table)
            if column.described.original_type in ("oid", "lo")
        ]

    def source(self, table: TableName) -> str:
        """A partitioned table stands for its partitions. Any other table's heirs are exported on their own."""
        is_partitioned = table[1] in self._relations(table[0], "p")
        return ("" if is_partitioned else "ONLY ") + super().source(table)

    def _relations(self, schema: str, kinds: str) -> list[str]:
        return [name for (name,) in self.ask(_RELATIONS, schema=schema, kinds=kinds)]

    def title(self) -> str:
        return f"PostgreSQL {self.ask('SHOW server_version')[0][0]}"

    def schemas(self) -> list[str]:
        return [name for name in super().schemas() if name != "information_schema"]

    usual_schemas = schemas

    def tables(self, schema: str) -> list[str]:
        return self._relations(schema, "rp")

    def views(self, schema: str) -> list[str]:
        return self._relations(schema, "vm")

    def columns(self, table: TableName) -> list[SourceColumn]:
        found = []
        for name, original, base, is_required, default, note in self.ask(_COLUMNS, schema=table[0], name=table[1]):
            element = base.removesuffix("[]")
            is_array = element != base and element != "box"  # whose elements are separated otherwise
            sql = standard_type(element)
            if element != base and (not is_array or sql.kind.is_binary or element == "money"):
                sql = ANY_TEXT
            expression = self.quote(name)
            if base == "money":
                expression = f"CAST({expression} AS numeric)"
            if not (base == "bytea" or (base.startswith(("character", "bpchar")) and not is_array)):
                expression = f"CAST({expression} AS text)"  # which would strip the spaces of a CHARACTER
            column = SourceColumn.of(
                name, original, sql, expression, is_nullable=not is_required, default=default, note=note
            )
            found.append(column.as_array() if is_array else column)
        return found

    def triggers(self, table: TableName) -> list[Trigger]:
        return self._standard_triggers(table)

    def routines(self, schema: str) -> list[Routine]:
        return self._standard_routines(schema)

    def accounts(self) -> Accounts:
        rows = self.ask("SELECT rolname, rolcanlogin FROM pg_roles WHERE rolname !~ '^pg_' ORDER BY 1")
        return Accounts(
            tuple(name for name, is_user in rows if is_user), tuple((name, "") for name, is_user in rows if not is_user)
        )

    def privileges(self, table: TableName) -> list[Privilege]:
        return self._standard_privileges(table, "grantor")
