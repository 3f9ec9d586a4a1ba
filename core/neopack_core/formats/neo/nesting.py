"""Parses a package however often it was revised. libxml2 stops at 256 levels, and each revision adds four."""

from collections.abc import Callable
from dataclasses import dataclass, field

from lxml import etree

from neopack_core.formats.neo.render import escape_attribute
from neopack_core.formats.neo.scan import Scan, Span
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.safe_xml import parse_xml

_LAYERS_AT_ONCE = 32
_STAND_IN = b"<SignedObject/>"


@dataclass(slots=True)
class _Part:
    """A stretch of the skeleton. ``inner`` has an entry for each SignedObject in it: the part cut out there, if any."""

    span: Span
    inner: list["_Part | None"] = field(default_factory=list)


def parse_layers(
    scanned: Scan, decode: Callable[[bytes], str], subject: object, only: Span | None = None
) -> etree._Element:
    """Deep layers are parsed apart, in the namespaces of their place, and then put back.

    Putting one back may swap its prefixes for others of the same namespace. So ``only`` gives the inner SignedObject
    at that span of the skeleton instead of the root, left where it was parsed.
    """
    whole = _cut(scanned, only)
    root = parse_xml(decode(_text(whole, scanned.skeleton)), subject)
    pending = [(whole, root)] if any(whole.inner) else []
    parsed = []
    while pending:
        part, tree = pending.pop()
        places = list(tree.iter("{*}SignedObject"))
        if len(places) != len(part.inner):
            raise Refusal("damaged", subject, Message("neo.not_a_package"))
        for inner, place in zip(part.inner, places, strict=True):
            if inner and (parent := place.getparent()) is not None:
                text = decode(_text(inner, scanned.skeleton))
                element = parse_xml(f"<part{declarations(parent)}>{text}</part>", subject)[0]
                pending.append((inner, element))
                parsed.append((inner.span, parent, place, element))
    for span, parent, place, element in reversed(parsed):  # from the inside out
        if span == only:
            return element
        element.tail = place.tail
        parent.replace(place, element)
    return root


def is_parsed_whole(scanned: Scan) -> bool:
    """Whether every layer is sure to have its stored prefixes in the tree of the whole package."""
    return len(scanned.signed_in_skeleton) <= _LAYERS_AT_ONCE


def declarations(element: etree._Element, *, with_default: bool = True) -> str:
    """The namespaces in force at an element, as the attributes that would declare them."""
    names = {f"xmlns:{prefix}" if prefix else "xmlns": uri for prefix, uri in element.nsmap.items()}
    return "".join(f' {n}="{escape_attribute(uri)}"' for n, uri in names.items() if with_default or n != "xmlns")


def _cut(scanned: Scan, apart: Span | None) -> _Part:
    whole = _Part((0, len(scanned.skeleton)))
    around: list[tuple[int, _Part, int]] = []  # each enclosing layer's end, its part, and its depth in that part
    for span in scanned.signed_in_skeleton:
        while around and around[-1][0] <= span[0]:
            around.pop()
        _, part, depth = around[-1] if around else (0, whole, 0)
        own = _Part(span, [None]) if depth == _LAYERS_AT_ONCE or span == apart else None
        part.inner.append(own)
        around.append((span[1], own or part, 1 if own else depth + 1))
    return whole


def _text(part: _Part, skeleton: bytes) -> bytes:
    bounds = [part.span[0], *(edge for inner in part.inner if inner for edge in inner.span), part.span[1]]
    return _STAND_IN.join(skeleton[start:end] for start, end in zip(bounds[::2], bounds[1::2], strict=True))
