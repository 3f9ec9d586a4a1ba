"""Reads a plain directory: as one folder, or as a tree whose levels name years, departments and folders.

Each file in a folder's directory is a record, and so is each subdirectory with all that is below it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from neopack_core.formats.documents.sandbox import Limits, Sandbox
from neopack_core.plumbing import clock, files
from neopack_core.plumbing.findings import Finding, Place, error, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.names import fold
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.dating import dates_of, day_in_name, saved_at, year_of
from neopack_core.steps.sources.entry import DERIVABLE, Entry, KeyMaker, Source, Values
from neopack_core.steps.sources.locate import with_files
from neopack_core.steps.sources.trees.levels import Levels, propose_levels, spell_levels, survey_levels
from neopack_core.steps.sources.walking import Walker, in_order, natural_order

KIND = "directory"

_OF_A_RECORD = frozenset((Column.SERIAL, Column.TITLE, Column.CREATED))


@dataclass(slots=True)
class Numbering:
    """The numbers proposed so far, which run on through all of a job's directories so that none is proposed twice."""

    folders: int = 0
    records: int = 0


@dataclass(frozen=True, slots=True)
class _Found:
    """A record: a file or a directory, with its body first. ``stated`` is what the levels above it say."""

    path: Path
    files: list[Path]
    stated: Values
    year: int | None


def read_directory(path: Path, levels: Levels | None, numbering: Numbering, progress: Progress) -> Source:
    """``levels`` is None if nobody has said what they mean, and empty if the directory is said to be one folder."""
    top = files.long_path(path)
    walker = Walker(top, progress)
    named = year_of(top.name) or (year_of(top.parent.name) if len(top.parent.name) <= len("2015학년도") else None)
    records = list(_records(walker, top, levels or (), {}, named[0] if named else None))
    findings = walker.findings
    if not records:
        findings.append(error("no-records", path, Message("sources.no_files"), Place(path)))
    elif levels is None and (proposal := propose_levels(survey_levels(path))):
        findings.append(warning("nested", path, Message("sources.nested", levels=spell_levels(proposal)), Place(path)))
    with Sandbox(Limits(seconds=30)) as sandbox:
        dates = [_date(each, findings, sandbox, progress) for each in progress.over(Message("sources.dating"), records)]
    shared = {Column.FOLDER_TITLE: top.name} if Column.FOLDER_TITLE not in (levels or ()) else {}
    if records and not levels:
        numbering.folders += 1
        years = {Column.YEAR: str(min(dates).year), Column.END_YEAR: str(max(dates).year)}
        shared |= years | {Column.FOLDER_SERIAL: str(numbering.folders)}
    keys, entries = KeyMaker(top), []
    proposed = _OF_A_RECORD.union(shared).difference(levels or ())
    for record, date in zip(records, dates, strict=True):
        numbering.records += 1
        title = record.path.stem if record.path == record.files[0] else record.path.name
        own = {Column.SERIAL: str(numbering.records), Column.TITLE: title, Column.CREATED: date.isoformat(" ")}
        key = keys.key(record.path.relative_to(top).as_posix())
        entry = Entry(key, Place(record.path), top, {**shared, **own, **record.stated}, proposed=proposed)
        body, *others = (file.relative_to(top).as_posix() for file in record.files)
        entry = with_files(entry, {Column.BODY: [body], Column.ATTACHMENTS: others})
        entries.append(replace(entry, to_derive=DERIVABLE) if levels else entry)
    return Source(path, KIND, tuple(entries), tuple(findings), files=walker.found)


def _records(walker: Walker, directory: Path, levels: Levels, stated: Values, year: int | None) -> Iterator[_Found]:
    documents, directories = walker.listing(str(directory))
    inner = set(directories)
    for name in in_order([*documents, *directories]):
        path = directory / name
        if name not in inner:
            if any(levels):
                message = Message("sources.above_levels", columns=", ".join(filter(None, levels)))
                walker.findings.append(warning("above-levels", path, message, Place(path)))
            yield _Found(path, [path], stated, year)
        elif levels:
            column, named = levels[0], year_of(name)
            text = str(named[0]) if named and column is Column.YEAR else name.strip()
            below = {**stated, column: text} if column else stated
            is_of_records = named and (column is Column.YEAR or Column.YEAR not in stated)
            yield from _records(walker, path, levels[1:], below, named[0] if named and is_of_records else year)
        elif held := [path.joinpath(*parts, each) for parts, names in walker.below(path) for each in names]:
            held.sort(key=lambda file: list(map(natural_order, file.relative_to(directory).parts)))
            own = year_of(name) if not year and len(name) <= len("2015학년도") else None
            held.sort(key=lambda file: "본문" not in fold(file.name))
            yield _Found(path, held, stated, own[0] if own else year)


def _date(record: _Found, findings: list[Finding], sandbox: Sandbox, progress: Progress) -> datetime:
    """The name comes first, and the file's time last, since copying resets it. The year of its path binds them all."""

    if named := day_in_name(record.path.name, record.year):
        if record.year in (None, named.year):
            return named
        message = Message("sources.other_year", date=named, year=record.year)
        findings.append(warning("outside-years", record.path, message, Place(record.path)))
    today, saved = clock.now(), max(map(saved_at, record.files))
    for date in (*dates_of(record.files[0], sandbox, progress), saved):
        if record.year in (None, date.year) and date <= today:
            return date
    return datetime(record.year, 1, 1) if record.year else saved
