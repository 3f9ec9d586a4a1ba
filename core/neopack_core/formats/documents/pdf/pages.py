"""Reads and draws the pages of a PDF, with PDFium. Only ever run in a sandbox."""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path

import pypdfium2 as pdfium
from PIL import Image
from pypdfium2 import raw

from neopack_core.formats.documents.failure import Failure, Reason
from neopack_core.formats.documents.fonts import bundled as fonts

_MOST_PIXELS = 40_000_000


@contextmanager
def opened(path: Path) -> Iterator[pdfium.PdfDocument]:
    _add_our_fonts()
    try:
        document = pdfium.PdfDocument(path)
    except pdfium.PdfiumError as failure:
        is_locked = raw.FPDF_GetLastError() in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY)
        raise Failure(Reason.LOCKED if is_locked else Reason.DAMAGED) from failure
    with closing(document):
        if document.get_formtype() == raw.FORMTYPE_ACRO_FORM:
            document.init_forms()
        yield document


def each_page(document: pdfium.PdfDocument) -> Iterator[pdfium.PdfPage]:
    for number in range(len(document)):
        with closing(document[number]) as page:
            yield page


def text_of(page: pdfium.PdfPage) -> str:
    with closing(page.get_textpage()) as text:
        count = text.count_chars()
        units = "".join(chr(raw.FPDFText_GetUnicode(text.raw, index)) for index in range(count))
    # PDFium gives a hyphen that ends a line as U+0002, and some letters as two surrogates.
    return units.replace("\x02", "-").encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def picture_of(page: pdfium.PdfPage, scale: float) -> Image.Image:
    """``scale`` is in pixels for each point. A huge page gets less."""
    width, height = page.get_size()
    picture: Image.Image = page.render(scale=min(scale, (_MOST_PIXELS / (width * height)) ** 0.5)).to_pil()
    return picture.convert("RGB")


def undrawn_letters(page: pdfium.PdfPage) -> str:
    """The letters whose font the PDF leaves out, and for which this computer has none either."""
    missing: dict[str, None] = {}
    with closing(page.get_textpage()) as text:
        for index in range(text.count_chars()):
            code, shown = raw.FPDFText_GetUnicode(text.raw, index), raw.FPDFText_GetTextObject(text.raw, index)
            if not shown or not chr(code).isalnum():
                continue
            font = raw.FPDFTextObj_GetFont(shown)
            is_hidden = raw.FPDFTextObj_GetTextRenderMode(shown) == raw.FPDF_TEXTRENDERMODE_INVISIBLE
            if not is_hidden and not raw.FPDFFont_GetIsEmbedded(font):
                left, _, right, _ = text.get_charbox(index)
                if right - left < 0.02:  # the box is that of the glyph's ink
                    missing[chr(code)] = None
    return "".join(missing)


def lacks_a_font(page: pdfium.PdfPage) -> bool:
    """Whether it shows text in a font that the PDF leaves out."""
    return any(
        raw.FPDFTextObj_GetTextRenderMode(shown.raw) != raw.FPDF_TEXTRENDERMODE_INVISIBLE
        and not raw.FPDFFont_GetIsEmbedded(raw.FPDFTextObj_GetFont(shown.raw))
        for shown in page.get_objects([raw.FPDF_PAGEOBJ_TEXT])
    )


@cache
def _add_our_fonts() -> object:
    """Starts PDFium anew, so that it finds a Korean font for PDFs that leave theirs out. Windows has its own."""
    if sys.platform != "linux":
        return None
    folders = [bytes(fonts.sans().parent), b"/usr/share/fonts", b"/usr/local/share/fonts", None]
    paths = (ctypes.c_char_p * len(folders))(*folders)
    config = raw.FPDF_LIBRARY_CONFIG(version=2)
    config.m_pUserFontPaths = ctypes.cast(paths, type(config.m_pUserFontPaths))
    raw.FPDF_DestroyLibrary()
    raw.FPDF_InitLibraryWithConfig(config)
    return paths  # PDFium keeps the pointer
