"""SVG's numbers, transforms, colours and shapes, in the terms of PDF."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from fontTools.pens.basePen import BasePen  # type: ignore[import-untyped]
from fontTools.svgLib.path import parse_path  # type: ignore[import-untyped]
from PIL import ImageColor

Colour = tuple[float, ...]
Attributes = Mapping[str, str]

_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_NARROWED_LETTER = re.compile(r"translate\((-?[\d.]+),(-?[\d.]+)\) scale\(([\d.]+),1\)")  # most of all transforms
_LARGEST = 32767.0  # of PDF/A-1's real numbers


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def within(self, other: "Box") -> "Box":
        left, top = max(self.left, other.left), max(self.top, other.top)
        return Box(left, top, max(left, min(self.right, other.right)), max(top, min(self.bottom, other.bottom)))

    @property
    def area(self) -> float:
        return (self.right - self.left) * (self.bottom - self.top)

    @property
    def path(self) -> str:
        return f"{spelled(self.left, self.top, self.right - self.left, self.bottom - self.top)} re"


class Matrix(NamedTuple):
    a: float = 1
    b: float = 0
    c: float = 0
    d: float = 1
    e: float = 0
    f: float = 0

    def after(self, first: Sequence[float]) -> "Matrix":
        a, b, c, d, e, f = self
        g, h, i, j, x, y = first
        return Matrix(a * g + c * h, b * g + d * h, a * i + c * j, b * i + d * j, a * x + c * y + e, b * x + d * y + f)

    def point(self, x: float, y: float) -> tuple[float, float]:
        a, b, c, d, e, f = self
        return a * x + c * y + e, b * x + d * y + f

    def around(self, box: Box) -> Box:
        return _around([self.point(x, y) for x in (box.left, box.right) for y in (box.top, box.bottom)])

    @property
    def scale(self) -> float:
        return math.sqrt(abs(self.a * self.d - self.b * self.c))


def spelled(*values: float) -> str:
    return " ".join(f"{max(-_LARGEST, min(value, _LARGEST)):.4f}".rstrip("0").rstrip(".") for value in values)


def numbers(text: str) -> list[float]:
    return list(map(float, _NUMBER.findall(text)))


def number(attributes: Attributes, name: str, default: float = 0) -> float:
    """A percentage is given as a fraction."""
    if (text := attributes.get(name)) is None:
        return default
    try:
        value = float(text)
    except ValueError:
        value = next(iter(numbers(text)), default) / (100 if text.endswith("%") else 1)
    return value if math.isfinite(value) else default


def box_of(attributes: Attributes) -> Box:
    x, y = number(attributes, "x"), number(attributes, "y")
    return Box(x, y, x + number(attributes, "width"), y + number(attributes, "height"))


def transformed(matrix: Matrix, text: str) -> Matrix:
    if narrowed := _NARROWED_LETTER.fullmatch(text):
        return matrix.after((float(narrowed[3]), 0, 0, 1, float(narrowed[1]), float(narrowed[2])))
    for kind, listed in re.findall(r"(\w+)\s*\(([^)]*)\)", text):
        match kind, numbers(listed):
            case "translate", [x, *rest]:
                matrix = matrix.after((1, 0, 0, 1, x, rest[0] if rest else 0))
            case "scale", [x, *rest]:
                matrix = matrix.after((x, 0, 0, rest[0] if rest else x, 0, 0))
            case "rotate", [degrees, *centre]:
                cos, sin, (x, y) = math.cos(math.radians(degrees)), math.sin(math.radians(degrees)), centre or (0, 0)
                matrix = matrix.after((cos, sin, -sin, cos, x, y)).after((1, 0, 0, 1, -x, -y))
            case "matrix", [_, _, _, _, _, _] as whole:
                matrix = matrix.after(whole)
    return matrix


def fitted(content: Box, frame: Box, aspect: str) -> Matrix:
    """What puts the content into the frame, as preserveAspectRatio says."""
    width, height = content.right - content.left, content.bottom - content.top
    across, down = (frame.right - frame.left) / width, (frame.bottom - frame.top) / height
    if aspect != "none":
        across = down = (max if "slice" in aspect else min)(across, down)
    x, y = (frame.left + frame.right - width * across) / 2, (frame.top + frame.bottom - height * down) / 2
    return Matrix(across, 0, 0, down, x - content.left * across, y - content.top * down)


@lru_cache(maxsize=1000)
def colour_of(text: str, opacity: float = 1) -> Colour | None:
    """As it looks on white."""
    with suppress(ValueError):
        return tuple(1 - (1 - part / 255) * opacity for part in ImageColor.getrgb(text)[:3])
    return None


def outline(tag: str, attributes: Attributes, matrix: Matrix) -> tuple[str, Box] | None:
    """A shape's path on the page, and the box around it."""

    def value(name: str) -> float:
        return number(attributes, name)

    pen = _Pen(matrix)
    if tag == "line":
        pen.through([value("x1"), value("y1"), value("x2"), value("y2")], is_closed=False)
    elif tag in ("polyline", "polygon"):
        pen.through(numbers(attributes.get("points", "")), is_closed=tag == "polygon")
    elif tag in ("circle", "ellipse"):
        x, y, rx, ry = value("cx"), value("cy"), value("rx") or value("r"), value("ry") or value("r")
        parse_path(_rounded(Box(x - rx, y - ry, x + rx, y + ry), rx, ry), pen)
    elif tag == "rect" and value("rx"):
        parse_path(_rounded(box_of(attributes), value("rx"), value("ry") or value("rx")), pen)
    elif tag == "rect":
        left, top, right, bottom = box_of(attributes)
        pen.through([left, top, right, top, right, bottom, left, bottom], is_closed=True)
    elif tag == "path":
        parse_path(attributes.get("d", ""), pen)
    return (" ".join(pen.steps), _around(pen.points)) if pen.points[1:] else None


def _rounded(box: Box, rx: float, ry: float) -> str:
    left, top, right, bottom = box
    rx, ry = min(rx, (right - left) / 2), min(ry, (bottom - top) / 2)
    if rx <= 0 or ry <= 0:
        return ""
    arc = f"A{rx} {ry} 0 0 1"
    return (
        f"M{left + rx} {top}H{right - rx}{arc} {right} {top + ry}V{bottom - ry}{arc} {right - rx} {bottom}"
        f"H{left + rx}{arc} {left} {bottom - ry}V{top + ry}{arc} {left + rx} {top}Z"
    )


def _around(points: Sequence[tuple[float, float]]) -> Box:
    across, down = zip(*points, strict=True)
    return Box(min(across), min(down), max(across), max(down))


class _Pen(BasePen):  # type: ignore[misc]
    def __init__(self, matrix: Matrix) -> None:
        super().__init__()
        self._matrix = matrix
        self.steps: list[str] = []
        self.points: list[tuple[float, float]] = []

    def through(self, coordinates: Sequence[float], *, is_closed: bool) -> None:
        for index, point in enumerate(zip(coordinates[::2], coordinates[1::2], strict=False)):
            self._step("l" if index else "m", point)
        if is_closed:
            self._closePath()

    def _step(self, operator: str, *points: Any) -> None:
        placed = [self._matrix.point(*point) for point in points]
        self.points += placed
        self.steps += (*(spelled(round(x, 2), round(y, 2)) for x, y in placed), operator)

    def _moveTo(self, point: Any) -> None:
        self._step("m", point)

    def _lineTo(self, point: Any) -> None:
        self._step("l", point)

    def _curveToOne(self, *points: Any) -> None:
        self._step("c", *points)

    def _closePath(self) -> None:
        self._step("h")


def glyph_path(glyph: Any, matrix: Matrix) -> str:
    glyph.draw(pen := _Pen(matrix))
    return " ".join(pen.steps)
