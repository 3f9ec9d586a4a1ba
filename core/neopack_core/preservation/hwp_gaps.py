"""Finds the text that rhwp's layout left out or hid, and sets it on pages that are added to the copy."""

import bisect
import textwrap
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple
from xml.sax.saxutils import escape

from neopack_core.messages import Message
from neopack_core.preservation.svg_pdf import Page

_PIECE = 4  # letters. A page's end, a note's number or an equation can cut a paragraph into pieces
_NEAR = 3000  # letters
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
    # Each letter on the pages answers for one of the original. The longer paragraphs are surer of their place.
    free, places = _Unclaimed(shown), {}
    wanted = [(index, words) for index, paragraph in enumerate(paragraphs) if (words := letters(paragraph))]
    total, starts = sum(len(words) for _, words in wanted), accumulate((len(words) for _, words in wanted), initial=0)
    guesses = {index: start * len(shown) // total for (index, _), start in zip(wanted, starts, strict=False)}
    for index, words in sorted(wanted, key=lambda each: -len(each[1])):
        places[index] = free.claim(words, guesses[index])
    spare = Counter(free.rest())
    for index, words in wanted:
        # Set vertically, in a circle or over one another, the letters are all there in another order.
        if places[index] is None and free.claim_pieces(words, guesses[index]) and Counter(words) <= spare:
            spare -= Counter(words)
            places[index] = -1
    gaps, page = [], 1
    for index, words in wanted:
        if (place := places[index]) is None:
            gaps.append(Gap(page, paragraphs[index]))
        elif place >= 0 and len(words) > 2 * _PIECE and shown.count(words, 0, place + len(words)) <= 1:
            page = bisect.bisect_right(ends, place) + 1
    known = shown + "".join(letters(gap.text) for gap in gaps)
    for count, each in enumerate(pages, 1):
        gaps += (Gap(count, line) for line in each.hidden if letters(line) not in known)
    return sorted(gaps, key=lambda gap: gap.page)


class _Unclaimed:
    def __init__(self, text: str) -> None:
        self._text = bytearray(text.encode("utf-32-be"))

    def claim(self, words: str, near: int) -> int | None:
        """Where they were, if they were there in one piece."""
        wanted = words.encode("utf-32-be")
        place = self._text.find(wanted, max(0, near - _NEAR) * 4)
        if place < 0 and (place := self._text.find(wanted)) < 0:
            return None
        self._text[place : place + len(wanted)] = b"\xff" * len(wanted)
        return place // 4

    def claim_pieces(self, words: str, near: int) -> bool:
        rest = self.rest()
        pieces = [words[start : start + _PIECE] for start in range(0, len(words), _PIECE)]
        return len(pieces) < 3 or sum(piece in rest for piece in pieces) * 2 >= len(pieces)

    def rest(self) -> str:
        return self._text.replace(b"\xff" * 4, b"").decode("utf-32-be")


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
