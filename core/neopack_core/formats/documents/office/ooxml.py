"""Draws DOCX, XLSX and PPTX as PDF with office2pdf, which needs no office suite."""

import io
import re
from functools import partial
from pathlib import Path

import office2pdf
from lxml import etree
from pypdfium2 import raw

from neopack_core.formats.documents import zips
from neopack_core.formats.documents.failure import Defect, Failure, Flaw, Reason
from neopack_core.formats.documents.fonts import bundled as fonts
from neopack_core.formats.documents.losses import Incomplete
from neopack_core.formats.documents.office import text as office_text
from neopack_core.formats.documents.pdf import pages
from neopack_core.formats.documents.routes import Draft

_LOST_OBJECT = re.compile("unsupported|skip|omit|partial|placeholder", re.IGNORECASE)
_PICTURES = re.compile(r"(word|xl)/media/.*\.(png|jpe?g|gif|bmp|tiff?)", re.IGNORECASE)
_USUAL_WIDTH = 9  # of a column, in digits


def draw_document(source: Path, target: Path) -> Draft:
    defects = _convert(zips.edited(source.read_bytes(), "word/document.xml", _with_contents_as_written), "docx", target)
    return Draft(target, (office_text.letters_of(office_text.paragraphs(source)[0]),), defects=defects)


def draw_slides(source: Path, target: Path) -> Draft:
    defects = _convert(zips.with_slashes(source.read_bytes()), "pptx", target)
    text, slides = office_text.paragraphs(source)
    return Draft(target, (office_text.letters_of(text),), slides, defects=defects)


def draw_workbook(source: Path, target: Path) -> Draft:
    """All of each visible sheet, hidden rows and all. Columns are widened if a number does not fit."""
    text, numbers = office_text.cells(source)
    for widening in (1, 2, 4):
        defects = _convert(
            zips.edited(source.read_bytes(), r".*\.(xml|rels)", partial(_loosened, widening)), "xlsx", target
        )
        with pages.opened(target) as document:
            shown = "".join(map(pages.text_of, pages.each_page(document)))
        if shown.count(office_text.NO_ROOM) <= text.count(office_text.NO_ROOM):
            if sum(map(str.isdigit, shown)) - sum(map(str.isdigit, text)) < numbers:
                return Incomplete(target, lost="0-9")
            return Draft(target, (office_text.letters_of(text),), defects=defects)
    return Incomplete(target, lost=office_text.NO_ROOM)


def _loosened(widening: int, xml: bytes) -> bytes:
    """Written anew, since office2pdf misses an empty element that has an end tag, as all of Polaris Office's do."""
    root = _parsed(xml)
    for element in list(root.iter("{*}row", "{*}col", "{*}sheetFormatPr", "{*}definedName")):
        element.attrib.pop("hidden", "")
        if element.get("name") == "_xlnm.Print_Area" and (names := element.getparent()) is not None:
            names.remove(element)
        elif width := element.get("width"):
            element.set("width", str(float(width) * widening))
        elif widening > 1 and "defaultRowHeight" in element.attrib:
            element.set("defaultColWidth", str(float(element.get("defaultColWidth", _USUAL_WIDTH)) * widening))
    return _written(root)


def _convert(content: bytes, extension: str, target: Path) -> tuple[Defect, ...]:
    options = office2pdf.ConvertOptions(
        font_paths=[fonts.sans().parent], last_resort_font_family="Noto Sans KR", include_hidden_slides=True
    )
    try:
        result = office2pdf.convert_bytes(content, extension, options)
    except office2pdf.Office2PdfError as failure:  # it refuses sound files too, so this is no sign of damage
        raise Failure(Reason.CRASHED) from failure
    target.write_bytes(result.pdf)
    lost = any(_LOST_OBJECT.search(type(warning).__name__) for warning in result.warnings)
    return (Defect(Flaw.SIMPLIFIED), *[Defect(Flaw.PICTURE)] * (lost or _lacks_pictures(content, target)))


def _lacks_pictures(content: bytes, pdf: Path) -> bool:
    """Slides are not counted, since their templates hold pictures that no slide shows."""
    with zips.opened(io.BytesIO(content)) as archive:
        wanted = len({entry.CRC for entry in archive.infolist() if _PICTURES.fullmatch(entry.filename)})
    with pages.opened(pdf) as document:
        drawn = (page.get_objects([raw.FPDF_PAGEOBJ_IMAGE], max_depth=30) for page in pages.each_page(document))
        return wanted > 0 and sum(1 for images in drawn for _ in images) < wanted


def _with_contents_as_written(xml: bytes) -> bytes:
    """office2pdf would make a table of contents anew, and the record's own is the one to keep."""
    root = _parsed(xml)
    for instruction in root.iter("{*}instrText"):
        if (instruction.text or "").split()[:1] == ["TOC"]:
            instruction.text = ""
    etree.strip_elements(root, "{*}docPartObj")
    return _written(root)


def _parsed(xml: bytes) -> etree._Element:
    return etree.fromstring(xml, etree.XMLParser(resolve_entities=False, no_network=True))


def _written(root: etree._Element) -> bytes:
    return etree.tostring(root, encoding="utf-8", xml_declaration=True)
