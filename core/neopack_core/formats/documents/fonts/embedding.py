"""Embeds the glyphs that a PDF shows, as PDF/A-1 wants them: a CID-keyed CFF font for each face, with its text.

The fonts are built from outlines. So each text has a code of its own, even where two letters share a glyph.
"""

import hashlib
import struct
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from typing import Any

import pikepdf
from fontTools.pens.recordingPen import replayRecording  # type: ignore[import-untyped]
from fontTools.pens.t2CharStringPen import T2CharStringPen  # type: ignore[import-untyped]
from pikepdf import Array, Dictionary, Name

from neopack_core.formats.documents.fonts.typefaces import Face, Glyph

_MOST_GLYPHS = 8000  # PDF/A-1 allows an array, such as the widths, 8,191 members
_BOX = (-1000, -1100, 3000, 1900)
_FIRST_STRING = 391
_ADOBE_IDENTITY = b"\xf8\x1b\xf8\x1c\x8b\x0c\x1e"  # ROS, in the short numbers that veraPDF expects there
_MAP_START = (
    "/CIDInit /ProcSet findresource begin 12 dict begin begincmap\n"
    "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def\n"
    "/CMapName /Adobe-Identity-UCS def /CMapType 2 def\n1 begincodespacerange <0000> <FFFF> endcodespacerange\n"
)
_MAP_END = "endcmap CMapName currentdict /CMap defineresource pop end end\n"


class Embedder:
    """Give ``fonts`` to each page as its /Font resources, and call ``finish`` before saving."""

    def __init__(self, pdf: pikepdf.Pdf) -> None:
        self._pdf = pdf
        self.fonts = pdf.make_indirect(Dictionary())
        self._codes: dict[Glyph, tuple[str, str]] = {}
        self._by_outline: dict[tuple[int, str, int], tuple[str, str]] = {}
        self._glyphs: dict[str, list[Glyph]] = {}
        self._open: dict[Face, str] = {}

    def code(self, glyph: Glyph) -> tuple[str, str]:
        """The name of its font, such as /F0, and its code as four hexadecimal digits."""
        if known := self._codes.get(glyph):
            return known
        key = (id(glyph.outline), glyph.text, id(glyph.face))  # stroked and slanted glyphs share their outline
        if key not in self._by_outline:
            name = self._open.get(glyph.face)
            if name is None or len(self._glyphs[name]) == _MOST_GLYPHS:
                name = self._open[glyph.face] = f"/F{len(self._glyphs)}"
            self._glyphs.setdefault(name, []).append(glyph)
            self._by_outline[key] = name, f"{len(self._glyphs[name]):04X}"
        return self._codes.setdefault(glyph, self._by_outline[key])

    def finish(self) -> None:
        for name, glyphs in self._glyphs.items():
            self.fonts[name] = self._font(glyphs)

    def _font(self, glyphs: Sequence[Glyph]) -> pikepdf.Object:
        pdf, face = self._pdf, glyphs[0].face
        programs = [_program((), 0), *(_program(glyph.outline, glyph.advance) for glyph in glyphs)]
        tag = "".join(chr(ord("A") + byte % 26) for byte in hashlib.sha256(b"".join(programs)).digest()[:6])
        name, spare = f"{tag}+{face.name}", -len(programs) % 8
        present = ((1 << len(programs)) - 1 << spare).to_bytes((len(programs) + spare) // 8)
        descriptor = Dictionary(
            Type=Name.FontDescriptor,
            FontName=Name(f"/{name}"),
            Flags=4,
            FontBBox=Array(_BOX),
            ItalicAngle=0,
            Ascent=880,
            Descent=-120,
            CapHeight=730,
            StemV=80,
            CIDSet=pdf.make_stream(present),
            FontFile3=pdf.make_stream(_compact_font(name, face.notice, programs), Subtype=Name.CIDFontType0C),
        )
        descendant = Dictionary(
            Type=Name.Font,
            Subtype=Name.CIDFontType0,
            BaseFont=Name(f"/{name}"),
            CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
            FontDescriptor=pdf.make_indirect(descriptor),
            W=Array([0, Array([0, *(glyph.advance for glyph in glyphs)])]),
        )
        font = Dictionary(
            Type=Name.Font,
            Subtype=Name.Type0,
            BaseFont=Name(f"/{name}"),
            Encoding=Name("/Identity-H"),
            DescendantFonts=Array([pdf.make_indirect(descendant)]),
            ToUnicode=pdf.make_stream(_text_map(glyphs)),
        )
        return pdf.make_indirect(font)


def _text_map(glyphs: Sequence[Glyph]) -> bytes:
    pairs = [f"<{code:04X}> <{glyph.text.encode('utf-16-be').hex()}>\n" for code, glyph in enumerate(glyphs, 1)]
    blocks = (pairs[start : start + 100] for start in range(0, len(pairs), 100))
    body = "".join(f"{len(block)} beginbfchar\n{''.join(block)}endbfchar\n" for block in blocks)
    return (_MAP_START + body + _MAP_END).encode("ascii")


@lru_cache(maxsize=20_000)
def _program(outline: tuple[Any, ...], advance: int) -> bytes:
    replayRecording(outline, pen := T2CharStringPen(advance, None))
    program = pen.getCharString()
    program.compile()
    return bytes(program.bytecode)


def _compact_font(name: str, notice: str, programs: Sequence[bytes]) -> bytes:
    """As Adobe's Technical Note 5176 lays it out. Every number takes five bytes, so offsets do not change sizes."""
    count = len(programs)
    charset, selector = struct.pack(">BHH", 2, 1, count - 2), struct.pack(">BHHBH", 3, 1, 0, 0, count)
    outlines, private = _index(programs), _entry(b"\x14", 0) + _entry(b"\x15", 0)

    def head(start: int) -> bytes:
        places = list(accumulate(map(len, (charset, selector, outlines)), initial=start))
        top = _ADOBE_IDENTITY + _entry(b"\x01", _FIRST_STRING + 2)
        top += _entry(b"\x05", *_BOX) + _entry(b"\x0c\x22", count)
        top += b"".join(map(_entry, (b"\x0f", b"\x0c\x25", b"\x11", b"\x0c\x24"), places))
        strings = [b"Adobe", b"Identity", notice.encode("ascii", "ignore")[:500] or name.encode("ascii")]
        return b"\1\0\4\4" + _index([name.encode("ascii")]) + _index([top]) + _index(strings) + b"\0\0"

    def subfonts(private_start: int) -> bytes:
        return _index([_entry(b"\x12", len(private), private_start)])

    front = head(len(head(0))) + charset + selector + outlines
    return front + subfonts(len(front) + len(subfonts(0))) + private


def _entry(operator: bytes, *operands: int) -> bytes:
    return b"".join(struct.pack(">Bi", 29, operand) for operand in operands) + operator


def _index(items: Sequence[bytes]) -> bytes:
    offsets = accumulate(map(len, items), initial=1)
    return struct.pack(f">HB{len(items) + 1}I", len(items), 4, *offsets) + b"".join(items)
