"""Reads from the medium itself. The system's cache would only show what was meant to be written."""

import errno
import io
import mmap
import os
import sys
from collections.abc import Generator
from contextlib import suppress

from neopack_core.plumbing.files import CHUNK_BYTES, drop_cached


def read_uncached(path: str, size_bytes: int | None = None, block_bytes: int = 4096) -> Generator[bytes, None, None]:
    """A file or a device, to its end or to ``size_bytes``. Such reads must be of whole blocks, into an aligned buffer."""
    left = sys.maxsize if size_bytes is None else size_bytes
    with io.FileIO(_open(path)) as stream, mmap.mmap(-1, CHUNK_BYTES) as buffer:
        while left > 0:
            wanted = min(CHUNK_BYTES, -(-left // block_bytes) * block_bytes)
            with memoryview(buffer) as whole, whole[:wanted] as part:
                try:
                    count = stream.readinto(part) or 0
                except OSError as failure:
                    if failure.errno != errno.EINVAL or not _stop_reading_directly(stream.fileno()):
                        failure.filename = path
                        raise
                    continue
            yield buffer[: min(count, left)]
            left = 0 if count < wanted else left - count


if sys.platform == "win32":
    import ctypes
    import msvcrt
    from ctypes import wintypes

    _GENERIC_READ, _SHARE_READ_WRITE, _OPEN_EXISTING = 0x80000000, 3, 3
    _NO_BUFFERING, _ALLOW_EXTENDED_DASD_IO = 0x20000000, 0x00090083

    # Not _winapi.CreateFile, which in early Python 3.11 is the ANSI function and is given UTF-8.
    _kernel = ctypes.WinDLL("kernel32", use_last_error=True)
    _kernel.CreateFileW.restype = wintypes.HANDLE

    def _open(path: str) -> int:
        access = wintypes.DWORD(_GENERIC_READ)
        handle = _kernel.CreateFileW(path, access, _SHARE_READ_WRITE, None, _OPEN_EXISTING, _NO_BUFFERING, None)
        if handle == wintypes.HANDLE(-1).value:
            failure = ctypes.WinError(ctypes.get_last_error())
            failure.filename = path
            raise failure
        if path.startswith("\\\\.\\"):  # Windows may still take the disc for blank, and end reads early
            returned = wintypes.DWORD()
            _kernel.DeviceIoControl(
                wintypes.HANDLE(handle), _ALLOW_EXTENDED_DASD_IO, None, 0, None, 0, ctypes.byref(returned), None
            )
        return msvcrt.open_osfhandle(handle, os.O_RDONLY)

    def _stop_reading_directly(descriptor: int) -> bool:
        return False

else:
    import fcntl

    _DIRECT = getattr(os, "O_DIRECT", 0)

    def _open(path: str) -> int:
        """Not every file system reads directly, so what is cached of the file is dropped as well."""
        descriptor = os.open(path, os.O_RDONLY)
        with suppress(OSError):
            os.fsync(descriptor)
        drop_cached(descriptor)
        with suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_SETFL, _DIRECT)
        return descriptor

    def _stop_reading_directly(descriptor: int) -> bool:
        was_direct = bool(fcntl.fcntl(descriptor, fcntl.F_GETFL) & _DIRECT)
        fcntl.fcntl(descriptor, fcntl.F_SETFL, 0)
        return was_direct
