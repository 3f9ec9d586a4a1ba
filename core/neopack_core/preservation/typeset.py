"""Sets plain text on A4 pages, in a font made of just the letters that it uses."""

import hashlib
import io
import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import pikepdf
from fontTools.fontBuilder import FontBuilder  # type: ignore[import-untyped]
from fontTools.pens.cu2quPen import Cu2QuPen  # type: ignore[import-untyped]
from fontTools.pens.ttGlyphPen import TTGlyphPen  # type: ignore[import-untyped]
from fontTools.ttLib import TTFont  # type: ignore[import-untyped]
from pikepdf import Dictionary, Name

from neopack_core.findings import Refusal
from neopack_core.preservation import fonts
from neopack_core.preservation.failure import Failure, Reason
from neopack_core.preservation.routes import Draft
from neopack_core.text import decode_text

_WIDTH, _HEIGHT, _MARGIN, _SIZE, _LEADING = 595, 842, 56, 10, 15  # points
_EM, _ASCENT, _DESCENT = 1000, 880, -120  # the units of all our fonts
_LINES_ON_A_PAGE = (_HEIGHT - 2 * _MARGIN) // _LEADING
_ROOM = (_WIDTH - 2 * _MARGIN) * _EM // _SIZE
_UNSEEN = re.compile("[\x00-\x08\x0e-\x1f\x7f\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufe00-\ufe0f\ufeff]")


def text_of(source: Path) -> str:
    try:
        return unicodedata.normalize("NFC", _UNSEEN.sub("", decode_text(source.read_bytes(), source)))
    except Refusal as refusal:
        raise Failure(Reason.ENCODING) from refusal


def draw(source: Path, target: Path) -> Draft:
    text = text_of(source)
    sheets = [[re.sub(r"[^\S\u3000]", " ", line.expandtabs()) for line in s.splitlines()] for s in text.split("\f")]
    letters = sorted({letter for sheet in sheets for line in sheet for letter in line} | {" "})
    if missing := [letter for letter in letters if _glyph(letter) is None]:
        raise Failure(Reason.TEXT_LOST, "".join(missing[:20]))
    widths = {letter: glyph[1] for letter in letters if (glyph := _glyph(letter))}
    codes = {ord(letter): f"{number:04X}" for number, letter in enumerate(letters, 1)}
    with pikepdf.new() as pdf:
        resources = pdf.make_indirect(Dictionary(Font=Dictionary(F=_font(pdf, letters))))
        for sheet in [sheet for sheet in sheets if sheet] or [[""]]:
            lines = [part for line in sheet for part in _wrapped(line, widths)]
            for start in range(0, len(lines), _LINES_ON_A_PAGE):
                shown = "".join(
                    f"T* <{line.translate(codes)}> Tj\n" for line in lines[start : start + _LINES_ON_A_PAGE]
                )
                content = f"BT /F {_SIZE} Tf {_LEADING} TL {_MARGIN} {_HEIGHT - _MARGIN} Td\n{shown}ET"
                page = pdf.add_blank_page(page_size=(_WIDTH, _HEIGHT))
                page.obj.Resources, page.obj.Contents = resources, pdf.make_stream(content.encode("ascii"))
        pdf.save(target)
        return Draft(target, (text,), len(pdf.pages))


def _wrapped(line: str, widths: dict[str, int]) -> Iterator[str]:
    start = used = 0
    for position, letter in enumerate(line):
        if used + widths[letter] > _ROOM:
            end = line.rfind(" ", (start + position) // 2, position) + 1 or position
            yield line[start:end]
            start, used = end, sum(widths[each] for each in line[end:position])
        used += widths[letter]
    yield line[start:]


@cache
def _face(path: Path) -> tuple[dict[int, str], Any]:
    font = TTFont(path, lazy=True)
    return font.getBestCmap(), font.getGlyphSet()


@cache
def _glyph(letter: str) -> tuple[Any, int] | None:
    """A letter's TrueType outline and width, from the first of our fonts that has it."""
    for path in (fonts.sans(), fonts.serif(), fonts.mathematics()):
        names, glyphs = _face(path)
        if ord(letter) in names:
            glyph, pen = glyphs[names[ord(letter)]], TTGlyphPen(None)
            glyph.draw(Cu2QuPen(pen, max_err=1, reverse_direction=True))
            outline = pen.glyph()
            outline.recalcBounds(None)
            return outline, round(glyph.width)
    return None


def _font(pdf: pikepdf.Pdf, letters: Sequence[str]) -> pikepdf.Object:
    """Letter n of ``letters``, counted from 1, gets the code n."""
    glyphs = {".notdef": (TTGlyphPen(None).glyph(), _EM)} | {f"g{ord(c)}": g for c in letters if (g := _glyph(c))}
    builder = FontBuilder(_EM, isTTF=True)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({ord(letter): f"g{ord(letter)}" for letter in letters})
    builder.setupGlyf({name: outline for name, (outline, _) in glyphs.items()})
    builder.setupHorizontalMetrics({name: (width, getattr(o, "xMin", 0)) for name, (o, width) in glyphs.items()})
    builder.setupHorizontalHeader(ascent=_ASCENT, descent=_DESCENT)
    builder.setupNameTable({"familyName": "Text", "styleName": "Regular", "psName": "Text"})
    builder.setupPost(keepGlyphNames=False)
    builder.save(program := io.BytesIO())

    tag = "".join(chr(ord("A") + byte % 26) for byte in hashlib.sha256("".join(letters).encode()).digest()[:6])
    name = Name(f"/{tag}+Text")
    descriptor = Dictionary(
        Type=Name.FontDescriptor, FontName=name, Flags=4, FontBBox=[-_EM, -_EM, 3 * _EM, 2 * _EM], ItalicAngle=0,
        Ascent=_ASCENT, Descent=_DESCENT, CapHeight=733, StemV=80,
        FontFile2=pdf.make_stream(program.getvalue(), Length1=len(program.getvalue())),
    )  # fmt: skip
    descendant = Dictionary(
        Type=Name.Font, Subtype=Name.CIDFontType2, BaseFont=name, CIDToGIDMap=Name.Identity,
        CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
        FontDescriptor=pdf.make_indirect(descriptor), W=[0, [width for _, width in glyphs.values()]],
    )  # fmt: skip
    font = Dictionary(
        Type=Name.Font, Subtype=Name.Type0, BaseFont=name, Encoding=Name("/Identity-H"),
        DescendantFonts=[pdf.make_indirect(descendant)], ToUnicode=pdf.make_stream(_to_unicode(letters)),
    )  # fmt: skip
    return pdf.make_indirect(font)


def _to_unicode(letters: Sequence[str]) -> bytes:
    pairs = [f"<{number:04X}> <{letter.encode('utf-16-be').hex()}>" for number, letter in enumerate(letters, 1)]
    blocks = (pairs[start : start + 100] for start in range(0, len(pairs), 100))
    lines = (
        "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
        "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
        "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
        "1 begincodespacerange <0000> <FFFF> endcodespacerange",
        *(f"{len(block)} beginbfchar {' '.join(block)} endbfchar" for block in blocks),
        "endcmap CMapName currentdict /CMap defineresource pop end end",
    )
    return "\n".join(lines).encode("ascii")
