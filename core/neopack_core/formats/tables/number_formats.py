"""Spells a number that Excel stored as its cell's format says it was typed: with its zeros, or as a date."""

import re
from collections.abc import Callable, Mapping
from datetime import datetime, timedelta
from functools import partial

# Excel keeps 15 digits. A longer number has lost some, so it stays in the form that shows it.
_EXACT_BELOW = 10**15
_LAST_DAY = 2_958_465

# The formats that a workbook names by number alone. From 27 on they are those of Chinese Excel.
_BUILT_IN = {
    **dict.fromkeys((14, 15, 16, 28, 29, 30, 31, 51, 53, 54, 58), "ymd"),
    **dict.fromkeys((17, 27, 36, 50, 52, 57), "ym"),
    **dict.fromkeys((18, 20, 32, 34, 55), "h:mm"),
    **dict.fromkeys((19, 21, 33, 35, 46, 56), "h:mm:ss"),
    **dict.fromkeys((45, 47), "mm:ss"),
    2: "0.00",
    22: "ymd h:mm",
}
_DECORATION = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|g/\w+|am/pm|;.*')

Speller = Callable[[float], str]


def plain_number(number: float) -> str:
    if number.is_integer():
        return str(int(number)) if abs(number) < _EXACT_BELOW else f"{number:.14E}"
    return f"{number:.15g}"


def speller(format_id: int, codes: Mapping[int, str], *, is_1904: bool) -> Speller:
    """A date comes out as 20150312, or 201503 if its cell shows no day. No digit is rounded away."""
    code = _DECORATION.sub("", codes.get(format_id, _BUILT_IN.get(format_id, "")).lower()).strip()
    if "y" in code or "d" in code:
        return partial(_date, datetime(1904, 1, 1) if is_1904 else datetime(1899, 12, 30), "d" in code)
    if "h" in code or "s" in code:
        return partial(_duration, code)
    if code != "0" and (padded := re.fullmatch(r"(0+)(?:\.(0+))?", code)):
        return partial(_padded, len(padded[1]), len(padded[2] or ""))
    return plain_number


def _date(epoch: datetime, shows_day: bool, number: float) -> str:
    if not 0 < number < _LAST_DAY - 1462:  # such as 20150312, typed into a cell that is formatted as a date
        return plain_number(number)
    moment = epoch + timedelta(seconds=round(number * 86400))
    if moment.hour or moment.minute or moment.second:
        return f"{moment:%Y%m%d %H:%M:%S}"
    return f"{moment:%Y%m%d}" if shows_day or moment.day != 1 else f"{moment:%Y%m}"


def _duration(code: str, number: float) -> str:
    if not 0 <= number < _LAST_DAY:
        return plain_number(number)
    minutes, seconds = divmod(round(number * 86400), 60)
    if "h" not in code:
        return f"{minutes:02}:{seconds:02}"
    text = f"{minutes // 60:0{2 if 'hh' in code else 1}}:{minutes % 60:02}"
    return f"{text}:{seconds:02}" if seconds or "s" in code else text


def _padded(digits: int, decimals: int, number: float) -> str:
    whole, _, fraction = (text := plain_number(number)).partition(".")
    if "e" in text.lower():
        return text
    return whole.zfill(digits) + (f".{fraction.ljust(decimals, '0')}" if fraction else "")
