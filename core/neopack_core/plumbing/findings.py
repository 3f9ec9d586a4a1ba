"""Problems with the input (findings, all collected) and what stops a job (a refusal)."""

import errno
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from pathlib import PurePath

from neopack_core.plumbing.messages import Message, tr


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


@dataclass(frozen=True, slots=True)
class Place:
    """Where in the user's files something stands. ``field`` is the column's Korean heading."""

    path: PurePath
    row: int | None = None
    field: str | None = None
    sheet: str | None = None

    @classmethod
    def of(cls, file: object) -> "Place":
        """A whole file, also one inside an image."""
        return cls(PurePath(str(file)))

    def __str__(self) -> str:
        row = self.row and tr("common.row", row=self.row)
        return ", ".join(part for part in (self.path.name, self.sheet, row, self.field) if part)


@dataclass(frozen=True, slots=True)
class Finding:
    """``code`` is the archive's (A101…Z101) wherever one applies. ``subject`` is an identifier or a file."""

    code: str
    severity: Severity
    subject: str
    message: Message
    place: Place | None = None

    @property
    def is_error(self) -> bool:
        return self.severity is Severity.ERROR

    def text(self) -> str:
        return f"{self.place}: {self.message}" if self.place else str(self.message)

    def as_json(self) -> dict[str, object]:
        result: dict[str, object] = {
            "code": self.code,
            "severity": self.severity.value,
            "subject": self.subject,
            "message": self.text(),
        }
        if self.place:
            result |= {"file": str(self.place.path), "row": self.place.row, "field": self.place.field}
        return result


def error(code: str, subject: object, message: Message, place: Place | None = None) -> Finding:
    return Finding(code, Severity.ERROR, str(subject), message, place)


def warning(code: str, subject: object, message: Message, place: Place | None = None) -> Finding:
    return Finding(code, Severity.WARNING, str(subject), message, place)


def has_errors(findings: Iterable[Finding]) -> bool:
    return any(finding.is_error for finding in findings)


class Refusal(Exception):
    """The job cannot go on, for a reason that the user can act on."""

    def __init__(self, code: str, subject: object, message: Message, place: Place | None = None) -> None:
        super().__init__(code, str(subject), message, place)
        self.finding = error(code, subject, message, place)

    def __str__(self) -> str:
        return self.finding.text()


_OS_CAUSES = {
    errno.ENOENT: ("file-missing", "common.file_missing"),
    errno.ENOTDIR: ("file-missing", "common.not_a_folder"),
    errno.EEXIST: ("file-exists", "common.not_a_folder"),
    errno.EISDIR: ("not-a-file", "common.not_a_file"),
    errno.EACCES: ("access-denied", "common.access_denied"),
    errno.EPERM: ("access-denied", "common.access_denied"),
    errno.EROFS: ("access-denied", "common.read_only"),
    errno.ENOSPC: ("disk-full", "common.disk_full"),
    errno.EDQUOT: ("disk-full", "common.disk_full"),
    errno.EFBIG: ("file-too-large", "common.file_too_large"),
    errno.ENAMETOOLONG: ("name-too-long", "common.name_too_long"),
}


def explain(failure: Exception, path: object = None) -> Finding:
    """The finding that tells a user why something failed. ``path`` is the file concerned, where it is known."""
    if isinstance(failure, Refusal):
        return failure.finding
    if isinstance(failure, OSError):
        subject = path or failure.filename2 or failure.filename or ""
        code, key = _OS_CAUSES.get(failure.errno or 0, ("io-error", "common.io_error"))
        return error(code, subject, Message(key, path=subject, detail=failure.strerror or str(failure)))
    if isinstance(failure, MemoryError):
        return error("out-of-memory", path or "", Message("tables.out_of_memory"))
    return error("internal", path or "", Message("common.internal", detail=f"{type(failure).__name__}: {failure}"))
