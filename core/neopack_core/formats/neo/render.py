"""Spells metadata as XML, in the standard's order and in Exclusive XML Canonicalization form."""

import hashlib
from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import cache, lru_cache

from neopack_core.formats.neo.elements import Element
from neopack_core.model.records import Content, Metadata, Value

# The key under which an element with attributes holds its text or its file.
CONTENT = "#content"

# XML text, and the files that go between it as base64.
Pieces = list[bytes | Content]


class Constant(dict[str, Value]):
    """A group that recurs from package to package, and is spelled only once. It holds no file, and never changes."""

    spelled: str | None = None


def escape(text: str) -> str:
    if "&" in text or "<" in text or ">" in text or "\r" in text:
        return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("\r", "&#xD;")
    return text


def escape_attribute(text: str) -> str:
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace('"', "&quot;")
    return text.replace("\t", "&#x9;").replace("\n", "&#xA;").replace("\r", "&#xD;")


def render(element: Element, value: Value) -> Pieces:
    """One element, from the ``<`` of its start tag to the ``>`` of its end tag."""
    pieces: Pieces = []
    text: list[str] = []
    _render(element, value, text, pieces)
    pieces.append("".join(text).removesuffix("\n").encode("utf-8"))
    return pieces


def fingerprint(pieces: Pieces) -> str:
    """A short digest of the text, and of each file's size and time. No file is read."""
    marks = (p if isinstance(p, bytes) else b"%d %d" % (p.size_bytes, p.modified_ns) for p in pieces)
    data, digest = memoryview(b"".join(marks)), hashlib.sha256()
    # For 2,048 bytes or more hashlib lets go of the interpreter and takes it straight back. Done for record after
    # record, that keeps the window's thread from ever being given its turn.
    for start in range(0, len(data), 2000):
        digest.update(data[start : start + 2000])
    return digest.hexdigest()[:24]


@cache
def _tags(element: Element) -> tuple[str, str]:
    return f'<{element.name} KDN="{element.label}">', f"</{element.name}>\n"


def _render(element: Element, value: Value, text: list[str], pieces: Pieces) -> None:
    start, end = _tags(element)
    if isinstance(value, str):
        if value:
            text.append(start + escape(value) + end)
    elif isinstance(value, Constant):
        if value.spelled is None:
            own: list[str] = []
            _render_group(element, value, own, pieces)
            value.spelled = "".join(own)
        text.append(value.spelled)
    elif isinstance(value, dict):
        _render_group(element, value, text, pieces)
    elif isinstance(value, list):
        for member in value:
            _render(element, member, text, pieces)
    elif isinstance(value, datetime):
        text.append(start + value.isoformat(timespec="seconds") + end)
    elif isinstance(value, int):
        text.append(f"{start}{value}{end}")
    elif isinstance(value, Mapping):
        _render_group(element, value, text, pieces)
    elif isinstance(value, Sequence):
        _render(element, list(value), text, pieces)
    elif value is not None:
        raise TypeError(f"{element.name} cannot hold {value!r}")


@lru_cache(maxsize=4096)
def _in_order(element: Element, names: tuple[str, ...]) -> list[tuple[str, Element, str, str]]:
    """A name that the standard lacks raises KeyError: metadata is never dropped in silence."""
    known = {child.name: (order, element.child(child.name)) for order, child in enumerate(element.children)}
    children = sorted(known[name] for name in names if name[0] not in "@#")
    return [(child.name, child, *_tags(child)) for _, child in children]


def _render_group(element: Element, value: Metadata, text: list[str], pieces: Pieces) -> None:
    start, end = _tags(element)
    if element.attributes:
        start = _start_tag(element, tuple([(name, str(v)) for name, v in value.items() if name[0] == "@" and v]))
    content = value.get(CONTENT)
    text += (start, "\n" if element.children or content else "")
    for name, child, child_start, child_end in _in_order(element, tuple(value)):
        given = value[name]
        # The usual kinds are told here, since a call for each would be a third of all the time.
        for member in given if type(given) is list else (given,):
            if type(member) is Constant and member.spelled is not None:
                text.append(member.spelled)
            elif type(member) is dict:
                _render_group(child, member, text, pieces)
            elif isinstance(member, str):
                if member:
                    text += (child_start, escape(member), child_end)
            elif member is not None:
                _render(child, member, text, pieces)
    if isinstance(content, Content):
        pieces += ("".join(text).encode("utf-8"), content)
        text.clear()
    text.append(end)


@lru_cache(maxsize=256)
def _start_tag(element: Element, given: tuple[tuple[str, str], ...]) -> str:
    """Canonical order: the namespace declaration, then the attributes by name."""
    attributes = {name[1:]: text for name, text in given} | {"KDN": element.label}
    names = sorted(attributes, key=lambda name: (name != "xmlns", name))
    return "".join([f"<{element.name}", *(f' {name}="{escape_attribute(attributes[name])}"' for name in names), ">"])


def merge(element: Element, base: Metadata, extra: Metadata | None) -> Metadata:
    """``base`` with ``extra`` laid over it. Repeating elements are added to, and single values are replaced.

    A repeating group that lacks its first element is no new one: it completes the one that is there.
    """
    if not extra:
        return base
    merged = dict(base)
    for name, value in extra.items():
        child, present = element.child(name), base.get(name)
        if isinstance(present, Mapping) and isinstance(value, Mapping) and not _is_another(child, value):
            merged[name] = merge(child, present, value)
        elif child.repeats:
            merged[name] = [present, value]
        elif value not in (None, ""):
            merged[name] = value
    return merged


def _is_another(element: Element, value: Metadata) -> bool:
    return element.repeats and element.children[0].name in value
