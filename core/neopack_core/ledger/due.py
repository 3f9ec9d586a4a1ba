"""What waits for the clerk or for the archive, the most pressing first."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

from neopack_core.formats.archive_messages import kinds
from neopack_core.ledger import holdings, queries, store
from neopack_core.ledger.model import Entry, Sending, State
from neopack_core.plumbing import clock
from neopack_core.plumbing.messages import Message


class Duty(StrEnum):
    DEFERRAL_ENDS = "deferral-ends"
    DESTROY = "destroy"
    PACK = "pack"
    UNANSWERED = "unanswered"

    @property
    def label(self) -> Message:
        return Message(f"history.duty_{self.name.lower()}")


_DUTIES = {
    State.DEFERRED: Duty.DEFERRAL_ENDS,
    State.APPROVED: Duty.PACK,
    **dict.fromkeys((State.REQUESTED, State.PACKED, State.BURNED, State.RECEIVED), Duty.UNANSWERED),
}


@dataclass(frozen=True, slots=True)
class Due:
    """``folders`` all stand in ``state`` since ``sending``. A report has none."""

    duty: Duty
    sending: Sending
    state: State
    folders: tuple[Entry, ...] = ()

    @property
    def text(self) -> Message:
        about = {"sending": self.sending.title, "count": len(self.folders)}
        if self.duty is Duty.DEFERRAL_ENDS:
            return Message("history.due_deferral", year=min(folder.year for folder in self.folders), **about)
        if self.duty is Duty.UNANSWERED:
            key = "history.due_unanswered" if self.folders else "history.due_report"
            return Message(key, day=self.sending.started.date(), **about)
        return Message("history.due_destroy" if self.duty is Duty.DESTROY else "history.due_pack", **about)

    @property
    def next_step(self) -> Message:
        return self.state.next_step if self.folders else Message("history.due_report_next")


def due() -> list[Due]:
    """Objections are not among them: ``correspondence.resend`` has those."""
    year = clock.now().year
    groups: dict[tuple[Duty, int, State], dict[str, Entry]] = defaultdict(dict)
    with store.reading() as ledger:
        sendings = {sending.id: sending for sending in queries.sendings(ledger)}
        for folder in queries.standing(ledger, states=tuple(_DUTIES), only_folders=True):
            if folder.year <= year or _DUTIES[folder.state] is Duty.UNANSWERED:
                groups[_DUTIES[folder.state], folder.sending, folder.state][folder.id] = folder
        for number, key in holdings.folders_to_destroy(ledger):
            if (own := queries.standing_of(ledger, key)) and own.state is State.ACCEPTED:
                groups[Duty.DESTROY, number, own.state][own.id] = own
        found = list(_unanswered_reports(list(sendings.values())))
    found += (Due(duty, sendings[n], state, tuple(own.values())) for (duty, n, state), own in groups.items())
    return sorted(found, key=lambda each: (tuple(Duty).index(each.duty), each.sending.id))


def _unanswered_reports(sendings: Sequence[Sending]) -> Iterator[Due]:
    """A later report of the same year takes an earlier one's place. A status report gets a receipt and no verdict."""
    latest = {(s.kind, s.agency, s.year): s for s in reversed(sendings) if not s.kind.has_round}
    for report in latest.values():
        awaits_verdict = report.state is State.RECEIVED and report.kind is not kinds.SUP
        if report.state in (State.PACKED, State.BURNED) or awaits_verdict:
            yield Due(Duty.UNANSWERED, report, report.state)
