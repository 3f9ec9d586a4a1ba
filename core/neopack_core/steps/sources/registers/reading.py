"""Reads a register, or an office system's export: a table with one row for each record."""

import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import chain, islice
from pathlib import Path

from neopack_core.formats.tables.reading import Sheet, is_error_text, read_sheets
from neopack_core.plumbing.findings import Finding, Place, Refusal, error, has_errors, warning
from neopack_core.plumbing.messages import LANGUAGES, Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources.columns import (
    FILE_COLUMNS,
    FOLDER_COLUMNS,
    REQUIRED,
    Column,
    Matching,
    heading_key,
    is_sensitive,
    match_headings,
    match_key_headings,
)
from neopack_core.steps.sources.entry import DERIVABLE, Entry, KeyMaker, Source, UnknownHeading, Values
from neopack_core.steps.sources.links import Links
from neopack_core.steps.sources.registers.office_systems import (
    ExportRows,
    OfficeSystem,
    match_export,
    recognise,
    with_departments,
)
from neopack_core.steps.sources.registers.suggest import suggest_columns

KIND = "register"
MISSING_COLUMN = "missing-column"
SENSITIVE_COLUMN = "sensitive-column"
# The heading under which a row names those of its columns whose values are estimated or made up.
ESTIMATES = "추정값"

_HEADER_WITHIN_ROWS = 50
# A sheet whose best row has fewer of the required headings holds instructions or code lists.
_ENOUGH_HEADINGS = 5
_OF_ANY_LIST = frozenset((Column.SERIAL, Column.TITLE, Column.CREATED))
_EXAMPLES = 3
_TOTALS = ("합계", "총계", "소계", "계", "이하여백", "total")
_REPEATED = frozenset(Column) - {Column.TITLE, Column.SERIAL, *FILE_COLUMNS}

_Row = tuple[int, list[str]]


@dataclass(frozen=True, slots=True)
class _Header:
    sheet: Sheet
    row: int
    headings: Sequence[str]
    matching: Matching
    system: OfficeSystem | None
    rows: Iterator[_Row]

    @property
    def recognised(self) -> int:
        return len(REQUIRED) - len(self.matching.missing)

    @property
    def is_register(self) -> bool:
        return self.system is not None or self.recognised >= _ENOUGH_HEADINGS

    @property
    def place(self) -> Place:
        return Place(self.sheet.path, self.row, sheet=self.sheet.name)


@dataclass(slots=True)
class _Reading:
    path: Path
    chosen: Mapping[str, str]
    keys: KeyMaker
    entries: list[Entry] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    unknown: dict[str, UnknownHeading] = field(default_factory=dict)
    missing: list[Column] = field(default_factory=list)


def read_register(path: Path, chosen: Mapping[str, str], progress: Progress) -> Source:
    """Every visible sheet that has a register's headings is read. ``chosen`` is the clerk's matching of headings."""
    reading = _Reading(path, chosen, KeyMaker(path))
    read: list[_Header] = []
    others: list[_Header] = []
    for header in filter(None, (_find_header(sheet, chosen) for sheet in read_sheets(path))):
        if not header.is_register:
            others.append(header)
        elif header.sheet.is_hidden:
            message = Message("register.hidden_sheet", name=header.sheet.name)
            reading.findings.append(warning("sheet-skipped", path, message))
        else:
            _read_sheet(header, reading, progress)
            read.append(header)
    if not read and others:
        read.append(max(others, key=lambda other: (other.recognised, len(other.headings))))
        _read_sheet(read[0], reading, progress)
    for other in others:
        is_guide = other.sheet.name in [Message("sources.guide_sheet").text(language) for language in LANGUAGES]
        if other is not read[0] and not (other.sheet.is_hidden or other.sheet.name is None or is_guide):
            message = Message("register.other_sheet", name=other.sheet.name)
            reading.findings.append(warning("sheet-skipped", path, message, Place(path, sheet=other.sheet.name)))
    if not reading.entries and not has_errors(reading.findings):
        reading.findings.append(error("no-records", path, Message("register.no_rows"), Place(path)))
    return Source(
        path,
        KIND,
        tuple(reading.entries),
        tuple(reading.findings),
        tuple(reading.unknown.values()),
        tuple(dict.fromkeys(reading.missing)),
        system=next((header.system.name for header in read if header.system), ""),
        wants_files=any(header.matching.positions.keys().isdisjoint(FILE_COLUMNS) for header in read),
    )


def is_export(path: Path) -> bool:
    with suppress(Refusal, OSError):
        return any((header := _find_header(sheet, {})) and header.system for sheet in read_sheets(path))
    return False


def _find_header(sheet: Sheet, chosen: Mapping[str, str]) -> _Header | None:
    """The row with the most known headings, or the widest if none has any. Titles and notes above it are passed over."""
    first = list(islice(sheet.rows, _HEADER_WITHIN_ROWS))
    headers = []
    for index, (number, cells) in enumerate(first):
        matching = match_headings(cells, chosen)
        matching = replace(matching, unused=[at for at in matching.unused if cells[at] != ESTIMATES])
        if system := recognise(cells, matching):
            matching = match_export(cells, system, chosen)
        headers.append(_Header(sheet, number, cells, matching, system, chain(first[index + 1 :], sheet.rows)))

    def merit(header: _Header) -> tuple[int, int]:
        known = len(header.matching.positions)
        if known >= _ENOUGH_HEADINGS or header.system:
            return known, 0
        return 0, 2 * known + min(len(REQUIRED), _filled(header.headings))

    return max(headers, key=merit, default=None)


def _filled(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))


def _judge_headings(header: _Header, rows: Sequence[_Row], reading: _Reading) -> None:
    path, matching, place = reading.path, header.matching, header.place
    answered = {heading_key(heading) for heading in reading.chosen}
    explained = header.system.keys if header.system else set()
    examples = {
        heading: list(dict.fromkeys(cells[at] for _, cells in rows if at < len(cells) and cells[at]))
        for at, heading in enumerate(header.headings)
        if heading_key(heading) not in explained and (at in matching.unused or heading_key(heading) in answered)
    }
    unread = [header.headings[position] for position in matching.unused]
    suggested = suggest_columns({heading: examples.get(heading, ()) for heading in unread}, matching.positions)
    for heading, texts in examples.items():
        is_open = heading in unread and is_sensitive(heading) and heading_key(heading) not in answered
        reading.unknown[heading] = UnknownHeading(heading, tuple(texts[:_EXAMPLES]), suggested.get(heading), is_open)
        if is_open:
            message = Message("register.sensitive_column", heading=heading)
            reading.findings.append(warning(SENSITIVE_COLUMN, path, message, place))
    for column in (column for column in matching.missing if column not in DERIVABLE):
        reading.missing.append(column)
        likely = next((heading for heading, each in suggested.items() if each is column), None)
        key = (
            "register.likely_column"
            if likely
            else "register.lacked_by_export"
            if header.system
            else "register.missing_column"
        )
        message = Message(key, column=column, heading=likely)
        reading.findings.append(error(MISSING_COLUMN, path, message, replace(place, field=column.value)))
    for column in matching.doubled:
        reading.findings.append(error("column-twice", path, Message("register.column_twice", column=column), place))
    if unread and not header.system:  # an export's go into the description
        message = Message("register.unused_columns", headings=", ".join(unread))
        reading.findings.append(warning("unused-column", path, message, place))


def _read_sheet(header: _Header, reading: _Reading, progress: Progress) -> None:
    path, sheet, matching = reading.path, header.sheet, header.matching
    first = list(islice(header.rows, _HEADER_WITHIN_ROWS))
    _judge_headings(header, first, reading)
    if matching.doubled or not (header.is_register or _OF_ANY_LIST.issubset(matching.positions)):
        return
    base, width, to_derive = path.absolute().parent, len(header.headings), DERIVABLE.intersection(matching.missing)
    export = header.system and ExportRows(header.system, header.headings, matching)
    read = dict(enumerate(header.headings)) if export else {}
    read |= {at: column.value for column, each in matching.positions.items() for at in each}
    linked = [at for column in FILE_COLUMNS for at in matching.positions.get(column, ())] if sheet.has_links else []
    reader, links = _RowReader(matching), Links(sheet)
    key_matching = match_key_headings(header.headings, reading.chosen)
    key_reader = _RowReader(key_matching) if key_matching.positions != matching.positions or linked else None
    estimates = header.headings.index(ESTIMATES) if ESTIMATES in header.headings else sys.maxsize - 1
    entries, continued = [], []
    for number, cells in chain(first, header.rows):
        progress.advance()
        if cells == header.headings:  # repeated at the top of each printed page
            continue
        place = Place(path, number, sheet=sheet.name)
        if _is_remark(cells, _values(cells, matching)):
            message = Message("register.remark_row", text=next(cell for cell in cells if cell)[:60])
            reading.findings.append(warning("row-skipped", path, message, place))
            continue
        identifying = key_reader.values(cells) if key_reader else None
        faults = sheet.cell_errors(number, cells, read)
        if sheet.is_text and any(cells[width:]):
            message = Message("register.too_many_cells", found=len(cells), expected=width)
            faults.append(error("A101", path, message, place))
        for at in (at for at in linked if at < len(cells)):
            cells[at], remarks = links.followed(number, at, cells[at])
            faults += remarks
        values = reader.values(cells)
        if faults:  # the cell's own error says all
            values = {column: text for column, text in values.items() if column in REQUIRED or not is_error_text(text)}
        if reader.was_continued:
            continued.append(place)
        key = reading.keys.key(
            "\0".join(f"{column}={text}" for column, text in sorted((identifying or values).items()))
        )
        proposed = _estimated("".join(cells[estimates : estimates + 1]))
        entry = Entry(key, place, base, values, tuple(faults), proposed=proposed, to_derive=to_derive)
        entries.append(export.completed(entry, cells) if export else entry)
    reading.entries += with_departments(entries) if export else entries
    reading.findings += sheet.hidden_rows_warning(entry.place.row or 0 for entry in entries)
    if continued:
        message = Message("register.continued", count=len(continued))
        reading.findings.append(warning("folder-continued", path, message, continued[0]))


@lru_cache(maxsize=64)
def _estimated(text: str) -> frozenset[Column]:
    return frozenset(match_headings(re.split(r"[,|;]", text), {}).positions)


class _RowReader:
    """A row that names no folder continues the one above, as merged cells do once they are saved as text."""

    def __init__(self, matching: Matching) -> None:
        self._matching, self._is_complete = matching, not matching.missing
        self._above: Values = {}
        self.was_continued = False

    def values(self, cells: Sequence[str]) -> Values:
        values = _values(cells, self._matching)
        has_folder = Column.FOLDER_SERIAL in values or Column.FOLDER_TITLE in values
        self.was_continued = bool(self._above) and self._is_complete and not has_folder
        if self.was_continued:
            values = {column: self._above[column] for column in FOLDER_COLUMNS if column in self._above} | values
        self._above = values
        return values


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
