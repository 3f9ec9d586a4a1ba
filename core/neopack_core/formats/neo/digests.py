"""Hashes what a signature may cover of one SignedObject, under each rule, as a stream."""

import hashlib
import re
from collections.abc import Iterator

from lxml import etree

from neopack_core.formats.neo.nesting import is_parsed_whole, parse_layers
from neopack_core.formats.neo.node import Node
from neopack_core.formats.neo.reader import Package, decode_xml
from neopack_core.formats.neo.rules import CANONICAL, EXACT, Rule
from neopack_core.formats.neo.scan import Span
from neopack_core.plumbing.progress import Progress

_DATA_TAG = re.compile(rb'(<(?:[^\s<>/:]+:)?ComponentData(?: [^\s=]+="[^"]*")*>)')
_REFERENCE = re.compile(rb"&#(?:x0*([0-9a-fA-F]{1,2})|0*([0-9]{1,2}));")
_UNFINISHED = re.compile(rb"(?:\r|&[#x0-9a-fA-F]{0,10})\Z")


class Digests:
    """Each is computed once, however many signatures ask for it."""

    def __init__(self, package: Package, signed: Node, progress: Progress) -> None:
        self._package, self._signed, self._progress = package, signed, progress
        self._known: dict[tuple[Rule, str, bytes], bytes] = {}
        if package.scan.signed_sha256 and signed.span == package.scan.signed[0]:
            self._known[EXACT, "sha256", b""] = package.scan.signed_sha256

    def of(self, rule: Rule, hash_name: str, prefix: bytes = b"") -> bytes:
        if (rule, hash_name, prefix) not in self._known:
            digest = hashlib.new(hash_name, prefix)
            for chunk in self._canonical() if rule is CANONICAL else self._stored(rule):
                digest.update(chunk)
                self._progress.check()
            self._known[rule, hash_name, prefix] = digest.digest()
        return self._known[rule, hash_name, prefix]

    def _stored(self, rule: Rule) -> Iterator[bytes]:
        assert self._signed.span
        return map(rule.covered, self._package.stored_bytes(self._signed.span))

    def _canonical(self) -> Iterator[bytes]:
        """libxml2 canonicalizes the skeleton, and each payload is streamed into its place."""
        element = self._element()
        try:
            parts = _DATA_TAG.split(etree.tostring(element, method="c14n", exclusive=True, with_comments=False))
        except etree.C14NError:  # it has no canonical form, as with a relative namespace: no signature can match
            yield from self._stored(EXACT)
            return
        payloads = (node.payload for node in self._signed.walk() if node.payload)
        yield parts[0]
        for tag, payload, after in zip(parts[1::2], payloads, parts[2::2], strict=False):
            yield tag
            for span in payload.spans:
                yield from self._canonical_text(span)
            yield after

    def _element(self) -> etree._Element:
        """With the prefixes that it is stored with, since the canonical form keeps them."""
        assert self._signed.span
        scanned, encoding, file = self._package.scan, self._package.encoding, self._package.file
        index = scanned.signed.index(self._signed.span)
        if is_parsed_whole(scanned):
            return list(self._package.xml.iter("{*}SignedObject"))[index]
        span = scanned.signed_in_skeleton[index]
        return parse_layers(scanned, lambda data: decode_xml(data, encoding, file), file, span)

    def _canonical_text(self, span: Span) -> Iterator[bytes]:
        rest = b""
        for chunk in self._package.stored_bytes(span):
            text = rest + chunk
            cut = match.start() if (match := _UNFINISHED.search(text, max(0, len(text) - 12))) else len(text)
            yield _normalised(text[:cut])
            rest = text[cut:]
        yield _normalised(rest)


def _normalised(text: bytes) -> bytes:
    return _REFERENCE.sub(_character, text.replace(b"\r\n", b"\n").replace(b"\r", b"\n"))


def _character(reference: re.Match[bytes]) -> bytes:
    code = int(reference[1], 16) if reference[1] else int(reference[2])
    return b"&#xD;" if code == 0xD else bytes([code])
