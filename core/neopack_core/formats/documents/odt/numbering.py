"""The bullets and numbers of lists and headings, which an ODT leaves to its reader to work out."""

import unicodedata
from collections import defaultdict

from neopack_core.formats.documents.odt.styles import Element, Properties, attributes, count, name_of

_ALPHABETS = (
    "abcdefghijklmnopqrstuvwxyz",
    "ABCDEFGHIJKLMNOPQRSTUVWXYZ",
    "가나다라마바사아자차카타파하",
    "ㄱㄴㄷㄹㅁㅂㅅㅇㅈㅊㅋㅌㅍㅎ",
    "①②③④⑤⑥⑦⑧⑨⑩⑪⑫⑬⑭⑮⑯⑰⑱⑲⑳",
    "㉮㉯㉰㉱㉲㉳㉴㉵㉶㉷㉸㉹㉺㉻",
    "㉠㉡㉢㉣㉤㉥㉦㉧㉨㉩㉪㉫㉬㉭",
)
_ROMAN = tuple(
    zip(
        (1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1),
        ["M", "CM", "D", "CD", "C", "XC", "L", "XL", "X", "IX", "V", "IV", "I"],
        strict=True,
    )
)


def spelled(number: int, form: str) -> str:
    """``form`` is the first of its series, such as 1, a, I or 가."""
    if form in ("i", "I"):
        text = ""
        for value, letters in _ROMAN:
            times, number = divmod(number, value)
            text += letters * times
        return text.lower() if form == "i" else text
    if alphabet := next((each for each in _ALPHABETS if each[0] == form[:1]), None):
        times, place = divmod(number - 1, len(alphabet))
        return alphabet[place] * (times + 1)
    return str(number) if form else ""


class Numbering:
    def __init__(self) -> None:
        self._counts: dict[Element | None, dict[int, int]] = defaultdict(dict)

    def restart(self, style: Element | None) -> None:
        self._counts.pop(style, None)

    def next_label(self, style: Element | None, level: int, start: str | None = None) -> str:
        own = attributes(element := _level(style, level))
        if element is None:
            return ""
        if not name_of(element).endswith(("number", "outline-level-style")):
            bullet = own.get("bullet-char") or "•"
            return "•" if unicodedata.category(bullet[0]) == "Co" else bullet  # a symbol font's own
        counts = self._counts[style] = {depth: n for depth, n in self._counts[style].items() if depth <= level}
        is_next = level in counts and not start
        counts[level] = counts[level] + 1 if is_next else count(start or own.get("start-value"), 100_000)
        shown = range(max(1, level + 1 - count(own.get("display-levels"))), level + 1)
        parts = (spelled(counts.get(n, 1), attributes(_level(style, n)).get("num-format", "")) for n in shown)
        return own.get("num-prefix", "") + ".".join(filter(None, parts)) + own.get("num-suffix", "")


def indents(style: Element | None, level: int) -> Properties:
    """As a paragraph's properties."""
    if (element := _level(style, level)) is None:
        return {}
    if aligned := attributes(element.find(".//{*}list-level-label-alignment")):
        return {name: aligned[name] for name in ("margin-left", "text-indent") if name in aligned}
    return {"margin-left": f"{level * 24}px", "text-indent": "-24px"}


def _level(style: Element | None, level: int) -> Element | None:
    return next(
        (each for each in (() if style is None else style) if attributes(each).get("level") == str(level)), None
    )
