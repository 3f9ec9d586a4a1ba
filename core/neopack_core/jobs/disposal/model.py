"""The copies that the agency still holds of what the archive accepted, as frozen values."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from pathlib import Path

from neopack_core.ledger.model import Entry
from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.messages import Message


class Kind(StrEnum):
    SOURCE = "source"
    OUTPUT = "output"
    IMAGE = "image"
    CACHED = "cached"

    @property
    def label(self) -> Message:
        return Message(f"disposal.kind_{self}")


@dataclass(frozen=True, slots=True)
class Held:
    """A file that exists now. ``folders`` are the keys of the accepted ones that it is a copy of.

    It may go unless there is a reason why it ``stays``.
    """

    kind: Kind
    path: Path
    size_bytes: int
    folders: frozenset[str]
    stays: Message | None = None


@dataclass(frozen=True, slots=True)
class AcceptedFolder:
    """``entries`` are itself and its records, as far as they are accepted and not yet confirmed as destroyed."""

    id: str
    title: str
    accepted: date
    entries: tuple[Entry, ...]

    @property
    def records(self) -> int:
        return sum(not entry.is_folder for entry in self.entries)


@dataclass(frozen=True, slots=True)
class Disposal:
    """``absent`` counts the files that are no longer where they were. ``discs`` hold nothing but what may go."""

    folders: tuple[AcceptedFolder, ...] = ()
    files: tuple[Held, ...] = ()
    absent: int = 0
    discs: tuple[Message, ...] = ()
    findings: tuple[Finding, ...] = ()

    @property
    def may_go(self) -> list[Held]:
        return [file for file in self.files if not file.stays]

    @property
    def must_stay(self) -> list[Held]:
        return [file for file in self.files if file.stays]


def shown(path: Path) -> str:
    """Without the prefix that lifts Windows' limit on its length, which Explorer does not take."""
    return str(path).replace("\\\\?\\UNC\\", "\\\\", 1).removeprefix("\\\\?\\")
