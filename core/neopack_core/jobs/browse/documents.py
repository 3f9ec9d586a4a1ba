"""A record's files as the viewer sees them, alike whether they lie in a package or are yet to be packed."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from importlib.resources.abc import Traversable
from pathlib import Path, PurePosixPath

from neopack_core.formats.neo.file_dates import file_date
from neopack_core.formats.neo.payload import read_unchanged
from neopack_core.formats.neo.reader import Package, StoredComponent, StoredFile
from neopack_core.model.records import Component, Content
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media.discovery import size_of


@dataclass(frozen=True, slots=True, eq=False)
class Document:
    """``chunks`` streams its bytes out of ``source``, and refuses unless they are all there.

    ``modified`` is when the file was last changed, in seconds since 1970, if that is known.
    """

    name: str
    format_name: str
    format_version: str
    size_bytes: int | None
    source: Traversable
    chunks: Callable[[], Iterator[bytes]]
    modified: float | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Pair:
    """A component: its original, and its preservation copy if it has one. ``history`` says how that went."""

    original: Document
    copy: Document | None = None
    type: str = ""
    history: str = ""


def stored_pair(package: Package, component: StoredComponent) -> Pair:
    def document(name: str, file: StoredFile, modified: float | None = None) -> Document:
        chunks = partial(package.content, file)
        return Document(name, file.format_name, file.format_version, file.size_bytes, package.file, chunks, modified)

    name = original_name(component)
    original, *others = component.files or (StoredFile("", "", None, None),)
    steps = component.node.all("ComponentMetadata/ComponentPreservationHistoryCon/ComponentPreservationDescription")
    copy = document(_copy_name(name), others[0]) if others else None
    date = file_date(encoding) if (encoding := component.node.find("Encoding")) else None
    return Pair(
        document(name, original, date.timestamp() if date else None),
        copy,
        component.type,
        "; ".join(step.value for step in steps),
    )


def unpacked_pair(component: Component) -> Pair:
    def document(name: str, file: Content) -> Document:
        chunks = partial(read_unchanged, file)
        modified = file.modified_ns / 1e9
        return Document(name, file.format_name, file.format_version, file.size_bytes, file.path, chunks, modified)

    copy = document(_copy_name(component.name), component.copy) if component.copy else None
    return Pair(document(component.name, component.original), copy, component.type, component.conversion)


def plain_pair(file: Traversable) -> Pair:
    def chunks() -> Iterator[bytes]:
        with file.open("rb") as stream:
            while chunk := stream.read(files.CHUNK_BYTES):
                yield chunk

    extension, modified = (
        PurePosixPath(file.name).suffix[1:].lower(),
        file.stat().st_mtime if isinstance(file, Path) else None,
    )
    return Pair(Document(file.name, extension, "", size_of(file), file, chunks, modified))


def original_name(component: StoredComponent) -> str:
    """Other producers may give the title without its extension."""
    extension = component.files[0].format_name.lstrip(".").lower() if component.files else ""
    is_bare = "." not in component.name and extension.isalnum() and extension != "unknown"
    return f"{component.name}.{extension}" if is_bare else component.name


def save_document(document: Document, target: Path, progress: Progress) -> None:
    source = Path(str(document.source))
    # Whatever it is read from: the package, the image that holds the package, or the clerk's own file.
    if target.exists() and any(path.is_file() and path.samefile(target) for path in (source, *source.parents)):
        raise Refusal("output", target, Message("browse.over_source", path=target))
    target.parent.mkdir(parents=True, exist_ok=True)
    with files.atomic_write(target) as stream:
        for chunk in document.chunks():
            stream.write(chunk)
            progress.advance(len(chunk))
    if document.modified is not None:
        with suppress(OSError, OverflowError):  # FAT has no date before 1980, and some shares let none be set
            os.utime(target, (target.stat().st_atime, document.modified))


def _copy_name(name: str) -> str:
    return f"{name.rpartition('.')[0] or name} (PDF-A).pdf"
