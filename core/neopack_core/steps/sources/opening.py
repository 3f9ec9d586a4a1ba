"""Opens the clerk's sources, whatever their kind, and gives the rows of a table their downloaded files."""

import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Finding, Refusal, explain, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.names import fold, is_clutter
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources import packages
from neopack_core.steps.sources.batch import reader as batches
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.downloads import scan
from neopack_core.steps.sources.downloads.attach import Stray, attach
from neopack_core.steps.sources.downloads.match import match_downloads
from neopack_core.steps.sources.entry import Entry, Source
from neopack_core.steps.sources.folders import table as folder_table
from neopack_core.steps.sources.guide import Guide
from neopack_core.steps.sources.registers import reading as register
from neopack_core.steps.sources.trees import reading as directories
from neopack_core.steps.sources.trees.levels import propose_levels, survey_levels
from neopack_core.steps.sources.walking import FileList, refuse_too_many

_LIKE_AN_EXPORT = re.compile(r".*등록대장.*\.(?:csv|xlsx?)")
_DATES = (Column.CREATED, Column.REGISTERED, Column.ENFORCED)


@dataclass(frozen=True, slots=True)
class Opened:
    """``guide`` includes what was guessed. ``matched`` are the downloads that a row took, and ``strays`` the others."""

    sources: tuple[Source, ...] = ()
    guide: Guide = field(default_factory=Guide)
    table: Sequence[folder_table.Row] = ()
    matched: FileList = field(default_factory=FileList)
    strays: Sequence[Stray] = ()


def open_paths(
    paths: Sequence[Path], guide: Guide, columns: Mapping[str, str], progress: Progress, *, may_guess: bool = False
) -> Opened:
    """A source that cannot be read becomes a finding, so that the others are still seen.

    With ``may_guess``, a table that names no records is the folder table, a directory beside a table that names no
    files holds its downloads, and a nested one gets the levels that its names suggest.
    """
    beside = (*guide.files, *([guide.folders] if guide.folders else ()))
    paths = list({files.real_path(path): path for path in (*paths, *beside)}.values())
    sources: dict[Path, Source] = {}
    finished, plain = [], []
    for path in (path for path in paths if path not in beside):
        progress.start(Message("stage.reading", name=path.name))
        try:
            refuse_too_many(path, progress)
            if found := batches.find_batches(path):
                sources[path] = batches.read_batches(path, found, progress)
            elif (held := packages.find_packages(path))[0] and len(held[0]) >= len(held[1]):
                finished.append((path, *held))
            elif path.is_dir():
                plain.append(path)
            else:
                sources[path] = register.read_register(path, columns, progress)
                if may_guess and not guide.folders and _lists_no_records(sources[path]) and folder_table.is_one(path):
                    guide = replace(guide, folders=path.absolute())
        except (Refusal, OSError) as failure:
            sources[path] = _failed(path, register.KIND, failure)
    sources |= {source.path: source for source in packages.read_packages(finished, progress)}
    if may_guess:
        wants_files = any(source.wants_files and path != guide.folders for path, source in sources.items())
        for path in (path.absolute() for path in plain if path.absolute() not in guide.levels):
            guide = guide.with_role(path, None if wants_files else propose_levels(survey_levels(path)))

    numbering, table = directories.Numbering(), list[folder_table.Row]()
    downloads: dict[tuple[str, str], scan.Download] = {}
    ignored = {str(files.long_path(path)) for path in paths}
    for path in paths:
        kind = directories.KIND
        try:
            if path.absolute() == guide.folders:
                kind = folder_table.KIND
                sources[path], table = folder_table.read_folder_table(path)
            elif path.absolute() in guide.files:
                kind = scan.KIND
                progress.start(Message("stage.reading", name=path.name))
                if path not in plain:  # which were counted above
                    refuse_too_many(path, progress)
                sources[path], found_files = scan.scan_downloads(path, ignored, progress)
                downloads |= {(download.directory, download.name): download for download in found_files}
            elif path in plain:
                progress.start(Message("stage.reading", name=path.name))
                sources[path] = directories.read_directory(path, guide.levels.get(path.absolute()), numbering, progress)
        except (Refusal, OSError) as failure:
            sources[path] = _failed(path, kind, failure)
    read = distinct_keys(_without_repeats([sources.pop(path) for path in paths]))
    opened = Opened(read, guide, table)
    return _with_downloads(opened, list(downloads.values()), progress) if downloads else opened


def with_exports(paths: Iterable[Path], searched: Container[Path]) -> Iterator[Path]:
    """Each path, after the exports that lie directly in it if it is ``searched``: they are often saved among downloads."""
    for path in paths:
        with suppress(OSError):
            inside = path.iterdir() if path in searched and path.is_dir() else ()
            named = (file for file in inside if _LIKE_AN_EXPORT.fullmatch(fold(file.name)))
            yield from sorted(file for file in named if not is_clutter(file.name) and register.is_export(file))
        yield path


def _lists_no_records(source: Source) -> bool:
    suggested = {heading.suggestion for heading in source.unknown_headings}
    return Column.TITLE in source.missing_columns and Column.SERIAL not in suggested


def _failed(path: Path, kind: str, failure: Exception) -> Source:
    return Source(path, kind, findings=(explain(failure, path),))


def _with_downloads(opened: Opened, downloads: list[scan.Download], progress: Progress) -> Opened:
    rows = [entry for source in opened.sources if source.kind == register.KIND for entry in source.entries]
    matches = match_downloads(rows, downloads, progress)
    repeats: list[Finding] = []
    sources = [
        replace(source, entries=tuple(attach(entry, matches, repeats) for entry in source.entries))
        for source in opened.sources
    ]
    first = next(index for index, source in enumerate(sources) if source.kind == scan.KIND)
    sources[first] = replace(sources[first], findings=(*sources[first].findings, *repeats))
    left = {*(finding.subject for finding in repeats), *(download.path for download, _ in matches.strays)}
    matched = FileList((download.directory, download.name) for download in downloads if download.path not in left)
    return replace(opened, sources=tuple(sources), matched=matched, strays=[Stray(*each) for each in matches.strays])


def _without_repeats(sources: list[Source]) -> list[Source]:
    """Two exports often overlap. A document that both list, and of which they say nothing different, is one record."""
    if sum(bool(source.system) for source in sources) < 2:
        return sources
    entries: list[list[Entry]] = []
    seen: dict[tuple[str | None, ...], tuple[int, int]] = {}
    for number, source in enumerate(sources):
        entries.append([])
        for entry in source.entries:
            day = entry.values.get(Column.CREATED, "").partition(" ")[0]
            name = (day, *map(entry.values.get, (Column.SERIAL, Column.TITLE, Column.DEPARTMENT)))
            where, position = number, len(entries[number])
            if source.system:
                where, position = seen.setdefault(name, (where, position))
            if where != number and (joined := _joined(entries[where][position], entry)):
                entries[where][position] = joined
            else:
                entries[number].append(entry)
    result = []
    for source, kept in zip(sources, entries, strict=True):
        message = Message("register.repeated_rows", count=(repeats := len(source.entries) - len(kept)))
        noted = [warning("repeated-rows", source.path, message)] * bool(repeats)
        own = (f for f in source.findings if kept or not repeats or f.code != register.MISSING_COLUMN)
        result.append(replace(source, entries=tuple(kept), findings=(*own, *noted)))
    return result


def _joined(first: Entry, second: Entry) -> Entry | None:
    stated = dict(first.values)
    for column, text in second.values.items():
        shorter, stated[column] = sorted((stated.get(column, text), text), key=len)
        # One view shows a date with its time, and another without.
        if shorter != stated[column] and not (column in _DATES and stated[column].startswith(shorter + " ")):
            return None
    if [fault.code for fault in first.faults] != [fault.code for fault in second.faults]:
        return None
    one, other = first.details, second.details
    details = replace(
        one,
        parties=one.parties or other.parties,
        remarks=tuple(dict.fromkeys((*one.remarks, *other.remarks))),
        attachments=min(filter(None, (one.attachments, other.attachments)), key=len, default=None),
    )
    return replace(first, values=stated, details=details)


def distinct_keys(sources: Sequence[Source]) -> tuple[Source, ...]:
    """Two sources can hold the same row or the same card."""
    seen: set[str] = set()
    distinct = []
    for source in sources:
        entries = []
        for entry in source.entries:
            key = entry.key
            while key in seen:
                key += "+"
            seen.add(key)
            entries.append(entry if key == entry.key else replace(entry, key=key))
        distinct.append(replace(source, entries=tuple(entries)))
    return tuple(distinct)
