"""Tells the fields, and from them the structure, by the headings that people really write."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from neopack_core.jobs.catalogue.structures import STRUCTURES, Field, Structure

_VARIANTS = {
    "WJBH": ("文号", "发文字号", "文件字号"),
    "FZ": ("备注",),
    "TM": ("文件题名", "文件标题", "标题"),
    "SJ": ("日期", "文件日期", "成文日期", "形成时间", "文件时间"),
    "JGWT": ("机构", "机构问题"),
    "QSSJ": ("起始日期",),
    "ZZSJ": ("终止日期",),
    "RQ": ("摄影时间", "拍摄日期", "拍摄时间"),
    "SLSJ": ("摄录日期",),
    "KZBS": ("控制标志",),
}
# These name another field in another structure, so they count only once the structure is known.
_BORROWED = {"AJDH": ("档号", "DH"), "AJTM": ("题名", "TM"), "RQ": ("日期",), "SLSJ": ("日期",)}

_MARKS = re.compile(r"[\s*!★※:\u200b\ufeff]+|\((?:必填|必录|非空|选填)项?\)")
_BRACKETED = re.compile(r"(.+)[(\[](.+)[)\]]")
_FEWEST_FIELDS = 2


def _spellings(field: Field) -> list[tuple[str, ...]]:
    """The best first."""
    own = (field.title, field.name, field.title + field.name, field.name + field.title)
    return [own, _VARIANTS.get(field.name, ()), _BORROWED.get(field.name, ())]


_KNOWN = {
    key: {
        spelling: (column, rank)
        for column, field in enumerate(structure.fields)
        for rank, spellings in enumerate(_spellings(field))
        for spelling in spellings
    }
    for key, structure in STRUCTURES.items()
}
_BORROWED_RANK = 2


@lru_cache(maxsize=4096)
def _plain(heading: str) -> str:
    text = _MARKS.sub("", unicodedata.normalize("NFKC", heading[:100])).upper()
    if match := _BRACKETED.fullmatch(text):  # 题名(TM), 机构(问题)
        return match[1] + match[2]
    return re.sub(r",[CNMD](,\d+){0,2}$", "", text)  # TM,C,254: a DBF as LibreOffice shows it


@lru_cache(maxsize=4096)
def is_heading(text: str) -> bool:
    return any(_plain(text) in known for known in _KNOWN.values())


def claims(structure: Structure, headings: Sequence[str]) -> dict[int, list[int]]:
    """By field, the positions of the headings that name it best. 附注 beside 备注 leaves the latter out."""
    ranked: dict[int, dict[int, list[int]]] = {}
    for position, heading in enumerate(headings):
        if found := _KNOWN[structure.key].get(_plain(heading)):
            ranked.setdefault(found[0], {}).setdefault(found[1], []).append(position)
    return {column: by_rank[min(by_rank)] for column, by_rank in ranked.items()}


def could_be(structure: Structure, headings: Sequence[str]) -> bool:
    return len(claims(structure, headings)) >= _FEWEST_FIELDS


def detect(headings: Sequence[str]) -> list[Structure]:
    """The structures that fit best: none if the headings are not a catalogue's, several if they cannot tell."""
    scores = {}
    for key, structure in STRUCTURES.items():
        found = (_KNOWN[key].get(_plain(heading)) for heading in headings)
        columns = {column for column, rank in filter(None, found) if rank < _BORROWED_RANK}
        required = {column for column, field in enumerate(structure.fields) if field.is_required}
        if len(required & claims(structure, headings).keys()) * 2 >= len(required):
            scores[key] = (len(columns), -len(required - columns))
    return [STRUCTURES[key] for key, score in scores.items() if score == max(scores.values())]
