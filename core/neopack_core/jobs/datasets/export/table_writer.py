"""Streams one table from the snapshot into the archive.

Its XML and its large objects wait in two scratch files, since a ZIP file takes one entry at a time, and since a value
near the end may widen a column, after which the table is read again.
"""

import hashlib
import tempfile
import time
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import IO

from neopack_core.formats.siard import table_schema
from neopack_core.formats.siard.metadata_writer import XML_DECLARATION, root_attributes
from neopack_core.formats.siard.model import Table
from neopack_core.jobs.datasets.export.cells import ColumnWriter, rows_xml
from neopack_core.jobs.datasets.export.product import Product, SourceColumn
from neopack_core.plumbing.files import CHUNK_BYTES
from neopack_core.plumbing.findings import Finding, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress

# Deflate's fastest level. It also shrinks nothing beyond 230 to 1, so our own reader never takes our files for bombs.
COMPRESSION_LEVEL = 1

_MOST_ROWS_AT_ONCE, _MOST_BLOBS_AT_ONCE, _BYTES_AT_ONCE = 2000, 100, 2_000_000


def add_folder(container: zipfile.ZipFile, name: str) -> None:
    entry = zipfile.ZipInfo(name + "/", time.localtime()[:6])
    entry.external_attr, entry.CRC = 0o40755 << 16 | 0x10, 0
    container.mkdir(entry)


class _Lobs:
    def __init__(self, spool: IO[bytes], folder: str) -> None:
        spool.seek(0)
        spool.truncate()
        self.spool, self._folder = spool, folder
        self.sizes: dict[str, tuple[int, int]] = {}

    def keep(self, row: int, column: int, value: str | bytes) -> str:
        data, extension = (value.encode("utf-8"), "txt") if isinstance(value, str) else (value, "bin")
        name = f"{self._folder}/lob{column}/record{row}.{extension}"
        self.sizes[name] = (self.spool.tell(), len(data))
        self.spool.write(data)
        digest = hashlib.sha256(data).hexdigest().upper()
        return f'file="{name}" length="{len(value)}" digestType="SHA-256" digest="{digest}"'


def write_table(
    product: Product,
    table: Table,
    columns: Sequence[SourceColumn],
    container: zipfile.ZipFile,
    scratch: Path,
    progress: Progress,
) -> tuple[Table, list[Finding]]:
    """The table as it was written, with its row count and the types that its values needed."""
    keyed = {name for key in table.unique_keys for name in key.columns}
    keyed.update(name for key in table.foreign_keys for name in key.columns)
    writers = [ColumnWriter(i, column, is_key=column.described.name in keyed) for i, column in enumerate(columns)]
    with tempfile.TemporaryFile(dir=scratch) as xml, tempfile.TemporaryFile(dir=scratch) as spool:
        while True:
            lobs = _Lobs(spool, table.folder)
            rows = _write_rows(product, table, columns, writers, xml, lobs, progress)
            if not any(writer.is_outdated for writer in writers):
                break
            progress.advance(-rows)
            for writer in writers:
                writer.is_outdated = False
        table, findings = _as_written(replace(table, rows=rows), writers)
        add_folder(container, table.folder)
        container.writestr(table.entry("xsd"), table_schema.table_xsd(table))
        _copy(xml, 0, xml.tell(), container, table.entry("xml"), progress)
        for folder in sorted({name.rpartition("/")[0] for name in lobs.sizes}):
            add_folder(container, folder)
        for name, (start, size) in lobs.sizes.items():
            _copy(spool, start, size, container, name, progress)
    return table, findings


def _write_rows(
    product: Product,
    table: Table,
    columns: Sequence[SourceColumn],
    writers: Sequence[ColumnWriter],
    xml: IO[bytes],
    lobs: _Lobs,
    progress: Progress,
) -> int:
    xml.seek(0)
    xml.truncate()
    attributes = root_attributes(table_schema.NAMESPACE, table.entry("xsd").rpartition("/")[2])
    xml.write(f"{XML_DECLARATION}<table {attributes}>\n".encode())
    query = f"SELECT {', '.join(c.expression for c in columns)} FROM {product.source((table.schema, table.name))} t"
    if table.primary_key:
        query += " ORDER BY " + ", ".join(f"t.{product.quote(name)}" for name in table.primary_key.columns)
    most = _MOST_BLOBS_AT_ONCE if any(c.sql.kind.is_binary for c in columns) else _MOST_ROWS_AT_ONCE
    count, wanted = 0, 1
    result = product.connection.exec_driver_sql(query, execution_options={"stream_results": True, "max_row_buffer": 1})
    while batch := result.fetchmany(wanted):
        before = xml.tell() + lobs.spool.tell()
        by_column = zip(writers, columns, zip(*batch, strict=True), strict=True)
        cells = [writer.cells(column.finished(values), count, lobs.keep) for writer, column, values in by_column]
        xml.write(rows_xml(cells).encode())
        count += len(batch)
        size = xml.tell() + lobs.spool.tell() - before
        wanted = max(1, min(2 * wanted, most, len(batch) * _BYTES_AT_ONCE // size))
        progress.advance(len(batch))
    xml.write(b"</table>\n")
    return count


def _as_written(table: Table, writers: Sequence[ColumnWriter]) -> tuple[Table, list[Finding]]:
    columns, findings = [writer.column() for writer in writers], []
    for column, writer in zip(columns, writers, strict=True):
        if writer.misfit is not None:
            value = writer.misfit[:20].hex(" ") if isinstance(writer.misfit, bytes) else str(writer.misfit)[:40]
            message = Message(
                "export.widened",
                column=column.name,
                declared=column.original_type or "-",
                type=column.full_type,
                value=value,
            )
            findings.append(warning("type-widened", table.label, message))
    if key := table.primary_key:
        if any(w.has_nulls for c, w in zip(columns, writers, strict=True) if c.name in key.columns):
            findings.append(warning("primary-key-null", table.label, Message("export.null_key", key=key.name)))
            table = replace(table, primary_key=None, candidate_keys=table.unique_keys)
        else:
            columns = [replace(c, is_nullable=False) if c.name in key.columns else c for c in columns]
    return replace(table, columns=tuple(columns)), findings


def _copy(spool: IO[bytes], start: int, size: int, container: zipfile.ZipFile, name: str, progress: Progress) -> None:
    spool.seek(start)
    with container.open(name, "w", force_zip64=size > zipfile.ZIP64_LIMIT // 2) as entry:
        while chunk := spool.read(min(size, CHUNK_BYTES)):
            entry.write(chunk)
            size -= len(chunk)
            progress.check()
