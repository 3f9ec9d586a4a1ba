"""The common part of files that are read out of other files."""

import errno
import io
import os
from abc import abstractmethod
from importlib.resources.abc import Traversable
from typing import Any

from neopack_core.plumbing.files import SMALL_CHUNK_BYTES


class Seekable(io.RawIOBase):
    def __init__(self, size_bytes: int) -> None:
        self._size_bytes, self._position = size_bytes, 0

    @abstractmethod
    def read_at(self, position: int, most_bytes: int) -> bytes:
        """At least one byte, unless what lies beneath is cut short. Nothing past the end is ever asked for."""

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        if (position := offset + (0, self._position, self._size_bytes)[whence]) < 0:
            raise OSError(errno.EINVAL, os.strerror(errno.EINVAL))
        self._position = position
        return position

    def readinto(self, buffer: Any) -> int:
        wanted = min(len(buffer), self._size_bytes - self._position)
        data = self.read_at(self._position, wanted) if wanted > 0 else b""
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)

    def readall(self) -> bytes:
        """The inherited one would ask for 8 KB at a time."""
        return b"".join(iter(lambda: self.read(SMALL_CHUNK_BYTES), b""))


class InnerFile(Traversable):
    """Needs only ``open`` to be read whole."""

    def read_bytes(self) -> bytes:
        with self.open("rb") as stream:
            return bytes(stream.read())

    def read_text(self, encoding: str | None = None) -> str:
        return self.read_bytes().decode(encoding or "utf-8")
