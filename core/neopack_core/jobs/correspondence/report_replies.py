"""What the archive's replies to the three yearly reports mean for the rows that were sent."""

import re
from collections import Counter
from pathlib import PurePath

from neopack_core.formats.archive_messages import kinds
from neopack_core.formats.archive_messages.fields import RETENTIONS, folder_named
from neopack_core.formats.archive_messages.kinds import FileName, Kind
from neopack_core.formats.archive_messages.retention import ADJUSTED
from neopack_core.formats.archive_messages.table import Row
from neopack_core.formats.archive_messages.transfer_talk import RETURNED
from neopack_core.jobs.correspondence.effects import UNKNOWN_TRANSFER, Effects
from neopack_core.ledger import queries
from neopack_core.ledger.model import Line, Remark, Says, Sending, State
from neopack_core.ledger.store import Ledger
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Place
from neopack_core.plumbing.messages import Message

_REPORTS = {kind.topic: kind for kind in (kinds.PROD, kinds.UNITBS, kinds.SUP)}

# These notices have no field for a code, but their text may quote one.
_CODE = re.compile(r"(?<![0-9A-Za-z])(?:[AB][123]0|[CD]00|Z10)[0-9](?![0-9A-Za-z])")


def _reports(ledger: Ledger, effects: Effects) -> tuple[Kind, list[Sending]]:
    kind, agency = _REPORTS[effects.parcel.kind.topic], effects.parcel.agency
    found = queries.sendings(ledger, kind, agency)
    if not found:
        effects.refuse(UNKNOWN_TRANSFER, Message("replies.unknown_report", kind=kind.title, agency=agency, when=""))
    return kind, found


def line_notice(ledger: Ledger, effects: Effects) -> None:
    """Each line number is looked up in the file as it was sent. Line 0 is the file as a whole."""
    kind, reports = _reports(ledger, effects)
    (lines,) = effects.parcel.lines.values()
    if reports and not lines:
        effects.states[next(filter(effects.is_after, reports), reports[0]).id] = State.RECEIVED
    for number, row in lines if reports else ():
        if (report := _meant(reports, row, effects)) is None:
            continue
        part = next(part for part in kind.parts if row["part"] in part.numbers)
        name = str(FileName(kind, part, report.agency, "", clock.stamp(report.started)))
        line = queries.line_at(ledger, report.id, part.code, int(row["line"]))
        effects.states.setdefault(report.id, State.RECEIVED)
        if line is None and int(row["line"]):
            effects.refuse("A301", Message("replies.no_such_line", name=name, line=int(row["line"])), line=number)
        elif line or row["detail"]:
            # Only the reply to a status report is a receipt as well as an error notice.
            says = Says.UNEXPLAINED if kind is kinds.SUP and not row["detail"] else Says.LINE
            code = quoted[0] if (quoted := _CODE.search(row["detail"])) else "rejected-row"
            subject, title = (line.subject, line.title) if line else (name, "")
            place = (line and line.place) or Place(PurePath(name), line.number if line else None)
            effects.remarks.append(Remark(report.id, says, code, subject, "", title, row["detail"], place))
            if says is Says.LINE:
                effects.states[report.id] = State.IN_ERROR


def _meant(reports: list[Sending], row: Row, effects: Effects) -> Sending | None:
    """By its TimeStamp or, since that is optional, the latest of the year."""
    if row["stamp"]:
        found = [report for report in reports if clock.stamp(report.started) == row["stamp"]]
    else:
        found = [report for report in reports if int(row["year"]) in (report.year, report.started.year)]
        found = list(filter(effects.is_after, found)) or found
        if len(found) > 1:
            effects.warn("report-assumed", Message("replies.report_assumed", date=found[0].started))
    if not found:
        names = {"kind": reports[0].kind.title, "agency": row["agency"], "when": row["stamp"] or row["year"]}
        effects.refuse(UNKNOWN_TRANSFER, Message("replies.unknown_report", **names))
    return found[0] if found else None


def _sent_line(ledger: Ledger, effects: Effects, part: str, subject: str, number: int) -> tuple[int, Line] | None:
    """The latest report of this agency that had a row about the subject, and that row."""
    found = queries.latest_line(ledger, effects.parcel.agency, part, subject, effects.parcel.moment)
    if found is None:
        effects.refuse("unknown-id", Message("replies.unknown_id", id=subject), subject, number)
    return found


def production_result(ledger: Ledger, effects: Effects) -> None:
    lines = effects.parcel.lines["PROD_RESULT"] if _reports(ledger, effects)[1] else ()
    effects.refuse_contradictions((number, folder_named(row), row["verdict"]) for number, row in lines)
    decided: Counter[int] = Counter()
    for number, row in lines:
        if found := _sent_line(ledger, effects, "PROD_MST", folder_named(row), number):
            report, line = found
            decided[report] += 1
            if row["verdict"] == RETURNED:
                about = (line.subject, "", line.title, row["detail"])
                effects.remarks.append(Remark(report, Says.REPORT_RETURNED, "returned", *about))
    _conclude(ledger, effects, "PROD_MST", decided)


def retention_result(ledger: Ledger, effects: Effects) -> None:
    lines = effects.parcel.lines["UNITBS_RESULT"] if _reports(ledger, effects)[1] else ()
    decided: Counter[int] = Counter()
    for number, row in lines:
        if found := _sent_line(ledger, effects, "UNITBS_REQ", row["function"], number):
            report, line = found
            decided[report] += 1
            if row["result"] == ADJUSTED:
                text = " — ".join(filter(None, (RETENTIONS[row["retention"]], row["reason"])))
                effects.remarks.append(Remark(report, Says.ADJUSTED, "adjusted", line.subject, "", line.title, text))
    _conclude(ledger, effects, "UNITBS_REQ", decided)


def _conclude(ledger: Ledger, effects: Effects, part: str, decided: Counter[int]) -> None:
    """A report is accepted once every row is decided on and none is returned."""
    for report, count in decided.items():
        effects.answered[report] = (count, 0)
        remarks = (*effects.remarks, *queries.remarks_of_sending(ledger, report))
        subjects = {line.subject for line in queries.lines_of(ledger, report, part)}
        if any(remark.sending == report and remark.says is Says.REPORT_RETURNED for remark in remarks):
            effects.states[report] = State.RETURNED
        else:
            is_whole = queries.receipted(ledger, report)[0] + count >= len(subjects)
            effects.states[report] = State.ACCEPTED if is_whole else State.RECEIVED
