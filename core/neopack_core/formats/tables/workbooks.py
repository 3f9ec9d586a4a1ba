"""The cells of XLSX, XLS and ODS files as text, with each merged cell repeated over its range."""

import io
import re
import struct
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from itertools import chain, repeat
from pathlib import Path

import python_calamine
from lxml import etree

from neopack_core.formats.tables import ods_marks, xls_records, xlsb_marks, xlsx_stream
from neopack_core.formats.tables.marks import Extent, Marks
from neopack_core.formats.tables.number_formats import plain_number
from neopack_core.formats.tables.workbook_parts import Parts
from neopack_core.plumbing.files import CHUNK_BYTES
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message

INFLATED_LIMIT_BYTES = 2_000_000_000
MOST_ROWS = 1_000_000
MOST_CELLS = 60_000_000

_CELL_NAME = re.compile(rb"""c\s[^<>]*?(?<=\s)r=["']([A-Z]{1,3})([0-9]{1,7})["']""")


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_workbook(
    data: bytes, path: Path, *, verbatim: bool = False
) -> Iterator[tuple[str, bool, Iterator[list[str]], Marks]]:
    """Each sheet's name, whether it is hidden, its rows from the first, and its marks."""
    with _explained(path):
        archive = Parts(data) if data.startswith(b"PK") else None
        if archive and archive.size_bytes > INFLATED_LIMIT_BYTES:
            raise too_many_cells(path)
        if archive and verbatim and archive.workbook.endswith(".xml"):
            for part, _ in xlsx_stream.worksheets(archive).values():
                _area(archive, part, path)
            for name, is_hidden, rows, marks in xlsx_stream.read_sheets(archive):
                yield name, is_hidden, _completed(rows, marks, path), marks
            return
        by_name = _zip_marks(archive, path) if archive else {}
        workbook = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        if not archive:
            by_name = dict(zip(workbook.sheet_names, _xls_marks(data, verbatim), strict=False))
    for about in workbook.sheets_metadata:
        if about.typ == python_calamine.SheetTypeEnum.WorkSheet:
            marks = by_name.get(about.name) or Marks()
            with _explained(path):
                sheet = workbook.get_sheet_by_name(about.name)
                marks.merged += sheet.merged_cell_ranges or []
            is_hidden = about.visible != python_calamine.SheetVisibleEnum.Visible
            yield about.name, is_hidden, _completed(_rows(sheet), marks, path), marks


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except python_calamine.PasswordError as failure:
        raise Refusal("locked", path, Message("tables.locked", path=path)) from failure
    except BaseException as failure:
        damage = (python_calamine.CalamineError, zipfile.BadZipFile, zlib.error, etree.LxmlError, EOFError)
        odd_content = (ValueError, LookupError, struct.error, OverflowError, RuntimeError, OSError)
        # A panic in the Rust reader is a BaseException whose class cannot be imported.
        if isinstance(failure, damage + odd_content) or type(failure).__name__ == "PanicException":
            raise Refusal("not-a-table", path, Message("tables.not_a_table", path=path)) from failure
        raise


def too_many_cells(path: Path) -> Refusal:
    return Refusal("limit", path, Message("tables.too_many_cells", path=path, limit=MOST_CELLS))


def too_many_rows(path: Path) -> Refusal:
    return Refusal("limit", path, Message("tables.too_many_rows", path=path, limit=MOST_ROWS))


def _rows(sheet: python_calamine.CalamineSheet) -> Iterator[list[str]]:
    if sheet.start is not None:
        left = sheet.start[1]
        for cells in sheet.iter_rows():
            yield [""] * left + [cell if type(cell) is str else _text(cell) for cell in cells]


def _completed(rows: Iterable[list[str]], marks: Marks, path: Path) -> Iterator[list[str]]:
    """With the marks' texts in place, and each merged cell, and its link, repeated downwards."""
    starting: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for (top, column), (last, _) in marks.merged:
        starting[top].append((column, last))
        marks.link(((top, column), (last, column)), marks.links.get((top, column), ""))
    below: dict[int, tuple[int, str]] = {}  # by column: the last row of a merged cell, and its text
    cells, last_marked = 0, max(marks.texts, default=-1)
    with _explained(path):
        for index, read in enumerate(chain(rows, repeat(None))):
            if read is None and index > last_marked:
                return
            row = read or []
            for column, text in marks.texts.get(index, {}).items():
                _put(row, column, text)
            for column, last in starting.get(index, ()):
                if column < len(row):
                    below[column] = (last, row[column])
            for column, (last, text) in below.items():
                if index <= last:
                    _put(row, column, text)
            if (cells := cells + len(row)) > MOST_CELLS:
                raise too_many_cells(path)
            yield row


def _put(row: list[str], column: int, text: str) -> None:
    row.extend([""] * (column + 1 - len(row)))
    row[column] = text


def _text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return plain_number(cell)
    if isinstance(cell, datetime):  # a fraction of a day is rarely a whole second
        return (cell + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    return str(cell)


def _xls_marks(data: bytes, verbatim: bool) -> list[Marks]:
    sheets = xls_records.read_marks(data)
    for index, rows in xls_records.formatted_numbers(data).items() if verbatim else ():
        for row, texts in rows.items():
            sheets[index].texts.setdefault(row, {}).update(texts)
    return sheets


def _zip_marks(archive: Parts, path: Path) -> dict[str, Marks]:
    """By sheet. The reader allots a cell for the whole rectangle, so what would ask for gigabytes is refused here."""
    if archive.workbook.endswith(".xml"):
        parts = {name: part for name, (part, _) in xlsx_stream.worksheets(archive).items()}
        if any(_area(archive, part, path) > MOST_CELLS for part in parts.values()):
            raise too_many_cells(path)
        return {name: xlsx_stream.read_marks(archive, part) for name, part in parts.items()}
    sheets = xlsb_marks.examine(archive) if archive.workbook else _ods_sheets(archive, path)
    if any(sheet.filled_rows > MOST_ROWS for sheet in sheets.values()):
        raise too_many_rows(path)
    if any(sheet.width * sheet.height > MOST_CELLS for sheet in sheets.values()):
        raise too_many_cells(path)
    return {name: sheet.marks for name, sheet in sheets.items()}


def _ods_sheets(archive: Parts, path: Path) -> dict[str, Extent]:
    filled = 0
    for row in _raw_rows(archive, ods_marks.CONTENT):
        filled = (0 if b":table>" in row else filled) + (b"value-type" in row)
        if filled > MOST_ROWS:
            raise too_many_rows(path)
    return ods_marks.examine(archive, MOST_ROWS, MOST_CELLS)


def _area(archive: Parts, part: str, path: Path) -> int:
    """The cells from A1 to the last filled one. Too many rows are refused on the way."""
    widest, lowest, filled = b"", b"0", 0
    for row in _raw_rows(archive, part):
        if (end := max(row.rfind(b"v>"), row.rfind(b"is>"))) < 0:
            continue
        if (filled := filled + 1) > MOST_ROWS:
            raise too_many_rows(path)
        if cell := _CELL_NAME.match(row, max(row.rfind(b"<c ", 0, end), row.rfind(b":c ", 0, end)) + 1):
            column, lowest = cell.groups()
            if (len(column), column) > (len(widest), widest):
                widest = column
    return (xlsx_stream.column_of(widest.decode()) + 1) * int(lowest) if widest else 0


def _raw_rows(archive: Parts, part: str) -> Iterator[bytes]:
    """A part's bytes, cut where a row ends. Measuring these takes a twentieth of the time that parsing does."""
    rest = b""
    for chunk in archive.chunks(part):
        *rows, rest = (rest[-CHUNK_BYTES:] + chunk).split(b"row>")
        yield from rows
