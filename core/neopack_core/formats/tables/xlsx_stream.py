"""What the workbook reader does not tell of an XLSX file: its marks, and its rows one at a time in their formats."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from lxml import etree

from neopack_core.formats.tables.marks import Marks, Range, file_of
from neopack_core.formats.tables.number_formats import Speller, plain_number, speller
from neopack_core.formats.tables.workbook_parts import Parts

_LAST_ROW, _LAST_COLUMN = 1_048_576, 16_384
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})["']""")
_HAS_ERROR_OR_FORMULA = etree.XPath("boolean(*[@t='e'] | */*[local-name()='f'])")
_HINTS = (b'"e"', b"'e'", b'hidden="1', b'hidden="t', b"hidden='", b'ht="0"', b"hyperlink ", b"f>", b"<f ", b":f ")
_CALCULATION = re.compile(r"[A-Z][A-Z0-9.]*\(|[A-Z]\$?[0-9]|[A-Z]:\$?[A-Z]")
_TRUE = ("1", "true")


def read_sheets(parts: Parts) -> Iterator[tuple[str, bool, Iterator[list[str]], Marks]]:
    """Each sheet's name, whether it is hidden, its rows from the first, and its marks."""
    by_kind = {kind: part for kind, part in parts.related(parts.workbook).values() if part in parts}
    shared = by_kind.get("sharedStrings")
    strings = [_string(item) for item in parts.elements(shared, "si")] if shared else []
    spellers = _spellers(parts, by_kind["styles"]) if "styles" in by_kind else {}
    for name, (part, is_hidden) in worksheets(parts).items():
        marks = read_marks(parts, part, keeps_typed_text=True)
        marks.merged = _merged(parts, part)
        yield name, is_hidden, _rows(parts, part, strings, spellers), marks


def worksheets(parts: Parts) -> dict[str, tuple[str, bool]]:
    """By name: each sheet's part, and whether it is hidden."""
    related, found = parts.related(parts.workbook), {}
    for sheet in parts.elements(parts.workbook, "sheet"):
        kind, part = related[_relation(sheet)]
        if kind == "worksheet":
            found[sheet.get("name", "")] = (part, sheet.get("state", "visible") != "visible")
    return found


def read_marks(parts: Parts, part: str, *, keeps_typed_text: bool = False) -> Marks:
    """All but the merged cells. ``keeps_typed_text`` passes over words after an = that were taken for a formula."""
    marks = Marks()
    if not any(hint in piece for piece in _pieces(parts, part) for hint in _HINTS):
        return marks  # as most exports are, which spares them a second parsing
    # Programs that cannot calculate store 0 as every result, and ask the next one to calculate.
    is_stale = any(each.get("fullCalcOnLoad") in _TRUE for each in parts.elements(parts.workbook, "calcPr"))
    targets, row = parts.targets(part), -1
    for element in parts.elements(part, "row", "hyperlink"):
        if not str(element.tag).endswith("row"):
            marks.link(_range(element.get("ref", "")), file_of(targets.get(_relation(element), ("", ""))[1]))
            continue
        row = int(element.get("r") or row + 2) - 1
        if element.get("hidden") in _TRUE or element.get("ht") == "0":
            marks.hidden.add(row)
        for column, cell in _cells(element) if _HAS_ERROR_OR_FORMULA(element) else ():
            kind, stored, formula = cell.get("t"), cell.findtext("{*}v"), cell.findtext("{*}f")
            if keeps_typed_text and formula and stored in (None, "", "#NAME?") and _is_typed_text(formula):
                continue
            if kind == "e":
                marks.put_error(row, column, stored or "")
            elif formula is not None:
                is_text = kind == "inlineStr" or (kind == "str" and stored is not None)
                has_value = is_text or bool(stored and not (is_stale and stored == "0" and kind in (None, "n")))
                marks.note_formula(row, column, formula, has_value=has_value)
    return marks


def _is_typed_text(formula: str) -> bool:
    return not formula.isascii() and not _CALCULATION.search(formula)


def _relation(element: etree._Element) -> str | None:
    return next((value for name, value in element.items() if name.endswith("}id")), None)


def _pieces(parts: Parts, part: str) -> Iterator[bytes]:
    """They overlap, so that no tag is only seen cut."""
    rest = b""
    for chunk in parts.chunks(part):
        yield rest + chunk
        rest = chunk[-100:]


def _spellers(parts: Parts, part: str) -> dict[str | None, Speller]:
    """By the number of a cell's style."""
    is_1904 = any(each.get("date1904") in _TRUE for each in parts.elements(parts.workbook, "workbookPr"))
    codes = {
        int(each.get("numFmtId", 0)): each.get("formatCode", "")
        for group in parts.elements(part, "numFmts")
        for each in group
    }
    ids = [int(style.get("numFmtId", 0)) for group in parts.elements(part, "cellXfs") for style in group]
    return {str(index): speller(format_id, codes, is_1904=is_1904) for index, format_id in enumerate(ids)}


def _merged(parts: Parts, part: str) -> list[Range]:
    """They are listed after the rows, and are needed before them."""
    return [_range(ref.decode()) for ref in {ref for piece in _pieces(parts, part) for ref in _MERGED.findall(piece)}]


def _range(ref: str) -> Range:
    """A1, or A1:B2."""
    corners = [(int(row) - 1, column_of(letters)) for letters, row in re.findall(r"([A-Za-z]+)\$?([0-9]+)", ref)]
    return (corners[0], corners[-1]) if corners else ((0, 0), (-1, -1))


def _cells(row: etree._Element) -> Iterator[tuple[int, etree._Element]]:
    column = -1
    for cell in row:
        name = cell.get("r")
        column = column_of(name.rstrip("0123456789")) if name else column + 1
        yield column, cell


@cache
def column_of(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("@")
    if not 0 < number <= _LAST_COLUMN:
        raise ValueError(letters)
    return number - 1


def _rows(parts: Parts, part: str, strings: Sequence[str], spellers: dict[str | None, Speller]) -> Iterator[list[str]]:
    last = 0
    for line in parts.elements(part, "row"):
        number = int(line.get("r") or last + 1)
        if not last < number <= _LAST_ROW:
            raise ValueError(number)
        yield from ([] for _ in range(number - last - 1))
        last = number
        row: list[str] = []
        for column, cell in _cells(line):
            if len(cell) and (text := _value(cell, strings, spellers)):
                if column >= len(row):
                    row += [""] * (column + 1 - len(row))
                row[column] = text
        yield row


def _value(cell: etree._Element, strings: Sequence[str], spellers: dict[str | None, Speller]) -> str:
    kind, content = cell.get("t"), cell[0]
    if str(content.tag).endswith("f"):
        stored = cell[1].text if len(cell) > 1 else None
        if content.text and (kind == "e" or (not stored and kind != "str")):
            return "=" + content.text  # typed text that was taken for a formula, and has no result
    elif kind == "inlineStr":
        return _string(content)
    else:
        stored = content.text
    if not stored:
        return ""
    if kind == "s":
        return strings[int(stored)]
    if kind is None or kind == "n":
        return spellers.get(cell.get("s"), plain_number)(float(stored))
    if kind == "d":
        return stored.removesuffix("Z").removesuffix("T00:00:00").replace("-", "").replace("T", " ")
    return ("FALSE" if stored == "0" else "TRUE") if kind == "b" else _unescaped(stored)


def _string(item: etree._Element) -> str:
    if len(item) == 1 and not len(only := item[0]):
        return _unescaped(only.text or "")
    runs = (item, *item.iterchildren("{*}r"))  # not rPh, which holds a reading aid
    return "".join(_unescaped(text.text or "") for run in runs for text in run.iterchildren("{*}t"))


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")  # joins the halves of a rare character
