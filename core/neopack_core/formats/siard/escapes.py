"""How SIARD spells text in XML (G_3.3-3, G_3.3-4)."""

import re
from collections.abc import Sequence

_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&apos;", "\r": "&#13;"}
_CODED = "\\\\\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff"
_SPECIAL_CHARACTER = re.compile(f"[&<>\"'\r{_CODED}]")
_CODED_CHARACTER = re.compile(f"[{_CODED}]")
_SPECIAL = re.compile(f"{_SPECIAL_CHARACTER.pattern}|(?<= ) ")
_ESCAPE = re.compile(r"\\u([0-9a-fA-F]{4})")


def escape(text: str) -> str:
    """The content of an element. A bare carriage return would be read as a line feed, so it is a reference."""
    if "  " not in text and not _SPECIAL_CHARACTER.search(text):
        return text
    return _SPECIAL.sub(lambda found: _ENTITIES.get(found[0]) or f"\\u{ord(found[0]):04x}", text)


def escape_all(texts: Sequence[str]) -> Sequence[str]:
    """As ``escape`` on each, but in a few passes over all of them where entities are all that they need."""
    lines = "\n".join(texts)
    if "  " in lines or _CODED_CHARACTER.search(lines):
        return list(map(escape, texts))
    if not (present := [character for character in _ENTITIES if character in lines]):
        return texts
    joined = "\0".join(texts)  # which is coded, so in none of them
    for character in present:  # & comes first
        joined = joined.replace(character, _ENTITIES[character])
    return joined.split("\0")


def unescape(text: str) -> str:
    """The value of text that an XML parser has read."""
    if "\\" not in text:
        return text
    # Writers in Java escape a character beyond U+FFFF as its two halves.
    halves = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
