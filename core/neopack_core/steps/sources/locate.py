"""Finds the file that a path means, when it differs from the disk in slashes, letter case or Unicode form."""

import os
import re
import stat
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath

from neopack_core.model.codes import ComponentType
from neopack_core.model.records import Component, Content
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import error, explain
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.names import fold
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.entry import Entry
from neopack_core.steps.sources.values import BadValue, free_text

# What a file without an extension is called where NEO asks for one.
NO_FORMAT = "unknown"

# A path that a register's cell could not spell. Only Windows has no backslash in a name.
_UNSPELLABLE = re.compile(r'[|\r\n]|^[\s"]|[\s"]$|^[^./]*$' + ("" if os.sep == "\\" else r"|\\"))


@dataclass(frozen=True, slots=True)
class Located:
    """``twin`` is another file beside it whose name Windows or macOS would take for the same."""

    name: str
    content: Content
    twin: str = ""


def split_paths(text: str) -> list[str]:
    """The paths in one cell, without the quotes that Explorer's "Copy as path" adds. A gap is an empty path."""
    paths = [part.strip().strip('"\u202a\u202c') for part in re.split(r"\||(?:\r\n|\r|\n)+", text)]
    return ["" if path == "-" else path for path in paths] if text else []


def spelled(path: str | Path) -> str:
    """A path as a cell holds it: with forward slashes, and without the prefix of a long path."""
    return str(path).replace("\\\\?\\UNC\\", "\\\\", 1).removeprefix("\\\\?\\").replace(os.sep, "/")


def with_files(entry: Entry, paths: Mapping[Column, Sequence[str]]) -> Entry:
    """The entry with these files under 본문 and 붙임, where the clerk can see and change them."""
    base = spelled(entry.base) + "/"
    texts = {column: [spelled(path).removeprefix(base) for path in each] for column, each in paths.items() if each}
    if not any(_UNSPELLABLE.search(text) for each in texts.values() for text in each):
        return replace(entry, values={**entry.values, **{column: "|".join(each) for column, each in texts.items()}})
    components, faults = [], list(entry.faults)
    for column, each in paths.items():
        kind = ComponentType.BODY if column is Column.BODY else ComponentType.ATTACHMENT
        for file in (entry.base / path for path in each):
            try:
                components.append(Component(free_text(file.name), kind, describe(file, file.name)))
            except BadValue as fault:
                faults.append(error(fault.code, entry.place.path, fault.message, entry.place))
    return replace(entry, faults=tuple(faults), details=replace(entry.details, components=tuple(components)))


class Locator:
    """Lists each directory once, so it sees the disk as it was at the first look."""

    def __init__(self) -> None:
        self._listings: dict[Path, dict[str, str] | None] = {}
        self._directories: dict[tuple[Path, str], Path] = {}

    def locate(self, base: Path, typed: str) -> Located:
        head, _, name = typed.replace("\\", "/").rpartition("/")
        head = head or ("/" if typed[0] in "/\\" else "")
        if (base, head) not in self._directories:
            self._directories[base, head] = self._directory(base, head, typed)
        directory = self._directories[base, head]
        name, twin = self._on_disk(directory, name, typed)
        name = sys.intern(name)
        return Located(free_text(name), describe(directory / name, typed), twin)

    def _directory(self, base: Path, head: str, typed: str) -> Path:
        anchor = PureWindowsPath(head).anchor.replace("\\", "/")
        directory = files.long_path(base / anchor)
        for part in head[len(anchor) :].split("/"):
            if part == "..":
                directory = directory.parent
            elif part not in ("", "."):
                directory /= self._on_disk(directory, part, typed)[0]
        return directory

    def _on_disk(self, directory: Path, name: str, typed: str) -> tuple[str, str]:
        listing = self._listing(directory)
        candidates = sorted(filter(None, (listing or {}).get(fold(name), "").split("/")))
        if name in candidates:
            return name, next((other for other in candidates if other != name), "")
        if len(candidates) > 1:
            raise BadValue("ambiguous-file", Message("values.ambiguous_file", value=typed, names=", ".join(candidates)))
        return candidates[0] if candidates else name, ""

    def _listing(self, directory: Path) -> dict[str, str] | None:
        """By their folded form, the names that share it, parted by slashes."""
        if directory not in self._listings:
            listing: dict[str, str] = {}
            try:
                for name in map(sys.intern, os.listdir(directory)):  # noqa: PTH208 - names alone, of a directory that may be huge
                    key = name if (folded := fold(name)) == name else folded
                    listing[key] = f"{listing[key]}/{name}" if key in listing else name
            except (OSError, ValueError):
                self._listings[directory] = None
            else:
                self._listings[directory] = listing
        return self._listings[directory]


def describe(path: Path, typed: str) -> Content:
    """The file as it is now."""
    try:
        state = path.stat()
    except (FileNotFoundError, NotADirectoryError, ValueError) as failure:
        raise BadValue("C002", Message("values.file_missing", value=typed, folder=path.parent)) from failure
    except OSError as failure:
        raise BadValue("D001", explain(failure, typed).message) from failure
    if not stat.S_ISREG(state.st_mode):
        raise BadValue("C002", Message("common.not_a_file", path=typed))
    return Content(path, state.st_size, state.st_mtime_ns, sys.intern(path.suffix[1:].strip().lower()) or NO_FORMAT)
