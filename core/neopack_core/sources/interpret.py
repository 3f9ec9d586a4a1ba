"""Turns an entry's text into a folder and a record, and says what cannot be read."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import zip_longest
from typing import TypeVar

from neopack_core.findings import Finding, Severity
from neopack_core.messages import Message
from neopack_core.records.codes import Access, Carrier, ComponentType, CreationType, RecordType, Role, System
from neopack_core.records.identifiers import FolderId, RecordId
from neopack_core.records.model import Agent, Component, Content, Folder, Metadata, Record
from neopack_core.settings import Register
from neopack_core.sources import values
from neopack_core.sources.columns import FOLDER_COLUMNS, REQUIRED, Column
from neopack_core.sources.dates import parse_moment
from neopack_core.sources.entry import Details, Entry
from neopack_core.sources.locate import Located, Locator, split_paths

T = TypeVar("T")

# What people type into a cell that has no value.
_NOTHING = frozenset(("-", "없음", "해당없음", "해당 없음", "N/A", "n/a", "NULL", "null"))


@dataclass(frozen=True, slots=True)
class Item:
    """An entry, interpreted. What a fault kept from being read is None; ``folder`` has no records yet."""

    entry: Entry
    folder_id: FolderId | None
    record_id: RecordId | None
    folder: Folder | None
    record: Record | None
    findings: tuple[Finding, ...]

    @property
    def subject(self) -> str:
        return str(self.record_id or self.entry.place.path)

    @property
    def title(self) -> str:
        return self.entry.values.get(Column.TITLE, "")

    @property
    def size_bytes(self) -> int:
        return self.record.size_bytes if self.record else 0


@dataclass(frozen=True, slots=True)
class _Fault:
    code: str
    message: Message
    column: Column
    severity: Severity = Severity.ERROR


class _Fields:
    """Reads an entry's values one by one, and collects the faults instead of stopping at the first."""

    def __init__(self, entry: Entry) -> None:
        self.entry = entry
        self.faults: list[_Fault] = []

    def text(self, column: Column) -> str:
        text = self.entry.values.get(column, "")
        return "" if text in _NOTHING and column not in REQUIRED else text

    def read(self, column: Column, parse: Callable[[str], T], absent: T | None = None) -> T | None:
        if not (text := self.text(column)):
            if column in REQUIRED:
                self.faults.append(_Fault("B204", Message("values.required", column=column), column))
            return absent
        return self.attempt(column, parse, text)

    def attempt(self, column: Column, parse: Callable[[str], T], text: str) -> T | None:
        try:
            return parse(text)
        except values.BadValue as fault:
            self.faults.append(_Fault(fault.code, fault.message, column))
            return None

    def warn(self, code: str, message: Message, column: Column) -> None:
        self.faults.append(_Fault(code, message, column, Severity.WARNING))

    def findings(self, subject: object) -> Iterator[Finding]:
        for fault in self.faults:
            yield Finding(fault.code, fault.severity, str(subject), fault.message, self.entry.at(fault.column))


@dataclass(frozen=True, slots=True)
class _FolderReading:
    system: System | None
    department: str | None
    years: range
    id: FolderId | None
    folder: Folder | None
    faults: list[_Fault]


class Interpreter:
    """One pass over some entries. A folder's columns repeat on each of its rows, and are read once."""

    def __init__(self, answers: Register) -> None:
        self._answers = answers
        self._locator = Locator()
        self._teams: dict[tuple[Agent, ...], tuple[Agent, ...]] = {}  # the same few people recur on every row
        self._folders: dict[tuple[str | int | None, ...], _FolderReading] = {}

    def interpret(self, entry: Entry) -> Item:
        if finished := entry.details.finished:
            return Item(entry, finished[0].id, finished[1].id, *finished, entry.faults)
        if entry.faults and not entry.values:  # too damaged for its empty fields to be worth naming
            return Item(entry, None, None, None, None, entry.faults)
        spelled = (*map(entry.values.get, FOLDER_COLUMNS), id(entry.details.folder_extra))
        if spelled not in self._folders:
            self._folders[spelled] = self._folder(_Fields(entry))
        of = self._folders[spelled]
        fields = _Fields(entry)
        fields.faults = of.faults.copy()
        findings = list(fields.findings(of.id or entry.place.path))
        fields.faults = []
        record_id, record = self._record(fields, of)
        subject = str(record_id or entry.place.path)
        findings += [*(replace(fault, subject=subject) for fault in entry.faults), *fields.findings(subject)]
        return Item(entry, of.id, record_id, of.folder, record, tuple(findings))

    def _folder(self, fields: _Fields) -> _FolderReading:
        system = fields.read(Column.SYSTEM, values.system, System.RECORDS_MANAGEMENT)
        department = fields.read(Column.DEPARTMENT_CODE, values.organisation_code)
        department_name = fields.read(Column.DEPARTMENT, values.free_text)
        task = fields.read(Column.TASK_ID, values.task_id)
        task_name = fields.read(Column.TASK, values.free_text)
        year = fields.read(Column.YEAR, values.year)
        serial = fields.read(Column.FOLDER_SERIAL, lambda text: values.identifier_part(text, 6))
        volume = fields.read(Column.VOLUME, lambda text: values.small_number(text, 3), "")
        title = fields.read(Column.FOLDER_TITLE, values.free_text)
        end_year = fields.read(Column.END_YEAR, values.year)
        retention = fields.read(Column.RETENTION, lambda text: values.retention(text, self._answers.retention_30))
        folder_id = folder = None
        if system and department and task and year and serial and volume is not None:
            folder_id = FolderId(system, department, task, year, serial, volume)
        if folder_id and department_name and title and end_year and retention:
            folder = Folder(folder_id, title, department_name, task_name or title, end_year, retention)
            folder = replace(folder, extra=_folder_extra(folder, fields.entry.details))
        years = range(year, max(year, end_year or year) + 1) if year else range(0)
        return _FolderReading(system, department, years, folder_id, folder, fields.faults)

    def _record(self, fields: _Fields, of: _FolderReading) -> tuple[RecordId | None, Record | None]:
        def moment(text: str) -> datetime:
            return parse_moment(text, of.years)

        def number(text: str) -> str:
            if text == details.serial:
                return values.identifier_part(text, 6)
            return values.registration_number(text, department or text[:7])

        details = fields.entry.details
        department = fields.read(Column.OWN_DEPARTMENT, values.organisation_code, of.department)
        serial = fields.read(Column.SERIAL, number)
        part = fields.read(Column.PART, lambda text: values.small_number(text, 2), "")
        title = fields.read(Column.TITLE, values.free_text)
        created = fields.read(Column.CREATED, moment)
        registered = fields.read(Column.REGISTERED, moment, created)
        enforced = fields.read(Column.ENFORCED, moment)
        creation_type = fields.read(Column.CREATION_TYPE, values.creation_type, CreationType.PRODUCED)
        disclosed = fields.read(Column.DISCLOSURE, lambda text: values.disclosure(text, self._answers.disclosure_2))
        reasons = fields.read(Column.REASONS, values.reasons, disclosed[1] if disclosed else ())
        access = fields.read(Column.ACCESS, values.access, Access.FULL)
        record_type = fields.read(Column.RECORD_TYPE, values.record_type, RecordType.DOCUMENT)
        carrier = fields.read(Column.CARRIER, values.carrier, Carrier.ELECTRONIC)
        pages = fields.read(Column.PAGES, values.page_count)
        agents, remarks = _agents(fields, creation_type)
        if condition := fields.read(Column.CONDITION, values.free_text):
            remarks.append(f"{Column.CONDITION}: {condition}")
        components = (
            *self._components(fields, Column.BODY, Column.BODY_COPY, ComponentType.BODY),
            *self._components(fields, Column.ATTACHMENTS, Column.ATTACHMENT_COPIES, ComponentType.ATTACHMENT),
            *details.components,
        )
        if not (of.system and department and created and serial and part is not None):
            return None, None
        record_id = RecordId(of.system, department, created.year, serial, part)
        if not (
            of.folder and title and registered and creation_type and disclosed and access and record_type and carrier
        ):
            return record_id, None
        if not agents:
            return record_id, None
        if registered < created and registered == datetime.combine(created, datetime.min.time()):
            registered = created  # the same day, with no time of its own
        return record_id, Record(
            id=record_id,
            title=title,
            department_name=of.folder.department_name,
            created=created,
            registered=registered,
            agents=agents if details.agents else self._teams.setdefault(agents, agents),
            disclosure=disclosed[0],
            reasons=reasons or (),
            creation_type=creation_type,
            enforced=enforced,
            access=access,
            type=record_type,
            carrier=carrier,
            pages=pages,
            components=components,
            extra=_described(remarks, details.extra),
        )

    def _components(self, fields: _Fields, column: Column, copies: Column, kind: ComponentType) -> Iterator[Component]:
        """A file's preservation copy stands at the same position in the column of copies."""
        if column not in fields.entry.values and copies not in fields.entry.values:
            return
        for typed, typed_copy in zip_longest(split_paths(fields.text(column)), split_paths(fields.text(copies))):
            if not typed:
                if typed_copy:
                    fields.faults.append(_Fault("C002", Message("values.copy_alone", value=typed_copy), copies))
            elif original := self._locate(fields, column, typed):
                located = self._locate(fields, copies, typed_copy) if typed_copy else None
                copy: Content | None = located.content if located else None
                yield Component(original.name, kind, original.content, copy, "문서보존포맷변환 성공" if copy else "")

    def _locate(self, fields: _Fields, column: Column, typed: str) -> Located | None:
        located = fields.attempt(column, lambda text: self._locator.locate(fields.entry.base, text), typed)
        if located and located.twin:
            fields.warn("twin-files", Message("values.twin", value=typed), column)
        return located


def _agents(fields: _Fields, creation_type: CreationType | None) -> tuple[tuple[Agent, ...], list[str]]:
    """The agents, and what must be kept as a remark because the archive would not take it as an agent."""
    drafter = fields.read(Column.DRAFTER, values.free_text)
    drafter_id = fields.read(Column.DRAFTER_ID, values.free_text)
    approver = fields.read(Column.APPROVER, values.free_text)
    approver_id = fields.read(Column.APPROVER_ID, values.free_text)
    if not drafter:
        return (), []
    first, *others = fields.entry.details.agents or (None,)
    known = first if first and first.name == drafter else Agent(Role.DRAFTER, drafter)
    agents = (replace(known, code=drafter_id or ""), *filter(None, others))
    if not approver:
        return agents, []
    if creation_type is CreationType.RECEIVED:
        fields.warn("C005", Message("values.approver_of_received", name=approver), Column.APPROVER)
        return agents, [f"{Column.APPROVER}: {approver}" + (f" ({approver_id})" if approver_id else "")]
    return (*agents, Agent(Role.APPROVER, approver, approver_id or "")), []


def _described(remarks: list[str], extra: Metadata | None) -> Metadata | None:
    if not remarks:
        return extra
    descriptions = [{"DescriptionType": "기록관 내용요약", "DescriptionText": remark} for remark in remarks]
    return {**(extra or {}), "DescriptionCon": [(extra or {}).get("DescriptionCon"), *descriptions]}


def _folder_extra(folder: Folder, details: Details) -> Metadata | None:
    """The source's exact times stand, unless the folder's years have been mended away from them."""
    opened, closed = details.folder_opened, details.folder_closed
    times = {
        "DateTimeCreated": opened if opened and opened.year == folder.id.year else None,
        "DateTimeClosed": closed if closed and closed.year == folder.end_year else None,
    }
    if not any(times.values()):
        return details.folder_extra
    return {**(details.folder_extra or {}), "CreationHistoryCon": {"DateTimeCon": times}}
