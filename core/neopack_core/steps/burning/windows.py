"""The calls into Windows that IMAPI2 needs, through comtypes."""

import ctypes
import sys
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from string import ascii_uppercase
from typing import Any

from neopack_core.plumbing.uncached import read_uncached
from neopack_core.steps.media.image_reader import SECTOR_BYTES

assert sys.platform == "win32"

import comtypes  # noqa: E402
from comtypes.connectionpoints import IConnectionPointContainer  # noqa: E402

from neopack_core.steps.burning import imapi_interfaces as declared  # noqa: E402

_STGM_READ_DENY_WRITE = 0x20
_DRIVE_CDROM = 5


def _owning(address: int | None) -> Any:
    """A COM object's address as a pointer, which releases the object when it goes."""
    return ctypes.cast(address or 0, ctypes.POINTER(comtypes.IUnknown))


class _Sink(comtypes.COMObject):
    """A source may call an event by its slot or by its DISPID, and the documents do not say which IMAPI2 does."""

    _com_interfaces_ = (declared.DDiscFormat2DataEvents,)

    def __init__(self, on_update: Callable[[Any], None]) -> None:
        super().__init__()
        self._on_update = on_update

    def Update(self, this: int, sender: int, event: int) -> None:
        borrowed = _owning(event)
        borrowed.AddRef()
        self._on_update(borrowed.QueryInterface(declared.IDiscFormat2DataEventArgs))

    def IDispatch_Invoke(self, this: int, member: int, iid: Any, locale: int, flags: int, given: Any, *_: Any) -> None:
        if member == declared.UPDATE_DISPID:
            self.Update(this, 0, given[0].rgvarg[0]._.c_void_p)  # the arguments come last first


class WindowsCom:
    error: type[Exception] = comtypes.COMError

    @contextmanager
    def apartment(self) -> Iterator[None]:
        """Each job has a thread of its own. It is left initialised, since objects may be released after the call."""
        with suppress(OSError):  # the thread is already in the other kind of apartment, which serves as well
            comtypes.CoInitialize()
        yield

    def create(self, name: str) -> Any:
        return comtypes.CoCreateInstance(*declared.CLASSES[name])

    @contextmanager
    def stream(self, path: Path) -> Iterator[Any]:
        """Released here, or a traceback that still holds it would keep the image locked."""
        stream = ctypes.c_void_p()
        shell = ctypes.OleDLL("shlwapi")
        shell.SHCreateStreamOnFileEx(str(path), _STGM_READ_DENY_WRITE, 0, False, None, ctypes.byref(stream))
        try:
            yield stream
        finally:
            _owning(stream.value)

    @contextmanager
    def listening(self, writer: Any, on_update: Callable[[Any], None]) -> Iterator[None]:
        points = writer.QueryInterface(IConnectionPointContainer)
        point = points.FindConnectionPoint(ctypes.byref(declared.DDiscFormat2DataEvents._iid_))
        cookie = point.Advise(_Sink(on_update))
        try:
            yield
        finally:
            point.Unadvise(cookie)

    def optical_letters(self) -> list[str]:
        kind_of = ctypes.WinDLL("kernel32").GetDriveTypeW
        return [f"{letter}:" for letter in ascii_uppercase if kind_of(f"{letter}:\\") == _DRIVE_CDROM]

    def read_volume(self, letter: str, size_bytes: int) -> Generator[bytes, None, None]:
        return read_uncached(f"\\\\.\\{letter}", size_bytes, SECTOR_BYTES)

    def root(self, letter: str) -> Path:
        return Path(f"\\\\?\\{letter}\\")
