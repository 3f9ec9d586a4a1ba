"""MySQL and MariaDB."""

import re
from collections.abc import Sequence

import sqlalchemy
from sqlalchemy.exc import DBAPIError

from neopack_core.formats.siard.model import Privilege, Routine, Trigger
from neopack_core.formats.siard.sql_types import Kind
from neopack_core.jobs.datasets.export.address import Address
from neopack_core.jobs.datasets.export.product import CONNECT_SECONDS, Accounts, Product, SourceColumn, TableName
from neopack_core.jobs.datasets.export.type_names import ANY_BYTES, standard_type
from neopack_core.plumbing.findings import Finding, warning
from neopack_core.plumbing.messages import Message

_SESSION = (
    "SET SESSION time_zone = '+00:00', net_write_timeout = 3600, sql_select_limit = 18446744073709551615",
    "SET SESSION sql_quote_show_create = 1 /*!50708 , max_execution_time = 0 */ /*M!100101 , max_statement_time = 0 */",
    "SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ",
    "START TRANSACTION WITH CONSISTENT SNAPSHOT /*!50605 , READ ONLY */",  # which MySQL knows from 5.6.5
)
_SYSTEM_SCHEMAS = ("information_schema", "mysql", "performance_schema", "sys")
_SHAPES = re.compile("geom.*|(multi)?(point|linestring|polygon)|vector.*")
_OF_TABLE = "WHERE table_schema = :schema AND table_name = :name"


class MySql(Product):
    @classmethod
    def engine(cls, address: Address) -> sqlalchemy.Engine:
        url = address.url.update_query_dict({"charset": "utf8mb4"})  # in a narrower set, the server sends ? for 𠮷
        options: dict[str, object] = {"connect_timeout": CONNECT_SECONDS}
        if url.password and url.get_driver_name() == "pymysql":
            options["password"] = url.password.encode("utf-8")  # PyMySQL would take text for Latin-1
        return sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool, connect_args=options)

    def begin(self) -> None:
        for statement in _SESSION:
            self.connection.exec_driver_sql(statement)

    def hold(self, tables: Sequence[TableName]) -> list[Finding]:
        findings = []
        for table in tables:
            # From here on its definition cannot change. The * fails if the account may read only some columns,
            # where the catalogue would silently list no others.
            self.connection.exec_driver_sql(f"SELECT * FROM {self.source(table)} WHERE 1 = 0").all()
            query = f"SELECT engine FROM information_schema.tables {_OF_TABLE}"
            engine = self.ask(query, schema=table[0], name=table[1])[0][0]
            if engine != "InnoDB":
                findings.append(warning("no-snapshot", ".".join(table), Message("export.no_snapshot", engine=engine)))
        return findings

    def title(self) -> str:
        version = self.ask("SELECT version()")[0][0]
        return f"{'MariaDB' if 'MariaDB' in version else 'MySQL'} {version.partition('-')[0]}"

    def schemas(self) -> list[str]:
        return [name for name in super().schemas() if name not in _SYSTEM_SCHEMAS]

    def usual_schemas(self) -> list[str]:
        return [self.address.url.database] if self.address.url.database else self.schemas()

    def tables(self, schema: str) -> list[str]:
        query = (
            "SELECT table_name FROM information_schema.tables"
            " WHERE table_schema = :schema AND table_type IN ('BASE TABLE', 'SYSTEM VERSIONED') ORDER BY 1"
        )
        return [name for (name,) in self.ask(query, schema=schema)]

    def columns(self, table: TableName) -> list[SourceColumn]:
        query = (
            "SELECT column_name, column_type, is_nullable, column_default, column_comment"
            f" FROM information_schema.columns {_OF_TABLE} ORDER BY ordinal_position"
        )
        found = []
        for name, original, nullable, default, note in self.ask(query, schema=table[0], name=table[1]):
            sql, expression = standard_type(original), self.quote(name)
            if original.startswith("bit"):
                sql = standard_type("boolean" if original == "bit(1)" else "decimal(20)")
                expression += " + 0"
            elif _SHAPES.fullmatch(original):
                sql = ANY_BYTES
            elif sql.kind is Kind.DOUBLE:
                expression += " + 0e0"  # a FLOAT is otherwise printed with six digits
            elif not (sql.kind.is_binary or sql.kind.is_text):
                expression = f"CAST({expression} AS CHAR)"  # the driver cannot hold 0000-00-00
            if original.startswith("timestamp"):
                sql = standard_type(f"{original} with time zone")
            given = None if default == "NULL" else default
            found.append(
                SourceColumn.of(
                    name, original, sql, expression, is_nullable=nullable == "YES", default=given, note=note
                )
            )
        return found

    def triggers(self, table: TableName) -> list[Trigger]:
        return self._standard_triggers(table)

    def routines(self, schema: str) -> list[Routine]:
        return self._standard_routines(schema)

    def accounts(self) -> Accounts:
        users = self.ask("SELECT DISTINCT grantee FROM information_schema.user_privileges ORDER BY 1")
        try:
            roles = self.ask("SELECT role_name, min(grantee) FROM information_schema.applicable_roles GROUP BY 1")
        except DBAPIError as failure:
            if failure.connection_invalidated:
                raise
            roles = []  # before MySQL 8.0.19
        return Accounts(tuple(name for (name,) in users), tuple((name, admin) for name, admin in roles))

    def privileges(self, table: TableName) -> list[Privilege]:
        return self._standard_privileges(table, "''")
