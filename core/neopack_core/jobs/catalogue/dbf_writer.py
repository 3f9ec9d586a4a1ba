"""Writes dBase III in GB18030, with a memo file for the fields whose text can pass 254 bytes."""

import struct
from collections.abc import Iterable, Sequence
from pathlib import Path

from neopack_core.jobs.catalogue.dbf_reader import BLOCK_BYTES, END_OF_TEXT
from neopack_core.jobs.catalogue.model import Catalogue, Row
from neopack_core.jobs.catalogue.structures import Field, Kind, Structure
from neopack_core.plumbing import clock, files
from neopack_core.plumbing.progress import Progress

ENCODING = "gb18030"
WIDEST_TEXT_BYTES = 254
WIDEST_NUMBER = 18

_WITH_MEMO, _CODE_PAGE_936 = 0x83, 0x4D
_POINTER_BYTES = 10
_MOST_BYTES_A_CHARACTER = 4


def is_memo(field: Field) -> bool:
    return field.length * _MOST_BYTES_A_CHARACTER > WIDEST_TEXT_BYTES


def memo_path(path: Path) -> Path:
    return path.with_suffix(".DBT" if path.suffix.isupper() else ".dbt")


def field_widths(catalogue: Catalogue, progress: Progress) -> list[int]:
    """The standard's lengths, widened only where a value needs more bytes."""
    fields = catalogue.structure.fields
    widths = [_POINTER_BYTES if is_memo(field) else field.length for field in fields]
    for _, columns in catalogue.columns(progress):
        for index, field in enumerate(fields):
            if not is_memo(field):
                widths[index] = max(widths[index], *(len(value.encode(ENCODING)) for value in set(columns[index])))
    return widths


def write_dbf(path: Path, structure: Structure, widths: Sequence[int], rows: Iterable[Row], count: int) -> None:
    kinds = ["M" if is_memo(field) else "N" if field.kind is Kind.NUMBER else "C" for field in structure.fields]
    today = clock.now()
    sizes = (count, 32 * len(widths) + 33, sum(widths) + 1)
    with files.atomic_write(path) as table, files.atomic_write(memo_path(path)) as memos:
        table.write(
            struct.pack("<4BLHH17xB2x", _WITH_MEMO, today.year - 1900, today.month, today.day, *sizes, _CODE_PAGE_936)
        )
        for field, kind, width in zip(structure.fields, kinds, widths, strict=True):
            table.write(struct.pack("<11sc4xB15x", field.name.encode("ascii"), kind.encode("ascii"), width))
        table.write(b"\r")
        memos.write(bytes(BLOCK_BYTES))
        block = 1
        for row in rows:
            record = [b" "]
            for value, kind, width in zip(row, kinds, widths, strict=True):
                if not value:
                    record.append(b" " * width)
                elif kind == "C":
                    record.append(value.encode(ENCODING).ljust(width))
                elif kind == "N":
                    record.append(value.strip(" ").encode("ascii").rjust(width))
                else:
                    text = value.encode(ENCODING) + END_OF_TEXT * 2
                    blocks = -(-len(text) // BLOCK_BYTES)
                    memos.write(text.ljust(blocks * BLOCK_BYTES, b"\0"))
                    record.append(b"%10d" % block)
                    block += blocks
            table.write(b"".join(record))
        table.write(END_OF_TEXT)
        memos.seek(0)
        memos.write(struct.pack("<L12xB", block, 3))
