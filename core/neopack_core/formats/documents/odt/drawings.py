"""Lays out frames, pictures and shapes, and finds their places."""

import io
from contextlib import suppress

import pybase64
from PIL import Image

from neopack_core.formats.documents.failure import Flaw
from neopack_core.formats.documents.odt import tables
from neopack_core.formats.documents.odt.marks import BEHIND, Drawing, Mark, Strip, boxed, flawed, moved
from neopack_core.formats.documents.odt.styles import (
    Element,
    Package,
    Properties,
    Styles,
    attributes,
    colour,
    length,
    name_of,
    sides,
)

SHAPES = frozenset(
    {"frame", "g", "rect", "ellipse", "circle", "line", "custom-shape", "polygon", "polyline", "path", "connector"}
    | {"caption", "measure", "regular-polygon", "control", "scene"}
)
_SHARES = {"center": 0.5, "middle": 0.5, "right": 1.0, "outside": 1.0, "bottom": 1.0}


def drawing_of(element: Element, package: Package, styles: Styles, room: float, fill: tables.Filler) -> Drawing:
    kind, style = name_of(element), styles.of(element, "graphic") | attributes(element)
    width, height = length(style.get("width"), room), length(style.get("height"))
    marks: list[Mark] = []
    if kind == "g":
        parts = [drawing_of(part, package, styles, room, fill) for part in element if name_of(part) in SHAPES]
        places = [(length(part.style.get("x")), length(part.style.get("y"))) for part in parts]
        left, top = (min(along, default=0) for along in ([x for x, _ in places], [y for _, y in places]))
        style |= {"x": f"{left:f}px", "y": f"{top:f}px"}
        for part, (x, y) in zip(parts, places, strict=True):
            marks += moved(part.marks, x - left, y - top)
            width, height = max(width, x - left + part.width), max(height, y - top + part.height)
    elif kind == "line":
        x1, y1, x2, y2 = (length(style.get(name)) for name in ("x1", "y1", "x2", "y2"))
        left, top, width, height = min(x1, x2), min(y1, y2), abs(x2 - x1), abs(y2 - y1)
        ends = f'x1="{x1 - left:f}" y1="{y1 - top:f}" x2="{x2 - left:f}" y2="{y2 - top:f}"'
        marks = [Mark(0, 0, width, height, f"<line {ends} {_pen(style)}/>"), *fill(element, room).marks]
        style |= {"x": f"{left:f}px", "y": f"{top:f}px"}
    elif kind == "frame" and element.find("{*}text-box") is None:
        if width > room > 0 and style.get("anchor-type") == "as-char":
            width, height = room, height * room / width
        marks = [*_picture(element, package, style, width, height), *boxed(style, width, height)]
    else:
        box = next(element.iterchildren("{*}text-box"), element)
        least = style | attributes(box)
        inside = (tables.width_of(table, styles, room) for table in box.iterchildren("{*}table"))
        width = width or max([length(least.get("min-width"), room), *inside]) or room
        top, right, bottom, left = sides(style, "padding")
        content = fill(box, max(1, width - left - right)) if len(box) else Strip(0)
        height = max(height, length(least.get("min-height")), content.height + top + bottom)
        top += (height - top - bottom - content.height) * _SHARES.get(style.get("textarea-vertical-align", ""), 0)
        marks = boxed(style, width, height) if kind == "frame" else _shape(element, style, width, height)
        marks += moved(content.marks, left, top)
    if "transform" in style:
        marks.append(flawed(Flaw.SIMPLIFIED))
    if style.get("run-through") == "background" and style.get("wrap") == "run-through":
        marks = [mark._replace(layer=BEHIND) for mark in marks]
    return Drawing(width, height, marks, style)


def place(drawing: Drawing, width: float, height: float) -> tuple[float, float]:
    """Within an area of that size."""

    def along(direction: str, axis: str, spare: float) -> float:
        wanted = drawing.style.get(f"{direction}-pos", "from-")
        return length(drawing.style.get(axis)) if wanted.startswith("from-") else spare * _SHARES.get(wanted, 0)

    return along("horizontal", "x", width - drawing.width), along("vertical", "y", max(0, height - drawing.height))


def takes_room(drawing: Drawing) -> bool:
    return drawing.style.get("wrap") != "run-through"


def _pen(style: Properties) -> str:
    ink = "none" if style.get("stroke") == "none" else colour(style.get("stroke-color")) or "#000000"
    return f'stroke="{ink}" stroke-width="{max(length(style.get("stroke-width")), 0.5):.2f}"'


def _shape(element: Element, style: Properties, width: float, height: float) -> list[Mark]:
    """One of another form is left out, but for its text, and the page is said to lack it."""
    kind = attributes(element.find("{*}enhanced-geometry")).get("type") or name_of(element)
    fill = colour(style.get("fill-color")) if style.get("fill", "solid") == "solid" else ""
    paint = f'fill="{fill or "none"}" {_pen(style)}'
    lost = [flawed(Flaw.PICTURE)] * (style.get("fill") in ("bitmap", "gradient", "hatch"))
    if kind in ("ellipse", "circle"):
        radii = f'cx="{width / 2:f}" cy="{height / 2:f}" rx="{width / 2:f}" ry="{height / 2:f}"'
        return [Mark(0, 0, width, height, f"<ellipse {radii} {paint}/>"), *lost]
    return [Mark(0, 0, width, height, paint, "rect"), *lost] if "rect" in kind else [flawed(Flaw.PICTURE)]


def _picture(frame: Element, package: Package, style: Properties, width: float, height: float) -> list[Mark]:
    """The first of the frame's alternatives that can be read."""
    for image in frame.iterchildren("{*}image"):
        with suppress(OSError, ValueError, SyntaxError, Image.DecompressionBombError):
            data = package.picture(attributes(image).get("href", ""))
            data = _cropped(data or pybase64.b64decode(image.findtext("{*}binary-data", "")), style.get("clip", ""))
            size = f'width="{width:f}" height="{height:f}" preserveAspectRatio="none"'
            svg = f'<image {size} href="data:image;base64,{pybase64.b64encode_as_string(data)}"/>'
            is_turned = style.get("mirror", "none") != "none"
            return [Mark(0, 0, width, height, svg), *[flawed(Flaw.SIMPLIFIED)] * is_turned]
    return [flawed(Flaw.PICTURE)]


def _cropped(data: bytes, clip: str) -> bytes:
    with Image.open(io.BytesIO(data)) as picture:
        cuts = [max(0, length(each)) for each in clip.replace(",", " ").split()]
        if len(cuts) != 4 or not any(cuts):
            return data
        scale = (float(picture.info.get("dpi", (96,))[0]) or 96) / 96
        top, right, bottom, left = (round(each * scale) for each in cuts)
        kept = picture.convert("RGBA").crop((left, top, picture.width - right, picture.height - bottom))
    kept.save(stream := io.BytesIO(), "PNG")
    return stream.getvalue()
