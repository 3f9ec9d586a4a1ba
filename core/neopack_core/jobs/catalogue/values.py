"""What can be wrong with one value: its presence, type, length, date and characters."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from neopack_core.formats.tables.marks import NO_VALUE, is_error_text
from neopack_core.formats.tables.reading import CELL_ERROR
from neopack_core.jobs.catalogue.structures import Field, Kind
from neopack_core.plumbing.findings import Severity
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.text import NOT_XML

UNREADABLE = "\ufffd"

_YEARS = range(1800, 2101)
_OPEN = {
    "",
    "无",
    "公开",
    "非密",
    "非涉密",
    "不涉密",
    "无密",
    "无密级",
    "普通",
    "一般",
    "解密",
    "已解密",
    "-",
    "—",
    "/",
}
_TIME = r"(?:[ T]?(?:[01]?\d|2[0-3]):[0-5]\d(?::[0-5]\d)?)?"
_COMPACT = re.compile(rf"(\d{{4}})(?:(\d\d)(?:(\d\d)(?:[0-2]\d[0-5]\d[0-5]\d|{_TIME}))?)?", re.ASCII)
_SPELLED = re.compile(rf"(\d{{4}})(?:年|[-./年](\d\d?)(?:月|[-./月](\d\d?)日?{_TIME})?)", re.ASCII)


@dataclass(frozen=True, slots=True)
class Fault:
    code: str
    severity: Severity
    message: Message


def parse_date(text: str) -> tuple[int, int, int] | None:
    """Year, month and day. Catalogues write what is unknown as zeros, and so does this."""
    text = unicodedata.normalize("NFKC", text).strip()
    if not (match := _COMPACT.fullmatch(text) or _SPELLED.fullmatch(text)):
        return None
    year, month, day = (int(part or 0) for part in match.groups())
    try:
        date(year or 2000, month or 1, day or 1)
    except ValueError:
        return None
    return (year, month, day) if year in _YEARS or (year == 0 and len(text) == 8) else None


def faults_of(field: Field, value: str) -> list[Fault]:
    """The errors first."""
    bare = value.strip()
    if not bare and field.is_required:
        return [Fault("required", Severity.ERROR, Message("catalogue.required", field=field.title))]
    if is_error_text(bare):
        return [_error(CELL_ERROR, Message("tables.formula" if bare == NO_VALUE else "tables.error", value=bare))]
    found = []
    if control := NOT_XML.search(value):
        found.append(_error("character", Message("catalogue.control", code=f"U+{ord(control[0]):04X}")))
    elif UNREADABLE in value:
        found.append(_error("character", Message("catalogue.garbled")))
    if bare and field.kind is not Kind.TEXT and (fault := _wrong_kind(field.kind, value.strip(" ")[:60])):
        found.append(fault)
    if (length := len(value)) > field.length:
        found.append(_error("length", Message("catalogue.too_long", length=length, limit=field.length)))
    elif 4 * length > field.length and (size := len(value.encode("gb18030", "replace"))) > field.length:
        found.append(_warning("bytes", Message("catalogue.too_many_bytes", size=size, limit=field.length)))
    if field.name == "MJ" and bare not in _OPEN:
        found.append(_warning("classified", Message("catalogue.classified", value=bare[:60])))
    if bare != value:
        found.append(_warning("spaces", Message("catalogue.spaces")))
    return found


@lru_cache(maxsize=50_000)
def _wrong_kind(kind: Kind, text: str) -> Fault | None:
    is_digits = text.isascii() and text.isdecimal()
    if kind is Kind.NUMBER and not is_digits:
        return _error("type", Message("catalogue.not_a_number", value=text))
    if kind is Kind.YEAR and not (is_digits and int(text) in _YEARS):
        return _error("date", Message("catalogue.not_a_year", value=text))
    if kind is Kind.DATE and parse_date(text) is None:
        if is_digits and len(text) == 5:
            day = date.fromordinal(date(1899, 12, 30).toordinal() + int(text))
            return _error("date", Message("catalogue.day_number", value=text, date=f"{day:%Y%m%d}"))
        return _error("date", Message("catalogue.not_a_date", value=text))
    return None


def _error(code: str, message: Message) -> Fault:
    return Fault(code, Severity.ERROR, message)


def _warning(code: str, message: Message) -> Fault:
    return Fault(code, Severity.WARNING, message)
