"""The words in the binary formats: HWP 5 and 3, and Word, Excel and PowerPoint before 2007."""

import re
import struct
import zlib
from collections.abc import Iterator
from typing import IO

import olefile

# The most that one document may inflate to.
MOST_BYTES = 300_000_000

_PARAGRAPH_TEXT = 67
# Each of these codes opens a control of eight characters, which ends with the same code (HWP 5.0 format, table 6).
_HWP_CONTROL = re.compile("([\x01-\x09\x0b\x0c\x0e-\x17]).{3,6}\\1", re.DOTALL)
_HWP_CHARACTERS = str.maketrans({"\r": "\n", "\x18": "-", "\x1e": " ", "\x1f": " "})
_SLIDE_TEXT = {0x0FA0: "utf-16-le", 0x0FA8: "latin-1"}


class Unreadable(Exception):
    """The file's text cannot be had."""


def compound(stream: IO[bytes]) -> Iterator[str]:
    if stream.seek(0, 2) > MOST_BYTES:
        raise Unreadable
    with olefile.OleFileIO(stream) as storage:
        if storage.exists("FileHeader"):
            yield from _hwp5(storage)
        elif storage.exists("WordDocument"):
            yield from _word(storage)
        elif storage.exists("PowerPoint Document") and not storage.exists("EncryptedSummary"):
            yield from _slides(storage.openstream("PowerPoint Document").read())
        elif storage.exists("Workbook"):
            yield from _workbook(stream)
        else:
            raise Unreadable


def hwp3(stream: IO[bytes]) -> Iterator[str]:
    """Only digits and Latin letters, which are stored as in UTF-16. Hangul is in a code of its own."""
    facts = stream.read(30 + 128)[30:]
    if facts[96:98] != b"\0\0":  # a password
        raise Unreadable
    stream.seek(1008 + int.from_bytes(facts[126:128], "little"), 1)
    body = stream.read(MOST_BYTES)
    runs = re.findall(rb"(?:[ -~]\0){4,}", _inflated(body) if facts[124] else body)
    yield b"\n\0".join(runs).decode("utf-16-le")


def _inflated(data: bytes) -> bytes:
    inflater = zlib.decompressobj(-zlib.MAX_WBITS)
    inflated = inflater.decompress(data, MOST_BYTES)
    if not inflater.eof:
        raise Unreadable
    return inflated


def _hwp5(storage: "olefile.OleFileIO[str]") -> Iterator[str]:
    """Cells, text boxes, notes and headers all hold the same paragraphs as the body does."""
    flags = storage.openstream("FileHeader").read(40)[36]
    is_compressed, is_locked, is_for_distribution = flags & 0x01, flags & 0x12, flags & 0x04
    sections = [name for name in storage.listdir() if name[0] == ("ViewText" if is_for_distribution else "BodyText")]
    if is_locked or not sections:
        raise Unreadable
    for name in sorted(sections, key=lambda name: (len(name[-1]), name[-1])):
        data = storage.openstream(name).read()
        data = _unscrambled(data) if is_for_distribution else data
        yield "".join(_paragraphs(_inflated(data) if is_compressed else data)).translate(_HWP_CHARACTERS)


def _paragraphs(section: bytes) -> Iterator[str]:
    position, number = 0, struct.Struct("<I").unpack_from
    while position + 4 <= len(section):
        (header,) = number(section, position)
        position, size = position + 4, header >> 20
        if size == 0xFFF:
            position, (size,) = position + 4, number(section, position)
        if header & 0x3FF == _PARAGRAPH_TEXT:
            text = section[position : position + size].decode("utf-16-le", "replace")
            yield _HWP_CONTROL.sub(lambda control: "\t" if control[1] == "\t" else "", text)
        position += size


def _unscrambled(data: bytes) -> bytes:
    """A document for distribution (배포용) carries its own key, as Hancom's published description of it explains."""
    from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

    block = data[4:260]
    state, mask = int.from_bytes(block[:4], "little"), bytearray()
    while len(mask) < len(block):  # pairs from Microsoft C's rand(): a byte, and how often it repeats
        value = (state * 214013 + 2531011) & 0xFFFFFFFF
        state = (value * 214013 + 2531011) & 0xFFFFFFFF
        mask += bytes([value >> 16 & 0xFF]) * ((state >> 16 & 0x0F) + 1)
    start = 4 + (block[0] & 0x0F)
    key = bytes(block[index] ^ mask[index] for index in range(start, start + 16))
    return Cipher(algorithms.AES(key), modes.ECB()).decryptor().update(data[260:])


def _word(storage: "olefile.OleFileIO[str]") -> Iterator[str]:
    """The pieces that the table of [MS-DOC] 2.8.35 names."""
    document = storage.openstream("WordDocument").read()
    if document[11] & 0x01:  # fEncrypted
        raise Unreadable
    start, length = struct.unpack_from("<II", document, 0x01A2)
    table = storage.openstream("1Table" if document[11] & 0x02 else "0Table").read()[start : start + length]
    position = 0
    while table[position] == 1:  # formatting comes first
        position += 3 + struct.unpack_from("<H", table, position + 1)[0]
    count = (struct.unpack_from("<I", table, position + 1)[0] - 4) // 12
    edges = struct.unpack_from(f"<{count + 1}I", table, position + 5)
    if list(edges) != sorted(edges) or edges[-1] > len(document):
        raise Unreadable
    for index in range(count):
        (place,) = struct.unpack_from("<I", table, position + 9 + 4 * count + 8 * index + 2)
        characters = edges[index + 1] - edges[index]
        if place & 0x40000000:
            text = document[(place := (place & 0x3FFFFFFF) // 2) : place + characters].decode("cp1252", "replace")
        else:
            text = document[place : place + 2 * characters].decode("utf-16-le", "replace")
        yield re.sub("[\r\x07\x0b]", "\n", text).replace("\x1e", "-")


def _slides(records: bytes) -> Iterator[str]:
    position = 0
    while position + 8 <= len(records):
        version, kind, size = struct.unpack_from("<HHI", records, position)
        position += 8
        if kind in _SLIDE_TEXT:
            yield records[position : position + size].decode(_SLIDE_TEXT[kind], "replace") + "\n"
        if version & 0x0F != 0x0F:  # a container's records follow its header
            position += size


def _workbook(stream: IO[bytes]) -> Iterator[str]:
    from python_calamine import CalamineWorkbook

    stream.seek(0)
    book = CalamineWorkbook.from_filelike(stream)
    for name in book.sheet_names:
        cells = (cell for row in book.get_sheet_by_name(name).to_python() for cell in row if cell != "")
        yield "".join(f"{cell:.15g}\n" if isinstance(cell, float) else f"{cell}\n" for cell in cells)
