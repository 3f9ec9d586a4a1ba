"""The export from start to end. The archive gets its name only after it was read back and its rows were counted."""

import zipfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import BinaryIO

from neopack_core import __version__
from neopack_core.formats.siard.archive import open_archive
from neopack_core.formats.siard.check_schemas import check_metadata
from neopack_core.formats.siard.digests import digest_of_start
from neopack_core.formats.siard.metadata_schema import metadata_xsd
from neopack_core.formats.siard.metadata_writer import write_metadata
from neopack_core.formats.siard.model import Database, Digest, Schema, Table
from neopack_core.formats.siard.recognise import METADATA
from neopack_core.jobs.datasets import beside
from neopack_core.jobs.datasets.export import scope, structure
from neopack_core.jobs.datasets.export.address import Address
from neopack_core.jobs.datasets.export.attachments import Collector, PathColumn
from neopack_core.jobs.datasets.export.product import Product, SourceColumn, TableName
from neopack_core.jobs.datasets.export.snapshot import open_snapshot
from neopack_core.jobs.datasets.export.table_writer import COMPRESSION_LEVEL, add_folder, write_table
from neopack_core.jobs.datasets.naming import find
from neopack_core.plumbing import clock, files
from neopack_core.plumbing.findings import Finding, Refusal, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress

_Columns = dict[TableName, list[SourceColumn]]


@dataclass(frozen=True, slots=True)
class Request:
    address: Address
    out: Path
    owner: str
    timespan: str
    schemas: Sequence[str] = ()
    tables: Sequence[str | TableName] = ()
    path_columns: Sequence[PathColumn] = ()
    name: str = ""
    description: str = ""
    archiver: str = ""
    contact: str = ""


@dataclass(frozen=True, slots=True)
class Exported:
    path: Path
    database: Database
    attachments: int
    findings: Sequence[Finding]

    @property
    def summary(self) -> Message:
        rows = [table.rows for table in self.database.tables()]
        return Message("export.summary", tables=len(rows), rows=sum(rows), files=self.attachments)


def export(request: Request, progress: Progress) -> Exported:
    _refuse_unfit(request)
    out, findings = request.out, list[Finding]()
    progress.start(Message("export.connecting"))
    with open_snapshot(request.address) as product:
        picked = scope.pick_tables(product, request.schemas, request.tables)
        findings += product.hold(picked)
        columns = {table: product.columns(table) for table in progress.over(Message("export.describing"), picked)}
        for table in [table for table in picked if not columns[table]]:
            findings.append(warning("table-omitted", ".".join(table), Message("export.no_columns")))
            del columns[table]
        if not columns:
            raise Refusal("nothing-to-export", request.address, Message("export.no_tables"))
        spellings = {
            (table, column): [f"{table[1]}.{column.described.name}", f"{'.'.join(table)}.{column.described.name}"]
            for table in columns
            for column in columns[table]
        }
        path_columns = [(*find(source.column, spellings), source) for source in request.path_columns]
        database = _describe(product, request, columns, findings, progress)
        out.parent.mkdir(parents=True, exist_ok=True)
        with beside.staging(beside.attachment_folder(out)) as staged, files.atomic_write(out) as stream:
            database = _write(product, database, columns, stream, findings, progress)
            _read_back(product, Path(stream.name), database, progress)
            collector = Collector(staged, progress)
            for table, column, source in path_columns:
                collector.collect(product, table, column, source)
            if path_columns:
                staged.mkdir(exist_ok=True)
                beside.write_list(out, collector.rows)
                files.rename(staged, beside.attachment_folder(out))
    return Exported(out, database, collector.count, [*findings, *collector.findings])


def _refuse_unfit(request: Request) -> None:
    out = request.out
    if not (request.owner.strip() and request.timespan.strip()):
        raise Refusal("M_5.1-1", out, Message("export.owner_needed"))
    if out.suffix.lower() != ".siard":
        raise Refusal("G_4.1-5", out, Message("export.extension", path=out))
    # An earlier export shows a moment of the database that will not come again.
    for path in (out, beside.attachment_folder(out), beside.attachment_list(out)):
        if path.exists():
            raise Refusal("output-exists", path, Message("export.exists", path=path))
    for source in request.path_columns:
        next(source.root.iterdir(), None)


def _describe(
    product: Product, request: Request, columns: _Columns, findings: list[Finding], progress: Progress
) -> Database:
    """Each table's row count is, so far, the source's."""
    grouped = [(schema, list(names)) for schema, names in groupby(columns, key=lambda table: table[0])]
    tables: dict[TableName, Table] = {}
    progress.start(Message("export.counting"), 2 * len(columns))
    for s, (_, names) in enumerate(grouped):
        for t, name in enumerate(names):
            table = structure.read_table(product, name, f"content/schema{s}/table{t}", columns[name])
            tables[name] = replace(table, rows=product.count(product.source(name)))
            progress.advance()
    for name in tables:
        tables[name] = structure.settle_foreign_keys(product, tables[name], tables, findings)
        progress.advance()
    schemas = (
        Schema(
            schema,
            f"schema{s}",
            tuple(tables[name] for name in names),
            tuple(structure.read_views(product, schema, findings)),
            tuple(product.routines(schema)),
        )
        for s, (schema, names) in enumerate(grouped)
    )
    accounts = product.accounts()
    return Database(
        name=request.name.strip() or request.address.name,
        owner=request.owner.strip(),
        timespan=request.timespan.strip(),
        schemas=tuple(schemas),
        description=request.description,
        archiver=request.archiver,
        contact=request.contact,
        producer=f"neopack {__version__}",
        archived=clock.now().date().isoformat(),
        product=product.title(),
        connection=str(request.address),
        user=request.address.url.username or "",
        users=accounts.users,
        roles=accounts.roles,
        privileges=tuple(privilege for name in tables for privilege in product.privileges(name)),
    )


def _write(
    product: Product,
    database: Database,
    columns: _Columns,
    stream: BinaryIO,
    findings: list[Finding],
    progress: Progress,
) -> Database:
    partial, schemas = Path(stream.name), []
    progress.start(Message("export.writing"), sum(table.rows for table in database.tables()))
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=COMPRESSION_LEVEL) as container:
        add_folder(container, "content")
        for schema in database.schemas:
            add_folder(container, f"content/{schema.folder}")
            tables = []
            for table in schema.tables:
                own = columns[table.schema, table.name]
                written, remarks = write_table(product, table, own, container, partial.parent, progress)
                tables.append(written)
                findings += remarks
            schemas.append(replace(schema, tables=tuple(tables)))
        stream.flush()
        progress.start(Message("siard.hashing"), stream.tell(), in_bytes=True)
        with partial.open("rb") as content:
            digest = digest_of_start(content, stream.tell(), "SHA-256", progress)
        database = replace(database, schemas=tuple(schemas), digests=(Digest("SHA-256", digest.hex().upper()),))
        for folder in ("header", "header/siardversion", "header/siardversion/2.1"):
            add_folder(container, folder)
        container.writestr("header/metadata.xsd", metadata_xsd())
        container.writestr(METADATA, write_metadata(database))
    stream.flush()
    return database


def _read_back(product: Product, path: Path, database: Database, progress: Progress) -> None:
    """Every entry is inflated, which checks its CRC, and the rows found are compared with a count at the source."""
    with open_archive(path) as archive:
        for finding in check_metadata(archive):
            raise Refusal(finding.code, finding.subject, finding.message)
        progress.start(Message("export.comparing"), sum(entry.file_size for entry in archive.listed), in_bytes=True)
        tables = {table.entry("xml"): table for table in database.tables()}
        for name in archive.entries:
            found, tail = 0, b""
            for chunk in archive.chunks(name):
                found += (tail + chunk).count(b"<row>")
                tail = chunk[-4:]
                progress.advance(len(chunk))
            if table := tables.get(name):
                counted = product.count(product.source((table.schema, table.name)))
                if not counted == found == table.rows:
                    raise Refusal("P_4.3-10", table.label, Message("export.count_differs", source=counted, found=found))
