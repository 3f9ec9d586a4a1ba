"""An opened package of any edition, which holds no content but can stream it out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources.abc import Traversable

from lxml import etree

from neopack_core.formats.neo.node import Node
from neopack_core.formats.neo.payload import Decoder
from neopack_core.formats.neo.scan import Payload, Scan, Span
from neopack_core.plumbing.files import CHUNK_BYTES
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message

_DECLARED = re.compile(rb"""(?:\xef\xbb\xbf)?<\?xml[^>]*encoding\s*=\s*["']([^"']*)""")

# Only encodings in which a byte that looks like markup is markup, as the scan assumes.
_ENCODINGS = {"utf8": "utf-8", "euckr": "cp949", "cp949": "cp949", "ms949": "cp949", "ksc56011987": "cp949"}


@dataclass(frozen=True, slots=True)
class StoredFile:
    """One Encoding of a component. ``size_bytes`` is the size that the package declares.

    In NEO3 it has no payload, and is the file ``member`` instead.
    """

    format_name: str
    format_version: str
    size_bytes: int | None
    payload: Payload | None
    member: str = ""


@dataclass(frozen=True, slots=True)
class StoredComponent:
    """The first of ``files`` is the original, and a second is its preservation copy."""

    name: str
    type: str
    files: tuple[StoredFile, ...]
    node: Node


@dataclass(frozen=True, slots=True)
class Version:
    """One layer of a package, counted from 1. ``blocks`` sign ``signed``, which holds every earlier layer too."""

    number: int
    signed: Node
    blocks: tuple[Node, ...]
    metadata: Node
    components: tuple[StoredComponent, ...]


@dataclass(frozen=True, slots=True)
class Package:
    """``metadata`` and ``components`` are those of the latest revision. ``versions`` run from the first to that one."""

    file: Traversable
    scan: Scan
    xml: etree._Element
    root: Node
    metadata: Node
    components: tuple[StoredComponent, ...]
    versions: tuple[Version, ...] = ()
    encoding: str = "UTF-8"

    @property
    def is_folder(self) -> bool:
        return self.metadata.name == "FileMetadata"

    @property
    def folder_id(self) -> str:
        return self.metadata.text("RecordIdentifierCon/FileID")

    @property
    def id(self) -> str:
        return self.folder_id if self.is_folder else self.metadata.text("RecordIdentifierCon/RecordID")

    @property
    def subject(self) -> str:
        """What findings about the package are filed under."""
        return self.id or str(self.file)

    @property
    def title(self) -> str:
        return self.metadata.text("TitleCon/MainTitle")

    @property
    def listed_records(self) -> list[str]:
        """The identifiers of the records that a folder's package says it has."""
        lists = (s for s in self.metadata.all("StorageCon/StructureCon") if s.text("StructureType") == "기록물건")
        return [target.value for structure in lists for target in structure.all("StructureInfoCon/TargetObjectID")]

    def stored_bytes(self, span: Span) -> Iterator[bytes]:
        with self.file.open("rb") as stream:
            stream.seek(span[0])
            left = span[1] - span[0]
            while left:
                chunk = stream.read(min(left, CHUNK_BYTES))
                if not chunk:
                    raise Refusal("damaged", self.file, Message("neo.cut"))
                left -= len(chunk)
                yield chunk

    def content(self, file: StoredFile) -> Iterator[bytes]:
        """A stored file's bytes. Refuses, at the latest after the last of them, unless they are all there."""
        decoder, size = Decoder(), 0
        try:
            for span in file.payload.spans if file.payload else ():
                for text in self.stored_bytes(span):
                    chunk = decoder.feed(text)
                    size += len(chunk)
                    yield chunk
            decoder.finish()
        except ValueError as failure:
            raise Refusal("damaged", self.subject, Message("neo.bad_payload")) from failure
        if file.payload is None or file.size_bytes not in (None, size):
            raise Refusal("damaged", self.subject, Message("neo.bad_payload"))


def not_a_package(file: Traversable) -> Refusal:
    return Refusal("damaged", file, Message("neo.not_a_package"))


def declared_encoding(xml: bytes) -> str:
    return match[1].decode("latin-1") if (match := _DECLARED.match(xml)) else "UTF-8"


def codec_of(encoding: str) -> str:
    """Python's name for a declared encoding. Raises KeyError for one that packages may not have."""
    return _ENCODINGS[re.sub("[-_]", "", encoding.lower())]


def decode_xml(data: bytes, encoding: str, file: Traversable) -> str:
    try:
        return data.decode(codec_of(encoding)).removeprefix("\ufeff")
    except (KeyError, UnicodeDecodeError) as failure:
        raise Refusal("damaged", file, Message("neo.bad_encoding", encoding=encoding)) from failure
