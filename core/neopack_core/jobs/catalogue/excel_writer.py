"""Writes XLSX and XLS: the fields' Chinese names in the first row, and text as text."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from neopack_core.formats.tables import writing as spreadsheet
from neopack_core.jobs.catalogue.model import Row
from neopack_core.jobs.catalogue.structures import Field, Kind, Structure
from neopack_core.plumbing import files

_PLAIN_NUMBER = re.compile("0|[1-9][0-9]{0,8}")
_RECORD_BYTES = 0x2020

# Text with a character beyond U+FFFF must fit in one record of an XLS file.
LONGEST_RARE_TEXT = 2000


def _width(field: Field) -> int:
    return max(2 * len(field.title) + 3, min(field.length // 2 + 4, 44))


def _cells(structure: Structure, rows: Iterable[Row]) -> Iterable[list[str | int]]:
    """A 数字型 value is stored as a number, unless that would drop its zeros."""
    numeric = [column for column, field in enumerate(structure.fields) if field.kind is Kind.NUMBER]
    for row in rows:
        cells: list[str | int] = list(row)
        for column in numeric:
            if _PLAIN_NUMBER.fullmatch(row[column]):
                cells[column] = int(row[column])
        yield cells


def write_xlsx(path: Path, structure: Structure, rows: Iterable[Row]) -> None:
    headings = [
        spreadsheet.Heading(each.title, _width(each), is_required=each.is_required) for each in structure.fields
    ]
    spreadsheet.write_xlsx(path, spreadsheet.Worksheet(structure.title, headings, _cells(structure, rows)))


def write_xls(path: Path, structure: Structure, rows: Iterable[Row]) -> None:
    import xlwt

    workbook = xlwt.Workbook(encoding="utf-8")
    _keep_rare_characters_whole(workbook._Workbook__sst)
    sheet = workbook.add_sheet(structure.title)
    bold, text = xlwt.easyxf("font: bold on"), xlwt.easyxf(num_format_str="@")
    for column, field in enumerate(structure.fields):
        sheet.col(column).width = 256 * _width(field)
        sheet.col(column).set_style(text)
        sheet.write(0, column, field.title, bold)
    sheet.set_panes_frozen(True)
    sheet.set_horz_split_pos(1)
    for number, cells in enumerate(_cells(structure, rows), 1):
        line = sheet.row(number)
        for column, cell in enumerate(cells):
            if isinstance(cell, int):
                line.set_cell_number(column, cell)
            elif cell:
                line.set_cell_text(column, cell, text)
    with files.atomic_write(path) as stream:
        workbook.save(stream)


def _keep_rare_characters_whole(strings: Any) -> None:
    """xlwt ends a record wherever it is full, also between the two halves of 𠮷, which readers then lose."""
    add = strings._add_to_sst

    def add_whole(text: str) -> None:
        if max(text, default="") > "\uffff" and len(strings._current_piece) + 4 * len(text) + 3 > _RECORD_BYTES:
            strings._new_piece()
        add(text)

    strings._add_to_sst = add_whole
