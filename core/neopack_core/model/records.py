"""Folders, records and components, as frozen values.

What neopack has rules about is a typed field. Every other NEO element goes into ``extra``, under its XML name.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import TypeAlias

from neopack_core.model.codes import (
    Access,
    Carrier,
    ComponentType,
    CreationType,
    Disclosure,
    Medium,
    RecordType,
    Repository,
    Retention,
    Role,
    Scheme,
    Special,
)
from neopack_core.model.identifiers import FolderId, RecordId

# Elements by name: ``{"SubjectCon": [{"SubjectType": "지명", "SubjectWords": ["한빛천"]}]}``. Order does not matter,
# a list repeats the element, None or "" leaves it out, and a key that starts with @ is an attribute.
Metadata: TypeAlias = Mapping[str, "Value"]
Value: TypeAlias = "str | int | datetime | Content | Metadata | Sequence[Value] | None"


@dataclass(frozen=True, slots=True)
class Agent:
    """생산자. Without an agency or a department in ``extra``, it belongs to the record's, unless it ``is_outside``.

    A 발신자 is always outside. One that is an organisation has no ``name``, and a CorporateName in ``extra``.
    """

    role: Role
    name: str
    code: str = ""
    position: str = ""
    extra: Metadata | None = None
    is_outside: bool = False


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
    """컴포넌트: one document of a record.

    ``conversion`` says how it got its preservation copy, or why it has none, in the words of ``records.conversion``.
    It is empty until a copy has been tried for.
    """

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
class Quantity:
    """How much there is of something physical. ``unit`` is the clerk's word, such as 권."""

    count: int
    unit: str

    def __str__(self) -> str:
        return f"{self.count}{self.unit}"


@dataclass(frozen=True, slots=True)
class Enclosure:
    """별송: an attachment that travels on paper or as an object."""

    kind: str
    quantity: Quantity
    box: str = ""


@dataclass(frozen=True, slots=True)
class Holding:
    """What a record is on, and where. ``quantity`` and ``box`` are of the record itself, without its enclosures."""

    medium: Medium | None = None
    quantity: Quantity | None = None
    box: str = ""
    holder: str = ""
    shelf: str = ""


@dataclass(frozen=True, slots=True)
class Restriction:
    """공개제한부분 and 공개예정일시."""

    part: str = ""
    until: datetime | None = None


@dataclass(frozen=True, slots=True)
class Reclassification:
    """공개재분류: who reviewed a record's disclosure, when and why, and what it was before if it was changed."""

    reason: str
    person: str
    when: datetime
    disclosure: Disclosure | None = None
    reasons: tuple[int, ...] = ()
    restriction: Restriction = Restriction()


@dataclass(frozen=True, slots=True)
class Record:
    """기록물건. ``reasons`` are the numbered grounds (1–8) for not disclosing it.

    ``approver_position`` is known even where the approver's name is not. ``remarks`` go into the description.
    """

    id: RecordId
    title: str
    department_name: str
    created: datetime
    registered: datetime | None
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
    restriction: Restriction = Restriction()
    reclassification: Reclassification | None = None
    enclosures: tuple[Enclosure, ...] = ()
    holding: Holding = Holding()
    special: tuple[Special, ...] = ()
    approver_position: str = ""
    remarks: tuple[str, ...] = ()

    @property
    def size_bytes(self) -> int:
        """The size of its original files, or of its finished package."""
        if self.package:
            return self.package.size_bytes
        return sum(component.original.size_bytes for component in self.components)


@dataclass(frozen=True, slots=True)
class Folder:
    """기록물철. ``system_name`` is the package's word for the system, where the identifier's code has several.

    ``opened`` and ``closed`` are its exact times, where a source gives them.
    """

    id: FolderId
    title: str
    department_name: str
    task_name: str
    end_year: int
    retention: Retention
    records: tuple[Record, ...] = ()
    extra: Metadata | None = None
    package: Content | None = None  # a finished package, which travels unchanged
    scheme: Scheme = Scheme.RECORDS_SCHEDULE
    repository: Repository = Repository.ARCHIVE
    system_name: str = ""
    opened: datetime | None = None
    closed: datetime | None = None
    remarks: tuple[str, ...] = ()
