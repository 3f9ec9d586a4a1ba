"""Reads NEO3 by local names, as far as it is known: its metadata, its files and the hashes of its manifest."""

import hashlib
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib.resources.abc import Traversable
from pathlib import PurePosixPath

from lxml import etree

from neopack_core.formats.neo import payload
from neopack_core.formats.neo.members import list_members, normal, read_member
from neopack_core.formats.neo.node import Node, to_nodes
from neopack_core.formats.neo.package import (
    Package,
    StoredComponent,
    StoredFile,
    declared_encoding,
    decode_xml,
    not_a_package,
)
from neopack_core.formats.neo.scan import SKELETON_LIMIT_BYTES, Scan
from neopack_core.formats.neo.verdict import State, Verdict
from neopack_core.plumbing.findings import Finding, Refusal, error, warning
from neopack_core.plumbing.messages import Message, size_text
from neopack_core.plumbing.progress import Progress
from neopack_core.plumbing.safe_xml import parse_xml

METADATA, PACKAGING, MIMETYPE = "Metadata.xml", "PackagingInformation.xml", "mimetype"
_MEDIA_TYPE = b"application/neo3+zip"
_HASH = re.compile(r"(?:sha2?[-_]?(224|256|384|512)|sha-?(1)|(sha3)[-_](256|384|512))$", re.IGNORECASE)

# Where NEO2 keeps what lists show. NEO3 is searched for the last name of each.
_SHOWN = (
    "RecordIdentifierCon/FileID",
    "RecordIdentifierCon/RecordID",
    "TitleCon/MainTitle",
    "RetentionPeriodCon/RetentionPeriod",
    "CreationHistoryCon/DateTimeCon/DateTimeCreated",
    "RightsCon/ExternalAccessCon/ExternalAccessControl",
)

_Members = Mapping[str, tuple[str, int]]


@dataclass(frozen=True, slots=True)
class ThirdEdition(Package):
    """``hashes`` is what a thorough reading found of the manifest, and ``faults`` says why."""

    hashes: State = State.UNCHECKED
    faults: tuple[Finding, ...] = ()

    def content(self, file: StoredFile) -> Iterator[bytes]:
        if not file.member:
            raise Refusal("damaged", self.subject, Message("neo.bad_payload"))
        return read_member(self.file, file.member)

    def verdict(self) -> Verdict:
        """Never a pass: whoever changes a file can change its hash too, and how NEO3 is signed is not public."""
        notice = error("not-checked", "NEO3", Message("neo.third_edition"))
        return Verdict(self.hashes, State.UNCHECKED, (), self.faults, (notice,))


def is_third_edition(entry: Traversable) -> bool:
    """Whether a folder or a file is a NEO3 package."""
    if entry.is_dir():
        return entry.joinpath(PACKAGING).is_file() and entry.joinpath(METADATA).is_file()
    with suppress(OSError), entry.open("rb") as stream:
        head = stream.read(256)
        return head.startswith(b"PK\x03\x04") and head[30:38] == MIMETYPE.encode() and _MEDIA_TYPE in head
    return False


def read_third_edition(file: Traversable, progress: Progress, *, thorough: bool) -> ThirdEdition:
    members = list_members(file)
    if not {METADATA, PACKAGING} <= members.keys():
        raise not_a_package(file)
    xml = _parse(file, members[METADATA])
    root, packaging = to_nodes(xml, {}), to_nodes(_parse(file, members[PACKAGING]), {})
    manifest = packaging.first("PackageManifest") or packaging
    items = [(normal(_field(item, "Path")), item) for item in manifest.all("ManifestItem")]
    paths = dict.fromkeys([*(path for path, _ in items), *members])
    components = tuple(_component(path, members) for path in paths if path not in (METADATA, PACKAGING, MIMETYPE))
    scanned = Scan(b"", (), (), sum(size for _, size in members.values()), None, None)
    package = ThirdEdition(file, scanned, xml, root, _metadata(root), components)
    if not thorough:
        return package
    usual = _field(manifest, "HashAlgorithm") or _field(packaging, "HashAlgorithm")
    faults = [fault for path, item in items if (fault := _hash_fault(package, members, path, item, usual, progress))]
    for path in sorted(members.keys() - {path for path, _ in items} - {PACKAGING, MIMETYPE}):
        faults.append(warning("not-checked", package.subject, Message("neo.not_in_manifest", name=path)))
    is_broken = any(fault.code != "not-checked" for fault in faults)
    is_unchecked = not items or any(fault.is_error for fault in faults)
    state = State.BAD if is_broken else State.UNCHECKED if is_unchecked else State.GOOD
    return replace(package, hashes=state, faults=tuple(faults))


def _parse(file: Traversable, member: tuple[str, int]) -> etree._Element:
    if member[1] > SKELETON_LIMIT_BYTES:
        raise Refusal("damaged", file, Message("neo.too_much_metadata", limit=size_text(SKELETON_LIMIT_BYTES)))
    data = b"".join(read_member(file, member[0]))
    return parse_xml(decode_xml(data, declared_encoding(data), file), file)


def _field(node: Node, name: str) -> str:
    return node.text(name) or node.attributes.get(name, "")


def _metadata(root: Node) -> Node:
    """As stored, and with what lists show also where NEO2 has it."""
    stored = root.first("RecordMetadata") or root.first("FileMetadata") or root
    is_folder = stored.name == "FileMetadata" or bool(root.first("FileID") and not root.first("RecordID"))
    metadata = Node("FileMetadata" if is_folder else "RecordMetadata", "", list(stored.children), stored.attributes)
    for path in _SHOWN:
        *groups, name = path.split("/")
        if not metadata.find(path) and (node := root.first(name)):
            for group in reversed(groups):
                node = Node(group, "", [node], {})
            metadata.children.append(node)
    return metadata


def _component(path: str, members: _Members) -> StoredComponent:
    name = PurePosixPath(path)
    stored_name, size = members.get(path) or ("", None)
    file = StoredFile(name.suffix[1:].lower(), "", size, None, stored_name)
    return StoredComponent(name.name, "", (file,), Node("ManifestItem", path, [], {}))


def _hash_fault(
    package: Package, members: _Members, path: str, item: Node, usual: str, progress: Progress
) -> Finding | None:
    if path not in members:
        return error("D001", package.subject, Message("neo.broken_file", name=path))
    value = item.find("HashValue")
    algorithm = (value and _field(value, "HashAlgorithm")) or _field(item, "HashAlgorithm") or usual
    if not (named := _HASH.search(algorithm)):
        return error("not-checked", package.subject, Message("neo.unknown_hash", name=path, algorithm=algorithm[:80]))
    digest = hashlib.new(f"sha3_{named[4]}" if named[3] else f"sha{named[1] or named[2]}")
    for chunk in read_member(package.file, members[path][0]):
        digest.update(chunk)
        progress.advance(len(chunk))
    given = "".join(_field(item, "HashValue").split())
    if given.lower() == digest.hexdigest() or given == "".join(payload.encode(digest.digest()).split()):
        return None
    return error("D001", package.subject, Message("neo.hash_differs", name=path))
