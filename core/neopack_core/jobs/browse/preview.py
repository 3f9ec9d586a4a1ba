"""Turns a document into text or page pictures. Whatever parses it runs in a sandbox, and nothing in it is run."""

import io
import re
import shutil
import threading
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path, PurePath

from neopack_core.formats.documents import cache
from neopack_core.formats.documents.condition import PDF, TEXT, examine
from neopack_core.formats.documents.failure import Failure, Reason
from neopack_core.formats.documents.routes import make_draft, route_for
from neopack_core.formats.documents.sandbox import Limits, Sandbox
from neopack_core.jobs.browse.documents import Document
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.plumbing.text import decode_text

LIMIT_BYTES = 500_000_000
TEXT_BYTES = 1_000_000
LIMITS = Limits(seconds=120)
_LONG_LINE = re.compile("[^\n]{2000}(?=[^\n])")
# How PDF, ZIP, a compound file, HWP 3, RTF and the pictures start. Nothing else is worth decoding.
_PAGED = re.compile(
    rb"PK\x03\x04|\xd0\xcf|HWP Doc|\{\\rtf|\xff\xd8|\x89PNG|GIF8|II\*|MM\0\*|BM....\0{4}|RIFF....WEBP", re.DOTALL
)


@dataclass(frozen=True, slots=True)
class Text:
    text: str
    is_cut: bool


@dataclass(frozen=True, slots=True)
class Pages:
    """``sizes`` are in points. ``loss`` is what the pages lack of the document."""

    path: Path
    sizes: tuple[tuple[float, float], ...]
    loss: Failure | None = None


@dataclass(frozen=True, slots=True)
class Picture:
    width: int
    height: int
    rgb: bytes


Preview = Text | Pages | Failure


class Previewer:
    """For one document at a time, whose decoded bytes it keeps in a scratch folder until the next, or ``close``."""

    def __init__(self) -> None:
        self._sandbox = Sandbox(LIMITS)
        self._lock = threading.Lock()
        self._scratch: Path | None = None

    def open(self, document: Document, progress: Progress) -> Preview:
        """Refuses a document that its package does not hold whole."""
        with self._lock:
            self._forget()
            head = _head(document)
            if not _PAGED.match(head) and b"%PDF-" not in head[:1024]:
                condition = examine(io.BytesIO(head))
                if condition.kind is TEXT:
                    return _text(head)
                return Failure(Reason.LOCKED if condition.is_locked else Reason.UNSUPPORTED)
            self._scratch = cache.new_scratch()
            try:
                _decode(document, self._scratch / "document", progress)
                return self._sandbox.call(progress, _lay_out, self._scratch)
            except Failure as failure:
                return failure

    def draw(self, pages: Pages, number: int, scale: float, progress: Progress) -> Picture | Failure:
        """``scale`` is in pixels for each point. A huge page gets fewer."""
        try:
            return self._sandbox.call(progress, _draw, pages.path, number, scale)
        except Failure as failure:
            return failure

    def close(self) -> None:
        with self._lock:
            self._sandbox.close()
            self._forget()

    def _forget(self) -> None:
        if self._scratch:
            shutil.rmtree(self._scratch, ignore_errors=True)
        self._scratch = None


def shortened(text: str, *, is_cut: bool = False) -> Text:
    """A window lays a line out all at once, so one of a megabyte would hold it still."""
    return Text(_LONG_LINE.sub("\\g<0>\n", text[:TEXT_BYTES]), is_cut or len(text) > TEXT_BYTES)


def _head(document: Document) -> bytes:
    head = bytearray()
    for chunk in document.chunks():
        head += chunk
        if len(head) > TEXT_BYTES:
            break
    return bytes(head[: TEXT_BYTES + 1])


def _text(head: bytes) -> Text | Failure:
    is_cut = len(head) > TEXT_BYTES
    for spare in range(4 if is_cut else 1):  # the cut may fall inside a letter
        with suppress(Refusal):
            return shortened(decode_text(head[: TEXT_BYTES - spare], PurePath()), is_cut=is_cut)
    return Failure(Reason.ENCODING)


def _decode(document: Document, target: Path, progress: Progress) -> None:
    if (document.size_bytes or 0) > LIMIT_BYTES:
        raise Failure(Reason.TOO_LARGE)
    with target.open("wb") as stream:
        for chunk in document.chunks():
            stream.write(chunk)
            progress.check()
            if stream.tell() > LIMIT_BYTES:
                raise Failure(Reason.TOO_LARGE)


def _lay_out(scratch: Path) -> Pages:
    from neopack_core.formats.documents import losses
    from neopack_core.formats.documents.pdf import pages

    source = scratch / "document"
    with source.open("rb") as stream:
        condition = examine(stream)
    if condition.is_locked and condition.kind is not PDF:
        raise Failure(Reason.LOCKED)
    if condition.is_damaged and condition.kind is not PDF:  # PDFium shows what it can of one that is cut short
        raise Failure(Reason.DAMAGED)
    route = route_for(condition.kind.media_type if condition.kind else "", "", 0)
    draft = make_draft(route, source, scratch / "pages.pdf")
    with pages.opened(draft.path) as document:
        sizes = tuple(document.get_page_size(number) for number in range(len(document)))
    if not sizes:
        raise Failure(Reason.DAMAGED)
    try:
        losses.require_whole(draft)
    except Failure as loss:
        return Pages(draft.path, sizes, loss)
    return Pages(draft.path, sizes, Failure(Reason.DAMAGED) if condition.is_damaged else None)


def _draw(path: Path, number: int, scale: float) -> Picture:
    from neopack_core.formats.documents.pdf import pages

    with pages.opened(path) as document, closing(document[number]) as page:
        picture = pages.picture_of(page, scale)
    return Picture(picture.width, picture.height, picture.tobytes())


def why_not_shown(failure: Failure) -> Message:
    if failure.reason in (Reason.UNSUPPORTED, Reason.TOO_LARGE):
        return Message(f"browse.not_shown_{failure.reason}")
    return Message("browse.not_shown", why=failure.reason.message)


def is_shown_by_its_copy(document: Document) -> bool:
    """An office file, which takes some seconds to draw."""
    return re.fullmatch("(doc|xls|ppt)[xm]?|od[tspg]|rtf", document.format_name.lower()) is not None
