"""Sets letters that were placed one by one as lines of text, which a reader can search and copy."""

import math
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

from neopack_core.formats.documents.fonts.embedding import Embedder
from neopack_core.formats.documents.fonts.typefaces import (
    EM,
    EMBOLDENING,
    SLANT,
    Glyph,
    Style,
    glyph_for,
    stretched,
    widened,
)
from neopack_core.formats.documents.svg.geometry import Box, Colour, Matrix, glyph_path, spelled

_SPACE = 215  # the least gap between words, in thousandths of an em
_KNOWN_SPACE = 80
_HOLE = 150  # which a PDF reader may take for a space
_CENTRED = "-·․‧ㆍ∙~/"
_FAR = 20_000
_NARROWEST, _WIDEST, _STEP = 50, 110, 5  # per cent


class Ink(NamedTuple):
    """``axes`` turn a thousandth of an em, to the right and upwards, into a step on the page."""

    axes: tuple[float, float, float, float]
    colour: Colour
    style: Style


class Spelling:
    """Which letters a text has side by side, and which with a space between them. A layout does not tell."""

    def __init__(self, paragraphs: Iterable[str] = ()) -> None:
        self._joined: set[tuple[str, str]] = set()
        self._apart: set[tuple[str, str]] = set()
        for words in map(str.split, paragraphs):
            self._apart.update((first[-1], second[0]) for first, second in pairwise(words))
            self._joined.update(pair for word in words for pair in pairwise(word))

    def has_space(self, first: str, second: str, gap: float) -> bool:
        is_joined, is_apart = (first, second) in self._joined, (first, second) in self._apart
        return gap > (_SPACE if is_joined == is_apart else _KNOWN_SPACE if is_apart else EM)


@dataclass(slots=True)
class Line:
    """Glyphs in one ink along one baseline, each with its distance from the origin in thousandths of an em."""

    ink: Ink
    x: float
    y: float
    glyphs: list[tuple[Glyph, float]] = field(default_factory=list)

    def distance_to(self, x: float, y: float) -> float | None:
        """None unless the point lies further along this line."""
        a, b, _, _ = self.ink.axes
        dx, dy, length = x - self.x, y - self.y, a * a + b * b
        along, aside = (dx * a + dy * b) / length, (dx * b - dy * a) / length
        return along if abs(aside) < 5 and 0 < along - self.glyphs[-1][1] < _FAR else None

    @property
    def text(self) -> str:
        return "".join(glyph.text for glyph, _ in self.glyphs)

    @property
    def box(self) -> Box:
        last, distance = self.glyphs[-1]
        return Matrix(*self.ink.axes, self.x, self.y).around(Box(0, -50, distance + last.advance, 780))

    def as_text(self, embedder: Embedder, variant: int = 0) -> str:
        """Variants look the same, but state another size of font."""
        steps = [f"q {self._paint()} BT"]
        for (font, is_stroked, is_slanted), run in groupby(
            self.glyphs, lambda each: (embedder.code(each[0])[0], each[0].needs_stroke, each[0].needs_slant)
        ):
            glyphs = list(run)
            codes, pen = [], round(glyphs[0][1])
            a, b, c, d, x, y = self._matrix(pen, is_slanted=is_slanted)
            for glyph, distance in glyphs:
                if shift := pen - round(distance):
                    codes.append(f">{shift}<")
                codes.append(embedder.code(glyph)[1])
                pen += glyph.advance - shift
            size = max(math.hypot(*self.ink.axes[2:]) * EM, 0.01) + variant / 100
            place = spelled(*(part * EM / size for part in (a, b, c, d)), round(x, 2), round(y, 2))
            steps.append(f"{font} {spelled(size)} Tf {2 * is_stroked} Tr {place} Tm [<{''.join(codes)}>]TJ")
        return " ".join([*steps, "ET Q"])

    def as_shapes(self) -> str:
        """For a second impression of the same words, such as that over their shadow, which is not to be read twice."""
        steps = [f"q {self._paint()}"]
        for glyph, distance in self.glyphs:
            if path := glyph_path(glyph, self._matrix(distance, is_slanted=glyph.needs_slant)):
                steps.append(f"{path} {'B' if glyph.needs_stroke else 'f'}")
        return " ".join([*steps, "Q"])

    def _matrix(self, distance: float, *, is_slanted: bool) -> Matrix:
        return Matrix(*self.ink.axes, self.x, self.y).after((1, 0, SLANT * is_slanted, 1, distance, 0))

    def _paint(self) -> str:
        colour, width = spelled(*self.ink.colour), math.hypot(*self.ink.axes[2:]) * EM * EMBOLDENING
        return f"{colour} rg {colour} RG {spelled(width)} w 1 j"

    def tidy(self, spelling: Spelling) -> None:
        """Puts a space between words, and lets no glyph run into the next: the layout was made for other fonts."""
        self.glyphs = [*self._tidied(spelling), self.glyphs[-1]]

    def _tidied(self, spelling: Spelling) -> Iterator[tuple[Glyph, float]]:
        space = glyph_for(self.ink.style, " ")
        for (glyph, distance), (following, end) in pairwise(self.glyphs):
            room = end - distance
            if glyph.right > room + 60 and room > 150:
                yield _squeezed(glyph, distance, room)
            elif room - glyph.advance < _KNOWN_SPACE or " " in (glyph.text, following.text):
                yield glyph, distance
            elif space and spelling.has_space(glyph.text, following.text, room - _usual_width(glyph)):
                yield from ((glyph, distance), (space, distance + glyph.advance))
            elif room - glyph.advance > _HOLE or glyph.text in _CENTRED:
                yield widened(glyph, 100 * round(room / 100), is_centred=glyph.text in _CENTRED), distance
            else:
                yield glyph, distance


def fitted_to(glyph: Glyph, width: float) -> tuple[Glyph, float]:
    """The glyph about as wide as that, and how far to move it so that it stands in the middle."""
    if not glyph.advance:
        return glyph, 0
    percent = max(_NARROWEST, min(_WIDEST, _STEP * round(100 / _STEP * width / glyph.advance)))
    glyph = glyph if percent == 100 else stretched(glyph, percent)
    return glyph, max(0, min(100, (width - glyph.advance) / 2))


def _squeezed(glyph: Glyph, distance: float, room: float) -> tuple[Glyph, float]:
    if glyph.right - glyph.left > room + 60:
        glyph = stretched(glyph, max(_NARROWEST, _STEP * int(100 / _STEP * room / (glyph.right - glyph.left))))
    return glyph, distance + (room - glyph.left - glyph.right) / 2


@lru_cache(maxsize=20_000)
def _usual_width(glyph: Glyph) -> int:
    """Korean fonts give a syllable a whole em, and often half of one to a stop or a bracket."""
    if unicodedata.east_asian_width(glyph.text[0]) in "WF":
        return max(glyph.advance, 970)
    return glyph.advance if glyph.text.isalnum() else max(glyph.advance, 450 if glyph.text == "-" else 340)
