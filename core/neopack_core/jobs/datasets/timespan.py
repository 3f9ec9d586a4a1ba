"""Reads the period that an archive says its data covers (dataOriginTimespan), which is free text."""

import calendar
import re
import unicodedata
from dataclasses import dataclass
from datetime import date

_DATE = re.compile(
    r"(?<![0-9])((?:19|20)[0-9]{2})"
    r"(?:([01][0-9])([0-3][0-9])?|(?:[-./]|\s*년)\s*([01]?[0-9])(?:(?:[-./]|\s*월)\s*([0-3]?[0-9]))?(?![0-9]|\s*년))?(?![0-9])"
)
_GOES_ON = re.compile(
    r"현재|계속|부터|이후|이래|운영\s*중|since|from|present|now|today|onward|[-~–—∼〜]\s*$", re.IGNORECASE
)
_NO_START = re.compile(r"까지|이전|until|before|up to|^\s*[-~–—∼〜]", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Timespan:
    """``first_year`` is None if only the end is stated. Where no day is stated, ``last_day`` ends the year or month."""

    first_year: int | None
    last_day: date
    is_day_stated: bool


def read_timespan(text: str, exported: date | None) -> Timespan | None:
    """None unless every digit in it is understood. A period that goes on ends on the day of the export."""
    text = unicodedata.normalize("NFKC", text)
    found = list(_DATE.finditer(text))
    if not found or re.search("[0-9]", _DATE.sub("", text)):
        return None
    try:
        ends = [_last_day(int(each[1]), each[2] or each[4], each[3] or each[5]) for each in found]
    except ValueError:
        return None
    first_year, (last_day, is_day_stated) = min(ends)[0].year, max(ends)
    if len(found) == 1 and _GOES_ON.search(text):
        return Timespan(first_year, exported, True) if exported and first_year <= exported.year else None
    if exported and last_day > exported:  # no data is younger than its export
        if first_year > exported.year:
            return None
        last_day, is_day_stated = exported, True
    return Timespan(None if len(found) == 1 and _NO_START.search(text) else first_year, last_day, is_day_stated)


def _last_day(year: int, month: str | None, day: str | None) -> tuple[date, bool]:
    number = int(month or 12)
    return date(year, number, int(day or calendar.monthrange(year, number)[1])), bool(day)
