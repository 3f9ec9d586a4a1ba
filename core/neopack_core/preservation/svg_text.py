"""Draws the text of one SVG page, and keeps account of what can be read there and what cannot."""

import math
import re
from collections.abc import Callable
from functools import lru_cache

from neopack_core.preservation import hwp_symbols
from neopack_core.preservation.embedding import Embedder
from neopack_core.preservation.failure import Failure, Reason
from neopack_core.preservation.lettering import Ink, Line, fitted_to
from neopack_core.preservation.svg_geometry import Attributes, Box, Matrix, colour_of, number
from neopack_core.preservation.typefaces import EM, Glyph, Style, boxed, glyph_for

_CLUSTER = re.compile("(?s).[\u0300-\u036f\u1160-\u11ff\ud7b0-\ud7ff\u20d0-\u20ff\u302e\u302f\ufe00-\ufe0f]*")
_UNSEEN = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u200b-\u200f\u2028-\u202e\u2060\ufeff\ufffc]")
_ANCHORS = {"middle": 0.5, "end": 1.0}
_BASELINES = {"central": 0.36, "middle": 0.3, "hanging": 0.75, "text-before-edge": 0.88, "text-top": 0.88}
_MIDDLE = 350  # of a letter's height above the baseline
_OVERPRINT = 0.16  # ems, within which the same letter again is a shadow or an embossing


class Letters:
    """``hidden`` are the lines that lie outside their cell or the page. They are not drawn, and so not ``shown``."""

    def __init__(self, embedder: Embedder, paint: Callable[[str], None]) -> None:
        self._embedder, self._paint = embedder, paint
        self._line: Line | None = None
        self._fate = ""
        self._places: dict[tuple[str, int], list[tuple[float, float]]] = {}
        self.shown: list[str] = []
        self.hidden: list[str] = []
        self.boxes: list[Box] = []
        self.unknown_symbols: set[str] = set()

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
        if self._fate == "hidden":
            self.hidden.append(line.text)
            return
        self._paint(line.as_shapes() if self._fate == "again" else line.as_text(self._embedder))
        if self._fate == "shown":
            self.shown.append(line.text)
        self.boxes.append(Matrix(*line.ink.axes, line.x, line.y).around(Box(0, -120, line.glyphs[-1][1] + EM, 880)))

    def _glyph(self, style: Style, text: str) -> Glyph:
        if glyph := hwp_symbols.stand_in(style, text) or glyph_for(style, text):
            return glyph
        if hwp_symbols.is_part_of_a_word(text):
            raise Failure(Reason.TEXT_LOST, text)
        self.unknown_symbols.add(text[0])
        return boxed("?", text)

    def _set(self, glyph: Glyph, ink: Ink, x: float, y: float, view: Box) -> None:
        a, b, c, d = ink.axes
        half = glyph.advance / 2
        middle_x, middle_y, slack = x + a * half + c * _MIDDLE, y + b * half + d * _MIDDLE, math.hypot(c, d) * EM
        if not (view.left <= middle_x <= view.right and view.top <= middle_y <= view.bottom):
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
    return _style(*(attributes.get(name, "") for name in ("font-family", "font-weight", "font-style")))


@lru_cache(maxsize=1000)
def _style(families: str, weight: str, posture: str) -> Style:
    """Only the first family is the document's. rhwp does not quote it, so it is not read as CSS."""
    is_bold = weight == "bold" or (weight.isdecimal() and int(weight) >= 600)
    return Style(families.partition(",")[0].strip("'\" "), is_bold, posture in ("italic", "oblique"))
