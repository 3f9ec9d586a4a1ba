"""Draws the text of one SVG page, and keeps account of what can be read there and what cannot."""

import math
import re
from collections.abc import Callable
from functools import lru_cache

from neopack_core.formats.documents.fonts.embedding import Embedder
from neopack_core.formats.documents.fonts.typefaces import EM, Glyph, Style, boxed, glyph_for
from neopack_core.formats.documents.hwp import symbols as hwp_symbols
from neopack_core.formats.documents.svg.geometry import Attributes, Box, Matrix, colour_of, number
from neopack_core.formats.documents.svg.lettering import Ink, Line, Spelling, fitted_to

_CLUSTER = re.compile("(?s).[\u0300-\u036f\u1160-\u11ff\ud7b0-\ud7ff\u20d0-\u20ff\u302e\u302f\ufe00-\ufe0f]*")
_UNSEEN = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u200b-\u200f\u2028-\u202e\u2060\ufeff\ufffc]")
_ANCHORS = {"middle": 0.5, "end": 1.0}
_BASELINES = {"central": 0.36, "middle": 0.3, "hanging": 0.75, "text-before-edge": 0.88, "text-top": 0.88}
_EQUATIONS = "Latin Modern Math"  # the family in which rhwp sets them
_MIDDLE = 350  # of a letter's height above the baseline
_TOUCHING = 0.15  # the share of a line that others may cover, and it still be legible
_COVERING = 0.7  # of a line's height
_RECENT = 5  # lines. PDFium does not read one that touches its like among them, if their fonts are of one size
_OVERPRINT = 0.16  # ems, within which the same letter again is a shadow or an embossing


class Letters:
    """A line that lies outside its cell or the page is hidden. It is not drawn, unless it is revealed."""

    def __init__(self, embedder: Embedder, spelling: Spelling, paint: Callable[[str], None]) -> None:
        self._embedder, self._spelling, self._paint = embedder, spelling, paint
        self._line: Line | None = None
        self._fate = ""
        self._places: dict[tuple[str, int], list[tuple[float, float]]] = {}
        self._texts: list[str] = []
        self.equations: list[str] = []  # apart, since the original has them as scripts and not as text
        self._hidden: dict[int, Line] = {}  # by their place among the texts
        self._lines: list[Line] = []
        self._covered: dict[int, int] = {}  # a line, and how many lines there were when it was covered
        self.boxes: list[Box] = []  # of those lines
        self.unknown: set[str] = set()  # what no font has

    @property
    def shown(self) -> str:
        return "\n".join(text for place, text in enumerate(self._texts) if place not in self._hidden)

    @property
    def hidden(self) -> list[str]:
        return [self._texts[place] for place in self._hidden]

    @property
    def overlapped(self) -> int:
        """About how many letters are printed over others of their own size."""
        count, above = 0.0, list[Box]()
        for box in sorted(self.boxes, key=lambda box: box.top):
            height = box.bottom - box.top
            above = [other for other in above if other.bottom > box.top + height / 2]
            for other in above:
                width = min(box.right, other.right) - max(box.left, other.left)
                if width > 2 * height > 0 and 0.5 < (other.bottom - other.top) / height < 2:
                    count += width / height
            above.append(box)
        return int(count)

    def cover(self, lid: Box) -> None:
        """Notes the lines of which something opaque hides a letter or more."""
        for index, box in enumerate(self.boxes):
            if lid.top < box.bottom and box.top < lid.bottom:
                left, top, right, bottom = box.within(lid)
                if min(right - left, bottom - top) > _COVERING * (box.bottom - box.top):
                    self._covered.setdefault(index, len(self.boxes))

    def uncover(self) -> bool:
        """Prints them again on top, unless other text took their place. rhwp stacks some shapes in the wrong order."""
        is_any = False
        for index, count in self._covered.items():
            line, box = self._lines[index], self.boxes[index]
            is_taken = sum(box.within(other).area for other in self.boxes[count:]) > _TOUCHING * box.area
            if not is_taken and line.ink.colour != (1, 1, 1) and any(map(str.isalnum, line.text)):
                self._paint(line.as_shapes())
                is_any = True
        return is_any

    def reveal(self, is_wanted: Callable[[str], bool], paper: Box) -> None:
        """Draws those hidden lines that are wanted, and for which there is room where they lie."""
        for place, line in list(self._hidden.items()):
            box = line.box
            if box.within(paper) != box or not is_wanted(line.text):
                continue
            if sum(box.within(other).area for other in self.boxes) <= _TOUCHING * box.area:
                self._paint(line.as_text(self._embedder))
                self._lines.append(line)
                self.boxes.append(box)
                del self._hidden[place]

    def write(self, text: str, attributes: Attributes, matrix: Matrix, view: Box, opacity: float, at: float) -> float:
        """Begins ``at`` that far after the text's own position, and returns where it ended."""
        size, style = number(attributes, "font-size", 16), _style_of(attributes)
        glyphs = [self._glyph(style, cluster) for cluster in _clusters(text)]
        if not glyphs or size <= 0 or not matrix.scale:
            return at
        unit, natural = size / EM, sum(glyph.advance for glyph in glyphs)
        width, margin = number(attributes, "textLength") / unit or natural, 0.0
        if width != natural and natural:
            fits = [fitted_to(glyph, glyph.advance * width / natural) for glyph in glyphs]
            glyphs, margin = [glyph for glyph, _ in fits], fits[0][1]
        start = number(attributes, "x") + at - _ANCHORS.get(attributes.get("text-anchor", ""), 0) * width * unit
        y = number(attributes, "y") + _BASELINES.get(attributes.get("dominant-baseline", ""), 0) * size
        axes = (matrix.a * unit, matrix.b * unit, -matrix.c * unit, -matrix.d * unit)
        ink = Ink(axes, colour_of(attributes.get("fill", "black"), opacity) or (0, 0, 0), style)
        x = start + margin * unit
        for glyph in glyphs:
            self._set(glyph, ink, *matrix.point(x, y), view)
            x += glyph.advance * unit
        return at + width * unit

    def take_dot(self, x: float, y: float, radius: float, view: Box) -> bool:
        """rhwp draws a middle dot as a circle. Within a line it is text, or 시·도 could not be found."""
        if not (line := self._line):
            return False
        a, _, c, d = line.ink.axes
        if c or abs(radius + 80 * d) > 0.01 or not (dot := glyph_for(line.ink.style, "·")):
            return False
        x, y = x - a * (dot.left + dot.right) / 2, y - d * _MIDDLE
        if abs(y - line.y) > 0.01:
            return False
        self._set(dot, line.ink, x, line.y, view)
        return True

    def flush(self) -> None:
        if not (line := self._line):
            return
        self._line = None
        line.tidy(self._spelling)
        if self._fate == "again":
            self._paint(line.as_shapes())
            return
        is_equation = self._fate == "shown" and line.ink.style.family == _EQUATIONS
        if self._fate == "hidden":
            self._hidden[len(self._texts)] = line
        else:
            is_repeated = line.text in self._texts[-_RECENT:]
            self._paint(line.as_text(self._embedder, is_repeated * (1 + len(self._lines) % (_RECENT + 1))))
            self._lines.append(line)
            self.boxes.append(line.box)
        (self.equations if is_equation else self._texts).append(line.text)

    def _glyph(self, style: Style, text: str) -> Glyph:
        if glyph := hwp_symbols.stand_in(style, text) or glyph_for(style, text):
            return glyph
        self.unknown.add(text[0])
        return boxed("?", text)

    def _set(self, glyph: Glyph, ink: Ink, x: float, y: float, view: Box) -> None:
        a, b, c, d = ink.axes
        half = glyph.advance / 2
        middle_x, middle_y, slack = x + a * half + c * _MIDDLE, y + b * half + d * _MIDDLE, math.hypot(c, d) * EM
        if not (view.left <= middle_x <= view.right + slack / 2 and view.top <= middle_y <= view.bottom):
            fate = "hidden"
        else:
            fate = "again" if self._is_overprint(glyph.text, x, y, slack * _OVERPRINT) else "shown"
        line = self._line
        distance = line.distance_to(x, y) if line and fate == self._fate and line.ink == ink else None
        if line is None or distance is None:
            self.flush()
            line, distance = Line(ink, x, y), 0
            self._line, self._fate = line, fate
        line.glyphs.append((glyph, distance))

    def _is_overprint(self, text: str, x: float, y: float, reach: float) -> bool:
        for band in {int(y - reach) >> 4, int(y + reach) >> 4, int(y) >> 4}:
            for other_x, other_y in self._places.get((text, band), ()):
                if abs(x - other_x) < reach and abs(y - other_y) < reach:
                    return True
        self._places.setdefault((text, int(y) >> 4), []).append((x, y))
        return False


@lru_cache(maxsize=20_000)
def _clusters(text: str) -> list[str]:
    return _CLUSTER.findall(re.sub("[\t\n]", " ", _UNSEEN.sub("", text)).replace("\xad", "-"))


def _style_of(attributes: Attributes) -> Style:
    get = attributes.get
    return _style(get("font-family", ""), get("font-weight", ""), get("font-style", ""))


@lru_cache(maxsize=1000)
def _style(families: str, weight: str, posture: str) -> Style:
    """Only the first family is the document's. rhwp does not quote it, so it is not read as CSS."""
    is_bold = weight == "bold" or (weight.isdecimal() and int(weight) >= 600)
    return Style(families.partition(",")[0].strip("'\" "), is_bold, posture in ("italic", "oblique"))
