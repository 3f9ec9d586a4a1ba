"""Draws Office and OpenDocument files as PDF: with LibreOffice where there is one, else with what is bundled."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from neopack_core.formats.documents.failure import Failure, Reason
from neopack_core.formats.documents.losses import require_whole
from neopack_core.formats.documents.odt import paging
from neopack_core.formats.documents.office import libreoffice, ooxml
from neopack_core.formats.documents.office import text as office_text
from neopack_core.formats.documents.routes import Draft

_BUNDLED: dict[str, Callable[[Path, Path], Draft]] = {
    "odt": paging.draw,
    "docx": ooxml.draw_document,
    "pptx": ooxml.draw_slides,
    "xlsx": ooxml.draw_workbook,
}


def draw(source: Path, target: Path) -> Draft:
    extension = office_text.true_extension(source)
    program, bundled = libreoffice.find(), _BUNDLED.get(extension)
    if bundled is None:
        if program is None:
            raise Failure(Reason.NO_OFFICE)
        return libreoffice.draw(program, source, extension, target)
    if program:
        with suppress(Failure):  # the other may keep what this one loses
            require_whole(draft := libreoffice.draw(program, source, extension, target))
            return draft
    return bundled(source, target)


def text_of(source: Path) -> str:
    extension = office_text.true_extension(source)
    if extension in ("xls", "xlsx", "ods"):
        return office_text.cells(source)[0]
    if extension in ("doc", "ppt", "rtf"):
        return "".join(draw(source, Path("original.pdf").absolute()).texts)
    return office_text.paragraphs(source)[0]
