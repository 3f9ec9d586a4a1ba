"""The cells of XLSX, XLS and ODS files as text, with each merged cell repeated over its range."""

import io
import re
import struct
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path

import python_calamine
from lxml import etree

from neopack_core.files import CHUNK_BYTES
from neopack_core.findings import Refusal
from neopack_core.messages import Message
from neopack_core.sources import xls_records, xlsx_stream
from neopack_core.sources.number_formats import plain_number

INFLATED_LIMIT_BYTES = 2_000_000_000
MOST_CELLS = 60_000_000

_FILLED_CELL = re.compile(rb'c r="([A-Z]{1,3})([0-9]{1,7})"[^>]*(?<!/)>')
_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"

Range = xlsx_stream.Range


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_workbook(
    data: bytes, path: Path, *, verbatim: bool = False
) -> Iterator[tuple[str, bool, Iterator[list[str]]]]:
    """Each sheet's name, whether it is hidden, and its rows from the first."""
    with _explained(path):
        if verbatim and data.startswith(b"PK") and xlsx_stream.is_xlsx(archive := zipfile.ZipFile(io.BytesIO(data))):
            if sum(entry.file_size for entry in archive.infolist()) > INFLATED_LIMIT_BYTES:
                raise _too_many_cells(path)
            for name, is_hidden, rows, merged in xlsx_stream.read_sheets(archive):
                yield name, is_hidden, _filled_down(rows, merged, path)
            return
        ods_ranges = _examine_zip(data, path) if data.startswith(b"PK") else {}
        workbook = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        numbers = xls_records.formatted_numbers(data) if verbatim and not data.startswith(b"PK") else {}
    for index, about in enumerate(workbook.sheets_metadata):
        if about.typ == python_calamine.SheetTypeEnum.WorkSheet:
            with _explained(path):
                sheet = workbook.get_sheet_by_name(about.name)
                ranges = sheet.merged_cell_ranges or ods_ranges.get(about.name, [])
            rows = _filled_down(_rows(sheet, numbers.get(index, {})), ranges, path)
            yield about.name, about.visible != python_calamine.SheetVisibleEnum.Visible, rows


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


def _too_many_cells(path: Path) -> Refusal:
    return Refusal("limit", path, Message("tables.too_many_cells", path=path, limit=MOST_CELLS))


def _rows(sheet: python_calamine.CalamineSheet, numbers: Mapping[int, Mapping[int, str]]) -> Iterator[list[str]]:
    """``numbers``, by row and column, replace what the reader makes of those cells."""
    if sheet.start is None:
        return
    left = sheet.start[1]
    for index, cells in enumerate(sheet.iter_rows()):
        row = [""] * left + [cell if type(cell) is str else _text(cell) for cell in cells]
        for column, text in numbers.get(index, {}).items():
            row[column] = text
        yield row


def _filled_down(rows: Iterable[list[str]], ranges: list[Range], path: Path) -> Iterator[list[str]]:
    starting: dict[int, list[Range]] = defaultdict(list)
    for merged in ranges:
        starting[merged[0][0]].append(merged)
    below: dict[int, tuple[int, str]] = {}  # by column: the last row of a merged cell, and its text
    cells = 0
    with _explained(path):
        for index, row in enumerate(rows):
            for (_, column), (last, _) in starting.get(index, ()):
                if column < len(row):
                    below[column] = (last, row[column])
            for column, (last, text) in below.items():
                if index <= last:
                    row.extend([""] * (column + 1 - len(row)))
                    row[column] = text
            if (cells := cells + len(row)) > MOST_CELLS:
                raise _too_many_cells(path)
            yield row


def _text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return plain_number(cell)
    if isinstance(cell, datetime):  # a fraction of a day is rarely a whole second
        return (cell + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    return str(cell)


def _examine_zip(data: bytes, path: Path) -> dict[str, list[Range]]:
    """Refuses what would exhaust the memory, and returns an ODS file's merged ranges, which the reader does not."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        entries = archive.infolist()
        too_big = sum(entry.file_size for entry in entries) > INFLATED_LIMIT_BYTES
        if too_big or any(_area(archive, e) > MOST_CELLS for e in entries if e.filename.startswith("xl/worksheets/")):
            raise _too_many_cells(path)
        return _ods_ranges(archive) if "content.xml" in archive.namelist() else {}


def _area(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> int:
    """The reader allots a cell for the whole rectangle, so one stray value in a far corner would ask for gigabytes."""
    widest, lowest, rest = b"", 0, b""
    with archive.open(entry) as stream:
        while chunk := stream.read(CHUNK_BYTES):
            if cells := _FILLED_CELL.findall(rest + chunk):
                widest = max({widest, *(column for column, _ in cells)}, key=lambda name: (len(name), name))
                lowest = max(lowest, int(cells[-1][1]))
            rest = chunk[-200:]
    columns = 0
    for letter in widest:
        columns = columns * 26 + letter - ord("@")
    return columns * lowest


def _ods_ranges(archive: zipfile.ZipFile) -> dict[str, list[Range]]:
    ranges: dict[str, list[Range]] = defaultdict(list)
    heights: dict[str, int] = defaultdict(int)
    with archive.open("content.xml") as stream:
        for _, row in etree.iterparse(stream, tag=_ODS_TABLE + "table-row", resolve_entities=False, no_network=True):
            name = next((table.get(_ODS_TABLE + "name", "") for table in row.iterancestors(_ODS_TABLE + "table")), "")
            top, column = heights[name], 0
            for cell in row:
                if (height := int(cell.get(_ODS_TABLE + "number-rows-spanned", 1))) > 1:
                    ranges[name].append(((top, column), (top + height - 1, column)))
                column += int(cell.get(_ODS_TABLE + "number-columns-repeated", 1))
            heights[name] += int(row.get(_ODS_TABLE + "number-rows-repeated", 1))
            row.clear()
    return ranges
