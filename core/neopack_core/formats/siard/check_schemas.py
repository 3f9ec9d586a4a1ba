"""Checks metadata.xml against its schema, and each table's schema against metadata.xml (B.4.3, B.5)."""

from collections import Counter
from collections.abc import Iterator, Sequence

from lxml import etree
from lxml.etree import _Element as Element

from neopack_core.formats.siard.archive import Archive
from neopack_core.formats.siard.metadata_schema import metadata_xsd
from neopack_core.formats.siard.model import Column, Table
from neopack_core.formats.siard.tally import Tally
from neopack_core.plumbing.findings import Finding, Refusal, error, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.safe_xml import compile_schema

_XS = "{http://www.w3.org/2001/XMLSchema}"
_METADATA_XSD = "header/metadata.xsd"


def _compile(archive: Archive, name: str, root: Element, code: str) -> etree.XMLSchema:
    """A schema that draws on other files would make libxml2 open whatever it names."""
    if any(root.find(f".//{_XS}{tag}") is not None for tag in ("include", "import", "redefine")):
        raise Refusal(code, archive.file, Message("siard.schema_reaches_out", name=name))
    try:
        return compile_schema(root)
    except etree.XMLSchemaParseError as failure:
        raise Refusal(code, archive.file, Message("siard.bad_schema", name=name, detail=str(failure))) from failure


def complaint(entry: etree._LogEntry) -> str:
    """libxml2's words, without namespaces and without the whole of a long value."""
    words = (part.rpartition("}")[2] if part.startswith("http") else part for part in entry.message.split("{"))
    return "".join(words)[:300]


def check_metadata(archive: Archive) -> Iterator[Finding]:
    """Version 2.1 must also pass our own schema, since the one that an archive brings may allow anything."""
    schemas = [compile_schema(etree.fromstring(metadata_xsd()))] if archive.database.version == "2.1" else []
    try:
        if _METADATA_XSD not in archive.entries:
            raise Refusal("P_4.2-5", archive.file, Message("siard.missing_entry", name=_METADATA_XSD))
        schemas.append(_compile(archive, _METADATA_XSD, archive.document(_METADATA_XSD, "M_5.0-1"), "M_5.0-1"))
    except Refusal as refusal:
        yield refusal.finding
    tally = Tally(archive.file)
    if failed := next((schema for schema in schemas if not schema.validate(archive.metadata)), None):
        for entry in failed.error_log:
            tally.add("M_5.0-1", Message("siard.bad_metadata", line=entry.line, detail=complaint(entry)))
    tables = list(archive.database.tables())
    for name, count in Counter(name for table in tables for name in (table.folder, table.label)).items():
        if count > 1:
            tally.add("M_5.5-1", Message("siard.twice", name=name))
    yield from tally.findings()
    by_name = {(table.schema, table.name): table for table in tables}
    for table in tables:
        yield from _check_names(table, by_name)


def _check_names(table: Table, tables: dict[tuple[str, str], Table]) -> Iterator[Finding]:
    names = Counter(column.name for column in table.columns)
    for name in (name for name, count in names.items() if count > 1):
        yield error("M_5.6-1", table.label, Message("siard.twice", name=name))
    for column in table.columns:
        if column.kind is None and not column.members:
            yield error("M_5.6-1", table.label, Message("siard.unknown_type", column=column.name, type=column.type))
    for key in table.unique_keys:
        for name in sorted(set(key.columns) - set(names)):
            code = "M_5.8-1" if key is table.primary_key else "M_5.11-1"
            yield error(code, table.label, Message("siard.key_names_nothing", key=key.name, name=name))
    for foreign in table.foreign_keys:
        target = tables.get((foreign.schema, foreign.table))
        if target is None:
            name = f"{foreign.schema}.{foreign.table}"
            yield error("M_5.9-1", table.label, Message("siard.key_names_nothing", key=foreign.name, name=name))
            continue
        absent = (set(foreign.columns) - set(names)) | (set(foreign.referenced) - {c.name for c in target.columns})
        for name in sorted(absent):
            yield error("M_5.10-1", table.label, Message("siard.key_names_nothing", key=foreign.name, name=name))


def check_table_schema(archive: Archive, table: Table) -> tuple[etree.XMLSchema | None, list[Finding]]:
    """The schema that comes back allows any number of rows, as they are validated a few at a time."""
    name = table.entry("xsd")
    if name not in archive.entries:
        return None, [error("T_6.1-1", table.label, Message("siard.missing_entry", name=name))]
    findings: list[Finding] = []
    try:
        root = archive.document(name, "T_6.1-1")
        row = root.find(f".//{_XS}element[@name='row']")
        if row is None:
            raise Refusal("T_6.1-2", table.label, Message("siard.not_a_table", name=name))
        least, most = row.get("minOccurs", "1"), row.get("maxOccurs", "1")
        if (least.isdecimal() and table.rows < float(least)) or (most.isdecimal() and table.rows > float(most)):
            findings.append(error("P_4.3-10", table.label, Message("siard.rows_not_allowed", rows=table.rows)))
        row.attrib.update({"minOccurs": "0", "maxOccurs": "unbounded"})
        findings.extend(_compare(table, table.columns, _children(root, row), "c", root))
        return _compile(archive, name, root, "T_6.1-1"), findings
    except Refusal as refusal:
        return None, [*findings, refusal.finding]


def _children(root: Element, element: Element) -> list[Element]:
    name = element.get("type", "").rpartition(":")[2]
    named = (each for each in root.iterfind(f"{_XS}complexType") if each.get("name") == name)
    definition = next(named, element.find(f"{_XS}complexType"))
    return [] if definition is None else definition.findall(f"{_XS}sequence/{_XS}element")


def _compare(
    table: Table, columns: Sequence[Column], declared: Sequence[Element], letter: str, root: Element
) -> Iterator[Finding]:
    is_top = letter == "c"
    if len(columns) != len(declared):
        message = Message("siard.column_count", described=len(columns), found=len(declared))
        yield error("P_4.3-2" if is_top else "P_4.3-6", table.label, message)
        return
    for number, (column, element) in enumerate(zip(columns, declared, strict=True), 1):
        if element.get("name") != f"{letter}{number}":
            message = Message("siard.column_order", column=column.name, found=element.get("name"))
            yield error("P_4.3-8" if is_top else "P_4.3-9", table.label, message)
        if is_top and column.is_nullable != (element.get("minOccurs") == "0"):
            yield error("P_4.3-7", table.label, Message("siard.nullability", column=column.name))
        leaves = [element] if column.cardinality is None else _children(root, element)
        is_open = element.find(f".//{_XS}any") is not None
        if column.cardinality is not None and len(leaves) != column.cardinality and not is_open:
            # The Swiss reference tool writes this for Access's attachments, and the rows are still validated.
            yield warning("P_4.3-5", table.label, Message("siard.cardinality", column=column.name))
        for leaf in leaves[:1]:
            found = leaf.get("type", "")
            if column.members and is_top:
                yield from _compare(table, column.members, _children(root, leaf), "u", root)
            elif column.kind and found.rpartition(":")[2] not in [t.rpartition(":")[2] for t in column.kind.xml_types]:
                message = Message("siard.column_type", column=column.name, type=column.type, found=found)
                yield error("P_4.3-3", table.label, message)
