"""Opens a package without reading its content into memory."""

import re
from importlib.resources.abc import Traversable

from lxml import etree

from neopack_core.formats.neo.nesting import parse_layers
from neopack_core.formats.neo.node import Node, to_nodes
from neopack_core.formats.neo.package import (
    Package,
    StoredComponent,
    StoredFile,
    Version,
    codec_of,
    declared_encoding,
    decode_xml,
    not_a_package,
)
from neopack_core.formats.neo.scan import Scan, scan
from neopack_core.formats.neo.third_edition import read_third_edition
from neopack_core.plumbing.progress import Progress

__all__ = ["Package", "StoredComponent", "StoredFile", "Version", "codec_of", "decode_xml", "read_package"]


def read_package(
    file: Traversable, progress: Progress | None = None, *, thorough: bool = False, hashes_file: bool = True
) -> Package:
    """Refuses what is not a whole, well-formed package. Only a ``thorough`` reading can be verified."""
    progress = progress or Progress()
    scanned = None if file.is_dir() else _scan_unless_zip(file, progress, thorough, hashes_file)
    if scanned is None:
        return read_third_edition(file, progress, thorough=thorough)
    encoding = declared_encoding(scanned.skeleton)
    xml = parse_layers(scanned, lambda data: decode_xml(data, encoding, file), file)
    root = _placed_nodes(xml, scanned, file)
    versions = _versions(root, file)
    return Package(file, scanned, xml, root, versions[-1].metadata, versions[-1].components, versions, encoding)


def _scan_unless_zip(file: Traversable, progress: Progress, thorough: bool, hashes_file: bool) -> Scan | None:
    with file.open("rb") as stream:
        head = stream.read(256)
        if head.startswith(b"PK\x03\x04"):
            return None
        if not head.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<"):
            raise not_a_package(file)
        stream.seek(0)
        return scan(stream, file, progress, thorough=thorough, hashes_file=hashes_file)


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
