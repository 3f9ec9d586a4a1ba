"""What one reply would do to the ledger. It is worked out whole before any of it is done."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from neopack_core.formats.archive_messages.parcels import Parcel
from neopack_core.ledger.changes import Move
from neopack_core.ledger.model import Remark, Sending, State, key_of
from neopack_core.plumbing.findings import Finding, Place, error, warning
from neopack_core.plumbing.messages import Message

UNKNOWN_TRANSFER = "unknown-transfer"


@dataclass(slots=True)
class Effects:
    """``answered`` has each sending that it speaks of, with the folders and records that it receipts there."""

    parcel: Parcel
    moves: list[Move] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    states: dict[int, State] = field(default_factory=dict)
    answered: dict[int, tuple[int, int]] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

    def is_after(self, sending: Sending) -> bool:
        """Whether the reply can be about it. One that is read late must not judge what was sent in the meantime.

        Where it is after none of those that it may mean, a clock is wrong, and the dates are left aside.
        """
        return sending.started <= self.parcel.moment

    def refuse(self, code: str, message: Message, subject: object = None, line: int | None = None) -> None:
        place = Place(Place.of(self.parcel.file).path, line)
        self.findings.append(error(code, subject or self.parcel.file, message, place))

    def warn(self, code: str, message: Message) -> None:
        self.findings.append(warning(code, self.parcel.file, message, Place.of(self.parcel.file)))

    def refuse_contradictions(self, decisions: Iterable[tuple[int, str, str]]) -> None:
        """Each is a line's number, its subject and what it decides."""
        first: dict[str, str] = {}
        for line, subject, decision in decisions:
            if first.setdefault(key_of(subject), decision) != decision:
                self.refuse("B101", Message("replies.contradicts", id=subject), subject, line)
