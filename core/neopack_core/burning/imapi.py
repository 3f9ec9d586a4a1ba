"""Burning on Windows, by IMAPI2. The names and numbers are those of imapi2.h."""

import time
from collections.abc import Callable, Generator, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any, Protocol

from neopack_core.burning.drives import Disc, Drive
from neopack_core.findings import Refusal
from neopack_core.media.image import SECTOR_BYTES
from neopack_core.messages import Message
from neopack_core.progress import Cancelled, Progress

_CLIENT = "neopack"
_MEDIA_TYPES = (
    *("?", "CD-ROM", "CD-R", "CD-RW", "DVD-ROM", "DVD-RAM", "DVD+R", "DVD+RW", "DVD+R DL", "DVD-R", "DVD-RW"),
    *("DVD-R DL", "DISK", "DVD+RW DL", "HD DVD-ROM", "HD DVD-R", "HD DVD-RAM", "BD-ROM", "BD-R", "BD-RE"),
)
_REWRITABLE = {"CD-RW", "DVD-RAM", "DVD+RW", "DVD-RW", "DISK", "DVD+RW DL", "HD DVD-RAM", "BD-RE"}
_UNSUPPORTED_STATES = 0xFC00
_WRITING_DATA = 4
_CANCELLED, _NO_MEDIA, _BECOMING_READY = 0xC0AA0002, 0xC0AA0202, 0xC0AA0205
_WAITS_SECONDS = (1, 2, 3, 4, 5, 5, 10)


class Com(Protocol):
    """What IMAPI2 needs of Windows."""

    error: type[Exception]  # with the HRESULT in ``hresult``

    def apartment(self) -> AbstractContextManager[None]: ...

    def create(self, prog_id: str) -> Any: ...

    def stream(self, path: Path) -> AbstractContextManager[Any]: ...

    def listening(self, writer: Any, on_update: Callable[[Any], None]) -> AbstractContextManager[None]: ...

    def read_volume(self, letter: str, size_bytes: int) -> Generator[bytes, None, None]: ...


class Imapi:
    """An address is a drive's letter, such as ``D:``."""

    def __init__(self, com: Com, wait: Callable[[float], None] = time.sleep) -> None:
        self._com, self._wait = com, wait

    @contextmanager
    def _session(self, address: str) -> Iterator[None]:
        with self._com.apartment():
            try:
                yield
            except self._com.error as failure:
                message = Message("burn.drive_failed", drive=address, detail=_detail(failure))
                raise Refusal("drive", address, message) from failure

    def _writers(self) -> Iterator[tuple[Drive, Any, Any]]:
        try:
            master = self._com.create("IMAPI2.MsftDiscMaster2")
        except OSError:  # this Windows has no burning service, which is as good as no drive
            return
        for index in range(master.Count if master.IsSupportedEnvironment else 0):
            recorder, writer = (self._com.create(f"IMAPI2.Msft{n}") for n in ("DiscRecorder2", "DiscFormat2Data"))
            try:
                recorder.InitializeDiscRecorder(master.Item(index))
                letters = [path[:2].upper() for path in recorder.VolumePathNames if path[1:] == ":\\"]
                if not (letters and writer.IsRecorderSupported(recorder)):
                    continue
                writer.Recorder, writer.ClientName = recorder, _CLIENT
                drive = Drive(letters[0], f"{recorder.VendorId.strip()} {recorder.ProductId.strip()}")
            except self._com.error:  # one drive that does not answer must not hide the others
                continue
            yield drive, recorder, writer

    def _writer(self, address: str) -> tuple[Any, Any]:
        for drive, recorder, writer in self._writers():
            if drive.address == _letter(address):
                return recorder, writer
        raise Refusal("no-drive", address, Message("burn.unknown_drive", drive=address))

    def drives(self) -> list[Drive]:
        with self._session("IMAPI2"):
            return [drive for drive, _, _ in self._writers()]

    def disc(self, address: str) -> Disc | None:
        """A disc that was just put in takes some seconds to spin up."""
        with self._session(address):
            recorder, writer = self._writer(address)
            for seconds in _WAITS_SECONDS:
                try:
                    return _disc(recorder, writer)
                except self._com.error as failure:
                    if _code(failure) == _NO_MEDIA:
                        return None
                    if _code(failure) != _BECOMING_READY:
                        raise
                self._wait(seconds)
            return _disc(recorder, writer)

    def write(self, address: str, image: Path, progress: Progress) -> None:
        size, done = image.stat().st_size, 0
        with self._session(address):
            _, writer = self._writer(address)
            writer.ForceMediaToBeClosed = True

            def on_update(event: Any) -> None:
                nonlocal done
                written = done
                if event.CurrentAction == _WRITING_DATA:
                    written = min(size, max(done, (event.LastWrittenLba - event.StartLba) * SECTOR_BYTES))
                try:
                    progress.advance(written - done)
                except Cancelled:  # an exception cannot cross COM
                    writer.CancelWrite()
                done = written

            with self._com.stream(image) as stream, self._com.listening(writer, on_update):
                try:
                    writer.Write(stream)
                except self._com.error as failure:
                    if _code(failure) == _CANCELLED:
                        raise Cancelled from failure
                    raise Refusal("burn-failed", address, Message("burn.failed", detail=_detail(failure))) from failure
        progress.advance(size - done)

    def read(self, address: str, size_bytes: int) -> Generator[bytes, None, None]:
        """Windows takes a while to mount the disc that was just closed."""
        for seconds in _WAITS_SECONDS:
            with suppress(OSError):
                if any(list(self._com.read_volume(_letter(address), SECTOR_BYTES))):
                    break
            self._wait(seconds)
        return self._com.read_volume(_letter(address), size_bytes)

    def eject(self, address: str) -> None:
        with self._session(address):
            self._writer(address)[0].EjectMedia()


def _disc(recorder: Any, writer: Any) -> Disc | None:
    if not (number := writer.CurrentPhysicalMediaType):
        return None
    kind = _MEDIA_TYPES[number] if number < len(_MEDIA_TYPES) else "?"
    is_blank = bool(
        writer.IsCurrentMediaSupported(recorder)
        and not writer.CurrentMediaStatus & _UNSUPPORTED_STATES
        and writer.MediaHeuristicallyBlank
    )
    return Disc(kind, is_blank, kind in _REWRITABLE, writer.FreeSectorsOnMedia * SECTOR_BYTES if is_blank else 0)


def _letter(address: str) -> str:
    return address.strip().upper().rstrip(":\\/") + ":"


def _code(failure: Exception) -> int:
    return int(getattr(failure, "hresult", 0)) & 0xFFFFFFFF


def _detail(failure: Exception) -> str:
    described = (getattr(failure, "details", None) or (None,))[0] or getattr(failure, "text", None) or ""
    return f"0x{_code(failure):08X} {described}".strip()
