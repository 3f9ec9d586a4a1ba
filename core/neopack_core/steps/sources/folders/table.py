"""The folder table: any of a register's columns, given once for a folder."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain, islice
from pathlib import Path

from neopack_core.formats.tables.reading import read_sheets
from neopack_core.plumbing.findings import Finding, Place, Refusal, Severity, error, warning
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources import values
from neopack_core.steps.sources.columns import FOLDER_COLUMNS, Column, Matching, match_headings
from neopack_core.steps.sources.downloads.naming import words
from neopack_core.steps.sources.entry import Entry, Source, Values
from neopack_core.steps.sources.folders.filing import year_made
from neopack_core.steps.sources.layered import layered

KIND = "folders"
CONFLICT = "folder-conflict"
KEYS = (Column.FOLDER_TITLE, Column.DEPARTMENT, Column.YEAR)
MOST_ROWS = 100_000

_HEADER_WITHIN_ROWS = 20
_EXPORTS_HEADINGS = {"과제명": Column.TASK, "보존기한": Column.RETENTION}
_OF_ONE_RECORD = (Column.TITLE, Column.SERIAL)
_READERS: Mapping[Column, Callable[[str], object]] = {
    Column.SYSTEM: values.system,
    Column.DEPARTMENT_CODE: values.organisation_code,
    Column.TASK_ID: values.task_id,
    Column.YEAR: values.year,
    Column.END_YEAR: values.year,
    Column.FOLDER_TITLE: lambda text: _title(text),
    Column.FOLDER_SERIAL: lambda text: values.identifier_part(text, 6),
    Column.RETENTION: lambda text: values.retention(text, ""),
    Column.DISCLOSURE: lambda text: values.disclosure(text, "")[0],
}


@dataclass(frozen=True, slots=True, eq=False)
class Row:
    values: Values
    place: Place


@lru_cache(maxsize=4096)
def meaning(column: Column, text: str) -> object:
    """Equal for two spellings of one value."""
    with suppress(values.BadValue):
        return _READERS.get(column, words)(text)
    return words(text)


def _title(text: str) -> str:
    """1-1반 and 11반 are two folders."""
    return "-".join(map(words, re.split(r"(?<=\d)[\W_]+(?=\d)", text)))


def match_table(headings: Sequence[str]) -> Matching:
    return match_headings(headings, _EXPORTS_HEADINGS)


def is_heading_row(matching: Matching) -> bool:
    """A register has a title or a number on each row, and a folder table has neither."""
    columns = matching.positions.keys()
    return len(columns) > 1 and not columns.isdisjoint(FOLDER_COLUMNS) and columns.isdisjoint(_OF_ONE_RECORD)


def is_one(path: Path) -> bool:
    with suppress(Refusal, OSError):
        return bool(read_folder_table(path))
    return False


def read_folder_table(path: Path) -> tuple[Source, list[Row]]:
    for sheet in (sheet for sheet in read_sheets(path) if not sheet.is_hidden):
        first = list(islice(sheet.rows, _HEADER_WITHIN_ROWS))
        matchings = [match_table(cells) for _, cells in first]
        if first and is_heading_row(matching := max(matchings, key=lambda each: len(each.positions))):
            break
    else:
        raise Refusal("not-a-folder-table", path, Message("filing.not_a_table", columns=", ".join(KEYS)), Place(path))
    top = matchings.index(matching)
    headings, place = first[top][1], Place(path, first[top][0], sheet=sheet.name)
    findings = [
        error("column-twice", path, Message("register.column_twice", column=c), place) for c in matching.doubled
    ]
    if unknown := [headings[position] for position in matching.unused]:
        message = Message("register.unused_columns", headings=", ".join(unknown))
        findings.append(warning("unused-column", path, message, place))
    rows: list[Row] = []
    read = {positions[0]: headings[positions[0]] for positions in matching.positions.values()}
    for number, cells in chain(first[top + 1 :], sheet.rows):
        if len(rows) == MOST_ROWS:
            raise Refusal("limit", path, Message("tables.too_many_rows", path=path, limit=MOST_ROWS))
        place = Place(path, number, sheet=sheet.name)
        faults = sheet.cell_errors(number, cells, read)
        if sheet.is_text and any(cells[len(headings) :]):
            message = Message("register.too_many_cells", found=len(cells), expected=len(headings))
            faults.append(error("A101", path, message, place))
        findings += faults
        if not faults and cells != headings:
            rows.append(Row(row_values(cells, matching), place))
    findings += sheet.hidden_rows_warning([row.place.row or 0 for row in rows])
    return Source(path, KIND, findings=tuple(findings)), rows


def row_values(cells: Sequence[str], matching: Matching) -> Values:
    found = ((column, cells[at[0]].strip()) for column, at in matching.positions.items() if at[0] < len(cells))
    return {column: text for column, text in found if text}


def agrees(row: Values, department: str, year: int | None) -> bool:
    """On the keys that both sides have, the title aside. A row for several years takes the records of all of them."""
    if department and row.get(Column.DEPARTMENT) and words(row[Column.DEPARTMENT]) != words(department):
        return False
    first = meaning(Column.YEAR, row.get(Column.YEAR, ""))
    last = meaning(Column.END_YEAR, row.get(Column.END_YEAR, ""))
    if year is None or not isinstance(first, int):
        return True
    return first <= year <= max(first, last if isinstance(last, int) else first)


class FolderTable:
    """One pass over a job's entries."""

    def __init__(self, rows: Sequence[Row], defaults: Values, *, is_one_office: bool) -> None:
        """Where the job's numbers name one office alone, that may be the agency, and the clerk's department is meant."""
        self._rows, self._defaults, self._is_one_office = rows, defaults, is_one_office
        self._by_title: dict[str, list[Row]] = defaultdict(list)
        for row in rows:
            self._by_title[_title(row.values.get(Column.FOLDER_TITLE, ""))].append(row)
        self._departments = {words(row.values.get(Column.DEPARTMENT, "")) for row in rows}
        self._applying: dict[tuple[object, ...], list[Row]] = {}
        self._used: set[Row] = set()

    def filled(self, entry: Entry, edits: Values) -> Entry:
        """What the clerk has edited is not compared with the table."""
        own = entry.values
        if not own or entry.details.finished or not (self._rows or self._defaults):
            return entry
        weak = entry.proposed
        is_renamed = self._is_one_office and Column.DEPARTMENT in entry.derived
        if is_renamed and words(own[Column.DEPARTMENT]) not in self._departments:
            weak |= {Column.DEPARTMENT}
        given, faults = self._given(entry, edits, weak) if self._rows else ({}, [])
        if Column.DEPARTMENT in weak and Column.DEPARTMENT in self._defaults:
            given.setdefault(Column.DEPARTMENT, self._defaults[Column.DEPARTMENT])
        if not given and not faults:
            return entry
        return replace(
            entry,
            values=layered(own, given),
            faults=(*entry.faults, *faults),
            proposed=entry.proposed if entry.proposed.isdisjoint(given) else entry.proposed.difference(given),
            derived=entry.derived.difference(given) if Column.DEPARTMENT in given else entry.derived,
        )

    def _given(self, entry: Entry, edits: Values, weak: frozenset[Column]) -> tuple[dict[Column, str], list[Finding]]:
        def contradicted(row: Row) -> list[Column]:
            return [
                column
                for column, text in row.values.items()
                if column not in KEYS
                and column in entry.values
                and not (column in weak or column in edits)
                and meaning(column, text) != meaning(column, entry.values[column])
            ]

        rows = self._rows_for(entry, edits, weak)
        if len(rows) > 1:  # two folders may have one title, and differ in their retention
            fitting = {_keys(row) for row in rows if not contradicted(row)}
            rows = [row for row in rows if _keys(row) not in fitting or not contradicted(row)]
        given: dict[Column, tuple[str, Row]] = {}
        undecided: set[Column] = set()
        faults = []
        for row in rows:
            self._used.add(row)
            for column in contradicted(row):
                text, stated = row.values[column], entry.values[column]
                message = Message("filing.contradicts", value=stated, other=text, place=row.place)
                severity = Severity.ERROR if column in FOLDER_COLUMNS else Severity.WARNING
                faults.append(Finding(CONFLICT, severity, "", message, entry.at(column)))
            for column, text in row.values.items():
                if column in edits or column in undecided or (column in entry.values and column not in weak):
                    continue
                first, other = given.setdefault(column, (text, row))
                if _precision(other) == _precision(row) and meaning(column, first) != meaning(column, text):
                    undecided.add(column)
                    if _keys(other) == _keys(row):
                        message = Message("filing.rows_disagree", place=other.place, other=row.place)
                        faults.append(error(CONFLICT, "", message, entry.at(column)))
        return {column: text for column, (text, _) in given.items() if column not in undecided}, faults

    def _rows_for(self, entry: Entry, edits: Values, weak: frozenset[Column]) -> list[Row]:
        """The most precise first. A title that was edited, or only proposed, is tried and then let go."""

        def stated(column: Column) -> str:
            own = "" if column in weak else entry.values.get(column)
            return edits.get(column) or own or self._defaults.get(column, "")

        title = entry.values.get(Column.FOLDER_TITLE, "")
        titles = (stated(Column.FOLDER_TITLE) or title, title, *([""] if Column.FOLDER_TITLE in weak else ()))
        year = meaning(Column.YEAR, stated(Column.YEAR) or entry.values.get(Column.YEAR, ""))
        key = (titles, stated(Column.DEPARTMENT), year if isinstance(year, int) else year_made(entry.values))
        if key not in self._applying:
            self._applying[key] = sorted(self._matching(*key), key=_precision, reverse=True)
        return self._applying[key]

    def _matching(self, titles: Sequence[str], department: str, year: int | None) -> list[Row]:
        def agreeing(rows: Sequence[Row]) -> list[Row]:
            return [row for row in rows if agrees(row.values, department, year)]

        if not titles[0]:
            return agreeing(self._rows)
        for title in titles:
            if not title and len(titles) > 2:
                return agreeing(self._rows)
            if title and (titled := agreeing(self._by_title.get(_title(title), ()))):
                return titled + agreeing(self._by_title.get("", ()))
        return agreeing(self._by_title.get("", ()))

    def unused(self) -> Iterator[Finding]:
        """Often a title that is mistyped."""
        for row in self._rows:
            if row not in self._used:
                name = ", ".join(row.values[key] for key in KEYS if key in row.values)
                yield warning("unused-folder-row", row.place.path, Message("filing.unused_row", name=name), row.place)


def _keys(row: Row) -> tuple[object, ...]:
    return tuple(meaning(column, row.values.get(column, "")) for column in KEYS)


def _precision(row: Row) -> int:
    return sum(key in row.values for key in KEYS)
