"""Writes registers as XLSX: a blank one to fill in, and the clerk's records with their corrections."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from neopack_core.formats.tables.writing import Heading, Worksheet, write_csv, write_xlsx
from neopack_core.model.codes import ComponentType
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Finding, Refusal
from neopack_core.plumbing.messages import Message, tr
from neopack_core.steps.sources.columns import CHOICES, FILE_COLUMNS, REQUIRED, Column
from neopack_core.steps.sources.edits import can_be_edited
from neopack_core.steps.sources.folders.grid import FolderGrid
from neopack_core.steps.sources.interpreting.records import Item
from neopack_core.steps.sources.inventory import Inventory
from neopack_core.steps.sources.locate import split_paths
from neopack_core.steps.sources.registers.office_systems import UNFINISHED
from neopack_core.steps.sources.registers.reading import ESTIMATES

_WIDE = (Column.TITLE, Column.FOLDER_TITLE, *FILE_COLUMNS)
_KINDS = {Column.BODY: ComponentType.BODY, Column.ATTACHMENTS: ComponentType.ATTACHMENT}


def column_note(column: Column) -> str:
    """What to enter in a column."""
    return tr(f"columns.about_{column.name.lower()}")


def _headings() -> list[Heading]:
    return [
        Heading(c.value, 36 if c in _WIDE else 17, CHOICES.get(c, ()), column_note(c), c in REQUIRED) for c in Column
    ]


def save_blank_register(path: Path) -> None:
    guide = Worksheet(
        tr("sources.guide_sheet"),
        [
            Heading(tr("sources.guide_column"), 18),
            Heading(tr("sources.guide_required"), 10),
            Heading(tr("sources.guide_note"), 100),
        ],
        [(column.value, "○" if column in REQUIRED else "", column_note(column)) for column in Column],
    )
    write_xlsx(path, Worksheet("등록대장", _headings()), guide)


def save_register(inventory: Inventory, path: Path) -> None:
    """Its paths are relative to ``path``, so it can be used as a source from there.

    It has no column for a document's state, so an unfinished one is left out, or it would pass.
    """
    refuse_overwriting(inventory, path)
    base = files.long_path(path).parent
    rows = (
        [*(_cell(item, column, base) for column in Column), ", ".join(sorted(item.entry.proposed))]
        for item in inventory.items
        if can_be_edited(item) and all(fault.code != UNFINISHED for fault in item.entry.faults)
    )
    write_xlsx(path, Worksheet("등록대장", [*_headings(), Heading(ESTIMATES, 24)], rows))


def save_folder_table(inventory: Inventory, items: Sequence[Item], path: Path) -> None:
    """As ``--folders`` reads it, in CSV or XLSX by the name. What neopack proposed or derived is left to it again."""
    if path.absolute() != inventory.opened.guide.folders:
        refuse_overwriting(inventory, path)
    table = FolderGrid(items)
    rows = [[row.stated(column) for column in table.columns] for row in table.rows]
    if path.suffix.lower() == ".csv":
        write_csv(path, [list(table.columns), *rows])
    else:
        headings = dict(zip(Column, _headings(), strict=True))
        write_xlsx(path, Worksheet("기록물철", [headings[column] for column in table.columns], rows))


def save_findings(inventory: Inventory, findings: Sequence[Finding], path: Path) -> None:
    refuse_overwriting(inventory, path)
    widths = {"severity": 9, "code": 14, "subject": 32, "file": 26, "row": 7, "field": 14, "problem": 70, "remedy": 60}
    headings = [Heading(tr(f"sources.heading_{name}"), width) for name, width in widths.items()]
    rows = (
        (
            tr("common.error" if finding.is_error else "common.warning"),
            finding.code,
            finding.subject,
            *((finding.place.path.name, finding.place.row, finding.place.field) if finding.place else (None,) * 3),
            finding.message.problem(),
            finding.message.remedy(),
        )
        for finding in sorted(findings, key=lambda finding: not finding.is_error)
    )
    write_xlsx(path, Worksheet(tr("window.findings"), headings, rows))


def refuse_overwriting(inventory: Inventory, path: Path) -> None:
    """Sources are only read: neither a register nor one of its files is replaced, and no source directory added to."""
    real = files.real_path(files.long_path(path))
    is_source = any(real.is_relative_to(files.real_path(files.long_path(source.path))) for source in inventory.sources)
    records = (item.record for item in inventory.items if item.record and real.exists())
    held = (content.path for record in records for component in record.components for content in component.contents)
    if is_source or any(file.name == real.name and files.real_path(file) == real for file in held):
        raise Refusal("output-in-source", path, Message("sources.would_overwrite", path=path))


def _cell(item: Item, column: Column, base: Path) -> str:
    text, details = item.entry.values.get(column, ""), item.entry.details
    if column is Column.SUMMARY:  # what an export says beyond a register's columns
        parties = (f"{agent.role}: {agent.name}" for agent in details.parties)
        return "; ".join(filter(None, (text, *parties, *details.remarks)))
    return "|".join(_paths(item, column, base)) if column in FILE_COLUMNS else text


def _paths(item: Item, column: Column, base: Path) -> Iterator[str]:
    entry = item.entry
    typed = [
        entry.base / text.replace("\\", "/") if text else None for text in split_paths(entry.values.get(column, ""))
    ]
    others = [component.original.path for component in entry.details.components if component.type is _KINDS.get(column)]
    for path in (*typed, *others):
        try:
            yield os.path.relpath(files.long_path(path), base).replace(os.sep, "/") if path else ""
        except ValueError:  # on another drive
            yield str(path)
