"""Writes tables for people to open, as XLSX or CSV. Text stays text: a title that starts with = is no formula."""

import csv
import io
import re
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Place, Refusal
from neopack_core.plumbing.messages import Message

MOST_ROWS = 1_048_576
LONGEST_CELL = 32_767

Cell = str | int | float | None

_LOOKS_LIKE_A_FORMULA = re.compile(r"\s*[=+\-@]")
_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")


@dataclass(frozen=True, slots=True)
class Heading:
    """``choices`` become a drop-down list, and ``note`` shows while one of the column's cells is selected."""

    text: str
    width: int = 14
    choices: Sequence[str] = ()
    note: str = ""
    is_required: bool = False
    wraps: bool = False


@dataclass(frozen=True, slots=True)
class Worksheet:
    """``rows`` are read once, as they are written. A ``title`` stands above the headings."""

    name: str
    headings: Sequence[Heading]
    rows: Iterable[Sequence[Cell]] = ()
    title: str = ""


def write_xlsx(path: Path, *sheets: Worksheet) -> None:
    """Columns are formatted as text, so that codes typed into them keep their zeros. Refuses what Excel would cut."""
    with files.atomic_write(path) as stream:
        _write_workbook(stream, sheets, path)


def xlsx_bytes(path: Path, *sheets: Worksheet) -> bytes:
    """What ``write_xlsx`` would write to ``path``."""
    _write_workbook(stream := io.BytesIO(), sheets, path)
    return stream.getvalue()


def _write_workbook(stream: BinaryIO, sheets: Sequence[Worksheet], path: Path) -> None:
    import xlsxwriter

    # Rows go to a scratch file as they come, which a failure must not leave behind.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        workbook = xlsxwriter.Workbook(stream, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        try:
            for sheet in sheets:
                _write_sheet(workbook, sheet, path)
        except BaseException:
            for page in workbook.worksheets():  # Windows deletes no file that is open
                page.row_data_fh.close()
            raise
        try:
            workbook.close()
        except xlsxwriter.exceptions.FileCreateError as failure:
            raise failure.args[0] from None


def _write_sheet(workbook: Any, sheet: Worksheet, path: Path) -> None:
    page = workbook.add_worksheet(sheet.name)
    text, number = workbook.add_format({"num_format": "@"}), workbook.add_format()
    wrapped = workbook.add_format({"num_format": "@", "text_wrap": True, "valign": "top"})
    texts = [wrapped if heading.wraps else text for heading in sheet.headings]
    top = 1 if sheet.title else 0
    if sheet.title:
        page.write_string(0, 0, sheet.title, workbook.add_format({"bold": True, "font_size": 14}))
    for column, heading in enumerate(sheet.headings):
        page.set_column(column, column, heading.width, texts[column])
        style = {"bold": True, "bottom": 1, "bg_color": "#FFE9B8" if heading.is_required else "#E4ECFB"}
        page.write_string(top, column, heading.text, workbook.add_format(style))
        if heading.choices or heading.note:
            rule = {"validate": "list", "source": list(map(str, heading.choices))} if heading.choices else {}
            note = {"input_message": heading.note[:255]} if heading.note else {}
            page.data_validation(top + 1, column, MOST_ROWS - 1, column, {"validate": "any"} | rule | note)
    page.freeze_panes(top + 1, 0)
    page.repeat_rows(top)
    page.set_landscape()
    page.set_paper(9)  # A4
    page.fit_to_pages(1, 0)
    for row, cells in enumerate(sheet.rows, top + 1):
        for column, cell in enumerate(cells):
            if row >= MOST_ROWS or (isinstance(cell, str) and len(cell) > LONGEST_CELL):
                message = Message("common.beyond_excel", rows=MOST_ROWS, characters=LONGEST_CELL)
                raise Refusal("limit", path, message, Place(path, row + 1, sheet.headings[column].text))
            if isinstance(cell, str):
                if cell.startswith("<r>") and cell.endswith("</r>"):  # which XlsxWriter would store as markup
                    page.write_rich_string(row, column, cell[0], cell[1], cell[2:], texts[column])
                elif cell:
                    page.write_string(row, column, cell, texts[column])
            elif cell is not None:
                page.write_number(row, column, cell, number)


def write_csv(path: Path, rows: Iterable[Sequence[Cell]]) -> None:
    """With the mark by which Korean Excel knows UTF-8, and an apostrophe before text that Excel would run."""
    with files.atomic_write(path) as stream:
        text = io.TextIOWrapper(stream, encoding="utf-8-sig", newline="")
        csv.writer(text).writerows([_inert(cell) for cell in row] for row in rows)
        text.detach()


def _inert(cell: Cell) -> Cell:
    is_live = isinstance(cell, str) and _LOOKS_LIKE_A_FORMULA.match(cell) and not _NUMBER.fullmatch(cell)
    return f"'{cell}" if is_live else cell
