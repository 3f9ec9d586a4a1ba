"""Draws HWP 3, HWP 5, distribution HWP and HWPX as PDF, with rhwp."""

import ctypes
import html
import re
import sys
from contextlib import suppress
from pathlib import Path

import pikepdf

from neopack_core.preservation import fonts
from neopack_core.preservation.failure import Failure, Reason
from neopack_core.preservation.routes import Draft

_POINTS_IN_A_PIXEL = 72 / 96
_TEXT = re.compile(r"<text\b[^>]*>(.*?)</text>", re.DOTALL)
_PICTURE = re.compile(r'<image\b[^>]*?href="data:(?!image/svg)')


def draw(source: Path, target: Path) -> Draft:
    if sys.platform == "linux":
        with suppress(OSError):  # rhwp's wheel uses FreeType without naming it
            ctypes.CDLL("libfreetype.so.6", ctypes.RTLD_GLOBAL)
    import rhwp

    fonts.provide(Path("ttfs"))  # where rhwp looks, under the working directory
    try:
        document = rhwp.Document.from_bytes(source.read_bytes())
    except ValueError as failure:
        is_locked = re.search("암호|encrypt|password|DRM", str(failure), re.IGNORECASE)
        raise Failure(Reason.LOCKED if is_locked else Reason.DAMAGED, str(failure)[:200]) from failure
    laid_out, widths, pictures = [], [], 0
    for number in range(document.page_count):
        svg = document.render_svg(number)
        laid_out += [html.unescape(re.sub("<[^>]*>", "", text)) for text in _TEXT.findall(svg)]
        widths.append(float(match[1]) if (match := re.search(r'<svg[^>]* width="([0-9.]+)', svg)) else 0.0)
        pictures += len(_PICTURE.findall(svg))
    document.export_pdf(str(target))
    with pikepdf.open(target, allow_overwriting_input=True) as pdf:
        for page, width in zip(pdf.pages, widths, strict=False):
            if abs(float(page.mediabox[2]) - width) < 1:  # a one-page document comes out with a point for each pixel
                _shrink(page, pdf)
        pdf.save(target)
    # The pages have the tables, which the body text lacks. The body text shows up what the layout dropped.
    body = "".join(filter(str.isalnum, document.extract_text()))
    return Draft(target, ("".join(laid_out), body), document.page_count, pictures)


def _shrink(page: pikepdf.Page, pdf: pikepdf.Pdf) -> None:
    scale = _POINTS_IN_A_PIXEL
    page.mediabox = pikepdf.Array([float(edge) * scale for edge in page.mediabox.as_list()])
    page.contents_add(pdf.make_stream(f"q {scale} 0 0 {scale} 0 0 cm\n".encode("ascii")), prepend=True)
    page.contents_add(pdf.make_stream(b"\nQ"))
    page.contents_coalesce()
    for _, pattern in page.resources.get(
        "/Pattern", pikepdf.Dictionary()
    ).items():  # placed on the page, whatever cm says
        matrix = pikepdf.Matrix(pattern.get("/Matrix", pikepdf.Matrix().as_array()))
        pattern.Matrix = (matrix @ pikepdf.Matrix().scaled(scale, scale)).as_array()
