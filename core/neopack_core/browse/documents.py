"""A record's files as the viewer sees them, alike whether they lie in a package or are yet to be packed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib.resources.abc import Traversable
from pathlib import Path, PurePosixPath

from neopack_core import files
from neopack_core.findings import Refusal
from neopack_core.media.survey import size_of
from neopack_core.messages import Message
from neopack_core.neo.payload import read_unchanged
from neopack_core.neo.reader import Package, StoredComponent, StoredFile
from neopack_core.progress import Progress
from neopack_core.records.model import Component, Content


@dataclass(frozen=True, slots=True, eq=False)
class Document:
    """``chunks`` streams its bytes out of ``source``, and refuses unless they are all there."""

    name: str
    format_name: str
    format_version: str
    size_bytes: int | None
    source: Traversable
    chunks: Callable[[], Iterator[bytes]]


@dataclass(frozen=True, slots=True, eq=False)
class Pair:
    """A component: its original, and its preservation copy if it has one. ``history`` says how that went."""

    original: Document
    copy: Document | None = None
    type: str = ""
    history: str = ""


def stored_pair(package: Package, component: StoredComponent) -> Pair:
    def document(name: str, file: StoredFile) -> Document:
        chunks = partial(package.content, file)
        return Document(name, file.format_name, file.format_version, file.size_bytes, package.file, chunks)

    name = original_name(component)
    original, *others = component.files or (StoredFile("", "", None, None),)
    steps = component.node.all("ComponentMetadata/ComponentPreservationHistoryCon/ComponentPreservationDescription")
    copy = document(_copy_name(name), others[0]) if others else None
    return Pair(document(name, original), copy, component.type, "; ".join(step.value for step in steps))


def unpacked_pair(component: Component) -> Pair:
    def document(name: str, file: Content) -> Document:
        chunks = partial(read_unchanged, file)
        return Document(name, file.format_name, file.format_version, file.size_bytes, file.path, chunks)

    copy = document(_copy_name(component.name), component.copy) if component.copy else None
    return Pair(document(component.name, component.original), copy, component.type, component.conversion)


def plain_pair(file: Traversable) -> Pair:
    def chunks() -> Iterator[bytes]:
        with file.open("rb") as stream:
            while chunk := stream.read(files.CHUNK_BYTES):
                yield chunk

    return Pair(Document(file.name, PurePosixPath(file.name).suffix[1:].lower(), "", size_of(file), file, chunks))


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


def _copy_name(name: str) -> str:
    return f"{name.rpartition('.')[0] or name} (PDF-A).pdf"
