"""One XML file of a batch, as a tree that remembers which of its values have found a place in the package."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from lxml import etree

from neopack_core.model.records import Metadata
from neopack_core.plumbing import files
from neopack_core.plumbing.safe_xml import local_name, parse_xml
from neopack_core.plumbing.text import decode_text, join_hangul
from neopack_core.steps.sources.batch.vocabulary import LABELS, SPELLINGS, code_meaning, label_of
from neopack_core.steps.sources.dates import parse_moment
from neopack_core.steps.sources.values import BadValue

LIMIT_BYTES = 20_000_000
# The sections whose values are the card's own, and not those of a person, a file or an earlier state.
OWN_SECTIONS = ("identifier", "head_info", "manage_info")


@dataclass(slots=True, eq=False)
class Part:
    name: str
    text: str
    children: list["Part"]
    is_placed: bool = False

    def walk(self) -> Iterator["Part"]:
        for child in self.children:
            yield child
            yield from child.walk()

    def sections(self, *names: str) -> list["Part"]:
        """At any depth, since the printed schemas leave it unclear what nests in what."""
        return [part for part in self.walk() if part.name in names]

    def _value(self, name: str, within: tuple[str, ...]) -> "Part | None":
        for holder in (self, *(section for wanted in within for section in self.sections(wanted))):
            for child in holder.children:
                if child.name == name and child.text:
                    return child
        return None

    def peek(self, name: str, *within: str) -> str:
        """The value of a child of this part, or of one of the sections ``within`` it."""
        found = self._value(name, within)
        return found.text if found else ""

    def take(self, name: str, *within: str) -> str:
        """The same, for a value that is put into a NEO element and so needs no place in the description."""
        if found := self._value(name, within):
            found.is_placed = True
        return found.text if found else ""

    def take_time(self, name: str, *within: str) -> str:
        """A value that is no date is not taken, and so stays in the description as it was written."""
        return self.take(name, *within) if moment_in(self.peek(name, *within)) else ""


def moment_in(text: str) -> datetime | None:
    try:
        return parse_moment(text)
    except BadValue:
        return None


def read_card(path: Path) -> Part:
    """The bytes decide the encoding: files that declare EUC-KR are really CP949, and sometimes UTF-8."""
    text = decode_text(files.read_bytes(path, LIMIT_BYTES), path)
    return _convert(parse_xml(text.lstrip().rstrip("\0\x1a"), path))


def _convert(element: etree._Element) -> Part:
    name = local_name(element).lower()
    text = join_hangul("".join([element.text or "", *(child.tail or "" for child in element)]).strip())
    attributes = [Part(str(key), value, []) for key, value in element.items() if not str(key).startswith("{")]
    return Part(SPELLINGS.get(name, name), text, [*attributes, *map(_convert, element)])


def leftovers(card: Part) -> Iterator[Metadata]:
    """One description for each section, holding every value that has no NEO element of its own."""
    for section in (card, *card.walk()):
        lines = [_line(section, child) for child in section.children if child.text and not child.is_placed]
        if lines:
            heading = "카드" if section is card else LABELS.get(section.name, section.name)
            yield {"DescriptionType": "처리과 내용요약", "DescriptionText": "\n".join([f"[{heading}]", *lines])}


def _line(section: Part, part: Part) -> str:
    label = label_of(part.name)
    if section.name == "order_info" and part.name == "opin_dtime":  # no time here, despite its name
        label = f"추진계획({part.name})"
    codes = part.text.split(",") if part.name == "audvis_record_type" else [part.text]
    meaning = ", ".join(filter(None, (code_meaning(part.name, code) for code in codes)))
    return f"{label}: {part.text} ({meaning})" if meaning else f"{label}: {part.text}"
