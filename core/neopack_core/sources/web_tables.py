"""The tables of a web page, which is what the "Excel download" of many government systems really saves."""

import re
from collections.abc import Iterator

from lxml import etree

_WIDEST_SPAN = 1000


def is_web_page(text: str) -> bool:
    return text.lstrip().startswith("<") and re.search(r"<table[\s>]", text, re.IGNORECASE) is not None


def read_tables(text: str) -> Iterator[Iterator[list[str]]]:
    root = etree.fromstring(text.encode("utf-8"), etree.HTMLParser(encoding="utf-8", no_network=True))
    for line_break in root.iter("br"):
        line_break.tail = "\u2028" + (line_break.tail or "")
    return (_rows(table) for table in root.iter("table") if table.find(".//table") is None)


def _rows(table: etree._Element) -> Iterator[list[str]]:
    below: dict[int, tuple[int, str]] = {}  # by column: the last row of a cell that spans rows, and its text
    for index, line in enumerate(table.iter("tr")):
        row = {column: text for column, (last, text) in below.items() if index <= last}
        column = 0
        for cell in line.iterchildren("td", "th"):
            while column in row:
                column += 1
            row[column] = re.sub(r"[ \t\r\n]+", " ", "".join(cell.itertext())).replace("\u2028", "\n")
            below[column] = (index + _span(cell, "rowspan") - 1, row[column])
            column += min(_span(cell, "colspan"), _WIDEST_SPAN)
        yield [row.get(column, "") for column in range(max(row, default=-1) + 1)]


def _span(cell: etree._Element, name: str) -> int:
    value = cell.get(name, "").strip()
    return max(1, int(value)) if re.fullmatch("[0-9]{1,7}", value) else 1
