"""Reads from an Office or OpenDocument file what a PDF of it must hold."""

import re
from pathlib import Path

from lxml import etree
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from neopack_core.formats.documents import zips
from neopack_core.formats.documents.condition import examine
from neopack_core.formats.documents.failure import Failure, Reason
from neopack_core.formats.documents.pdf import pages

NO_ROOM = "###"  # what is printed for a number that its column is too narrow for
_ODF = {"text": "odt", "spreadsheet": "ods", "presentation": "odp", "graphics": "odg"}
_TEXT_PARTS = re.compile(r"word/(document|footnotes|endnotes)\.xml|ppt/slides/slide[0-9]+\.xml|content\.xml")
# What is in the file but not on its pages, and fields, which are worked out anew.
_NOT_PRINTED = frozenset(
    {"Fallback", "del", "moveFrom", "fld", "fldSimple", "docPartObj", "tracked-changes", "annotation", "notes"}
    | {"desc", "title", "hidden-text", "table-of-content-source", "page-number", "page-count", "date", "time"}
)


def true_extension(source: Path) -> str:
    with source.open("rb") as stream:
        kind = examine(stream).kind
    extension = kind.extensions[0] if kind else ""
    if extension != "odt":
        return extension
    with zips.opened(source) as archive:
        family = archive.read("mimetype").decode("ascii").strip().rpartition(".")[2].removesuffix("-template")
    if family not in _ODF:
        raise Failure(Reason.UNSUPPORTED)
    return _ODF[family]


def letters_of(text: str) -> str:
    """Symbols and bullets come out as the private letters of whatever font stands in."""
    return "".join(filter(str.isalnum, text))


def has_hidden_numbers(pdf: Path, text: str) -> bool:
    with pages.opened(pdf) as document:
        return sum(pages.text_of(page).count(NO_ROOM) for page in pages.each_page(document)) > text.count(NO_ROOM)


def cells(document: Path) -> tuple[str, int]:
    """The text cells of the visible sheets, and how many numbers they have, whose formats change their digits."""
    with document.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as workbook:
        names = [sheet.name for sheet in workbook.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        values = [
            cell for name in names for row in workbook.get_sheet_by_name(name).to_python() for cell in row if cell
        ]
    return "".join(v for v in values if isinstance(v, str)), sum(type(v) in (int, float) for v in values)


def paragraphs(document: Path) -> tuple[str, int | None]:
    """The text, and the number of slides if it has slides."""
    texts, slides = [], 0
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    with zips.opened(document) as archive:
        for part in filter(_TEXT_PARTS.fullmatch, archive.namelist()):
            with archive.open(part) as stream:
                root = etree.parse(stream, parser).getroot()
            slides += part.startswith("ppt/") + len(root.findall("{*}body/*/{*}page"))
            texts.append(_printed(root, is_odf=part == "content.xml"))
    return "".join(texts), slides or None


def _printed(element: etree._Element, *, is_odf: bool) -> str:
    name = str(element.tag).rpartition("}")[2]
    if name in _NOT_PRINTED or (name == "r" and element.find("{*}rPr/{*}vanish") is not None):
        return ""
    inner = "".join(_printed(child, is_odf=is_odf) + (child.tail or "" if is_odf else "") for child in element)
    return (element.text or "" if is_odf or name == "t" else "") + inner
