"""Opens a package without holding its content, and streams that content out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources.abc import Traversable

from lxml import etree

from neopack_core.files import CHUNK_BYTES
from neopack_core.findings import Refusal
from neopack_core.messages import Message
from neopack_core.neo.nesting import parse_layers
from neopack_core.neo.node import Node, to_nodes
from neopack_core.neo.payload import Decoder
from neopack_core.neo.scan import Payload, Scan, Span, scan
from neopack_core.progress import Progress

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


def read_package(file: Traversable, progress: Progress | None = None, *, thorough: bool = False) -> Package:
    """Refuses what is not a whole, well-formed package. Only a ``thorough`` reading can be verified."""
    progress = progress or Progress()
    scanned = None if file.is_dir() else _scan_unless_zip(file, progress, thorough)
    if scanned is None:
        from neopack_core.neo.third_edition import read_third_edition

        return read_third_edition(file, progress, thorough=thorough)
    encoding = declared_encoding(scanned.skeleton)
    xml = parse_layers(scanned, lambda data: decode_xml(data, encoding, file), file)
    root = _placed_nodes(xml, scanned, file)
    versions = _versions(root, file)
    return Package(file, scanned, xml, root, versions[-1].metadata, versions[-1].components, versions, encoding)


def _scan_unless_zip(file: Traversable, progress: Progress, thorough: bool) -> Scan | None:
    with file.open("rb") as stream:
        head = stream.read(256)
        if head.startswith(b"PK\x03\x04"):
            return None
        if not head.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<"):
            raise not_a_package(file)
        stream.seek(0)
        return scan(stream, file, progress, thorough=thorough)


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


def _placed_nodes(xml: etree._Element, scanned: Scan, file: Traversable) -> Node:
    """The tree with its places in the file. No content may lie outside the one SignedObject that is verified."""
    signed: list[Node] = []
    blocks: list[Node] = []
    data: list[Node] = []
    root = to_nodes(xml, {"SignedObject": signed, "SignatureBlock": blocks, "ComponentData": data})
    counts = (len(scanned.signed), len(scanned.blocks), len(scanned.payloads))
    if (len(signed), len(blocks), len(data)) != counts or len(root.all("SignedObject")) != 1:
        raise not_a_package(file)
    outside = (node for part in root.children if part.name != "SignedObject" for node in part.walk())
    if root is signed[0] or any(node.name in ("SignedObject", "ComponentData") for node in outside):
        raise not_a_package(file)
    for node, span in zip(signed + blocks, scanned.signed + scanned.blocks, strict=True):
        node.span = span
    for node, payload in zip(data, scanned.payloads, strict=True):
        node.payload = payload
    return root


def _versions(root: Node, file: Traversable) -> tuple[Version, ...]:
    layers = [root]
    while earlier := layers[-1].find("SignedObject/ObjectContent/ModifiedNEO/OriginalNEO"):
        layers.append(earlier)
    holders: dict[str | None, Node] = {}
    versions = []
    for number, layer in enumerate(reversed(layers), 1):
        if len(layer.all("SignedObject")) != 1:
            raise not_a_package(file)
        latest = signed = layer.all("SignedObject")[0]
        while revised := latest.find("ObjectContent/ModifiedNEO/RevisedNEO/SignedObject"):
            latest = revised
        metadata = latest.find("ObjectContent/Record/RecordMetadata") or latest.find("ObjectContent/File/FileMetadata")
        if metadata is None:
            raise not_a_package(file)
        # A layer can link only to what it holds, so no later one can change what an earlier one shows.
        for data in latest.all("ObjectContent/Record/Component/Encoding/ComponentData"):
            if "forContentsSeeElement" not in data.attributes:
                holders.setdefault(data.attributes.get("DocumentDataID"), data)
        components = tuple(_component(node, holders) for node in latest.all("ObjectContent/Record/Component"))
        versions.append(Version(number, signed, tuple(layer.all("SignatureBlock")), metadata, components))
    return tuple(versions)


def _component(node: Node, holders: dict[str | None, Node]) -> StoredComponent:
    stored = []
    for encoding in node.all("Encoding"):
        data = encoding.find("ComponentData")
        if data and "forContentsSeeElement" in data.attributes:
            data = holders.get(data.attributes["forContentsSeeElement"])
        size = re.fullmatch(r"([0-9]{1,18}) ?(?:B|bytes?)?", encoding.text("EncodingMetadata/SourceFileExtent"), re.I)
        stored.append(
            StoredFile(
                encoding.text("EncodingMetadata/SouceFileFormatName"),
                encoding.text("EncodingMetadata/SouceFileFormatVersion"),
                int(size[1]) if size else None,
                data.payload if data else None,
            )
        )
    name, kind = node.text("ComponentMetadata/ComponentTitle"), node.text("ComponentMetadata/ComponentType")
    return StoredComponent(name, kind, tuple(stored), node)
