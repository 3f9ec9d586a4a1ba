"""One pass over a package's bytes, which parts the XML from its payloads and finds the signed ranges.

An XML parser gives no byte positions and would hold each payload whole. This pass needs to know only comments, CDATA,
processing instructions and three tag names: in well-formed XML nothing else can hide a ``<``. What it leaves, the
skeleton, then goes to a real parser.
"""

import hashlib
import re
from dataclasses import dataclass, field
from typing import IO

from neopack_core.formats.neo.payload import Counter
from neopack_core.plumbing.files import CHUNK_BYTES, SMALL_CHUNK_BYTES
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message, size_text
from neopack_core.plumbing.progress import Progress
from neopack_core.plumbing.threads import Behind

SKELETON_LIMIT_BYTES = 200_000_000
# Beyond this, threads take the chunks, and fewer and larger ones cost less.
_SMALL_FILE_BYTES = 8_000_000
# Of all its payloads together.
_KEPT_BYTES = 8_000_000

_TOKEN = re.compile(rb"<(?:[!?]|(/?)(?:[^\s<>/:]{1,100}:)?(SignedObject|SignatureBlock|ComponentData)[\s/>])")
_LONGEST_TOKEN = 128
_TAG = re.compile(rb"""<(?:[^<>"']++|"[^<"]*+"|'[^<']*+')*+>""")
_LONGEST_TAG = 65536
_CDATA = b"<![CDATA["
_OPAQUE = ((b"<!--", b"-->"), (_CDATA, b"]]>"), (b"<?", b"?>"))

Span = tuple[int, int]


@dataclass(frozen=True, slots=True)
class Payload:
    """Where a ComponentData's base64 lies. ``size_bytes`` is None if it was not decoded, or is not base64.

    ``content`` is what it was decoded to, if that is small enough to keep.
    """

    spans: tuple[Span, ...]
    size_bytes: int | None
    is_broken: bool
    content: bytes | None = field(default=None, repr=False)


@dataclass(frozen=True, slots=True)
class Scan:
    """Signed ranges and payloads are in document order. The digests are None unless the pass was ``thorough``.

    ``blocks`` are the SignatureBlocks, and ``signed_in_skeleton`` says where each of ``signed`` lies in the skeleton.
    """

    skeleton: bytes
    signed: tuple[Span, ...]
    payloads: tuple[Payload, ...]
    size_bytes: int
    signed_sha256: bytes | None
    file_sha256: str | None
    blocks: tuple[Span, ...] = ()
    signed_in_skeleton: tuple[Span, ...] = ()


def scan(stream: IO[bytes], subject: object, progress: Progress, *, thorough: bool, hashes_file: bool = True) -> Scan:
    """A ``thorough`` pass also decodes each payload, and hashes what is signed and, if it ``hashes_file``, the whole."""
    return _Scanner(stream, subject, progress, thorough, thorough and hashes_file).run()


class _Ranges:
    """Where the elements of one name begin and end, however they nest."""

    def __init__(self) -> None:
        self.spans: list[Span] = []
        self.open: list[int] = []

    def begin(self, offset: int) -> None:
        self.open.append(len(self.spans))
        self.spans.append((offset, offset))

    def end(self, offset: int) -> None:
        if self.open:
            index = self.open.pop()
            self.spans[index] = (self.spans[index][0], offset)


class _Scanner:
    def __init__(
        self, stream: IO[bytes], subject: object, progress: Progress, thorough: bool, hashes_file: bool
    ) -> None:
        self._stream, self._subject, self._progress, self._thorough = stream, subject, progress, thorough
        self._hashes_file, self._room_bytes = hashes_file, _KEPT_BYTES
        self._buffer = b""
        self._at = self._base = 0  # the next byte in the buffer, and the buffer's place in the file
        self._skeleton = bytearray()
        self._file_hash, self._signed_hash = hashlib.sha256(), hashlib.sha256()
        self._signed, self._in_skeleton, self._blocks = _Ranges(), _Ranges(), _Ranges()
        self._payloads: list[Payload] = []

    def run(self) -> Scan:
        with Behind(self._file_hash.update) as self._hash_file, Behind(self._signed_hash.update) as self._hash_signed:
            self._pass_all()
        return Scan(
            bytes(self._skeleton),
            tuple(self._signed.spans),
            tuple(self._payloads),
            self._offset,
            self._signed_hash.digest() if self._thorough else None,
            self._file_hash.hexdigest() if self._hashes_file else None,
            tuple(self._blocks.spans),
            tuple(self._in_skeleton.spans),
        )

    def _pass_all(self) -> None:
        while True:
            token = _TOKEN.search(self._buffer, self._at)
            if token is None:
                self._keep(max(self._at, len(self._buffer) - _LONGEST_TOKEN))
                if not self._read_more():
                    break
                continue
            self._keep(token.start())
            if token[2] is None:
                self._pass_opaque()
            elif token[2] == b"SignedObject":
                self._pass_signed_tag(is_end=bool(token[1]))
            elif token[2] == b"SignatureBlock":
                self._pass_block_tag(is_end=bool(token[1]))
            else:
                has_content = self._pass_tag()
                if not token[1]:
                    self._payloads.append(self._pass_payload() if has_content else Payload((), 0, False))
        self._keep(len(self._buffer))
        if self._signed.open:
            raise self._refusal("neo.cut")

    @property
    def _offset(self) -> int:
        return self._base + self._at

    def _refusal(self, key: str) -> Refusal:
        return Refusal("damaged", self._subject, Message(key, limit=size_text(SKELETON_LIMIT_BYTES)))

    def _read_more(self) -> bool:
        chunk = self._stream.read(CHUNK_BYTES if self._base > _SMALL_FILE_BYTES else SMALL_CHUNK_BYTES)
        self._progress.advance(len(chunk))
        if self._hashes_file:
            self._hash_file(chunk)
        self._buffer, self._base, self._at = self._buffer[self._at :] + chunk, self._offset, 0
        return bool(chunk)

    def _need_more(self) -> None:
        if not self._read_more():
            raise self._refusal("neo.cut")

    def _take(self, end: int) -> bytes:
        data, self._at = self._buffer[self._at : end], end
        if self._signed.open and self._thorough:
            self._hash_signed(data)
        return data

    def _keep(self, end: int) -> None:
        self._skeleton += self._take(end)
        if len(self._skeleton) > SKELETON_LIMIT_BYTES:
            raise self._refusal("neo.too_much_metadata")

    def _is_at(self, text: bytes) -> bool:
        while len(self._buffer) - self._at < len(text) and self._read_more():
            pass
        return self._buffer.startswith(text, self._at)

    def _pass_opaque(self) -> None:
        for start, end in _OPAQUE:
            if self._is_at(start):
                self._keep(self._at + len(start))
                while (found := self._buffer.find(end, self._at)) < 0:
                    self._keep(max(self._at, len(self._buffer) - len(end)))
                    self._need_more()
                self._keep(found + len(end))
                return
        if self._is_at(b"<!DOCTYPE"):
            raise Refusal("xml", self._subject, Message("common.doctype", path=self._subject))
        raise self._refusal("neo.not_a_package")

    def _pass_tag(self) -> bool:
        """Returns False for a tag that closes itself."""
        while (tag := _TAG.match(self._buffer, self._at)) is None:
            if len(self._buffer) - self._at > _LONGEST_TAG:
                raise self._refusal("neo.not_a_package")
            self._need_more()
        self._keep(tag.end())
        return not tag[0].endswith(b"/>")

    def _pass_signed_tag(self, *, is_end: bool) -> None:
        if not is_end:
            self._signed.begin(self._offset)
            self._in_skeleton.begin(len(self._skeleton))
        if not self._pass_tag() or is_end:
            self._signed.end(self._offset)
            self._in_skeleton.end(len(self._skeleton))

    def _pass_block_tag(self, *, is_end: bool) -> None:
        if not is_end:
            self._blocks.begin(self._offset)
        if not self._pass_tag() or is_end:
            self._blocks.end(self._offset)

    def _pass_payload(self) -> Payload:
        counter = Counter(self._room_bytes) if self._thorough else None
        spans = [self._pass_base64(b"<", counter)]
        while not self._is_at(b"</"):
            if self._is_at(_CDATA):
                self._take(self._at + len(_CDATA))
                spans.append(self._pass_base64(b"]]>", counter))
                self._take(self._at + len(b"]]>"))
            elif self._is_at(b"<!--"):
                self._pass_opaque()
            else:
                raise self._refusal("neo.bad_payload")
            spans.append(self._pass_base64(b"<", counter))
        size, content = counter.finish() if counter else (None, None)
        self._room_bytes -= len(content or b"")
        filled = tuple(span for span in spans if span[0] < span[1])
        return Payload(filled, size, self._thorough and size is None, content)

    def _pass_base64(self, until: bytes, counter: Counter | None) -> Span:
        start = self._offset
        while True:
            found = self._buffer.find(until, self._at)
            text = self._take(found if found >= 0 else max(self._at, len(self._buffer) - len(until) + 1))
            if counter:
                counter.feed(text)
            if found >= 0:
                return start, self._offset
            self._need_more()
