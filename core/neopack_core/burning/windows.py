"""The calls into Windows that IMAPI2 needs, through comtypes."""

import ctypes
import importlib
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from neopack_core.burning.uncached import read_uncached
from neopack_core.media.image import SECTOR_BYTES

_STGM_READ_DENY_WRITE = 0x20


class WindowsCom:
    def __init__(self) -> None:
        self._comtypes, self._client = (importlib.import_module(name) for name in ("comtypes", "comtypes.client"))
        self.error: type[Exception] = self._comtypes.COMError

    @property
    def _library(self) -> Any:
        return self._client.GetModule("imapi2.dll")

    @contextmanager
    def apartment(self) -> Iterator[None]:
        """Each job has a thread of its own. It is left initialised, since objects may be released after the call."""
        self._comtypes.CoInitialize()
        yield

    def create(self, prog_id: str) -> Any:
        return self._client.CreateObject(prog_id)

    @contextmanager
    def stream(self, path: Path) -> Iterator[Any]:
        stream = ctypes.POINTER(self._library.IStream)()
        shell = getattr(ctypes, "oledll").shlwapi  # noqa: B009 - only Windows has it
        shell.SHCreateStreamOnFileEx(str(path), _STGM_READ_DENY_WRITE, 0, False, None, ctypes.byref(stream))
        yield stream

    @contextmanager
    def listening(self, writer: Any, on_update: Callable[[Any], None]) -> Iterator[None]:
        library = self._library

        class Sink:
            def Update(self, sender: Any, event: Any) -> None:
                on_update(event.QueryInterface(library.IDiscFormat2DataEventArgs))

        connection = self._client.GetEvents(writer, Sink(), interface=library.DDiscFormat2DataEvents)
        try:
            yield
        finally:
            connection.disconnect()

    def read_volume(self, letter: str, size_bytes: int) -> Generator[bytes, None, None]:
        return read_uncached(f"\\\\.\\{letter}", size_bytes, SECTOR_BYTES)
