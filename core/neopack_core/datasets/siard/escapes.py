"""How SIARD spells text in XML (G_3.3-3, G_3.3-4)."""

import re

_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&apos;", "\r": "&#13;"}
_CODED = "\\\\\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff"
_SPECIAL_CHARACTER = re.compile(f"[&<>\"'\r{_CODED}]")
_SPECIAL = re.compile(f"{_SPECIAL_CHARACTER.pattern}|(?<= ) ")
_ESCAPE = re.compile(r"\\u([0-9a-fA-F]{4})")


def needs_escape(text: str) -> bool:
    return "  " in text or _SPECIAL_CHARACTER.search(text) is not None


def escape(text: str) -> str:
    """The content of an element. A bare carriage return would be read as a line feed, so it is a reference."""
    if not needs_escape(text):
        return text
    return _SPECIAL.sub(lambda found: _ENTITIES.get(found[0]) or f"\\u{ord(found[0]):04x}", text)


def unescape(text: str) -> str:
    """The value of text that an XML parser has read."""
    if "\\" not in text:
        return text
    # Writers in Java escape a character beyond U+FFFF as its two halves.
    halves = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
