"""A quick look inside a file: what it is, and whether it is damaged, locked or blank.

It reads structure and never renders, so it is fast enough for every file of a year, and what it calls sound can
still look wrong to a person.
"""

import os
import re
import struct
import warnings
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import IO

import olefile

from neopack_core.formats.documents import blanks, zips
from neopack_core.plumbing.files import CHUNK_BYTES

_HEAD_BYTES, _TAIL_BYTES = 4096, 65536
# Beyond this, an archive's entries are not inflated and a picture is not decoded.
_DEEP_LOOK_BYTES = 200_000_000
_HWP3_FRONT_BYTES = 30 + 128 + 1008


@dataclass(frozen=True, slots=True)
class Kind:
    """``extensions`` are the ones that are true of it, the usual one first."""

    media_type: str
    extensions: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Condition:
    kind: Kind | None
    is_damaged: bool = False
    is_locked: bool = False
    is_blank: bool = False


def _kind(media_type: str, extensions: str) -> Kind:
    return Kind(media_type, tuple(extensions.split()))


UNKNOWN_TYPE = "application/octet-stream"

_OFFICE = "application/vnd.openxmlformats-officedocument."
PDF = _kind("application/pdf", "pdf ai")
HWP = _kind("application/x-hwp", "hwp hwt")
HWPX = _kind("application/hwp+zip", "hwpx hwtx owpml")
ZIP = _kind("application/zip", "zip")
COMPOUND = _kind("application/x-ole-storage", "")
TEXT = _kind("text/plain", "txt csv tsv xml html htm json md log eml mht svg sql ini inf dxf hml")

_ZIP_PARTS = {
    "Contents/header.xml": HWPX,
    "word/document.xml": _kind(_OFFICE + "wordprocessingml.document", "docx docm dotx"),
    "xl/workbook.xml": _kind(_OFFICE + "spreadsheetml.sheet", "xlsx xlsm xltx cell"),
    "ppt/presentation.xml": _kind(_OFFICE + "presentationml.presentation", "pptx pptm ppsx potx show"),
    "content.xml": _kind("application/vnd.oasis.opendocument", "odt ods odp odg"),
    "header/metadata.xml": _kind("application/zip", "siard"),
}
_COMPOUND_PARTS = {
    "WordDocument": _kind("application/msword", "doc dot"),
    "Workbook": _kind("application/vnd.ms-excel", "xls xlt cell"),
    "PowerPoint Document": _kind("application/vnd.ms-powerpoint", "ppt pps show"),
}
_PICTURES = {
    rb"\xff\xd8\xff": _kind("image/jpeg", "jpg jpeg jpe jfif"),
    rb"\x89PNG\r\n": _kind("image/png", "png"),
    rb"GIF8[79]a": _kind("image/gif", "gif"),
    rb"II\*\0|MM\0\*": _kind("image/tiff", "tif tiff"),
    rb"BM....\0\0\0\0": _kind("image/bmp", "bmp"),
}
_UNOPENED = {
    rb"HWP Document File": HWP,
    rb"\{\\rtf": _kind("application/rtf", "rtf doc"),
    rb"RIFF....WAVE": _kind("audio/wav", "wav"),
    rb"RIFF....AVI ": _kind("video/x-msvideo", "avi"),
    rb"RIFF....WEBP": _kind("image/webp", "webp"),
    rb"....ftyp": _kind("video/mp4", "mp4 m4a m4v mov 3gp heic avif"),
    rb"ID3": _kind("audio/mpeg", "mp3"),
    rb"0&\xb2u": _kind("video/x-ms-asf", "wmv wma asf"),
    rb"\0\0\x01\xba": _kind("video/mpeg", "mpg mpeg vob"),
    rb"\x1aE\xdf\xa3": _kind("video/x-matroska", "mkv webm"),
    rb"AC10[0-9]{2}": _kind("image/vnd.dwg", "dwg"),
    rb"7z\xbc\xaf": _kind("application/x-7z-compressed", "7z"),
    rb"\x1f\x8b\x08": _kind("application/gzip", "gz tgz"),
    rb"MZ[\x00\x90P][\x00\x01]": _kind("application/vnd.microsoft.portable-executable", "exe dll"),
}

# A file of these formats always starts with its mark, so one that does not is not what its name says.
MARKED_EXTENSIONS = frozenset(
    extension
    for kind in (PDF, HWP, ZIP, *_ZIP_PARTS.values(), *_COMPOUND_PARTS.values(), *_PICTURES.values())
    for extension in kind.extensions
) - {"ai", "cell", "show"}

_DRM_MARKS = re.compile(rb"\x9b DRMONE|SCDSA|<DOCUMENT SAFER|<## NASCA DRM")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
# Whatever a parser raises on nonsense.
_NONSENSE = (
    ValueError,
    KeyError,
    IndexError,
    TypeError,
    OverflowError,
    EOFError,
    SyntaxError,
    struct.error,
    zlib.error,
)


def examine(stream: IO[bytes]) -> Condition:
    head = stream.read(_HEAD_BYTES)
    if b"%PDF-" in head[:1024] and not head.startswith(b"PK"):
        return _pdf(stream)
    if head.startswith(b"HWP Document File V3"):
        return _opened(_hwp3, stream, HWP)
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _opened(_zip, stream, ZIP)
    if head.startswith(olefile.MAGIC):
        return _opened(_compound, stream, COMPOUND)
    if picture := _by_mark(head, _PICTURES):
        return Condition(picture, is_damaged=_picture_is_damaged(stream))
    if kind := _by_mark(head, _UNOPENED):
        return Condition(kind)
    if _DRM_MARKS.match(head):
        return Condition(None, is_locked=True)
    is_text = head.startswith((b"\xff\xfe", b"\xfe\xff")) or not _CONTROL.search(head)
    return Condition(TEXT if is_text else None, is_blank=blanks.is_blank_file(head, stream))


def _by_mark(head: bytes, kinds: dict[bytes, Kind]) -> Kind | None:
    return next((kind for mark, kind in kinds.items() if re.match(mark, head, re.DOTALL)), None)


def _opened(look: Callable[[IO[bytes]], Condition], stream: IO[bytes], kind: Kind) -> Condition:
    stream.seek(0)
    try:
        return look(stream)
    except (*_NONSENSE, zipfile.BadZipFile, OSError, RecursionError):
        return Condition(kind, is_damaged=True)


def _pdf(stream: IO[bytes]) -> Condition:
    from neopack_core.formats.documents.pdf import condition as pdf_condition  # slow to import

    stream.seek(max(0, stream.seek(0, os.SEEK_END) - _TAIL_BYTES))
    tail = stream.read()
    # A linearized file has a first %%EOF near its start, which says nothing of its end.
    state = pdf_condition.state_of(stream) if b"%%EOF" in tail.rpartition(b"endobj")[2] else "damaged"
    return Condition(PDF, is_damaged=state == "damaged", is_locked=state == "locked", is_blank=state == "blank")


def _hwp3(stream: IO[bytes]) -> Condition:
    """After the mark come 128 bytes of settings, 1,008 of summary, a block of stated length, and the body."""
    front = stream.read(_HWP3_FRONT_BYTES)
    if len(front) < _HWP3_FRONT_BYTES:
        return Condition(HWP, is_damaged=True)
    password, is_compressed, block_bytes = struct.unpack_from("<H26xBxH", front, 30 + 96)
    if password:
        return Condition(HWP, is_locked=True)
    stream.seek(block_bytes, os.SEEK_CUR)
    body = stream.read(_DEEP_LOOK_BYTES // 4)
    if body.startswith(b"\x1f\x8b"):
        return Condition(HWP)
    is_whole = bool(stream.read(1)) or (_inflated(body) is not None if is_compressed else any(body))
    return Condition(HWP, is_damaged=not is_whole)


def _zip(stream: IO[bytes]) -> Condition:
    with zips.opened(stream) as archive:
        entries, names = archive.infolist(), set(archive.namelist())
        kind = next((kind for part, kind in _ZIP_PARTS.items() if part in names), ZIP)
        if any(entry.flag_bits & 1 for entry in entries):
            return Condition(kind, is_locked=True)
        if sum(entry.file_size for entry in entries) > _DEEP_LOOK_BYTES:
            return Condition(kind)
        try:
            if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
                return Condition(kind, is_locked=True)
            for entry in entries:
                with archive.open(entry) as member:
                    while member.read(CHUNK_BYTES):  # the end of each entry checks its CRC
                        pass
        except NotImplementedError:  # a compression that Python lacks is no damage
            return Condition(kind)
        if kind is HWPX and not any(name.startswith("Contents/section") for name in names):
            return Condition(kind, is_damaged=True)
        return Condition(kind, is_blank=blanks.is_blank_archive(archive))


def _compound(stream: IO[bytes]) -> Condition:
    with olefile.OleFileIO(stream) as compound:
        if compound.exists("EncryptedPackage"):
            return Condition(COMPOUND, is_locked=True)
        is_small = stream.seek(0, os.SEEK_END) <= _DEEP_LOOK_BYTES // 4
        names = compound.listdir() if is_small else []
        is_cut = any(len(compound.openstream(name).read()) < compound.get_size(name) for name in names)
        # A lost part of the directory hides its streams, and shows only here. Lesser oddities are common in sound files.
        issues = compound.parsing_issues  # type: ignore[attr-defined]
        is_cut = is_cut or any("DirEntry index out of range" in text for _, text in issues)
        if compound.exists("FileHeader") and (header := compound.openstream("FileHeader").read(40))[:3] == b"HWP":
            is_compressed, is_locked, is_for_distribution = (bool(header[36] & bits) for bits in (0x01, 0x12, 0x04))
            is_blank = bool(names) and not is_locked and not is_for_distribution
            for name in (name for name in names if name[0] in ("BodyText", "DocInfo")) if is_blank else ():
                data = compound.openstream(name).read()
                records = _inflated(data) if is_compressed else data
                is_cut = is_cut or records is None
                is_blank = is_blank and (name[0] == "DocInfo" or blanks.is_blank_section(records or b""))
            has_text = compound.exists("DocInfo") and (compound.exists("BodyText") or compound.exists("ViewText"))
            return Condition(HWP, is_damaged=is_cut or not has_text, is_locked=is_locked, is_blank=is_blank)
        part = next((part for part in _COMPOUND_PARTS if compound.exists(part)), None)
        if part is None:
            return Condition(COMPOUND, is_damaged=is_cut)
        start = compound.openstream(part).read(24) if is_small else b""
        is_locked = {
            "WordDocument": len(start) > 11 and bool(start[11] & 1),  # fEncrypted
            "Workbook": start[20:22] == b"\x2f\0",  # a FilePass record after the first
        }.get(part, compound.exists("EncryptedSummary"))
        return Condition(_COMPOUND_PARTS[part], is_damaged=is_cut, is_locked=is_locked)


def _inflated(data: bytes) -> bytes | None:
    """The start of what it holds, or None if it is cut short."""
    inflater = zlib.decompressobj(-zlib.MAX_WBITS)
    start = chunk = inflater.decompress(data, CHUNK_BYTES)
    for _ in range(_DEEP_LOOK_BYTES // CHUNK_BYTES):
        if not chunk or inflater.eof:
            return start if inflater.eof else None
        chunk = inflater.decompress(inflater.unconsumed_tail, CHUNK_BYTES)
    return start


def _picture_is_damaged(stream: IO[bytes]) -> bool:
    from PIL import Image  # slow to import, and many transfers have no pictures

    size_bytes = stream.seek(0, os.SEEK_END)
    stream.seek(0)
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(stream) as picture:
            if picture.format == "TIFF":  # its compressions are many, so only see that each page's data is there
                for page in range(getattr(picture, "n_frames", 1)):
                    picture.seek(page)
                    tags = getattr(picture, "tag_v2", {})
                    strips = zip(tags.get(273) or tags.get(324, ()), tags.get(279) or tags.get(325, ()), strict=False)
                    if any(start + length > size_bytes for start, length in strips):
                        return True
            elif picture.format == "PNG":
                picture.verify()
            elif picture.width * picture.height * 4 <= _DEEP_LOOK_BYTES:
                picture.draft(None, (64, 64))
                picture.load()
    except Image.DecompressionBombError:
        return False
    except (*_NONSENSE, OSError):
        return True
    return False
