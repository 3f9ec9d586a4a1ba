"""What the name of a download, or of its directory, says: a document number, a role, a title, a year or a day."""

import re
import unicodedata
from dataclasses import dataclass
from difflib import SequenceMatcher

from neopack_core.model.codes import ComponentType
from neopack_core.steps.sources.dating import day_in_name, year_of

_DASHES = str.maketrans("‐‑‒–—―−", "-------")
_OPEN, _CLOSE = r"[\[({【〔「<_\s]", r"[\])}】〕」>_\s]"
_ROLE = r"본\s?문|첨\s?부|붙\s?임"
_DAY = r"(?:19|20)\d\d[-._ ]{0,2}\d\d?[-._ ]{0,2}\d\d?[._\s-]+"
_OFFICE = r"(?P<office>[^\W\d_][^\W_]*(?:[ ·][^\W_]+)?)\s?-\s?"
_NUMBER = r"(?P<number>\d{1,6})"
# Only what leads the name counts: further on, a number is part of the title.
_LEADING = re.compile(
    rf"(?:{_DAY})?{_OPEN}*(?:{_OFFICE}|(?P<code>[0-9A-Za-z]\d{{6}})(?:-|(?=\d{{6}})))?{_NUMBER}"
    rf"(?:호|(?=[\[(.-])|(?={_CLOSE})|$)(?P<closed>[\])}}】〕])?"
)
_TRAILING = re.compile(rf"[\[(]{_OFFICE}{_NUMBER}[\])]\s*$")
_MARK = re.compile(rf"[\W_]*?(?:[\[(_]\s?(?P<marked>{_ROLE})\s?\d*[\])_]|(?P<word>{_ROLE})(?:파일)?\s?\d*(?![^\W_]))")
_AGAIN = re.compile(r"(?:\s?\(\d{1,3}\)|\[\d{1,3}\]| - (?:복사본|Copy))+$")
_FIGURE = re.compile(r"[1-9][0-9]*")
_NOT_A_WORD = re.compile(r"[\W_]+")


@dataclass(frozen=True, slots=True)
class Name:
    """``is_sure`` is false for a number that could as well be a count, a year or a reference to another document.

    ``is_marked`` is for a role in the system's own brackets. ``office`` and ``title`` are in the form of ``words``.
    """

    number: str = ""
    office: str = ""
    is_sure: bool = False
    role: ComponentType | None = None
    is_marked: bool = False
    title: str = ""


def words(text: str) -> str:
    """Text without what a download does to it: its form of Unicode, its case, and its spaces and marks."""
    return _NOT_A_WORD.sub("", unicodedata.normalize("NFKC", text)).casefold()


def stem_of(name: str) -> str:
    stem, _, extension = name.rpartition(".")
    return stem if stem and extension.isascii() and extension.isalnum() and not extension.isdigit() else name


def first_download(name: str) -> str:
    """What a browser would have called the file the first time, without the (1) that it adds."""
    stem = stem_of(name)
    return unicodedata.normalize("NFC", _AGAIN.sub("", stem) + name[len(stem) :]).casefold()


def read_name(stem: str) -> Name:
    text = unicodedata.normalize("NFKC", stem).translate(_DASHES)
    text = _AGAIN.sub("", text) or text
    number = office = ""
    is_sure = False
    if (found := _LEADING.match(text)) and (found["office"] or not day_in_name(text[found.start("number") :][:14])):
        number, office, text = found["number"], found["office"] or "", text[found.end() :]
        is_sure = bool(office or found["code"] or len(number) == 6 or (found["closed"] and not year_of(number)))
        if re.fullmatch(_ROLE, office):  # 붙임-2
            number, office, is_sure, text = "", "", False, office + text
    elif found := _TRAILING.search(text):
        number, office, text = found["number"], found["office"], text[: found.start()]
    role, is_marked = None, False
    if mark := _MARK.match(text):
        role = ComponentType.BODY if (mark["marked"] or mark["word"])[0] == "본" else ComponentType.ATTACHMENT
        is_marked, text = bool(mark["marked"]), text[mark.end() :]
    is_sure = is_sure or bool(number and is_marked)
    return Name(number.lstrip("0"), words(office), is_sure, role, is_marked, words(text))


def fits(title: str, stated: str) -> bool:
    """Whether a name's title is the row's. Systems cut a long one short, and put the sender before it."""
    if min(len(title), len(stated)) < 2:
        return False
    if title == stated:
        return True
    if stated in title:
        return not title.partition(stated)[2][:1].isdigit()
    return (len(title) >= 4 and title in stated) or (
        len(stated) > 12 and stated[:12] in title and _is_cut(title, stated)
    )


def _is_cut(title: str, stated: str) -> bool:
    return stated.startswith(title[title.index(stated[:12]) :])


def contradicts(title: str, stated: str) -> bool:
    """Whether a body's title is plainly another document's. Routine titles differ only in a year, a month or a term."""
    if len(title) < 4 or not stated or fits(title, stated):
        return False
    figures, stated_figures = set(_FIGURE.findall(title)), set(_FIGURE.findall(stated))
    if figures - stated_figures and stated_figures - figures:
        return True
    return SequenceMatcher(None, title, stated, autojunk=False).ratio() < 0.7
