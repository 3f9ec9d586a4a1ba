"""What a source or a medium holds, with values as a package spells them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from neopack_core.formats.neo.reader import Package
from neopack_core.jobs.browse.salvage import read_what_is_there
from neopack_core.jobs.browse.shelf import is_package_file
from neopack_core.model.settings import Register
from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media.discovery import Survey, size_of, survey
from neopack_core.steps.media.image_reader import is_image
from neopack_core.steps.sources.entry import Values
from neopack_core.steps.sources.guide import Guide
from neopack_core.steps.sources.inventory import Inventory, take_inventory


@dataclass(frozen=True, slots=True)
class ListedFile:
    name: str
    size: int | None


@dataclass(frozen=True, slots=True)
class ListedRecord:
    id: str
    title: str
    created: str
    disclosure: str
    files: list[ListedFile]


@dataclass(slots=True)
class ListedFolder:
    """The title is empty if the folder's own package is not at hand."""

    id: str
    title: str
    retention: str
    records: list[ListedRecord] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class Listing:
    folders: list[ListedFolder]
    findings: list[Finding]


def list_path(path: Path, answers: Register, progress: Progress, defaults: Values, guide: Guide) -> Listing:
    """Reads, and verifies nothing."""
    if holds_packages(path, progress):
        return _of_packages(survey(path, progress), progress)
    return _of_inventory(take_inventory([path], answers, progress, (), defaults, guide))


def holds_packages(path: Path, progress: Progress) -> bool:
    if path.is_dir():
        return bool(survey(path, progress).packages)
    return is_image(path) or is_package_file(path)


def _of_inventory(inventory: Inventory) -> Listing:
    folders: dict[str, ListedFolder] = {}
    findings = inventory.findings
    for item in inventory.items:
        findings += item.findings
        if (folder := item.folder) and (record := item.record):
            listed = folders.setdefault(str(folder.id), ListedFolder(str(folder.id), folder.title, folder.retention))
            files = [ListedFile(component.name, component.original.size_bytes) for component in record.components]
            listed.records.append(
                ListedRecord(str(record.id), record.title, record.created.isoformat(), record.disclosure, files)
            )
    return Listing(list(folders.values()), findings)


def readable_packages(found: Survey, findings: list[Finding], progress: Progress) -> Iterator[Package]:
    """Each package in turn. What is wrong with one is added to ``findings``."""
    progress.start(Message("stage.reading", name=found.top.name), sum(map(size_of, found.packages)), in_bytes=True)
    for file in found.packages:
        package, faults = read_what_is_there(file, progress)
        findings += faults
        if package:
            yield package


def _of_packages(found: Survey, progress: Progress) -> Listing:
    folders: dict[str, ListedFolder] = {}
    findings = list(found.faults)
    order: dict[str, int] = {}
    for package in readable_packages(found, findings, progress):
        retention = package.metadata.text("RetentionPeriodCon/RetentionPeriod")
        folder = folders.setdefault(package.folder_id, ListedFolder(package.folder_id, "", retention))
        if package.is_folder:
            folder.title, folder.retention = package.title, retention
            order |= {identifier: position for position, identifier in enumerate(package.listed_records)}
        else:
            folder.records.append(_record(package))
    for folder in folders.values():
        folder.records.sort(key=lambda record: order.get(record.id, len(order)))
    return Listing(list(folders.values()), findings)


def _record(package: Package) -> ListedRecord:
    return ListedRecord(
        package.id,
        package.title,
        package.metadata.text("CreationHistoryCon/DateTimeCon/DateTimeCreated"),
        package.metadata.text("RightsCon/ExternalAccessCon/ExternalAccessControl"),
        [ListedFile(c.name, c.files[0].size_bytes if c.files else None) for c in package.components],
    )
