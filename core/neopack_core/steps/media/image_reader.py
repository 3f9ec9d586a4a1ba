"""Opens a disc image as a tree of files, without mounting it."""

import errno
import io
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.streams import InnerFile, Seekable

SECTOR_BYTES = 2048
SUFFIX = ".iso"

_FIRST_DESCRIPTOR = 16 * SECTOR_BYTES
_DEEPEST = 64

# Where a file's bytes lie in the image: the start and the length of each run.
_Extents = Sequence[tuple[int, int]]


def is_image(path: Path) -> bool:
    """By its name, so that a damaged image is still taken for one, or else by its first volume descriptor."""
    if path.suffix.lower() == SUFFIX:
        return path.is_file()
    return path.is_file() and has_volume_descriptor(path)


def has_volume_descriptor(path: Path) -> bool:
    with path.open("rb") as stream:
        stream.seek(_FIRST_DESCRIPTOR)
        return stream.read(7)[1:] in (b"CD001\x01", b"BEA01\x01")


@dataclass(frozen=True, slots=True, eq=False)
class ImageEntry(InnerFile):
    """A file or a directory in an image, or neither. Each ``open`` has a handle of its own, so threads may share it."""

    image: Path
    parts: tuple[str, ...] = ()
    extents: _Extents | None = None
    children: dict[str, "ImageEntry"] | None = field(default=None, repr=False)

    @property
    def name(self) -> str:
        return self.parts[-1] if self.parts else self.image.name

    def __str__(self) -> str:
        return str(self.image.joinpath(*self.parts))

    def is_dir(self) -> bool:
        return self.children is not None

    def is_file(self) -> bool:
        return self.extents is not None

    def iterdir(self) -> Iterator["ImageEntry"]:
        return iter((self.children or {}).values())

    def joinpath(self, *descendants: "str | os.PathLike[str]") -> "ImageEntry":
        entry = self
        for name in (part for each in descendants for part in os.fspath(each).split("/")):
            entry = (entry.children or {}).get(name) or ImageEntry(self.image, (*entry.parts, name))
        return entry

    def open(self, mode: str = "r", *args: Any, **kwargs: Any) -> IO[Any]:
        if self.extents is None:
            code = errno.EISDIR if self.is_dir() else errno.ENOENT
            raise OSError(code, os.strerror(code), str(self))
        stream = io.BufferedReader(_Window(self.image, self.extents))
        return stream if "b" in mode else io.TextIOWrapper(stream, *args, **kwargs)


class _Window(Seekable):
    def __init__(self, image: Path, extents: _Extents) -> None:
        super().__init__(sum(length for _, length in extents))
        self._extents = extents
        self._file: io.FileIO | None = None
        self._file = io.FileIO(image)

    def read_at(self, position: int, most_bytes: int) -> bytes:
        assert self._file is not None
        for start, length in self._extents:
            if position < length:
                self._file.seek(start + position)
                return self._file.read(min(most_bytes, length - position))
            position -= length
        return b""

    def close(self) -> None:
        if self._file:
            self._file.close()
        super().close()


def open_image(path: Path) -> ImageEntry:
    """The root of the image's UDF tree, or else of its Rock Ridge, Joliet or plain ISO 9660 one."""
    import pycdlib

    root, disc = ImageEntry(path, children={}), pycdlib.PyCdlib()
    with path.open("rb") as stream:
        size = stream.seek(0, os.SEEK_END)
        try:
            disc.open_fp(stream)
            if disc.pvd.space_size * SECTOR_BYTES > size:
                raise ValueError("cut short")
            if disc.has_udf():
                _fill(root, disc.udf_root, lambda entry: _udf_children(disc, entry), size)
            else:
                volume = disc.joliet_vd if disc.joliet_vd and not disc.has_rock_ridge() else disc.pvd
                encoding = "utf-8" if volume is disc.pvd else "utf-16-be"
                _fill(root, volume.root_directory_record(), lambda entry: _iso_children(entry, encoding), size)
        except Exception as failure:  # damage surfaces in pycdlib as almost any error
            if isinstance(failure, OSError) and failure.errno not in (None, errno.EINVAL):
                raise
            raise Refusal("bad-image", path, Message("media.bad_image", path=path)) from failure
    return root


_Child = tuple[str, Any, _Extents | None]


def _fill(directory: ImageEntry, record: Any, children: Any, image_bytes: int) -> None:
    assert directory.children is not None
    for name, child, extents in children(record):
        is_sound = all(start + length <= image_bytes for start, length in extents or ())
        is_name = name not in ("", ".", "..") and not any(mark in name for mark in "/\\\0")
        if not (is_sound and is_name) or name in directory.children or len(directory.parts) > _DEEPEST:
            raise ValueError(name)
        entry = ImageEntry(directory.image, (*directory.parts, name), extents, {} if extents is None else None)
        directory.children[name] = entry
        if extents is None:
            _fill(entry, child, children, image_bytes)


def _udf_children(disc: Any, directory: Any) -> Iterator[_Child]:
    first = disc.udf_main_descs.partitions[0].part_start_location
    for named in directory.fi_descs.values():
        if not named.is_parent():
            entry = named.file_entry
            runs = [((first + run.log_block_num) * SECTOR_BYTES, run.extent_length) for run in entry.alloc_descs]
            if not named.is_dir() and sum(length for _, length in runs) != entry.get_data_length():
                raise ValueError("the extents are not the file's length")
            yield named.fi.decode(named.encoding), entry, None if named.is_dir() else runs


def _iso_children(directory: Any, encoding: str) -> Iterator[_Child]:
    """A file over 4 GiB has several records of one name."""
    runs: dict[str, list[tuple[int, int]]] = {}
    for record in directory.children:
        if record.is_dot() or record.is_dotdot():
            continue
        if record.rock_ridge:
            name = record.rock_ridge.name().decode("utf-8")
        else:
            name = record.file_identifier().decode(encoding).removesuffix(";1").removesuffix(".")
        if record.is_dir():
            yield name, record, None
        else:
            length = record.get_data_length()
            runs.setdefault(name, []).append((record.extent_location() * SECTOR_BYTES if length else 0, length))
    yield from ((name, None, extents) for name, extents in runs.items())
