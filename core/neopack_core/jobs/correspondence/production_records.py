"""The production report's rows for records and their files (PROD_DTL and PROD_DFILE)."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from neopack_core.formats.archive_messages.production import ARTEFACT, PUBLICATION
from neopack_core.formats.archive_messages.table import Row
from neopack_core.formats.neo.reader import Package, StoredFile, read_package
from neopack_core.model.codes import Access, Carrier, ComponentType, CreationType, Disclosure, RecordType, Role, Special
from neopack_core.model.records import Component, Folder, Record
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources import values
from neopack_core.steps.sources.card_facts import CardFacts
from neopack_core.steps.sources.dates import parse_moment

T = TypeVar("T")

# An electronic document system's types, for a record that was produced and for one that was received.
_RECORD_TYPES = {RecordType.DRAWING: "34", RecordType.PHOTO: "55", RecordType.AUDIOVISUAL: "66", RecordType.CARD: "77"}
# A business system's: 문서, 메모, 지시사항 and 회의록.
_DOCUMENT, _MEMO = "1", "2"
_CARD_TYPES = {"A1": _DOCUMENT, "A2": _MEMO, "A3": "3", "A4": "4"}
_DISCLOSURES = {Disclosure.OPEN: "1", Disclosure.CLOSED: "2", Disclosure.PARTIAL: "3"}
_ACCESS = {Access.FULL: "01", Access.LIST_ONLY: "02", Access.NONE: "03"}
_COMPONENTS = {ComponentType.BODY: "01", ComponentType.ATTACHMENT: "02"}
# NAK 29-1 and 29-2 number a card's files alike.
_FILE_TYPES = tuple(f"{code:02}" for code in range(1, 10))
_MOST_NUMBERED = 99


def opened(record: Record, progress: Progress) -> Record:
    """A finished package is picked by a few of its values. This reads the others that the report states."""
    if not record.package:
        return record
    whole, package = record.package, read_package(record.package.path, progress.silent())
    text = package.metadata.text

    def read(path: str, parse: Callable[[str], T], absent: T) -> T:
        with suppress(values.BadValue):  # of which checking the package has spoken
            return parse(text(path)) if text(path) else absent
        return absent

    creators = package.metadata.all("CreatorCon")
    positions = [each.text("PositionName") for each in creators if each.text("CreatorType") == Role.APPROVER]
    components = (
        Component(
            each.name,
            ComponentType.BODY if each.type == ComponentType.BODY else ComponentType.ATTACHMENT,
            replace(whole, size_bytes=_size(package, each.files[0])),
        )
        for each in package.components
        if each.files
    )
    return replace(
        record,
        reasons=read("RightsCon/ExternalAccessCon/ExternalAccessReason", values.reasons, ()),
        access=read("RightsCon/InternalAccessScope", values.access, Access.NONE),
        creation_type=read("CreationHistoryCon/CreationType", values.creation_type, record.creation_type),
        enforced=read("CreationHistoryCon/DateTimeCon/DateTimeEnforced", parse_moment, None),
        type=read("StorageCon/TypeCon/RecordType", values.record_type, record.type),
        approver_position=positions[-1] if positions else "",
        components=tuple(components),
    )


def _size(package: Package, file: StoredFile) -> int:
    return sum(map(len, package.content(file))) if file.size_bytes is None else file.size_bytes


def registration(record: Record, card: CardFacts | None, folder_type: str, publication: str) -> Row:
    """What names a record in both tables."""
    name, registered = record.id, record.registered or record.created
    number = name.department + name.serial if len(name.serial) == 6 else name.serial
    if folder_type.startswith(ARTEFACT) or record.type is RecordType.ARTEFACT:
        kind = "0"
        number = f"{name.department}{registered.year}{name.serial}" if len(name.serial) == 6 else number
    elif folder_type.startswith(PUBLICATION) or record.type is RecordType.PUBLICATION:
        kind, number = "0", publication + name.serial if publication else number
    elif name.system.is_business:
        kind = _CARD_TYPES.get(card.kind, _DOCUMENT) if card else _DOCUMENT
        number = card.id if card and card.id and kind == _MEMO else number
    else:
        kind = _RECORD_TYPES.get(record.type, "12")[record.creation_type is CreationType.RECEIVED]
    return {
        "system": name.system.code,
        "department": name.department,
        "type": kind,
        "registered": f"{registered:%Y%m%d%H%M}",
        "number": number,
    }


def description(record: Record, folder: Folder) -> Row:
    approvers = [agent.position for agent in record.agents if agent.role is Role.APPROVER]
    return {
        "part": record.id.part,
        "title": record.title,
        "approver": record.approver_position or (approvers[-1] if approvers else ""),
        "drafter": next(iter(drafters(record)), ""),
        "enforced": f"{record.enforced:%Y%m%d}" if record.enforced else "",
        "carrier": "2" if record.carrier is Carrier.PAPER else "1",
        "folder": folder.id.number,
        "special": "".join("Y" if kind in record.special else "N" for kind in Special) if record.special else "",
        "disclosure": _DISCLOSURES[record.disclosure],
        "reasons": "".join("Y" if ground in record.reasons else "N" for ground in range(1, 9)),
        "access": _ACCESS[record.access],
    }


def file_row(component: Component, card: CardFacts | None, number: int) -> Row:
    stated = card.file_types.get(component.original.path, "").zfill(2) if card else ""
    return {
        "component": f"{number:02}" if number <= _MOST_NUMBERED else "",
        "kind": stated if stated in _FILE_TYPES else _COMPONENTS[component.type],
        "files": "000001",
        "size": f"{component.original.size_bytes:013}",
    }


def drafters(record: Record) -> list[str]:
    return [agent.name for agent in record.agents if agent.role is Role.DRAFTER]
