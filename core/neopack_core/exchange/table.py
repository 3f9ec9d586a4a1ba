"""One writer, reader and checker for every table of NAK 29-2: rows of fields parted by 0x00."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from importlib.resources.abc import Traversable

from neopack_core import files
from neopack_core.findings import Finding, Refusal, error
from neopack_core.messages import Message
from neopack_core.settings import Archive

LIMIT_BYTES = 200_000_000

Row = Mapping[str, str]

_LINE_END = re.compile(r"\r\n|\r|\n")
_BREAKS_A_ROW = re.compile("[\0\r\n]")
_DATE_FORMATS = {4: "%Y", 8: "%Y%m%d", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}


@dataclass(frozen=True, slots=True)
class Field:
    """``length`` is the most, or the only length if the field is ``exact`` or a date. None is no limit."""

    name: str
    label: str
    length: int | None
    required: bool = True
    exact: bool = False
    is_date: bool = False
    is_number: bool = False
    codes: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Table:
    label: str
    fields: tuple[Field, ...]

    def field(self, name: str) -> Field:
        return next(field for field in self.fields if field.name == name)


def encode_row(table: Table, row: Row, archive: Archive) -> bytes:
    """Refuses a value that would shift a field or a row. ``check_row`` finds those beforehand."""
    values = [row.get(field.name, "") for field in table.fields]
    for field, value in zip(table.fields, values, strict=True):
        if fault := _unwritable(field, value, archive):
            raise Refusal("A101", table.label, fault)
    return ("\0".join(values) + ("\r\n" if archive.line_end == "crlf" else "\n")).encode(archive.encoding)


def check_row(table: Table, row: Row, archive: Archive, subject: str) -> Iterator[Finding]:
    for field in table.fields:
        yield from check_value(field, row.get(field.name, ""), archive, subject)


def check_value(field: Field, value: str, archive: Archive, subject: str) -> Iterator[Finding]:
    if not value:
        if field.required:
            yield error("A201", subject, Message("lists.empty", field=field.label))
        return
    if fault := _unwritable(field, value, archive):
        yield error("A101", subject, fault)
        return
    in_bytes = archive.lengths == "bytes"
    length = len(value.encode(archive.encoding)) if in_bytes else len(value)
    if field.is_date:
        if length != field.length or not _is_date(value):
            yield error("A202", subject, Message("lists.bad_date", field=field.label, value=value))
    elif field.codes:
        if value not in field.codes:
            yield error("A203", subject, Message("lists.bad_code", field=field.label, value=value))
    elif field.length is not None and (length > field.length or (field.exact and length != field.length)):
        unit = Message("lists.bytes" if in_bytes else "lists.characters")
        key = "lists.wrong_length" if field.exact else "lists.too_long"
        yield error("A201", subject, Message(key, field=field.label, found=length, limit=field.length, unit=unit))
    elif field.is_number and not (value.isascii() and value.isdigit()):
        yield error("A203", subject, Message("lists.not_a_number", field=field.label, value=value))


def read_rows(table: Table, file: Traversable) -> tuple[list[tuple[int, Row]], list[Finding]]:
    """The rows that have the right number of fields, each with its line number, and every fault of the file.

    Takes either encoding, any line ends and a trailing separator, since each is some archive's habit.
    """
    data = files.read_bytes(file, LIMIT_BYTES)
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
        try:
            text = data.decode("cp949")
        except UnicodeDecodeError:
            return [], [error("A101", file, Message("lists.encoding"))]
    rows: list[tuple[int, Row]] = []
    findings = []
    names = [field.name for field in table.fields]
    for number, line in enumerate(_LINE_END.split(text), 1):
        if not line.strip():
            continue
        values = [value.strip(" ") for value in line.split("\0")]
        if len(values) == len(names) + 1 and not values[-1]:
            values.pop()
        if len(values) != len(names):
            faults = [error("A101", file, Message("lists.field_count", found=len(values), expected=len(names)))]
        else:
            rows.append((number, dict(zip(names, values, strict=True))))
            faults = list(check_row(table, rows[-1][1], Archive(), str(file)))
        findings += [error(f.code, file, Message("lists.at_line", line=number, fault=f.message)) for f in faults]
    return rows, findings


def _unwritable(field: Field, value: str, archive: Archive) -> Message | None:
    if _BREAKS_A_ROW.search(value):
        return Message("lists.line_break", field=field.label)
    try:
        value.encode(archive.encoding)
    except UnicodeEncodeError as failure:
        character = f"U+{ord(value[failure.start]):04X}"
        return Message("lists.unencodable", field=field.label, character=character, encoding=archive.encoding)
    return None


def _is_date(value: str) -> bool:
    try:
        datetime.strptime(value, _DATE_FORMATS[len(value)])
    except (KeyError, ValueError):
        return False
    return value.isascii() and value.isdigit()
