"""All that the viewer says about one item: its files, its metadata under the standard's labels, and its XML."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from lxml import etree

from neopack_core.formats.neo.compose import Composer
from neopack_core.formats.neo.elements import LABELS, SIGNED_OBJECT, Element
from neopack_core.formats.neo.node import Node
from neopack_core.formats.neo.reader import Package, read_package
from neopack_core.formats.neo.verify import Criteria, Verdict, verify_package
from neopack_core.jobs.browse.documents import Pair, plain_pair
from neopack_core.jobs.browse.shelf import Item, Kind, Reading, Shelf
from neopack_core.model.settings import Settings
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.messages import Message, tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media.discovery import size_of

_MOST_REPEATS = 300
_LONGEST_VALUE = 2000


@dataclass(frozen=True, slots=True)
class Field:
    label: str
    value: str = ""
    children: tuple["Field", ...] = ()


@dataclass(frozen=True, slots=True)
class Details:
    """``package`` is None before packing, and where nothing of it can be read. ``is_whole`` if all of it can."""

    item: Item
    reading: Reading
    findings: tuple[Finding, ...]
    pairs: tuple[Pair, ...] = ()
    fields: tuple[Field, ...] = ()
    package: Package | None = None
    is_whole: bool = False

    @property
    def revisable(self) -> Path | None:
        """The package's file, if it is a whole NEO2 that lies on a disk, and not inside an image."""
        package = self.package
        return (
            package.file if package and self.is_whole and package.versions and isinstance(package.file, Path) else None
        )


def details_of(shelf: Shelf, item: Item, settings: Settings, progress: Progress) -> Details:
    """``settings`` name the agency in the metadata of what is not packed yet."""
    if item.file and item.kind is Kind.FILE:
        return Details(item, shelf.read(item, progress), (), (plain_pair(item.file),))
    if item.file:
        progress.start(Message("stage.reading", name=item.file.name), size_of(item.file), in_bytes=True)
    package, faults = shelf.package(item.file, progress) if item.file else (None, ())
    reading = shelf.read(item, progress)
    findings = tuple(dict.fromkeys((*faults, *reading.findings)))
    pairs = shelf.pairs(item, progress)
    fields = fields_of(package) if package else () if item.file else _planned_fields(item, settings)
    return Details(item, reading, findings, pairs, fields, package, bool(package) and not faults)


def fields_of(package: Package) -> tuple[Field, ...]:
    return tuple(_fields([*package.metadata.children, *(component.node for component in package.components)]))


def xml_of(package: Package) -> str:
    """Indented, with a remark in place of each file's content."""
    root = copy.deepcopy(package.xml)
    for data in root.iter("{*}ComponentData"):
        if "forContentsSeeElement" not in data.attrib:
            data.text = None
            data.append(etree.Comment(f" {tr('browse.left_out')} "))
    etree.indent(root)
    return etree.tostring(root, encoding="unicode")


def verdict_on(package: Package, criteria: Criteria, progress: Progress) -> Verdict:
    """Reads the file again, this time all of it."""
    progress.start(Message("browse.verifying"), size_of(package.file), in_bytes=True)
    return verify_package(read_package(package.file, progress, thorough=True), criteria, progress)


def _fields(nodes: Sequence[Node]) -> Iterator[Field]:
    for node in nodes[:_MOST_REPEATS]:
        if node.name != "ComponentData":
            label = LABELS.get(node.name) or node.attributes.get("KDN") or node.name
            value = node.value[:_LONGEST_VALUE] + "…" * (len(node.value) > _LONGEST_VALUE)
            yield Field(label[:_LONGEST_VALUE], value, tuple(_fields(node.children)))
    if len(nodes) > _MOST_REPEATS:
        yield Field("…", tr("browse.more_fields", count=len(nodes) - _MOST_REPEATS))


def _planned_fields(item: Item, settings: Settings) -> tuple[Field, ...]:
    if item.folder is None:
        return ()
    composer = Composer(settings, clock.now())
    planned = composer.record(item.record, item.folder) if item.record else composer.folder(item.folder)
    (signed,) = _nodes(SIGNED_OBJECT, planned)
    (metadata, *components) = signed.all("ObjectContent")[0].children[0].children
    return tuple(_fields([*metadata.children, *components]))


def _nodes(element: Element, value: object) -> Iterator[Node]:
    """The elements that a package would have for a value, in the standard's order."""
    if isinstance(value, Mapping):
        children = [node for child in element.children for node in _nodes(child, value.get(child.name))]
        yield Node(element.name, "", children, {})
    elif isinstance(value, list | tuple):
        yield from (node for member in value for node in _nodes(element, member))
    elif value not in (None, ""):
        yield Node(element.name, value.isoformat() if isinstance(value, datetime) else str(value), [], {})
