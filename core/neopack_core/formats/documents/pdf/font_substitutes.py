"""Embeds the Latin fonts that a PDF leaves out, as Word does with Arial, so that its pages need not become pictures.

Each is built from this computer's font of that name, or else from the nearest of ours, at the widths that the PDF states.
"""

import io
import re
from pathlib import Path

import pikepdf
from fontTools.fontBuilder import FontBuilder  # type: ignore[import-untyped]
from fontTools.pens.cu2quPen import Cu2QuPen  # type: ignore[import-untyped]
from fontTools.pens.transformPen import TransformPen  # type: ignore[import-untyped]
from fontTools.pens.ttGlyphPen import TTGlyphPen  # type: ignore[import-untyped]
from pikepdf import Dictionary, Name
from reportlab.pdfbase import pdfmetrics

from neopack_core.formats.documents.fonts.typefaces import EM, EMBOLDENING, SLANT, Style, glyph_for

_LETTERS = {code: letter for code in range(32, 256) if (letter := bytes([code]).decode("cp1252", "ignore"))}
_NOT_LETTERS = re.compile("symbol|dings|dingbats", re.IGNORECASE)
_NOT_SYMBOLIC = 32


def embed(source: Path, target: Path) -> tuple[str, ...]:
    """The names of the fonts that were left out. ``target`` is written only if there are any."""
    with pikepdf.open(source) as pdf:
        fonts = [item for item in pdf.objects if isinstance(item, Dictionary) and _is_left_out(item)]
        names = [_name(font) for font in fonts if _embed(pdf, font)]
        if names:
            pdf.save(target)
    return tuple(dict.fromkeys(names))


def _name(font: Dictionary) -> str:
    return re.sub(r"[^A-Za-z0-9,-]", "", bytes(font.get("/BaseFont", b"")).decode("ascii", "ignore")) or "Font"


def _is_left_out(font: Dictionary) -> bool:
    if font.get("/Subtype") not in (Name.TrueType, Name.Type1) or font.get("/Encoding") != Name.WinAnsiEncoding:
        return False
    described = font.get("/FontDescriptor", Dictionary()).keys()
    return not any(key.startswith("/FontFile") for key in described) and not _NOT_LETTERS.search(_name(font))


def _embed(pdf: pikepdf.Pdf, font: Dictionary) -> bool:
    name = _name(font)
    if "/Widths" in font:
        stated = dict(enumerate((round(float(w)) for w in font.Widths.as_list()), int(font.get("/FirstChar", 0))))
    elif name in pdfmetrics.standardFonts:
        stated = dict(enumerate(round(width) for width in pdfmetrics.getFont(name).widths))
    else:
        return False
    widths = {code: max(0, stated.get(code, 0)) for code in range(32, 256)}
    widths[160], widths[173] = widths[32], widths[45]  # which the encoding draws as the space and the hyphen
    program = _program(name, widths)
    descriptor = Dictionary(Type=Name.FontDescriptor, FontName=Name(f"/{name}"), Flags=_NOT_SYMBOLIC, ItalicAngle=0)
    descriptor.FontBBox, descriptor.Ascent, descriptor.Descent = [-EM, -EM, 2 * EM, 2 * EM], 880, -210
    descriptor.CapHeight, descriptor.StemV, descriptor.FontFile2 = (
        720,
        80,
        pdf.make_stream(program, Length1=len(program)),
    )
    font.Subtype, font.BaseFont, font.FontDescriptor = Name.TrueType, Name(f"/{name}"), pdf.make_indirect(descriptor)
    font.FirstChar, font.LastChar, font.Widths = 32, 255, list(widths.values())
    return True


def _program(name: str, widths: dict[int, int]) -> bytes:
    family = re.sub("(?<=[a-z])(?=[A-Z])", " ", re.sub("(PS)?(MT)?([,-].*)?$", "", name))
    style = Style(family, "bold" in name.lower(), bool(re.search("italic|oblique", name.lower())))
    glyphs, advances = {".notdef": TTGlyphPen(None).glyph()}, {".notdef": 0}
    for code, letter in _LETTERS.items():
        pen = TTGlyphPen(None)
        if widths[code] and (glyph := glyph_for(style, letter)) and glyph.advance:
            scale = min(1.1, widths[code] / glyph.advance)
            for shift in (-EMBOLDENING * EM / 2, EMBOLDENING * EM / 2) if glyph.needs_stroke else (0,):
                matrix = (scale, 0, SLANT * glyph.needs_slant, 1, shift + (widths[code] - glyph.advance * scale) / 2, 0)
                glyph.draw(TransformPen(Cu2QuPen(pen, max_err=1), matrix))
        glyphs[f"g{code}"], advances[f"g{code}"] = pen.glyph(), widths[code]
    builder = FontBuilder(EM, isTTF=True)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({ord(letter): f"g{code}" for code, letter in _LETTERS.items()})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics({key: (advances[key], getattr(glyphs[key], "xMin", 0)) for key in glyphs})
    builder.setupHorizontalHeader(ascent=880, descent=-210)
    builder.setupNameTable({"familyName": family, "styleName": "Regular", "psName": name})
    builder.setupPost(keepGlyphNames=False)
    builder.save(program := io.BytesIO())
    return program.getvalue()
