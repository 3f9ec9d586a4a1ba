"""Fills pages with an ODT's strips, between their headers and footers, and writes them as PDF/A."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from neopack_core.formats.documents import zips
from neopack_core.formats.documents.failure import Defect, Flaw
from neopack_core.formats.documents.odt import drawings
from neopack_core.formats.documents.odt.flow import Flow
from neopack_core.formats.documents.odt.marks import Drawing, Mark, Strip, flawed, in_order, moved
from neopack_core.formats.documents.odt.styles import Package, attributes, count, length, name_of, sides
from neopack_core.formats.documents.office import text as office_text
from neopack_core.formats.documents.routes import Draft
from neopack_core.formats.documents.svg.drawing import Book

_A4 = {"page-width": "21cm", "page-height": "29.7cm"}
_USUAL_MARGINS = {f"margin-{side}": "2cm" for side in ("top", "right", "bottom", "left")}
_SLACK = 4  # our lines are not to the pixel as high as the author's
_LEAST_ROOM = 50


def draw(source: Path, target: Path) -> Draft:
    with zips.opened(source) as archive:
        pages = _Pager(Package(archive)).laid_out()
        book, flaws = Book(), defaultdict(list)
        for number, page in enumerate(pages, 1):
            marks = [*page.marks, *page.master.furniture(number, len(pages))]
            drawn = "".join(mark.as_svg() for mark in sorted(marks, key=lambda mark: mark.layer))
            made = book.add(f'<svg width="{page.master.width:f}" height="{page.master.height:f}">{drawn}</svg>')
            for flaw in {mark.flaw for mark in marks if mark.flaw} - made.flaws:
                flaws[flaw].append(number)
    defects = tuple(Defect(flaw, tuple(flaws[flaw])) for flaw in sorted(flaws))
    return book.save(target, office_text.letters_of(office_text.paragraphs(source)[0]), defects=defects)


class _Master:
    """A page style. The body goes between ``top`` and ``bottom``."""

    def __init__(self, package: Package, name: str) -> None:
        self._package, self._element, styles = package, package.masters.get(name), package.margin_styles
        own = attributes(self._element)
        self.following = own.get("next-style-name", name)
        self._layout = styles.element("page-layout", own.get("page-layout-name", ""))
        style = _A4 | (styles.stated(self._layout) or _USUAL_MARGINS)
        self.width, self.height = (max(2 * _LEAST_ROOM, length(style[name])) for name in _A4)
        self._above, right, self._below, self.left = sides(style, "margin")
        self.room = max(_LEAST_ROOM, self.width - self.left - right)
        self.top = self._above + self._margin("header", 1, 1).height
        self.bottom = max(self.top + _LEAST_ROOM, self.height - self._below - self._margin("footer", 1, 1).height)
        self._flaws = [flawed(Flaw.SIMPLIFIED)] * (count(style.get("column-count")) > 1)
        self._flaws += [flawed(Flaw.PICTURE)] * ("background-image" in style or style.get("fill") == "bitmap")

    def furniture(self, number: int, total: int) -> list[Mark]:
        header, footer = self._margin("header", number, total), self._margin("footer", number, total)
        low = self.height - self._below - footer.height
        return [*moved(header.marks, self.left, self._above), *moved(footer.marks, self.left, low), *self._flaws]

    def _margin(self, kind: str, number: int, total: int) -> Strip:
        names = [f"{kind}-first"] * (number == 1) + [f"{kind}-left"] * (number % 2 == 0) + [kind]
        found = () if self._element is None else (e for n in names for e in self._element.iterchildren(f"{{*}}{n}"))
        if (element := next((e for e in found if attributes(e).get("display") != "false"), None)) is None:
            return Strip(0)
        styles = self._package.margin_styles
        style = styles.stated(None if self._layout is None else self._layout.find(f"{{*}}{kind}-style"))
        strip = Flow(self._package, styles, {"page-number": number, "page-count": total}).filled(element, self.room)
        above, _, below, _ = sides(style, "margin")
        height = max(strip.height + above + below, length(style.get("height") or style.get("min-height")))
        return Strip(height, list(moved(strip.marks, 0, above)))


@dataclass(slots=True)
class _Page:
    master: _Master
    y: float
    bottom: float
    marks: list[Mark] = field(default_factory=list)
    is_fresh: bool = True


class _Pager:
    def __init__(self, package: Package) -> None:
        self._package = package
        self._masters: dict[str, _Master] = {}
        self._pages: list[_Page] = []

    def laid_out(self) -> list[_Page]:
        masters = self._package.masters
        self._turn("Standard" if "Standard" in masters else next(iter(masters), ""))
        for strip in in_order(self._strips()):
            self._add(strip)
        return self._pages[:-1] if self._pages[-1].is_fresh and self._pages[1:] else self._pages

    def _strips(self) -> Iterator[Strip]:
        styles = self._package.styles
        flow = Flow(self._package, styles)
        for element in self._package.body:
            style = styles.of(element, "table" if name_of(element) == "table" else "paragraph")
            if name := style.get("master-page-name"):
                yield Strip(0, new_page=name)  # before it is laid out, since the new page may be wider
            yield from flow.block(element, self._pages[-1].master.room)
        for label, body in flow.notes:
            yield from flow.note(label, body, self._pages[-1].master.room)

    def _turn(self, name: str = "") -> _Page:
        """Starts a page, unless this one has nothing on it yet."""
        if self._pages and self._pages[-1].is_fresh:
            if not name:
                return self._pages[-1]
            self._pages.pop()
        name = name or (self._pages[-1].master.following if self._pages else "")
        if name not in self._masters:
            self._masters[name] = _Master(self._package, name)
        master = self._masters[name]
        self._pages.append(_Page(master, master.top, master.bottom))
        return self._pages[-1]

    def _add(self, strip: Strip) -> None:
        page = self._pages[-1] if strip.new_page is None else self._turn(strip.new_page)
        is_tall = strip.height > page.master.bottom - page.master.top
        if (
            page.y + strip.height > page.bottom + _SLACK
            and strip.marks
            and (not is_tall or page.bottom - page.y < _LEAST_ROOM)
        ):
            page = self._turn()
        for drawing in strip.pinned:
            page = self._pin(drawing, page)
        while strip.marks and page.y + strip.height > page.bottom + _SLACK and is_tall:
            first, strip = strip.cut(max(1, page.bottom - page.y))
            page.marks += moved(first.marks, page.master.left, page.y)
            page.is_fresh = False
            page = self._turn()
        page.marks += moved(strip.marks, page.master.left, page.y)
        page.y += strip.height
        page.is_fresh = page.is_fresh and not strip.marks and strip.height < _SLACK * 3

    def _pin(self, drawing: Drawing, page: _Page) -> _Page:
        """As the foot of an official letter is: at the bottom of the last page, or of one more if the text is there."""
        master = page.master
        left, width = (0, master.width) if drawing.style.get("horizontal-rel") == "page" else (master.left, master.room)
        is_inside = drawing.style.get("vertical-rel") == "page-content"
        top, height = (master.top, master.bottom - master.top) if is_inside else (0, master.height)
        x, y = drawings.place(drawing, width, height)
        y += top
        if drawings.takes_room(drawing):
            inked = max((mark.y + mark.height for mark in page.marks), default=0)
            if drawing.style.get("vertical-pos") == "bottom":
                blank = min((mark.y for mark in drawing.marks), default=0)  # such as the place for a seal
                page = self._turn() if inked > y + blank + _SLACK else page
                page.bottom = min(page.bottom, y)
            elif y + drawing.height > page.y and y < page.y + _LEAST_ROOM:
                page.y = y + drawing.height
            elif y > page.y:
                page.bottom = min(page.bottom, y)
        page.marks += moved(drawing.marks, left + x, y)
        page.is_fresh = False
        return page
