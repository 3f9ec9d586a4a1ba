"""Sets plain text on A4 pages."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import pikepdf
from pikepdf import Dictionary

from neopack_core.formats.documents.failure import Failure, Reason
from neopack_core.formats.documents.fonts.embedding import Embedder
from neopack_core.formats.documents.fonts.typefaces import EM, Style, glyph_for
from neopack_core.formats.documents.pdf import conform
from neopack_core.formats.documents.routes import Draft
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.text import decode_text

_WIDTH, _HEIGHT, _MARGIN, _SIZE, _LEADING = 595, 842, 56, 10, 15  # points
_LINES_ON_A_PAGE = (_HEIGHT - 2 * _MARGIN) // _LEADING
_ROOM = (_WIDTH - 2 * _MARGIN) * EM // _SIZE
_UNSEEN = re.compile("[\x00-\x08\x0e-\x1f\x7f\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufe00-\ufe0f\ufeff]")


def text_of(source: Path) -> str:
    try:
        return unicodedata.normalize("NFC", _UNSEEN.sub("", decode_text(source.read_bytes(), source)))
    except Refusal as refusal:
        raise Failure(Reason.ENCODING) from refusal


def draw(source: Path, target: Path) -> Draft:
    text = text_of(source)
    sheets = [[re.sub(r"[^\S\u3000]", " ", line.expandtabs()) for line in s.splitlines()] for s in text.split("\f")]
    letters = sorted({letter for sheet in sheets for line in sheet for letter in line} | {" "})
    glyphs = {letter: glyph for letter in letters if (glyph := glyph_for(Style(), letter))}
    if missing := [letter for letter in letters if letter not in glyphs]:
        raise Failure(Reason.TEXT_LOST, "".join(missing[:20]))
    widths = {letter: glyph.advance for letter, glyph in glyphs.items()}
    with pikepdf.new() as pdf:
        embedder = Embedder(pdf)
        codes = {letter: embedder.code(glyph) for letter, glyph in glyphs.items()}
        resources = pdf.make_indirect(Dictionary(Font=embedder.fonts))
        for sheet in [sheet for sheet in sheets if sheet] or [[""]]:
            lines = [part for line in sheet for part in _wrapped(line, widths)]
            for start in range(0, len(lines), _LINES_ON_A_PAGE):
                shown = "".join(_shown(line, codes) for line in lines[start : start + _LINES_ON_A_PAGE])
                content = f"BT {_LEADING} TL {_MARGIN} {_HEIGHT - _MARGIN} Td\n{shown}ET"
                page = pdf.add_blank_page(page_size=(_WIDTH, _HEIGHT))
                page.obj.Resources, page.obj.Contents = resources, pdf.make_stream(content.encode("ascii"))
        embedder.finish()
        if conform.save(pdf, target):
            raise Failure(Reason.NOT_PDFA)
        return Draft(target, (text,), len(pdf.pages), is_archival=True)


def _shown(line: str, codes: dict[str, tuple[str, str]]) -> str:
    runs = groupby((codes[letter] for letter in line), lambda each: each[0])
    return "T* " + "".join(f"{font} {_SIZE} Tf <{''.join(code for _, code in run)}> Tj\n" for font, run in runs)


def _wrapped(line: str, widths: dict[str, int]) -> Iterator[str]:
    start = used = 0
    for position, letter in enumerate(line):
        if used + widths[letter] > _ROOM:
            end = line.rfind(" ", (start + position) // 2, position) + 1 or position
            yield line[start:end]
            start, used = end, sum(widths[each] for each in line[end:position])
        used += widths[letter]
    yield line[start:]
