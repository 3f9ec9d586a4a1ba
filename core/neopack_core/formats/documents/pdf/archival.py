"""Makes PDF/A-1b of any PDF. A page that cannot be mended becomes a picture, with its text unseen behind it."""

import io
import re
import zlib
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from pathlib import Path

import pikepdf
import pypdfium2 as pdfium
from pikepdf import Array, Dictionary, Name, Stream, pdfa
from PIL import Image, ImageChops

from neopack_core.formats.documents.failure import Defect, Failure, Flaw, Reason
from neopack_core.formats.documents.fonts.embedding import Embedder
from neopack_core.formats.documents.pdf import conform, font_substitutes, pages, text_layer

_DPI, _PHOTOGRAPH_DPI = 200, 150
_COMPARED_PIXELS = 700  # along the longer side
_SAME_SHADE, _DIFFERING_PIXELS = 40, 12
# A faint watermark that mending made solid, or took away, differs little but widely.
_FAINT_SHADE, _FAINT_PIXELS = 10, 2500
_SIDES = (3, 14_400)  # points
_OBJECT = re.compile(r"obj (\d+) (\d+)")
_ERRORS = (pikepdf.PdfError, pikepdf.DataDecodingError, ValueError, TypeError, KeyError, AttributeError, IndexError)


def finish(source: Path, target: Path) -> tuple[Defect, ...]:
    """Writes ``target``, and returns what it had to give up."""
    defects: list[Defect] = []
    with suppress(*_ERRORS, Failure):
        if names := font_substitutes.embed(source, lettered := Path("lettered.pdf").absolute()):
            with pages.opened(source) as original:
                _require_text(original, lettered, range(len(original)))
                shown = tuple(n for n, page in enumerate(pages.each_page(original), 1) if pages.lacks_a_font(page))
            source = lettered
            defects += [Defect(Flaw.FONT_SUBSTITUTED, shown, ", ".join(names[:4]))] * bool(shown)
    if imaged := _written(source, target):
        defects.append(Defect(Flaw.PAGE_IMAGES, imaged))
    return tuple(defects)


def _written(source: Path, target: Path) -> tuple[int, ...]:
    """The pages, counted from 1, that had to become pictures."""
    with pages.opened(source) as original:
        with suppress(*_ERRORS):  # PDFium draws much that qpdf cannot take apart
            if (imaged := _mended(source, original, target)) is not None:
                return tuple(number + 1 for number in sorted(imaged))
        with pikepdf.new() as pdf:
            for _ in range(len(original)):
                pdf.add_blank_page()
            _replace(pdf, original, range(len(original)))
            if conform.save(pdf, target):
                raise Failure(Reason.NOT_PDFA)
        _require_text(original, target, range(len(original)))
        return tuple(range(1, len(original) + 1))


def _mended(source: Path, original: pdfium.PdfDocument, target: Path) -> set[int] | None:
    with pikepdf.open(source) as pdf:
        if len(pdf.pages) != len(original):
            return None
        conform.mend(pdf)
        imaged: set[int] = set()
        faults = conform.save(pdf, target)
        if faults:
            pdf.remove_unreferenced_resources()  # or one page's font would be held against all that share its list
            faults = conform.save(pdf, target)
        while blamed := _pages_with(pdf, faults) - imaged:  # one fault can hide another
            _replace(pdf, original, blamed)
            imaged, faults = imaged | blamed, conform.save(pdf, target)
        if faults and conform.save(_bare(pdf), target):
            return None
        if changed := _changed(original, target, imaged):
            _replace(pdf, original, changed)
            if conform.save(pdf, target):
                return None
    _require_text(original, target, imaged | changed)
    return imaged | changed


def _bare(pdf: pikepdf.Pdf) -> pikepdf.Pdf:
    """Without bookmarks, tags and whatever else is not on a page."""
    for name in set(pdf.Root.keys()) - {"/Type", "/Pages"}:
        del pdf.Root[name]
    return pdf


def _pages_with(pdf: pikepdf.Pdf, faults: Sequence[pdfa.Finding]) -> set[int]:
    """The pages that use an object at fault, such as a font or a picture."""
    places = {(int(found[1]), int(found[2])) for fault in faults if (found := _OBJECT.search(fault.where))}
    return {number for number, page in enumerate(pdf.pages) if places and not places.isdisjoint(_used_by(page.obj))}


def _used_by(page: pikepdf.Object) -> set[tuple[int, int]]:
    used, waiting = {page.objgen}, [value for name, value in page.items() if name != "/Parent"]
    while waiting:
        item = waiting.pop()
        if isinstance(item, Array | Dictionary | Stream) and not (item.is_indirect and item.objgen in used):
            if isinstance(item, Array):
                waiting += item.as_list()
            elif item.get("/Type") == Name.Page:  # which a link leads to
                continue
            else:
                waiting += (value for name, value in item.items() if name != "/Parent")
            used.add(item.objgen)
    return used


def _changed(original: pdfium.PdfDocument, copy: Path, known: set[int]) -> set[int]:
    with pages.opened(copy) as mended:
        pairs = enumerate(zip(pages.each_page(original), pages.each_page(mended), strict=True))
        return {number for number, (before, after) in pairs if number not in known and not _is_alike(before, after)}


def _is_alike(before: pdfium.PdfPage, after: pdfium.PdfPage) -> bool:
    scale = _COMPARED_PIXELS / max(before.get_size())
    old, new = pages.picture_of(before, scale), pages.picture_of(after, scale)
    if old.size != new.size or text_layer.letters(before) - text_layer.letters(after):
        return False
    shades = ImageChops.difference(old, new).convert("L").histogram()
    return sum(shades[_SAME_SHADE:]) <= _DIFFERING_PIXELS and sum(shades[_FAINT_SHADE:]) <= _FAINT_PIXELS


def _require_text(original: pdfium.PdfDocument, copy: Path, numbers: Iterable[int]) -> None:
    with pages.opened(copy) as made:
        for number in numbers:
            with closing(original[number]) as before, closing(made[number]) as after:
                if lost := text_layer.letters(before) - text_layer.letters(after):
                    raise Failure(Reason.TEXT_LOST, "".join(lost)[:20])


def _replace(pdf: pikepdf.Pdf, original: pdfium.PdfDocument, numbers: Iterable[int]) -> None:
    """Each page stays the same object, so that bookmarks and links still lead to it."""
    embedder = Embedder(pdf)
    for number in sorted(numbers):
        with closing(original[number]) as page:
            if letters := pages.undrawn_letters(page):
                raise Failure(Reason.TEXT_LOST, letters[:20])
            shrink = min(1, _SIDES[1] / max(page.get_size()))
            width, height = (max(_SIDES[0], round(side * shrink, 2)) for side in page.get_size())
            entry = pdf.pages[number].obj
            notes = (note for note in entry.get("/Annots", ()) if isinstance(note, Dictionary))
            comments = [note for note in notes if note.get("/Subtype") == Name.Text and "/Contents" in note]
            for name in set(entry.keys()) - {"/Type", "/Parent"}:
                del entry[name]
            if comments:
                entry.Annots = comments
            entry.MediaBox, entry.Rotate = [0, 0, width, height], 0
            entry.Resources = Dictionary(Font=embedder.fonts, XObject=Dictionary(I=_picture(pdf, page)))
            text = text_layer.unseen_text(page, embedder, width, height)
            entry.Contents = pdf.make_stream(f"q {width} 0 0 {height} 0 0 cm /I Do Q\n{text}".encode("ascii"))
    embedder.finish()


def _picture(pdf: pikepdf.Pdf, page: pdfium.PdfPage) -> pikepdf.Object:
    """Sixteen greys keep letters smooth at half the size. Colours that do not deflate well are a photograph's."""
    picture = pages.picture_of(page, _DPI / 72)
    grey = picture.convert("L")
    if max(ImageChops.difference(picture, grey.convert("RGB")).convert("L").getextrema()) < 8:  # type: ignore[operator]
        steps = Image.frombytes("P", grey.size, grey.point(lambda shade: (shade + 8) // 17).tobytes())
        exact, space, bits = steps.tobytes("raw", "P;4"), Name.DeviceGray, 4
        picture = grey
    else:
        exact, space, bits = picture.tobytes(), Name.DeviceRGB, 8
    data, kind = zlib.compress(exact), Name.FlateDecode
    smaller = picture.resize(
        [max(1, side * _PHOTOGRAPH_DPI // _DPI) for side in picture.size], Image.Resampling.LANCZOS
    )
    smaller.save(photograph := io.BytesIO(), "JPEG", quality=80, optimize=True)
    if len(data) > 1.5 * photograph.tell():
        picture, data, kind, bits = smaller, photograph.getvalue(), Name.DCTDecode, 8
    image = pdf.make_stream(data, Type=Name.XObject, Subtype=Name.Image, Filter=kind, ColorSpace=space)
    image.Width, image.Height, image.BitsPerComponent = *picture.size, bits
    return image
