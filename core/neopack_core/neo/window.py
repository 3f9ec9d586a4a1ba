"""A stored file as a seekable stream, which decodes only what is read."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, TYPE_CHECKING

import pybase64

from neopack_core.neo.payload import encoded_size
from neopack_core.neo.reader import Package, StoredFile

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

# Up to this size a file is simply decoded whole, however its base64 is laid out.
_WHOLE_UP_TO_BYTES = 16_000_000
_SMALL_BYTES = 200_000
_LINE_BYTES, _LINE_CHARACTERS = 57, 77


@contextmanager
def open_stored(package: Package, file: StoredFile) -> Iterator[IO[bytes] | None]:
    """None for a big file whose lines are not of 76 characters, since no position in it can be computed."""
    size, spans = file.size_bytes or 0, file.payload.spans if file.payload else ()
    if size > _SMALL_BYTES and len(spans) == 1 and spans[0][1] - spans[0][0] == encoded_size(size) + 1:
        with package.file.open("rb") as stream:
            stream.seek(spans[0][0])
            first = stream.read(_LINE_CHARACTERS + 1)
            if first[:1] == first[-1:] == b"\n":
                yield io.BufferedReader(_Lines(stream, spans[0][0] + 1, size), 65536)
                return
    is_small = sum(end - start for start, end in spans) <= encoded_size(_WHOLE_UP_TO_BYTES)
    yield io.BytesIO(b"".join(package.content(file))) if is_small else None


class _Lines(io.RawIOBase):
    def __init__(self, stream: IO[bytes], start: int, size_bytes: int) -> None:
        self._stream, self._start, self._size, self._at = stream, start, size_bytes, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._at = max(0, offset + (0, self._at, self._size)[whence])
        return self._at

    def readinto(self, buffer: "WriteableBuffer") -> int:
        target = memoryview(buffer).cast("B")
        end = min(self._size, self._at + len(target))
        if end <= self._at:
            return 0
        first, last = self._at // _LINE_BYTES, -(-end // _LINE_BYTES)
        self._stream.seek(self._start + first * _LINE_CHARACTERS)
        text = self._stream.read(min(last * _LINE_CHARACTERS, encoded_size(self._size)) - first * _LINE_CHARACTERS)
        data = pybase64.b64decode(text.replace(b"\n", b""))[self._at - first * _LINE_BYTES : end - first * _LINE_BYTES]
        target[: len(data)] = data
        self._at += len(data)
        return len(data)
