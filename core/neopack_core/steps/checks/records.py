"""The rules that a record or a folder must meet before it is packed, under the archive's codes (NAK 29-2, 5.2.2.4)."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from datetime import datetime

from neopack_core.formats.archive_messages.table import check_value
from neopack_core.formats.archive_messages.transfer_list import TRANSLIST
from neopack_core.model.codes import Carrier, CreationType, Disclosure, Role, Special, System
from neopack_core.model.identifiers import FolderId, RecordId
from neopack_core.model.records import Folder, Record
from neopack_core.model.settings import Archive
from neopack_core.plumbing.findings import Finding, error, warning
from neopack_core.plumbing.messages import Message
from neopack_core.steps.checks.plausibility import folder_oddities, record_oddities
from neopack_core.steps.sources import values
from neopack_core.steps.sources.columns import FILE_COLUMNS, Column
from neopack_core.steps.sources.entry import Entry
from neopack_core.steps.sources.interpreting.records import Item

# The archive's own limit, in the production report.
LONGEST_TITLE = 500

_LISTED_ID = TRANSLIST.field("id")
_FOLDER_FIELDS = (
    (Column.FOLDER_TITLE, "title"),
    (Column.DEPARTMENT, "department_name"),
    (Column.TASK, "task_name"),
    (Column.END_YEAR, "end_year"),
    (Column.RETENTION, "retention"),
    (Column.SYSTEM, "system_name"),
    (Column.SCHEME, "scheme"),
    (Column.REPOSITORY, "repository"),
)


def item_faults(item: Item, archive: Archive, today: datetime) -> Iterator[Finding]:
    """What is wrong with one record, seen alone."""
    entry = item.entry
    if entry.details.finished:  # it is judged as a package
        return
    if item.record_id and item.folder_id and item.record_id.department != item.folder_id.department:
        message = Message("checks.other_department", own=item.record_id.department, folder=item.folder_id.department)
        yield error("C006", item.record_id, message, entry.at(Column.OWN_DEPARTMENT))
    if values.is_secret(entry.values.get(Column.SECRECY, "")):
        yield error("secret", item.subject, Message("checks.secret"), entry.at(Column.SECRECY))
    elif _is_special_secret(entry.values.get(Column.SPECIAL, "")):
        yield error("secret", item.subject, Message("checks.secret"), entry.at(Column.SPECIAL))
    if item.folder:
        yield from _folder_faults(item.folder, entry, archive)
        yield from folder_oddities(item.folder, entry, today)
    if item.folder and item.record:
        unread = {finding.place.field for finding in item.findings if finding.place and finding.is_error}
        yield from _record_faults(item.record, item.folder, entry, today, unread)
        yield from record_oddities(item.record, item.folder, entry, today)
        yield from _agent_faults(item.record, entry)
        if unread.isdisjoint(FILE_COLUMNS):
            yield from _carrier_faults(item.record, entry)


def _is_special_secret(text: str) -> bool:
    try:
        return Special.SECRET in values.special(text)
    except values.BadValue:  # an error already
        return False


def _folder_faults(folder: Folder, entry: Entry, archive: Archive) -> Iterator[Finding]:
    if folder.id.year > folder.end_year:
        message = Message("checks.ends_before_start", start=folder.id.year, end=folder.end_year)
        yield error("A206", folder.id, message, entry.at(Column.END_YEAR))
    if len(folder.title) > LONGEST_TITLE:
        yield _too_long(folder.id, folder.title, entry, Column.FOLDER_TITLE)
    if len(folder.id.task) + len(folder.id.serial) > 60:  # only then can it exceed the list's field
        for fault in check_value(_LISTED_ID, str(folder.id), archive, str(folder.id)):
            yield error(fault.code, folder.id, fault.message, entry.at(Column.FOLDER_SERIAL))


def _too_long(subject: FolderId | RecordId, title: str, entry: Entry, column: Column) -> Finding:
    message = Message(
        "lists.too_long", field=column, found=len(title), limit=LONGEST_TITLE, unit=Message("lists.characters")
    )
    return error("A201", subject, message, entry.at(column))


def _record_faults(
    record: Record, folder: Folder, entry: Entry, today: datetime, unread: Container[str | None]
) -> Iterator[Finding]:
    """The ``unread`` columns have a finding already."""
    if len(record.title) > LONGEST_TITLE:
        yield _too_long(record.id, record.title, entry, Column.TITLE)
    if record.created.date() > today.date():
        yield error("A202", record.id, Message("checks.future", date=record.created), entry.at(Column.CREATED))
    elif folder.id.year <= folder.end_year and not folder.id.year <= record.created.year <= folder.end_year:
        message = Message("checks.outside_years", date=record.created, start=folder.id.year, end=folder.end_year)
        yield warning("outside-years", record.id, message, entry.at(Column.CREATED))
    if record.registered and record.created > record.registered:
        message = Message("checks.after_registration", acted=record.created, registered=record.registered)
        yield error("C001", record.id, message, entry.at(Column.REGISTERED))
    if record.disclosure is not Disclosure.OPEN and not record.reasons and Column.REASONS not in unread:
        yield error(
            "B203", record.id, Message("checks.no_reason", disclosure=record.disclosure), entry.at(Column.REASONS)
        )
    elif record.disclosure is Disclosure.OPEN and record.reasons:
        yield warning("open-with-reason", record.id, Message("checks.open_with_reason"), entry.at(Column.REASONS))


def _agent_faults(record: Record, entry: Entry) -> Iterator[Finding]:
    """M16, M17 and M19. Only an outsider can lack a department, since everyone else has the record's."""
    for agent in record.agents:
        if record.id.system.is_business and not agent.code and agent.role in (Role.DRAFTER, Role.APPROVER):
            column = Column.DRAFTER_ID if agent.role is Role.DRAFTER else Column.APPROVER_ID
            yield warning("B203", record.id, Message("checks.no_person_id", name=agent.name), entry.at(column))
        if agent.is_outside and agent.role not in (Role.RECIPIENT, Role.SENDER):
            office = agent.extra or {}
            is_handler = agent.role is Role.DRAFTER and record.creation_type is CreationType.RECEIVED
            if not (is_handler or (office.get("SectionName") and office.get("SectionCode"))):
                message = Message("checks.no_section", name=agent.name, role=agent.role)
                yield error("B203", record.id, message, entry.at(Column.DRAFTER))


def unregistered(picked: Sequence[Item]) -> Iterator[Finding]:
    """M87 asks for the time of registration of some records. It is said once, since most registers lack the column."""
    lacking = [
        item
        for item in picked
        if (record := item.record) and not record.registered and not record.package
        if record.carrier is Carrier.PAPER or record.id.system is System.RECORDS_MANAGEMENT
    ]
    if lacking:
        message = Message("checks.unregistered", count=len(lacking))
        yield warning("B203", lacking[0].subject, message, lacking[0].entry.at(Column.REGISTERED))


def _carrier_faults(record: Record, entry: Entry) -> Iterator[Finding]:
    if record.carrier is not Carrier.PAPER and not record.components:
        yield error("C002", record.id, Message("checks.no_files"), entry.at(Column.BODY))
    elif record.carrier is Carrier.PAPER and record.components:
        yield warning("paper-with-files", record.id, Message("checks.paper_with_files"), entry.at(Column.CARRIER))
    seen = set()
    for component in record.components:
        if str(component.original.path) in seen:
            message = Message("checks.file_twice", name=component.name)
            yield warning("file-twice", record.id, message, entry.at(Column.ATTACHMENTS))
        seen.add(str(component.original.path))


def conflicts(picked: Sequence[Item], everything: Sequence[Item]) -> Iterator[tuple[Item, Finding]]:
    """Faults between records. Each party gets the finding, since neopack cannot know which of them is right."""
    records: dict[str, list[Item]] = defaultdict(list)
    for item in picked:
        if item.record_id:
            records[str(item.record_id).casefold()].append(item)
    for same in records.values():
        if len(same) > 1:
            for item in same:
                other = same[1] if item is same[0] else same[0]
                message = Message("checks.duplicate", id=item.subject, other=other.entry.place)
                yield item, error("B101", item.subject, message, item.entry.at(Column.SERIAL))

    # By directory, which volume 001 shares with no volume at all, and which Windows finds in any letter case.
    spellings: dict[str, dict[int, tuple[Folder, Item]]] = defaultdict(dict)
    for item in everything:
        if item.folder:
            spellings[item.folder.id.number.casefold()].setdefault(id(item.folder), (item.folder, item))
    for item in picked:
        if item.folder and len(others := spellings[item.folder.id.number.casefold()]) > 1:
            faults = (_disagreement(item.folder, item, *other) for other in others.values())
            if fault := next(filter(None, faults), None):
                yield item, fault


def _disagreement(folder: Folder, item: Item, other: Folder, other_item: Item) -> Finding | None:
    if folder.id != other.id:
        message = Message("checks.same_directory", id=folder.id, other=other.id)
        return error("B101", folder.id, message, item.entry.at(Column.VOLUME))
    if folder.package != other.package:
        return error(
            "B101", folder.id, Message("checks.duplicate", id=folder.id, other=other_item.entry.place), item.entry.place
        )
    for column, name in _FOLDER_FIELDS:
        if (mine := getattr(folder, name)) != (theirs := getattr(other, name)):
            message = Message("checks.folder_disagrees", value=mine, other=theirs, place=other_item.entry.place)
            return error("C004", folder.id, message, item.entry.at(column))
    return None
