"""The ledger as a person asks for it: what was sent, where each thing stands, and what is still open."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from neopack_core.ledger import changes, holdings, queries, store
from neopack_core.ledger.holdings import Destruction
from neopack_core.ledger.model import Entry, Event, Medium, Remark, Sending, State, key_of
from neopack_core.plumbing.messages import Message

OPEN_STATES = tuple(state for state in State if state.is_open)


@dataclass(frozen=True, slots=True)
class Sent:
    """``folders`` counts those of a transfer or a request by their states. A report has only its own state."""

    sending: Sending
    media: tuple[Medium, ...]
    folders: Mapping[State, int]
    replies: tuple[str, ...]
    remarks: tuple[Remark, ...]

    @property
    def standing(self) -> str:
        return tally_text(self.folders) or str(self.sending.state.label)


@dataclass(frozen=True, slots=True)
class Overview:
    """``sent`` is by number, the latest first. Only ``entries`` and ``open_remarks`` are narrowed by a search."""

    sent: Mapping[int, Sent]
    entries: tuple[Entry, ...]
    open_remarks: tuple[Remark, ...]
    destructions: Mapping[str, Destruction] = field(default_factory=dict)

    def destruction_of(self, entry: Entry) -> Destruction | None:
        return self.destructions.get(key_of(entry.id)) if entry.state is State.ACCEPTED else None

    def next_step(self, entry: Entry) -> Message:
        if done := self.destruction_of(entry):
            return Message("ledger.destroyed", person=done.person, day=done.day)
        return entry.state.next_step

    def media_of(self, entry: Entry | Event) -> list[Medium]:
        return [medium for medium in self.sent[entry.sending].media if medium.name in entry.media]


def tally_text(counts: Mapping[State, int]) -> str:
    return " · ".join(f"{state.label} {count:,}" for state, count in counts.items())


def overview(words: str = "", states: Collection[State] = tuple(State)) -> Overview:
    with store.reading() as ledger:
        sent = {
            sending.id: Sent(
                sending,
                tuple(queries.media(ledger, sending.id)),
                queries.tally(ledger, sending.id),
                tuple(queries.replies_to(ledger, sending.id)),
                tuple(queries.remarks_of_sending(ledger, sending.id)),
            )
            for sending in queries.sendings(ledger)
        }
        entries, remarks = queries.standing(ledger, words, states), queries.open_remarks(ledger)
        destructions = holdings.destructions(ledger)
    if words.strip():
        found = {key_of(entry.id) for entry in entries}
        remarks = [remark for remark in remarks if key_of(remark.subject) in found]
    return Overview(sent, tuple(entries), tuple(remarks), destructions)


def story(identifier: str) -> list[Event]:
    with store.reading() as ledger:
        return queries.events(ledger, identifier)


def withdraw(identifiers: Collection[str]) -> int:
    with store.writing() as ledger:
        return sum(changes.withdraw(ledger, identifier) for identifier in identifiers)


def forget(sending: int) -> None:
    with store.writing() as ledger:
        changes.forget(ledger, sending)
