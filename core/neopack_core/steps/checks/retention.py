"""Keeps a record's retention that of its folder when either is revised. Retention is set for a task, not a record."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from neopack_core.formats.neo import editing
from neopack_core.formats.neo.reader import Package, read_package
from neopack_core.plumbing.findings import Finding, Refusal, error, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources import values

CODE = "retention-differs"

_MOST_NAMED = 5


@dataclass(frozen=True, slots=True)
class _Relative:
    path: Path
    version: int
    retention: str


def folder_faults(record: Package, retention: str, source: Path, out: Path, progress: Progress) -> Iterator[Finding]:
    """What speaks against a record's new retention."""
    folder = _latest(record, source, out, "DET", progress).get(record.folder_id)
    if folder is None:
        yield warning(CODE, record.subject, Message("revise.folder_not_at_hand", retention=retention))
    elif folder.retention != retention:
        message = Message("revise.folder_retention", retention=folder.retention, name=folder.path.name)
        yield error(CODE, record.subject, message)


def lagging_records(
    folder: Package, retention: str, source: Path, out: Path, progress: Progress
) -> tuple[list[Path], list[Finding]]:
    """The folder's records that have another retention than its new one, and a warning of those that are not at hand."""
    found = _latest(folder, source, out, "DOC", progress)
    listed = dict.fromkeys(folder.listed_records)
    lagging = [found[each].path for each in listed if each in found and found[each].retention != retention]
    if not (absent := [each for each in listed if each not in found]):
        return lagging, []
    named = ", ".join(absent[:_MOST_NAMED] + ["…"] * (len(absent) > _MOST_NAMED))
    return lagging, [warning(CODE, folder.subject, Message("revise.records_not_at_hand", count=len(absent), ids=named))]


def _latest(package: Package, source: Path, out: Path, own_kind: str, progress: Progress) -> dict[str, _Relative]:
    """By identifier: the latest version of the same folder's packages beside the source, or beside the result."""
    found: dict[str, _Relative] = {}
    directories = [directory for directory in dict.fromkeys((out.parent, source.parent)) if directory.is_dir()]
    for path in (path for directory in directories for path in sorted(directory.iterdir())):
        if path.suffix.lower() == ".neo" and not path.name.upper().startswith(own_kind):
            with suppress(Refusal, OSError):  # then it is not at hand, which is said
                other = read_package(path, progress.silent())
                is_later = other.id not in found or len(other.versions) > found[other.id].version
                if other.folder_id == package.folder_id and is_later:
                    found[other.id] = _Relative(path, len(other.versions), _retention(other))
    return found


def _retention(package: Package) -> str:
    text = editing.RETENTION.read(package.metadata)
    try:
        return values.retention(text, "준영구")  # in a package, a bare 30 is the code
    except values.BadValue:
        return text
