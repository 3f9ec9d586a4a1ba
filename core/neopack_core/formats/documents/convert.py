"""Makes the preservation copy of one document. These functions run in a sandbox."""

import shutil
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path

from neopack_core.formats.documents.failure import Defect, Failure, Flaw, Reason
from neopack_core.formats.documents.routes import Route, make_draft


class Method(StrEnum):
    ALREADY = "already"
    CONVERTED = "converted"
    PAGE_IMAGES = "page_images"


def make_copy(
    route: Route, source: Path, target: Path, command: Sequence[str] = ()
) -> tuple[Method, tuple[Defect, ...]]:
    """Writes ``target``, unless the source is PDF/A-1 already. Raises Failure rather than lose anything."""
    from neopack_core.formats.documents import losses, own_converter
    from neopack_core.formats.documents.pdf import archival, conform

    plain = Path("draft.pdf").absolute()
    draft = own_converter.draw(command, source, plain) if route is Route.AGENCY else make_draft(route, source, plain)
    losses.require_whole(draft)
    if draft.is_archival:
        shutil.move(draft.path, target)
        return Method.CONVERTED, draft.defects
    if route is Route.PDF:
        if not conform.objections(source):
            return Method.ALREADY, ()
        if conform.holds_more_than_pages(source):
            raise Failure(Reason.EMBEDDED)
    defects = (*draft.defects, *archival.finish(draft.path, target))
    return Method.PAGE_IMAGES if any(d.kind is Flaw.PAGE_IMAGES for d in defects) else Method.CONVERTED, defects


def check_copy(path: Path) -> str:
    """The level of a copy that the clerk brought, 1a or 1b. Raises Failure if it is not PDF/A-1."""
    from neopack_core.formats.documents.pdf import conform, pages

    with pages.opened(path):  # which says that it is locked or damaged, if it is
        pass
    if conform.objections(path):
        raise Failure(Reason.NOT_PDFA)
    return conform.declared_level(path)
