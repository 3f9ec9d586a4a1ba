"""Writes a page's text where it stood, unseen, so that a picture of the page can still be searched and copied from."""

import ctypes
import math
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from functools import cache

import pypdfium2 as pdfium
from pypdfium2 import raw

from neopack_core.formats.documents.fonts.embedding import Embedder
from neopack_core.formats.documents.fonts.typefaces import EM, Face, Glyph
from neopack_core.formats.documents.pdf import pages

_FACE = Face("Unseen", "", None)
# Readers find a letter by its ink, so each glyph is a box.
_BOX = (("moveTo", ((0, 0),)), *(("lineTo", (corner,)) for corner in ((EM, 0), (EM, 700), (0, 700))), ("closePath", ()))
_FINE = 100  # PDFium maps a page to whole pixels, so it is asked for this many to a point


def letters(page: pdfium.PdfPage) -> Counter[str]:
    return Counter(filter(str.isalnum, unicodedata.normalize("NFKC", pages.text_of(page))))


def unseen_text(page: pdfium.PdfPage, embedder: Embedder, width: float, height: float) -> str:
    """For a page of that size which is not rotated."""
    steps, font = ["BT 3 Tr"], ""
    for letter, (x, y), (along_x, along_y), (up_x, up_y) in _placed(page, width, height):
        name, code = embedder.code(_glyph(letter))
        steps.append(f"{name} 1 Tf" if name != font else "")
        steps.append(f"{along_x:.2f} {along_y:.2f} {up_x:.2f} {up_y:.2f} {x:.2f} {y:.2f} Tm <{code}> Tj")
        font = name
    return "\n".join([*filter(None, steps), "ET"]) if font else ""


@cache
def _glyph(letter: str) -> Glyph:
    return Glyph(_FACE, letter, EM, _BOX)


Point = tuple[float, float]


def _placed(page: pdfium.PdfPage, width: float, height: float) -> Iterator[tuple[str, Point, Point, Point]]:
    """Each letter, its origin, its advance and its height, as the page is shown."""

    def shown(x: float, y: float) -> Point:
        across, down = ctypes.c_int(), ctypes.c_int()
        raw.FPDF_PageToDevice(page.raw, 0, 0, round(width * _FINE), round(height * _FINE), 0, x, y, across, down)
        return min(max(across.value / _FINE, 0), width), min(max(height - down.value / _FINE, 0), height)

    with closing(page.get_textpage()) as text:
        x, y, high = ctypes.c_double(), ctypes.c_double(), ""
        for index in range(text.count_chars()):
            letter = chr(min(raw.FPDFText_GetUnicode(text.raw, index), 0x10FFFF)).replace("\x02", "-")
            if "\ud800" <= letter < "\udc00":
                high = letter
                continue
            letter, high = (high + letter).encode("utf-16", "surrogatepass").decode("utf-16", "ignore"), ""
            is_unreal = raw.FPDFText_IsGenerated(text.raw, index) or letter in ("", "\ufeff", "\ufffe")
            if is_unreal or unicodedata.category(letter[0]) == "Cc":
                continue
            raw.FPDFText_GetCharOrigin(text.raw, index, x, y)
            left, bottom, right, top = text.get_charbox(index, loose=True)
            angle = -raw.FPDFText_GetCharAngle(text.raw, index)
            is_upright = abs(math.cos(angle)) > 0.7
            advance, size = (right - left, top - bottom) if is_upright else (top - bottom, right - left)
            turn = angle - math.radians(page.get_rotation())
            cos, sin = math.cos(turn), math.sin(turn)
            advance, size = min(max(advance, 1), 500), min(max(size * 0.8, 2), 500)
            yield letter, shown(x.value, y.value), (advance * cos, advance * sin), (-size * sin, size * cos)
