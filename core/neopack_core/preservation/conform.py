"""Turns a PDF into PDF/A-1b. pikepdf declares and validates it; what it leaves to its caller is mended here."""

import io
import re
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import pikepdf
from fontTools.cffLib import CFFFontSet  # type: ignore[import-untyped]
from fontTools.misc import eexec  # type: ignore[import-untyped]
from pikepdf import Array, Dictionary, Name, Object, Stream, pdfa
from PIL import Image

_DEVICE_SPACES = {1: Name.DeviceGray, 3: Name.DeviceRGB}
_ICC_VERSION_BYTE = 8
_EEXEC_KEY = 55665
_DEEPEST = 6
_SURELY_BROKEN = re.compile("pikepdf:internal|not embedded|no OutputIntents")
_UNKNOWN_KEYS = re.compile(r"(?:obj (\d+) (\d+)|trailer).* unrecognized key\(s\) (.*) are not checked")


def objections(path: Path) -> list[str]:
    """The clauses of PDF/A-1 that the file is seen to break. What the validator cannot judge is not held against it."""
    level = declared_level(path)
    if level not in ("1a", "1b"):
        return [f"PDF/A-{level}" if level else ""]
    findings = pdfa.validate_written(path, "1b").findings
    if findings:
        with pikepdf.open(path) as pdf:
            findings += _without_unknown_keys(pdf)
    # Level A asks for all that level B does, and differs in what it declares (6.7.11).
    broken = (f for f in findings if f.kind == "violation" or _SURELY_BROKEN.search(f"{f.rule} {f.message}"))
    return [finding.message for finding in broken if not finding.rule.endswith("6.7.11-3")]


def _without_unknown_keys(pdf: pikepdf.Pdf) -> list[pdfa.Finding]:
    """The validator looks no further into an object with a key that it does not know. Drops those, and asks again."""
    for _ in range(_DEEPEST):
        findings = pdfa.check(pdf, "1b").findings
        unknown = [place for f in findings if (place := _UNKNOWN_KEYS.match(f"{f.where} {f.message}"))]
        if not unknown:
            break
        for place in unknown:
            holder = pdf.get_object(int(place[1]), int(place[2])) if place[1] else pdf.trailer
            for container in list(_containers(holder)):
                for name in re.findall(r"/[^\s,]+", place[3]):
                    _drop(container, name)
    return findings


def declared_level(path: Path) -> str:
    """Such as 1b, or nothing."""
    try:
        with pikepdf.open(path) as pdf:
            return pdf.open_metadata().pdfa_status.lower()
    except (pikepdf.PdfError, pikepdf.PasswordError):
        return ""


def holds_more_than_pages(path: Path) -> bool:
    """Attached files and forms drawn by scripts, for which PDF/A-1 has no place."""
    with pikepdf.open(path) as pdf:
        notes = (note for page in pdf.pages for note in page.obj.get("/Annots", ()) if isinstance(note, Dictionary))
        carried = any(str(note.get("/Subtype")) in ("/FileAttachment", "/Sound", "/RichMedia", "/3D") for note in notes)
        return bool(carried or len(pdf.attachments) or pdf.Root.get("/NeedsRendering"))


def conform(source: Path, target: Path) -> bool:
    """Whether ``target`` was written and is valid. Mending can change how a page looks, so compare them after."""
    with pikepdf.open(source) as pdf:
        for name in ("/OpenAction", "/AA", "/Perms", "/PieceInfo"):
            _drop(pdf.Root, name)
        _drop(pdf.Root.get("/Names"), "/JavaScript")
        for stream in [item for item in pdf.objects if isinstance(item, Stream)]:
            if stream.get("/Subtype") == Name.Image and "/SMask" in stream:
                _flatten(stream)
            elif stream.get("/Subtype") == Name.CIDFontType0C:
                _drop_idle_matrices(stream)
        for item in list(pdf.objects):
            for container in _containers(item):
                _mend(container)
        if _saved(pdf, target):
            return True
        _without_unknown_keys(pdf)
        return _saved(pdf, target)


def _saved(pdf: pikepdf.Pdf, target: Path) -> bool:
    try:
        pdfa.save(pdf, target, "1b")
    except pdfa.PdfaError:
        return False
    return True


def _drop(holder: Object | None, name: str) -> None:
    if isinstance(holder, Dictionary | Stream) and name in holder:
        del holder[name]


def _containers(item: object) -> Iterator[Object]:
    """An object and the arrays and dictionaries written inside it."""
    if isinstance(item, Array | Dictionary | Stream):
        yield item
        for member in item.as_list() if isinstance(item, Array) else [value for _, value in item.items()]:
            if isinstance(member, Object) and not member.is_indirect:
                yield from _containers(member)


def _mend(item: Object) -> None:
    if isinstance(item, Array):
        for index, member in enumerate(item.as_list()):
            if device := _device_space(member):
                item[index] = device
        return
    for name, member in list(item.items()):
        if device := _device_space(member):
            item[name] = device
    if isinstance(group := item.get("/Group"), Dictionary) and group.get("/S") == Name.Transparency:
        del item["/Group"]
    _drop(item, "/Interpolate")
    if item.get("/Subtype") == Name.CIDFontType2 and "/CIDToGIDMap" not in item:
        item.CIDToGIDMap = Name.Identity
    if item.get("/Type") == Name.FontDescriptor and "/CharSet" not in item and (names := _glyph_names(item)):
        item.CharSet = "".join(f"/{name}" for name in names)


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


def _device_space(member: object) -> Name | None:
    """What stands in for an ICC profile of version 4, which is younger than PDF/A-1."""
    is_icc = isinstance(member, Array) and len(member) == 2 and member[0] == Name.ICCBased
    if is_icc and isinstance(member, Array) and member[1].read_bytes()[_ICC_VERSION_BYTE] > 2:
        return _DEVICE_SPACES.get(int(member[1].N))
    return None


def _drop_idle_matrices(program: Stream) -> None:
    """rhwp's fonts spell out matrices that change nothing, and the validator does not judge a font that has them."""
    with suppress(Exception):  # fontTools has no error of its own. The validator then refuses the font as it is.
        fonts = _compact_fonts(program)
        idle = [part for part in fonts[0].FDArray if part.rawDict.get("FontMatrix") == [1, 0, 0, 1, 0, 0]]
        for part in idle:
            del part.rawDict["FontMatrix"]
        if idle:
            fonts.compile(mended := io.BytesIO(), SimpleNamespace(recalcBBoxes=False))
            program.write(mended.getvalue())


def _flatten(image: Stream) -> None:
    """Puts a picture with soft transparency on white, and keeps what was wholly clear as a stencil."""
    mask = image.SMask
    assert isinstance(mask, Stream)
    del image["/SMask"]
    try:
        alpha = pikepdf.PdfImage(mask).as_pil_image().convert("L")
        if alpha.getextrema() == (255, 255):
            return
        picture = pikepdf.PdfImage(image).as_pil_image().convert("RGB")
    except (pikepdf.PdfError, pikepdf.UnsupportedImageTypeError, NotImplementedError, OSError):
        image.SMask = mask
        return
    size = max(picture.size, alpha.size)
    alpha = alpha.resize(size)
    flat = Image.composite(picture.resize(size), Image.new("RGB", size, "white"), alpha)
    image.write(zlib.compress(flat.tobytes()), filter=Name.FlateDecode)
    image.Width, image.Height, image.ColorSpace, image.BitsPerComponent = *size, Name.DeviceRGB, 8
    _drop(image, "/Decode")
    clear = alpha.point(lambda value: 255 * (value == 0)).convert("1")
    mask.write(zlib.compress(clear.tobytes()), filter=Name.FlateDecode)
    for name in ("/ColorSpace", "/Decode", "/Matte"):
        _drop(mask, name)
    mask.Width, mask.Height, mask.ImageMask, mask.BitsPerComponent = *size, True, 1
    image.Mask = mask
