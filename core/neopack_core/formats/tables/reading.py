"""Reads any table that people save, as rows of text. The kind of file is told by its content, never by its name."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from neopack_core.formats.tables import separated, web_tables, workbooks
from neopack_core.formats.tables.marks import NO_VALUE, Marks, cell_name, is_error_text
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Finding, Place, Refusal, error, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.text import find_encoding

__all__ = ["CELL_ERROR", "LIMIT_BYTES", "MOST_ROWS", "Sheet", "is_error_text", "read_sheets"]

LIMIT_BYTES = 300_000_000
MOST_ROWS = workbooks.MOST_ROWS
CELL_ERROR = "cell-error"

_MOST_RUNS_NAMED = 20


@dataclass(frozen=True, slots=True)
class Sheet:
    """``rows`` can be read once. Each has the number that a spreadsheet shows for it, and empty ones are left out.

    A cell with an error, or with a formula that was never calculated, reads as a text for which ``is_error_text`` holds.
    """

    path: Path
    name: str | None
    rows: Iterator[tuple[int, list[str]]]
    is_hidden: bool = False
    is_text: bool = False
    marks: Marks = field(default_factory=Marks)

    def cell_errors(self, number: int, cells: Sequence[str], columns: Mapping[int, str] | None = None) -> list[Finding]:
        """An error for each such cell of a row. ``columns`` has the headings, by position, of those that matter."""
        joined = "".join(cells)
        if "#" not in joined and ":5" not in joined and ":7" not in joined:
            return []
        findings = []
        for column, text in enumerate(cells):
            if (columns is None or column in columns) and is_error_text(text):
                cell, place = (
                    cell_name(number, column),
                    Place(self.path, number, (columns or {}).get(column), self.name),
                )
                message = Message("tables.no_value" if text == NO_VALUE else "tables.cell_error", cell=cell, value=text)
                findings.append(error(CELL_ERROR, self.path, message, place))
        return findings

    def is_row_hidden(self, number: int) -> bool:
        """By hand or by a filter. It is among the rows all the same."""
        return number - 1 in self.marks.hidden

    def hidden_rows_warning(self, numbers: Iterable[int]) -> list[Finding]:
        """One warning that names the hidden ones among the rows that were taken, or none."""
        hidden = sorted(filter(self.is_row_hidden, numbers))
        if not hidden:
            return []
        message = Message("tables.hidden_rows", count=len(hidden), rows=_runs(hidden))
        return [warning("hidden-rows", self.path, message, Place(self.path, hidden[0], sheet=self.name))]

    @property
    def has_links(self) -> bool:
        return bool(self.marks.links)


def read_sheets(path: Path, legacy: Sequence[str] = ("cp949",), *, verbatim: bool = False) -> Iterator[Sheet]:
    """Text with separators, XLSX, XLS, ODS, or the web page that many systems export under the name .xls.

    ``verbatim`` keeps the spaces around a value and spells an Excel number as ``number_formats`` does. It also streams
    an XLSX sheet, whose rows must then be read before the next sheet is asked for.
    """
    data = files.read_bytes(path, LIMIT_BYTES)
    if workbooks.is_workbook(data):
        for name, is_hidden, rows, marks in workbooks.read_workbook(data, path, verbatim=verbatim):
            yield Sheet(path, name, _numbered(rows, path, verbatim), is_hidden, marks=marks)
        return
    text = separated.Text(data, find_encoding(data, path, legacy), path)
    head = text.head()
    if head.startswith("%PDF"):
        raise Refusal("not-a-table", path, Message("tables.not_a_table", path=path))
    if head.lstrip().startswith("<") and _count(r"<table[\s>]", text):
        if _count(r"<tr[\s>]", text) > MOST_ROWS:
            raise workbooks.too_many_rows(path)
        if "\0" in (page := text.open().read().lstrip("\ufeff")):
            raise Refusal("not-a-table", path, Message("tables.not_a_table", path=path))
        for rows, marks in web_tables.read_tables(page):
            yield Sheet(path, None, _numbered(rows, path), marks=marks)
    else:
        yield Sheet(path, None, _numbered(separated.read_rows(text), path, verbatim), is_text=True)


def _count(tag: str, text: separated.Text) -> int:
    count, rest = 0, ""
    for piece in text.pieces():
        whole, opening, cut = (rest + piece).rpartition("<")
        count, rest = count + len(re.findall(tag, whole, re.IGNORECASE)), (opening + cut)[:20]
    return count


def _numbered(rows: Iterable[Sequence[str]], path: Path, verbatim: bool = False) -> Iterator[tuple[int, list[str]]]:
    filled = 0
    for number, row in enumerate(rows, 1):
        cells = list(row) if verbatim else [cell.strip() for cell in row]
        if any(map(str.strip, cells)):
            filled += 1
            if filled > MOST_ROWS:
                raise workbooks.too_many_rows(path)
            yield number, cells


def _runs(numbers: Sequence[int]) -> str:
    """3, 7-9, 12."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    named = [str(first) if first == last else f"{first}-{last}" for first, last in runs[:_MOST_RUNS_NAMED]]
    return ", ".join(named + ["…"] * (len(runs) > _MOST_RUNS_NAMED))
