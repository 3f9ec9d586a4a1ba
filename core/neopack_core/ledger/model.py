"""What the ledger holds, as frozen values."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from pathlib import Path

from neopack_core.formats.archive_messages.kinds import Kind
from neopack_core.model.identifiers import folder_number, package_spelling
from neopack_core.plumbing.findings import Finding, Place, Severity
from neopack_core.plumbing.messages import Message


class State(StrEnum):
    """Where something stands. Within one sending it only moves down this list; the archive's last word prevails."""

    REQUESTED = "requested"
    APPROVED = "approved"
    DEFERRED = "deferred"
    PACKED = "packed"
    BURNED = "burned"
    RECEIVED = "received"
    IN_ERROR = "in-error"
    ACCEPTED = "accepted"
    RETURNED = "returned"
    WITHDRAWN = "withdrawn"

    @property
    def label(self) -> Message:
        return Message(f"ledger.state_{self.name.lower()}")

    @property
    def next_step(self) -> Message:
        return Message(f"ledger.next_{self.name.lower()}")

    @property
    def is_open(self) -> bool:
        return self not in (State.ACCEPTED, State.WITHDRAWN)


def key_of(identifier: object) -> str:
    """One spelling for all that name the same folder or record: a lone volume may be called 001 or nothing."""
    text = str(identifier).strip()
    return (folder_number(text) if text.count("-") >= 4 else None) or package_spelling(text)


@dataclass(frozen=True, slots=True)
class Sending:
    """A transfer's run, a request or a report. ``is_practice`` means that practice keys signed it."""

    kind: Kind
    agency: str
    year: int
    round: int
    started: datetime
    out: Path
    sources: tuple[Path, ...]
    is_practice: bool = False
    state: State = State.PACKED
    id: int = 0

    @property
    def round_code(self) -> str:
        return f"{self.year}{self.round:02}"

    @property
    def title(self) -> Message:
        key = "ledger.sending_in_round" if self.kind.has_round and self.round else "ledger.sending"
        return Message(key, kind=self.kind.title, year=self.year, round=self.round)


@dataclass(frozen=True, slots=True)
class Copy:
    """One disc or drive that a medium was written to."""

    at: datetime
    target: str


@dataclass(frozen=True, slots=True)
class Medium:
    """``sha256`` is the hash of its checksum list, which covers every file on it."""

    name: str
    folders: int
    records: int
    size_bytes: int
    sha256: str
    image_sha256: str = ""
    copies: tuple[Copy, ...] = ()


@dataclass(frozen=True, slots=True)
class Entry:
    """A folder or a record in one sending. A folder is its own ``folder``, and may lie on several ``media``.

    ``year`` is the one in which it is to be transferred, and ``note`` the reason for its state.
    """

    id: str
    title: str
    folder: str
    folder_title: str
    state: State
    year: int
    media: tuple[str, ...] = ()
    file: str = ""
    note: str = ""
    sending: int = 0

    @property
    def is_folder(self) -> bool:
        return self.id == self.folder


@dataclass(frozen=True, slots=True)
class Event:
    at: datetime
    state: State
    sending: int
    note: str
    media: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Line:
    """A row of a report as it was sent. ``subject`` is the identifier or code that it is about."""

    part: str
    number: int
    subject: str
    title: str
    values: tuple[str, ...]
    place: Place | None = None


class Says(StrEnum):
    """What a remark of the archive is. Each has its own wording."""

    ERROR = "error"
    RETURNED = "returned"
    LINE = "line"
    REPORT_RETURNED = "report_returned"
    UNEXPLAINED = "unexplained"
    DEFERRED = "deferred"
    NOT_DEFERRED = "not_deferred"
    ADJUSTED = "adjusted"


OBJECTIONS = (Says.ERROR, Says.RETURNED, Says.LINE, Says.REPORT_RETURNED)


@dataclass(frozen=True, slots=True)
class Remark:
    """What the archive said of one subject. ``folder`` is empty if that is in none, as a list is."""

    sending: int
    says: Says
    code: str
    subject: str
    folder: str
    title: str
    text: str
    place: Place | None = None
    reply: str = ""

    @property
    def finding(self) -> Finding:
        severity = Severity.ERROR if self.says in OBJECTIONS else Severity.WARNING
        text = self.text or Message("ledger.no_reason")
        message = Message(f"ledger.says_{self.says}", title=self.title or self.subject, text=text)
        return Finding(self.code, severity, self.subject, message, self.place)
