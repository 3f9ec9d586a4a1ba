"""An ODT's parts, and its styles with their inheritance worked out."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress

from lxml import etree

from neopack_core.formats.documents.failure import Failure, Reason

Element = etree._Element
Properties = dict[str, str]

SIDES = ("top", "right", "bottom", "left")
_UNITS = {"cm": 96 / 2.54, "mm": 96 / 25.4, "in": 96, "pt": 96 / 72, "pc": 16, "px": 1}
_LENGTH = re.compile(r"(-?[0-9]*\.?[0-9]+)(cm|mm|in|pt|pc|px|%)")
_SIZES = ("font-size", "font-size-asian")
# What holds for the paragraph that has the style, and not for those whose styles derive from it.
_NOT_INHERITED = ("master-page-name",)


def name_of(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def attributes(element: Element | None) -> Properties:
    """By their names without a namespace."""
    return {} if element is None else {str(name).rpartition("}")[2]: str(value) for name, value in element.items()}


def length(text: str | None, whole: float = 0, usual: float = 0) -> float:
    """``whole`` is what a percentage is of."""
    if not (match := _LENGTH.search(text or "")):
        return usual
    return float(match[1]) * (whole / 100 if match[2] == "%" else _UNITS[match[2]])


def sides(properties: Properties, name: str) -> list[float]:
    """Such as the margins, in the order of ``SIDES``."""
    return [length(properties.get(f"{name}-{side}")) for side in SIDES]


def count(text: str | None, most: int = 1000) -> int:
    return max(1, min(int(text), most)) if text and text.isdecimal() else 1


def colour(text: str | None) -> str:
    match = re.search("#[0-9a-fA-F]{6}", text or "")
    return match[0] if match else ""


def over(outer: Properties, inner: Properties) -> Properties:
    """The properties of something inside another, whose font's size may be a share of the other's."""
    merged = outer | inner
    for name in _SIZES:
        if inner.get(name, "").endswith("%") and name in outer:
            is_share = outer[name].endswith("%")
            merged[name] = f"{length(inner[name], length(outer[name], 100)):f}{'%' if is_share else 'px'}"
    return merged


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        content, styles = self._part("content.xml"), self._part("styles.xml")
        if (body := content.find("{*}body/{*}text")) is None:
            raise Failure(Reason.DAMAGED)
        self.body = body
        shared = [*styles.iterfind("{*}styles/*"), *styles.iterfind(".//{*}font-face"), *content.iter("{*}font-face")]
        # Each part has automatic styles of its own, and their names may be the same.
        self.styles = Styles([*shared, *content.iterfind("{*}automatic-styles/*")])
        self.margin_styles = Styles([*shared, *styles.iterfind("{*}automatic-styles/*")])
        self.masters = {attributes(master).get("name", ""): master for master in styles.iter("{*}master-page")}
        self.is_hancoms = any(
            name_of(e) == "generator" and "hwp" in (e.text or "") for e in self._part("meta.xml").iter()
        )

    def picture(self, name: str) -> bytes:
        """Nothing, for one that is only linked to: a document may not make us read or fetch anything else."""
        with suppress(KeyError):
            return self._archive.read(name.removeprefix("./"))
        return b""

    def _part(self, name: str) -> Element:
        parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
        try:
            return etree.fromstring(self.picture(name) or b"<none/>", parser)
        except etree.XMLSyntaxError as failure:
            if name != "content.xml":
                return etree.Element("none")
            raise Failure(Reason.DAMAGED) from failure


class Styles:
    def __init__(self, elements: list[Element]) -> None:
        self._elements: dict[tuple[str, str], Element] = {}
        self._known: dict[tuple[str, str], Properties] = {}
        for element in elements:
            own = attributes(element)
            kind = name_of(element)
            self._elements[own.get("family", kind), "" if kind == "outline-style" else own.get("name", "")] = element

    def element(self, kind: str, name: str) -> Element | None:
        return self._elements.get((kind, name))

    def of(self, element: Element, family: str) -> Properties:
        return self.named(family, attributes(element).get("style-name", ""))

    def named(self, family: str, name: str) -> Properties:
        if (key := (family, name)) not in self._known:
            self._known[key] = {}  # for a style that derives from itself
            element = self._elements.get(key)
            own = attributes(element)
            parent = self.named(family, own.get("parent-style-name", "")) if name else {}
            inherited = {name: value for name, value in parent.items() if name not in _NOT_INHERITED}
            self._known[key] = over(inherited, own | self.stated(element))
        return self._known[key]

    def stated(self, style: Element | None) -> Properties:
        found: Properties = {}
        for group in () if style is None else style.iterchildren("{*}*"):
            if name_of(group).endswith("-properties"):
                found.update(self._spelled_out(group))
        return found

    def _spelled_out(self, group: Element) -> Iterator[tuple[str, str]]:
        own = attributes(group)
        for name in ("margin", "padding", "border"):
            if name in own:
                yield from ((f"{name}-{side}", own[name]) for side in SIDES)
        for name, value in own.items():
            is_highlight = name == "background-color" and name_of(group) == "text-properties"
            yield "highlight" if is_highlight else name, value
        for script in ("", "-asian"):
            if face := own.get(f"font-name{script}"):
                yield f"font-family{script}", attributes(self.element("font-face", face)).get("font-family", face)
        if (stops := group.find("{*}tab-stops")) is not None:
            each = (attributes(stop) for stop in stops)
            yield "tabs", ";".join(f"{s.get('position')},{s.get('type')},{s.get('leader-style', 'none')}" for s in each)
        if (columns := group.find("{*}columns")) is not None:
            yield "column-count", attributes(columns).get("column-count", "1")
        if attributes(group.find("{*}background-image")).get("href"):
            yield "background-image", "yes"
