"""The disclosure review as a spreadsheet, which the departments fill in and send back."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from neopack_core.formats.archive_messages.fields import text
from neopack_core.formats.tables.writing import Heading, Worksheet, write_xlsx
from neopack_core.jobs.correspondence.forms import Form, Typed
from neopack_core.jobs.correspondence.sheets import read_forms
from neopack_core.model.codes import Disclosure
from neopack_core.model.identifiers import package_spelling
from neopack_core.plumbing.findings import Finding, error, has_errors, warning
from neopack_core.plumbing.messages import Message, tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.disclosure import Case, Decided, Decision, decide
from neopack_core.steps.sources.columns import Column, heading_key

KEEP = "유지"

_RESULTS = {KEEP: None, **{disclosure.value: disclosure for disclosure in Disclosure}}
# Each field's heading, which is Korean like a register's, and its width.
_COLUMNS = {
    "department": (Column.DEPARTMENT.value, 14),
    "folder": (Column.FOLDER_TITLE.value, 24),
    "id": ("기록물건식별자", 26),
    "title": (Column.TITLE.value, 40),
    "created": ("생산일자", 12),
    "now": ("현재공개구분", 13),
    "result": ("재분류결과", 12),
    "reason": (Column.REVIEW_REASON.value, 34),
    "grounds": (Column.REASONS.value, 12),
    "part": (Column.LIMITED_PART.value, 24),
    "until": (Column.OPEN_FROM.value, 13),
    "remarks": ("참고", 50),
}
# A sheet without one of the last three would read as if that value had been cleared on every row.
_NEEDED = ("id", "result", "reason", "grounds", "part", "until")
_FORM = Form(
    "DISCLOSURE",
    "공개재분류",
    tuple(text(name, label, 4000, required=name in _NEEDED) for name, (label, _) in _COLUMNS.items()),
)


def save_sheet(cases: Sequence[Case], path: Path) -> None:
    notes = {"result": tr("disclosure.note_result"), "reason": tr("disclosure.note_reason")}
    headings = [
        Heading(label, width, tuple(_RESULTS) if name == "result" else (), notes.get(name, ""), name in notes)
        for name, (label, width) in _COLUMNS.items()
    ]
    path.absolute().parent.mkdir(parents=True, exist_ok=True)
    write_xlsx(path, Worksheet(_FORM.label, headings, map(_row, cases)))


def _row(case: Case) -> list[str]:
    record, (disclosure, *limits) = case.record, case.terms
    remarks = " / ".join(map(str, (*([] if case.is_due else [case.status]), *case.hints, *case.grounds)))
    names = (record.department_name, case.folder_title, str(record.id), record.title, f"{record.created:%Y-%m-%d}")
    return [*names, disclosure, "", "", *limits, remarks]


def load_sheet(path: Path, cases: Sequence[Case], person: str, day: date, progress: Progress) -> Decided:
    """A row without a result is left undecided. One error means that no row is taken."""
    filled, findings = read_forms([path], [_FORM], progress)
    by_id, seen, decisions = {str(case.record.id): case for case in cases}, set(), []
    for row in filled[_FORM.code]:
        name = package_spelling(row.values.get("id", "").strip())
        case = by_id.get(name)
        if not row.values.get("result", "").strip():
            if case and _is_touched(row, case):
                findings.append(warning("undecided", name, Message("disclosure.no_result"), row.place))
        elif case is None:
            findings.append(error("unknown-id", name, Message("disclosure.unknown_record", id=name), row.place))
        elif name in seen:
            findings.append(error("B101", name, Message("reports.listed_twice", id=name), row.place))
        else:
            seen.add(name)
            if decision := _decision(row, case, findings):
                decisions.append((case, decision))
    decided = decide(decisions, person, day)
    findings += decided.findings
    if not decisions and not has_errors(findings):
        findings.append(error("nothing-to-do", path, Message("disclosure.none_decided")))
    if has_errors(findings):
        return Decided((), 0, 0, tuple(findings))
    return Decided(decided.step, decided.kept, decided.changed, tuple(findings))


def _limits(row: Typed) -> list[str]:
    return [row.values.get(name, "").strip() for name in ("grounds", "part", "until")]


def _is_touched(row: Typed, case: Case) -> bool:
    return bool(row.values.get("reason", "").strip()) or _limits(row) != list(case.terms[1:])


def _decision(row: Typed, case: Case, findings: list[Finding]) -> Decision | None:
    """The title guards against a sheet whose columns were sorted apart, which would open the wrong record."""
    result, at = heading_key(row.values["result"]), row.at(_FORM.fields[tuple(_COLUMNS).index("result")])
    title, shown = row.values.get("title", ""), heading_key(row.values.get("now", ""))
    if result not in _RESULTS:
        message = Message("values.code", value=row.values["result"], choices=", ".join(_RESULTS))
        findings.append(error("A203", case.record.id, message, at))
    elif title and heading_key(title) != heading_key(case.record.title):
        message = Message("disclosure.other_title", id=case.record.id, title=case.record.title)
        findings.append(error("unknown-id", case.record.id, message, row.place))
    elif result == KEEP and shown and shown != case.record.disclosure:
        message = Message("disclosure.stale_row", title=case.record.title, now=case.record.disclosure.value)
        findings.append(error("A203", case.record.id, message, at))
    else:
        grounds, part, until = _limits(row)
        return Decision(_RESULTS[result], grounds, part, until, row.values.get("reason", ""), row.place)
    return None
