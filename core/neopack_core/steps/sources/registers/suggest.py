"""Suggests which column an unknown heading is, from its name and from the values under it."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from difflib import SequenceMatcher

from neopack_core.steps.sources import values
from neopack_core.steps.sources.columns import FOLDER_COLUMNS, REQUIRED, Column, heading_key
from neopack_core.steps.sources.dates import parse_moment
from neopack_core.steps.sources.entry import DERIVABLE, Source

_ENOUGH = 0.6


def _form(pattern: str) -> Callable[[str], object]:
    return re.compile(pattern, re.IGNORECASE).fullmatch


def _in_words(read: Callable[[str], object]) -> Callable[[str], object]:
    """A bare number or Y would pass for nearly any code."""
    return lambda text: not text.isascii() and read(text)


_PERSON = _form(r"[가-힣]{2,4}(?: ?\(.+\))?")
_FILE = _form(r"(?s).+\.(?:hwpx?|pdf|odt|docx?|xlsx?|pptx?|txt|jpe?g|png|tiff?|zip)")

# For each column: what its headings tend to hold, what its values look like, and how much those alone prove.
_SIGNS: Mapping[Column, tuple[str, Callable[[str], object], float]] = {
    Column.RETENTION: ("보존|보관|retention", _in_words(lambda text: values.retention(text, "")), 0.9),
    Column.DISCLOSURE: ("(?<!비)공개(?!제한|예정)|disclos", _in_words(lambda text: values.disclosure(text, "")), 0.9),
    Column.REASONS: ("(?:비공개|제한).*(?:사유|근거)", _in_words(values.reasons), 0.8),
    Column.SECRECY: ("비밀|보안|대외비|secre", _form(r".*(?:비밀|대외비).*|일반|[yn]"), 0.2),
    Column.ACCESS: ("접근|열람|access", _in_words(values.access), 0.9),
    Column.CREATION_TYPE: ("생산.*접수|문서구분|수발신", _in_words(values.creation_type), 0.9),
    Column.CARRIER: ("전자", _in_words(values.carrier), 0.9),
    Column.CREATED: ("생산일|작성일|기안일|등록일|접수일|결재일|날짜|일자|date", parse_moment, 0.65),
    Column.ENFORCED: ("시행|발송일", parse_moment, 0.2),
    Column.YEAR: ("[년연]도|year", values.year, 0.65),
    Column.END_YEAR: ("종료|종결|완결", values.year, 0.2),
    Column.DEPARTMENT_CODE: ("(?:부서|과|기관).*코드", _form(r"[0-9A-Z]\d{6}"), 0.65),
    Column.DEPARTMENT: ("부서|소속|처리과|dep", _form(r".{1,15}(?:[과실팀국]|담당관|학교)"), 0.62),
    Column.TASK_ID: ("(?:과제|업무).*(?:id|코드)", _form(r"[A-Z]{2}\d{6,}"), 0.7),
    Column.SERIAL: ("문서.*(?:번호|no)|관리번호|접수번호|number", _form(r".*\D-\d{1,6}"), 0.7),
    Column.FOLDER_TITLE: ("철명|철이름|과제카드|편철|폴더|folder", _form(r"\D.+"), 0.1),
    Column.TITLE: ("제목|건명|문서명|title|subject", _form(r"\S+(?: \S+){2,}"), 0.61),
    Column.DRAFTER: ("기안|작성|담당|author|writer", _PERSON, 0.3),
    Column.APPROVER: ("결재|승인|approv", _PERSON, 0.2),
    Column.BODY: ("파일|본문|원문|file", _FILE, 0.7),
    Column.ATTACHMENTS: ("첨부|붙임|attach", _FILE, 0.65),
    Column.PAGES: ("쪽|면수|매수|페이지|page", values.page_count, 0.1),
}


def suggest_columns(examples: Mapping[str, Sequence[str]], taken: Collection[Column]) -> dict[str, Column]:
    """For those headings that have a likely one. No column is suggested twice, nor one that is ``taken``."""
    scores = (
        (-_score(heading, column, texts), position, column, heading)
        for position, (heading, texts) in enumerate(examples.items())
        for column in _SIGNS
        if column not in taken
    )
    suggested: dict[str, Column] = {}
    for score, _, column, heading in sorted(scores):
        if -score >= _ENOUGH and heading not in suggested and column not in suggested.values():
            suggested[heading] = column
    return suggested


def still_missing(
    source: Source, before: Mapping[str, str], now: Mapping[str, str]
) -> tuple[list[Column], list[Column]]:
    """The required columns of records, and those of folders, that the source would lack under the clerk's choices."""
    given_up = {before.get(heading) for heading in now}
    lacking = [
        c for c in REQUIRED if (c in source.missing_columns or c in given_up) and c not in (*now.values(), *DERIVABLE)
    ]
    return [c for c in lacking if c not in FOLDER_COLUMNS], [c for c in lacking if c in FOLDER_COLUMNS]


def _score(heading: str, column: Column, texts: Sequence[str]) -> float:
    words, looks_right, weight = _SIGNS[column]
    key = heading_key(heading)
    likeness = SequenceMatcher(None, key, heading_key(column)).ratio()
    by_name = 0.7 + likeness / 10 if re.search(words, key) else likeness * 0.6 if likeness >= 0.6 else 0.0
    if not texts:
        return by_name
    share = sum(_passes(looks_right, text) for text in texts) / len(texts)
    if share < 0.5 and column not in (Column.TITLE, Column.SERIAL, Column.SECRECY, Column.DEPARTMENT):
        return by_name / 2  # its values speak against its name
    return by_name + weight * (share >= 0.8)


def _passes(test: Callable[[str], object], text: str) -> bool:
    try:
        return bool(test(text))
    except values.BadValue:
        return False
