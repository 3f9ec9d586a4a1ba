"""Folders, records and components, as frozen values.

What neopack has rules about is a typed field. Every other NEO element goes into ``extra``, under its XML name.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import TypeAlias

from neopack_core.records.codes import (
    Access,
    Carrier,
    ComponentType,
    CreationType,
    Disclosure,
    RecordType,
    Retention,
    Role,
)
from neopack_core.records.identifiers import FolderId, RecordId

# Elements by name: ``{"SubjectCon": [{"SubjectType": "지명", "SubjectWords": ["한빛천"]}]}``. Order does not matter,
# a list repeats the element, None or "" leaves it out, and a key that starts with @ is an attribute.
Metadata: TypeAlias = Mapping[str, "Value"]
Value: TypeAlias = "str | int | datetime | Content | Metadata | Sequence[Value] | None"


@dataclass(frozen=True, slots=True)
class Agent:
    """생산자. Without an agency or a department of its own, it belongs to the record's."""

    role: Role
    name: str
    code: str = ""
    position: str = ""
    extra: Metadata | None = None


@dataclass(frozen=True, slots=True)
class Content:
    """A file as it was when it was checked. It is not packed if its size or time has changed since."""

    path: Path
    size_bytes: int
    modified_ns: int
    format_name: str
    format_version: str = ""
    media_type: str = ""
    extra: Metadata | None = None


@dataclass(frozen=True, slots=True)
class Component:
    """컴포넌트: one document of a record. ``conversion`` says how it got its preservation copy, or why it has none."""

    name: str
    type: ComponentType
    original: Content
    copy: Content | None = None
    conversion: str = ""
    version: str = "1"
    extra: Metadata | None = None

    @property
    def contents(self) -> tuple[Content, ...]:
        return (self.original, self.copy) if self.copy else (self.original,)


@dataclass(frozen=True, slots=True)
class Record:
    """기록물건. ``reasons`` are the numbered grounds (1–8) for not disclosing it."""

    id: RecordId
    title: str
    department_name: str
    created: datetime
    registered: datetime
    agents: tuple[Agent, ...]
    disclosure: Disclosure
    reasons: tuple[int, ...] = ()
    creation_type: CreationType = CreationType.PRODUCED
    enforced: datetime | None = None
    access: Access = Access.FULL
    type: RecordType = RecordType.DOCUMENT
    carrier: Carrier = Carrier.ELECTRONIC
    pages: int | None = None
    components: tuple[Component, ...] = ()
    extra: Metadata | None = None
    package: Content | None = None  # a finished package, which travels unchanged

    @property
    def size_bytes(self) -> int:
        """The size of its original files, or of its finished package."""
        if self.package:
            return self.package.size_bytes
        return sum(component.original.size_bytes for component in self.components)


@dataclass(frozen=True, slots=True)
class Folder:
    """기록물철."""

    id: FolderId
    title: str
    department_name: str
    task_name: str
    end_year: int
    retention: Retention
    records: tuple[Record, ...] = ()
    extra: Metadata | None = None
    package: Content | None = None  # a finished package, which travels unchanged
