"""Compares one file of a batch with its table in NAK 29-1."""

import re
from collections.abc import Iterator
from datetime import datetime

from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources.batch.card import OWN_SECTIONS, Part, moment_in
from neopack_core.steps.sources.batch.layouts import LAYOUTS, Item
from neopack_core.steps.sources.batch.vocabulary import AUDIOVISUAL_TYPES, code_meaning, codes_of, label_of

# The archive's code for that kind of fault, and what is wrong.
Deviation = tuple[str, Message]

_FORMS = {"read_range": "[01]|[0-9A-Za-z]{7}", "open_limit_part": "[YN]{8}"}
_TIME_FORMATS = {4: "%Y", 8: "%Y%m%d", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}


def deviations(card: Part, kind: str) -> Iterator[Deviation]:
    """Systems write every tag whether they have a value or not, so an empty element or section counts as absent."""
    for layout in LAYOUTS[kind]:
        sections = [section for section in card.sections(layout.name) if any(part.text for part in section.walk())]
        if layout.is_required and not sections:
            yield "B204", Message("batch.no_section", name=label_of(layout.name))
        elif len(sections) > 1 and not layout.repeats:
            yield "A101", Message("batch.repeated", name=label_of(layout.name), count=len(sections))
        for section in sections:
            for element in layout.elements:
                yield from _element_deviations(card, section, layout, element)


def _element_deviations(card: Part, section: Part, layout: Item, element: Item) -> Iterator[Deviation]:
    texts = [child.text for child in section.children if child.name == element.name and child.text]
    if not texts and layout.is_required and (beside := card.peek(element.name, *OWN_SECTIONS)):
        texts = [beside]  # the printed schemas close some sections early
    name = f"{label_of(layout.name)} › {label_of(element.name)}"
    if element.is_required and not texts:
        yield "B204", Message("batch.no_element", name=name)
    if len(texts) > 1 and not element.repeats:
        yield "A101", Message("batch.repeated", name=name, count=len(texts))
    for text in texts:
        if not _is_allowed(element.name, text):
            yield "A203", Message("batch.bad_code", name=name, value=text[:40])
        elif element.is_number and not re.fullmatch("[0-9]+", text):
            yield "A203", Message("batch.bad_number", name=name, value=text[:40])
        elif element.is_time and not _is_time(text):
            yield "A202", Message("batch.bad_time", name=name, value=text[:40])
        elif len(text) > element.length > 0:
            yield "A201", Message("batch.too_long", name=name, found=len(text), limit=element.length)


def _is_allowed(name: str, text: str) -> bool:
    if name in _FORMS:
        return re.fullmatch(_FORMS[name], text) is not None
    if name == "audvis_record_type":
        return all(code in AUDIOVISUAL_TYPES for code in text.split(","))
    return not codes_of(name) or bool(code_meaning(name, text))


def _is_time(text: str) -> bool:
    """Also the year 9999, in which a card that is still open closes."""
    if not (text.isdecimal() and len(text) in _TIME_FORMATS):
        return moment_in(text) is not None
    try:
        datetime.strptime(text, _TIME_FORMATS[len(text)])
    except ValueError:
        return False
    return True
