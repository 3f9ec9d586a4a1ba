"""Turns a PDF into PDF/A-1b. pikepdf declares and validates it; what it leaves to its caller is mended here."""

import io
import re
import zlib
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import pikepdf
from pikepdf import Array, Dictionary, Name, Object, Stream, pdfa
from PIL import Image

from neopack_core.formats.documents.pdf import fonts as pdf_fonts

_DEVICE_SPACES = {1: Name.DeviceGray, 3: Name.DeviceRGB}
_ICC_VERSION_BYTE = 8
_IDLE_IN_CATALOGUE = ("/OpenAction", "/AA", "/Perms", "/PieceInfo", "/OCProperties", "/Threads", "/SpiderInfo")
_IDLE_IN_PAGE = ("/Tabs", "/AA", "/PieceInfo", "/Thumb", "/B", "/Trans", "/PresSteps", "/VP")
_LARGEST_FRACTION, _LARGE = 32_767, re.compile(rb"(?:[3-9]|[0-9]{2})[0-9]{4}\.")
_FIXED_AND_PRINTED = 28
_OPAQUE = {"/CA": 1, "/ca": 1, "/BM": Name.Normal}
_TYPE_3, _CHECKED_TWICE = "pikepdf:font-type3", "pikepdf:role-conflict"
_PLAIN_OPERATORS = frozenset(
    [
        "d0",
        "d1",
        "q",
        "Q",
        "cm",
        "w",
        "J",
        "j",
        "M",
        "d",
        "i",
        "m",
        "l",
        "c",
        "v",
        "y",
        "h",
        "re",
        "f",
        "F",
        "f*",
        "S",
        "s",
        "B",
        "B*",
        "b",
        "b*",
        "n",
        "W",
        "W*",
        "g",
        "G",
        "rg",
        "RG",
    ]
)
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


def mend(pdf: pikepdf.Pdf) -> None:
    """Mending can change how a page looks, so compare them after."""
    for name in _IDLE_IN_CATALOGUE:
        _drop(pdf.Root, name)
    _drop(pdf.Root.get("/Names"), "/JavaScript")
    if "/Outlines" in pdf.Root:
        with pdf.open_outline() as bookmarks:  # which writes them anew, with the counts that Hancom leaves out
            is_empty = not bookmarks.root
        if is_empty:
            del pdf.Root["/Outlines"]
    if "/AcroForm" in pdf.Root:
        pdf.generate_appearance_streams()
    for page in pdf.pages:
        _mend_notes(page)
        _round_large_numbers(page, pdf)
        for name in _IDLE_IN_PAGE:
            _drop(page.obj, name)
    comments = [_comments(page, pdf) for page in pdf.pages]
    pdf.flatten_annotations("screen")  # stamps, filled fields and comments' marks become part of their page
    _drop(pdf.Root, "/AcroForm")
    for page, kept in zip(pdf.pages, comments, strict=True):
        if kept:
            others = (note for note in page.obj.get("/Annots", ()) if isinstance(note, Dictionary))
            page.obj.Annots = Array(
                [*(n for n in others if not _is_comment(n) and n.get("/Subtype") != Name.Popup), *kept]
            )
    for stream in [item for item in pdf.objects if isinstance(item, Stream)]:
        if stream.get("/Subtype") == Name.Image and "/SMask" in stream:
            _flatten(stream)
        elif stream.get("/Subtype") == Name.Image:
            _recode(stream)
    for item in list(pdf.objects):
        for container in _containers(item):
            _mend(container)


def save(pdf: pikepdf.Pdf, target: Path) -> list[pdfa.Finding]:
    """Writes ``target`` if it is valid, and otherwise returns its faults."""
    pdfa.prepare(pdf, "1b")
    if not (faults := broken(pdf)):
        pdf.save(target, **pdfa.resolve_save_kwargs("1b"))
    return faults


def broken(pdf: pikepdf.Pdf) -> list[pdfa.Finding]:
    """What stands in the way of a PDF that has been prepared. Unlike in ``objections``, so does what is unjudged."""
    findings = _without_unknown_keys(pdf)
    if any(finding.rule == _TYPE_3 for finding in findings) and not _has_plain_type3_fonts(pdf):
        return findings
    return [finding for finding in findings if finding.rule not in (_TYPE_3, _CHECKED_TWICE)]


def _has_plain_type3_fonts(pdf: pikepdf.Pdf) -> bool:
    """PDF/A-1 allows them, and the validator does not look inside. These only draw shapes and stencils."""
    fonts = (c for item in pdf.objects for c in _containers(item) if isinstance(c, Dictionary))
    for font in (font for font in fonts if font.get("/Subtype") == Name.Type3):
        for _, glyph in font.get("/CharProcs", Dictionary()).items():
            for step in pikepdf.parse_content_stream(glyph):
                if isinstance(step, pikepdf.ContentStreamInlineImage):
                    if not step.iimage.image_mask or "/LZWDecode" in step.iimage.filters:
                        return False
                elif str(step.operator) not in _PLAIN_OPERATORS:
                    return False
    return True


def _round_large_numbers(page: pikepdf.Page, pdf: pikepdf.Pdf) -> None:
    """PDF/A-1 allows only whole numbers beyond 32,767. Windows' own PDF printer writes others, to cross a page."""

    def rounded(value: object) -> object:
        if isinstance(value, Array):
            return Array([*map(rounded, value.as_list())])
        return round(value) if isinstance(value, Decimal | float) and abs(float(value)) > _LARGEST_FRACTION else value

    parts = page.obj.get("/Contents", Array())
    streams = (part for part in (parts.as_list() if isinstance(parts, Array) else [parts]) if isinstance(part, Stream))
    if any(_LARGE.search(stream.read_bytes()) for stream in streams):
        steps = [
            step
            if isinstance(step, pikepdf.ContentStreamInlineImage)
            else pikepdf.ContentStreamInstruction(Array([*map(rounded, step.operands)]), step.operator)
            for step in pikepdf.parse_content_stream(page)
        ]
        page.obj.Contents = pdf.make_stream(pikepdf.unparse_content_stream(steps))


def _is_comment(note: object) -> bool:
    if not isinstance(note, Dictionary) or note.get("/Subtype") in (Name.Link, Name.Widget, Name.Popup):
        return False
    return bool(str(note.get("/Contents", "")))


def _comments(page: pikepdf.Page, pdf: pikepdf.Pdf) -> list[Object]:
    """The words of its comments, which flattening would lose, as notes that draw nothing."""
    kept: list[Object] = []
    for note in filter(_is_comment, page.obj.get("/Annots", ())):
        nothing = pdf.make_stream(b"", Type=Name.XObject, Subtype=Name.Form, BBox=[0, 0, 1, 1], Resources={})
        words = Dictionary(Type=Name.Annot, Subtype=Name.Text, F=_FIXED_AND_PRINTED, AP=Dictionary(N=nothing))
        words.Rect, words.Contents, words.T = note.get("/Rect", [0, 0, 1, 1]), note.Contents, note.get("/T", "")
        kept.append(pdf.make_indirect(words))
    return kept


def _mend_notes(page: pikepdf.Page) -> None:
    """A link stays if it leads to a page or the web."""
    for note in page.obj.get("/Annots", ()):
        if isinstance(note, Dictionary):
            _drop(note, "/AA")
            _mend_action(note)


def _mend_action(holder: Object) -> None:
    action = holder.get("/A")
    if isinstance(action, Dictionary) and "/S" in action:
        if action.S == Name.URI and isinstance(action.get("/URI"), pikepdf.String):
            holder.A = Dictionary(S=Name.URI, URI=bytes(action.URI))
        elif Name.GoTo == action.S and "/D" in action:
            holder.A = Dictionary(S=Name.GoTo, D=action.D)
        else:
            del holder["/A"]


def _recode(image: Stream) -> None:
    """JPEG 2000 is younger than PDF/A-1. The picture keeps its pixels' places, and is not drawn again."""
    if "/JPXDecode" in repr(image.get("/Filter")):
        with suppress(pikepdf.PdfError, pikepdf.UnsupportedImageTypeError, NotImplementedError, OSError, ValueError):
            picture = pikepdf.PdfImage(image).as_pil_image()
            _write(image, picture.convert("L" if picture.mode in ("1", "L") else "RGB"), is_lossy=True)


def _write(image: Stream, picture: Image.Image, *, is_lossy: bool) -> None:
    if is_lossy:
        picture.save(packed := io.BytesIO(), "JPEG", quality=92)
        image.write(packed.getvalue(), filter=Name.DCTDecode)
    else:
        image.write(zlib.compress(picture.tobytes()), filter=Name.FlateDecode)
    image.Width, image.Height, image.BitsPerComponent = *picture.size, 8
    image.ColorSpace = _DEVICE_SPACES[len(picture.mode)]
    for name in ("/Decode", "/SMaskInData"):
        _drop(image, name)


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
    # The validator does not read these, and nothing on a page depends on them.
    if item.get("/Type") != Name.Catalog:
        _drop(item, "/Metadata")
    if "/Title" in item and "/Parent" in item:
        _mend_action(item)
    for name, plain in _OPAQUE.items():  # a page on which this shows is found by its look
        if name in item and (name != "/CA" or "/Rect" not in item):
            item[name] = plain
    if item.get("/Type") == Name.ExtGState or "/OPM" in item:
        for name in ("/SMask", "/TR", "/TR2", "/HT", "/HTP"):
            _drop(item, name)
    pdf_fonts.mend(item)


def _device_space(member: object) -> Name | None:
    """What stands in for an ICC profile of version 4, which is younger than PDF/A-1."""
    is_icc = isinstance(member, Array) and len(member) == 2 and member[0] == Name.ICCBased
    if is_icc and isinstance(member, Array) and member[1].read_bytes()[_ICC_VERSION_BYTE] > 2:
        return _DEVICE_SPACES.get(int(member[1].N))
    return None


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
    _write(image, flat, is_lossy=any(name in repr(image.get("/Filter")) for name in ("/DCTDecode", "/JPXDecode")))
    clear = alpha.point(lambda value: 255 * (value == 0)).convert("1")
    mask.write(zlib.compress(clear.tobytes()), filter=Name.FlateDecode)
    for name in ("/ColorSpace", "/Decode", "/Matte"):
        _drop(mask, name)
    mask.Width, mask.Height, mask.ImageMask, mask.BitsPerComponent = *size, True, 1
    image.Mask = mask
