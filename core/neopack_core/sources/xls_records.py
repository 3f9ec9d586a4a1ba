"""What an XLS file holds beside its cells' values, and the workbook reader does not tell: number formats and macros."""

import io
import struct
from collections import defaultdict
from collections.abc import Iterator

import olefile

from neopack_core.sources.number_formats import plain_number, speller

# Record types of BIFF8, the format of Excel 97 to 2003.
_FORMULA, _EOF, _DATE_MODE, _SHEET, _MULTIPLE_RK, _STYLE = 0x06, 0x0A, 0x22, 0x85, 0xBD, 0xE0
_NUMBER, _RK, _FORMAT = 0x203, 0x27E, 0x41E
_MACRO_SHEETS = (b"\x01", b"\x06")


def formatted_numbers(data: bytes) -> dict[int, dict[int, dict[int, str]]]:
    """By sheet, row and column: the numbers that their format spells otherwise than plainly."""
    stream = _workbook(data)
    codes, format_ids, starts, is_1904 = {}, [], [], False
    for kind, body in _records(stream, 0):
        if kind == _FORMAT:
            format_id, _, flags = struct.unpack_from("<HHB", body)
            codes[format_id] = body[5:].decode("utf-16-le" if flags & 1 else "latin-1", "replace")
        elif kind == _STYLE:
            format_ids.append(int.from_bytes(body[2:4], "little"))
        elif kind == _SHEET:
            starts.append(int.from_bytes(body[:4], "little"))
        elif kind == _DATE_MODE:
            is_1904 = body[0] == 1
    spellers = {style: speller(format_id, codes, is_1904=is_1904) for style, format_id in enumerate(format_ids)}
    found: dict[int, dict[int, dict[int, str]]] = defaultdict(lambda: defaultdict(dict))
    for sheet, start in enumerate(starts):
        for row, column, style, number in _numbers(stream, start):
            if (spell := spellers.get(style, plain_number)) is not plain_number:
                found[sheet][row][column] = spell(number)
    return found


def has_macros(data: bytes) -> bool:
    """Visual Basic, or the macro sheets of Excel 4."""
    with olefile.OleFileIO(io.BytesIO(data)) as container:
        if container.exists("_VBA_PROJECT_CUR"):
            return True
    return any(kind == _SHEET and body[5:6] in _MACRO_SHEETS for kind, body in _records(_workbook(data), 0))


def _workbook(data: bytes) -> bytes:
    """Empty for the formats before Excel 97, whose stream has another name."""
    with olefile.OleFileIO(io.BytesIO(data)) as container:
        return bytes(container.openstream("Workbook").read()) if container.exists("Workbook") else b""


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        if kind == _EOF:
            return
        position += 4 + size
        yield kind, stream[position - size : position]


def _numbers(stream: bytes, start: int) -> Iterator[tuple[int, int, int, float]]:
    for kind, body in _records(stream, start):
        if kind == _NUMBER or (kind == _FORMULA and body[12:14] != b"\xff\xff"):
            yield struct.unpack_from("<HHHd", body)
        elif kind in (_RK, _MULTIPLE_RK):
            row, first = struct.unpack_from("<HH", body)
            cells = struct.iter_unpack("<Hi", body[4:] if kind == _RK else body[4:-2])
            for column, (style, packed) in enumerate(cells, first):
                number = packed >> 2 if packed & 2 else struct.unpack("<d", struct.pack("<ii", 0, packed & ~3))[0]
                yield row, column, style, number / (100 if packed & 1 else 1)
