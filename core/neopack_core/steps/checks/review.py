"""Checks the picked records, and says which of them can be packed."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from neopack_core.formats.documents.condition import UNKNOWN_TYPE, Condition, examine
from neopack_core.formats.documents.outcomes import Outcome
from neopack_core.model.codes import ComponentType
from neopack_core.model.identifiers import FolderId
from neopack_core.model.records import Component, Content, Folder, Record
from neopack_core.model.settings import Settings
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Finding, error, explain, has_errors, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks import records as rules
from neopack_core.steps.checks.assumptions import assumptions, proposals
from neopack_core.steps.checks.code_lists import open_code_lists
from neopack_core.steps.checks.contents import objections
from neopack_core.steps.checks.finished import FinishedChecks
from neopack_core.steps.checks.package_rules import rolled_up
from neopack_core.steps.checks.sender import settings_faults
from neopack_core.steps.screening.model import Screening
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.interpreting.records import Item
from neopack_core.steps.sources.inventory import Inventory
from neopack_core.steps.sources.registers.reading import MISSING_COLUMN

# What each file was found to be, by its path, size and time. Keep one between reviews to spare reading them again.
Conditions = dict[tuple[str, int, int], Condition]


@dataclass(frozen=True, slots=True)
class LeftOut:
    """A picked record that is not packed, and the errors that are why."""

    id: str
    title: str
    reasons: tuple[Finding, ...]


@dataclass(frozen=True, slots=True)
class Review:
    """``folders`` hold the sound records. ``is_blocked`` is for errors that leaving records out cannot cure."""

    picked: tuple[str, ...]
    folders: tuple[Folder, ...]
    left_out: tuple[LeftOut, ...]
    findings: tuple[Finding, ...]
    is_blocked: bool
    sources: tuple[Path, ...]
    items: tuple[Item, ...] = field(default=(), compare=False, repr=False)  # all that the sources offer, picked or not
    copies: tuple[Outcome, ...] = field(default=(), compare=False, repr=False)  # once they have been made
    screening: Screening = field(default_factory=Screening)
    found_files: Sequence[str] = field(default=(), compare=False, repr=False)  # in the downloads and the trees

    @property
    def ready(self) -> int:
        return sum(len(folder.records) for folder in self.folders)

    def allows_packing(self, *, skip_invalid: bool) -> bool:
        return not self.is_blocked and (skip_invalid or not has_errors(self.findings))


def review(
    inventory: Inventory,
    picked: Sequence[Item],
    settings: Settings,
    progress: Progress,
    conditions: Conditions | None = None,
) -> Review:
    conditions = {} if conditions is None else conditions
    lists, finished = open_code_lists(settings.codes), FinishedChecks(picked, settings, progress)
    faults: dict[str, list[Finding]] = defaultdict(list)  # by the entry's key
    for item, finding in rules.conflicts(picked, inventory.items):
        faults[item.entry.key].append(finding)
    today, records = clock.now(), {}
    for item in progress.over(Message("stage.checking"), picked):
        own = [*item.findings, *rules.item_faults(item, settings.archive, today), *finished.faults(item)]
        if item.folder_id:
            own += (replace(fault, place=item.entry.at(column)) for column, fault in lists.faults(item.folder_id))
        if item.record:
            records[item.entry.key] = _examined(item.record, item, conditions, own)
        if own:
            faults[item.entry.key] += own

    blocking = [*settings_faults(settings), *lists.findings]
    findings = [*inventory.findings, *finished.notices, *rolled_up(_shown(picked, faults, inventory))]
    findings += [*proposals(picked), *assumptions(picked), *rules.unregistered(picked)]
    for items, shared in finished.folder_faults({key for key in records if not has_errors(faults.get(key, ()))}):
        findings += shared
        for item in items:
            faults[item.entry.key] += shared

    left_out = []
    sound: dict[FolderId, tuple[Folder, list[Record]]] = {}
    for item in picked:
        errors = tuple(finding for finding in faults.get(item.entry.key, ()) if finding.is_error)
        if item.folder and item.record and not errors:
            sound.setdefault(item.folder.id, (item.folder, []))[1].append(records[item.entry.key])
        else:
            left_out.append(LeftOut(item.subject, item.title, errors))

    folders = tuple(replace(folder, records=tuple(records)) for folder, records in sound.values())
    findings += gaps(folders, Counter(item.folder_id for item in inventory.items))
    if not folders and not has_errors(findings):
        blocking.append(error("no-records", "", Message("checks.nothing_picked")))
    return Review(
        picked=tuple(item.subject for item in picked),
        folders=folders,
        left_out=tuple(left_out),
        findings=(*findings, *blocking),
        is_blocked=has_errors(blocking) or not folders,
        sources=tuple(source.path for source in inventory.sources),
        items=inventory.items,
    )


def _shown(picked: Sequence[Item], faults: Mapping[str, list[Finding]], inventory: Inventory) -> Iterator[Finding]:
    """Each record's findings, but for those that only repeat what is said once of its source, folder or person."""
    lacking = {(f.place.path, f.place.field) for f in inventory.findings if f.code == MISSING_COLUMN and f.place}
    said = set()
    for item in picked:
        for finding in faults.get(item.entry.key, ()):
            place = finding.place
            if finding.code == "B204" and place and (place.path, place.field) in lacking:
                continue
            if finding.message.key == "checks.no_person_id" and place:
                if (person := (str(place.field), finding.message)) in said:
                    continue
                said.add(person)
            if item.folder_id and finding.subject == str(item.folder_id) and finding.code != "C004":
                if (finding.subject, finding.message) in said:
                    continue
                said.add((finding.subject, finding.message))
            yield finding


def gaps(folders: Iterable[Folder], offered: Counter[FolderId | None]) -> Iterator[Finding]:
    """Warns of what is sent without the rest of itself."""
    identifiers = {record.id for folder in folders for record in folder.records}
    for folder in folders:
        if len(folder.records) < offered[folder.id]:
            message = Message(
                "checks.partial_folder", title=folder.title, count=len(folder.records), total=offered[folder.id]
            )
            yield warning("partial-folder", folder.id, message)
        for record in folder.records:
            if record.id.part and record.id.whole not in identifiers:
                yield warning("part-alone", record.id, Message("checks.part_alone", id=record.id.whole))


def _examined(record: Record, item: Item, conditions: Conditions, findings: list[Finding]) -> Record:
    """The record with each file's media type. Adds what is wrong with the files to ``findings``."""

    def look(content: Content, name: str, column: Column) -> Content:
        key = (str(content.path), content.size_bytes, content.modified_ns)
        if key not in conditions:
            try:
                with content.path.open("rb") as stream:
                    conditions[key] = examine(stream)
            except OSError as failure:
                findings.append(error("D001", record.id, explain(failure, content.path).message, item.entry.at(column)))
                return content
        condition, noted = conditions[key], Column.CONDITION in item.entry.values
        for found in objections(name, content.format_name, content.size_bytes, condition, noted=noted):
            findings.append(Finding(found.code, found.severity, str(record.id), found.message, item.entry.at(column)))
        return replace(content, media_type=condition.kind.media_type if condition.kind else UNKNOWN_TYPE)

    def both(component: Component) -> Component:
        is_body = component.type is ComponentType.BODY
        original = look(component.original, component.name, Column.BODY if is_body else Column.ATTACHMENTS)
        column = Column.BODY_COPY if is_body else Column.ATTACHMENT_COPIES
        copy = component.copy and look(component.copy, component.copy.path.name, column)
        return replace(component, original=original, copy=copy)

    return replace(record, components=tuple(map(both, record.components)))
