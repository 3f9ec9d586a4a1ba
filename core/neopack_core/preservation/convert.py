"""Makes the preservation copy of one document. These functions run in a sandbox."""

import shutil
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path

from neopack_core.preservation.failure import Defect, Failure, Reason
from neopack_core.preservation.routes import Draft, Route, make_draft

_PAGE_IMAGE_DPI = 200


class Method(StrEnum):
    ALREADY = "already"
    CONVERTED = "converted"
    PAGE_IMAGES = "page_images"


def make_copy(route: Route, source: Path, target: Path) -> tuple[Method, tuple[Defect, ...]]:
    """Writes ``target``, unless the source is PDF/A-1 already. Raises Failure rather than lose anything."""
    from neopack_core.preservation import conform, losses, pictures

    draft = make_draft(route, source, Path("draft.pdf").absolute())
    losses.require_whole(draft)
    if draft.is_archival:
        shutil.move(draft.path, target)
        return Method.CONVERTED, draft.defects
    if route is Route.PDF:
        if not conform.objections(source):
            return Method.ALREADY, ()
        if conform.holds_more_than_pages(source):
            raise Failure(Reason.EMBEDDED)
    # Our own typesetting needs no mending, so nothing in it can come to look different.
    if conform.conform(draft.path, target) and (route is Route.TEXT or losses.look_alike(draft.path, target)):
        return Method.CONVERTED, draft.defects
    images, pages = Path("images.pdf").absolute(), list(_page_images(draft.path))
    pictures.write_pages(pages, images)
    if not conform.conform(images, target):
        raise Failure(Reason.NOT_PDFA)
    losses.require_whole(Draft(target, pages=len(pages), pictures=len(pages)))
    return Method.PAGE_IMAGES, ()


def check_copy(path: Path) -> str:
    """The level of a copy that the clerk brought, 1a or 1b. Raises Failure if it is not PDF/A-1."""
    from neopack_core.preservation import conform

    if objections := conform.objections(path):
        raise Failure(Reason.NOT_PDFA, objections[0][:200])
    return conform.declared_level(path)


def _page_images(path: Path) -> Iterator[bytes]:
    from neopack_core.preservation import pages, pictures

    with pages.opened(path) as document:
        for page in pages.each_page(document):
            if letters := pages.undrawn_letters(page):
                raise Failure(Reason.TEXT_LOST, letters[:20])
            picture = pages.picture_of(page, _PAGE_IMAGE_DPI / 72)
            dpi = (72 * picture.width / page.get_width(),) * 2
            exact, photograph = (pictures.encoded(picture, kind, dpi) for kind in ("PNG", "JPEG"))
            yield exact if len(exact) < 2 * len(photograph) else photograph
