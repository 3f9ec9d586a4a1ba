"""Reads dBase III and IV, FoxPro and Visual FoxPro tables with their memos. The text itself tells its encoding."""

import codecs
import re
import struct
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO

from neopack_core.formats.tables.workbooks import MOST_ROWS, too_many_rows
from neopack_core.jobs.catalogue.model import Table
from neopack_core.plumbing.findings import Finding, Place, Refusal, error, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.names import fold

BLOCK_BYTES = 512
END_OF_TEXT = b"\x1a"

_VISUAL_FOXPRO = b"\x30\x31\x32"
_VERSIONS = b"\x03\x43\x63\x83\x8b\xcb\xf5\xfb" + _VISUAL_FOXPRO
_LONGEST_MEMO_BYTES = 1_000_000
_SAMPLE_VALUES = 2000
_IDEOGRAPH = re.compile("[\u3400-\u9fff]")
_ZERO_FRACTION = re.compile(rb"(?<=[0-9])\.0*$")
_JULIAN_DAY_OF_YEAR_1 = 1_721_426


def _undecodable(failure: UnicodeError) -> tuple[str, int]:
    """Windows' GBK has the euro sign at 0x80. Anything else is marked, and the checks report the mark."""
    assert isinstance(failure, UnicodeDecodeError)
    is_euro = failure.encoding == "gb18030" and failure.object[failure.start] == 0x80
    return "€" if is_euro else "\ufffd", failure.start + 1


codecs.register_error("neopack-dbf", _undecodable)


@dataclass(frozen=True, slots=True)
class _Column:
    name: bytes
    kind: str
    start: int
    end: int


def is_dbf(head: bytes) -> bool:
    return len(head) > 43 and head[0] in _VERSIONS and head[2] <= 12 and head[3] <= 31 and chr(head[43]).isalpha()


def memo_file(path: Path) -> Path | None:
    """The memo file beside a table, in whichever case a disc spells its name."""
    with path.open("rb") as stream:
        is_foxpro = stream.read(1) in b"\xf5\xfb" + _VISUAL_FOXPRO
    wanted = path.with_suffix(".fpt" if is_foxpro else ".dbt")
    if wanted.is_file():
        return wanted
    return next((each for each in sorted(path.parent.iterdir()) if fold(each.name) == fold(wanted.name)), None)


def read_dbf(path: Path, findings: list[Finding]) -> Iterator[Table]:
    """Adds to ``findings`` as the rows are read."""
    with ExitStack() as opened:
        stream = opened.enter_context(path.open("rb"))
        head = stream.read(32)
        if head[15] == 1:
            raise Refusal("encrypted", path, Message("catalogue.encrypted", path=path))
        declared, header_bytes, record_bytes = struct.unpack_from("<LHH", head, 4)
        columns = list(_columns(stream.read(max(0, header_bytes - 32)), record_bytes))
        if not columns or columns[-1].end > record_bytes or stream.tell() != header_bytes:
            raise Refusal("damaged", path, Message("catalogue.damaged", path=path))
        if path.stat().st_size > MOST_ROWS * record_bytes and _live_rows(stream, record_bytes) > MOST_ROWS:
            raise too_many_rows(path)
        memos = None
        if any(column.kind == "M" for column in columns):
            if (beside := memo_file(path)) is None:
                raise Refusal("memo", path, Message("catalogue.no_memo", path=path))
            memos = _Memos(opened.enter_context(beside.open("rb")), beside, head[0])
        readers = [(_reader(column, memos), column.start, column.end) for column in columns]

        def rows(notes: list[Finding]) -> Iterator[tuple[int, list[bytes]]]:
            stream.seek(header_bytes)
            number = deleted = 0
            while len(record := stream.read(record_bytes)) == record_bytes and record[:1] in b" *\0":
                if number >= declared and not record.strip(b"\0"):  # padding to a whole sector
                    break
                number += 1
                if record[:1] == b"*":
                    deleted += 1
                    continue
                try:
                    yield number, [read(record[start:end]) for read, start, end in readers]
                except (ValueError, OverflowError, struct.error) as failure:
                    message = Message("catalogue.damaged", path=memos.path if memos else path)
                    raise Refusal("damaged", path, message, Place(path, number)) from failure
            if number != declared:
                notes.append(error("count", path, Message("catalogue.count", declared=declared, found=number)))
            if deleted:
                notes.append(warning("deleted-rows", path, Message("catalogue.deleted_rows", count=deleted)))

        values = chain((column.name for column in columns), (value for _, row in rows([]) for value in row))
        encoding = _encoding(values)
        decoded = (
            (number, [value.decode(encoding, "neopack-dbf") if value else "" for value in row])
            for number, row in rows(findings)
        )
        # Ten bytes cut a Chinese name in the middle of a character.
        yield Table(decoded, [column.name.decode(encoding, "ignore") for column in columns])


def _live_rows(stream: BinaryIO, record_bytes: int) -> int:
    """Told by each record's first byte, and counted no further than the limit."""
    count = 0
    while count <= MOST_ROWS and (block := stream.read(record_bytes * 200)):
        count += block[::record_bytes].count(b" ")
    return count


def _columns(descriptors: bytes, record_bytes: int) -> Iterator[_Column]:
    entries = []
    for at in range(0, len(descriptors) - 31, 32):
        if descriptors[at] == 0x0D:
            break
        entries.append(descriptors[at : at + 32])
    # Clipper keeps the high byte of a long text's length where the decimals belong.
    is_plain = 1 + sum(entry[16] for entry in entries) == record_bytes
    start = 1
    for entry in entries:
        kind = chr(entry[11]).upper()
        end = start + entry[16] + (256 * entry[17] if kind == "C" and not is_plain else 0)
        if kind != "0":  # Visual FoxPro's own flags
            yield _Column(entry[:11].partition(b"\0")[0], kind, start, end)
        start = end


def _encoding(values: Iterator[bytes]) -> str:
    """By a vote, since some GBK words (目录) are also valid UTF-8, and a field's end can cut a UTF-8 character."""
    votes = 0
    for value in islice((value for value in values if not value.isascii()), _SAMPLE_VALUES):
        try:
            votes += bool(_IDEOGRAPH.search(value.decode("utf-8")))
        except UnicodeDecodeError:
            votes -= 1
    return "utf-8" if votes > 0 else "gb18030"


def _reader(column: _Column, memos: "_Memos | None") -> Callable[[bytes], bytes]:
    match column.kind, column.end - column.start:
        case "M", _ if memos:
            return memos.read
        case "N" | "F", _:
            return lambda raw: _ZERO_FRACTION.sub(b"", raw.strip(b" \0"))
        case "I", 4:
            return lambda raw: b"%d" % int.from_bytes(raw, "little", signed=True)
        case "B", 8:
            return lambda raw: b"%.15g" % float(struct.unpack("<d", raw)[0])
        case "Y", 8:
            return lambda raw: str(Decimal(struct.unpack("<q", raw)[0]) / 10_000).encode()
        case "T", 8:
            return _moment
        case "V", _:  # a value that does not fill its field has its length in the last byte
            return lambda raw: raw[: raw[-1]] if raw and not raw[raw[-1] : -1].strip(b" \0") else raw
    return lambda raw: raw.rstrip(b" \0")


def _moment(raw: bytes) -> bytes:
    if not raw.strip(b" \0"):
        return b""
    day, milliseconds = struct.unpack("<LL", raw)
    moment = datetime.min + timedelta(day - _JULIAN_DAY_OF_YEAR_1, round(milliseconds / 1000))
    return f"{moment:%Y%m%d %H:%M:%S}".removesuffix(" 00:00:00").encode()


class _Memos:
    def __init__(self, stream: BinaryIO, path: Path, version: int) -> None:
        self._stream, self.path = stream, path
        head = stream.read(BLOCK_BYTES)
        self._is_foxpro = path.suffix.lower() == ".fpt"
        self._block_bytes = BLOCK_BYTES
        if self._is_foxpro:
            self._block_bytes = int.from_bytes(head[6:8], "big")
        elif version in b"\x8b\xcb":
            self._block_bytes = int.from_bytes(head[20:22], "little") or BLOCK_BYTES

    def read(self, pointer: bytes) -> bytes:
        """Raises ValueError unless the whole text is there."""
        if not (digits := pointer.strip(b" \0")) and (len(pointer) != 4 or pointer in (b"    ", bytes(4))):
            return b""
        if not (block := int.from_bytes(pointer, "little") if len(pointer) == 4 else int(digits)):
            return b""
        if block < 0:
            raise ValueError(pointer)
        self._stream.seek(block * self._block_bytes)
        text = self._stream.read(BLOCK_BYTES)
        if self._is_foxpro or text.startswith(b"\xff\xff\x08\x00"):
            size = struct.unpack_from(">L", text, 4)[0] + 8 if self._is_foxpro else struct.unpack_from("<L", text, 4)[0]
            text += self._stream.read(max(0, min(size, _LONGEST_MEMO_BYTES) - len(text)))
            if len(text) < size:
                raise ValueError(pointer)
            return text[8:size]
        while (end := text.find(END_OF_TEXT)) < 0:
            if len(text) > _LONGEST_MEMO_BYTES or not (more := self._stream.read(len(text))):
                raise ValueError(pointer)
            text += more
        return text[:end]
