"""A file's bytes as base64 in lines of 76 characters, and back, a chunk at a time."""

import binascii
import io
import os
import re
import threading
from collections.abc import Iterator

import pybase64

from neopack_core.model.records import Content
from neopack_core.plumbing.findings import Refusal, explain
from neopack_core.plumbing.messages import Message

LINE_BYTES, LINE_CHARACTERS = 57, 77
_FEW_CHARACTERS = 2000
_CHUNK_BYTES = LINE_BYTES * 16384
_ALPHABET = re.compile(rb"[A-Za-z0-9+/]*")
_ESCAPED_SPACE = re.compile(rb"&#(?:0*(?:9|10|13|32)|x0*(?:[9aAdD]|20));")


def encoded_size(size_bytes: int) -> int:
    """The length of the base64 text, with the line break that ends each line."""
    return -(-size_bytes // 3) * 4 + -(-size_bytes // LINE_BYTES)


def encode(data: bytes) -> str:
    """A short value, such as a signature."""
    return pybase64.encodebytes(data).decode("ascii").rstrip("\n")


def read_unchanged(content: Content) -> Iterator[bytes]:
    """The file's bytes, in whole base64 lines. Refuses one that is no longer what was checked."""
    changed = Refusal("file-changed", content.path, Message("neo.file_changed", path=content.path))
    try:
        with content.path.open("rb") as stream:
            left = content.size_bytes
            while left:
                wanted = min(left, _CHUNK_BYTES)
                chunk = stream.read(wanted)
                if len(chunk) != wanted:
                    raise changed
                left -= wanted
                yield chunk
            state = os.fstat(stream.fileno())
    except OSError as failure:
        cause = explain(failure, content.path)
        raise Refusal(cause.code, cause.subject, cause.message) from failure
    if (state.st_size, state.st_mtime_ns) != (content.size_bytes, content.modified_ns):
        raise changed


def encode_file(content: Content) -> Iterator[bytes]:
    return map(pybase64.encodebytes, read_unchanged(content))


class Decoder:
    """Decodes base64 that arrives in arbitrary cuts. Raises ValueError on anything but base64 and white space."""

    def __init__(self) -> None:
        self._rest = b""
        self._padded = False

    def feed(self, text: bytes) -> bytes:
        if len(text) > _FEW_CHARACTERS and not self._padded and (data := self._feed_lines(text)):
            return data
        text = self._rest + text.replace(b"\n", b"")
        if b"\r" in text or b" " in text or b"\t" in text:
            text = text.translate(None, b"\r \t")
        whole = len(text)
        if b"&" in text:  # Java's writers escape the carriage returns
            text = _ESCAPED_SPACE.sub(b"", text)
            whole = cut if (cut := text.find(b"&", -8)) >= 0 else len(text)
        whole -= whole % 4
        text, self._rest = text[:whole], text[whole:]
        if not text:
            return b""
        if self._padded:
            raise binascii.Error("data after the padding")
        self._padded = text.endswith(b"=")
        return pybase64.b64decode(text, validate=True)

    def _feed_lines(self, text: bytes) -> bytes | None:
        """Three times as fast, for nothing but lines of 76 characters. With None, it has changed nothing."""
        joined = bytearray(self._rest)
        joined += text
        ends = slice(joined.find(b"\n"), None, LINE_CHARACTERS)
        if joined[ends].strip(b"\n"):
            return None
        del joined[ends]
        whole = len(joined) - len(joined) % 4
        rest = bytes(joined[whole:])
        del joined[whole:]
        if joined.endswith(b"=") or not _ALPHABET.fullmatch(rest):
            return None
        try:
            data = pybase64.b64decode(joined, validate=True)
        except binascii.Error:
            return None
        self._rest = rest
        return data

    def finish(self) -> None:
        if self._rest:
            raise binascii.Error("incomplete base64")


class _Scratch(threading.local):
    """Used again for each payload, since memory that is new to the process costs more than the decoding."""

    def __init__(self) -> None:
        self.stream = io.BytesIO()


_scratch = _Scratch()


class Counter:
    """Counts the bytes that base64 stands for, and keeps them if there is room. It gives up quietly on anything else.

    A thread may use one at a time.
    """

    def __init__(self, room_bytes: int) -> None:
        self._decoder, self._room_bytes = Decoder(), room_bytes
        self._size: int | None = 0
        _scratch.stream.seek(0)

    def feed(self, text: bytes) -> None:
        if self._size is None:
            return
        try:
            data = self._decoder.feed(text)
        except ValueError:
            self._size = None
            return
        self._size += len(data)
        if self._size <= self._room_bytes:
            _scratch.stream.write(data)

    def finish(self) -> tuple[int | None, bytes | None]:
        """The size, and the bytes if they were kept."""
        try:
            self._decoder.finish()
        except ValueError:
            return None, None
        if self._size is None or self._size > self._room_bytes:
            return self._size, None
        _scratch.stream.seek(0)
        return self._size, _scratch.stream.read(self._size)


def decode(text: str) -> bytes:
    """A short value, such as a signature."""
    decoder = Decoder()
    data = decoder.feed(text.encode("utf-8"))
    decoder.finish()
    return data
