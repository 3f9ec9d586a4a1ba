"""Burning on Windows, by IMAPI2. The names and numbers are those of imapi2.h."""

import time
from collections.abc import Callable, Generator, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any, Protocol

from neopack_core.plumbing import log
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Cancelled, Progress
from neopack_core.steps.burning.drives import Disc, Drive
from neopack_core.steps.media.capacity import DISCS
from neopack_core.steps.media.image_reader import SECTOR_BYTES

_CLIENT = "neopack"
_MEDIA_TYPES = (
    *("?", "CD-ROM", "CD-R", "CD-RW", "DVD-ROM", "DVD-RAM", "DVD+R", "DVD+RW", "DVD+R DL", "DVD-R", "DVD-RW"),
    *("DVD-R DL", "DISK", "DVD+RW DL", "HD DVD-ROM", "HD DVD-R", "HD DVD-RAM", "BD-ROM", "BD-R", "BD-RE"),
)
_REWRITABLE = {"CD-RW", "DVD-RAM", "DVD+RW", "DVD-RW", "DISK", "DVD+RW DL", "HD DVD-RAM", "BD-RE"}
_UNSUPPORTED_STATES = 0xFC00
_FORMATTING, _WRITING_DATA = 1, 4
_CANCELLED, _NO_MEDIA, _LOCKED, _ACCESS_DENIED = 0xC0AA0002, 0xC0AA0202, 0xC0AA0210, 0x80070005
_NOT_READY = (0xC0AA0205, 0xC0AA0206, 0xC0AA0207)  # spinning up, formatting, or busy
# Incompatible, upside down, write-protected, without a DVD structure, of the wrong speed, in the wrong state, too small,
# not blank, unsupported.
_UNFIT_DISC = {0xC0AA0000 | low for low in (0x203, 0x204, 0x209, 0x20E, 0x20F, 0x402, 0x404, 0x405, 0x406)}
_BAD_DISC = _UNFIT_DISC | {0xC0AA0007, 0xC0AA0301}  # it failed IMAPI2's own check, or the drive gave up on it
_WAITS_SECONDS = (1, 2, 3, 4, 5, 5, 10)
_PROBE_BYTES = 17 * SECTOR_BYTES  # up to the first volume descriptor
# A new Blu-ray may report its raw size, of which formatting, as the burn begins, takes the spare areas.
_WITH_SPARE_AREAS = {25_025_314_816: DISCS["bd25"], 50_050_629_632: DISCS["bd50"], 100_103_356_416: DISCS["bd100"]}

# The messages of the failures that are not the disc's, after which Windows' own image burner may still succeed.
NOT_THE_DISC = ("burn.imapi_failed", "burn.imapi_denied", "burn.imapi_broke_off", "burn.only_windows")


class Com(Protocol):
    """What IMAPI2 needs of Windows."""

    error: type[Exception]  # with the HRESULT in ``hresult``

    def apartment(self) -> AbstractContextManager[None]: ...

    def create(self, name: str) -> Any: ...

    def stream(self, path: Path) -> AbstractContextManager[Any]: ...

    def listening(self, writer: Any, on_update: Callable[[Any], None]) -> AbstractContextManager[None]: ...

    def optical_letters(self) -> list[str]: ...

    def read_volume(self, letter: str, size_bytes: int) -> Generator[bytes, None, None]: ...

    def root(self, letter: str) -> Path: ...


class Imapi:
    """An address is a drive's letter, such as ``D:``."""

    def __init__(self, com: Com, wait: Callable[[float], None] = time.sleep) -> None:
        self._com, self._wait = com, wait

    @contextmanager
    def _session(self, address: str) -> Iterator[None]:
        """Whatever goes wrong in here, the clerk must learn of the other way to burn."""
        with self._com.apartment():
            try:
                yield
            except (Refusal, Cancelled):
                raise
            except Exception as failure:
                log.note_failure(failure)
                log.note(f"IMAPI2 0x{_code(failure):08X}")
                raise self._refusal(failure, address) from failure

    def _refusal(self, failure: Exception, address: str) -> Refusal:
        """For a failure that left the disc as it was."""
        code, detail = _code(failure), _detail(failure)
        if code in _UNFIT_DISC:
            return Refusal("drive", address, Message("burn.unfit_disc", drive=address, detail=detail))
        if code == _LOCKED:
            with suppress(Refusal, self._com.error):
                detail = self._recorder(address).ExclusiveAccessOwner or detail
            return Refusal("drive", address, Message("burn.locked", drive=address, owner=detail))
        if code == _ACCESS_DENIED:
            return Refusal("drive", address, Message("burn.imapi_denied", drive=address))
        return Refusal("drive", address, Message("burn.imapi_failed", drive=address, detail=detail))

    def _recorders(self) -> Iterator[tuple[Drive, Any]]:
        try:
            master = self._com.create("MsftDiscMaster2")
        except OSError:  # this Windows has no burning service, which is as good as no drive
            return
        for index in range(master.Count if master.IsSupportedEnvironment else 0):
            recorder = self._com.create("MsftDiscRecorder2")
            try:
                recorder.InitializeDiscRecorder(master.Item(index))
                letters = [path[:2].upper() for path in recorder.VolumePathNames if path[1:] in (":", ":\\")]
                model = f"{(recorder.VendorId or '').strip()} {(recorder.ProductId or '').strip()}".strip()
            except self._com.error:  # one drive that does not answer must not hide the others
                continue
            if letters:
                yield Drive(letters[0], model), recorder

    def _recorder(self, address: str) -> Any:
        for drive, recorder in self._recorders():
            if drive.address == drive_letter(address):
                return recorder
        is_there = drive_letter(address) in self._com.optical_letters()
        raise Refusal(
            "no-drive", address, Message("burn.only_windows" if is_there else "burn.unknown_drive", drive=address)
        )

    def _writer(self, address: str) -> tuple[Any, Any]:
        recorder, writer = self._recorder(address), self._com.create("MsftDiscFormat2Data")
        if not writer.IsRecorderSupported(recorder):
            raise Refusal("no-drive", address, Message("burn.unknown_drive", drive=address))
        writer.Recorder, writer.ClientName = recorder, _CLIENT
        return recorder, writer

    def drives(self) -> list[Drive]:
        with self._session("IMAPI2"):
            return [drive for drive, recorder in self._recorders() if self._can_burn(recorder)]

    def _can_burn(self, recorder: Any) -> bool:
        try:
            return bool(self._com.create("MsftDiscFormat2Data").IsRecorderSupported(recorder))
        except self._com.error as failure:  # a burner that is locked or barred is listed, and says so when it is used
            return _code(failure) in (_LOCKED, _ACCESS_DENIED)

    def readers(self) -> list[Drive]:
        return [Drive(letter) for letter in self._com.optical_letters()]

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
                    if _code(failure) not in _NOT_READY:
                        raise
                self._wait(seconds)
            return _disc(recorder, writer)

    def rehearse(self, address: str, image: Path) -> None:
        with self._session(address):
            recorder, writer = self._writer(address)
            writer.ForceMediaToBeClosed = True
            with self._com.stream(image), self._com.listening(writer, lambda event: None):
                recorder.AcquireExclusiveAccess(False, _CLIENT)  # which Write does by itself
                recorder.ReleaseExclusiveAccess()

    def write(self, address: str, image: Path, progress: Progress) -> None:
        size, done, has_begun = image.stat().st_size, 0, False
        with self._session(address):
            _, writer = self._writer(address)
            writer.ForceMediaToBeClosed = True

            def on_update(event: Any) -> None:
                nonlocal done, has_begun
                action, written = event.CurrentAction, done
                has_begun = has_begun or action == _FORMATTING or action >= _WRITING_DATA
                if action == _WRITING_DATA:
                    written = min(size, max(done, (event.LastWrittenLba - event.StartLba) * SECTOR_BYTES))
                try:
                    progress.advance(written - done)
                except Cancelled:  # an exception cannot cross COM, and CancelWrite must be called from here
                    with suppress(self._com.error):
                        writer.CancelWrite()
                done = written

            with self._com.stream(image) as stream, self._com.listening(writer, on_update):
                try:
                    writer.Write(stream)
                except self._com.error as failure:
                    if _code(failure) == _CANCELLED:
                        raise Cancelled from failure
                    if not (has_begun or self._is_written(writer)):
                        raise
                    log.note(f"IMAPI2 0x{_code(failure):08X}")
                    key = "burn.failed" if _code(failure) in _BAD_DISC else "burn.imapi_broke_off"
                    raise Refusal("burn-failed", address, Message(key, detail=_detail(failure))) from failure
        progress.advance(size - done)

    def _is_written(self, writer: Any) -> bool:
        with suppress(self._com.error):
            return not writer.MediaHeuristicallyBlank
        return False

    def read(self, address: str, size_bytes: int) -> Generator[bytes, None, None]:
        """Windows takes a while to mount the disc that was just closed, and may keep its sectors for administrators."""
        for seconds in _WAITS_SECONDS:
            try:
                if sum(map(len, self._com.read_volume(drive_letter(address), _PROBE_BYTES))) == _PROBE_BYTES:
                    break
            except OSError as failure:
                if getattr(failure, "winerror", None) == _ACCESS_DENIED & 0xFFFF:
                    raise
            self._wait(seconds)
        return self._com.read_volume(drive_letter(address), size_bytes)

    def root(self, address: str) -> Path | None:
        if drive_letter(address) not in self._com.optical_letters():
            raise Refusal("no-drive", address, Message("burn.unknown_drive", drive=address))
        root = self._com.root(drive_letter(address))
        with suppress(OSError):
            return root if any(root.iterdir()) else None
        return None

    def reload(self, address: str) -> None:
        with suppress(Refusal), self._session(address):
            recorder = self._recorder(address)
            recorder.EjectMedia()
            recorder.CloseTray()

    def eject(self, address: str) -> None:
        with self._session(address):
            self._recorder(address).EjectMedia()


def _disc(recorder: Any, writer: Any) -> Disc | None:
    if not (number := writer.CurrentPhysicalMediaType):
        return None
    kind = _MEDIA_TYPES[number] if number < len(_MEDIA_TYPES) else "?"
    is_blank = bool(
        writer.IsCurrentMediaSupported(recorder)
        and not writer.CurrentMediaStatus & _UNSUPPORTED_STATES
        and writer.MediaHeuristicallyBlank
    )
    free = writer.FreeSectorsOnMedia * SECTOR_BYTES if is_blank else 0
    if kind.startswith("BD"):
        free = _WITH_SPARE_AREAS.get(free, free)
    return Disc(kind, is_blank, kind in _REWRITABLE, free)


def drive_letter(address: str) -> str:
    return address.strip().upper().rstrip(":\\/") + ":"


def _code(failure: Exception) -> int:
    return int(getattr(failure, "hresult", None) or getattr(failure, "winerror", None) or 0) & 0xFFFFFFFF


def _detail(failure: Exception) -> str:
    if not _code(failure):
        return type(failure).__name__
    said = (getattr(failure, "details", None) or (None,))[0], *(getattr(failure, n, None) for n in ("text", "strerror"))
    return f"0x{_code(failure):08X} {next(filter(None, said), '')}".strip()
