"""The one way to write a file: beside its destination, flushed, then renamed."""

import os
import shutil
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext, suppress
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import BinaryIO

from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message, size_text

PARTIAL_SUFFIX = ".neopack-part"
CHUNK_BYTES = 1 << 20
# Stays in the processor's cache, and its memory is used again where a larger one's is asked of the system each time.
SMALL_CHUNK_BYTES = 1 << 17
RENAME_DENIED = "rename-denied"

# A virus scanner holds a new file for a moment, and Windows then denies the rename.
RENAME_WAITS_SECONDS = (0.05, 0.1, 0.25, 0.5, 1.0, 2.0)

FLUSH_EARLY_BYTES, _FLUSH_EVERY_SECONDS = 32_000_000, 0.1


@contextmanager
def atomic_write(path: Path, expected_bytes: int = 0, *, is_cached: bool = True) -> Iterator[BinaryIO]:
    """A stream whose content gets the name ``path`` only once it is whole and on the disk.

    The temporary file is an ordinary one, so it inherits the permissions of a shared folder. A large file that
    will be read past the system's cache need not be ``is_cached``, where it would only push out others.
    """
    partial = path.with_name(path.name + PARTIAL_SUFFIX)
    try:
        with partial.open("wb") as stream:
            with _flushing(stream, is_cached) if expected_bytes >= FLUSH_EARLY_BYTES else nullcontext():
                yield stream
            stream.flush()
            os.fsync(stream.fileno())
        rename(partial, path)
    except BaseException as failure:
        with suppress(OSError):
            partial.unlink()
        if isinstance(failure, OSError) and failure.filename in (None, str(partial)):
            failure.filename = str(path)
        raise


@contextmanager
def _flushing(stream: BinaryIO, is_cached: bool) -> Iterator[None]:
    """Has the disk take a large file while it is made. Left to the end, the cores and Cancel would wait for it."""
    has_ended = threading.Event()

    def flush() -> None:
        while not has_ended.wait(_FLUSH_EVERY_SECONDS):
            os.fsync(stream.fileno())
            if not is_cached:
                drop_cached(stream.fileno())

    with ThreadPoolExecutor(1) as thread:
        flushed = thread.submit(flush)
        try:
            yield
        finally:
            has_ended.set()
        flushed.result()  # Linux reports a lost write to one fsync only, so the last would not see it


def drop_cached(descriptor: int) -> None:
    """Only what has been flushed is dropped. Windows has no such call."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.posix_fadvise(descriptor, 0, 0, os.POSIX_FADV_DONTNEED)


def write_bytes(path: Path, content: bytes) -> None:
    with atomic_write(path) as stream:
        stream.write(content)


def read_bytes(path: Traversable, limit_bytes: int) -> bytes:
    """A whole file, which is refused unread if it is larger than any honest file of its kind."""
    with path.open("rb") as stream:
        size = stream.seek(0, os.SEEK_END)
        if size > limit_bytes:
            message = Message("common.too_large", path=path, size=size_text(size), limit=size_text(limit_bytes))
            raise Refusal("limit", path, message)
        stream.seek(0)
        return stream.read(size)


def rename(source: Path, target: Path) -> None:
    for wait in RENAME_WAITS_SECONDS:
        try:
            source.replace(target)
        except PermissionError:
            time.sleep(wait)
        else:
            return
    raise Refusal(RENAME_DENIED, target, Message("common.rename_denied", path=target))


def sync_directory(path: Path) -> None:
    """Make the renames in a directory survive a power cut. Windows has no such call; NTFS journals them."""
    if sys.platform != "win32":
        descriptor = os.open(path, os.O_RDONLY)
        try:
            with suppress(OSError):  # some file systems do not offer it
                os.fsync(descriptor)
        finally:
            os.close(descriptor)


def long_path(path: Path) -> Path:
    """The absolute path, in the form that lifts Windows' limit of 260 characters."""
    text = os.path.abspath(path)  # noqa: PTH100 - resolve() would turn a mapped drive into a server's name
    if sys.platform == "win32" and not text.startswith("\\\\?\\"):
        text = "\\\\?\\UNC\\" + text[2:] if text.startswith("\\\\") else "\\\\?\\" + text
    return Path(text)


def real_path(path: Path) -> Path:
    """As ``Path.resolve``, which fails where a drive cannot name an open file, as some virtual drives of Windows cannot."""
    try:
        return path.resolve()
    except OSError:
        path = Path(os.path.abspath(path))  # noqa: PTH100
        if path == path.parent:
            return path
        try:
            path.readlink()
        except (OSError, ValueError):
            return real_path(path.parent) / path.name
        raise  # a link or a junction, whose name does not say where it leads


def require_space(directory: Path, needed_bytes: int) -> None:
    """Refuse unless the drive on which ``directory`` is, or will be, has that much room."""
    directory = long_path(directory)
    free = shutil.disk_usage(next((p for p in (directory, *directory.parents) if p.exists()), directory)).free
    if free < needed_bytes:
        message = Message("common.no_space", path=directory, needed=size_text(needed_bytes), free=size_text(free))
        raise Refusal("no-space", directory, message)
