"""Writes a modified NEO (NAK 31, 5.3.2.3): the new version, and then the earlier one as it was stored."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import count
from typing import BinaryIO

from lxml import etree

from neopack_core.formats.neo import editing, payload
from neopack_core.formats.neo.compose import Composer
from neopack_core.formats.neo.editing import Field, Tree
from neopack_core.formats.neo.elements import COMPONENT, FOLDER_METADATA, RECORD_METADATA, SIGNED_OBJECT
from neopack_core.formats.neo.nesting import declarations
from neopack_core.formats.neo.node import Node
from neopack_core.formats.neo.reader import Package
from neopack_core.formats.neo.render import Pieces, render
from neopack_core.formats.neo.writer import Envelope, PackageWriter
from neopack_core.formats.signing.keys import Keys
from neopack_core.model.records import Component, Metadata
from neopack_core.model.settings import Settings
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress

_EARLIER = re.compile("<SignedObject [^>]*>\0</SignedObject>")


@dataclass(frozen=True, slots=True)
class Revision:
    """``why`` goes into the management history, with a change of disclosure or access."""

    changes: Mapping[Field, str] = field(default_factory=dict)
    additions: Sequence[Component] = ()
    why: str = ""


def write_modified(
    package: Package,
    revision: Revision,
    settings: Settings,
    keys: Keys,
    now: datetime,
    out: BinaryIO,
    progress: Progress,
) -> None:
    """The package keeps its root, namespace and encoding, in which its earlier bytes were written."""
    archive = replace(
        settings.archive,
        root=package.root.name,
        namespace=etree.QName(package.xml).namespace or "",
        version=package.root.text("Version") or settings.archive.version,
    )
    composer = Composer(replace(settings, archive=archive), now)
    kind = "기록물철" if package.is_folder else "기록물건"
    modified: Metadata = {
        "DateTimeModified": now,
        "RevisedNEO": {
            "SignedObject": {**composer.signed_object(kind, _content(package, revision, composer)), "@xmlns": None}
        },
        "OriginalNEO": {"SignedObject": "\0"},
    }
    pieces = render(SIGNED_OBJECT, composer.signed_object("수정된" + kind, {"ModifiedNEO": modified}))
    envelope = Envelope(len(package.versions) + 1, package.encoding, declarations(package.xml, with_default=False))
    PackageWriter(keys, archive, now, envelope).sign(_chunks(pieces, package, envelope), out, progress)


def _chunks(pieces: Pieces, package: Package, envelope: Envelope) -> Iterator[bytes]:
    latest = package.versions[-1]
    for piece in pieces:
        if not isinstance(piece, bytes):
            yield from payload.encode_file(piece)
            continue
        before, *after = _EARLIER.split(piece.decode("utf-8"))
        yield envelope.encode(before)
        if after:
            for node in (latest.signed, *latest.blocks):
                assert node.span
                yield b"" if node is latest.signed else b"\n"
                yield from package.stored_bytes(node.span)
            yield envelope.encode(after[0])


def _content(package: Package, revision: Revision, composer: Composer) -> Metadata:
    element = FOLDER_METADATA if package.is_folder else RECORD_METADATA
    tree = editing.to_tree(package.metadata, element, package.subject)
    editing.change(tree, package.metadata, revision.changes, composer.settings, revision.why, composer.created)
    if package.is_folder:
        return {"File": {"FileMetadata": tree}}
    if revision.additions:
        editing.count_files(tree, len(revision.additions), sum(c.original.size_bytes for c in revision.additions))
    held = (n for n in package.root.walk() if n.payload and "forContentsSeeElement" not in n.attributes)
    uses = Counter(node.attributes.get("DocumentDataID") for node in held)
    number = _free_revision(package)
    components: list[Metadata] = [
        _linked(component.node, f"Revision:{number}-Component:{index}", uses, package.subject)
        for index, component in enumerate(package.components, 1)
    ]
    for index, addition in enumerate(revision.additions, len(components) + 1):
        components.append(composer.component(addition, package.id, index, number))
    return {"Record": {"RecordMetadata": tree, "Component": components}}


def _free_revision(package: Package) -> int:
    """The next number, unless another producer's identifiers have taken it."""
    taken = {
        node.attributes.get("DocumentDataID", "").partition("-")[0] for node in package.root.walk() if node.payload
    }
    return next(number for number in count(len(package.versions) + 1) if f"Revision:{number}" not in taken)


def _linked(node: Node, component_id: str, uses: Mapping[str | None, int], subject: str) -> Tree:
    """The component with each content as a link to the element that holds the bytes, never to another link."""
    tree = editing.to_tree(node, COMPONENT, subject)
    tree["@ComponentID"] = component_id
    for index, encoding in enumerate(tree.get("Encoding", ()), 1):
        data = encoding["ComponentData"][0]
        holder = data.get("@forContentsSeeElement") or data.get("@DocumentDataID")
        if not holder or uses[holder] != 1:
            raise Refusal("not-revisable", subject, Message("revise.no_data_id"))
        encoding["ComponentData"] = {
            "@DocumentDataID": f"{component_id}-Encoding:{index}",
            "@forContentsSeeElement": holder,
        }
    return tree
