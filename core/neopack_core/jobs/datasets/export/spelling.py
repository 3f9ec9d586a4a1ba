"""From the text in which a database prints a value to its XML spelling. Nothing is rounded, cut or guessed."""

import json
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import Decimal

_INTEGER = re.compile("-?[0-9]+")
_DECIMAL = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_SCIENTIFIC = re.compile(r"-?[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]{1,3})?")
_DAY = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
_DATE = re.compile(_DAY)
_PLAIN_TIMESTAMP = re.compile(_DAY + r"[ T](?!24)[0-9]{2}:[0-9]{2}:[0-9]{2}(?:\.[0-9]{1,9})?")
_TIMESTAMP = re.compile(
    f"({_DAY})"
    r"(?:[ T]((?:[01][0-9]|2[0-3]):[0-9]{2})(?:(:[0-9]{2})(\.[0-9]{1,9})?)? ?(Z|[+-][0-9]{2}(?::?[0-9]{2}){0,2})?)?"
)
_DURATION = re.compile(r"P(?=.)((?:[0-9]+Y)?(?:[0-9]+M)?)((?:[0-9]+D)?(?:T(?:[0-9]+H)?(?:[0-9]+M)?(?:[0-9.]+S)?)?)")
_ELEMENT = re.compile(r'"((?:[^"\\]|\\.)*)"|([^,]+)', re.DOTALL)
_BOOLEANS = {"1": "true", "0": "false", "true": "true", "false": "false", "t": "true", "f": "false"}
_NOT_FINITE = {"inf": "INF", "-inf": "-INF", "nan": "NaN", "Infinity": "INF", "-Infinity": "-INF", "NaN": "NaN"}

LONGEST_ARRAY = 1000


class Misfit(Exception):
    """A value that the column's type cannot hold."""

    def __init__(self, value: object) -> None:
        super().__init__()
        self.value = value


def as_printed(value: object) -> str | bytes:
    """Text or bytes for whatever a driver hands over."""
    match value:
        case str() | bytes():
            return value
        case bytearray() | memoryview():
            return bytes(value)
        case bool():
            return str(value).lower()
        case Decimal():
            return f"{value:f}"
        case timedelta():
            size = abs(value)
            return f"{'-' * (value.days < 0)}P{size.days}DT{size.seconds}.{size.microseconds:06}S"
        case date() | time():
            return value.isoformat()
        case frozenset():
            return as_printed(sorted(value, key=str))
        case dict() | list() | tuple():
            return json.dumps(value, ensure_ascii=False, default=str)
    read = getattr(value, "read", None)  # a handle to a large object
    return as_printed(read()) if read else str(value)


def all_match(pattern: str, texts: Sequence[str]) -> bool:
    """Whether each text is wholly a match, in one call of the matcher. The pattern must match no line feed."""
    lines = "\n" + "\n".join(texts)
    return lines.count("\n") == len(texts) and re.search(f"\n(?!{pattern}$)", lines, re.MULTILINE) is None


def _each(spell: Callable[[str], str | None], texts: Sequence[str]) -> list[str]:
    spelled = []
    for text in texts:
        try:
            result = spell(text)
        except (ValueError, OverflowError):
            result = None
        if result is None:
            raise Misfit(text)
        spelled.append(result)
    return spelled


def integers(texts: Sequence[str]) -> Sequence[str]:
    return texts if all_match(_INTEGER.pattern, texts) else _each(lambda t: t if _INTEGER.fullmatch(t) else None, texts)


def decimals(texts: Sequence[str]) -> Sequence[str]:
    if all_match(_DECIMAL.pattern, texts):
        return texts
    return _each(lambda text: f"{Decimal(text):f}" if _SCIENTIFIC.fullmatch(text) else None, texts)


def floats(texts: Sequence[str]) -> Sequence[str]:
    if all_match(_SCIENTIFIC.pattern, texts):
        return texts
    return _each(lambda text: text if _SCIENTIFIC.fullmatch(text) else _NOT_FINITE.get(text), texts)


def booleans(texts: Sequence[str]) -> Sequence[str]:
    return list(map(_BOOLEANS.__getitem__, texts)) if _BOOLEANS.keys() >= set(texts) else _each(_BOOLEANS.get, texts)


def dates(texts: Sequence[str]) -> Sequence[str]:
    with suppress(ValueError):  # the slower way names the value
        if all_match(_DATE.pattern, texts) and all(map(date.fromisoformat, texts)):
            return [text + "Z" for text in texts]
    return _each(lambda text: text + "Z" if _DATE.fullmatch(text) and date.fromisoformat(text) else None, texts)


def timestamps(texts: Sequence[str], zones: set[bool]) -> Sequence[str]:
    """Digits without a zone stay as they are. ``zones`` gathers whether values had one: a column may not mix them."""
    is_utc = texts[0].endswith("+00")
    plain = [text[:-3] if text.endswith("+00") else "" for text in texts] if is_utc else texts
    if zones <= {is_utc} and all_match(_PLAIN_TIMESTAMP.pattern, plain):
        try:
            all(map(datetime.fromisoformat, plain))
        except ValueError:
            pass  # the slower way names the value
        else:
            zones.add(is_utc)
            return [text.replace(" ", "T") + "Z" for text in plain]
    return _each(lambda text: _timestamp(text, zones), texts)


def _timestamp(text: str, zones: set[bool]) -> str | None:
    if not (found := _TIMESTAMP.fullmatch(text)):
        return None
    day, clock, seconds, fraction, zone = found.groups()
    moment = datetime.fromisoformat(f"{day}T{clock or '00:00'}{seconds or ':00'}{zone or ''}")
    zones.add(bool(zone))
    moment = moment.replace(tzinfo=None) - (moment.utcoffset() or timedelta())
    return f"{moment.isoformat()}{fraction or ''}Z" if len(zones) == 1 else None


def times(texts: Sequence[str], zones: set[bool]) -> Sequence[str]:
    return _each(lambda text: (_timestamp(f"2000-01-02 {text}", zones) or "")[11:] or None, texts)


def intervals(texts: Sequence[str], classes: set[str]) -> Sequence[str]:
    """SQL has intervals of months and intervals of days, each with one sign. ``classes`` gathers which were seen."""

    def spell(text: str) -> str | None:
        signs = set(re.findall("(-?)[0-9.]+", text))
        if len(signs) != 1 or not (found := _DURATION.fullmatch(text.replace("-", ""))):
            return None
        if text != "PT0S":
            classes.update(name for name, part in (("YEAR", found[1]), ("DAY", found[2])) if part)
        return ("-" if "-" in text else "") + found[0] if len(classes) < 2 else None

    return _each(spell, texts)


def array_elements(literal: str) -> list[str | None]:
    """SIARD has no place for a second dimension, another first index, or a NULL at the end."""
    if not literal.startswith("{") or literal.startswith("{{") or len(literal) > 1_000_000:
        raise Misfit(literal)
    elements = [
        None if found[2] == "NULL" else found[2] or re.sub(r"\\(.)", r"\1", found[1], flags=re.DOTALL)
        for found in _ELEMENT.finditer(literal[1:-1])
    ]
    if len(elements) > LONGEST_ARRAY or elements[-1:] == [None]:
        raise Misfit(literal)
    return elements
