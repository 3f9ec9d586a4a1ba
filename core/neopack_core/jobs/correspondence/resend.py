"""What must go to the archive again, gathered so that one action can open it."""

from collections import defaultdict
from dataclasses import dataclass, replace

from neopack_core.formats.archive_messages import kinds
from neopack_core.ledger import queries, store
from neopack_core.ledger.due import Due, Duty
from neopack_core.ledger.model import Remark, Says, Sending, State
from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.messages import Message


@dataclass(frozen=True, slots=True)
class Redo:
    """``kind`` is what to send next: the transfer again after errors, but a request after a return (4.2.2).

    ``sending`` is what the archive objected to, and ``folders`` is empty for a report, which is redone whole.
    """

    kind: kinds.Kind
    sending: Sending
    folders: tuple[str, ...]
    remarks: tuple[Remark, ...]

    @property
    def findings(self) -> list[Finding]:
        return [remark.finding for remark in self.remarks]

    @property
    def action(self) -> Message:
        if not self.folders:
            return Message("replies.redo_report", kind=self.kind.title)
        key = "replies.redo_transfer" if self.kind is kinds.TRANSLIST else "replies.redo_request"
        return Message(key, count=len(self.folders))


def follow_up(due: Due) -> Redo:
    """A new request for folders whose deferral ends, or the transfer of those that were approved."""
    kind = kinds.TRANSREQ if due.duty is Duty.DEFERRAL_ENDS else kinds.TRANSLIST
    sending = replace(due.sending, year=max(due.sending.year, *(folder.year for folder in due.folders)))
    return Redo(kind, sending, tuple(folder.id for folder in due.folders), ())


def pending() -> list[Redo]:
    """One for each sending and next step, the latest sending first."""
    with store.reading() as ledger:
        sendings = {sending.id: sending for sending in queries.sendings(ledger)}
        remarks = queries.open_remarks(ledger)
        troubled = queries.standing(ledger, states=(State.IN_ERROR,)) if any(not r.folder for r in remarks) else []
    groups: dict[tuple[int, kinds.Kind], list[Remark]] = defaultdict(list)
    for remark in remarks:
        kind = sendings[remark.sending].kind
        groups[
            remark.sending, kinds.TRANSREQ if kind is kinds.TRANSLIST and remark.says is Says.RETURNED else kind
        ].append(remark)
    redos = []
    for (number, kind), own in sorted(groups.items(), key=lambda group: -group[0][0]):
        folders = [remark.folder for remark in own if remark.folder]
        if kind is kinds.TRANSLIST and len(folders) < len(own):  # an error in the list itself
            folders += [entry.folder for entry in troubled if entry.sending == number]
        redos.append(Redo(kind, sendings[number], tuple(dict.fromkeys(folders)), tuple(own)))
    return redos
