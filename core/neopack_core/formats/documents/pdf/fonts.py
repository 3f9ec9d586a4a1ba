"""Mends what PDF/A-1, or its validator, has against the fonts of a PDF."""

import hashlib
import io
import re
from contextlib import suppress
from types import SimpleNamespace
from typing import Any

from fontTools.cffLib import CFFFontSet  # type: ignore[import-untyped]
from fontTools.misc import eexec  # type: ignore[import-untyped]
from pikepdf import Dictionary, Name, Object, Stream

_EEXEC_KEY = 55665


def mend(item: Object) -> None:
    """Given any dictionary or stream."""
    subtype = item.get("/Subtype")
    for key in ("/BaseFont", "/FontName"):
        if isinstance(name := item.get(key), Name) and not (spelled := bytes(name)).isascii():
            # Hancom writes its fonts' names in CP949. Equal names stay equal, and a subset keeps its tag.
            tag = spelled[1:8].decode() if re.match(rb"/[A-Z]{6}\+", spelled) else ""
            item[key] = Name(f"/{tag}Font{hashlib.sha256(spelled).hexdigest()[:8]}")
    if subtype == Name.CIDFontType0C and isinstance(item, Stream):
        _drop_idle_matrices(item)
    elif subtype == Name.Type3 and isinstance(encoding := item.get("/Encoding"), Dictionary):
        if "/BaseEncoding" in encoding:  # idle, since the differences name every glyph, and PDFBox trips over it
            del encoding["/BaseEncoding"]
    elif subtype == Name.CIDFontType2 and "/CIDToGIDMap" not in item:
        item.CIDToGIDMap = Name.Identity
    elif item.get("/Type") == Name.FontDescriptor and "/CharSet" not in item and (names := _glyph_names(item)):
        item.CharSet = "".join(f"/{name}" for name in names)
    if isinstance(
        system := item.get("/CIDSystemInfo"), Dictionary
    ):  # the validator reads only what is written in place
        words = {key: bytes(system.get(key, b"")) for key in ("/Registry", "/Ordering")}
        item.CIDSystemInfo = Dictionary({**words, "/Supplement": int(system.get("/Supplement", 0))})


def _glyph_names(descriptor: Object) -> list[str]:
    """Those of a Type 1 font, which PDF/A-1 wants listed and LibreOffice does not list."""
    if isinstance(program := descriptor.get("/FontFile"), Stream):
        private, _ = eexec.decrypt(program.read_bytes()[int(program.get("/Length1", 0)) :], _EEXEC_KEY)
        return [name.decode() for name in re.findall(rb"/([\w.]+) [0-9]+ (?:RD|-\|) ", private)]
    if isinstance(program := descriptor.get("/FontFile3"), Stream) and program.get("/Subtype") == Name.Type1C:
        with suppress(Exception):  # as in _drop_idle_matrices
            return list(_compact_fonts(program)[0].charset)
    return []


def _compact_fonts(program: Stream) -> Any:
    fonts = CFFFontSet()
    fonts.decompile(io.BytesIO(program.read_bytes()), None, isCFF2=False)
    return fonts


def _drop_idle_matrices(program: Stream) -> None:
    """Some fonts spell out matrices that change nothing, and the validator does not judge a font that has them."""
    with suppress(Exception):  # fontTools has no error of its own. The validator then refuses the font as it is.
        fonts = _compact_fonts(program)
        idle = [part for part in fonts[0].FDArray if part.rawDict.get("FontMatrix") == [1, 0, 0, 1, 0, 0]]
        for part in idle:
            del part.rawDict["FontMatrix"]
        if idle:
            fonts.compile(mended := io.BytesIO(), SimpleNamespace(recalcBBoxes=False))
            program.write(mended.getvalue())
