"""공개재분류: the review of what is not open, which the law asks for before a transfer (법 제35조①).

A decision becomes an edit of the job, like any other, and is signed with its reason, person and date.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from neopack_core.model.codes import Disclosure
from neopack_core.model.records import Record, Restriction
from neopack_core.model.settings import Register
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Finding, Place, Refusal, error, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources import values
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.dates import parse_moment
from neopack_core.steps.sources.edits import Change, Step, can_be_edited, corrected, corrections
from neopack_core.steps.sources.interpreting.records import Interpreter, Item

# 법 제35조① spares what was reviewed in the last five years, and ③ opens everything after thirty, as a rule.
_VALID_YEARS, _OPEN_AFTER_YEARS = 5, 30

# These go into the package, and so are Korean whatever language the clerk works in.
_KEPT = "이관 전 공개 여부를 검토하여 종전대로 유지함"
_BEFORE = " / 종전 재분류: "

_NOW = (Column.DISCLOSURE, Column.REASONS, Column.LIMITED_PART, Column.OPEN_FROM)
_EARLIER = (Column.EARLIER_DISCLOSURE, Column.EARLIER_REASONS, Column.EARLIER_LIMITED_PART, Column.EARLIER_OPEN_FROM)

# A record's disclosure, grounds, limited part and date of opening, as a register spells them.
Terms = tuple[str, str, str, str]


@dataclass(frozen=True, slots=True)
class Case:
    """A record under review."""

    item: Item
    record: Record

    @property
    def folder_title(self) -> str:
        return self.item.entry.values.get(Column.FOLDER_TITLE, "")

    @property
    def terms(self) -> Terms:
        return _terms(self.record.disclosure, self.record.reasons, self.record.restriction)

    @property
    def is_due(self) -> bool:
        last, today = self.record.reclassification, clock.now()
        if self.record.disclosure is Disclosure.OPEN:
            return False
        return not last or (last.when.year + _VALID_YEARS, last.when.month, last.when.day) < today.timetuple()[:3]

    @property
    def status(self) -> Message:
        if (last := self.record.reclassification) is None or self.is_due:
            return Message("disclosure.status_due")
        about = {"person": last.person, "day": f"{last.when:%Y-%m-%d}"}
        if last.disclosure is None:
            return Message("disclosure.status_kept", **about)
        return Message("disclosure.status_changed", earlier=last.disclosure.value, **about)

    @property
    def hints(self) -> list[Message]:
        """Why it may be time to open it."""
        record, today, found = self.record, clock.now(), []
        if record.disclosure is not Disclosure.OPEN:
            if today.year > record.created.year + _OPEN_AFTER_YEARS:
                found.append(Message("disclosure.thirty_years"))
            if record.restriction.until and record.restriction.until <= today:
                found.append(Message("disclosure.date_passed"))
        return found

    @property
    def grounds(self) -> list[Message]:
        """What each number means (공공기관의 정보공개에 관한 법률 제9조①)."""
        return [Message(f"disclosure.ground_{number}") for number in self.record.reasons]


@dataclass(frozen=True, slots=True)
class Decision:
    """As it was typed. What is None stays as it is, so a decision with nothing set confirms."""

    disclosure: Disclosure | None = None
    grounds: str | None = None
    limited_part: str | None = None
    open_from: str | None = None
    reason: str = ""
    place: Place | None = None


@dataclass(frozen=True, slots=True)
class Decided:
    """There is no ``step`` unless every decision is sound."""

    step: Step
    kept: int
    changed: int
    findings: tuple[Finding, ...]

    @property
    def summary(self) -> Message:
        return Message("disclosure.decided", kept=self.kept, changed=self.changed)


def cases_in(items: Iterable[Item]) -> list[Case]:
    """By folder: what is not open, and what this job's review has opened. A finished package is signed already."""
    folders: dict[object, list[Case]] = defaultdict(list)
    for item in items:
        record = item.record
        if record and can_be_edited(item) and (record.disclosure is not Disclosure.OPEN or _was_decided(item)):
            folders[item.folder_id].append(Case(item, record))
    return [case for cases in folders.values() for case in cases]


def unreviewed(items: Iterable[Item]) -> list[Finding]:
    """One warning for them all, or none."""
    count = sum(case.is_due for case in cases_in(items))
    return [warning("disclosure-unreviewed", "", Message("disclosure.unreviewed", count=count))] if count else []


def decide(decisions: Sequence[tuple[Case, Decision]], person: str, day: date) -> Decided:
    now = clock.now()
    if not (person := " ".join(person.split())):
        raise Refusal("B203", "", Message("disclosure.needs_person"))
    if day > now.date():
        raise Refusal("A202", day, Message("disclosure.day_ahead", day=day))
    signed = {Column.REVIEWER: person, Column.REVIEWED: str(now if day == now.date() else day)}
    alike: dict[tuple[tuple[Column, str], ...], list[str]] = defaultdict(list)
    findings, changed = [], 0
    for case, decision in decisions:
        try:
            if day < case.record.created.date():
                raise values.BadValue("A202", Message("disclosure.day_before", day=day))
            terms = _decided_terms(case, decision)
            alike[tuple((_edit(case, terms, decision.reason) | signed).items())].append(case.item.entry.key)
            changed += terms != case.terms
        except values.BadValue as fault:
            message = Message("disclosure.of_record", title=case.record.title, fault=fault.message)
            findings.append(error(fault.code, case.record.id, message, decision.place))
    if findings:
        return Decided((), 0, 0, tuple(findings))
    step = tuple(Change(tuple(keys), dict(edit)) for edit, keys in alike.items())
    return Decided(step, len(decisions) - changed, changed, ())


def with_step(cases: Sequence[Case], step: Step, answers: Register, progress: Progress) -> list[Case]:
    """The cases as the job will have them, for a window that goes on deciding before it hands the step over."""
    edits, interpreter, result = corrections([step]), Interpreter(answers), []
    for case in progress.over(Message("stage.checking"), cases):
        item = case.item
        if edit := edits.get(item.entry.key):
            item = interpreter.interpret(corrected(item.entry, edit, {}))
        result.append(Case(item, item.record) if item.record else case)
    return result


def _was_decided(item: Item) -> bool:
    return Column.REVIEWED in item.entry.edited


def _terms(disclosure: Disclosure, reasons: Iterable[int], restriction: Restriction) -> Terms:
    until = str(restriction.until).removesuffix(" 00:00:00") if restriction.until else ""
    return disclosure.value, ",".join(map(str, reasons)), restriction.part, until


def _decided_terms(case: Case, decision: Decision) -> Terms:
    record = case.record
    disclosure = decision.disclosure or record.disclosure
    if disclosure is Disclosure.OPEN:
        return disclosure.value, "", "", ""
    reasons, part, until = record.reasons, record.restriction.part, record.restriction.until
    if decision.grounds is not None:
        reasons = values.reasons(decision.grounds) if decision.grounds.strip() else ()
    if decision.limited_part is not None:
        part = values.free_text(decision.limited_part.strip())
    if decision.open_from is not None:
        until = parse_moment(decision.open_from) if decision.open_from.strip() else None
    if not reasons:
        raise values.BadValue("B203", Message("disclosure.needs_grounds"))
    if disclosure is Disclosure.PARTIAL and record.disclosure is not Disclosure.PARTIAL and not part:
        raise values.BadValue("B203", Message("disclosure.needs_part"))
    return _terms(disclosure, reasons, Restriction(part, until))


def _edit(case: Case, terms: Terms, reason: str) -> dict[Column, str]:
    """A second decision in one job replaces the first, which was never signed, and so has the same earlier values."""
    last, before = case.record.reclassification, case.terms
    if last and last.disclosure and _was_decided(case.item):
        before = _terms(last.disclosure, last.reasons, last.restriction)
    is_changed, reason = terms != before, values.free_text(reason.strip())
    if last and not reason and is_changed and terms == case.terms:
        reason = last.reason.partition(_BEFORE)[0]
    if is_changed and not reason:
        raise values.BadValue("B203", Message("disclosure.needs_reason"))
    # What neopack had only proposed was nobody's word, and is not signed as an earlier value.
    earlier = before if is_changed and Column.DISCLOSURE not in case.item.entry.proposed else ("",) * len(_EARLIER)
    return {
        **dict(zip(_NOW, terms, strict=True)),
        **dict(zip(_EARLIER, earlier, strict=True)),
        Column.REVIEW_REASON: (reason or _KEPT) + "".join(_stated_review(case)),
    }


def _stated_review(case: Case) -> Iterator[str]:
    """A register has columns for one review, so one that its source states lives on in the reason of the next."""
    if (last := case.record.reclassification) is None:
        return
    if _was_decided(case.item):
        yield from last.reason.partition(_BEFORE)[1:]
    else:
        earlier = _terms(last.disclosure, last.reasons, last.restriction) if last.disclosure else ()
        was = f" (그 전: {' '.join(filter(None, earlier))})" if earlier else ""
        yield f"{_BEFORE}{last.when:%Y-%m-%d} {last.person}, {last.reason}{was}"
