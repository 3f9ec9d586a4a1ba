"""The tables of a web page, which is what the "Excel download" of many government systems really saves."""

import re
from collections.abc import Iterator

from lxml import etree

from neopack_core.formats.tables.marks import Marks, file_of

_WIDEST_SPAN = 1000


def read_tables(text: str) -> Iterator[tuple[Iterator[list[str]], Marks]]:
    """A table's marks fill as its rows are read."""
    root = etree.fromstring(text.encode("utf-8"), etree.HTMLParser(encoding="utf-8", no_network=True))
    for line_break in root.iter("br"):
        line_break.tail = "\u2028" + (line_break.tail or "")
    for table in root.iter("table"):
        if table.find(".//table") is None:
            yield _rows(table, marks := Marks()), marks


def _rows(table: etree._Element, marks: Marks) -> Iterator[list[str]]:
    below: dict[int, tuple[int, str]] = {}  # by column: the last row of a cell that spans rows, and its text
    for index, line in enumerate(table.iter("tr")):
        row = {column: text for column, (last, text) in below.items() if index <= last}
        if line.get("hidden") is not None or re.search(r"display:\s*none", line.get("style", ""), re.IGNORECASE):
            marks.hidden.add(index)
        column = 0
        for cell in line.iterchildren("td", "th"):
            while column in row:
                column += 1
            row[column] = re.sub(r"[ \t\r\n]+", " ", "".join(cell.itertext())).replace("\u2028", "\n")
            below[column] = (index + _span(cell, "rowspan") - 1, row[column])
            if paths := [path for a in cell.iter("a") if (path := file_of(a.get("href", "").partition("#")[0]))]:
                marks.link(((index, column), (below[column][0], column)), "|".join(dict.fromkeys(paths)))
            column += min(_span(cell, "colspan"), _WIDEST_SPAN)
        yield [row.get(column, "") for column in range(max(row, default=-1) + 1)]


def _span(cell: etree._Element, name: str) -> int:
    value = cell.get(name, "").strip()
    return max(1, int(value)) if re.fullmatch("[0-9]{1,7}", value) else 1
