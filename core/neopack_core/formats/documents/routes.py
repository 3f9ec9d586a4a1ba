"""Which converter a file goes to. The converters are imported only in the child that runs them."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from importlib import import_module
from pathlib import Path

from neopack_core.formats.documents.condition import HWP, HWPX, PDF, TEXT, examine
from neopack_core.formats.documents.failure import Defect, Failure, Reason

_LIMIT_BYTES = 1_000_000_000
_TEXT_LIMIT_BYTES = 5_000_000
_OFFICE_TYPES = (
    "application/vnd.openxmlformats-officedocument.",
    "application/vnd.oasis.opendocument",
    "application/vnd.ms-",
    "application/msword",
    "application/rtf",
)
_PICTURE_TYPES = {f"image/{name}" for name in ("jpeg", "png", "gif", "tiff", "bmp", "webp")}
# Text that describes something else. A printout of its source would be no copy of the document.
_MARKUP = {"html", "htm", "xhtml", "mht", "mhtml", "eml", "svg", "dxf", "hml", "ps", "eps"}


class Route(StrEnum):
    """Each of ours but PDF names a module with ``draw(source, target) -> Draft`` and, if it has text, ``text_of``."""

    PDF = "pdf"
    HWP = "hwp"
    PICTURES = "pictures"
    TEXT = "typeset"
    OFFICE = "office"
    AGENCY = "agency"

    @property
    def module(self) -> str:
        return f"{__package__}.{self}.drawing" if self in (Route.HWP, Route.OFFICE) else f"{__package__}.{self}"


@dataclass(frozen=True, slots=True)
class Draft:
    """A plain PDF of a document, with what the original is known to hold: its text, pages and pictures.

    ``is_ours`` says that its fonts were subset by a converter, so that the glyph 0 is a letter which no font had.
    ``is_archival`` says that it was written as PDF/A-1b, and needs no mending.
    """

    path: Path
    texts: tuple[str, ...] = ()
    pages: int | None = None
    pictures: int = 0
    is_ours: bool = True
    is_archival: bool = False
    defects: tuple[Defect, ...] = ()


def route_for(media_type: str, extension: str, size_bytes: int) -> Route:
    if media_type == PDF.media_type:
        route = Route.PDF
    elif media_type in (HWP.media_type, HWPX.media_type):
        route = Route.HWP
    elif media_type in _PICTURE_TYPES:
        route = Route.PICTURES
    elif media_type.startswith(_OFFICE_TYPES):
        route = Route.OFFICE
    elif media_type == TEXT.media_type and extension.lower() not in _MARKUP:
        route = Route.TEXT
    else:
        raise Failure(Reason.UNSUPPORTED)
    if size_bytes > (_TEXT_LIMIT_BYTES if route is Route.TEXT else _LIMIT_BYTES):
        raise Failure(Reason.TOO_LARGE)
    return route


def make_draft(route: Route, source: Path, target: Path) -> Draft:
    if route is Route.PDF:  # one that only restricts printing opens without a password, so PDFium decides
        return Draft(source, is_ours=False)
    with source.open("rb") as stream:
        condition = examine(stream)
    if condition.is_locked or condition.is_damaged:
        raise Failure(Reason.LOCKED if condition.is_locked else Reason.DAMAGED)
    draw: Callable[[Path, Path], Draft] = import_module(route.module).draw
    return draw(source, target)
