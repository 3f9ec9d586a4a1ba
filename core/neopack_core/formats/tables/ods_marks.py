"""What an ODS file holds beside its cells' values, and the workbook reader does not tell."""

from collections.abc import Iterator

from lxml import etree

from neopack_core.formats.tables.marks import Extent, Marks, file_of
from neopack_core.formats.tables.workbook_parts import Parts

CONTENT = "content.xml"

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_HREF = "{http://www.w3.org/1999/xlink}href"


def examine(parts: Parts, most_rows: int, most_cells: int) -> dict[str, Extent]:
    """By name. A few bytes can repeat a cell a billion times, so it stops at the first sheet that is too large."""
    sheets: dict[str, Extent] = {}
    top = 0
    for row in parts.elements(CONTENT, "table-row"):
        name = next((table.get(_TABLE + "name", "") for table in row.iterancestors(_TABLE + "table")), "")
        if name not in sheets:
            sheets[name], top = Extent(), 0
        sheet, rows = sheets[name], range(top, top := top + int(row.get(_TABLE + "number-rows-repeated", 1)))
        if cells := list(_filled_cells(row)):
            sheet.width, sheet.height = max(sheet.width, cells[-1][0].stop), top
            sheet.filled_rows += len(rows)
            if sheet.filled_rows > most_rows or sheet.width * sheet.height > most_cells:
                break
            for columns, cell in cells:
                _note(sheet.marks, rows, columns, cell)
            if _is_hidden(row):
                sheet.marks.hidden.update(rows)
    return sheets


def _filled_cells(row: etree._Element) -> Iterator[tuple[range, etree._Element]]:
    column = 0
    for cell in row:
        columns = range(column, column := column + int(cell.get(_TABLE + "number-columns-repeated", 1)))
        if len(cell) or cell.get(_VALUE_TYPE) or cell.get(_TABLE + "formula"):
            yield columns, cell


def _is_hidden(row: etree._Element) -> bool:
    is_folded = any(group.get(_TABLE + "display") == "false" for group in row.iterancestors(_TABLE + "table-row-group"))
    return is_folded or row.get(_TABLE + "visibility", "visible") != "visible"


def _note(marks: Marks, rows: range, columns: range, cell: etree._Element) -> None:
    if (height := int(cell.get(_TABLE + "number-rows-spanned", 1))) > 1:
        marks.merged.append(((rows[0], columns[0]), (rows[0] + height - 1, columns[0])))
    paragraphs = cell.findall(_TEXT + "p")
    if paths := [path for p in paragraphs for link in p.iter(_TEXT + "a") if (path := _path(link.get(_HREF, "")))]:
        marks.link(((rows[0], columns[0]), (rows[-1], columns[-1])), "|".join(dict.fromkeys(paths)))
    formula, is_error = cell.get(_TABLE + "formula"), "error" in (cell.get(_VALUE_TYPE), cell.get(_CALC_TYPE))
    for row, column in ((r, c) for r in rows for c in columns) if formula or is_error else ():
        if is_error:
            marks.put_error(row, column, "".join(text for p in paragraphs for text in p.itertext()))
        elif formula:
            marks.note_formula(row, column, formula, has_value=bool(paragraphs or cell.get(_VALUE_TYPE)))


def _path(href: str) -> str:
    """A relative link starts inside the file, as if that were a folder."""
    return file_of(href.partition("#")[0].removeprefix("../"))
