"""Draws HWP 3, HWP 5, distribution HWP and HWPX as PDF/A. rhwp lays each page out, once, as SVG."""

import ctypes
import io
import re
import sys
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from neopack_core.preservation import hwp_gaps, hwp_source
from neopack_core.preservation.failure import Defect, Failure, Flaw, Reason
from neopack_core.preservation.routes import Draft
from neopack_core.preservation.svg_pdf import Book

if TYPE_CHECKING:
    import rhwp

# Of a document's letters. With more out of place, the pages are not a likeness of the document.
_MOST_MISPLACED = 0.1


def draw(source: Path, target: Path) -> Draft:
    document = _opened(source)
    stated, book = _stated(source, document), Book()
    for number in range(document.page_count):
        book.add(document.render_svg(number))
    defects = []
    if stated.pages not in (None, document.page_count):
        defects.append(Defect(Flaw.PAGE_COUNT, detail=f"{document.page_count} / {stated.pages}"))
    body = hwp_gaps.letters("".join(stated.paragraphs))
    gaps = hwp_gaps.find(stated.paragraphs, book.pages)
    if gaps and len(hwp_gaps.letters("".join(gap.text for gap in gaps))) <= _MOST_MISPLACED * len(body):
        defects.append(Defect(Flaw.MISPLACED, tuple(sorted({gap.page for gap in gaps}))))
        for svg in hwp_gaps.supplement(gaps):
            book.add(svg)
    elif gaps:
        raise Failure(Reason.TEXT_LOST, gaps[0].text.strip()[:20])
    return book.save(target, body, defects=tuple(defects))


def text_of(source: Path) -> str:
    """The words of the body, with its tables, text boxes and notes."""
    return "\n".join(_stated(source, _opened(source)).paragraphs)


def _opened(source: Path) -> "rhwp.Document":
    if sys.platform == "linux":
        with suppress(OSError):  # rhwp's wheel uses FreeType without naming it
            ctypes.CDLL("libfreetype.so.6", ctypes.RTLD_GLOBAL)
    import rhwp

    try:
        return rhwp.Document.from_bytes(source.read_bytes())
    except ValueError as failure:
        is_locked = re.search("암호|encrypt|password|DRM", str(failure), re.IGNORECASE)
        raise Failure(Reason.LOCKED if is_locked else Reason.DAMAGED, str(failure)[:200]) from failure


def _stated(source: Path, document: "rhwp.Document") -> hwp_source.Stated:
    """From the file itself. Where only rhwp can read that, from what rhwp read, before it laid anything out."""
    stated = hwp_source.Stated()
    with suppress(OSError, SyntaxError, zipfile.BadZipFile, zlib.error), source.open("rb") as stream:
        stated = hwp_source.read(stream)
    if stated.paragraphs:
        return stated
    try:
        paragraphs = hwp_source.read(io.BytesIO(document.to_hwpx_bytes())).paragraphs
    except (ValueError, SyntaxError):
        paragraphs = tuple(document.paragraphs())
    return hwp_source.Stated(paragraphs, stated.pages)
