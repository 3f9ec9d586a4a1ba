"""Reads what is left of a damaged package: all before the damage, with the open elements closed. The file stays as it is."""

import io
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib.resources.abc import Traversable
from typing import IO, Any
from xml.parsers import expat

from neopack_core.formats.neo.reader import Package, read_package
from neopack_core.plumbing.files import CHUNK_BYTES
from neopack_core.plumbing.findings import Finding, Place, Refusal, explain, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.plumbing.streams import InnerFile, Seekable


def read_what_is_there(
    file: Traversable, progress: Progress, *, thorough: bool = False
) -> tuple[Package | None, tuple[Finding, ...]]:
    """The package and no findings; or what is wrong, and as much of the package as can be read. That proves nothing."""
    try:
        return read_package(file, progress, thorough=thorough), ()
    except (Refusal, OSError) as failure:
        fault = replace(explain(failure, file), place=Place.of(file))
    with suppress(Refusal, OSError):
        package = read_package(_mended(file, progress), progress.silent())
        return package, (fault, warning("partly-read", package.subject, Message("browse.partly_read"), fault.place))
    return None, (fault,)


def _mended(file: Traversable, progress: Progress) -> Traversable:
    parser = expat.ParserCreate("iso-8859-1")  # the markup is ASCII, whatever the text is in
    opened: list[str] = []
    length, started, ended = 0, False, ""

    def mark(name: str, attributes: object = None) -> None:
        nonlocal length, started, ended
        length, started = parser.CurrentByteIndex, attributes is not None
        if started:
            opened.append(name)
        else:
            ended = opened.pop()

    def refuse(*_: object) -> None:
        raise Refusal("xml", file, Message("common.doctype", path=file))

    parser.StartElementHandler = parser.EndElementHandler = mark
    parser.StartDoctypeDeclHandler = refuse
    with (
        file.open("rb") as stream,
        suppress(expat.ExpatError, OSError),
    ):  # a scratched disc can be read up to the scratch
        while chunk := stream.read(CHUNK_BYTES):
            parser.Parse(chunk)
            progress.check()
    # The cut is made just before the last whole tag.
    still_open = opened[:-1] if started else [*opened, ended]
    return _Mended(file, length, "".join(f"</{name}>" for name in reversed(still_open)).encode("latin-1"))


@dataclass(frozen=True)
class _Mended(InnerFile):
    file: Traversable
    length: int
    ending: bytes

    @property
    def name(self) -> str:
        return self.file.name

    def __str__(self) -> str:
        return str(self.file)

    def is_dir(self) -> bool:
        return False

    def is_file(self) -> bool:
        return True

    def iterdir(self) -> Iterator[Traversable]:
        raise NotADirectoryError(str(self))

    def joinpath(self, *descendants: object) -> Traversable:
        raise NotADirectoryError(str(self))

    def open(self, mode: str = "r", *args: Any, **kwargs: Any) -> IO[Any]:
        return io.BufferedReader(_Joined(self.file.open("rb"), self.length, self.ending))


class _Joined(Seekable):
    def __init__(self, stream: IO[bytes], length: int, ending: bytes) -> None:
        super().__init__(length + len(ending))
        self._stream, self._length, self._ending = stream, length, ending

    def read_at(self, position: int, most_bytes: int) -> bytes:
        if position >= self._length:
            return self._ending[position - self._length :][:most_bytes]
        self._stream.seek(position)
        return self._stream.read(min(most_bytes, self._length - position))

    def close(self) -> None:
        self._stream.close()
        super().close()
