"""Reads a plain directory as one folder: each file or subdirectory in it is a record."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from neopack_core import clock, files
from neopack_core.findings import Finding, Place, error, explain, warning
from neopack_core.messages import Message
from neopack_core.names import fold, is_clutter
from neopack_core.progress import Progress
from neopack_core.records.codes import ComponentType
from neopack_core.records.model import Component
from neopack_core.sources.columns import Column
from neopack_core.sources.entry import NO_DETAILS, Details, Entry, KeyMaker, Source
from neopack_core.sources.locate import describe
from neopack_core.sources.values import BadValue, free_text

KIND = "directory"
MOST_FILES = 1_000_000

_PROPOSED = frozenset(
    (
        Column.FOLDER_TITLE,
        Column.YEAR,
        Column.END_YEAR,
        Column.FOLDER_SERIAL,
        Column.SERIAL,
        Column.TITLE,
        Column.CREATED,
    )
)
_DATE_IN_NAME = re.compile(
    r"(?<![0-9])((?:19|20)[0-9]{2})(?:([01][0-9])([0-3][0-9])|[-._년] ?([0-9]{1,2})[-._월] ?([0-9]{1,2}))(?![0-9])"
)
# A path that a register's cell could not spell.
_UNSPELLABLE = re.compile(r'[|\\\r\n]|^[\s"]|[\s"]$|^[^./]*$')


@dataclass(slots=True)
class Numbering:
    """The numbers proposed so far, which run on through all of a job's directories so that none is proposed twice."""

    folders: int = 0
    records: int = 0


def read_directory(path: Path, numbering: Numbering, progress: Progress) -> Source:
    top, findings = files.long_path(path), list[Finding]()
    records = []
    for entry in _entries(top, findings):
        held = list(_files(entry, findings, progress))
        if held:
            records.append((entry, sorted(held, key=lambda file: "본문" not in fold(file.name))))
        elif entry.is_dir() and not entry.is_symlink():
            findings.append(warning("empty-folder", entry, Message("sources.empty_directory"), Place(entry)))
        if len(records) > MOST_FILES:
            message = Message("sources.too_many_files", limit=MOST_FILES)
            return Source(path, KIND, findings=(error("limit", path, message, Place(path)),))
    if not records:
        findings.append(error("no-records", path, Message("sources.no_files"), Place(path)))
        return Source(path, KIND, findings=tuple(findings))

    dates = [_proposed_date(entry, held) for entry, held in records]
    numbering.folders += 1
    shared = {
        Column.FOLDER_TITLE: top.name,
        Column.YEAR: str(min(dates).year),
        Column.END_YEAR: str(max(dates).year),
        Column.FOLDER_SERIAL: str(numbering.folders),
    }
    keys, entries = KeyMaker(top), []
    for (entry, held), date in zip(records, dates, strict=True):
        numbering.records += 1
        values = shared | {
            Column.SERIAL: str(numbering.records),
            Column.TITLE: entry.name if entry.is_dir() else entry.stem,
            Column.CREATED: date.isoformat(" "),
        }
        body, *others = names = [file.relative_to(top).as_posix() for file in held]
        details, faults = NO_DETAILS, list[Finding]()
        if any(map(_UNSPELLABLE.search, names)):
            details = Details(components=tuple(_components(held, Place(entry), faults)))
        else:
            values |= {Column.BODY: body} | ({Column.ATTACHMENTS: "|".join(others)} if others else {})
        entries.append(Entry(keys.key(entry.name), Place(entry), top, values, tuple(faults), details, _PROPOSED))
    return Source(path, KIND, tuple(entries), tuple(findings))


def _entries(directory: Path, findings: list[Finding]) -> Iterator[Path]:
    """In the order that Explorer shows, with 2 before 10. Clutter is left out, and listed."""

    def order(entry: Path) -> list[str]:
        return [run.zfill(20) if run.isdigit() else run for run in re.split(r"([0-9]+)", fold(entry.name))]

    try:
        entries = sorted(directory.iterdir(), key=order)
    except OSError as failure:
        findings.append(explain(failure, directory))
        return
    for entry in entries:
        if is_clutter(entry.name):
            findings.append(warning("clutter", entry, Message("sources.clutter"), Place(entry)))
        else:
            yield entry


def _files(entry: Path, findings: list[Finding], progress: Progress) -> Iterator[Path]:
    progress.advance()
    if not entry.is_dir():
        yield entry
    elif entry.resolve() != entry.parent.resolve() / entry.name:  # a link or a junction, which may lead in a circle
        findings.append(warning("link", entry, Message("sources.link"), Place(entry)))
    else:
        for inner in _entries(entry, findings):
            yield from _files(inner, findings, progress)


def _proposed_date(entry: Path, held: list[Path]) -> datetime:
    """A date in the name, since copying often resets a file's time; else the time of the newest file."""
    for match in _DATE_IN_NAME.finditer(entry.name):
        year, month, day = (int(part) for part in match.groups() if part)
        try:
            if (named := datetime(year, month, day)) <= clock.now():
                return named
        except ValueError:
            continue
    seconds = max(file.lstat().st_mtime for file in held)
    return clock.to_korean(datetime.fromtimestamp(max(0, seconds), UTC))


def _components(held: list[Path], place: Place, faults: list[Finding]) -> Iterator[Component]:
    for file in held:
        kind = ComponentType.BODY if file is held[0] else ComponentType.ATTACHMENT
        try:
            yield Component(free_text(file.name), kind, describe(file, file.name))
        except BadValue as fault:
            faults.append(error(fault.code, place.path, fault.message, place))
