"""Gives a row its downloads as a body and attachments, and says what is missing from them."""

import filecmp
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from neopack_core.model.codes import ComponentType
from neopack_core.plumbing.findings import Finding, Place, Severity, warning
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.downloads.match import Matches
from neopack_core.steps.sources.downloads.naming import first_download, fits, read_name, stem_of, words
from neopack_core.steps.sources.downloads.scan import Download
from neopack_core.steps.sources.entry import Entry
from neopack_core.steps.sources.locate import split_paths, with_files

UNMATCHED = "unmatched-file"
VIEWER_ONLY = ".ozd"

_BODY, _ATTACHMENT = ComponentType.BODY, ComponentType.ATTACHMENT


@dataclass(frozen=True, slots=True)
class Stray:
    """A download that no row has. ``keys`` are of the rows that it might be for."""

    download: Download
    keys: tuple[str, ...] = ()

    @property
    def role(self) -> ComponentType | None:
        return read_name(stem_of(self.download.name)).role

    @property
    def finding(self) -> Finding:
        key = "downloads.ambiguous" if self.keys else "downloads.unmatched"
        path = self.download.path
        return warning(UNMATCHED, path, Message(key, name=self.download.shown), Place(Path(path)))


def attach(entry: Entry, matches: Matches, findings: list[Finding]) -> Entry:
    """A column in which the register names its own files is left as it is."""
    if not (matched := matches.files.pop(entry.key, None)):
        return entry
    held = list(_distinct(matched, findings))
    bodies = [file for file, role in held if role is _BODY]
    if not bodies and Column.BODY not in entry.values:
        title, unmarked = words(entry.values.get(Column.TITLE, "")), [file for file, role in held if role is None]
        bodies = ([file for file in unmarked if fits(read_name(stem_of(file.name)).title, title)] or unmarked)[:1]
    chosen = {Column.BODY: bodies, Column.ATTACHMENTS: [file for file, _ in held if file not in bodies]}
    for column in entry.values.keys() & chosen.keys():
        matches.strays += ((file, (entry.key,)) for file in chosen.pop(column))
    return with_files(entry, {column: [file.path for file in files] for column, files in chosen.items()})


def _distinct(
    matched: Sequence[tuple[Download, ComponentType | None]], findings: list[Finding]
) -> Iterator[tuple[Download, ComponentType | None]]:
    """Without a second download of the same bytes. The one with the shortest name was the first."""
    names = [first_download(file.name) for file, _ in matched]
    repeats = set()
    if len(set(names)) < len(names):
        kept: dict[str, list[Download]] = {}
        for (file, _), name in sorted(zip(matched, names, strict=True), key=lambda pair: len(pair[0][0].name)):
            if first := next((other for other in kept.get(name, ()) if _is_same(other, file)), None):
                message = Message("downloads.again", name=file.shown, first=first.name)
                findings.append(warning("duplicate-file", file.path, message, Place(Path(file.path))))
                repeats.add(file)
            else:
                kept.setdefault(name, []).append(file)
    return ((file, role) for file, role in matched if file not in repeats)


def _is_same(one: Download, other: Download) -> bool:
    with suppress(OSError):
        return filecmp.cmp(one.path, other.path, shallow=False)
    return False


def checked_for_files(entry: Entry) -> Entry:
    """The entry with a fault for each file that its export promises and it lacks. Having none at all is judged later."""
    if entry.details.attachments is None and VIEWER_ONLY not in entry.values.get(Column.BODY, "").lower():
        return entry
    faults = tuple(_file_faults(entry))
    return replace(entry, faults=(*entry.faults, *faults)) if faults else entry


def file_names(entry: Entry, kind: ComponentType) -> list[str]:
    column = Column.BODY if kind is _BODY else Column.ATTACHMENTS
    typed = (path.replace("\\", "/").rpartition("/")[2] for path in split_paths(entry.values.get(column, "")))
    return [*filter(None, typed), *(each.name for each in entry.details.components if each.type is kind)]


def _file_faults(entry: Entry) -> Iterator[Finding]:
    bodies, attachments = file_names(entry, _BODY), file_names(entry, _ATTACHMENT)
    # A note on the record's state (상태기재) says that the clerk knows, as it does for a damaged only copy.
    grave = Severity.WARNING if Column.CONDITION in entry.values else Severity.ERROR

    def fault(code: str, severity: Severity, message: Message, column: Column) -> Finding:
        return Finding(code, severity, "", message, entry.at(column))

    readable = [name for name in bodies if not name.lower().endswith(VIEWER_ONLY)]
    for column, names in ((Column.BODY, bodies), (Column.ATTACHMENTS, attachments)):
        for name in names:
            if name.lower().endswith(VIEWER_ONLY):
                severity = Severity.WARNING if readable else grave
                yield fault("viewer-only", severity, Message("downloads.viewer_only", name=name), column)
    if (expected := entry.details.attachments) is None or not (bodies or attachments):
        return
    if not bodies:
        yield fault("C002", grave, Message("downloads.no_body"), Column.BODY)
    elif len({name.rpartition(".")[2].lower() for name in bodies}) < len(bodies):
        yield fault("several-bodies", Severity.WARNING, Message("downloads.bodies", count=len(bodies)), Column.BODY)
    if len(attachments) < expected.start:
        message = Message("downloads.few_attachments", expected=expected.start, found=len(attachments))
        yield fault(
            "C002", grave, message if len(expected) == 1 else Message("downloads.no_attachment"), Column.ATTACHMENTS
        )
    elif len(attachments) not in expected:
        message = Message("downloads.many_attachments", expected=expected.start, found=len(attachments))
        yield fault("extra-attachment", Severity.WARNING, message, Column.ATTACHMENTS)
