"""Checks primary, candidate and foreign keys (T_6.0-1), in a scratch database so that no table is too large."""

import re
import sqlite3
from collections.abc import Callable, Iterator, Sequence

from neopack_core.formats.siard.escapes import unescape
from neopack_core.formats.siard.model import Column, Database, Table
from neopack_core.formats.siard.sql_types import Kind
from neopack_core.plumbing.findings import Finding, error
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress

_Columns = tuple[str, str, tuple[str, ...]]
_SEPARATOR = "\x1f"


def _number(text: str) -> str:
    if text.isdigit() and text[0] != "0":
        return text
    text = re.sub(r"^\+?(-?)0*", r"\1", text.strip())
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return "0" if text in ("", "-") else re.sub(r"^(-?)\.", r"\g<1>0.", text)


def _moment(text: str) -> str:
    text = text.strip().removesuffix("Z")
    return text.rstrip("0").rstrip(".") if "." in text else text


def _speller(column: Column) -> Callable[[str], str]:
    """One spelling for values that SQL holds equal, such as 1 and 1.0."""
    kind = column.kind
    if kind in (Kind.INTEGER, Kind.DECIMAL):
        return _number
    if kind in (Kind.DATE, Kind.TIME, Kind.TIMESTAMP):
        return _moment
    if kind and kind.is_binary:
        return str.lower
    if kind is Kind.TEXT and "VAR" not in column.type.upper():
        return lambda text: unescape(text).rstrip(" ")
    return unescape


class KeyLedger:
    def __init__(self, database: Database) -> None:
        self._tables = {(table.schema, table.name): table for table in database.tables()}
        self._store = sqlite3.connect("")  # on disk once it outgrows its cache, and removed on closing
        self._complete: set[tuple[str, str]] = set()
        self._lists: dict[_Columns, str] = {}
        self._wanted: dict[tuple[str, str], list[tuple[str, list[tuple[int, Callable[[str], str]]]]]] = {}
        for table in self._tables.values():
            for key in table.unique_keys:
                self._want((table.schema, table.name, key.columns))
            for foreign in table.foreign_keys:
                self._want((table.schema, table.name, foreign.columns))
                self._want((foreign.schema, foreign.table, foreign.referenced))

    def close(self) -> None:
        self._store.close()

    def _want(self, wanted: _Columns) -> None:
        table = self._tables.get(wanted[:2])
        columns = {column.name: (i, _speller(column)) for i, column in enumerate(table.columns if table else ())}
        if wanted not in self._lists and wanted[2] and set(wanted[2]) <= set(columns):
            name = self._lists[wanted] = f"k{len(self._lists)}"
            self._store.execute(f"CREATE TABLE {name} (row INTEGER PRIMARY KEY, value TEXT)")
            self._wanted.setdefault(wanted[:2], []).append((name, [columns[each] for each in wanted[2]]))

    def record(self, table: Table, first_row: int, rows: Sequence[Sequence[str | None]]) -> None:
        """A key with a NULL in it neither collides nor refers."""
        if (table.schema, table.name) in self._complete:
            return
        for name, columns in self._wanted.get((table.schema, table.name), ()):
            spelled = [[None if (text := row[i]) is None else spell(text) for row in rows] for i, spell in columns]
            numbered = enumerate(zip(*spelled, strict=True), first_row)
            values = ((row, _SEPARATOR.join(parts)) for row, parts in numbered if None not in parts)
            self._store.executemany(f"INSERT OR REPLACE INTO {name} VALUES (?, ?)", values)

    def complete(self, table: Table) -> None:
        """Keys are judged only against tables that could be read to their end."""
        self._complete.add((table.schema, table.name))

    def _list(self, schema: str, table: str, columns: tuple[str, ...]) -> str | None:
        return self._lists.get((schema, table, columns)) if (schema, table) in self._complete else None

    def _offenders(self, condition: str) -> dict[str, object] | None:
        count, row, value = self._store.execute(f"SELECT count(*), min(row), value FROM {condition}").fetchone()
        return {"count": count, "row": row, "value": value.replace(_SEPARATOR, ", ")[:80]} if count else None

    def findings(self, progress: Progress) -> Iterator[Finding]:
        for table in self._tables.values():
            for key in table.unique_keys:
                progress.check()
                own = self._list(table.schema, table.name, key.columns)
                if own and (
                    found := self._offenders(f"{own} WHERE row NOT IN (SELECT min(row) FROM {own} GROUP BY value)")
                ):
                    yield error("T_6.0-1", table.label, Message("siard.duplicate_key", key=key.name, **found))
            for foreign in table.foreign_keys:
                progress.check()
                own = self._list(table.schema, table.name, foreign.columns)
                other = self._list(foreign.schema, foreign.table, foreign.referenced)
                if (
                    own
                    and other
                    and (found := self._offenders(f"{own} WHERE value NOT IN (SELECT value FROM {other})"))
                ):
                    message = Message("siard.dangling_key", key=foreign.name, target=foreign.table, **found)
                    yield error("T_6.0-1", table.label, message)
