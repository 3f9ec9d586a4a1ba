"""Streams the rows of a table, and reads their cells and large objects."""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from urllib.parse import unquote

from lxml import etree
from lxml.etree import _Element as Element

from neopack_core.formats.siard.archive import Archive, leads_outside
from neopack_core.formats.siard.escapes import unescape
from neopack_core.formats.siard.model import Column, Table
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message, size_text
from neopack_core.plumbing.progress import Progress

LARGEST_ROW_BYTES = 100_000_000
_FEED_BYTES = 1 << 18
_CELL_TAG = re.compile(r"(?:\{.*\})?[cau]([1-9][0-9]{0,8})")


@dataclass(frozen=True, slots=True)
class Lob:
    """A value that is a file of its own. ``entry`` is None where the file lies outside the archive."""

    address: str
    entry: str | None
    is_text: bool
    length: int | None
    algorithm: str
    digest: str


@dataclass(frozen=True, slots=True)
class Compound:
    """An array or a structured value: its members that are not NULL, under their positions or names."""

    members: tuple[tuple[str, "Value"], ...]


Value = str | bytes | Lob | Compound | None


def batches(archive: Archive, table: Table, progress: Progress) -> Iterator[Element]:
    """The table as a series of small documents, each with the real root and some whole rows."""
    name = table.entry("xml")
    parser = etree.XMLPullParser(
        events=("start",),
        tag="{*}table",
        resolve_entities=False,
        no_network=True,
        huge_tree=True,
        remove_comments=True,
        remove_pis=True,
    )
    root: Element | None = None
    pending_bytes = 0
    try:
        for chunk in archive.chunks(name, _FEED_BYTES):
            parser.feed(chunk)
            pending_bytes += len(chunk)
            progress.advance(len(chunk))
            for _, element in parser.read_events():
                if root is None and isinstance(element, Element):
                    root = element
                    if root.getroottree().docinfo.doctype:
                        raise Refusal("T_6.0-2", table.label, Message("common.doctype", path=name))
            if root is not None and len(root) > 1:
                pending_bytes = 0
                yield _moved(root, root[:-1])  # the parser is still writing into the last
            elif pending_bytes > LARGEST_ROW_BYTES:
                raise Refusal("limit", table.label, Message("siard.row_too_large", limit=size_text(LARGEST_ROW_BYTES)))
        if parser.close() is not root or root is None:
            raise Refusal("T_6.4-2", table.label, Message("siard.not_a_table", name=name))
    except etree.XMLSyntaxError as failure:
        raise Refusal("T_6.0-2", table.label, Message("common.bad_xml", path=name, detail=failure.msg)) from failure
    yield root


def _moved(root: Element, rows: list[Element]) -> Element:
    batch = root.makeelement(root.tag, dict(root.attrib), root.nsmap)
    batch.extend(rows)
    return batch


@lru_cache(maxsize=8192)
def position(tag: str) -> int:
    """0 for c1, a1 or u1. Any other tag gives a position that no column has."""
    found = _CELL_TAG.fullmatch(tag)
    return int(found[1]) - 1 if found else 10**9


def read_row(archive: Archive, table: Table, row: Element) -> tuple[Value, ...]:
    values: list[Value] = [None] * len(table.columns)
    for cell in row:
        if (index := position(str(cell.tag))) < len(values):
            values[index] = read_cell(archive, table.columns[index], cell)
    return tuple(values)


def read_cell(archive: Archive, column: Column, cell: Element) -> Value:
    if column.cardinality is not None or column.members:
        return Compound(tuple((part.name, read_cell(archive, part, child)) for part, child in parts(column, cell)))
    kind = column.kind
    if "file" in cell.attrib:
        return lob_of(archive, column, cell)
    text = cell.text or ""
    if kind and kind.is_binary:
        try:
            return bytes.fromhex(text)
        except ValueError:
            return text
    return unescape(text)


def parts(column: Column, cell: Element) -> Iterator[tuple[Column, Element]]:
    """The elements of an array or the members of a structure, each described as a column of its own."""
    for child in cell:
        index = position(str(child.tag))
        if column.cardinality is not None:
            part = replace(column, name=str(index + 1), cardinality=None)
        elif index < len(column.members):
            part = column.members[index]
        else:
            continue
        field = column.fields[index] if index < len(column.fields) else Column("", "")
        yield replace(part, lob_folder=_joined(column.lob_folder, field.lob_folder), fields=field.fields), child


def _joined(*addresses: str) -> str:
    return posixpath.join("", *filter(None, addresses))


def lob_of(archive: Archive, column: Column, cell: Element) -> Lob:
    """Writers differ on what a file's address is relative to, so the plain address is tried too."""
    own = cell.get("file", "")
    address = _joined(archive.database.lob_folder, column.lob_folder, own)
    names = [posixpath.normpath(unquote(each).replace("\\", "/")) for each in (address, own)]
    entry = next((name for name in names if name in archive.entries), None)
    is_external = archive.database.lob_folder or leads_outside(names[0]) or "file:" in address
    length = cell.get("length", "").strip()
    return Lob(
        address=address,
        entry=entry or (None if is_external else names[0]),
        is_text=not (column.kind and column.kind.is_binary),
        length=int(length) if re.fullmatch("[0-9]{1,18}", length) else None,
        algorithm=cell.get("digestType", "").strip(),
        digest=cell.get("digest", "").strip(),
    )
