"""The words of a document, with those of its tables, read without laying it out.

PDFium and calamine are native code, and PDFium is not safe on two threads: call this in a sandbox where
``reader_of`` says so.
"""

import codecs
import html
import os
import re
from collections.abc import Iterator
from contextlib import closing, suppress
from enum import Enum, auto
from pathlib import Path
from typing import IO

import olefile

from neopack_core.formats.documents import text_binary, zips
from neopack_core.formats.documents.text_binary import MOST_BYTES, Unreadable
from neopack_core.plumbing.files import CHUNK_BYTES, SMALL_CHUNK_BYTES
from neopack_core.plumbing.text import likely_encodings

__all__ = ["Piece", "Reader", "Unreadable", "read_text", "reader_of"]

# A page's number, where the format knows its pages, and some of the text. One piece goes on where the last ended.
Piece = tuple[int | None, str]

_HEAD_BYTES, _SMALL_PDF_BYTES = 4096, 500_000
_FONTS = (b"/Font", b"/ObjStm")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_TEXT_PARTS = re.compile(
    r"(Contents/(section|masterpage)\d+"
    r"|word/(document|header|footer|footnotes|endnotes|comments)\d*"
    r"|xl/(sharedStrings|comments\d*|worksheets/[^/]+|drawings/[^/]+)"
    r"|ppt/(slides|notesSlides|comments)/[^/]+"
    r"|content|styles)\.xml"
)
# The tags that end a word. All others may stand inside one, as where its letters differ in size.
_BREAK = re.compile(
    r"</?(?:\w+:)?(?:p|h|si|c|v|f|tc|td|th|li|div|br|tab|line-break|lineBreak|posOffset|\w+Param|(?:col|row)(?:Off)?)"
    r"(?:[\s/][^<>]*)?>",
    re.ASCII,
)
_SPACE = re.compile(r"<(?:text:s|hp:nbSpace|hp:fwSpace)\b[^<>]*>")
_HYPHEN = re.compile(r"<(?:w:noBreakHyphen|hp:hyphen)\b[^<>]*>")
_TAG = re.compile(r"<[^<>]*>")


class Reader(Enum):
    """A ``NATIVE`` one may crash the process, or take any time. A PDF that can have no text needs ``NONE``."""

    NONE = auto()
    PYTHON = auto()
    NATIVE = auto()


def read_text(path: Path) -> Iterator[Piece]:
    """By content, whatever the name. Raises Unreadable for a file that is locked, damaged or of no such format."""
    try:
        with path.open("rb") as stream:
            head = stream.read(_HEAD_BYTES)
            if _is_pdf(head):
                yield from _pdf(stream)
            else:
                yield from ((None, text) for text in _unpaged(stream, head))
    except (Unreadable, MemoryError):
        raise
    except Exception as failure:  # damage surfaces in these parsers as almost any error
        raise Unreadable from failure


def reader_of(path: Path) -> Reader:
    with suppress(OSError), path.open("rb") as stream:
        head = stream.read(_HEAD_BYTES)
        if _is_pdf(head):
            return Reader.NATIVE if _may_have_text(stream) else Reader.NONE
        if head.startswith(olefile.MAGIC) and _is_workbook(stream):
            return Reader.NATIVE
    return Reader.PYTHON


def _is_pdf(head: bytes) -> bool:
    return b"%PDF-" in head[:1024] and not head.startswith(b"PK")


def _may_have_text(stream: IO[bytes]) -> bool:
    """Spares PDFium a PDF without its index, which is damaged, and a scan, which has no font nor a place to hide one."""
    size_bytes = stream.seek(0, os.SEEK_END)
    stream.seek(max(0, size_bytes - _HEAD_BYTES))
    if b"startxref" not in stream.read():
        return False
    if size_bytes > _SMALL_PDF_BYTES:  # PDFium would hold each picture in memory
        from neopack_core.formats.documents.pdf.condition import has_only_pictures

        return not has_only_pictures(stream)
    stream.seek(0)
    edge = b""
    while chunk := stream.read(SMALL_CHUNK_BYTES):
        if any(mark in chunk or mark in edge + chunk[:8] for mark in _FONTS):
            return True
        edge = chunk[-8:]
    return False


def _is_workbook(stream: IO[bytes]) -> bool:
    with suppress(Exception), olefile.OleFileIO(stream) as compound:
        return bool(compound.exists("Workbook"))
    return False


def _pdf(stream: IO[bytes]) -> Iterator[Piece]:
    if not _may_have_text(stream):
        raise Unreadable
    import pypdfium2

    with closing(pypdfium2.PdfDocument(stream)) as document:
        for index in range(len(document)):
            with closing(document[index]) as page, closing(page.get_textpage()) as words:
                # PDFium marks a hyphen at the end of a line in one of these two ways.
                yield index + 1, words.get_text_range().replace("\ufffe", "-").replace("\x02", "-")


def _unpaged(stream: IO[bytes], head: bytes) -> Iterator[str]:
    stream.seek(0)
    if head.startswith(b"PK\x03\x04"):
        return _zipped(stream)
    if head.startswith(olefile.MAGIC):
        return text_binary.compound(stream)
    if head.startswith(b"HWP Document File V3"):
        return text_binary.hwp3(stream)
    is_wide = head.startswith((b"\xff\xfe", b"\xfe\xff"))
    if not is_wide and _CONTROL.search(head):
        raise Unreadable
    pieces = _decoded(stream, _encoding(head))
    return _without_tags(pieces) if re.match(rb"(?i)\W*<(\?xml|!doctype|html)", head) else pieces


def _encoding(head: bytes) -> str:
    encodings = likely_encodings(head, ("cp949",))
    for encoding in encodings:
        with suppress(UnicodeDecodeError):
            codecs.getincrementaldecoder(encoding)().decode(head)
            return encoding
    return encodings[0]


def _decoded(stream: IO[bytes], encoding: str) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)("replace")
    while chunk := stream.read(CHUNK_BYTES):
        yield decoder.decode(chunk)


def _zipped(stream: IO[bytes]) -> Iterator[str]:
    with zips.opened(stream) as archive:
        parts = [entry for entry in archive.infolist() if _TEXT_PARTS.fullmatch(entry.filename)]
        if not parts or sum(part.file_size for part in parts) > MOST_BYTES:
            raise Unreadable
        for part in sorted(parts, key=lambda part: ("styles" in part.filename, len(part.filename), part.filename)):
            with archive.open(part) as member:
                head = member.read(64)
                if not re.match(rb"(\xef\xbb\xbf|\xff\xfe)?\s*<", head):  # HWPX and ODT encrypt each part by itself
                    raise Unreadable
                member.seek(0)
                yield from _without_tags(_decoded(member, _encoding(head)))
            yield "\n"


def _without_tags(pieces: Iterator[str]) -> Iterator[str]:
    """Patterns are many times quicker than a parser's calls for each element, and nothing here needs the tree."""
    rest = ""
    for piece in pieces:
        text = rest + piece
        cut = text.rfind("<", -CHUNK_BYTES // 2)
        text, rest = (text[:cut], text[cut:]) if cut > text.rfind(">") else (text, "")
        yield html.unescape(_TAG.sub("", _HYPHEN.sub("-", _SPACE.sub(" ", _BREAK.sub("\n", text)))))
