"""The rows of an XLSX file one at a time, so that memory does not grow with the sheet, and with number formats applied."""

import posixpath
import re
import zipfile
from collections.abc import Iterator, Sequence
from functools import cache

from lxml import etree

from neopack_core.files import CHUNK_BYTES
from neopack_core.sources.number_formats import Speller, plain_number, speller

Range = tuple[tuple[int, int], tuple[int, int]]

_WORKBOOK = "xl/workbook.xml"
_LAST_ROW, _LAST_COLUMN = 1_048_576, 16_384
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})([0-9]{1,7}):([A-Z]{1,3})([0-9]{1,7})["']""")


def is_xlsx(archive: zipfile.ZipFile) -> bool:
    return _WORKBOOK in archive.namelist()


def read_sheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, bool, Iterator[list[str]], list[Range]]]:
    """Each sheet's name, whether it is hidden, its rows from the first, and its merged cells."""
    parts = {
        link.get("Id"): (
            link.get("Type", "").rpartition("/")[2],
            posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/"),
        )
        for link in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    }
    present = set(archive.namelist())
    by_kind = {kind: part for kind, part in parts.values() if part in present}
    shared = by_kind.get("sharedStrings")
    strings = [_string(item) for item in _elements(archive, shared, "si")] if shared else []
    spellers = _spellers(archive, by_kind["styles"]) if "styles" in by_kind else {}
    for sheet in _elements(archive, _WORKBOOK, "sheet"):
        kind, part = parts[next((value for name, value in sheet.items() if name.endswith("}id")), None)]
        if kind == "worksheet":
            rows = _rows(archive, part, strings, spellers)
            yield sheet.get("name", ""), sheet.get("state", "visible") != "visible", rows, _merged(archive, part)


def _elements(archive: zipfile.ZipFile, part: str, name: str) -> Iterator[etree._Element]:
    """Each is dropped when the next is asked for."""
    with archive.open(part) as stream:
        for _, element in etree.iterparse(stream, tag="{*}" + name, resolve_entities=False, no_network=True):
            yield element
            element.clear()
            while element.getprevious() is not None and (parent := element.getparent()) is not None:
                del parent[0]


def _spellers(archive: zipfile.ZipFile, part: str) -> dict[str | None, Speller]:
    """By the number of a cell's style."""
    is_1904 = any(each.get("date1904") in ("1", "true") for each in _elements(archive, _WORKBOOK, "workbookPr"))
    codes = {
        int(each.get("numFmtId", 0)): each.get("formatCode", "")
        for group in _elements(archive, part, "numFmts")
        for each in group
    }
    ids = [int(style.get("numFmtId", 0)) for group in _elements(archive, part, "cellXfs") for style in group]
    return {str(index): speller(format_id, codes, is_1904=is_1904) for index, format_id in enumerate(ids)}


def _merged(archive: zipfile.ZipFile, part: str) -> list[Range]:
    """They are listed after the rows, and are needed before them."""
    found, rest = set(), b""
    with archive.open(part) as stream:
        while chunk := stream.read(CHUNK_BYTES):
            found.update(_MERGED.findall(rest + chunk))
            rest = chunk[-100:]
    return [((int(b) - 1, _column(a.decode())), (int(d) - 1, _column(c.decode()))) for a, b, c, d in found]


@cache
def _column(letters: str) -> int:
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
        last, column = number, -1
        row: list[str] = []
        for cell in line:
            name = cell.get("r")
            column = _column(name.rstrip("0123456789")) if name else column + 1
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
