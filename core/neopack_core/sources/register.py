"""Reads a register: a table with one row for each record."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from pathlib import Path

from neopack_core.findings import Finding, Place, error, has_errors, warning
from neopack_core.messages import Message
from neopack_core.progress import Progress
from neopack_core.sources.columns import (
    FILE_COLUMNS,
    FOLDER_COLUMNS,
    REQUIRED,
    Column,
    Matching,
    heading_key,
    match_headings,
)
from neopack_core.sources.entry import Entry, KeyMaker, Source
from neopack_core.sources.tables import Sheet, read_sheets

KIND = "register"
MISSING_COLUMN = "missing-column"

_HEADER_WITHIN_ROWS = 50
# A sheet whose best row has fewer of the required headings holds instructions or code lists.
_ENOUGH_HEADINGS = 5
_TOTALS = ("합계", "총계", "소계", "계", "이하여백", "total")
_REPEATED = frozenset(Column) - {Column.TITLE, Column.SERIAL, *FILE_COLUMNS}

_Row = tuple[int, list[str]]


@dataclass(frozen=True, slots=True)
class _Header:
    sheet: Sheet
    row: int
    headings: Sequence[str]
    matching: Matching
    rows: Iterator[_Row]

    @property
    def recognised(self) -> int:
        return len(REQUIRED) - len(self.matching.missing)


@dataclass(slots=True)
class _Reading:
    path: Path
    chosen: Mapping[str, str]
    keys: KeyMaker
    entries: list[Entry] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    unknown: dict[str, str] = field(default_factory=dict)
    missing: list[Column] = field(default_factory=list)


def read_register(path: Path, chosen: Mapping[str, str], progress: Progress) -> Source:
    """Every visible sheet that has a register's headings is read. ``chosen`` is the clerk's matching of headings."""
    reading = _Reading(path, chosen, KeyMaker(path))
    others: list[_Header] = []
    was_read = False
    for sheet in read_sheets(path):
        header = _find_header(sheet, chosen)
        if header is None:
            continue
        if header.recognised < _ENOUGH_HEADINGS:
            others.append(header)
        elif sheet.is_hidden:
            reading.findings.append(warning("sheet-skipped", path, Message("register.hidden_sheet", name=sheet.name)))
        else:
            _read_sheet(header, reading, progress)
            was_read = True
    if not was_read and others:
        _read_sheet(max(others, key=lambda other: (other.recognised, len(other.headings))), reading, progress)
    if not reading.entries and not has_errors(reading.findings):
        reading.findings.append(error("no-records", path, Message("register.no_rows"), Place(path)))
    unknown, missing = tuple(reading.unknown.items()), tuple(dict.fromkeys(reading.missing))
    return Source(path, KIND, tuple(reading.entries), tuple(reading.findings), unknown, missing)


def _find_header(sheet: Sheet, chosen: Mapping[str, str]) -> _Header | None:
    """The row with the most known headings, or the widest if none has any. Titles and notes above it are passed over."""
    first = list(islice(sheet.rows, _HEADER_WITHIN_ROWS))
    matchings = [match_headings(cells, chosen) for _, cells in first]
    if not first:
        return None

    def merit(index: int) -> tuple[int, int]:
        known = len(matchings[index].positions)
        return (
            (known, 0) if known >= _ENOUGH_HEADINGS else (0, 2 * known + min(len(REQUIRED), _filled(first[index][1])))
        )

    best = max(range(len(first)), key=merit)
    return _Header(sheet, first[best][0], first[best][1], matchings[best], chain(first[best + 1 :], sheet.rows))


def _filled(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))


def _read_sheet(header: _Header, reading: _Reading, progress: Progress) -> None:
    path, matching = reading.path, header.matching
    place = Place(path, header.row, sheet=header.sheet.name)
    unknown = [header.headings[position] for position in matching.unused]
    answered = {heading_key(heading) for heading in reading.chosen}
    rows = list(islice(header.rows, _HEADER_WITHIN_ROWS))
    for position, heading in enumerate(header.headings):
        if position in matching.unused or heading_key(heading) in answered:
            examples = (cells[position] for _, cells in rows if position < len(cells))
            reading.unknown[heading] = next(filter(None, examples), "")
    reading.missing += matching.missing
    for column in matching.missing:
        message = Message("register.missing_column", column=column)
        reading.findings.append(error(MISSING_COLUMN, path, message, replace(place, field=column.value)))
    for column in matching.doubled:
        reading.findings.append(error("column-twice", path, Message("register.column_twice", column=column), place))
    if unknown:
        message = Message("register.unused_columns", headings=", ".join(unknown))
        reading.findings.append(warning("unused-column", path, message, place))
    if header.recognised < _ENOUGH_HEADINGS or matching.doubled:
        return
    base, width = path.absolute().parent, len(header.headings)
    above: Mapping[Column, str] = {}
    continued = []
    for number, cells in chain(rows, header.rows):
        progress.advance()
        if cells == header.headings:  # repeated at the top of each printed page
            continue
        place = Place(path, number, sheet=header.sheet.name)
        values = _values(cells, matching)
        if _is_remark(cells, values):
            message = Message("register.remark_row", text=next(cell for cell in cells if cell)[:60])
            reading.findings.append(warning("row-skipped", path, message, place))
            continue
        if above and not matching.missing and Column.FOLDER_SERIAL not in values and Column.FOLDER_TITLE not in values:
            values = {column: above[column] for column in FOLDER_COLUMNS if column in above} | values
            continued.append(place)
        above = values
        faults = []
        if header.sheet.is_text and any(cells[width:]):
            faults.append(
                error("A101", path, Message("register.too_many_cells", found=len(cells), expected=width), place)
            )
        key = reading.keys.key("\0".join(f"{column}={text}" for column, text in sorted(values.items())))
        reading.entries.append(Entry(key, place, base, values, tuple(faults)))
    if continued:
        message = Message("register.continued", count=len(continued))
        reading.findings.append(warning("folder-continued", path, message, continued[0]))


def _values(cells: Sequence[str], matching: Matching) -> dict[Column, str]:
    values = {}
    for column, positions in matching.positions.items():
        if len(positions) == 1:
            text = cells[positions[0]] if positions[0] < len(cells) else ""
        else:
            text = "|".join(cells[position] for position in positions if position < len(cells)).strip("|")
        if text:
            values[column] = sys.intern(text) if column in _REPEATED else text
    return values


def _is_remark(cells: Sequence[str], values: Mapping[Column, str]) -> bool:
    """A total, or a note under the table. A row with a title or a file is always a record, however faulty."""
    if any(column in values for column in (Column.TITLE, *FILE_COLUMNS)):
        return False
    first = next(cell for cell in cells if cell)
    return first.replace(" ", "").strip("-:").lower() in _TOTALS or (
        _filled(cells) == 1 and Column.SERIAL not in values
    )
