"""Breaks a paragraph's letters and inline frames into lines, and aligns them."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from xml.sax.saxutils import escape, quoteattr

from neopack_core.formats.documents.fonts.typefaces import EM, Style, glyph_for
from neopack_core.formats.documents.odt.marks import FILL, Drawing, Mark, Strip, moved
from neopack_core.formats.documents.odt.styles import Properties, colour, length

_CLUSTER = re.compile("(?s).[\u0300-\u036f\u1160-\u11ff\ud7b0-\ud7ff\ufe00-\ufe0f]*")
_UNSEEN = re.compile("[\xad\u200b-\u200f\u2060\ufeff]")
_ASIAN = ("font-family", "font-size", "font-weight", "font-style")
_SHARES = {"center": 0.5, "end": 1.0, "right": 1.0}
_ASCENT, _USUAL_SIZE, _TAB = 0.85, 16, 47.2
_NATURAL_HEIGHT, _ASIAN_HEIGHT = 1.15, 1.3  # of a line, in ems, as the usual fonts have it


@dataclass(frozen=True, slots=True)
class Font:
    style: Style
    size: float
    colour: str
    scale: float
    spacing: float
    rise: float
    rules: tuple[float, ...]  # the underline and the line through, in ems below the baseline
    highlight: str


@dataclass(slots=True)
class Atom:
    """A letter, a tab, a line break or an inline frame. A line may begin with it if it ``may_start``."""

    text: str
    font: Font
    width: float = 0
    may_start: bool = False
    drawing: Drawing | None = None
    has_leader: bool = False


def font_of(properties: Properties, *, is_asian: bool = False) -> Font:
    own = properties | {n: properties[f"{n}-asian"] for n in _ASIAN if is_asian and f"{n}-asian" in properties}
    weight, (rise, share, *_) = own.get("font-weight", ""), [*own.get("text-position", "0%").split(), "", ""]
    is_bold = weight == "bold" or (weight.isdecimal() and int(weight) >= 600)
    style = Style(own.get("font-family", "").strip("'\""), is_bold, own.get("font-style") in ("italic", "oblique"))
    size = min(max(length(own.get("font-size"), _USUAL_SIZE, _USUAL_SIZE), 1), 1000)
    raised = length({"super": "33%", "sub": "-20%"}.get(rise, rise), size)
    rules = tuple(
        place
        for name, place in (("underline", 0.14), ("line-through", -0.32))
        if "none" not in (own.get(f"text-{name}-style", "none"), own.get(f"text-{name}-type"))
    )
    size = length(share, size, size * (0.58 if raised else 1))
    scale, spacing = length(own.get("text-scale"), 1, 1), length(own.get("letter-spacing"))
    return Font(
        style, size, colour(own.get("color")) or "#000000", scale, spacing, raised, rules, colour(own.get("highlight"))
    )


def atoms_of(text: str, properties: Properties, *, is_hancoms: bool) -> Iterator[Atom]:
    """Hancom gives a space half an em, and breaks a line inside a Korean word."""
    fonts = (font_of(properties), font_of(properties, is_asian=True))
    text = text.upper() if properties.get("text-transform") == "uppercase" else text
    for letter in _CLUSTER.findall(unicodedata.normalize("NFC", _UNSEEN.sub("", text))):
        is_wide = _is_wide(letter)
        font = fonts[is_wide]
        advance = 0.5 if is_hancoms and letter == " " else _advance(font.style, letter)
        may_start = is_wide and letter.isalpha() and (is_hancoms or not "가" <= letter <= "힣")
        yield Atom(letter, font, max(0, advance * font.size * font.scale + font.spacing), may_start)


def _is_wide(letter: str) -> bool:
    return unicodedata.east_asian_width(letter[:1] or " ") in "WF"


@lru_cache(maxsize=20_000)
def _advance(style: Style, letter: str) -> float:
    glyph = None if letter in "\t\n" else glyph_for(style, letter)
    return glyph.advance / EM if glyph else float(letter not in "\t\n")


def lines_of(atoms: Sequence[Atom], style: Properties, width: float, *, is_hancoms: bool) -> Iterator[Strip]:
    """At least one. ``width`` is that between the paragraph's margins."""
    start, indent, align = 0, length(style.get("text-indent"), width), style.get("text-align", "start")
    while True:
        end = _end_of_line(atoms, start, indent, width, style)
        line, is_last = list(atoms[start:end]), end == len(atoms)
        is_broken = bool(line) and line[-1].text == "\n"
        font = line[-1].font if line else font_of(style)
        while line and line[-1].text in (" ", "\n"):
            line.pop()
        spare = max(0, width - indent - sum(atom.width for atom in line))
        is_spread = align == "justify" and (not (is_last or is_broken) or style.get("text-align-last") == "justify")
        if is_spread and not any(atom.text == "\t" for atom in line):
            first = next((number for number, atom in enumerate(line) if atom.text != " "), 0)
            for atom in (gaps := [atom for atom in line[first:] if atom.text == " "] or line[first:-1]):
                atom.width += spare / len(gaps)
        yield _line(line, indent + spare * _SHARES.get(align, 0), style, font, is_hancoms=is_hancoms)
        if is_last and not is_broken:
            return
        start, indent = end, 0


def _end_of_line(atoms: Sequence[Atom], start: int, x: float, width: float, style: Properties) -> int:
    chance = start
    for number in range(start, len(atoms)):
        atom, before = atoms[number], atoms[number - 1]
        if atom.text == "\n":
            return number + 1
        if atom.text == "\t":
            _set_tab(atoms, number, x, width, style)
        follows_gap = before.text in (" ", "\t") or before.drawing
        if atom.text != " " and (follows_gap or (atom.may_start and before.text not in "([{‘“「『")):
            chance = number
        x += atom.width
        if x > width + 1 and atom.text != " " and number > start:
            return chance if chance > start else number
    return len(atoms)


def _set_tab(atoms: Sequence[Atom], number: int, x: float, width: float, style: Properties) -> None:
    stated = re.findall("([^,;]*),([^,;]*),([^,;]*)", style.get("tabs", ""))
    stops = [(length(place), str(kind), str(leader)) for place, kind, leader in stated]
    usual = (0.0 if x < -1 else (x // _TAB + 1) * _TAB, "left", "none")
    place, kind, leader = min((s for s in [*stops, *[usual] * (x < -1)] if s[0] > x + 1), default=usual)
    following = 0.0
    for later in range(number + 1, len(atoms)):
        if atoms[later].text in ("\t", "\n"):
            break
        following += atoms[later].width
    atoms[number].width = max(0, min(place, width) - x - following * _SHARES.get(kind, 0))
    atoms[number].has_leader = leader != "none"


def _line(line: Sequence[Atom], x: float, style: Properties, usual: Font, *, is_hancoms: bool) -> Strip:
    letters = [atom for atom in line if not atom.drawing]
    size = max((atom.font.size for atom in letters), default=usual.size)
    natural = size * (_ASIAN_HEIGHT if is_hancoms or any(_is_wide(a.text) for a in letters) else _NATURAL_HEIGHT)
    height = max(length(style.get("line-height"), natural, natural), length(style.get("line-height-at-least")), size)
    height += length(style.get("line-spacing"))
    tallest = max((atom.drawing.height for atom in line if atom.drawing), default=0)
    baseline = max((min(height, natural) - size) / 2 + size * _ASCENT, tallest - size * (1 - _ASCENT))
    strip = Strip(max(height, tallest + (height - size) * bool(letters)))
    for font, group in groupby(line, lambda atom: atom.font):
        left, texts = x, []
        for atom in group:
            if atom.drawing:
                strip.marks += moved(
                    atom.drawing.marks, x, max(0, baseline + size * (1 - _ASCENT) - atom.drawing.height)
                )
            elif atom.has_leader:
                strip.marks.append(Mark(x, baseline, atom.width, 0, 'stroke="#000000" stroke-dasharray="1 3"', "line"))
            elif atom.text != "\t":
                texts.append(f'<text x="{(x - left) / font.scale:.2f}">{escape(atom.text)}</text>')
            x += atom.width
        if texts:
            strip.marks += _run("".join(texts), font, left, x - left, baseline - font.rise)
    return strip


def _run(texts: str, font: Font, x: float, width: float, baseline: float) -> Iterator[Mark]:
    ascent = font.size * _ASCENT
    if font.highlight:
        yield Mark(x, baseline - ascent, width, font.size * 1.1, f'fill="{font.highlight}"', "rect", FILL)
    face = f'font-family={quoteattr(font.style.family)} font-size="{font.size:.2f}" fill="{font.colour}"'
    face += ' font-weight="bold"' * font.style.is_bold + ' font-style="italic"' * font.style.is_italic
    svg = f'<g transform="matrix({font.scale:.3f},0,0,1,0,{ascent:.2f})" {face}>{texts}</g>'
    yield Mark(x, baseline - ascent, width, font.size, svg)
    for place in font.rules:
        pen = f'stroke="{font.colour}" stroke-width="{font.size / 20:.2f}"'
        yield Mark(x, baseline + place * font.size, width, 0, pen, "line")
