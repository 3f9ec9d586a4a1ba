"""Shows people what an archive holds: pages of rows, large objects, and a table as CSV."""

import codecs
import json
from collections.abc import Iterator
from importlib.resources.abc import Traversable
from itertools import islice
from pathlib import Path

from neopack_core.formats.siard.archive import Archive, open_archive
from neopack_core.formats.siard.model import Column, Table
from neopack_core.formats.siard.rows import Compound, Lob, Value, batches, read_row
from neopack_core.formats.siard.sql_types import Kind
from neopack_core.formats.tables import writing as spreadsheet
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message, size_text, tr
from neopack_core.plumbing.names import FreeNames
from neopack_core.plumbing.progress import Progress

PAGE_ROWS = 200
PREVIEW_BYTES = 8_000_000

Row = tuple[Value, ...]


def read_rows(archive: Archive, table: Table, progress: Progress, first: int = 0) -> Iterator[Row]:
    """Rows before ``first`` are parsed, since a compressed table has no index, but not decoded."""
    entry = archive.entries.get(table.entry("xml"))
    progress.start(Message("siard.reading", table=table.name), entry.file_size if entry else 0, in_bytes=True)
    for batch in batches(archive, table, progress):
        yield from (read_row(archive, table, row) for row in batch[first:])
        first = max(0, first - len(batch))


def read_page(file: Traversable, table: Table, page: int, progress: Progress) -> list[Row]:
    with open_archive(file) as archive:
        return list(islice(read_rows(archive, table, progress, page * PAGE_ROWS), PAGE_ROWS))


def _content(archive: Archive, lob: Lob) -> Iterator[bytes]:
    if lob.entry is None:
        raise Refusal("T_6.2-1", archive.file, Message("siard.external_lob", name=lob.address))
    return archive.chunks(lob.entry)


def lob_start(file: Traversable, lob: Lob) -> str | bytes:
    """As much of a large object as is worth showing."""
    with open_archive(file) as archive:
        data = b"".join(islice(_content(archive, lob), PREVIEW_BYTES // files.CHUNK_BYTES + 1))
    return codecs.getincrementaldecoder("utf-8")("replace").decode(data) if lob.is_text else data


def save_value(file: Traversable, value: str | bytes | Lob, target: Path, progress: Progress) -> None:
    with open_archive(file) as archive:
        _save(archive, value, target, progress)


def _save(archive: Archive, value: str | bytes | Lob, target: Path, progress: Progress) -> None:
    _spare(archive, target)
    plain = value.encode("utf-8") if isinstance(value, str) else value
    with files.atomic_write(target) as stream:
        for chunk in _content(archive, plain) if isinstance(plain, Lob) else [plain]:
            stream.write(chunk)
            progress.check()


def _spare(archive: Archive, target: Path) -> None:
    if isinstance(archive.file, Path) and target.exists() and target.samefile(archive.file):
        raise Refusal("output-is-source", target, Message("siard.over_source", path=target))


def plain_text(column: Column, text: str) -> str:
    """Dates and times as people write them. The Z stays only where the type says that it means UTC."""
    if column.kind in (Kind.DATE, Kind.TIME, Kind.TIMESTAMP):
        return (text if "ZONE" in column.type.upper() else text.removesuffix("Z")).replace("T", " ")
    return text


def summary(value: Value) -> str:
    """One short line for a cell of a grid."""
    match value:
        case None:
            return "NULL"
        case str():
            return " ".join(value[:200].splitlines())
        case bytes():
            return value.hex().upper() if len(value) <= 16 else tr("siard.binary", size=size_text(len(value)))
        case Lob(is_text=True):
            return tr("siard.long_text", length="?" if value.length is None else f"{value.length:,}")
        case Lob():
            return tr("siard.binary", size="?" if value.length is None else size_text(value.length))
    return "{" + ", ".join(f"{name}: {summary(member)}" for name, member in value.members[:20]) + "}"


def export_csv(file: Traversable, table: Table, target: Path, progress: Progress) -> int:
    """The number of rows. Large objects that are no short text go to a folder beside the file, which names them."""
    folder = target.with_name(f"{target.stem}_files")
    names, count = FreeNames(folder), 0

    def spell(value: Value, column: Column, archive: Archive) -> str | None:
        match value:
            case str():
                return plain_text(column, value)
            case bytes():
                return value.hex().upper()
            case Compound():
                members = {name: spell(member, column, archive) for name, member in value.members}
                return json.dumps(members, ensure_ascii=False)
            case Lob(entry=None):
                return value.address
            case Lob(entry=str(entry)):
                size = archive.entries[entry].file_size if entry in archive.entries else 0
                if value.is_text and size <= spreadsheet.LONGEST_CELL:
                    return b"".join(archive.chunks(entry)).decode("utf-8", "replace")
                folder.mkdir(exist_ok=True)
                path = names.take(f"{count}_{column.name}.{'txt' if value.is_text else 'bin'}")
                _save(archive, value, path, progress)
                return f"{folder.name}/{path.name}"
        return None

    def lines(archive: Archive) -> Iterator[list[str | None]]:
        nonlocal count
        yield [column.name for column in table.columns]
        for row in read_rows(archive, table, progress):
            count += 1
            yield [spell(value, column, archive) for value, column in zip(row, table.columns, strict=True)]

    with open_archive(file) as opened:
        _spare(opened, target)
        spreadsheet.write_csv(target, lines(opened))
    return count
