"""One writer, reader and checker for every table of NAK 29-2: rows of fields parted by 0x00."""

import codecs
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from dataclasses import field as declared
from datetime import datetime
from functools import lru_cache
from importlib.resources.abc import Traversable

from neopack_core.model.settings import Archive
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Finding, Refusal, Severity, error
from neopack_core.plumbing.messages import Message

LIMIT_BYTES = 200_000_000
MOST_FAULTS = 1000

Row = Mapping[str, str]

_LINE_END = re.compile(r"\r\n|\r|\n")
# Whatever some reader takes for the end of a field, a line or the file.
_BREAKS_A_ROW = re.compile("[\0\n\v\f\r\x1a\x1c-\x1e\x85\u2028\u2029]")
_WHOLE, _FRACTION = re.compile("[0-9]+"), re.compile(r"[0-9]+(\.[0-9]+)?")
_DATE_FORMATS = {4: "%Y", 8: "%Y%m%d", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}


@dataclass(frozen=True, slots=True)
class Field:
    """``length`` is the most, or the only length if the field is ``exact`` or a date. None is no limit.

    ``codes`` gives each code's meaning. ``required_when`` names another field and the values of it that make this
    one required (해당시 필수). ``no_date`` is what a date field holds when there is no such date.
    """

    name: str
    label: str
    length: int | None
    required: bool = True
    exact: bool = False
    is_date: bool = False
    is_number: bool = False
    codes: Mapping[str, str] = declared(default_factory=dict, hash=False)
    required_when: tuple[str, tuple[str, ...]] | None = None
    has_fraction: bool = False
    pattern: str = ""
    no_date: str = ""

    @property
    def is_prose(self) -> bool:
        return not (self.codes or self.is_date or self.is_number or self.exact)

    def spelled_out(self, value: str) -> str:
        """A code with its meaning: ``40 영구``."""
        return f"{value} {self.codes[value]}" if value in self.codes else value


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
    return (finding for _, finding in field_faults(table, row, archive, subject))


def field_faults(table: Table, row: Row, archive: Archive, subject: str) -> Iterator[tuple[Field, Finding]]:
    for field in table.fields:
        value = row.get(field.name, "")
        if not value and field.required_when:
            other, values = table.field(field.required_when[0]), field.required_when[1]
            if (given := row.get(other.name, "")) in values:
                message = Message("lists.needed", field=field.label, other=other.label, value=other.spelled_out(given))
                yield field, error("A207", subject, message)
        for finding in check_value(field, value, archive, subject):
            yield field, finding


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
        if value != field.no_date and (length != field.length or not _is_date(value)):
            yield error("A202", subject, Message("lists.bad_date", field=field.label, value=value))
    elif field.codes:
        if value not in field.codes:
            yield error("A203", subject, Message("lists.bad_code", field=field.label, value=value))
    elif field.length is not None and (length > field.length or (field.exact and length != field.length)):
        unit = Message("lists.bytes" if in_bytes else "lists.characters")
        key = "lists.wrong_length" if field.exact else "lists.too_long"
        yield error("A201", subject, Message(key, field=field.label, found=length, limit=field.length, unit=unit))
    elif field.is_number and not (_FRACTION if field.has_fraction else _WHOLE).fullmatch(value):
        yield error("A203", subject, Message("lists.not_a_number", field=field.label, value=value))
    elif field.pattern and not re.fullmatch(field.pattern, value):
        yield error("A203", subject, Message("lists.bad_code", field=field.label, value=value))


def read_rows(
    table: Table, file: Traversable, *, is_reply: bool = False
) -> tuple[list[tuple[int, Row]], list[Finding]]:
    """The rows that have the right number of fields, each with its line number, and the faults of the file.

    Takes either encoding, any line ends and a trailing separator, since each is some archive's habit. In a reply,
    prose that is missing or too long only warns: it changes nothing of what the archive decided.
    """
    text = _decoded(files.read_bytes(file, LIMIT_BYTES))
    if text is None:
        return [], [error("A101", file, Message("lists.encoding"))]
    rows: list[tuple[int, Row]] = []
    findings: list[Finding] = []
    names, archive, subject, errors = [field.name for field in table.fields], Archive(), str(file), 0
    for number, line in enumerate(_LINE_END.split(text.removesuffix("\x1a")), 1):
        if not line.strip():
            continue
        values = [value.strip(" ") for value in line.split("\0", len(names) + 1)]
        if len(values) == len(names) + 1 and not values[-1]:
            values.pop()
        if len(values) != len(names):
            message = Message("lists.field_count", found=line.count("\0") + 1, expected=len(names))
            faults = [(False, error("A101", file, message))]
        else:
            rows.append((number, dict(zip(names, values, strict=True))))
            faults = [
                (is_reply and f.is_prose, fault) for f, fault in field_faults(table, rows[-1][1], archive, subject)
            ]
        for is_harmless, fault in faults:
            errors += not is_harmless
            if not is_harmless or len(findings) < MOST_FAULTS:
                key = "lists.at_line" if not is_reply else "lists.odd_line" if is_harmless else "lists.at_reply_line"
                severity = Severity.WARNING if is_harmless else Severity.ERROR
                findings.append(Finding(fault.code, severity, subject, Message(key, line=number, fault=fault.message)))
        if errors >= MOST_FAULTS:
            findings.append(error("limit", file, Message("lists.too_many_faults", line=number)))
            break
    return rows, findings


def _decoded(data: bytes) -> str | None:
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))  # saved again with Notepad
    for encoding in ("utf-16",) if is_wide else ("utf-8-sig", "cp949"):
        with suppress(UnicodeDecodeError):
            return data.decode(encoding)
    return None


def _unwritable(field: Field, value: str, archive: Archive) -> Message | None:
    if _BREAKS_A_ROW.search(value):
        return Message("lists.line_break", field=field.label)
    try:
        value.encode(archive.encoding)
    except UnicodeEncodeError as failure:
        character = f"U+{ord(value[failure.start]):04X}"
        return Message("lists.unencodable", field=field.label, character=character, encoding=archive.encoding)
    return None


@lru_cache(maxsize=4096)
def _is_date(value: str) -> bool:
    try:
        datetime.strptime(value, _DATE_FORMATS[len(value)])
    except (KeyError, ValueError):
        return False
    return value.isascii() and value.isdigit()
