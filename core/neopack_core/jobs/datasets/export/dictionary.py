"""What Oracle and Tibero share: their data dictionary, and the SQL that prints a value exactly.

Names are read from the dictionary, so they are archived in the letter case in which they are stored.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any, ClassVar

from neopack_core.formats.siard.model import Check, ForeignKey, Key
from neopack_core.jobs.datasets.export.product import Constraints, Product, SourceColumn, TableName
from neopack_core.jobs.datasets.export.type_names import standard_type
from neopack_core.plumbing.findings import Finding, Refusal, warning
from neopack_core.plumbing.messages import Message

_COLUMNS = """
SELECT c.column_name, c.data_type, c.char_length, c.data_length, c.data_precision, c.data_scale, c.nullable,
       m.comments, c.data_default
FROM {columns} c LEFT JOIN all_col_comments m
     ON m.owner = c.owner AND m.table_name = c.table_name AND m.column_name = c.column_name
WHERE c.owner = :schema AND c.table_name = :name {shown} ORDER BY c.column_id, c.column_name
"""
_KEYS = """
SELECT c.constraint_name, c.constraint_type, c.delete_rule, c.r_owner, r.table_name, k.column_name, r.column_name
FROM all_constraints c JOIN all_cons_columns k ON k.owner = c.owner AND k.constraint_name = c.constraint_name
     LEFT JOIN all_cons_columns r
     ON r.owner = c.r_owner AND r.constraint_name = c.r_constraint_name AND r.position = k.position
WHERE c.owner = :schema AND c.table_name = :name AND c.constraint_type IN ('P', 'U', 'R') {in_force}
ORDER BY c.constraint_name, k.position
"""
_CHECKS = """
SELECT c.constraint_name, c.search_condition FROM all_constraints c
WHERE c.owner = :schema AND c.table_name = :name AND c.constraint_type = 'C' {in_force} ORDER BY c.constraint_name
"""
# 가 as it arrives, and 가 and é as the database's character set holds them.
_LETTERS = r"""
SELECT TO_CHAR(UNISTR('\AC00')), ASCIISTR(TO_CHAR(UNISTR('\AC00'))), ASCIISTR(TO_CHAR(UNISTR('\00E9'))) FROM dual
"""
_SYSTEM_SCHEMAS = re.compile("SYS|SYSTEM|SYSCAT|SYSGIS|OUTLN|XDB|(CTX|MD|OLAP|ORD|WM|EXF|LBAC|AUD)SYS|ORDDATA|APEX_.*")

_MOMENT = "SYYYY-MM-DD HH24:MI:SS"
_DAYS = re.compile(r"([+-]?)([0-9]+) ([0-9]+):([0-9]+):([0-9]+(?:\.[0-9]+)?)")
_MONTHS = re.compile(r"([+-]?)([0-9]+)-([0-9]+)")


def _number(text: str) -> str:
    """It is printed with the session's decimal mark, and without a 0 before it."""
    text = text.strip().replace(",", ".")
    return text.replace(".", "0.") if text.startswith((".", "-.")) else text


def _interval(text: str) -> str:
    if found := _DAYS.fullmatch(text.strip()):
        return "{}P{}DT{}H{}M{}S".format(*found.groups()).lstrip("+")
    if found := _MONTHS.fullmatch(text.strip()):
        return "{}P{}Y{}M".format(*found.groups()).lstrip("+")
    return text


def _ascii_or_bytes(data: bytes) -> str | bytes:
    return data.decode("ascii") if data.isascii() else data


@dataclass(frozen=True, slots=True)
class Way:
    """How a type is selected and finished, and the one that it is archived as, if not its own."""

    expression: str = "{0}"
    finish: Callable[[Any], object] | None = None
    archived: str = ""


def _way(kind: str, scale: int | None) -> Way | None:
    """``kind`` has no sizes in it."""
    fraction = "" if scale == 0 else f".FF{scale or ''}"
    match kind:
        case "NUMBER" | "INTEGER" | "FLOAT":  # a FLOAT is a decimal number too, of up to 38 digits
            return Way("TO_CHAR({0}, 'TM9')", _number, "" if kind == "NUMBER" else "number")
        case "DATE":  # which has a time of day
            return Way(f"TO_CHAR({{0}}, '{_MOMENT}')", str.strip, "timestamp")
        case "TIME":
            return Way(f"TO_CHAR({{0}}, 'HH24:MI:SS{fraction}')")
        case "TIMESTAMP":
            return Way(f"TO_CHAR({{0}}, '{_MOMENT}{fraction}')", str.strip)
        case "TIMESTAMP WITH TIME ZONE" | "TIMESTAMP WITH LOCAL TIME ZONE":  # whose offset the drivers drop
            return Way(f"TO_CHAR(SYS_EXTRACT_UTC({{0}}), '{_MOMENT}{fraction}')", lambda text: f"{text.strip()}+00")
        case "INTERVAL YEAR TO MONTH" | "INTERVAL DAY TO SECOND":
            return Way("TO_CHAR({0})", _interval)
        case "ROWID":
            return Way("ROWIDTOCHAR({0})")
    is_plain = re.fullmatch("N?(VAR)?CHAR2?|N?CLOB|BLOB|(LONG )?RAW|LONG|BINARY_(FLOAT|DOUBLE)|BOOLEAN|UROWID", kind)
    return Way() if is_plain else None


def _kind(data_type: str) -> str:
    return re.sub(r"\(.*?\)", "", data_type)


def _declared(data_type: str, characters: int, size_bytes: int, precision: int | None, scale: int | None) -> str:
    if "CHAR" in data_type or data_type == "RAW":
        return f"{data_type}({int(characters or size_bytes)})"
    if data_type == "NUMBER" and scale is not None:
        return f"NUMBER({int(precision or 38)},{int(scale)})"
    return data_type


class DictionaryProduct(Product):
    """The class attributes are the pieces of SQL in which the two products differ."""

    column_view, shown_columns = "all_tab_columns", ""
    real_tables = "(iot_type IS NULL OR iot_type = 'IOT') AND duration IS NULL"
    in_force = ""
    own_ways: ClassVar[Mapping[str, Way]] = {}

    _is_ascii = False

    def begin(self) -> None:
        self.connection.exec_driver_sql("SET TRANSACTION READ ONLY")
        arrived, hangul, latin = self.connection.exec_driver_sql(_LETTERS).one()
        if hangul.upper() == r"\AC00" and arrived != "가":
            raise Refusal("database-charset", self.address, Message("export.hangul_mangled", product=self.name))
        # Old systems keep CP949 in a database that believes it holds ASCII, and the server would send ? for each byte.
        self._is_ascii = hangul.upper() != r"\AC00" and latin.upper() != r"\00E9"

    def hold(self, tables: Sequence[TableName]) -> list[Finding]:
        findings = super().hold(tables)
        for table in tables:
            for column in self.columns(table):
                name, original = column.described.name, column.described.original_type
                if not column.expression:
                    message = Message("export.unknown_type", column=name, type=original)
                    raise Refusal("database-type", ".".join(table), message)
                if self._is_ascii and original in ("CLOB", "LONG"):
                    findings.append(warning("database-charset", ".".join(table), Message("export.ascii", column=name)))
        return findings

    @cached_property
    def _own_schema(self) -> str:
        return str(self.ask("SELECT SYS_CONTEXT('USERENV', 'CURRENT_SCHEMA') FROM dual")[0][0])

    def schemas(self) -> list[str]:
        owners = self.ask("SELECT DISTINCT owner FROM all_tables ORDER BY 1")
        return [name for (name,) in owners if name == self._own_schema or not _SYSTEM_SCHEMAS.fullmatch(name)]

    def usual_schemas(self) -> list[str]:
        return [self._own_schema]

    def tables(self, schema: str) -> list[str]:
        query = f"SELECT table_name FROM all_tables WHERE owner = :schema AND {self.real_tables} ORDER BY 1"
        return [name for (name,) in self.ask(query, schema=schema)]

    def views(self, schema: str) -> list[str]:
        query = "SELECT view_name FROM all_views WHERE owner = :schema ORDER BY 1"
        return [name for (name,) in self.ask(query, schema=schema)]

    def view_query(self, view: TableName) -> str:
        return (
            self._ask_about(view, "SELECT text FROM all_views WHERE owner = :schema AND view_name = :name")[0][0] or ""
        )

    def comment(self, table: TableName) -> str:
        rows = self._ask_about(
            table, "SELECT comments FROM all_tab_comments WHERE owner = :schema AND table_name = :name"
        )
        return (rows[0][0] or "") if rows else ""

    def columns(self, table: TableName) -> list[SourceColumn]:
        """One of a type that cannot be read has no expression."""
        query, found = _COLUMNS.format(columns=self.column_view, shown=self.shown_columns), []
        for name, data_type, *sizes, nullable, note, default in self._ask_about(table, query):
            kind, scale = _kind(data_type or ""), None if sizes[-1] is None else int(sizes[-1])
            original, way = _declared(data_type or "", *sizes), self.own_ways.get(kind) or _way(kind, scale) or Way("")
            if self._is_ascii and kind in ("CHAR", "VARCHAR", "VARCHAR2"):
                way = Way("UTL_RAW.CAST_TO_RAW({0})", _ascii_or_bytes)
            found.append(
                SourceColumn.of(
                    name,
                    original,
                    standard_type(way.archived or original),
                    way.expression.format(self.quote(name)),
                    is_nullable=nullable == "Y",
                    default=default and default.strip(),
                    note=note,
                    finish=way.finish,
                )
            )
        return found

    def constraints(self, table: TableName) -> Constraints:
        primary, unique, foreign = None, [], []
        rows = self._ask_about(table, _KEYS.format(in_force=self.in_force))
        for (name, kind, rule, schema, target), members in groupby(rows, key=lambda row: tuple(row[:5])):
            own, other = zip(*(row[5:] for row in members), strict=True)
            if kind == "P":
                primary = Key(name, own)
            elif kind == "U":
                unique.append(Key(name, own))
            else:  # the target has no name if the account may not see it
                foreign.append(ForeignKey(name, own, schema, target or "?", other if target else (), rule or ""))
        checks = [
            Check(name, condition)
            for name, condition in self._ask_about(table, _CHECKS.format(in_force=self.in_force))
            if condition and not re.fullmatch('"[^"]+" IS NOT NULL', condition)
        ]
        return Constraints(primary, unique, foreign, checks)
