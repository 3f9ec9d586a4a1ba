"""Turns the paragraphs, lists and tables of a body, a cell or a frame into strips."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from neopack_core.formats.documents.failure import Flaw
from neopack_core.formats.documents.odt import drawings, lines, numbering, tables
from neopack_core.formats.documents.odt.lines import Atom
from neopack_core.formats.documents.odt.marks import Drawing, Strip, boxed, flawed, in_order, moved, stacked
from neopack_core.formats.documents.odt.styles import (
    Element,
    Package,
    Properties,
    Styles,
    attributes,
    count,
    name_of,
    over,
    sides,
)

_UNPRINTED = frozenset(
    {"tracked-changes", "annotation", "forms", "title", "desc", "number", "hidden-text", "ruby-text", "script"}
)
_TOUCHING = 10
_SPACES = {"tab": "\t", "line-break": "\n", "s": " "}


@dataclass(slots=True)
class _Paragraph:
    width: float
    atoms: list[Atom] = field(default_factory=list)
    floating: list[Drawing] = field(default_factory=list)
    is_simplified: bool = False
    follows_space: bool = True


class Flow:
    """``fields`` give the page's number and the count of pages, where they are known. ``notes`` are left for the end."""

    def __init__(self, package: Package, styles: Styles, fields: dict[str, int] | None = None) -> None:
        self._package, self._styles, self._fields = package, styles, fields or {}
        self._numbering, self._label = numbering.Numbering(), ""
        self.notes: list[tuple[str, Element]] = []

    def filled(self, parent: Element, width: float) -> Strip:
        return stacked(in_order(s for child in parent for s in self.block(child, width, is_on_page=False)))

    def note(self, label: str, body: Element, width: float) -> Iterator[Strip]:
        self._label = label
        return self.block(body, width)

    def block(
        self, element: Element, width: float, *, is_on_page: bool = True, within: tuple[Element | None, int] = (None, 0)
    ) -> Iterator[Strip]:
        """``within`` is the style and level of the list that it is in."""
        kind, own = name_of(element), attributes(element)
        if kind in ("p", "h"):
            yield from self._paragraph(element, width, within, is_on_page=is_on_page)
        elif kind == "table":
            yield from tables.strips_of(element, self._styles, width, self.filled)
        elif kind in drawings.SHAPES:
            yield from self._with_floating([], [self._drawing(element, width)], width, is_on_page=is_on_page)
        elif kind not in _UNPRINTED and not kind.endswith("-source"):
            if kind == "list":
                style = self._styles.element("list-style", own.get("style-name", ""))
                within = (within[0] if style is None else style, within[1] + 1)
                if within[1] == 1 and own.get("continue-numbering") != "true" and "continue-list" not in own:
                    self._numbering.restart(within[0])
            elif kind == "list-item" and len(element) and name_of(element[0]) != "list":
                self._label = self._numbering.next_label(*within, own.get("start-value"))
            elif kind == "section" and count(self._styles.of(element, "section").get("column-count")) > 1:
                yield Strip(0, [flawed(Flaw.SIMPLIFIED)])
            for child in element:
                yield from self.block(child, width, is_on_page=is_on_page, within=within)

    def _paragraph(
        self, element: Element, width: float, within: tuple[Element | None, int], *, is_on_page: bool
    ) -> Iterator[Strip]:
        style, own = self._styles.of(element, "paragraph"), attributes(element)
        label, self._label = self._label, ""
        if name_of(element) == "h" and not within[1] and style.get("list-style-name") is None:
            label = self._numbering.next_label(
                self._styles.element("outline-style", ""), count(own.get("outline-level"))
            )
        if within[1]:
            style = style | numbering.indents(*within) | ({} if label else {"text-indent": "0px"})
        above, right, below, left = sides(style, "margin")
        found = _Paragraph(max(1, width - left - right))
        self._add(label and label + ("\t" if within[1] else " "), style, found)
        self._inline(element, style, found)
        is_hancoms = self._package.is_hancoms
        # Hancom states the size of an empty line in an empty span.
        last = over(style, self._styles.of(element[-1], "text")) if is_hancoms and len(element) else style
        strips = list(lines.lines_of(found.atoms, style if found.atoms else last, found.width, is_hancoms=is_hancoms))
        for number, strip in enumerate(strips):
            inner = ["border-top"] * (number > 0) + ["border-bottom"] * (number < len(strips) - 1)
            frame = boxed(style | dict.fromkeys(inner, "none"), found.width, strip.height)
            strip.marks = list(moved([*frame, *strip.marks], left, 0))
        strips[0].marks += [flawed(Flaw.SIMPLIFIED)] * found.is_simplified
        starts = style.get("master-page-name") or ("" if style.get("break-before") == "page" else None)
        yield Strip(above, new_page=starts)
        yield from self._with_floating(strips, found.floating, width, is_on_page=is_on_page)
        yield Strip(below, new_page="" if style.get("break-after") == "page" else None)

    def _with_floating(
        self, strips: list[Strip], floating: list[Drawing], width: float, *, is_on_page: bool
    ) -> list[Strip]:
        """Text goes above or below a frame that takes room, and never beside it."""
        frames, top = Strip(0), math.inf
        for drawing in floating:
            is_pinned = (
                drawing.style.get("vertical-rel", "").startswith("page") or drawing.style.get("anchor-type") == "page"
            )
            if is_pinned and is_on_page:
                frames.pinned.append(drawing)
                continue
            x, y = drawings.place(drawing, width, 0)
            if drawing.style.get("horizontal-rel") == "page":
                x = max(0, min(x, width - drawing.width))
            y = max(0, y) if drawings.takes_room(drawing) else y
            frames.marks += moved(drawing.marks, x, y)
            if drawings.takes_room(drawing):
                frames.height, top = max(frames.height, y + drawing.height), min(top, y)
        if not floating:
            return strips
        if not frames.height and strips:
            strips[0].marks += frames.marks
            strips[0].pinned = frames.pinned
            return strips
        if top < _TOUCHING and not any(strip.marks for strip in strips):
            return [frames]  # the empty line that holds the frame has room beside it
        top = min(top, frames.height)
        lowered = Strip(frames.height - top, list(moved(frames.marks, 0, -top)), pinned=frames.pinned, drop=top)
        return [lowered, *strips]

    def _inline(self, parent: Element, style: Properties, found: _Paragraph) -> None:
        self._add_written(parent.text, style, found)
        for child in parent:
            kind, own = name_of(child), attributes(child)
            if kind in _SPACES:
                self._add(_SPACES[kind] * count(own.get("c")), style, found)
            elif kind in self._fields:
                self._add(numbering.spelled(self._fields[kind], own.get("num-format") or "1"), style, found)
            elif kind == "note":
                citation = child.findtext("{*}note-citation", "")
                self._add(citation, style | {"text-position": "super"}, found)
                self.notes += ((citation, body) for body in child.iterchildren("{*}note-body"))
                found.is_simplified |= own.get("note-class") == "footnote"
            elif kind in drawings.SHAPES:
                drawing = self._drawing(child, found.width)
                if drawing.style.get("anchor-type") == "as-char":
                    found.atoms.append(Atom("", lines.font_of(style), drawing.width, True, drawing))
                    found.follows_space = False
                else:
                    found.floating.append(drawing)
            elif kind not in _UNPRINTED or kind == "title":  # here a field, and not the name of a picture
                self._inline(
                    child, over(style, self._styles.of(child, "text")) if "style-name" in own else style, found
                )
            self._add_written(child.tail, style, found)

    def _drawing(self, element: Element, width: float) -> Drawing:
        return drawings.drawing_of(element, self._package, self._styles, width, self.filled)

    def _add_written(self, text: str | None, style: Properties, found: _Paragraph) -> None:
        """In the XML, a run of white space is one space."""
        text = re.sub("[ \t\r\n]+", " ", text or "")
        if text := text.lstrip(" ") if found.follows_space and not self._package.is_hancoms else text:
            self._add(text, style, found)
            found.follows_space = text.endswith(" ")

    def _add(self, text: str, style: Properties, found: _Paragraph) -> None:
        if text and style.get("display") != "none":
            found.atoms += lines.atoms_of(text, style, is_hancoms=self._package.is_hancoms)
            found.follows_space = False
