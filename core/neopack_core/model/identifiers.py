"""Identifiers of folders and records, in each spelling that the standards use."""

import re
from dataclasses import dataclass, replace

from neopack_core.model.codes import System

ORGANISATION_CODE = re.compile(r"[0-9A-Z]{7}")

# No hyphen, which separates the parts, and nothing that a directory's name cannot hold.
IDENTIFIER_PART = re.compile(r"[0-9A-Za-z_]{1,35}")

_SYSTEMS = {system.code: system for system in System}
_RECORD_PART = re.compile(r"(\d\d-\w{7}-\d{4}-\w+)\((\d\d)\)", re.ASCII)


@dataclass(frozen=True, slots=True)
class FolderId:
    """기록물철식별자."""

    system: System
    department: str
    task: str
    year: int
    serial: str
    volume: str = ""

    @classmethod
    def parse(cls, text: str) -> "FolderId | None":
        match = re.fullmatch(r"(\d\d)-(\w{7})-(\w+)-([12]\d{3})-(\w+)(?:\((\d{3})\))?", text, re.ASCII)
        if not match or match[1] not in _SYSTEMS:
            return None
        return cls(_SYSTEMS[match[1]], match[2], match[3], int(match[4]), match[5], match[6] or "")

    @property
    def series(self) -> str:
        """What the volumes of one folder share."""
        return f"{self.system.code}-{self.department}-{self.task}-{self.year}-{self.serial}"

    @property
    def number(self) -> str:
        """기록물철분류번호, which names the folder's directory on a medium."""
        return f"{self.series}-{self.volume or '001'}"

    def __str__(self) -> str:
        return f"{self.series}({self.volume})" if self.volume else self.series


@dataclass(frozen=True, slots=True)
class RecordId:
    """기록물건식별자. ``part`` is the number of a separately registered part (분리등록번호)."""

    system: System
    department: str
    year: int
    serial: str
    part: str = ""

    @classmethod
    def parse(cls, text: str) -> "RecordId | None":
        """From either spelling."""
        match = re.fullmatch(r"(\d\d)-(\w{7})-([12]\d{3})-(\w+)(?:-(\d\d))?", package_spelling(text), re.ASCII)
        if not match or match[1] not in _SYSTEMS:
            return None
        return cls(_SYSTEMS[match[1]], match[2], int(match[3]), match[4], match[5] or "")

    @property
    def whole(self) -> "RecordId":
        """The record of which this is a part."""
        return replace(self, part="") if self.part else self

    @property
    def in_list(self) -> str:
        """The spelling of NAK 29-2, which puts a part's number in brackets."""
        return f"{self.whole}({self.part})" if self.part else str(self)

    def __str__(self) -> str:
        text = f"{self.system.code}-{self.department}-{self.year}-{self.serial}"
        return f"{text}-{self.part}" if self.part else text


def package_spelling(identifier: str) -> str:
    """An identifier as a package spells it, from either spelling."""
    match = _RECORD_PART.fullmatch(identifier)
    return f"{match[1]}-{match[2]}" if match else identifier


def folder_number(identifier: str) -> str | None:
    """The directory name that belongs to a folder's identifier, or None if the text is no such identifier."""
    parsed = FolderId.parse(identifier)
    return parsed.number if parsed else None
