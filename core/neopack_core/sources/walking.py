"""Lists what lies in and below a directory, and names whatever is no document."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from neopack_core.findings import Finding, Place, Refusal, explain, warning
from neopack_core.messages import Message
from neopack_core.names import fold, is_clutter
from neopack_core.progress import Progress

MOST_FILES = 1_000_000

_SHORTCUTS = (".lnk", ".url")
_DIGITS = re.compile("([0-9]+)")


def natural_order(name: str) -> list[str]:
    """The order that Explorer shows, with 2 before 10."""
    return [run.zfill(20) if run.isdigit() else run for run in _DIGITS.split(fold(name))]


class Walker:
    """``found`` gets every file that is seen, also those that are left out. Paths are text, since there may be millions."""

    def __init__(self, top: Path, progress: Progress) -> None:
        self._top, self._progress = top, progress
        self.findings: list[Finding] = []
        self.found: list[str] = []

    def listing(self, directory: str) -> tuple[list[str], list[str]]:
        """The names of its documents, and of its directories."""
        documents: list[str] = []
        directories: list[str] = []
        try:
            with os.scandir(directory) as scan:
                entries = sorted(scan, key=lambda entry: natural_order(entry.name))
        except OSError as failure:
            self.findings.append(explain(failure, directory))
            return documents, directories
        if not entries and directory != str(self._top):
            self._note("empty-folder", directory, Message("sources.empty_directory"))
        for entry in entries:
            self._progress.advance()
            if not (is_directory := _is_directory(entry)):
                self.found.append(entry.path)
            if is_clutter(entry.name):
                self._note("clutter", entry.path, Message("sources.clutter"))
            elif is_directory and _is_link(Path(entry.path)):
                self._note("link", entry.path, Message("sources.link"))
            elif is_directory:
                directories.append(entry.name)
            elif entry.name.lower().endswith(_SHORTCUTS):
                self._note("shortcut", entry.path, Message("sources.shortcut"))
            else:
                if entry.is_symlink():
                    self._note("link", entry.path, Message("sources.file_link", target=Path(entry.path).readlink()))
                documents.append(entry.name)
        if len(self.found) > MOST_FILES:
            raise Refusal("limit", self._top, Message("sources.too_many_files", limit=MOST_FILES), Place(self._top))
        return documents, directories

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
    return directory.resolve() != directory.parent.resolve() / directory.name
