"""Finds the rows in an XML file of any usual layout: fields as elements, as attributes, or as <field name="…">."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import accumulate, chain
from pathlib import Path
from xml.parsers import expat

from neopack_core.formats.tables.workbooks import MOST_ROWS, too_many_rows
from neopack_core.jobs.catalogue.headings import is_heading
from neopack_core.jobs.catalogue.model import Table, pack, unpack
from neopack_core.jobs.catalogue.xml_writer import FORMAT_VERSION, ROOT_NAME
from neopack_core.plumbing.findings import Finding, Place, Refusal, error
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.plumbing.text import decode_in_pieces

_DEEPEST, _MOST_NAMES = 100, 1000
_ROWS_BEFORE_COUNTING = 20_000
_NAMING = ("name", "Name", "NAME", "名称")


@dataclass(slots=True)
class _Open:
    """An element whose end has not come yet."""

    name: str
    attributes: Mapping[str, str]
    children: list[tuple[str, str]] = field(default_factory=list)
    is_leaf: bool = True
    holds_rows: bool = False


@dataclass(slots=True)
class _Group:
    """The rows of one element name. A row may leave fields out, so the columns grow as they appear."""

    columns: dict[str, int] = field(default_factory=dict)
    rows: list[bytes] = field(default_factory=list)


def read_xml(path: Path, findings: list[Finding], progress: Progress) -> Iterator[Table]:
    """A table for each kind of element that holds fields. Rows are numbered from 1 in each."""
    scan = _Scan(path)
    # Not lxml, whose tree would have to be pruned under the parser. Given text, expat ignores a false encoding.
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = scan.start, scan.end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = scan.text.append, scan.refuse_doctype
    pieces = decode_in_pieces(path, ("gb18030",))
    try:
        for piece in chain([next(pieces).lstrip()], pieces):
            parser.Parse(piece, False)
            progress.check()
        parser.Parse("", True)
    except expat.ExpatError as failure:
        raise Refusal("xml", path, Message("common.bad_xml", path=path, detail=str(failure))) from failure
    if scan.declared is not None and scan.declared != str(scan.count):
        findings.append(error("count", path, Message("catalogue.count", declared=scan.declared, found=scan.count)))
    for name, group in scan.groups.items():
        yield Table(enumerate(map(unpack, group.rows), 1), list(group.columns), name if len(scan.groups) > 1 else None)


def _has_too_many(name: str, path: Path) -> bool:
    """Counts the tags that open such a row, which takes seconds where reading the rows would take minutes."""
    tag = re.compile(rf"<(?:[\w.-]+:)?{re.escape(name)}[\s/>]")
    counts = accumulate(len(tag.findall(piece)) for piece in decode_in_pieces(path, ("gb18030",)))
    return any(count > MOST_ROWS for count in counts)


class _Scan:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._open: list[_Open] = []
        self.text: list[str] = []
        self.groups: dict[str, _Group] = {}
        self.declared: str | None = None
        self.count = 0

    def refuse_doctype(self, *_: object) -> None:
        raise Refusal("xml", self._path, Message("common.doctype", path=self._path))

    def start(self, name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(":")[2]
        if len(self._open) > _DEEPEST:
            raise Refusal("damaged", self._path, Message("catalogue.damaged", path=self._path))
        if self._open:
            self._open[-1].is_leaf = False
        elif name == ROOT_NAME:
            if (version := attributes.get("version", "")).isdecimal() and float(version) > FORMAT_VERSION:
                raise Refusal("newer-format", self._path, Message("common.newer_format", path=self._path))
            self.declared = attributes.get("count")
        self._open.append(_Open(name, attributes))
        self.text.clear()

    def end(self, _: str) -> None:
        element = self._open.pop()
        parent = self._open[-1] if self._open else _Open("", {})
        name, attributes = element.name, element.attributes
        if element.is_leaf and not attributes:
            parent.children.append((name, "".join(self.text)))
            return
        own = [(key.rpartition(":")[2], value) for key, value in attributes.items() if not key.startswith("xml")]
        if element.holds_rows:
            parent.holds_rows = True
        elif not is_heading(name) and any(is_heading(key) for key, _ in chain(element.children, own)):
            self._add_row(name, own + element.children)
            parent.holds_rows = True
        elif element.is_leaf:
            named = (attributes[key] for key in _NAMING if key in attributes and not is_heading(name))
            parent.children.append((next(named, name), "".join(self.text) or attributes.get("value", "")))
        elif is_heading(name):
            raise self._unclear(name, self.count + 1)

    def _add_row(self, name: str, values: list[tuple[str, str]]) -> None:
        group = self.groups.setdefault(name, _Group())
        columns = group.columns
        row = [""] * len(columns)
        for key, value in values:
            column = columns.setdefault(key, len(columns))
            if column == len(row):
                row.append(value)
            elif not row[column]:
                row[column] = value
            elif value and value != row[column] and is_heading(key):
                raise self._unclear(key, len(group.rows) + 1)
        group.rows.append(pack(row))
        self.count += 1
        if self.count > MOST_ROWS or (len(group.rows) == _ROWS_BEFORE_COUNTING and _has_too_many(name, self._path)):
            raise too_many_rows(self._path)
        if len(columns) > _MOST_NAMES:
            raise Refusal("damaged", self._path, Message("catalogue.damaged", path=self._path))

    def _unclear(self, name: str, number: int) -> Refusal:
        return Refusal("xml", self._path, Message("catalogue.not_one_value", name=name), Place(self._path, number))
