"""Finds the glyph for a letter: in the font that the document names if this computer has it, else in the nearest."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import uharfbuzz as harfbuzz
from fontTools.pens.recordingPen import RecordingPen, replayRecording  # type: ignore[import-untyped]
from fontTools.pens.transformPen import TransformPen  # type: ignore[import-untyped]

from neopack_core.formats.documents.fonts import bundled as fonts
from neopack_core.formats.documents.fonts import installed as installed_fonts

EM = 1000
SLANT = 0.21
EMBOLDENING = 0.03  # the stroke, in ems, that makes a regular face bold

_SERIF = re.compile(
    "바탕|명조|궁서|해서|옛체|신문|batang|my[eo]*u?ngjo|gungsuh|haeseo|times|roman|palatino|georgia|garamond|century"
    "|cambria|antiqua|bookman|(?<!sans-)(?<!sans )serif|song|simsun|mincho|ming",
    re.IGNORECASE,
)
_MATHEMATICAL = re.compile("math", re.IGNORECASE)
_HEAVY = re.compile(r"bold|black|heavy|extra$|헤드라인|견고딕|견명조|울릉도|(?<![a-z])[ex]?b$", re.IGNORECASE)
# Asked last, for Hancom's own symbols and for rare scripts.
_HANCOM = ("HCR Batang", "HCR Dotum", "HCR Batang Ext", "HCR Batang ExtB")
_RARE = ("Malgun Gothic", "Batang", "Segoe UI Symbol", "Segoe UI", "SimSun-ExtB", "Leelawadee UI", "Nirmala UI")
_COPYRIGHT, _POSTSCRIPT_NAME = 0, 6


class Style(NamedTuple):
    family: str = ""
    is_bold: bool = False
    is_italic: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Face:
    name: str
    notice: str
    font: Any


@dataclass(frozen=True, slots=True, eq=False)
class Glyph:
    """What is drawn for ``text``, in thousandths of an em. Whoever draws it adds the stroke and slant that it needs."""

    face: Face
    text: str
    advance: int
    outline: tuple[Any, ...]
    left: float = 0
    right: float = 0
    needs_stroke: bool = False
    needs_slant: bool = False

    def draw(self, pen: Any) -> None:
        replayRecording(self.outline, pen)


@lru_cache(maxsize=50_000)
def glyph_for(style: Style, text: str) -> Glyph | None:
    """``text`` is one letter, with any marks or jamo that belong to it. None if no font has it."""
    for face, is_bold, is_italic in _candidates(style, is_private=unicodedata.category(text[0]) == "Co"):
        if glyph := _shaped(face, text):
            return _styled(glyph, is_bold, is_italic)
    return None


@lru_cache(maxsize=20_000)
def stretched(glyph: Glyph, percent: int) -> Glyph:
    ratio = percent / 100
    glyph.draw(TransformPen(pen := RecordingPen(), (ratio, 0, 0, 1, 0, 0)))
    advance, left, right = round(glyph.advance * ratio), glyph.left * ratio, glyph.right * ratio
    return replace(glyph, advance=advance, outline=tuple(pen.value), left=left, right=right)


@lru_cache(maxsize=20_000)
def widened(glyph: Glyph, advance: int, *, is_centred: bool) -> Glyph:
    shift = (advance - glyph.left - glyph.right) / 2 if is_centred else 0
    glyph.draw(TransformPen(pen := RecordingPen(), (1, 0, 0, 1, shift, 0)))
    return replace(glyph, advance=advance, outline=tuple(pen.value), left=glyph.left + shift, right=glyph.right + shift)


@lru_cache(maxsize=1000)
def boxed(inside: str, text: str, *, is_filled: bool = False) -> Glyph:
    """A square with a few digits or nothing in it, which stands for ``text``."""
    face, pen = _face(fonts.sans()), RecordingPen()
    outer, inner = [(70, -60), (930, -60), (930, 800), (70, 800)], [(115, -15), (115, 755), (885, 755), (885, -15)]
    for corners in [outer[::-1]] if is_filled else [outer, inner]:
        pen.moveTo(corners[0])
        for corner in corners[1:]:
            pen.lineTo(corner)
        pen.closePath()
    if inside and (digits := _shaped(face, inside)):
        width = min(0.8, 700 / digits.advance)
        digits.draw(TransformPen(pen, (width, 0, 0, 0.8, (EM - digits.advance * width) / 2, 80)))
    return Glyph(face, text, EM, tuple(pen.value), 70, 930)


def _candidates(style: Style, *, is_private: bool) -> Iterator[tuple[Face, bool, bool]]:
    """Each face, and whether it has yet to be made bold and italic."""
    yield from _installed(style)
    is_bold = style.is_bold or bool(_HEAVY.search(style.family))
    if not is_private:  # a private code means something else in each maker's fonts
        nearest = [fonts.serif(), fonts.sans()] if _SERIF.search(style.family) else [fonts.sans(), fonts.serif()]
        if _MATHEMATICAL.search(style.family):
            nearest = [fonts.mathematics(), fonts.serif(), fonts.sans()]
        for path in (*nearest, fonts.symbols(), fonts.mathematics(), fonts.chinese()):
            yield _face(path), is_bold, style.is_italic
    for family in _HANCOM if is_private else (*_HANCOM, *_RARE):
        yield from _installed(Style(family, is_bold, style.is_italic))


def _installed(style: Style) -> Iterator[tuple[Face, bool, bool]]:
    if found := installed_fonts.find(style.family, bold=style.is_bold, italic=style.is_italic):
        yield _face(found.path, found.number), style.is_bold > found.is_bold, style.is_italic > found.is_italic


@cache
def _face(path: Path, number: int = 0) -> Face:
    face = harfbuzz.Face(path.read_bytes(), number)
    font = harfbuzz.Font(face)
    font.scale = (EM, EM)
    name = re.sub("[^A-Za-z0-9-]", "", face.get_name(_POSTSCRIPT_NAME) or "")[:60]
    return Face(name or "Font", face.get_name(_COPYRIGHT) or "", font)


@lru_cache(maxsize=20_000)
def _shaped(face: Face, text: str) -> Glyph | None:
    buffer = harfbuzz.Buffer()
    buffer.add_str(text)
    buffer.guess_segment_properties()
    harfbuzz.shape(face.font, buffer)
    pen, advance = RecordingPen(), 0
    for shaped, place in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True):
        if not shaped.codepoint:
            return None
        shift = (advance + place.x_offset, place.y_offset)
        face.font.draw_glyph_with_pen(shaped.codepoint, TransformPen(pen, (1, 0, 0, 1, *shift)) if any(shift) else pen)
        advance += place.x_advance
    across = [x for _, points in pen.value for x, _ in points]
    is_blank = unicodedata.category(text[0])[0] in "ZCM" or text in "\u3164\u115f\u1160\uffa0\u2800"
    if not across and (not is_blank or unicodedata.category(text[0]) == "Co"):
        return None  # some Korean fonts map the syllables that they lack to an empty glyph
    return Glyph(face, text, advance, tuple(pen.value), min(across, default=0), max(across, default=0))


@lru_cache(maxsize=20_000)
def _styled(glyph: Glyph, is_bold: bool, is_italic: bool) -> Glyph:
    return replace(glyph, needs_stroke=is_bold, needs_slant=is_italic) if is_bold or is_italic else glyph
