"""Compares a PDF that another program made with the original that it is said to be a copy of."""

import unicodedata
from collections import Counter
from importlib import import_module
from pathlib import Path

from PIL import Image, ImageChops, ImageOps, ImageStat

from neopack_core.formats.documents.failure import Failure, Reason
from neopack_core.formats.documents.pdf import pages
from neopack_core.formats.documents.routes import Route, make_draft

_RUN = 3  # letters in a row
# A copy breaks some runs where its columns, cells and page numbers come in another order.
_LEAST_SHARED = 0.6
_MOST_LACKING = 0.05
_MOST_GROWTH, _FURNITURE_LETTERS = 3, 300
_THUMBNAIL, _SAME_SHADE = (24, 24), 12


def lacking(route: Route, source: Path, copy: Path) -> str | None:
    """A sample of the letters that the copy lacks, or None if there is no telling. Refuses one far off."""
    wanted, found = _words(text_of(route, source)), _words(text_of(Route.PDF, copy))
    if not wanted or not found:
        is_paged = route in (Route.PDF, Route.PICTURES)
        return "" if is_paged and not wanted and _shows_the_same(route, source, copy) else None
    lost, runs = Counter(wanted) - Counter(found), _runs(wanted)
    shared = len(runs & (held := _runs(found)))
    is_another = shared < _LEAST_SHARED * len(runs) or lost.total() > _MOST_LACKING * len(wanted)
    if is_another and shared > _LEAST_SHARED * len(held):  # a part of it, or in fonts whose letters have no codes
        raise Failure(Reason.TEXT_LOST, "".join(lost)[:20])
    # A long document holds most runs of a short one by chance.
    if is_another or (lost and len(found) > _MOST_GROWTH * len(wanted) + _FURNITURE_LETTERS):
        raise Failure(Reason.OTHER_DOCUMENT)
    return "".join(lost)[:20]


def text_of(route: Route, source: Path) -> str:
    if route is Route.PICTURES:
        return ""
    if route is Route.PDF:
        with pages.opened(source) as document:
            return "".join(map(pages.text_of, pages.each_page(document)))
    return str(import_module(route.module).text_of(source))


def _words(text: str) -> str:
    """Each program has its own way with spaces, bullets and symbols."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))


def _runs(words: str) -> set[str]:
    return {words[start : start + _RUN] for start in range(len(words) - _RUN + 1)}


def _shows_the_same(route: Route, source: Path, copy: Path) -> bool:
    """For scans and pictures. Refuses a copy that has too few pages, or none that is like the original's."""
    wanted, found = _thumbnails(make_draft(route, source, Path("original.pdf").absolute()).path), _thumbnails(copy)
    shades = [ImageStat.Stat(ImageChops.difference(*pair)).mean[0] for pair in zip(wanted, found, strict=False)]
    if len(found) < len(wanted) or min(shades, default=0) > 3 * _SAME_SHADE:
        raise Failure(Reason.OTHER_DOCUMENT)
    return max(shades, default=0) <= _SAME_SHADE


def _thumbnails(path: Path) -> list[Image.Image]:
    """Without their margins, since a converter may put a picture on any paper."""
    with pages.opened(path) as document:
        greys = (pages.picture_of(p, 500 / max(p.get_size())).convert("L") for p in pages.each_page(document))
        cropped = (grey.crop(grey.point(lambda shade: 255 * (shade < 240)).getbbox()) for grey in greys)
        return [ImageOps.autocontrast(grey.resize(_THUMBNAIL, Image.Resampling.BOX)) for grey in cropped]
