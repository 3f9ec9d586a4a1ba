"""Lists what lies in and below a directory, and names whatever is no document."""

import heapq
import os
import re
import sys
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import starmap
from pathlib import Path

from neopack_core.plumbing.files import long_path, real_path
from neopack_core.plumbing.findings import Finding, Place, Refusal, explain, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.names import fold, is_clutter
from neopack_core.plumbing.progress import Progress

MOST_FILES = 1_000_000

_PIECE = 5000
_SHORTCUTS = (".lnk", ".url")
_DIGITS = re.compile("([0-9]+)")


def natural_order(name: str) -> str:
    """The order that Explorer shows, with 2 before 10."""
    return "\0".join(run.zfill(20) if run.isdigit() else run for run in _DIGITS.split(fold(name)))


def in_order(names: list[str]) -> list[str]:
    """Sorted in pieces, since one long sort would hold up the window's thread."""
    pieces = [sorted(names[start : start + _PIECE], key=natural_order) for start in range(0, len(names), _PIECE)]
    return list(heapq.merge(*pieces, key=natural_order)) if len(pieces) > 1 else next(iter(pieces), [])


def refuse_too_many(path: Path, progress: Progress) -> None:
    """Before anything else looks into a directory, since counting takes a fraction of the time of reading."""
    count = 0
    for directory, inside, names in os.walk(long_path(path)):
        progress.check()
        if (count := count + len(names)) > MOST_FILES:
            raise Refusal("limit", path, Message("sources.too_many_files", limit=MOST_FILES), Place(path))
        inside[:] = (name for name in inside if not _is_link(Path(directory, name)))


class FileList(Collection[str]):
    """Paths, kept as names under their directories: there may be a million, and the records hold the same names."""

    def __init__(self, pairs: Iterable[tuple[str, str]] = ()) -> None:
        self._names: dict[str, list[str]] = defaultdict(list)
        self._count = 0
        for directory, name in pairs:
            self.add(directory, name)

    def add(self, directory: str, name: str) -> None:
        self._names[directory].append(name)
        self._count += 1

    def pairs(self) -> Iterator[tuple[str, str]]:
        return ((directory, name) for directory, names in self._names.items() for name in names)

    def __iter__(self) -> Iterator[str]:
        return starmap(os.path.join, self.pairs())

    def __len__(self) -> int:
        return self._count

    def __contains__(self, path: object) -> bool:
        return any(path == each for each in self)


class Walker:
    """``found`` gets every file that is seen, also those that are left out."""

    def __init__(self, top: Path, progress: Progress) -> None:
        self._top, self._progress = top, progress
        self.findings: list[Finding] = []
        self.found = FileList()

    def listing(self, directory: str) -> tuple[list[str], list[str]]:
        """The names of its documents, and of its directories."""
        documents: list[str] = []
        directories: list[str] = []
        is_empty, first = True, len(self.findings)
        try:
            with os.scandir(directory) as scan:
                for entry in scan:
                    is_empty = False
                    self._sort(entry, directory, documents, directories)
        except OSError as failure:
            self.findings.append(explain(failure, directory))
        else:
            if is_empty and directory != str(self._top):
                self._note("empty-folder", directory, Message("sources.empty_directory"))
        self.findings[first:] = sorted(self.findings[first:], key=lambda finding: finding.subject)
        return in_order(documents), in_order(directories)

    def _sort(self, entry: os.DirEntry[str], directory: str, documents: list[str], directories: list[str]) -> None:
        self._progress.advance()
        name = sys.intern(entry.name)
        if not (is_directory := _is_directory(entry)):
            self.found.add(directory, name)
        if is_clutter(name):
            self._note("clutter", entry.path, Message("sources.clutter"))
        elif is_directory and _is_link(Path(entry.path)):
            self._note("link", entry.path, Message("sources.link"))
        elif is_directory:
            directories.append(name)
        elif name.lower().endswith(_SHORTCUTS):
            self._note("shortcut", entry.path, Message("sources.shortcut"))
        else:
            if entry.is_symlink():
                self._note("link", entry.path, Message("sources.file_link", target=Path(entry.path).readlink()))
            documents.append(name)

    def below(self, directory: Path, parts: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], list[str]]]:
        """Each directory that holds documents, as the names that lead to it, with theirs."""
        documents, directories = self.listing(str(directory))
        if documents:
            yield parts, documents
        for name in directories:
            yield from self.below(directory / name, (*parts, name))

    def _note(self, code: str, path: str, message: Message) -> None:
        self.findings.append(warning(code, path, message, Place(Path(path))))


def _is_directory(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:  # a link that leads to itself
        return False


def _is_link(directory: Path) -> bool:
    """Or a junction. Either may lead in a circle."""
    return real_path(directory) != real_path(directory.parent) / directory.name
