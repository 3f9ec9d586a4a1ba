"""Finds the packages and the folder directories in whatever the user points at."""

import os
import re
from dataclasses import dataclass, field
from importlib.resources.abc import Traversable
from pathlib import Path

from neopack_core.formats.archive_messages.kinds import is_message_name
from neopack_core.formats.neo.third_edition import PACKAGING, is_third_edition
from neopack_core.plumbing.findings import Finding, Refusal, explain
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media.image_reader import SUFFIX, is_image, open_image
from neopack_core.steps.media.layout import CHECKSUMS, HANDOVER, IMAGES, NOTE, PACKAGES, SPLIT_NAME

_DEEPEST = 12
_FOLDER_NUMBER = re.compile(r"\d\d-\w{7}-\w+-\d{4}-\w+-\d{3}", re.ASCII)
# What Windows keeps at the root of a drive, and lets nobody read.
_SYSTEM_DIRECTORIES = {"system volume information", "$recycle.bin", "lost+found"}


@dataclass(frozen=True, slots=True)
class FolderDirectory:
    """One folder's directory on one medium. ``path`` leads to it from the top of the survey."""

    directory: Traversable
    path: tuple[str, ...]
    split: str
    files: tuple[Traversable, ...]
    packages: tuple[Traversable, ...]


@dataclass(slots=True)
class Survey:
    """``strays`` lie inside a transfer's directories, where they have no place. ``loose`` packages lie outside any.

    ``others`` are all the remaining files. An image is entered like a directory; ``faults`` has those that cannot be.
    """

    top: Traversable
    folders: list[FolderDirectory] = field(default_factory=list)
    loose: list[Traversable] = field(default_factory=list)
    strays: list[Traversable] = field(default_factory=list)
    roots: dict[tuple[str, ...], Traversable] = field(
        default_factory=dict
    )  # directories with a checksum list or a note
    outputs: dict[tuple[str, ...], Traversable] = field(default_factory=dict)  # directories with a handover folder
    others: dict[tuple[str, ...], Traversable] = field(default_factory=dict)
    images: list[Traversable] = field(default_factory=list)
    faults: list[Finding] = field(default_factory=list)

    @property
    def packages(self) -> list[Traversable]:
        return [*(package for folder in self.folders for package in folder.packages), *self.loose]


def survey(path: Path, progress: Progress) -> Survey:
    """``path`` is a package, a folder's directory, a split folder, an output folder, a mounted medium or an image."""
    path = Path(os.path.abspath(path))  # noqa: PTH100 - "." and ".." must become names, but links stay
    found = Survey(path)
    if path.is_dir():
        _visit(path, (), path.parent.name, False, found, progress)
    elif is_image(path):
        found.top = open_image(path)
        _visit(found.top, (), "", False, found, progress)
    else:
        path.stat()
        found.loose.append(path)
    return found


def is_package(file: Traversable) -> bool:
    return file.name.lower().endswith(".neo") and not file.name.startswith("._")


def size_of(file: Traversable) -> int:
    """0 for a file that cannot be opened: reading it will say why."""
    try:
        with file.open("rb") as stream:
            return stream.seek(0, os.SEEK_END)
    except OSError:
        return 0


def _entries(directory: Traversable) -> list[Traversable]:
    """In the order of their names, with 2026_10 after 2026_9."""
    return sorted(directory.iterdir(), key=lambda e: (len(e.name) if SPLIT_NAME.fullmatch(e.name) else 0, e.name))


def _visit(
    directory: Traversable, path: tuple[str, ...], parent: str, inside: bool, found: Survey, progress: Progress
) -> None:
    progress.check()
    entries = _entries(directory)
    if any(entry.name == PACKAGING for entry in entries) and is_third_edition(directory):
        found.loose.append(directory)
        return
    in_split = SPLIT_NAME.fullmatch(parent) is not None
    has_list = any("_TRANSLIST_" in entry.name.upper() for entry in entries)
    if has_list or (in_split and inside) or _FOLDER_NUMBER.fullmatch(directory.name):
        found.folders.append(_folder(directory, entries, path, parent if in_split else "", found))
        return
    inside = inside or (parent, directory.name) == ("send", "transfer")
    holds_folders = any(_FOLDER_NUMBER.fullmatch(entry.name) for entry in entries)
    if any(entry.name == HANDOVER and entry.is_dir() for entry in entries):
        found.outputs[path] = directory
    if not inside and any(entry.name in (CHECKSUMS, NOTE) and entry.is_file() for entry in entries):
        found.roots[path] = directory
    for entry in entries:
        if entry.is_dir():
            is_ours = entry.name in (HANDOVER, IMAGES) and (directory / HANDOVER).is_dir()
            if not is_ours and entry.name.lower() not in _SYSTEM_DIRECTORIES and len(path) < _DEEPEST:
                _visit(entry, (*path, entry.name), directory.name, inside, found, progress)
        elif entry.name in (CHECKSUMS, NOTE) and not inside:
            continue
        elif is_message_name(entry.name):
            found.others[*path, entry.name] = entry
        elif inside or (holds_folders and SPLIT_NAME.fullmatch(directory.name)):
            found.strays.append(entry)
        elif is_package(entry):
            found.loose.append(entry)
        elif isinstance(entry, Path) and entry.suffix.lower() == SUFFIX and not _is_on_a_medium(path, found):
            try:
                found.images.append(open_image(entry))
                _visit(found.images[-1], (*path, entry.name), "", False, found, progress)
            except (Refusal, OSError) as failure:
                found.faults.append(explain(failure, entry))
        else:
            found.others[*path, entry.name] = entry


def _is_on_a_medium(path: tuple[str, ...], found: Survey) -> bool:
    """There an image is only one of the files that are being sent."""
    roots = (found.roots.get(path[:length]) for length in range(len(path) + 1))
    return any(root and (root / CHECKSUMS).is_file() and (root / NOTE).is_file() for root in roots)


def _folder(
    directory: Traversable, entries: list[Traversable], path: tuple[str, ...], split: str, found: Survey
) -> FolderDirectory:
    files: list[Traversable] = []
    packages: list[Traversable] = []
    for entry in entries:
        if entry.is_file():
            files.append(entry)
        elif entry.name.lower() == PACKAGES:
            for inner in _entries(entry):
                (packages if is_package(inner) and inner.is_file() else found.strays).append(inner)
        else:
            found.strays.append(entry)
    packages.sort(key=lambda package: not package.name.upper().startswith("DOC"))
    return FolderDirectory(directory, path, split, tuple(files), tuple(packages))
