"""What an XLS file holds beside its cells' values, and the workbook reader does not tell: formats, marks and macros."""

import io
import re
import struct
from collections import defaultdict
from collections.abc import Iterator

import olefile

from neopack_core.formats.tables.marks import ERROR_CODES, NO_VALUE, Marks, file_of
from neopack_core.formats.tables.number_formats import plain_number, speller

# Record types of BIFF8, the format of Excel 97 to 2003.
_FORMULA, _EOF, _DATE_MODE, _SHEET, _MULTIPLE_RK, _STYLE = 0x06, 0x0A, 0x22, 0x85, 0xBD, 0xE0
_NUMBER, _RK, _FORMAT = 0x203, 0x27E, 0x41E
_HYPERLINK, _CALCULATED_BY, _BOOLEAN_OR_ERROR, _ROW, _BOF = 0x1B8, 0x1C1, 0x205, 0x208, 0x809
_FILE_MONIKER = bytes.fromhex("0303000000000000c000000000000046")
# A text, at most one more text or a cell, and a call of function 359, which is HYPERLINK. Spaces are tokens too.
_REST_OF_HYPERLINK = re.compile(rb"(?:\x19\x40..)*(?:\x17.*|[\x24\x44]....)?[\x22\x42][\x01\x02]\x67\x01", re.DOTALL)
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


def read_marks(data: bytes) -> list[Marks]:
    """For each sheet, all but the merged cells."""
    stream = _workbook(data) or _workbook(data, "Book")
    top = list(_records(stream, 0))
    was_calculated = not _is_biff8(stream) or any(kind == _CALCULATED_BY for kind, _ in top)
    starts = [int.from_bytes(body[:4], "little") for kind, body in top if kind == _SHEET]
    return [_marks(stream, start, was_calculated) for start in starts]


def _is_biff8(stream: bytes) -> bool:
    return stream[4:6] == b"\x00\x06"


def _marks(stream: bytes, start: int, was_calculated: bool) -> Marks:
    marks = Marks()
    for kind, body in _records(stream, start):
        if kind == _ROW and body[12] & 0x20:
            marks.hidden.add(int.from_bytes(body[:2], "little"))
        elif kind == _HYPERLINK:
            top, bottom, left, right = struct.unpack_from("<4H", body)
            marks.link(((top, left), (bottom, right)), _linked_file(body[28:]))
        elif kind == _BOOLEAN_OR_ERROR and body[7]:
            row, column = struct.unpack_from("<HH", body)
            marks.put_error(row, column, ERROR_CODES.get(body[6], ""))
        elif kind == _FORMULA:
            row, column, size = struct.unpack_from("<HH16xH", body)
            result = body[6] if body[12:14] == b"\xff\xff" else None
            if result == 2:
                marks.put_error(row, column, ERROR_CODES.get(body[8], ""))
            elif path := _is_biff8(stream) and _formula_link(body[22 : 22 + size]):
                marks.link(((row, column), (row, column)), path)
                if result == 3:
                    marks.put(row, column, path)
            elif result == 3 and not was_calculated:  # programs that cannot calculate store an empty text
                marks.put(row, column, NO_VALUE)
    return marks


def _formula_link(tokens: bytes) -> str:
    if len(tokens) < 3 or tokens[0] != 0x17:
        return ""
    is_wide = tokens[2] & 1
    end = 3 + (tokens[1] << is_wide)
    if not _REST_OF_HYPERLINK.fullmatch(tokens, end):
        return ""
    target = tokens[3:end].decode("utf-16-le" if is_wide else "latin-1", "replace")
    return file_of(target, is_escaped=target.lower().startswith("file:"))


def _linked_file(link: bytes) -> str:
    """The path in a Hyperlink Object of MS-OSHARED 2.3.7.1, from its flags on."""
    stream = io.BytesIO(link)

    def number(size: int = 4) -> int:
        return int.from_bytes(stream.read(size), "little")

    def wide(size: int) -> str:
        return stream.read(size).decode("utf-16-le", "replace").partition("\0")[0]

    flags = number()
    for name in (0x10, 0x80):  # the text shown, and a frame
        if flags & name:
            wide(2 * number())
    if not flags & 1:
        return ""
    if flags & 0x100:
        return file_of(wide(2 * number()), is_escaped=False)
    if stream.read(16) != _FILE_MONIKER:
        return file_of(wide(number()))
    above, path = number(2), stream.read(number()).partition(b"\0")[0].decode("cp949", "replace")
    stream.read(24)
    if number():
        size, _ = number(), number(2)
        path = wide(size)
    return "..\\" * above + path


def has_macros(data: bytes) -> bool:
    """Visual Basic, or the macro sheets of Excel 4."""
    with olefile.OleFileIO(io.BytesIO(data)) as container:
        if container.exists("_VBA_PROJECT_CUR"):
            return True
    return any(kind == _SHEET and body[5:6] in _MACRO_SHEETS for kind, body in _records(_workbook(data), 0))


def _workbook(data: bytes, name: str = "Workbook") -> bytes:
    """Before Excel 97 the stream was called Book."""
    with olefile.OleFileIO(io.BytesIO(data)) as container:
        return bytes(container.openstream(name).read()) if container.exists(name) else b""


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """Those of the workbook or of one sheet. A chart inside a sheet has a beginning and an end of its own."""
    depth = 0
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        position += 4 + size
        depth += (kind == _BOF) - (kind == _EOF)
        if depth < 1:
            return
        if depth == 1:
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
