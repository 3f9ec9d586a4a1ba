"""What a binary workbook (MS-XLSB) holds beside its cells' values, and the workbook reader does not tell."""

import io
import struct
from collections.abc import Iterator

from neopack_core.formats.tables.marks import ERROR_CODES, Extent, file_of
from neopack_core.formats.tables.workbook_parts import Parts

_ROW, _SHEET, _HYPERLINK = 0, 156, 494
_FILLED_CELLS, _ERROR_CELLS = range(2, 12), (3, 11)


def examine(parts: Parts) -> dict[str, Extent]:
    """By the sheet's name."""
    related, sheets = parts.related(parts.workbook), {}
    for body in (body for kind, body in _records(parts, parts.workbook) if kind == _SHEET):
        relation, end = _text(body, 8)
        kind, part = related.get(relation, ("", ""))
        if kind == "worksheet":
            sheets[_text(body, end)[0]] = _sheet(parts, part)
    return sheets


def _sheet(parts: Parts, part: str) -> Extent:
    sheet, targets, row = Extent(), parts.targets(part), 0
    for kind, body in _records(parts, part):
        if kind == _ROW:
            row = int.from_bytes(body[:4], "little")
            if body[11] & 0x10:
                sheet.marks.hidden.add(row)
        elif kind in _FILLED_CELLS:
            column = int.from_bytes(body[:4], "little")
            sheet.filled_rows += row >= sheet.height
            sheet.width, sheet.height = max(sheet.width, column + 1), max(sheet.height, row + 1)
            if kind in _ERROR_CELLS:
                sheet.marks.put_error(row, column, ERROR_CODES.get(body[8], ""))
        elif kind == _HYPERLINK:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            sheet.marks.link(((top, left), (bottom, right)), file_of(targets.get(_text(body, 16)[0], ("", ""))[1]))
    return sheet


def _text(body: bytes, start: int) -> tuple[str, int]:
    """A text, and where it ends."""
    end = start + 4 + 2 * max(0, int.from_bytes(body[start : start + 4], "little", signed=True))
    return body[start + 4 : end].decode("utf-16-le", "replace"), end


def _records(parts: Parts, part: str) -> Iterator[tuple[int, bytes]]:
    stream = io.BytesIO(data := b"".join(parts.chunks(part)))

    def number() -> int:
        value = 0
        for shift in (0, 7, 14, 21):
            value |= ((byte := stream.read(1)[0]) & 0x7F) << shift
            if byte < 0x80:
                break
        return value

    while stream.tell() < len(data):
        yield number(), stream.read(number())
