"""Whether a PDF opens, and has anything on its pages."""

import io
import os
import re
import zlib
from contextlib import suppress
from typing import IO, Literal

import pikepdf

# Pictures are not decoded, and nor is more than this of a long document's drawing instructions.
_MOST_READ_BYTES = 8_000_000
_PAINTS = re.compile(rb"""(?<![A-Za-z/])(?:T[jJ]|Do|sh|BI|[fFSsBb'"])(?![A-Za-z0-9])""")
_LOST_SECTOR = bytes(512)

State = Literal["sound", "locked", "damaged", "blank"]


def state_of(stream: IO[bytes]) -> State:
    is_small = stream.seek(0, os.SEEK_END) <= _MOST_READ_BYTES
    stream.seek(0)
    data = stream.read() if is_small else b""  # qpdf's many small reads are slow through a package's base64
    try:
        with pikepdf.open(io.BytesIO(data) if is_small else stream, inherit_page_attributes=False) as pdf:  # type: ignore[arg-type]
            return "damaged" if _LOST_SECTOR in data and _has_broken_stream(pdf) else _pages(pdf)
    except pikepdf.PasswordError:
        return "locked"
    except (pikepdf.PdfError, pikepdf.DataDecodingError, RuntimeError, ValueError, io.UnsupportedOperation) as failure:
        return "locked" if "encryption" in str(failure) else "damaged"


def has_only_pictures(stream: IO[bytes]) -> bool:
    """No page has a font, or anything that could hold one. The pictures themselves are not read."""
    stream.seek(0)
    try:
        with pikepdf.open(stream) as pdf:  # type: ignore[arg-type]
            for page in pdf.pages:
                resources = page.obj.get("/Resources", pikepdf.Dictionary())
                drawn = resources.get("/XObject", pikepdf.Dictionary()).as_dict().values()
                if "/Annots" in page.obj or any(len(resources.get(kind, ())) for kind in ("/Font", "/Pattern")):
                    return False
                if not drawn or any(each.get("/Subtype") != "/Image" for each in drawn):
                    return False
            return True
    except (pikepdf.PdfError, pikepdf.PasswordError, RuntimeError, ValueError, TypeError, AttributeError):
        return False


def _pages(pdf: pikepdf.Pdf) -> State:
    is_painted, read_bytes = "/AcroForm" in pdf.Root or ("/Names" in pdf.Root and len(pdf.attachments) > 0), 0
    for page in pdf.pages:
        contents = page.obj.get("/Contents")
        is_painted = is_painted or "/Annots" in page.obj
        for part in contents.as_list() if isinstance(contents, pikepdf.Array) else [contents]:
            if isinstance(part, pikepdf.Stream) and read_bytes < _MOST_READ_BYTES:
                read_bytes += len(drawing := part.read_bytes())
                is_painted = is_painted or _PAINTS.search(drawing) is not None
    # qpdf reads on past a lost object, and only says so. A wrong table of offsets alone is common, and harmless.
    lost = re.compile("not found in file|expected n n obj|too many errors|non-dictionary")
    if not len(pdf.pages) or any(lost.search(said) for said in _after_mending(pdf.get_warnings())):
        return "damaged"
    return "sound" if is_painted or read_bytes >= _MOST_READ_BYTES else "blank"


def _after_mending(warnings: list[str]) -> list[str]:
    mended = [number for number, said in enumerate(warnings) if "reconstruct cross-reference" in said]
    return warnings[mended[-1] + 1 :] if mended else warnings


def _has_broken_stream(pdf: pikepdf.Pdf) -> bool:
    """Asked only where a run of zeros may be a sector that a disk lost, in a font or a picture."""
    for item in pdf.objects:
        is_deflated = isinstance(item, pikepdf.Stream) and item.get("/Filter") == "/FlateDecode"
        if is_deflated and _LOST_SECTOR in (data := item.read_raw_bytes()):
            inflater = zlib.decompressobj()
            with suppress(zlib.error):
                while not inflater.eof and inflater.decompress(data, _MOST_READ_BYTES):
                    data = inflater.unconsumed_tail
            if not inflater.eof:
                return True
    return False
