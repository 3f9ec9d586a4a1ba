"""Draws HWP 3, HWP 5, distribution HWP and HWPX as PDF/A. rhwp lays each page out, once, as SVG."""

import ctypes
import io
import re
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from neopack_core.formats.documents import zips
from neopack_core.formats.documents.failure import Defect, Failure, Flaw, Reason
from neopack_core.formats.documents.hwp import gaps as hwp_gaps
from neopack_core.formats.documents.hwp import source as hwp_source
from neopack_core.formats.documents.losses import Incomplete
from neopack_core.formats.documents.routes import Draft
from neopack_core.formats.documents.svg.drawing import Book

if TYPE_CHECKING:
    import rhwp

T = TypeVar("T")

# With more of its letters out of place, the pages are no likeness of a document. A short one may have a line or two.
_MOST_MISPLACED, _FEW_LETTERS = 0.1, 100
_EMPTY_FRAME = re.compile(r'<rect [^>]*stroke="#999999" stroke-dasharray="4"/>')
_FORM_LABEL = re.compile(r"""(font-family="'맑은 고딕',sans-serif">)([^<]*&[^<]*)""")
# Changes to the HWPX form of a document, each of which gets round some of rhwp's losses: none, new line breaks, and
# tables taken out of their lines.
_DETOURS = (
    (rb"\A", b""),
    (rb"(?s)<hp:linesegarray>.*?</hp:linesegarray>", b""),
    (rb'(<hp:tbl [^>]*>\s*<hp:sz [^>]*>\s*<hp:pos treatAsChar=)"1"', rb'\1"0"'),
)


class _Layout(NamedTuple):
    book: Book
    gaps: list[hwp_gaps.Gap]

    @property
    def misplaced_letters(self) -> int:
        return self.overlapped_letters + sum(len(hwp_gaps.letters(gap.text)) for gap in self.gaps)

    @property
    def overlapped_letters(self) -> int:
        return sum(page.overlapped for page in self.book.pages)

    def is_as_sound_as(self, other: "_Layout") -> bool:
        return self.pictures >= other.pictures and self.overlapped_letters <= other.overlapped_letters

    @property
    def pictures(self) -> int:
        return sum(page.pictures for page in self.book.pages)


def draw(source: Path, target: Path) -> Draft:
    document = _opened(source.read_bytes())
    stated = _stated(source, document)
    body = hwp_gaps.letters("".join(stated.paragraphs))
    layout, defects = _laid_out(document, stated), []
    count = max(len(body), sum(len(hwp_gaps.letters(page.text + page.equations)) for page in layout.book.pages))
    allowed = max(_MOST_MISPLACED * count, min(_FEW_LETTERS, count / 2))
    if layout.misplaced_letters > allowed:
        first, others = layout, _detours(source, document, stated)
        layout = next((it for it in others if it.misplaced_letters <= allowed and it.is_as_sound_as(first)), first)
        if layout is first:
            return Incomplete(first.book.save(target).path, lost="".join(gap.text for gap in first.gaps).strip())
        defects.append(Defect(Flaw.RELAID))
    book, gaps = layout
    if stated.pages not in (None, len(book.pages)):
        defects.append(Defect(Flaw.PAGE_COUNT, detail=f"{len(book.pages)} / {stated.pages}"))
    is_named = any(Flaw.PICTURE in page.flaws for page in book.pages)
    if not is_named and (drawn := sum(page.frames for page in book.pages)) < stated.pictures:
        defects.append(Defect(Flaw.PICTURE, detail=f"{stated.pictures - drawn} / {stated.pictures}"))
    if gaps:
        defects.append(Defect(Flaw.MISPLACED, tuple(sorted({gap.page for gap in gaps}))))
        for svg in hwp_gaps.supplement(gaps):
            book.add(svg)
    return book.save(target, body, defects=tuple(defects))


def _laid_out(document: "rhwp.Document", stated: hwp_source.Stated) -> _Layout:
    book, empty_frames = Book(stated.paragraphs), stated.empty_frames
    for number in range(document.page_count):
        svg = _FORM_LABEL.sub(_mended_label, document.render_svg(number))
        if empty_frames:  # Hancom Office prints nothing for them
            svg, count = _EMPTY_FRAME.subn("", svg, empty_frames)
            empty_frames -= count
        book.add(svg)
    gaps = hwp_gaps.find(stated.paragraphs, book.pages)
    if gaps and any(page.hidden for page in book.pages):
        # The other hidden lines are the parts of a split row that another page shows.
        missing = "\n".join(hwp_gaps.letters(gap.text) for gap in gaps)
        book.reveal(lambda line: hwp_gaps.letters(line) in missing)
        gaps = hwp_gaps.find(stated.paragraphs, book.pages)
    return _Layout(book, gaps)


def _mended_label(label: re.Match[str]) -> str:
    """rhwp escapes a form control's label twice, and keeps the doubled & with which a label spells one."""
    return label[1] + re.sub("&amp;(amp|lt|gt|quot|apos);", r"&\1;", label[2]).replace("&amp;&amp;", "&amp;")


def _detours(source: Path, document: "rhwp.Document", stated: hwp_source.Stated) -> Iterator[_Layout]:
    is_hwpx = zipfile.is_zipfile(source)
    if not (hwpx := source.read_bytes() if is_hwpx else _tried(document.to_hwpx_bytes)):
        return

    def changed(pattern: bytes, replacement: bytes) -> _Layout:
        return _laid_out(
            _opened(zips.edited(hwpx, ".*/section.*", lambda xml: re.sub(pattern, replacement, xml))), stated
        )

    yield from filter(None, (_tried(partial(changed, *detour)) for detour in _DETOURS[is_hwpx:]))


def _tried(step: Callable[[], T]) -> T | None:
    """A detour that rhwp fails on must not cost the layout that there is."""
    try:
        return step()
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in Rust is no Exception
        return None


def text_of(source: Path) -> str:
    """The words of the body, with its tables, text boxes and notes."""
    return "\n".join(_stated(source, _opened(source.read_bytes())).paragraphs)


def _opened(data: bytes) -> "rhwp.Document":
    if sys.platform == "linux":
        with suppress(OSError):  # rhwp's wheel uses FreeType without naming it
            ctypes.CDLL("libfreetype.so.6", ctypes.RTLD_GLOBAL)
    import rhwp

    try:
        return rhwp.Document.from_bytes(zips.with_slashes(data))
    except (ValueError, zipfile.BadZipFile) as failure:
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
    return replace(stated, paragraphs=paragraphs)
