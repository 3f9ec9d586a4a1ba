"""Opens a package without holding its content, and streams that content out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources.abc import Traversable

from lxml import etree

from neopack_core.files import CHUNK_BYTES
from neopack_core.findings import Refusal
from neopack_core.messages import Message
from neopack_core.neo.node import Node, to_nodes
from neopack_core.neo.payload import Decoder
from neopack_core.neo.scan import Payload, Scan, Span, scan
from neopack_core.progress import Progress
from neopack_core.safe_xml import parse_xml

_DECLARED = re.compile(rb"""(?:\xef\xbb\xbf)?<\?xml[^>]*encoding\s*=\s*["']([^"']*)""")

# Only encodings in which a byte that looks like markup is markup, as the scan assumes.
_ENCODINGS = {"utf8": "utf-8-sig", "euckr": "cp949", "cp949": "cp949", "ms949": "cp949", "ksc56011987": "cp949"}


@dataclass(frozen=True, slots=True)
class StoredFile:
    """One Encoding of a component. ``size_bytes`` is the size that the package declares."""

    format_name: str
    format_version: str
    size_bytes: int | None
    payload: Payload | None


@dataclass(frozen=True, slots=True)
class StoredComponent:
    """The first of ``files`` is the original, and a second is its preservation copy."""

    name: str
    type: str
    files: tuple[StoredFile, ...]
    node: Node


@dataclass(frozen=True, slots=True)
class Package:
    """``metadata`` and ``components`` are those of the latest revision."""

    file: Traversable
    scan: Scan
    xml: etree._Element
    root: Node
    metadata: Node
    components: tuple[StoredComponent, ...]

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
    with file.open("rb") as stream:
        if not stream.read(256).removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<"):
            raise Refusal("damaged", file, Message("neo.not_a_package"))
        stream.seek(0)
        scanned = scan(stream, file, progress or Progress(), thorough=thorough)
    xml = parse_xml(_decode(scanned.skeleton, file), file)
    signed: list[Node] = []
    data: list[Node] = []
    root = to_nodes(xml, {"SignedObject": signed, "ComponentData": data})
    if (len(signed), len(data)) != (len(scanned.signed), len(scanned.payloads)) or len(root.all("SignedObject")) != 1:
        raise Refusal("damaged", file, Message("neo.not_a_package"))
    for node, span in zip(signed, scanned.signed, strict=True):
        node.span = span
    for node, payload in zip(data, scanned.payloads, strict=True):
        node.payload = payload
    latest = root.all("SignedObject")[0]
    while revised := latest.find("ObjectContent/ModifiedNEO/RevisedNEO/SignedObject"):
        latest = revised
    metadata = latest.find("ObjectContent/Record/RecordMetadata") or latest.find("ObjectContent/File/FileMetadata")
    if metadata is None:
        raise Refusal("damaged", file, Message("neo.not_a_package"))
    holders = {n.attributes.get("DocumentDataID"): n for n in data if "forContentsSeeElement" not in n.attributes}
    components = tuple(_component(node, holders) for node in latest.all("ObjectContent/Record/Component"))
    return Package(file, scanned, xml, root, metadata, components)


def _decode(skeleton: bytes, file: Traversable) -> str:
    declared = match[1].decode("latin-1") if (match := _DECLARED.match(skeleton)) else "UTF-8"
    try:
        return skeleton.decode(_ENCODINGS[re.sub("[-_]", "", declared.lower())])
    except (KeyError, UnicodeDecodeError) as failure:
        raise Refusal("damaged", file, Message("neo.bad_encoding", encoding=declared)) from failure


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
