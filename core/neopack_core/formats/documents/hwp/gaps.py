"""Finds the text that rhwp's layout left out or hid, and sets it on pages that are added to the copy."""

import bisect
import textwrap
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import accumulate
from typing import NamedTuple
from xml.sax.saxutils import escape

from neopack_core.formats.documents.svg.drawing import Page
from neopack_core.plumbing.messages import Message

_TELLING = 12  # letters, from which a paragraph is seldom found in the wrong place
_NEAR = 3000  # letters
_TRIES = 50
_LINES, _COLUMNS = 46, 46


class Gap(NamedTuple):
    page: int
    text: str


def letters(text: str) -> str:
    """Only those of words and numbers. The layout draws leaders, bullets and marks in ways of its own."""
    return "".join(c for c in text if c.isalnum() and unicodedata.category(c) != "Lm" and c not in "\u3164\u115f\u1160")


def find(paragraphs: Sequence[str], pages: Sequence[Page]) -> list[Gap]:
    """Each paragraph that cannot be read on the pages, with the page on which the one before it stands."""
    by_page = [letters(page.text) for page in pages]
    shown, ends = "".join(by_page), list(accumulate(map(len, by_page)))
    wanted = [(paragraph, words) for paragraph in paragraphs if (words := letters(paragraph))]
    places = _places(
        [words for _, words in wanted], [letters(line) for page in pages for line in page.text.split("\n")]
    )
    gaps, page = [], 1
    for (paragraph, words), place in zip(wanted, places, strict=True):
        if place is None:
            gaps.append(Gap(page, paragraph))
        elif len(words) >= _TELLING:
            page = bisect.bisect_right(ends, place) + 1
    known = shown + letters("".join([*(gap.text for gap in gaps), *(each.equations for each in pages)]))
    for count, each in enumerate(pages, 1):
        gaps += (Gap(count, line) for line in each.hidden if letters(line) not in known)
    return sorted(gaps, key=lambda gap: gap.page)


def _places(paragraphs: Sequence[str], lines: Sequence[str]) -> list[int | None]:
    """Where each begins. A letter on the pages answers for one letter of the original, and no more."""
    free, near, shown = _Unclaimed(lines), 0, "".join(lines)
    places: list[int | None] = [None] * len(paragraphs)
    # The long ones go first, since a short one could take its letters out of the middle of another.
    passes: tuple[tuple[int, int, Callable[[str, int], int | None]], ...] = (
        *((length, len(shown), free.claim) for length in (96, 64, 48, 36, 28, 22, 16, _TELLING)),
        (_TELLING, len(shown), partial(free.claim_pieces, shortest=3)),
        (1, _TELLING - 1, free.claim_line),
        *((length, length, free.claim) for length in range(_TELLING - 1, 0, -1)),
        (1, len(shown), partial(free.claim_pieces, shortest=1)),
    )
    for least, most, claim in passes:
        for index, words in enumerate(paragraphs):
            if places[index] is None and least <= len(words) <= most:
                places[index] = claim(words, near)
            near = places[index] or near
    return places


class _Unclaimed:
    def __init__(self, lines: Sequence[str]) -> None:
        self._text = bytearray("".join(lines).encode("utf-32-be"))
        self._lines: dict[str, list[int]] = {}
        for line, place in zip(lines, accumulate(map(len, lines), initial=0), strict=False):
            self._lines.setdefault(line, []).append(place)

    def claim_line(self, words: str, near: int) -> int | None:
        """If they are a line of their own. Among figures, a number could be pieced together from its neighbours."""
        places = self._lines.get(words, [])
        at = bisect.bisect_left(places, near)
        for place in (*places[at : at + _TRIES], *reversed(places[max(0, at - _TRIES) : at])):
            if abs(place - near) < _NEAR and self._text.startswith(words.encode("utf-32-be"), place * 4):
                self._put(place, None, len(words))
                return place
        return None

    def claim(self, words: str, near: int) -> int | None:
        """If they are there in one piece."""
        if (place := self._find(words, near)) is not None:
            self._put(place, None, len(words))
        return place

    def claim_pieces(self, words: str, near: int, shortest: int) -> int | None:
        """A page's end, a note's number or an equation can cut a paragraph. The pieces are near one another."""
        place = self._pieces(words, near, shortest, _NEAR)
        return self._pieces(words, near, shortest, None) if place is None else place

    def _pieces(self, words: str, near: int, shortest: int, first_reach: int | None) -> int | None:
        taken: list[tuple[int, str]] = []
        most_pieces = 4 + len(words) // 3
        while words and len(taken) < most_pieces:
            reach = _NEAR if taken else first_reach
            length = bisect.bisect(
                range(1, len(words) + 1), False, key=lambda n: self._find(words[:n], near, reach) is None
            )
            if length < min(shortest, len(words)) or (place := self._find(words[:length], near, reach)) is None:
                break
            self._put(place, None, length)
            taken.append((place, words[:length]))
            words, near = words[length:], place + length
        if not words:
            return taken[0][0]
        for place, piece in taken:
            self._put(place, piece, len(piece))
        return None

    def _find(self, words: str, near: int, reach: int | None = None) -> int | None:
        wanted, at, span = words.encode("utf-32-be"), near * 4, (_NEAR + len(words)) * 4
        if (place := self._text.find(wanted, at, at + span)) < 0:
            place = self._text.rfind(wanted, max(0, at - span), at + len(wanted))
        if place < 0 and reach is None:
            place = self._text.find(wanted)
        return None if place < 0 else place // 4

    def _put(self, place: int, words: str | None, length: int) -> None:
        self._text[place * 4 : (place + length) * 4] = words.encode("utf-32-be") if words else b"\xff" * 4 * length


def supplement(gaps: Sequence[Gap]) -> Iterator[str]:
    """Pages of SVG, in A4. They go into the package, and so are Korean whatever language the clerk works in."""
    lines, page = [], 0
    for gap in gaps:
        if gap.page != page:
            page = gap.page
            lines += ["", Message("preservation.supplement_page", page=page).text("ko")]
        lines += textwrap.wrap(" ".join(gap.text.split()), _COLUMNS)
    heading = escape(Message("preservation.supplement").text("ko"))
    for start in range(0, len(lines), _LINES):
        rows = enumerate(lines[start : start + _LINES])
        body = "".join(f'<text x="75" y="{115 + 20 * row}">{escape(line)}</text>' for row, line in rows)
        yield (
            '<svg width="793.7" height="1122.5"><g font-size="13.5">'
            f'<text x="75" y="85" font-weight="bold">{heading}</text>{body}</g></svg>'
        )
