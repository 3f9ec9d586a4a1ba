"""The office systems whose own list of documents (문서등록대장) is read as it is exported, and what their headings mean."""

import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from neopack_core.model.codes import CreationType, Role, System
from neopack_core.model.records import Agent
from neopack_core.plumbing.findings import Finding, error
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources import values
from neopack_core.steps.sources.columns import Column, Matching, heading_key, match_headings
from neopack_core.steps.sources.entry import Details, Entry

UNFINISHED = "unfinished-document"
ANY_NUMBER = range(sys.maxsize)


@dataclass(frozen=True, slots=True)
class OfficeSystem:
    """``marks`` are the headings by which it is known. What a row has under no other field goes into its description.

    ``party`` holds the recipient of a produced document and the sender of a received one. ``printed_number`` is
    처리과-번호 on a produced document, and is not ours on a received one unless it is also the 등록번호.
    """

    name: str
    system: System
    marks: str
    columns: Mapping[str, Column]
    party: str = ""
    reviewer: str = ""
    status: str = ""
    attachments: str = ""
    printed_number: str = ""
    others: str = ""

    @property
    def keys(self) -> set[str]:
        named = (self.party, self.reviewer, self.status, self.attachments, self.printed_number, *self.others.split())
        return {heading_key(heading) for heading in (*self.columns, *named) if heading}


SYSTEMS = (
    OfficeSystem(
        "K-에듀파인",
        System.BUSINESS,
        marks="결재유형 기안(접수)자 수신(발신)자 연계유형 전자비전자구분 공개제한근거 첨부파일여부 과제카드명 보존기한 최초발송일자 공람여부",
        columns={
            "문서번호": Column.SERIAL,
            "결재유형": Column.CREATION_TYPE,
            "제목": Column.TITLE,
            "기안(접수)자": Column.DRAFTER,
            "결재권자": Column.APPROVER,
            "등록일자": Column.CREATED,
            "전자비전자구분": Column.CARRIER,
            "공개구분": Column.DISCLOSURE,
            "공개제한근거": Column.REASONS,
            "쪽수": Column.PAGES,
            "과제명": Column.TASK,
            "과제카드명": Column.FOLDER_TITLE,
            "보존기한": Column.RETENTION,
            "최초발송일자": Column.ENFORCED,
        },
        party="수신(발신)자",
        status="처리상태",
        attachments="첨부파일여부",
        printed_number="문서번호",
        others="게시여부 연계유형 목록공개여부 공람여부",
    ),
    OfficeSystem(
        "온나라",
        System.BUSINESS,
        marks="보고일자 보고자 수(발)신자 생산등록번호 문서비공개사유 외부(민원인)주소 배부부서",
        columns={
            "문서번호": Column.SERIAL,
            "보고일자": Column.CREATED,
            "문서구분": Column.CREATION_TYPE,
            "제목": Column.TITLE,
            "보고자": Column.DRAFTER,
            "공개구분": Column.DISCLOSURE,
            "문서비공개사유": Column.REASONS,
        },
        party="수(발)신자",
        reviewer="검토자",
        status="상태",
        attachments="붙임",
        printed_number="생산등록번호",
        others="종류 분리 목록공개여부 외부(민원인)주소 등록구분 배부부서",
    ),
)

_OPEN_STATES = re.compile("진행|대기|보류|반려|회수|취소|중단|임시|작성중")
_NO_PARTY = ("내부결재", "-")
_PRINTED = re.compile(r"\s*(.*[^\s\d].*?)\s*[-‐–－]\s*\d+\s*")


def recognise(headings: Sequence[str], own: Matching) -> OfficeSystem | None:
    """``own`` is how they read as a register. One that is complete as such stays one, whatever else it has."""
    if not own.missing:
        return None
    keys = {heading_key(heading) for heading in headings} - {""}

    def evidence(system: OfficeSystem) -> tuple[int, int]:
        return len(keys & set(map(heading_key, system.marks.split()))), len(keys & system.keys)

    best = max(SYSTEMS, key=evidence)
    marks, known = evidence(best)
    is_all = known == len(keys) and len(own.unused) > 0
    return best if known >= 3 and 2 * known > len(keys) and (marks or is_all) else None


def match_export(headings: Sequence[str], system: OfficeSystem, chosen: Mapping[str, str]) -> Matching:
    """Its own headings mean what the system means. Columns that the clerk has added are read as a register's."""
    meanings = {heading_key(heading): column.value for heading, column in system.columns.items()}
    own = {heading: meanings.get(key, "") for heading in headings if (key := heading_key(heading)) in system.keys}
    return match_headings(headings, {**chosen, **own})


class ExportRows:
    """Adds to the entries of one sheet what an export says beyond a register's columns."""

    def __init__(self, system: OfficeSystem, headings: Sequence[str], matching: Matching) -> None:
        self._system, self._headings = system, headings
        self._positions = {heading_key(heading): position for position, heading in enumerate(headings)}
        self._read = {column: positions[0] for column, positions in matching.positions.items()}
        taken = {position for positions in matching.positions.values() for position in positions}
        # A 번호 column only counts the rows.
        self._rest = [
            position
            for position, heading in enumerate(headings)
            if position in matching.unused or (heading_key(heading) in system.keys and position not in taken)
        ]
        fields = (system.party, system.reviewer, system.status, system.attachments, system.printed_number)
        self._fields = [self._positions.get(heading_key(heading)) if heading else None for heading in fields]

    def completed(self, entry: Entry, cells: Sequence[str]) -> Entry:
        cells = [*cells, *[""] * (len(self._headings) - len(cells))]
        party, reviewer, status, attachments, printed = ("" if at is None else cells[at] for at in self._fields)
        stated = {Column.SYSTEM: self._system.system.code, **entry.values}
        is_received = _is_received(stated.get(Column.CREATION_TYPE, ""))
        described = list(self._rest)

        def describe_instead(column: Column) -> None:
            if stated.pop(column, None):
                described.append(self._read[column])

        if is_received:  # the archive takes no approver on one (C005), and it was sent by somebody else
            describe_instead(Column.APPROVER)
            describe_instead(Column.ENFORCED)
        if not _are_reasons(stated.get(Column.REASONS, "")):
            describe_instead(Column.REASONS)
        if Column.CREATED in stated and self._headings[self._read[Column.CREATED]].replace(" ", "") == "등록일자":
            stated.setdefault(Column.REGISTERED, stated[Column.CREATED])
        reviewers: tuple[Agent, ...] = ()
        remarks = []
        if party and party not in _NO_PARTY and Column.CREATION_TYPE in stated:  # nor these as creators
            remarks.append(f"{Role.SENDER if is_received else Role.RECIPIENT}: {party}")
            described.remove(self._positions[heading_key(self._system.party)])
        if reviewer and not is_received:
            reviewers = _reviewer(reviewer)
            described.remove(self._positions[heading_key(self._system.reviewer)])
        is_own_number = printed == stated.get(Column.SERIAL)
        if printed and self._fields[-1] not in described:
            described.append(self._read[Column.SERIAL])
        derived = entry.derived
        is_produced = Column.CREATION_TYPE in stated and not is_received
        if (
            (is_own_number or is_produced)
            and (office := _PRINTED.fullmatch(printed))
            and Column.DEPARTMENT not in stated
        ):
            stated[Column.DEPARTMENT], derived = sys.intern(office[1]), _DEPARTMENT
        remarks += (f"{self._headings[at]}: {cells[at]}" for at in sorted(described) if cells[at])
        faults = (*entry.faults, *self._faults(entry, status, (reviewer, *remarks)))
        details = Details(
            parties=reviewers, remarks=tuple(map(sys.intern, remarks)), attachments=_expected(attachments)
        )
        return replace(entry, values=stated, faults=faults, details=details, derived=derived)

    @staticmethod
    def _faults(entry: Entry, status: str, texts: Iterable[str]) -> Iterator[Finding]:
        if _OPEN_STATES.search(status):
            yield error(UNFINISHED, "", Message("register.unfinished", status=status), entry.place)
        try:
            values.free_text(" ".join(texts))
        except values.BadValue as fault:
            yield error(fault.code, "", fault.message, entry.place)


_DEPARTMENT = frozenset((Column.DEPARTMENT,))


def with_departments(entries: Sequence[Entry]) -> list[Entry]:
    """A sheet is one department's, so a received document is of the one that produced that year's others, or all."""
    offices: dict[str, set[str]] = defaultdict(set)
    for entry in entries:
        if Column.DEPARTMENT in entry.derived:
            for year in ("", entry.values.get(Column.CREATED, "")[:4]):
                offices[year].add(entry.values[Column.DEPARTMENT])

    def placed(entry: Entry) -> Entry:
        names = offices.get(entry.values.get(Column.CREATED, "")[:4]) or offices[""]
        if Column.DEPARTMENT in entry.values or len(names) != 1:
            return entry
        return replace(entry, values={**entry.values, Column.DEPARTMENT: next(iter(names))}, derived=_DEPARTMENT)

    return list(map(placed, entries))


@lru_cache(maxsize=4096)
def _reviewer(name: str) -> tuple[Agent, ...]:
    return (Agent(Role.REVIEWER, name),)


def _is_received(text: str) -> bool:
    try:
        return values.creation_type(text) is CreationType.RECEIVED
    except values.BadValue:
        return False


def _are_reasons(text: str) -> bool:
    """Grounds by their numbers, and not in words."""
    try:
        return bool(values.reasons(text))
    except values.BadValue:
        return False


@lru_cache(maxsize=256)
def _expected(text: str) -> range:
    """How many attachments a row may have, from a count or a yes or no."""
    word = heading_key(text.removesuffix(".0"))
    if count := re.fullmatch(r"([0-9]{1,4})[개건부]?", word):
        return range(int(count[1]), int(count[1]) + 1)
    if word in ("y", "yes", "유", "있음", "예", "o", "true"):
        return ANY_NUMBER[1:]
    return range(1) if word in ("n", "no", "무", "없음", "아니오", "x", "false") else ANY_NUMBER
