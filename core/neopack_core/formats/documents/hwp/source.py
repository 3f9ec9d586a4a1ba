"""Reads what an HWP 5 or HWPX file says of itself, without rhwp: the witness against which its pages are checked."""

import re
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

import olefile
from lxml import etree

from neopack_core.formats.documents import zips

_COMPRESSED, _FOR_DISTRIBUTION = 1, 4
_PARAGRAPH_TEXT, _CONTROL, _LIST, _PICTURE, _MEMO_LIST = 67, 71, 72, 85, 93
_PICTURE_ITEM = slice(71, 73)
_PAGE_COUNT = 14
# A control takes eight code units, but for those that stand for a character.
_CONTROLS = re.compile("[\x01-\x09\x0b\x0c\x0e-\x17].{6}[\x01-\x17]|[\x00-\x1f]", re.DOTALL)
_FIELD = re.compile("\x03.{6}\x03([^\x00-\x1f]+)(?=\x04)", re.DOTALL)
_PROMPT = re.compile(r"Direction:wstring:\d+:(.*?) HelpState:", re.DOTALL)
# What Hancom Office does not print, or prints only on some pages or none.
_UNPRINTED_CONTROLS = (b"tcmt", b"head", b"foot", b"secd")
_UNPRINTED_ELEMENTS = {"hiddenComment", "header", "footer", "masterPage", "memogroup", "fieldBegin", "default"}


@dataclass(frozen=True, slots=True)
class Stated:
    """``paragraphs`` include those in tables, text boxes, captions and notes. ``empty_frames`` hold no picture."""

    paragraphs: tuple[str, ...] = ()
    pages: int | None = None
    pictures: int = 0
    empty_frames: int = 0


def read(stream: IO[bytes]) -> Stated:
    """Nothing for HWP 3, and no paragraphs for a distribution document, whose text is encrypted."""
    head = stream.read(len(olefile.MAGIC))
    stream.seek(0)
    if head == olefile.MAGIC:
        return _compound(stream)
    return _zipped(stream) if head.startswith(b"PK") else Stated()


def _number(name: str) -> int:
    return int(re.sub(r"\D", "", name))


def _compound(stream: IO[bytes]) -> Stated:
    with olefile.OleFileIO(stream) as file:
        flags = file.openstream("FileHeader").read()[36]
        summary = "\x05HwpSummaryInformation"
        pages = _page_count(file.openstream(summary).read()) if file.exists(summary) else None
        names = ["/".join(name) for name in file.listdir()] if not flags & _FOR_DISTRIBUTION else []
        paragraphs: list[str] = []
        frames: list[bool] = []
        prompts: set[str] = set()
        for name in sorted(filter(re.compile(r"BodyText/Section\d+").fullmatch, names), key=_number):
            data = file.openstream(name).read()
            for tag, record in _printed(zlib.decompressobj(-15).decompress(data) if flags & _COMPRESSED else data):
                if tag == _PARAGRAPH_TEXT:
                    paragraphs.append(_units(record))
                elif tag == _CONTROL and record.startswith(b"klc%"):
                    prompts.update(map(str.strip, _PROMPT.findall(_units(record[11:]))))
                elif tag == _PICTURE:
                    frames.append(any(record[_PICTURE_ITEM]))
    return Stated(tuple(_plain(units, prompts) for units in paragraphs), pages, frames.count(True), frames.count(False))


def _page_count(summary: bytes) -> int | None:
    """From the property set. Most versions of Hancom Office leave it at 0."""
    try:
        (start,) = struct.unpack_from("<I", summary, 44)
        (count,) = struct.unpack_from("<I", summary, start + 4)
        places = dict(struct.iter_unpack("<II", summary[start + 8 : start + 8 + 8 * count]))
        return int(struct.unpack_from("<I", summary, start + places[_PAGE_COUNT] + 4)[0]) or None
    except (struct.error, KeyError):
        return None


def _printed(section: bytes) -> Iterator[tuple[int, bytes]]:
    place, unprinted_below = 0, None
    while place + 4 <= len(section):
        header = int.from_bytes(section[place : place + 4], "little")
        tag, level, size = header & 0x3FF, header >> 10 & 0x3FF, header >> 20
        place += 4
        if size == 0xFFF:
            size, place = int.from_bytes(section[place : place + 4], "little"), place + 4
        start, place = place, place + size
        if unprinted_below is not None and level > unprinted_below:
            continue
        unprinted_below = None
        if tag == _MEMO_LIST or (tag == _LIST and level <= 1):  # memos and master pages follow all the text
            return
        if tag == _CONTROL and section[start : start + 4][::-1] in _UNPRINTED_CONTROLS:
            unprinted_below = level
        else:
            yield tag, section[start:place]


def _units(data: bytes) -> str:
    """Surrogates stay apart, since a control's eight units may hold any."""
    return "".join(map(chr, struct.unpack_from(f"<{len(data) // 2}H", data)))


def _plain(units: str, prompts: set[str]) -> str:
    """A field (누름틀) that nobody filled in holds its prompt, which is not printed."""
    units = _FIELD.sub(lambda field: "" if field[1].strip() in prompts else field[0], units)
    return _CONTROLS.sub(" ", units).encode("utf-16", "surrogatepass").decode("utf-16", "ignore")


def _zipped(stream: IO[bytes]) -> Stated:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True)
    paragraphs: list[str] = []
    frames: list[bool] = []
    with zips.opened(stream) as archive:
        for name in sorted(filter(re.compile(r"Contents/section\d+\.xml").fullmatch, archive.namelist()), key=_number):
            root = etree.fromstring(archive.read(name), parser)
            prompts = {(it.text or "").strip() for it in root.iterfind(".//{*}stringParam[@name='Direction']")}
            etree.strip_elements(root, *(f"{{*}}{name}" for name in _UNPRINTED_ELEMENTS), with_tail=False)
            for paragraph in root.iter("{*}p"):
                texts = (" ".join(map(str, text.itertext())) for text in paragraph.iterfind("{*}run/{*}t"))
                paragraphs.append("".join(" " if text.strip() in prompts else text for text in texts))
            frames += (bool(image.get("binaryItemIDRef")) for image in root.iterfind(".//{*}pic/{*}img"))
    return Stated(tuple(paragraphs), None, frames.count(True), frames.count(False))
