"""Tables that the clerk fills in, in a spreadsheet or in the window, and how what was typed becomes the standard's."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from neopack_core.formats.archive_messages.fields import RETENTIONS
from neopack_core.formats.archive_messages.table import Field, Row
from neopack_core.model.identifiers import ORGANISATION_CODE
from neopack_core.model.settings import Register
from neopack_core.plumbing.findings import Finding, Place, error
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources import values
from neopack_core.steps.sources.columns import heading_key
from neopack_core.steps.sources.dates import parse_moment

_NOTHING = ("-", "N/A", "n/a", "NULL")
_UNIT = re.compile(r"(?<=[0-9])(?:평|명|대|개|식|km)$", re.IGNORECASE)
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?")
_SYNONYMS = {"유": ("있음", "예", "Y", "O"), "무": ("없음", "아니오", "N", "X")}


@dataclass(frozen=True, slots=True)
class Form:
    """``implied`` fields are not asked for, though a sheet may give them. ``fixed`` ones only say what a row is about."""

    code: str
    label: str
    fields: tuple[Field, ...]
    implied: tuple[str, ...] = ()
    fixed: tuple[str, ...] = ()

    @property
    def asked(self) -> tuple[Field, ...]:
        return tuple(field for field in self.fields if field.name not in self.implied)


@dataclass(frozen=True, slots=True)
class Typed:
    """One row as it was typed, by field name."""

    values: Row
    place: Place | None = None

    def at(self, field: Field) -> Place | None:
        return self.place and replace(self.place, field=field.label)


Filled = Mapping[str, list[Typed]]  # by the form's code


def hint(field: Field) -> Message:
    """What may be typed into it."""
    if field.codes:
        return Message("reports.hint_choice")
    if field.is_date:
        return Message("reports.hint_year" if field.length == 4 else "reports.hint_date")
    if field.is_number:
        return Message("reports.hint_number")
    return Message("reports.hint_exact" if field.exact else "reports.hint_text", length=field.length)


def as_typed(form: Form, row: Row) -> dict[str, str]:
    """A row of a message as a person would fill it in, which ``interpret`` reads back."""

    def spelled(field: Field, value: str) -> str:
        if field.is_date and len(value) == 8:
            return "" if value == field.no_date else f"{value[:4]}-{value[4:6]}-{value[6:]}"
        return field.codes.get(value, value)

    return {field.name: spelled(field, row.get(field.name, "")) for field in form.asked}


def interpret(form: Form, typed: Typed, answers: Register, subject: str) -> tuple[dict[str, str], list[Finding]]:
    """The values in the standard's spelling. What is empty or cannot be read is left out."""
    row, faults = {}, []
    for field in form.fields:
        text = typed.values.get(field.name, "").strip()
        if text and text not in _NOTHING:
            try:
                row[field.name] = _value(field, text, answers)
            except values.BadValue as fault:
                message = (
                    fault.message
                    if typed.place
                    else Message("reports.in_field", field=field.label, fault=fault.message)
                )
                faults.append(error(fault.code, subject, message, typed.at(field)))
    return row, faults


def _value(field: Field, text: str, answers: Register) -> str:
    if field.codes:
        return _code(field, text, answers)
    if field.is_date:
        if field.no_date and heading_key(values.plain(text)) in (field.no_date, "사용중"):
            return field.no_date
        return str(values.year(text)) if field.length == 4 else f"{parse_moment(text):%Y%m%d}"
    if field.is_number:
        number = values.plain(_UNIT.sub("", values.plain(text)))
        number = number.replace(",", "") if _GROUPED.fullmatch(number) else number
        return number.rstrip("0").rstrip(".") if re.fullmatch(r"[0-9]+\.[0-9]+", number) else number
    if field.pattern == ORGANISATION_CODE.pattern:
        return values.organisation_code(text)
    return values.free_text(text.replace("\xa0", " "))  # as pasted from a web page; CP949 has no such space


def _code(field: Field, text: str, answers: Register) -> str:
    """The code, with or without its zero, its meaning, or both."""
    word = heading_key(values.plain(text))
    if field.codes == RETENTIONS and word == "30":
        return values.retention(text, answers.retention_30).code
    for code, meaning in field.codes.items():
        spellings = (code, code.lstrip("0"), meaning, code + meaning, meaning + code, *_SYNONYMS.get(meaning, ()))
        if word and word in map(heading_key, spellings):
            return code
    raise values.BadValue("A203", Message("values.code", value=text, choices=", ".join(field.codes.values())))
