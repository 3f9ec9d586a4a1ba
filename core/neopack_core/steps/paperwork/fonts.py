"""Makes an embeddable TrueType font of just the characters that a form uses.

The Noto fonts have CFF outlines, which ReportLab cannot embed, and no bold. So each glyph that is needed is redrawn
with quadratic curves, and for bold it is drawn several times over, each a little aside.
"""

# mypy: disable-error-code="import-untyped"

import hashlib
import io
import threading
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.pens.transformPen import TransformPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont
from reportlab.pdfbase import pdfmetrics, ttfonts

# fontTools reads a font's tables on first use, and ReportLab's fonts are the whole process's.
LOCK = threading.RLock()

_EM = 1000
_BOLD_SHIFTS = ((-11, -6), (11, -6), (-11, 6), (11, 6))


def fonts_for(language: str) -> tuple[Path, ...]:
    """Noto Sans for Korean, which has Latin and the usual hanja, and for Chinese, whichever the language wants first."""
    import pylopdf_fonts_ko

    found = [Path(pylopdf_fonts_ko.sans_path())]
    try:
        import pylopdf_fonts_zh_cn
    except ImportError:
        return tuple(found)
    found.insert(0 if language == "zh" else 1, Path(pylopdf_fonts_zh_cn.sans_path()))
    return tuple(found)


@cache
def _opened(path: Path) -> tuple[Any, dict[int, str], float]:
    font = TTFont(io.BytesIO(path.read_bytes()), fontNumber=0, lazy=True)
    return font.getGlyphSet(), font.getBestCmap(), _EM / font["head"].unitsPerEm


def _source(character: str, fonts: Sequence[Path]) -> Path | None:
    return next((path for path in fonts if ord(character) in _opened(path)[1]), None)


def printable(text: str, fonts: Sequence[Path]) -> str:
    """A character that no font has is spelled as its code, never dropped."""
    return "".join(
        c if c == "\n" else " " if c.isspace() else c if c >= " " and _source(c, fonts) else f"[U+{ord(c):04X}]"
        for c in text
    )


@cache
def _glyph(path: Path, character: str, is_bold: bool) -> tuple[Any, int]:
    glyphs, names, scale = _opened(path)
    original, outline, pen = glyphs[names[ord(character)]], DecomposingRecordingPen(glyphs), TTGlyphPen(None)
    original.draw(outline)
    for x, y in _BOLD_SHIFTS if is_bold else ((0, 0),):
        outline.replay(TransformPen(Cu2QuPen(pen, 1.0, reverse_direction=True), (scale, 0, 0, scale, x, y)))
    return pen.glyph(), round(original.width * scale)


def register(characters: Iterable[str], fonts: Sequence[Path], *, is_bold: bool) -> str:
    """The name under which ReportLab then knows the font."""
    # A line break is in no font, and looking for it would open them all.
    sources = {c: path for c in sorted({*characters, " "}) if c >= " " and (path := _source(c, fonts))}
    key = hashlib.sha256(repr((sources, is_bold)).encode("utf-8")).hexdigest()[:10]
    name = f"Form{'Bold' if is_bold else 'Text'}-{key}"
    if name in pdfmetrics.getRegisteredFontNames():
        return name
    drawn = {".notdef": (TTGlyphPen(None).glyph(), _EM)}
    drawn |= {f"u{ord(c):05X}": _glyph(path, c, is_bold) for c, path in sources.items()}
    builder = FontBuilder(_EM, isTTF=True)
    builder.setupGlyphOrder(list(drawn))
    builder.setupCharacterMap({ord(c): f"u{ord(c):05X}" for c in sources})
    builder.setupGlyf({glyph_name: glyph for glyph_name, (glyph, _) in drawn.items()})
    builder.setupHorizontalMetrics({n: (width, getattr(glyph, "xMin", 0)) for n, (glyph, width) in drawn.items()})
    builder.setupHorizontalHeader(ascent=880, descent=-120)
    builder.setupNameTable({"familyName": name, "styleName": "Regular", "psName": name, "fullName": name})
    builder.setupOS2(sTypoAscender=880, sTypoDescender=-120, usWinAscent=880, usWinDescent=120, fsType=0)
    builder.setupPost(keepGlyphNames=False)
    data = io.BytesIO()
    builder.save(data)
    data.seek(0)
    pdfmetrics.registerFont(ttfonts.TTFont(name, data))
    return name
