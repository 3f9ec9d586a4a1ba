"""Stand-ins for the symbols that Hancom's fonts keep in Unicode's private areas."""

import unicodedata

from neopack_core.formats.documents.fonts.typefaces import Glyph, Style, boxed, glyph_for

_LOOK_ALIKES = {
    "\uf028": "☎",
    "\uf53a": "\u1112\u119e\u11ab",
    "\U000f007f": "⬇",
    "\U000f0090": "✺",
    "\U000f02ea": "□",
    "\U000f02ef": "·",
    "\U000f02fb": "▸",
    "\U000f02fc": "►",
    "\U000f031c": "■",
    "\U000f03c5": "□",
    "\U000f0811": "┌",
    "\U000f0817": "└",
    "\U000f081a": "─",
    "\U000f0852": "“",
    "\U000f0853": "”",
    "\U000f0854": "《",
    "\U000f0855": "》",
}
_BOXED_DIGITS, _FILLED_DIGITS = range(0xF02B0, 0xF02BA), range(0xF02CE, 0xF02D7)
_BOXED_TENS, _BOXED_UNITS = range(0xF02BA, 0xF02C3), range(0xF02C3, 0xF02CD)  # printed over each other
_OLD_HANGUL, _DINGBATS = range(0xE0BC, 0xF8F8), range(0xF020, 0xF100)


def stand_in(style: Style, text: str) -> Glyph | None:
    """Its text is in standard Unicode, so that it can be searched for and will still mean the same in a century."""
    code = ord(text[0])
    if code in _BOXED_DIGITS:
        return boxed(digit := str(code - _BOXED_DIGITS.start), digit)
    if code in _BOXED_TENS:
        return boxed(f"{(digit := str(code - _BOXED_TENS.start + 1))}\u2007", digit)
    if code in _BOXED_UNITS:
        return boxed(f"\u2007{(digit := str(code - _BOXED_UNITS.start))}", digit)
    if code in _FILLED_DIGITS:
        return boxed(digit := str(code - _FILLED_DIGITS.start + 1), digit, is_filled=True)
    return glyph_for(style, _LOOK_ALIKES[text]) if text in _LOOK_ALIKES else None


def is_part_of_a_word(text: str) -> bool:
    code = ord(text[0])
    return unicodedata.category(text[0])[0] in "LN" or (code in _OLD_HANGUL and code not in _DINGBATS)
