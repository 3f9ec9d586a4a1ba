"""Turns an entry's text into a folder and a record, and says what cannot be read and what had to be assumed."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import zip_longest

from neopack_core.formats.tables.reading import CELL_ERROR
from neopack_core.model.codes import Access, Carrier, ComponentType, CreationType, Disclosure, RecordType, Role
from neopack_core.model.identifiers import FolderId, RecordId
from neopack_core.model.records import Agent, Component, Folder, Record
from neopack_core.model.settings import Register
from neopack_core.plumbing.findings import Finding, Severity
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources import values
from neopack_core.steps.sources.columns import RARE_COLUMNS, Column
from neopack_core.steps.sources.dates import parse_moment
from neopack_core.steps.sources.entry import Entry
from neopack_core.steps.sources.interpreting.fields import Fields
from neopack_core.steps.sources.interpreting.folders import FolderReading, read_folder, spelling
from neopack_core.steps.sources.interpreting.origins import estimated, estimates_remark
from neopack_core.steps.sources.interpreting.particulars import Particulars
from neopack_core.steps.sources.locate import Located, Locator, split_paths

_RARE = frozenset(RARE_COLUMNS)


@dataclass(frozen=True, slots=True)
class Item:
    """An entry, interpreted. What a fault kept from being read is None; ``folder`` has no records yet.

    ``components`` are the files that were found, even if there is no ``record``. ``assumed`` has each value that the
    package needs and nobody stated, as a clerk would type it.
    """

    entry: Entry
    folder_id: FolderId | None
    record_id: RecordId | None
    folder: Folder | None
    record: Record | None
    findings: tuple[Finding, ...]
    components: tuple[Component, ...] = ()
    assumed: Mapping[Column, str] = field(default_factory=dict)

    @property
    def subject(self) -> str:
        return str(self.record_id or self.entry.place.path)

    @property
    def title(self) -> str:
        return self.entry.values.get(Column.TITLE, "")

    @property
    def size_bytes(self) -> int:
        return self.record.size_bytes if self.record else sum(c.original.size_bytes for c in self.components)


class Interpreter:
    """One pass over some entries. A folder's columns repeat on each of its rows, and are read once."""

    def __init__(self, answers: Register) -> None:
        self._answers = answers
        self._locator = Locator()
        self._folders: dict[Hashable, FolderReading] = {}
        # The same few people and assumptions recur on every row.
        self._teams: dict[tuple[Agent, ...], tuple[Agent, ...]] = {}
        self._assumptions: dict[Hashable, Mapping[Column, str]] = {}

    def interpret(self, entry: Entry) -> Item:
        if finished := entry.details.finished:
            return Item(entry, finished[0].id, finished[1].id, *finished, entry.faults)
        if entry.faults and not entry.values:  # too damaged for its empty fields to be worth naming
            return Item(entry, None, None, None, None, entry.faults)
        if (of := self._folders.get(spelled := spelling(entry))) is None:
            of = self._folders[spelled] = read_folder(entry, self._answers)
        fields = Fields(entry)
        fields.faults, fields.assumed = list(of.faults), dict(of.assumed)
        findings = list(fields.findings(of.id or entry.place.path))
        fields.faults = []
        components = (
            *self._components(fields, Column.BODY, Column.BODY_COPY, ComponentType.BODY),
            *self._components(fields, Column.ATTACHMENTS, Column.ATTACHMENT_COPIES, ComponentType.ATTACHMENT),
            *entry.details.components,
        )
        file_faults, fields.faults = fields.faults, []
        record_id, record = self._record(fields, of, components)
        fields.faults += file_faults
        if any(fault.column is Column.CREATED and fault.severity is Severity.ERROR for fault in fields.faults):
            underived = entry.to_derive.difference(entry.values)  # they come with the date, so only that is to mend
            findings = [finding for finding in findings if not (finding.place and finding.place.field in underived)]
        subject = str(record_id or entry.place.path)
        findings += _once_for_a_cell(entry.faults, list(fields.findings(subject)), subject)
        assumed = self._assumptions.setdefault(tuple(fields.assumed.items()), fields.assumed)
        return Item(entry, of.id, record_id, of.folder, record, tuple(findings), components, assumed)

    def _record(
        self, fields: Fields, of: FolderReading, components: tuple[Component, ...]
    ) -> tuple[RecordId | None, Record | None]:
        def moment(text: str) -> datetime:
            return parse_moment(text, of.years)

        def number(text: str) -> str:
            if text == details.serial:
                return values.identifier_part(text, 6)
            return values.registration_number(text, department or text[:7])

        entry, details, two_means = fields.entry, fields.entry.details, self._answers.disclosure_2
        department = fields.read(Column.OWN_DEPARTMENT, values.organisation_code, of.department)
        serial = fields.read(Column.SERIAL, number)
        part = fields.read(Column.PART, lambda text: values.small_number(text, 2), "")
        title = fields.read(Column.TITLE, values.free_text)
        created = fields.read(Column.CREATED, moment)
        registered = fields.read(Column.REGISTERED, moment)
        enforced = fields.read(Column.ENFORCED, moment)
        creation_type = fields.read_or_assume(Column.CREATION_TYPE, values.creation_type, CreationType.PRODUCED)
        disclosed = fields.read(Column.DISCLOSURE, lambda text: values.disclosure(text, two_means))
        reasons = fields.read(Column.REASONS, values.reasons, disclosed[1] if disclosed else ())
        access = _access(fields, disclosed[0] if disclosed else None)
        record_type = fields.read_or_assume(Column.RECORD_TYPE, values.record_type, RecordType.DOCUMENT)
        carrier = fields.read(Column.CARRIER, values.carrier, Carrier.ELECTRONIC)  # it has files, or is C002
        pages = fields.read(Column.PAGES, values.page_count)
        position = fields.words(Column.APPROVER_POSITION)
        agents, remarks = _agents(fields, creation_type, position)
        if enforced and creation_type is CreationType.RECEIVED:  # M88 is for what was sent out
            fields.warn("moved-to-description", Message("values.enforced_of_received"), Column.ENFORCED)
            remarks.append(f"{Column.ENFORCED}: {enforced}".removesuffix(" 00:00:00"))
            enforced = None
        if condition := fields.words(Column.CONDITION):
            remarks.append(f"{Column.CONDITION}: {condition}")
        particulars = None if _RARE.isdisjoint(entry.values) else Particulars(fields, of.system, two_means)
        if not (of.system and department and created and serial and part is not None):
            return None, None
        record_id = RecordId(of.system, department, created.year, serial, part)
        if not (of.folder and title and creation_type and disclosed and access and record_type and carrier and agents):
            return record_id, None
        if registered and registered == datetime.combine(created, datetime.min.time()):
            registered = created  # the same day, with no time of its own
        record = Record(
            id=record_id,
            title=title,
            department_name=of.folder.department_name,
            created=created,
            registered=registered,
            agents=(*agents, *details.parties) if details.agents or details.parties else self._team(agents),
            disclosure=disclosed[0],
            reasons=reasons or (),
            creation_type=creation_type,
            enforced=enforced,
            access=access,
            type=record_type,
            carrier=carrier,
            pages=pages,
            components=components,
            extra=details.extra,
            approver_position=position,
            remarks=(*remarks, *details.remarks, *estimates_remark(estimated(entry, of_folder=False))),
        )
        return record_id, particulars.added_to(record) if particulars else record

    def _team(self, agents: tuple[Agent, ...]) -> tuple[Agent, ...]:
        return self._teams.setdefault(agents, agents)

    def _components(self, fields: Fields, column: Column, copies: Column, kind: ComponentType) -> Iterator[Component]:
        """A file's preservation copy stands at the same position in the column of copies."""
        if column not in fields.entry.values and copies not in fields.entry.values:
            return
        for typed, typed_copy in zip_longest(split_paths(fields.text(column)), split_paths(fields.text(copies))):
            if not typed:
                if typed_copy:
                    fields.fail("C002", Message("values.copy_alone", value=typed_copy), copies)
            elif original := self._locate(fields, column, typed):
                copy = self._locate(fields, copies, typed_copy) if typed_copy else None
                yield Component(original.name, kind, original.content, copy.content if copy else None)

    def _locate(self, fields: Fields, column: Column, typed: str) -> Located | None:
        located = fields.attempt(column, lambda text: self._locator.locate(fields.entry.base, text), typed)
        if located and located.twin:
            fields.warn("twin-files", Message("values.twin", value=typed), column)
        return located


def _access(fields: Fields, disclosure: Disclosure | None) -> Access | None:
    if disclosure is None:
        return fields.read(Column.ACCESS, values.access)
    usual = Access.FULL if disclosure is Disclosure.OPEN else Access.LIST_ONLY
    return fields.read_or_assume(Column.ACCESS, values.access, usual)


def _agents(fields: Fields, creation_type: CreationType | None, position: str) -> tuple[tuple[Agent, ...], list[str]]:
    """The agents, and what must be kept as a remark because the archive would not take it as an agent."""
    drafter, drafter_id = fields.words(Column.DRAFTER), fields.words(Column.DRAFTER_ID)
    approver, approver_id = fields.words(Column.APPROVER), fields.words(Column.APPROVER_ID)
    if not drafter:
        return (), []
    first, *others = fields.entry.details.agents or (None,)
    known = first if first and first.name == drafter else Agent(Role.DRAFTER, drafter)
    agents = (replace(known, code=drafter_id), *filter(None, others))
    if not approver:  # M18 wants an approver's name
        stated = ((Column.APPROVER_POSITION, position), (Column.APPROVER_ID, approver_id))
        return agents, [f"{column}: {text}" for column, text in stated if text]
    if creation_type is CreationType.RECEIVED:
        fields.warn("C005", Message("values.approver_of_received", name=approver), Column.APPROVER)
        more = ", ".join(filter(None, (position, approver_id)))
        return agents, [f"{Column.APPROVER}: {approver}" + (f" ({more})" if more else "")]
    return (*agents, Agent(Role.APPROVER, approver, approver_id, position)), []


def _once_for_a_cell(of_source: Sequence[Finding], of_values: list[Finding], subject: str) -> list[Finding]:
    """An error cell whose text is no value either is one fault: the archive's code, in the words that name the cell."""
    found = []
    for fault in of_source:
        column = fault.place.field if fault.code == CELL_ERROR and fault.place else None
        same = [each for each in of_values if column and each.is_error and each.place and each.place.field == column]
        of_values = [each for each in of_values if each not in same]
        found.append(replace(fault, subject=subject, code=same[0].code if same else fault.code))
    return [*found, *of_values]
