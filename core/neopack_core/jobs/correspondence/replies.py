"""Reads the archive's replies into the ledger: each whole or not at all, and all of them in one transaction."""

import hashlib
import json
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from importlib.resources.abc import Traversable
from pathlib import Path

from neopack_core.formats.archive_messages import kinds
from neopack_core.formats.archive_messages.kinds import Kind
from neopack_core.formats.archive_messages.parcels import Parcel, find_parcels
from neopack_core.jobs.correspondence import report_replies, transfer_replies
from neopack_core.jobs.correspondence.effects import Effects
from neopack_core.ledger import changes, queries, store
from neopack_core.ledger.model import OBJECTIONS, Remark, State
from neopack_core.ledger.store import Ledger
from neopack_core.model.identifiers import folder_number
from neopack_core.plumbing.findings import Finding, Severity, error, has_errors
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media.image_reader import is_image, open_image

_READERS: Mapping[Kind, Callable[[Ledger, Effects], None]] = {
    kinds.REQRESULT: transfer_replies.request_result,
    kinds.LISTRESULT: transfer_replies.list_result,
    kinds.TRANSERR: transfer_replies.error_notice,
    kinds.TRANSRESULT: transfer_replies.transfer_result,
    kinds.PROD_ACCEPT: report_replies.line_notice,
    kinds.PROD_RESULT: report_replies.production_result,
    kinds.UNITBS_ACCEPT: report_replies.line_notice,
    kinds.UNITBS_RESULT: report_replies.retention_result,
    kinds.SUP_ACCEPT: report_replies.line_notice,
}


class Fate(StrEnum):
    APPLIED = "applied"
    KNOWN = "known"
    REFUSED = "refused"

    @property
    def label(self) -> Message:
        return Message(f"replies.fate_{self}")


@dataclass(frozen=True, slots=True)
class Reply:
    """``findings`` are about the reply itself, and ``folders`` counts those that it moved to each state."""

    kind: Kind
    file: Traversable
    fate: Fate
    findings: tuple[Finding, ...] = ()
    remarks: tuple[Remark, ...] = ()
    folders: tuple[tuple[State, int], ...] = ()


@dataclass(frozen=True, slots=True)
class Reading:
    replies: tuple[Reply, ...]
    findings: tuple[Finding, ...]

    def count(self, fate: Fate) -> int:
        return sum(reply.fate is fate for reply in self.replies)

    @property
    def summary(self) -> Message:
        return Message("replies.summary", **{fate.value: self.count(fate) for fate in Fate})


def read_replies(path: Path, progress: Progress) -> Reading:
    """From a folder, a medium, an image or one file. Stopped at any point, it leaves the ledger as it was."""
    progress.start(Message("replies.looking"))
    top = open_image(path) if path.is_file() and is_image(path) else path
    found = find_parcels(top, progress, list(_READERS))
    if not found.parcels:
        return Reading((), (*found.findings, error("no-replies", path, Message("replies.none", path=path))))
    with store.writing() as ledger:
        replies = [_apply(ledger, parcel) for parcel in progress.over(Message("replies.applying"), found.parcels)]
        still_open = {replace(remark, reply="") for remark in queries.open_remarks(ledger)}
    findings = list(found.findings)
    for reply in replies:
        findings += reply.findings
        for remark in reply.remarks:
            if replace(remark, reply="") in still_open:
                findings.append(remark.finding)
            elif reply.fate is Fate.APPLIED:
                findings.append(_settled(remark) if remark.says in OBJECTIONS else remark.finding)
    return Reading(tuple(replies), tuple(dict.fromkeys(findings)))


def _settled(remark: Remark) -> Finding:
    """An objection that a resend or a later reply has already overtaken."""
    finding = remark.finding
    return replace(finding, severity=Severity.WARNING, message=Message("replies.settled", remark=finding.message))


def _digest(parcel: Parcel) -> str:
    """Of what it says, so that another encoding, line end or spelling of its name is the same reply."""
    rows = sorted(list(row.values()) for row in parcel.rows)
    return hashlib.sha256(json.dumps([parcel.kind.code, parcel.agency, parcel.stamp, rows]).encode("ascii")).hexdigest()


def _apply(ledger: Ledger, parcel: Parcel) -> Reply:
    refused = Reply(parcel.kind, parcel.file, Fate.REFUSED, parcel.findings)
    if has_errors(parcel.findings):
        return refused
    digest = _digest(parcel)
    if (earlier := queries.remarks_of_reply(ledger, digest)) is not None:
        return Reply(parcel.kind, parcel.file, Fate.KNOWN, remarks=tuple(earlier))
    effects = Effects(parcel)
    _READERS[parcel.kind](ledger, effects)
    findings = tuple(dict.fromkeys((*parcel.findings, *effects.findings)))
    if has_errors(findings):
        return replace(refused, findings=findings)
    changes.apply_moves(ledger, effects.moves, parcel.moment)
    for sending, state in effects.states.items():
        changes.advance_sending(ledger, sending, state)
    spoken_of = {*effects.states, *(move.sending for move in effects.moves), *(r.sending for r in effects.remarks)}
    marks = (digest, parcel.kind.code, parcel.file.name, parcel.stamp)
    changes.add_reply(ledger, marks, dict.fromkeys(spoken_of, (0, 0)) | effects.answered, effects.remarks)
    moved = Counter(move.state for move in effects.moves if folder_number(move.subject))
    return Reply(parcel.kind, parcel.file, Fate.APPLIED, findings, tuple(effects.remarks), tuple(moved.items()))
