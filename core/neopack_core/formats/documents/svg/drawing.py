"""Writes pages of SVG as PDF/A-1b. It knows the part of SVG that rhwp uses, and names a page that has more."""

import hashlib
import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import pikepdf
import pybase64
from lxml import etree
from pikepdf import Array, Dictionary, Name, pdfa
from PIL import Image

from neopack_core.formats.documents.failure import Defect, Failure, Flaw, Reason
from neopack_core.formats.documents.fonts.embedding import Embedder
from neopack_core.formats.documents.hwp import symbols as hwp_symbols
from neopack_core.formats.documents.losses import Incomplete
from neopack_core.formats.documents.routes import Draft
from neopack_core.formats.documents.svg import pictures as svg_pictures
from neopack_core.formats.documents.svg.geometry import (
    Attributes,
    Box,
    Matrix,
    box_of,
    colour_of,
    fitted,
    number,
    numbers,
    outline,
    spelled,
    transformed,
)
from neopack_core.formats.documents.svg.lettering import Spelling
from neopack_core.formats.documents.svg.text import Letters

_POINTS = 72 / 96  # in a pixel
_LONGEST = 14_400 / _POINTS  # of a page's sides in PDF/A-1
_MARGIN = 20  # pixels of paper beyond the text for which a page was enlarged
_OVERLAPPED_LETTERS = 4
_WIDEST = 1.5  # times its own width
_SHAPES = {"rect", "line", "circle", "ellipse", "path", "polyline", "polygon"}
_NOT_DRAWN = {"defs", "clipPath", "filter", "linearGradient", "radialGradient", "pattern", "marker", "title", "desc"}
_INHERITED = ("fill", "stroke", "font-", "text-anchor")
_HREFS = ("href", "{http://www.w3.org/1999/xlink}href")
_CAPS = {"round": 1, "square": 2}
# How rhwp outlines the place of a picture or an object that it cannot draw.
_PLACEHOLDERS = {("#999999", "4"), ("#707070", "6 3"), ("#e2904a", "6 3")}
_UNJUDGED = re.compile("shading|pattern", re.IGNORECASE)  # PDF/A-1 allows them, and the validator does not know them
_PARSER = etree.XMLParser(resolve_entities=False, huge_tree=True, remove_comments=True, collect_ids=False)


@dataclass(slots=True)
class Page:
    """What became of one page. ``hidden`` are lines that the SVG has where nobody could see them."""

    text: str = ""
    equations: str = ""
    hidden: list[str] = field(default_factory=list)
    overlapped: int = 0  # letters
    pictures: int = 0
    frames: int = 0  # pictures as the document counts them: a metafile is one, whatever it holds
    flaws: set[Flaw] = field(default_factory=set)
    unknown: set[str] = field(default_factory=set)


class Book:
    """``add`` each page, measured in pixels of 1/96 inch, then ``save``. ``paragraphs`` tell where the spaces are."""

    def __init__(self, paragraphs: Iterable[str] = ()) -> None:
        self.pdf = pikepdf.new()
        self.embedder, self.spelling = Embedder(self.pdf), Spelling(paragraphs)
        self.images: dict[object, pikepdf.Object] = {}
        self.pages: list[Page] = []
        self._unfinished: list[tuple[_Sheet, Box, pikepdf.Object]] = []

    def add(self, svg: str) -> Page:
        root = etree.fromstring(svg.encode("utf-8"), _PARSER)
        width, height = (max(4, min(number(dict(root.attrib), side), _LONGEST)) for side in ("width", "height"))
        sheet = _Sheet(self, Page(), Matrix(_POINTS, 0, 0, -_POINTS, 0, height * _POINTS))
        size = Box(0, 0, width, height)
        sheet.draw_all(root, _State(Matrix(), _largest(size), _largest(size), _definitions(root), {}))
        if sheet.letters.uncover():
            sheet.page.flaws.add(Flaw.UNCOVERED)
        self._write(sheet, size, entry := self.pdf.make_indirect(Dictionary(Type=Name.Page)))
        self.pdf.pages.append(pikepdf.Page(entry))
        self.pages.append(sheet.page)
        if sheet.page.hidden:
            self._unfinished.append((sheet, size, entry))
        return sheet.page

    def reveal(self, is_wanted: Callable[[str], bool]) -> None:
        """Shows lines that ran out of their cells, where there is room."""
        for sheet, size, entry in self._unfinished:
            sheet.letters.reveal(is_wanted, _largest(size))
            self._write(sheet, size, entry)

    def _write(self, sheet: "_Sheet", size: Box, entry: pikepdf.Object) -> None:
        letters, page = sheet.letters, sheet.page
        page.text, page.hidden, page.unknown = letters.shown, letters.hidden, letters.unknown
        page.equations, page.overlapped = " ".join(letters.equations), letters.overlapped
        if page.overlapped >= _OVERLAPPED_LETTERS:
            page.flaws.add(Flaw.OVERLAP)
        if page.unknown:
            page.flaws.add(Flaw.SYMBOLS)
        right = max([size.right, *(box.right + _MARGIN for box in letters.boxes if box.right > size.right + 2)])
        bottom = max([size.bottom, *(box.bottom + _MARGIN for box in letters.boxes if box.bottom > size.bottom + 2)])
        if (right, bottom) != size[2:]:
            page.flaws.add(Flaw.ENLARGED)
        edges = (0, size.bottom - min(bottom, _LONGEST), min(right, _LONGEST), size.bottom)
        entry.MediaBox, entry.Resources = Array([round(edge * _POINTS, 2) for edge in edges]), sheet.resources()
        content = "\n".join([f"q {spelled(*sheet.to_paper)} cm", *sheet.steps, "Q"])
        entry.Contents = self.pdf.make_stream(content.encode("ascii"))

    def save(self, target: Path, *texts: str, defects: tuple[Defect, ...] = ()) -> Draft:
        """``texts`` are what else the original is known to hold."""
        self.embedder.finish()
        with self.pdf:
            pdfa.prepare(self.pdf, "1b")
            self.pdf.save(target, **pdfa.resolve_save_kwargs("1b"))
        for finding in pdfa.validate_written(target, "1b").findings:
            if finding.kind == "violation" or not _UNJUDGED.search(finding.message):
                raise Failure(Reason.NOT_PDFA, finding.message[:200])
        symbols = sorted(set().union(*(page.unknown for page in self.pages)))
        if lost := "".join(filter(hwp_symbols.is_part_of_a_word, symbols)):
            return Incomplete(target, lost=lost)
        for flaw in Flaw:
            if flawed := tuple(count for count, page in enumerate(self.pages, 1) if flaw in page.flaws):
                detail = ", ".join(f"U+{ord(symbol):04X}" for symbol in symbols[:5]) if flaw is Flaw.SYMBOLS else ""
                defects += (Defect(flaw, flawed, detail),)
        shown, pictures = (
            "".join(page.text + page.equations for page in self.pages),
            sum(page.pictures for page in self.pages),
        )
        return Draft(target, (shown, *texts), len(self.pages), pictures, is_archival=True, defects=defects)


class _State(NamedTuple):
    """Pictures and shapes are cut to ``clip``. A letter is drawn whole if its middle is in ``view``."""

    matrix: Matrix
    clip: Box
    view: Box
    definitions: dict[str, etree._Element]
    inherited: Attributes
    opacity: float = 1
    filters: tuple[etree._Element, ...] = ()
    turned_clips: str = ""

    def named(self, reference: str | None) -> etree._Element | None:
        return self.definitions.get(reference[5:-1].strip("'\"#")) if reference else None

    def clipped(self, box: Box) -> "_State":
        around, turned = self.matrix.around(box), self.turned_clips
        if self.matrix.b and (shape := outline("polygon", {"points": _corners(box)}, self.matrix)):
            turned += f"{shape[0]} W n "
        return self._replace(clip=self.clip.within(around), view=self.view.within(around), turned_clips=turned)


class _Sheet:
    """One page, or one tile of a pattern."""

    def __init__(self, book: Book, page: Page, to_paper: Matrix) -> None:
        self._book, self.page, self.to_paper = book, page, to_paper
        self.steps: list[str] = []
        self.letters = Letters(book.embedder, book.spelling, self.steps.append)
        self._inked: list[Box] = []
        self._named: dict[str, dict[str, pikepdf.Object]] = {}

    def resources(self) -> Dictionary:
        kinds = {f"/{kind}": Dictionary(members) for kind, members in self._named.items()}
        return Dictionary({"/Font": self._book.embedder.fonts, **kinds})

    def draw_all(self, parent: etree._Element, state: _State) -> None:
        for element in parent:
            self._draw(element, state)
        self.letters.flush()

    def _draw(self, element: etree._Element, state: _State) -> None:
        tag = _tag(element)
        if tag in _NOT_DRAWN:
            return
        attributes = {**state.inherited, **dict(element.items())}
        if transform := attributes.get("transform"):
            state = _State(transformed(state.matrix, transform), *state[1:])
        if "opacity" in attributes:
            state = state._replace(opacity=state.opacity * number(attributes, "opacity", 1))
        clip = state.named(attributes["clip-path"]) if "clip-path" in attributes else None
        if clip is not None and len(clip) and _tag(clip[0]) == "rect":
            # Text that runs over the margin is better seen there than lost.
            is_margin = clip.get("id", "").startswith("body-clip")
            state = state if is_margin else state.clipped(box_of(dict(clip[0].attrib)))
        if tag == "text":
            self._text(element, attributes, state)
            return
        if (effect := state.named(attributes.get("filter"))) is not None:
            state = state._replace(filters=(effect, *state.filters))
        if tag in _SHAPES:
            self._shape(tag, attributes, state)
        elif tag == "image":
            self._picture(attributes, state)
        elif tag == "svg":
            self._inset(element, box_of(attributes), attributes.get("preserveAspectRatio", ""), state)
        elif tag == "g":
            inherited = {name: value for name, value in attributes.items() if name.startswith(_INHERITED)}
            self.draw_all(element, state._replace(inherited=inherited))
        else:
            self.page.flaws.add(Flaw.PICTURE)

    def _text(self, element: etree._Element, attributes: Attributes, state: _State) -> None:
        place = (state.matrix, state.view, state.opacity)
        at = self.letters.write(element.text or "", attributes, *place, 0)
        for span in element:
            own = {**attributes, **dict(span.items())}
            at = self.letters.write(span.text or "", own, *place, 0 if "x" in span.attrib else at + number(own, "dx"))
            at = self.letters.write(span.tail or "", attributes, *place, at)

    def _inset(self, root: etree._Element, frame: Box, aspect: str, state: _State) -> None:
        x, y, width, height = [*numbers(root.get("viewBox", "")), 0, 0, 0, 0][:4]
        content = Box(x, y, x + width, y + height) if width and height else box_of(dict(root.attrib))
        if content.area and frame.area:
            state = state.clipped(frame)
            self.draw_all(root, state._replace(matrix=state.matrix.after(fitted(content, frame, aspect))))

    def _paint(self, steps: str, box: Box, state: _State) -> None:
        self.letters.flush()
        is_cut = box.within(state.clip) != box
        self.steps.append(f"q {f'{state.clip.path} W n ' if is_cut else ''}{state.turned_clips}{steps} Q")

    def _shape(self, tag: str, attributes: Attributes, state: _State) -> None:
        if tag == "circle" and "stroke" not in attributes:
            centre = state.matrix.point(number(attributes, "cx"), number(attributes, "cy"))
            if self.letters.take_dot(*centre, number(attributes, "r") * state.matrix.scale, state.view):
                return
        if not (shape := outline(tag, attributes, state.matrix)):
            return
        path, box = shape
        fill, stroke = attributes.get("fill", "black"), attributes.get("stroke", "none")
        if tag != "line" and fill != "none":
            self._fill(path, box, attributes, state)
        if colour := colour_of(stroke, state.opacity * number(attributes, "stroke-opacity", 1)):
            scale, dashes = state.matrix.scale, attributes.get("stroke-dasharray", "")
            if tag == "rect" and (stroke.lower(), dashes) in _PLACEHOLDERS:
                self.page.flaws.add(Flaw.PICTURE)
            width = abs(number(attributes, "stroke-width", 1)) * scale
            pen = f"{spelled(*colour)} RG {spelled(width)} w {_CAPS.get(attributes.get('stroke-linecap', ''), 0)} J"
            if dashes == "2 2":  # Hancom's dots are as fine as their line, and rhwp's are coarse whatever its width
                pen += f" [{spelled(max(0.4, 1.3 * width), max(0.5, 1.6 * width))}] 0 d"
            elif any(lengths := numbers(dashes)):
                pen += f" [{spelled(*(abs(length) * scale for length in lengths))}] 0 d"
            self._paint(f"{pen} {path} S", box, state)
            self._inked.append(Box(box.left - width, box.top - width, box.right + width, box.bottom + width))
            if tag == "line":
                self._arrows(attributes, state)

    def _fill(self, path: str, box: Box, attributes: Attributes, state: _State) -> None:
        fill, rule = attributes.get("fill", "black"), "*" * (attributes.get("fill-rule") == "evenodd")
        opacity = state.opacity * number(attributes, "fill-opacity", 1)
        area = spelled(box.right - box.left, 0, 0, box.bottom - box.top, box.left, box.top)
        if opacity <= 0 or not box.area:
            return
        if colour := colour_of(fill):
            if opacity < 1 and not self._is_blank(box):
                veil = self._image(svg_pictures.tint(colour), box, state._replace(opacity=opacity))
                self._paint(f"{path} W{rule} n {area} cm {veil} Do", box, state)
            else:
                self._paint(f"{spelled(*colour_of(fill, opacity) or colour)} rg {path} f{rule}", box, state)
        elif (server := state.named(fill)) is None:
            return
        elif _tag(server) == "pattern":
            self._paint(f"/Pattern cs {self._pattern(server, state)} scn {path} f{rule}", box, state)
        elif len(server):
            shading = self._name("Shading", _shading(server, opacity))
            self._paint(f"{path} W{rule} n {area} cm {shading} sh", box, state)
        if opacity == 1 and path.count(" l") == 3 and not state.matrix.b:
            self.letters.cover(box.within(state.clip))
        if colour != (1, 1, 1):
            self._inked.append(box)

    def _pattern(self, pattern: etree._Element, state: _State) -> str:
        left, top, right, bottom = box_of(dict(pattern.attrib))
        cell = Box(0, 0, max(right - left, 0.1), max(bottom - top, 0.1))
        placed = self.to_paper.after(state.matrix).after((1, 0, 0, 1, left, top))
        tile = _Sheet(self._book, Page(flaws=self.page.flaws), placed)
        tile.draw_all(pattern, state._replace(matrix=Matrix(), clip=cell, view=cell, inherited={}, turned_clips=""))
        stream = self._book.pdf.make_stream("\n".join(tile.steps).encode("ascii"), Type=Name.Pattern)
        stream.PatternType = stream.PaintType = stream.TilingType = 1
        stream.BBox, stream.XStep, stream.YStep = Array(cell), cell.right, cell.bottom
        stream.Matrix, stream.Resources = Array(placed), tile.resources()
        return self._name("Pattern", stream)

    def _arrows(self, attributes: Attributes, state: _State) -> None:
        for end in ("start", "end"):
            if (marker := state.named(attributes.get(f"marker-{end}"))) is not None:
                x1, y1, x2, y2 = (number(attributes, name) for name in ("x1", "y1", "x2", "y2"))
                angle, own = math.atan2(y2 - y1, x2 - x1), dict(marker.attrib)
                cos, sin, tip = math.cos(angle), math.sin(angle), (x1, y1) if end == "start" else (x2, y2)
                matrix = state.matrix.after((cos, sin, -sin, cos, *tip))
                matrix = matrix.after((1, 0, 0, 1, -number(own, "refX"), -number(own, "refY")))
                self.draw_all(marker, state._replace(matrix=matrix, inherited={}))

    def _picture(self, attributes: Attributes, state: _State) -> None:
        kind, _, encoded = next(filter(None, map(attributes.get, _HREFS)), "").partition(",")
        frame, aspect = box_of(attributes), attributes.get("preserveAspectRatio", "")
        box = state.matrix.around(frame)
        self.page.frames += 1
        if not box.area:
            return
        try:
            data = pybase64.b64decode(encoded)
            if kind.startswith("data:image/svg"):
                root = etree.fromstring(data, _PARSER)
                self._inset(root, frame, aspect, state._replace(definitions=_definitions(root), inherited={}))
                return
            name = self._image(data, box, state)
        except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
            self.page.flaws.add(Flaw.PICTURE)
            return
        width, height = int(self._named["XObject"][name].Width), int(self._named["XObject"][name].Height)
        matrix = state.matrix.after(fitted(Box(0, 0, width, height), frame, aspect))
        self._paint(f"{spelled(*matrix.after((width, 0, 0, -height, 0, height)))} cm {name} Do", box, state)
        if "/Mask" not in self._named["XObject"][name]:
            self.letters.cover(box.within(state.clip))
        self._inked.append(box)
        self.page.pictures += 1

    def _image(self, data: bytes, box: Box, state: _State) -> str:
        """One that comes again, as on every page, is stored once."""
        is_on_blank = self._is_blank(box)
        can_be_clear = state.opacity < 1 or not data.startswith(b"\xff\xd8")
        effects = tuple(effect.get("id") for effect in state.filters)
        key, known = (hashlib.sha256(data).digest(), effects, state.opacity, can_be_clear and is_on_blank), self._book
        if key not in known.images:
            made = svg_pictures.image_of(known.pdf, data, state.filters, state.opacity, is_on_blank=is_on_blank)
            known.images[key] = made
        return self._name("XObject", known.images[key])

    def _is_blank(self, box: Box) -> bool:
        self.letters.flush()
        return not any(box.within(other).area for other in (*self._inked, *self.letters.boxes))

    def _name(self, kind: str, resource: pikepdf.Object) -> str:
        members = self._named.setdefault(kind, {})
        members[name := f"/{kind[0]}{len(members)}"] = resource
        return name


def _largest(size: Box) -> Box:
    """How far a page may be enlarged for text that runs off it."""
    return Box(0, 0, min(size.right * _WIDEST, _LONGEST), _LONGEST - 4 * _MARGIN)


def _tag(element: etree._Element) -> str:
    return str(element.tag).rpartition("}")[2]


def _definitions(root: etree._Element) -> dict[str, etree._Element]:
    return {element.get("id", ""): element for element in root.iter(*(f"{{*}}{tag}" for tag in _NOT_DRAWN))}


def _corners(box: Box) -> str:
    return spelled(box.left, box.top, box.right, box.top, box.right, box.bottom, box.left, box.bottom)


def _shading(gradient: etree._Element, opacity: float) -> Dictionary:
    """Over the unit square."""
    own, offsets, colours = dict(gradient.attrib), [0.0], []
    for stop in gradient:
        offsets.append(max(offsets[-1], min(1, number(dict(stop.attrib), "offset"))))
        colours.append(Array(colour_of(stop.get("stop-color", ""), opacity) or (0, 0, 0)))
    offsets, colours = [*offsets, 1], [colours[0], *colours, colours[-1]]
    spans = [index for index in range(len(offsets) - 1) if offsets[index] < offsets[index + 1]]
    blends = [Dictionary(FunctionType=2, Domain=[0, 1], N=1, C0=colours[at], C1=colours[at + 1]) for at in spans]
    bounds, encode = [offsets[at] for at in spans[1:]], [0, 1] * len(spans)
    blend = Dictionary(FunctionType=3, Domain=[0, 1], Functions=blends, Bounds=bounds, Encode=encode)
    if is_radial := _tag(gradient) == "radialGradient":
        x, y = number(own, "cx", 0.5), number(own, "cy", 0.5)
        ends = [number(own, "fx", x), number(own, "fy", y), 0, x, y, number(own, "r", 0.5)]
    else:
        ends = [number(own, "x1"), number(own, "y1"), number(own, "x2", 1), number(own, "y2")]
    blend = blend if bounds else blends[0]
    return Dictionary(
        ShadingType=2 + is_radial, ColorSpace=Name.DeviceRGB, Coords=ends, Function=blend, Extend=[True] * 2
    )
