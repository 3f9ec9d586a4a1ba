"""Reads any table that people save, as rows of text. The kind of file is told by its content, never by its name."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from neopack_core import files
from neopack_core.findings import Place, Refusal
from neopack_core.messages import Message
from neopack_core.sources import web_tables, workbooks
from neopack_core.text import decode_text

LIMIT_BYTES = 300_000_000
MOST_ROWS = 1_000_000

_SEPARATORS = ",\t;|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[\r\n]+', re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Sheet:
    """``rows`` can be read once. Each has the number that a spreadsheet shows for it, and empty ones are left out."""

    name: str | None
    rows: Iterator[tuple[int, list[str]]]
    is_hidden: bool = False
    is_text: bool = False


def read_sheets(path: Path, legacy: Sequence[str] = ("cp949",), *, verbatim: bool = False) -> Iterator[Sheet]:
    """Text with separators, XLSX, XLS, ODS, or the web page that many systems export under the name .xls.

    ``verbatim`` keeps the spaces around a value and spells an Excel number as ``number_formats`` does. It also streams
    an XLSX sheet, whose rows must then be read before the next sheet is asked for.
    """
    data = files.read_bytes(path, LIMIT_BYTES)
    if workbooks.is_workbook(data):
        for name, is_hidden, rows in workbooks.read_workbook(data, path, verbatim=verbatim):
            yield Sheet(name, _numbered(rows, path, verbatim), is_hidden)
        return
    text = decode_text(data, path, legacy)
    del data
    if "\0" in text or text.startswith("%PDF"):
        raise Refusal("not-a-table", path, Message("tables.not_a_table", path=path))
    if web_tables.is_web_page(text):
        yield from (Sheet(None, _numbered(rows, path)) for rows in web_tables.read_tables(text))
    else:
        yield Sheet(None, _numbered(_separated(text, path), path, verbatim), is_text=True)


def _numbered(rows: Iterable[Sequence[str]], path: Path, verbatim: bool = False) -> Iterator[tuple[int, list[str]]]:
    filled = 0
    for number, row in enumerate(rows, 1):
        cells = list(row) if verbatim else [cell.strip() for cell in row]
        if any(map(str.strip, cells)):
            filled += 1
            if filled > MOST_ROWS:
                raise _too_many_rows(path)
            yield number, cells


def _too_many_rows(path: Path) -> Refusal:
    return Refusal("limit", path, Message("tables.too_many_rows", path=path, limit=MOST_ROWS))


def _separated(text: str, path: Path) -> Iterator[list[str]]:
    if text.count("\n") > 2 * MOST_ROWS:
        raise _too_many_rows(path)
    if declared := _SEPARATOR_LINE.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _evidence(text[:200_000], candidate))
    row = 0
    # Spaces after a closing quote are harmless. Anything else there is refused: a lenient reader would swallow the
    # rows after a stray quote, or drop the quotes from a title.
    spaced = re.compile(f'(?<=[^"]") +(?={re.escape(separator)}|\\r?$)')
    lines = _lines(text.removesuffix("\x1a"))
    try:
        for cells in csv.reader(_unspaced(lines, spaced), delimiter=separator, skipinitialspace=True, strict=True):
            row += 1
            yield cells
    except csv.Error as failure:
        raise Refusal("bad-quotes", path, Message("tables.bad_quotes"), Place(path, row + 1)) from failure


def _lines(text: str) -> Iterator[str]:
    """Not StringIO, which would take four bytes for each character."""
    return io.TextIOWrapper(io.BytesIO(text.encode("utf-8")), encoding="utf-8", newline="")


def _unspaced(lines: Iterable[str], spaced: re.Pattern[str]) -> Iterator[str]:
    return (spaced.sub("", line) if '" ' in line else line for line in lines)


def _evidence(sample: str, separator: str) -> int:
    """How many separators agree on one number of columns in the first rows."""
    try:
        widths = Counter(len(row) - 1 for row in islice(csv.reader(_lines(sample), delimiter=separator), 60) if row)
    except csv.Error:
        return 0
    return max((width * count for width, count in widths.items()), default=0)
