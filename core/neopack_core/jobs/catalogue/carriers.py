"""Finds the catalogue files in what a receiver points at, and compares them with the checksum lists beside them."""

import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from importlib.resources.abc import Traversable
from pathlib import Path

from neopack_core.jobs.catalogue.formats import FORMATS
from neopack_core.plumbing.findings import Finding, Place, Refusal, error, explain, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.names import fold
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media import layout
from neopack_core.steps.media.checksums import read_checksums, sha256_of
from neopack_core.steps.media.readme import Mark, read_mark
from neopack_core.steps.media.run_state import read_run_state

_MEMOS = ("dbt", "fpt")
# These are opened only to say what Articles 7 and 9 have against them.
_FORBIDDEN = ("xlsm", "zip", "rar", "7z", "gz", "bz2", "xz")
_NOT_CONTENT = ("system volume information", "$recycle.bin", "lost+found", "thumbs.db", "desktop.ini")
_DEEPEST = 8


@dataclass(slots=True)
class Carriers:
    """``hashed`` are the files that a checksum list speaks for, and ``marks`` the media that neopack wrote."""

    files: list[Path] = field(default_factory=list)
    hashed: set[Path] = field(default_factory=set)
    marks: list[Mark] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


def survey_carriers(paths: Sequence[Path], progress: Progress) -> Carriers:
    """Each path is a file, a medium, or an output folder with its media."""
    progress.start(Message("catalogue.hashing"))
    found, is_whole_set = Carriers(), False
    for path in dict.fromkeys(paths):
        if not path.is_dir():
            path.stat()
            _survey_file(path, found, progress)
        elif run_state := read_run_state(path):
            is_whole_set = True
            if not run_state.finished:
                found.findings.append(error("unfinished", path, Message("catalogue.unfinished")))
            for name in run_state.splits:
                if (path / name).is_dir():
                    _survey_folder(path / name, found, progress)
        else:
            _survey_folder(path, found, progress)
    for run in dict.fromkeys(mark.run for mark in found.marks):
        marks = [mark for mark in found.marks if mark.run == run]
        if absent := sorted(set(range(1, marks[0].total + 1)) - {mark.number for mark in marks}):
            message = Message("catalogue.media_absent", total=marks[0].total, numbers=", ".join(map(str, absent[:30])))
            found.findings.append((error if is_whole_set else warning)("medium-missing", marks[0].name, message))
    return found


def copy_out(entry: Traversable, target: Path, progress: Progress, depth: int = 0) -> None:
    """An image's files, since the readers need real ones."""
    progress.check()
    if entry.is_file():
        with entry.open("rb") as source, target.open("wb") as copy:
            shutil.copyfileobj(source, copy)
    elif depth < _DEEPEST:
        target.mkdir(parents=True)
        for child in entry.iterdir():
            if layout.is_inner_path(child.name) and "/" not in child.name:
                copy_out(child, target / child.name, progress, depth + 1)


def _ending(path: Path) -> str:
    return path.suffix.lower().lstrip(".")


def _survey_file(path: Path, found: Carriers, progress: Progress) -> None:
    found.files.append(path)
    if (listing := path.with_name(layout.CHECKSUMS)).is_file():
        digests = _digests(listing, found)
        own = {fold(path.name), *(fold(f"{path.stem}.{memo}") for memo in _MEMOS if _ending(path) == "dbf")}
        if fold(path.name) in map(fold, digests):
            found.hashed.add(path)
            mine = {name: digest for name, digest in digests.items() if fold(name) in own}
            found.findings += _compare(path.parent, mine, progress)


def _survey_folder(root: Path, found: Carriers, progress: Progress) -> None:
    present = list(_walk(root, progress))
    found.files += (path for path in present if _ending(path) in (*FORMATS, *_FORBIDDEN))
    for top in dict.fromkeys(path.parent for path in present if path.name in (layout.CHECKSUMS, layout.NOTE)):
        listing, note = top / layout.CHECKSUMS, top / layout.NOTE
        try:
            mark = read_mark(note) if note.is_file() else None
        except Refusal as refusal:
            found.findings.append(refusal.finding)
            mark = None
        found.marks += filter(None, [mark])
        if mark and not (listing.is_file() and sha256_of(listing, progress) == mark.list_sha256):
            found.findings.append(error("checksum", listing, Message("catalogue.list_differs"), Place(listing)))
        if not listing.is_file() or not (digests := _digests(listing, found)):
            continue
        found.findings += _compare(top, digests, progress)
        listed = set(map(fold, (*digests, layout.CHECKSUMS, layout.NOTE)))
        for path in (path for path in present if path.is_relative_to(top)):
            found.hashed.add(path)
            if fold(path.relative_to(top).as_posix()) not in listed:
                report = error if _ending(path) in (*FORMATS, *_FORBIDDEN, *_MEMOS) else warning
                found.findings.append(report("checksum", path, Message("medium.checksum_unlisted"), Place(path)))


def _walk(directory: Path, progress: Progress, depth: int = 0) -> Iterator[Path]:
    """Shorter names first, which puts part 10 after part 9."""
    progress.check()
    for path in sorted(directory.iterdir(), key=lambda path: (len(path.name), path.name)):
        if path.name.lower() in _NOT_CONTENT or path.name.startswith((".", "~$")):
            continue
        if path.is_file():
            yield path
        elif path.is_dir() and not path.is_symlink() and depth < _DEEPEST:
            yield from _walk(path, progress, depth + 1)


def _digests(listing: Path, found: Carriers) -> dict[str, str]:
    try:
        return read_checksums(listing)
    except Refusal as refusal:
        found.findings.append(refusal.finding)
        return {}


def _compare(top: Path, digests: dict[str, str], progress: Progress) -> Iterator[Finding]:
    for name, digest in digests.items():
        path = top / name
        try:
            if not layout.is_inner_path(name) or not path.is_file():
                yield error("checksum", name, Message("medium.checksum_missing"), Place.of(name))
            elif sha256_of(path, progress) != digest:
                yield error("checksum", path, Message("medium.checksum_differs"), Place(path))
        except OSError as failure:
            yield error("checksum", path, explain(failure, path).message)
