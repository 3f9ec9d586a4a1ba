"""Reads a date and time in the spellings of Korean offices and of Korean Excel."""

import re
import unicodedata
from collections.abc import Container, Iterator
from datetime import datetime, timedelta, timezone

from neopack_core.plumbing import clock
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources.values import EARLIEST_YEAR, LATEST_YEAR, BadValue

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLEAN = re.compile(r"(?:19|20)\d\d-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d)?)?", re.ASCII)
_WEEKDAY = re.compile(
    r"\( ?[월화수목금토일](?:요일)? ?\)|[월화수목금토일]요일|\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\b,?"
)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)[ t]?(?:(\d\d)(\d\d)(\d\d)?)?(?:\.0+)?", re.ASCII)
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?", re.ASCII)
_TIME = re.compile(
    r"(?:(?<=\d)t|[ ,]|(?<=[.일]))\s*(?P<before>오전|오후|am|pm)? ?(?P<hour>\d{1,2}) ?"
    r"(?::(?P<minute>\d{1,2})(?::(?P<second>\d{1,2})(?:[.,]\d+)?)?|시(?: ?(?P<분>\d{1,2}) ?분)?(?: ?(?P<초>\d{1,2}) ?초)?)"
    r" ?(?P<after>오전|오후|am|pm)? ?(?P<zone>z|utc|kst|[+-]\d\d:?\d\d)?$",
    re.ASCII,
)
_NUMBERS = re.compile(r"(['’‘`])?(\d{1,4}) ?([-./년 ]) ?(\d{1,2}) ?[-./월 ] ?(\d{1,4}) ?[.일]?", re.ASCII)
_PACKED = re.compile(r"(\d{4}|\d\d)(\d\d)(\d\d)", re.ASCII)
_DAY_FIRST = re.compile(r"(?P<day>\d{1,2})[-. ]+(?P<month>[a-z]{3,9})[-., ]+(?P<year>\d{4}|\d\d)", re.ASCII)
_MONTH_FIRST = re.compile(r"(?P<month>[a-z]{3,9})[-. ]+(?P<day>\d{1,2})[-., ]+(?P<year>\d{4}|\d\d)", re.ASCII)


def parse_moment(text: str, likely_years: Container[int] = ()) -> datetime:
    """Korean time as typed, or converted to it if the text names a zone.

    A year of two digits and Excel's day number are taken only if they give one of the ``likely_years``, in one way.
    """
    try:
        readings = {datetime.fromisoformat(text)} if _CLEAN.fullmatch(text) else _readings(text, likely_years)
    except (ValueError, OverflowError):
        readings = set()
    if len(readings) > 1:
        first, second, *_ = sorted(readings)
        raise BadValue("A202", Message("values.ambiguous_date", value=text, first=first, second=second))
    if not readings or not EARLIEST_YEAR <= min(readings).year <= LATEST_YEAR:
        raise BadValue("A202", Message("values.date", value=text))
    return readings.pop()


def _readings(text: str, likely_years: Container[int]) -> set[datetime]:
    text = " ".join(_WEEKDAY.sub(" ", unicodedata.normalize("NFKC", text).lower()).split())
    text = re.sub(r"""^="(.*)"$|^'(?=\d{4})""", r"\1", text)
    if compact := _COMPACT.fullmatch(text):
        year, month, day, hour, minute, second = (int(part or 0) for part in compact.groups())
        return {datetime(year, month, day, hour, minute, second)}
    if _SERIAL.fullmatch(text):
        moment = datetime(1899, 12, 30) + timedelta(seconds=round(float(text.replace(",", ".")) * 86400))
        return {moment} if moment.year in likely_years else set()
    time = _TIME.search(text)
    readings = set()
    for year, month, day in _days(text[: time.start()].strip(" ,") if time else text, likely_years):
        try:
            moment = datetime(year, month, day)
        except ValueError:
            continue
        readings.add(_at_time(moment, time) if time else moment)
    return readings


def _days(text: str, likely_years: Container[int]) -> Iterator[tuple[int, int, int]]:
    """Every year, month and day that the text could mean."""
    orders: list[tuple[str, str | int, str]] = []
    if numbers := _NUMBERS.fullmatch(text):
        apostrophe, a, separator, b, c = numbers.groups()
        if len(c) <= 2:
            orders.append((a, b, c))
        if len(a) <= 2 and not apostrophe and separator != "년":
            orders += [(c, a, b), (c, b, a)]
    elif packed := _PACKED.fullmatch(text):
        orders.append((packed[1], packed[2], packed[3]))
    elif (named := _DAY_FIRST.fullmatch(text) or _MONTH_FIRST.fullmatch(text)) and named["month"][:3] in _MONTHS:
        orders.append((named["year"], _MONTHS.index(named["month"][:3]) + 1, named["day"]))
    for year, month, day in orders:
        if len(year) == 4:
            yield int(year), int(month), int(day)
        elif len(year) == 2:
            centuries = (century for century in (1900, 2000) if century + int(year) in likely_years)
            yield from ((century + int(year), int(month), int(day)) for century in centuries)


def _at_time(day: datetime, time: re.Match[str]) -> datetime:
    hour, half = int(time["hour"]), time["before"] or time["after"]
    if half in ("오전", "am"):
        if hour > 12:
            raise ValueError(hour)
        hour %= 12
    elif half and hour < 12:
        hour += 12
    minute, second = int(time["minute"] or time["분"] or 0), int(time["second"] or time["초"] or 0)
    moment = day.replace(hour=hour, minute=minute, second=second)
    zone = time["zone"]
    if zone in (None, "kst"):
        return moment
    offset = timedelta(hours=int(zone[1:3]), minutes=int(zone[-2:])) if zone[0] in "+-" else timedelta()
    return clock.to_korean(moment.replace(tzinfo=timezone(-offset if zone[0] == "-" else offset)))
