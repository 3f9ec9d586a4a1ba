"""Reads finished packages as a source. They are verified in the review, and then travel unchanged."""

import os
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from neopack_core.formats.neo.reader import Package, read_package
from neopack_core.model.codes import Carrier, Role
from neopack_core.model.identifiers import FolderId, RecordId
from neopack_core.model.records import Agent, Folder, Record
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Finding, Place, Refusal, error, explain, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.names import is_clutter
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources import values
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.dates import parse_moment
from neopack_core.steps.sources.entry import Details, Entry, Source
from neopack_core.steps.sources.locate import describe

KIND = "packages"

_TIMES = "CreationHistoryCon/DateTimeCon/"
_SHOWN = {
    Column.TITLE: "TitleCon/MainTitle",
    Column.CREATED: _TIMES + "DateTimeCreated",
    Column.CREATION_TYPE: "CreationHistoryCon/CreationType",
    Column.DRAFTER: "CreatorCon/PersonName",
    Column.DISCLOSURE: "RightsCon/ExternalAccessCon/ExternalAccessControl",
    Column.REASONS: "RightsCon/ExternalAccessCon/ExternalAccessReason",
    Column.SECRECY: "RightsCon/SecurityCon/SecurityLevel",
    Column.CARRIER: "IsDigitalRecord",
}


def find_packages(path: Path) -> tuple[list[Path], list[Path]]:
    """The packages in or below a directory, and its other files but for those that a transfer brings along."""
    packages, others = [], []
    top = files.long_path(path)
    if top.is_dir() and not any(name.lower().endswith(".neo") for _, _, names in os.walk(top) for name in names):
        return [], []
    for file in sorted(top.rglob("*")) if top.is_dir() else [top]:
        is_paperwork = "_TRANSLIST_" in file.name.upper() or "handover" in file.relative_to(top).parts
        if file.is_file() and not is_clutter(file.name):
            if file.suffix.lower() == ".neo":
                packages.append(file)
            elif not is_paperwork and file.name != "SHA256SUMS":
                others.append(file)
    return packages, others


def read_packages(found: list[tuple[Path, list[Path], list[Path]]], progress: Progress) -> list[Source]:
    """Each source with its packages and other files. They are read together: a record's folder may be in another."""
    folders: dict[str, Folder] = {}
    findings: dict[Path, list[Finding]] = {path: [] for path, _, _ in found}
    read: dict[Path, list[tuple[str, Entry]]] = {path: [] for path in findings}
    for path, packages, others in found:
        findings[path] += [
            warning("stray-file", file, Message("sources.not_a_package"), Place(file)) for file in others
        ]
        for file in packages:
            progress.advance()
            try:
                package = read_package(file, progress.silent())
                if not package.is_folder:
                    read[path].append((package.folder_id, _entry(package, file)))
                elif (other := folders.setdefault(package.id, _folder(package, file)).package) and other.path != file:
                    message = Message("checks.duplicate", id=package.id, other=other.path)
                    findings[path].append(error("B101", package.id, message, Place(file)))
            except (Refusal, OSError, values.BadValue) as failure:
                cause = failure if isinstance(failure, values.BadValue) else explain(failure, file)
                fault = error(cause.code, file, cause.message, Place(file))
                if file.name.upper().startswith("DOC"):
                    findings[path].append(fault)
                else:
                    read[path].append(("", Entry(str(file), Place(file), file.parent, {}, (fault,))))
    wanted = {folder_id for entries in read.values() for folder_id, _ in entries}
    for folder in folders.values():
        if str(folder.id) not in wanted and folder.package:
            fault = error("A302", folder.id, Message("sources.no_record_packages"), Place(folder.package.path))
            findings[found[0][0]].append(fault)
    return [Source(path, KIND, tuple(_joined(read[path], folders)), tuple(findings[path])) for path in read]


def _joined(entries: list[tuple[str, Entry]], folders: dict[str, Folder]) -> Iterator[Entry]:
    for folder_id, entry in entries:
        if not entry.details.finished:
            yield entry
        elif folder := folders.get(folder_id):
            record = entry.details.finished[1]
            yield replace(entry, values={**_shown(folder), **entry.values}, details=Details(finished=(folder, record)))
        else:
            message = Message("sources.no_folder_package", id=folder_id)
            yield replace(entry, faults=(error("A302", entry.details.finished[1].id, message, entry.place),))


def _shown(folder: Folder) -> dict[Column, str]:
    return {
        Column.DEPARTMENT: folder.department_name,
        Column.YEAR: str(folder.id.year),
        Column.FOLDER_TITLE: folder.title,
        Column.END_YEAR: str(folder.end_year),
        Column.RETENTION: folder.retention.value,
    }


def _bad_identifier(text: str) -> values.BadValue:
    return values.BadValue("A201", Message("sources.bad_identifier", id=text))


def _moment(package: Package, name: str) -> datetime | None:
    text = package.metadata.text(_TIMES + name)
    return parse_moment(text) if text else None


def _folder(package: Package, file: Path) -> Folder:
    """As far as a record's package tells it, if that is what this is."""
    if (folder_id := FolderId.parse(package.folder_id)) is None:
        raise _bad_identifier(package.folder_id)
    text, closed = package.metadata.text, _moment(package, "DateTimeClosed")
    return Folder(
        folder_id,
        package.title if package.is_folder else package.folder_id,
        text("CreationHistoryCon/CreationSectionCon/CreationSectionName"),
        text("ClassificationCon/ClassificationValueCon/ClassificationName"),
        closed.year if closed else folder_id.year,
        values.retention(text("RetentionPeriodCon/RetentionPeriod"), "준영구"),  # in a package, a bare 30 is the code
        package=describe(file, file.name) if package.is_folder else None,
    )


def _entry(package: Package, file: Path) -> Entry:
    if (record_id := RecordId.parse(package.id)) is None:
        raise _bad_identifier(package.id)
    shown = {column: text for column, path in _SHOWN.items() if (text := package.metadata.text(path))}
    folder, created = _folder(package, file), parse_moment(shown.get(Column.CREATED, ""))
    record = Record(
        id=record_id,
        title=package.title,
        department_name=folder.department_name,
        created=created,
        registered=_moment(package, "DateTimeRegistered") or created,
        agents=(Agent(Role.DRAFTER, shown.get(Column.DRAFTER, "")),),
        disclosure=values.disclosure(shown.get(Column.DISCLOSURE, ""), "")[0],
        carrier=values.carrier(shown.get(Column.CARRIER, Carrier.ELECTRONIC)),
        package=describe(file, file.name),
    )
    return Entry(str(file), Place(file), file.parent, shown, details=Details(finished=(folder, record)))
