"""The files of a NEO3 package, which is a folder or a ZIP, behind one interface."""

import errno
import lzma
import os
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources.abc import Traversable
from pathlib import Path

from neopack_core.formats.neo.package import not_a_package
from neopack_core.plumbing.files import CHUNK_BYTES
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message

_DEEPEST = 16
_UTF8_NAMES = 0x800
_MALFORMED = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, ValueError, OverflowError, RuntimeError)


def normal(path: str) -> str:
    """One spelling for a path in a manifest, a ZIP or a folder."""
    return unicodedata.normalize("NFC", path.replace("\\", "/")).removeprefix("./").lstrip("/")


def list_members(package: Traversable) -> dict[str, tuple[str, int]]:
    """By normal path, each file's stored name and size. Only these are ever opened, whatever a manifest names."""
    if package.is_dir():
        found = [(normal(name), (name, size)) for name, size in _walk(package, ())]
    else:
        with _opened(package) as archive:
            entries = (entry for entry in archive.infolist() if not entry.filename.endswith("/"))
            found = [(normal(_name(entry)), (entry.filename, entry.file_size)) for entry in entries]
    if len(members := dict(found)) != len(found):  # one twin could be shown and the other verified
        raise not_a_package(package)
    return members


def read_member(package: Traversable, stored_name: str) -> Iterator[bytes]:
    if package.is_dir():
        with package.joinpath(*stored_name.split("/")).open("rb") as stream:
            yield from iter(lambda: stream.read(CHUNK_BYTES), b"")
    else:
        with _opened(package) as archive, archive.open(stored_name) as entry:
            yield from iter(lambda: entry.read(CHUNK_BYTES), b"")


@contextmanager
def _opened(package: Traversable) -> Iterator[zipfile.ZipFile]:
    with package.open("rb") as stream:
        try:
            with zipfile.ZipFile(stream) as archive:
                yield archive
        except (*_MALFORMED, OSError) as failure:
            # bzip2 reports bad data as an OSError without a number, and an offset outside the file gives EINVAL.
            if isinstance(failure, OSError) and failure.errno not in (None, errno.EINVAL):
                raise
            raise Refusal("damaged", package, Message("neo.bad_payload")) from failure


def _name(entry: zipfile.ZipInfo) -> str:
    """Korean Windows writes names in CP949, and does not say so."""
    if entry.flag_bits & _UTF8_NAMES:
        return entry.filename
    raw = entry.filename.encode("cp437")
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("cp949", "replace")


def _walk(directory: Traversable, path: tuple[str, ...]) -> Iterator[tuple[str, int]]:
    for entry in sorted(directory.iterdir(), key=lambda entry: entry.name):
        if isinstance(entry, Path) and entry.is_symlink():
            continue
        if entry.is_file():
            with entry.open("rb") as stream:
                yield "/".join((*path, entry.name)), stream.seek(0, os.SEEK_END)
        elif entry.is_dir() and len(path) < _DEEPEST:
            yield from _walk(entry, (*path, entry.name))
