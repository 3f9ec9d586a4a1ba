"""Tells a file that opens and shows nothing. Whatever is in doubt is not blank."""

import re
import struct
import zipfile
from typing import IO

from neopack_core.plumbing.files import CHUNK_BYTES

_SPACE = rb"[\s\0\x1a]|\xef\xbb\xbf|\xe3\x80\x80|\xc2\xa0|\xa1\xa1"
_BLANK = re.compile(rb"(?:\xff\xfe|\xfe\xff)?(?:%b)*+" % _SPACE)
_SMALL_PART_BYTES = 100_000
_BODIES = re.compile(
    r"content\.xml|Contents/(section|masterpage)[0-9]+\.xml|word/(document|header[0-9]*|footer[0-9]*)\.xml"
    r"|xl/(work|chart)sheets/[^/]+\.xml"
)
# Text between tags, or a picture, shape, table, formula or form field.
_SHOWN = re.compile(
    rb">\s*[^<\s]|<(?:\w+:)?(?:drawing|pict|object|sym|altChunk|tbl|pic|equation|ole|container|rect|line|ellipse|arc"
    rb"|polygon|curve|textart|chart|video|btn|checkBtn|edit|headerFooter|picture)[ >/]|<draw:|office:value=|<text:page-"
)
_ODF_STYLED = re.compile(rb"<style:(header|footer)[ >]|<draw:")
_PARAGRAPH_TEXT, _FIRST_OBJECT = 67, 76
# A control takes eight code units, and begins and ends with its code.
_CONTROLS = re.compile(r"([\x01-\x09\x0b\x0c\x0e-\x17]).{6}\1", re.DOTALL)


def is_blank_file(head: bytes, rest: IO[bytes]) -> bool:
    """Nothing but white space or zeros."""
    chunk = head
    while chunk and (chunk.count(0) == len(chunk) or _BLANK.fullmatch(chunk)):
        chunk = rest.read(CHUNK_BYTES)
    return not chunk


def is_blank_archive(archive: zipfile.ZipFile) -> bool:
    """A ZIP without files, or a document in one whose body has no text and no object."""
    entries = archive.infolist()
    bodies = [entry for entry in entries if _BODIES.fullmatch(entry.filename)]
    if not bodies:
        return all(entry.is_dir() for entry in entries)
    if any(entry.file_size > _SMALL_PART_BYTES or _SHOWN.search(archive.read(entry)) for entry in bodies):
        return False
    return not ("styles.xml" in archive.namelist() and _ODF_STYLED.search(archive.read("styles.xml")))


def is_blank_section(records: bytes) -> bool:
    """Of an HWP 5 body, in which each record starts with its tag, level and size in 10, 10 and 12 bits."""
    start = 0
    while start + 4 <= len(records) < _SMALL_PART_BYTES:
        (word,) = struct.unpack_from("<I", records, start)
        tag, size = word & 0x3FF, word >> 20
        data, start = records[start + 4 : start + 4 + size], start + 4 + size
        text = _CONTROLS.sub("", data.decode("utf-16-le", "replace")) if tag == _PARAGRAPH_TEXT else ""
        if text.strip() or tag >= _FIRST_OBJECT or size == 0xFFF:
            return False
    return start == len(records)
