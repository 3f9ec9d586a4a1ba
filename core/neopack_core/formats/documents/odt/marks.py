"""What is drawn and where, in strips that are stacked down a cell, a frame or a page."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from neopack_core.formats.documents.failure import Flaw
from neopack_core.formats.documents.odt.styles import SIDES, Properties, colour, length

FILL, BEHIND, TEXT = range(3)
_DASHES = {"dotted": "1 2", "dashed": "4 2"}


class Mark(NamedTuple):
    """``svg`` is drawn from the corner. That of a ``shape`` is only its attributes, so that a page's end can cut it."""

    x: float
    y: float
    width: float
    height: float
    svg: str
    shape: str = ""
    layer: int = TEXT
    flaw: Flaw | None = None

    def as_svg(self) -> str:
        names = ("x2", "y2") if self.shape == "line" else ("width", "height")
        size = f'{names[0]}="{self.width:.2f}" {names[1]}="{self.height:.2f}"'
        inside = f"<{self.shape} {size} {self.svg}/>" if self.shape else self.svg
        return f'<g transform="translate({self.x:.2f},{self.y:.2f})">{inside}</g>' if inside else ""


@dataclass(frozen=True, slots=True)
class Drawing:
    """A frame or a shape with its margins. ``style`` says where it goes."""

    width: float
    height: float
    marks: list[Mark]
    style: Properties


@dataclass(slots=True)
class Strip:
    """``new_page`` names the page style that it starts, or is empty to keep the style. ``pinned`` go on its page.

    One with a ``drop`` is a frame that belongs so much further down, and lets the strips that fit there pass it.
    """

    height: float
    marks: list[Mark] = field(default_factory=list)
    new_page: str | None = None
    pinned: list[Drawing] = field(default_factory=list)
    drop: float = 0

    def cut(self, room: float) -> tuple["Strip", "Strip"]:
        """What fits and the rest. A line of text is never cut, and one that is taller than any room goes first."""
        whole = [mark for mark in self.marks if not mark.shape]
        top = min((mark.y for mark in whole), default=room)
        fits = max(room, min((mark.y + mark.height for mark in whole if mark.y == top < room), default=0))
        later = [mark for mark in whole if mark.y + mark.height > fits]
        start = min([fits, *(mark.y for mark in later)])
        first, rest = [mark for mark in whole if mark.y + mark.height <= fits], list(moved(later, 0, -start))
        for mark in (mark for mark in self.marks if mark.shape):
            if mark.y <= fits:
                first.insert(0, mark._replace(height=min(mark.height, fits - mark.y)))
            if (bottom := mark.y + mark.height) > fits:
                rest.insert(0, mark._replace(y=max(0, mark.y - start), height=bottom - max(mark.y, start)))
        return Strip(fits, first), Strip(self.height - start, rest)


def moved(marks: Iterable[Mark], x: float, y: float) -> Iterator[Mark]:
    return (mark._replace(x=mark.x + x, y=mark.y + y) for mark in marks)


def in_order(strips: Iterable[Strip]) -> Iterator[Strip]:
    waiting, room = None, 0.0
    for strip in strips:
        if waiting and (strip.drop or strip.new_page is not None or strip.height / 3 > room):
            yield from (Strip(max(0, room)), waiting)
            waiting = None
        if strip.drop:
            waiting, room = strip, strip.drop
        else:
            room -= strip.height
            yield strip
    if waiting:
        yield from (Strip(max(0, room)), waiting)


def stacked(strips: Iterable[Strip]) -> Strip:
    whole = Strip(0)
    for strip in strips:
        whole.marks += moved(strip.marks, 0, whole.height)
        whole.height += strip.height
    return whole


def flawed(flaw: Flaw) -> Mark:
    """Draws nothing, and tells which page the flaw is on."""
    return Mark(0, 0, 0, 0, "", flaw=flaw)


def boxed(style: Properties, width: float, height: float) -> list[Mark]:
    """The background and the borders of a cell, a frame or a paragraph."""
    marks = [flawed(Flaw.PICTURE)] if "background-image" in style else []
    if fill := colour(style.get("background-color")):
        marks.append(Mark(0, 0, width, height, f'fill="{fill}"', "rect", FILL))
    places = ((0, 0, width, 0), (width, 0, 0, height), (0, height, width, 0), (0, 0, 0, height))
    for side, (x, y, across, down) in zip(SIDES, places, strict=True):
        border = style.get(f"border-{side}", "none")
        if "none" in border or not (thickness := length(border)):
            continue
        dashes = next((f' stroke-dasharray="{dashes}"' for name, dashes in _DASHES.items() if name in border), "")
        offsets = (-thickness / 3, thickness / 3) if "double" in border else (0,)
        pen = f'stroke="{colour(border) or "#000000"}" stroke-width="{thickness / (2 * len(offsets) - 1):.2f}"{dashes}'
        marks += (Mark(x + by * (not across), y + by * (not down), across, down, pen, "line") for by in offsets)
    for name, y, down in (("diagonal-tl-br", 0, height), ("diagonal-bl-tr", height, -height)):
        if thickness := length(style.get(name)):
            line = f'<line y1="{y}" x2="{width}" y2="{y + down}" stroke="#000000" stroke-width="{thickness}"/>'
            marks.append(Mark(0, 0, width, height, line))
    return marks
