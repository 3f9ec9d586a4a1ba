"""What the workbook reader does not tell of an XLSX file: its marks, and its rows one at a time in their formats."""

import posixpath
import re
import zipfile
from collections.abc import Iterator, Sequence
from functools import cache

from lxml import etree

from neopack_core.files import CHUNK_BYTES
from neopack_core.sources.marks import Marks, Range, file_of
from neopack_core.sources.number_formats import Speller, plain_number, speller

_WORKBOOK = "xl/workbook.xml"
_LAST_ROW, _LAST_COLUMN = 1_048_576, 16_384
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})["']""")
_HAS_ERROR_OR_FORMULA = etree.XPath("boolean(*[@t='e'] | */*[local-name()='f'])")
_HINTS = (b'"e"', b"'e'", b'hidden="1', b'hidden="t', b"hidden='", b'ht="0"', b"hyperlink ", b"f>", b"<f ", b":f ")
_CALCULATION = re.compile(r"[A-Z][A-Z0-9.]*\(|[A-Z]\$?[0-9]|[A-Z]:\$?[A-Z]")
_TRUE = ("1", "true")


def is_xlsx(archive: zipfile.ZipFile) -> bool:
    return _WORKBOOK in archive.namelist()


def read_sheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, bool, Iterator[list[str]], Marks]]:
    """Each sheet's name, whether it is hidden, its rows from the first, and its marks."""
    present = set(archive.namelist())
    by_kind = {kind: part for kind, part in _parts(archive).values() if part in present}
    shared = by_kind.get("sharedStrings")
    strings = [_string(item) for item in _elements(archive, shared, "si")] if shared else []
    spellers = _spellers(archive, by_kind["styles"]) if "styles" in by_kind else {}
    for name, (part, is_hidden) in worksheets(archive).items():
        marks = read_marks(archive, part, keeps_typed_text=True)
        marks.merged = _merged(archive, part)
        yield name, is_hidden, _rows(archive, part, strings, spellers), marks


def worksheets(archive: zipfile.ZipFile) -> dict[str, tuple[str, bool]]:
    """By name: each sheet's part, and whether it is hidden."""
    parts, found = _parts(archive), {}
    for sheet in _elements(archive, _WORKBOOK, "sheet"):
        kind, part = parts[_relation(sheet)]
        if kind == "worksheet":
            found[sheet.get("name", "")] = (part, sheet.get("state", "visible") != "visible")
    return found


def read_marks(archive: zipfile.ZipFile, part: str, *, keeps_typed_text: bool = False) -> Marks:
    """All but the merged cells. ``keeps_typed_text`` passes over words after an = that were taken for a formula."""
    marks = Marks()
    if not any(hint in piece for piece in _pieces(archive, part) for hint in _HINTS):
        return marks  # as most exports are, which spares them a second parsing
    # Programs that cannot calculate store 0 as every result, and ask the next one to calculate.
    is_stale = any(each.get("fullCalcOnLoad") in _TRUE for each in _elements(archive, _WORKBOOK, "calcPr"))
    targets, row = _targets(archive, part), -1
    for element in _elements(archive, part, "row", "hyperlink"):
        if not str(element.tag).endswith("row"):
            marks.link(_range(element.get("ref", "")), file_of(targets.get(_relation(element), "")))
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


def _parts(archive: zipfile.ZipFile) -> dict[str | None, tuple[str, str]]:
    """By the workbook's id for it: each part's kind and name."""
    return {
        link.get("Id"): (
            link.get("Type", "").rpartition("/")[2],
            posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/"),
        )
        for link in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    }


def _targets(archive: zipfile.ZipFile, part: str) -> dict[str | None, str]:
    directory, name = posixpath.split(part)
    if (listing := f"{directory}/_rels/{name}.rels") not in archive.namelist():
        return {}
    return {link.get("Id"): link.get("Target", "") for link in _elements(archive, listing, "Relationship")}


def _relation(element: etree._Element) -> str | None:
    return next((value for name, value in element.items() if name.endswith("}id")), None)


def _pieces(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """They overlap, so that no tag is only seen cut."""
    rest = b""
    with archive.open(part) as stream:
        while chunk := stream.read(CHUNK_BYTES):
            yield rest + chunk
            rest = chunk[-100:]


def _elements(archive: zipfile.ZipFile, part: str, *names: str) -> Iterator[etree._Element]:
    """Each is dropped when the next is asked for."""
    with archive.open(part) as stream:
        for _, element in etree.iterparse(
            stream, tag=["{*}" + n for n in names], resolve_entities=False, no_network=True
        ):
            yield element
            element.clear()
            while element.getprevious() is not None and (parent := element.getparent()) is not None:
                del parent[0]


def _spellers(archive: zipfile.ZipFile, part: str) -> dict[str | None, Speller]:
    """By the number of a cell's style."""
    is_1904 = any(each.get("date1904") in _TRUE for each in _elements(archive, _WORKBOOK, "workbookPr"))
    codes = {
        int(each.get("numFmtId", 0)): each.get("formatCode", "")
        for group in _elements(archive, part, "numFmts")
        for each in group
    }
    ids = [int(style.get("numFmtId", 0)) for group in _elements(archive, part, "cellXfs") for style in group]
    return {str(index): speller(format_id, codes, is_1904=is_1904) for index, format_id in enumerate(ids)}


def _merged(archive: zipfile.ZipFile, part: str) -> list[Range]:
    """They are listed after the rows, and are needed before them."""
    return [_range(ref.decode()) for ref in {ref for piece in _pieces(archive, part) for ref in _MERGED.findall(piece)}]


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


def _rows(
    archive: zipfile.ZipFile, part: str, strings: Sequence[str], spellers: dict[str | None, Speller]
) -> Iterator[list[str]]:
    last = 0
    for line in _elements(archive, part, "row"):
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
