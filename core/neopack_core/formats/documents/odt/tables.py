"""Lays out a table, as one strip for each run of rows that merged cells hold together."""

from collections.abc import Callable, Iterator
from itertools import accumulate
from typing import NamedTuple

from neopack_core.formats.documents.odt.marks import Strip, boxed, moved
from neopack_core.formats.documents.odt.styles import (
    Element,
    Properties,
    Styles,
    attributes,
    count,
    length,
    name_of,
    sides,
)

_GROUPS = ("table-header-rows", "table-rows", "table-row-group", "table-columns", "table-header-columns")
_DOWN = {"middle": 0.5, "bottom": 1.0}
_ACROSS = {"center": 0.5, "right": 1.0}

Filler = Callable[[Element, float], Strip]


class _Cell(NamedTuple):
    rows: range
    x: float
    width: float
    content: Strip
    style: Properties


def width_of(table: Element, styles: Styles, room: float) -> float:
    return length(styles.of(table, "table").get("width"), room, room)


def strips_of(table: Element, styles: Styles, room: float, fill: Filler) -> Iterator[Strip]:
    style, width, rows = styles.of(table, "table"), width_of(table, styles, room), list(_members(table, "row"))
    above, _, below, left = sides(style, "margin")
    left = (room - width) * _ACROSS[style["align"]] if style.get("align") in _ACROSS else left
    slots = [list(_members(row, "cell")) for row in rows]
    edges = _edges(table, styles, width, max(map(len, slots), default=0))
    cells: list[list[_Cell]] = [[] for _ in rows]
    for number, row in enumerate(rows):
        shared = {name: value for name, value in styles.of(row, "table-row").items() if name == "background-color"}
        for column, cell in enumerate(slots[number]):
            if name_of(cell) == "table-cell":
                own, look = attributes(cell), shared | styles.of(cell, "table-cell")
                last = min(column + count(own.get("number-columns-spanned")), len(edges) - 1)
                down = range(number, min(number + count(own.get("number-rows-spanned")), len(rows)))
                top, right, bottom, inset = sides(look, "padding")
                inner = fill(cell, max(1, edges[last] - edges[column] - inset - right))
                content = Strip(inner.height + top + bottom, list(moved(inner.marks, inset, top)))
                cells[number].append(_Cell(down, left + edges[column], edges[last] - edges[column], content, look))
    looks = (styles.of(row, "table-row") for row in rows)
    heights = [length(look.get("min-row-height") or look.get("row-height")) for look in looks]
    for each in sorted((cell for row in cells for cell in row), key=lambda cell: len(cell.rows)):
        heights[each.rows[-1]] += max(0, each.content.height - sum(heights[each.rows.start : each.rows.stop]))
    tops = [0.0, *accumulate(heights)]
    yield Strip(above, new_page=style.get("master-page-name") or ("" if style.get("break-before") == "page" else None))
    start, end, strip = 0, 0, Strip(0)
    for number, starting in enumerate(cells):
        for each in starting:
            y, height = tops[number] - tops[start], tops[each.rows.stop] - tops[number]
            strip.marks += moved(boxed(each.style, each.width, height), each.x, y)
            y += (height - each.content.height) * _DOWN.get(each.style.get("vertical-align", ""), 0)
            strip.marks += moved(each.content.marks, each.x, y)
            end = max(end, each.rows.stop)
        if end <= number + 1:
            yield Strip(tops[number + 1] - tops[start], strip.marks)
            start, strip = number + 1, Strip(0)
    yield Strip(below)


def _members(parent: Element, kind: str) -> Iterator[Element]:
    for child in parent:
        if name_of(child) in (*_GROUPS, "table-column-group"):
            yield from _members(child, kind)
        elif name_of(child).endswith(f"table-{kind}"):
            yield from [child] * count(
                attributes(child).get(f"number-{'rows' if kind == 'row' else 'columns'}-repeated")
            )


def _edges(table: Element, styles: Styles, width: float, least: int) -> list[float]:
    widths = [length(styles.of(column, "table-column").get("column-width")) for column in _members(table, "column")]
    widths += [0] * (least - len(widths))
    widths = [each or width / len(widths) for each in widths]
    scale = width / (sum(widths) or 1)
    return [0.0, *accumulate(each * scale for each in widths)]
