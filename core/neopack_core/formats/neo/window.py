"""A stored file as a seekable stream, which decodes only what is read."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

import pybase64

from neopack_core.formats.neo.payload import LINE_BYTES, LINE_CHARACTERS, encoded_size
from neopack_core.formats.neo.reader import Package, StoredFile
from neopack_core.plumbing.streams import Seekable

# Up to this size a file is simply decoded whole, however its base64 is laid out.
_WHOLE_UP_TO_BYTES = 16_000_000
_SMALL_BYTES = 200_000


@contextmanager
def open_stored(package: Package, file: StoredFile) -> Iterator[IO[bytes] | None]:
    """None for a big file whose lines are not of 76 characters, since no position in it can be computed."""
    if file.payload and file.payload.content is not None:
        yield io.BytesIO(file.payload.content)
        return
    size, spans = file.size_bytes or 0, file.payload.spans if file.payload else ()
    if size > _SMALL_BYTES and len(spans) == 1 and spans[0][1] - spans[0][0] == encoded_size(size) + 1:
        with package.file.open("rb") as stream:
            stream.seek(spans[0][0])
            first = stream.read(LINE_CHARACTERS + 1)
            if first[:1] == first[-1:] == b"\n":
                yield io.BufferedReader(_Lines(stream, spans[0][0] + 1, size), 65536)
                return
    is_small = sum(end - start for start, end in spans) <= encoded_size(_WHOLE_UP_TO_BYTES)
    yield io.BytesIO(b"".join(package.content(file))) if is_small else None


class _Lines(Seekable):
    def __init__(self, stream: IO[bytes], start: int, size_bytes: int) -> None:
        super().__init__(size_bytes)
        self._stream, self._start, self._characters = stream, start, encoded_size(size_bytes)

    def read_at(self, position: int, most_bytes: int) -> bytes:
        first, last = position // LINE_BYTES, -(-(position + most_bytes) // LINE_BYTES)
        self._stream.seek(self._start + first * LINE_CHARACTERS)
        text = self._stream.read(min(last * LINE_CHARACTERS, self._characters) - first * LINE_CHARACTERS)
        return pybase64.b64decode(text.replace(b"\n", b""))[position - first * LINE_BYTES :][:most_bytes]
