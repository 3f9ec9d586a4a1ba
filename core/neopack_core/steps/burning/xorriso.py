"""Burning on Linux, by xorriso. The address ``stdio:FILE`` makes a new file stand in for a blank disc."""

import os
import re
import shutil
import subprocess
from collections import deque
from collections.abc import Generator, Iterable
from contextlib import suppress
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any

import psutil

from neopack_core.plumbing import programs
from neopack_core.plumbing.files import real_path
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.plumbing.uncached import read_uncached
from neopack_core.steps.burning.drives import Disc, Drive
from neopack_core.steps.media.image_reader import SECTOR_BYTES, open_image

_FILE = "stdio:"
_PADDING_BYTES = 300 * 1024  # after the image, since a drive may not read the last sectors of a track
_PATIENCE_SECONDS = 180
_WRITTEN = re.compile(r"UPDATE : *(\d+) +of +\d+ MB written")
_REWRITABLE = re.compile(r"RW|RAM|BD-RE|overwriteable")
_TROUBLE = re.compile(r": (?:FAILURE|SORRY|FATAL|MISHAP) : (.*)")


class Xorriso:
    def __init__(self, devices: Path = Path("/sys/class/block")) -> None:
        self._devices = devices

    def drives(self) -> list[Drive]:
        """NEOPACK_DRIVES, with an address on each line, replaces the computer's own."""
        if (named := os.environ.get("NEOPACK_DRIVES")) is not None:
            return [Drive(address) for address in named.splitlines() if address]
        return [Drive(f"/dev/{entry.name}", _model(entry)) for entry in sorted(self._devices.glob("sr*"))]

    def readers(self) -> list[Drive]:
        return self.drives()

    def disc(self, address: str) -> Disc | None:
        said = _ask(address, "-toc", "-tell_media_space")
        disc = parse_disc(said)
        file = Path(_path(address))
        if disc and address.startswith(_FILE) and file.exists() and file.stat().st_size:
            return Disc(disc.kind, False, True, 0)  # xorriso calls any file blank that is no image, and overwrites it
        return disc

    def rehearse(self, address: str, image: Path) -> None:
        _ask(address, "-toc")  # for which xorriso takes the drive as it would to write

    def write(self, address: str, image: Path, progress: Progress) -> None:
        """Without -multi, xorriso closes the disc."""
        words = [
            "-as",
            "cdrecord",
            "-v",
            f"dev={_checked(address)}",
            f"padsize={_PADDING_BYTES}",
            str(image.absolute()),
        ]
        done, size, last = 0, image.stat().st_size, deque[str](maxlen=30)
        with programs.start(_command(*words), **_plumbing()) as process:
            try:
                for line in process.stdout or ():
                    last.append(line)
                    written = min(size, int(match[1]) << 20) if (match := _WRITTEN.search(line)) else done
                    progress.advance(written - done)
                    done = written
            except BaseException:
                process.terminate()  # on which xorriso lets the drive come to rest
                process.communicate()
                raise
        if process.returncode:
            raise Refusal("burn-failed", address, Message("burn.failed", detail=_trouble(last, process.returncode)))
        if not address.startswith(_FILE):
            self.reload(address)  # Linux learns that the disc is no longer blank only when it is loaded again
        progress.advance(size - done)

    def read(self, address: str, size_bytes: int) -> Generator[bytes, None, None]:
        return read_uncached(_path(address), size_bytes, SECTOR_BYTES)

    def root(self, address: str) -> Traversable | None:
        """Where the desktop has mounted the disc, or else its file system as neopack reads an image's."""
        device = _path(_checked(address))
        for part in psutil.disk_partitions(all=True):
            if part.device == device:
                return Path(part.mountpoint)
        with suppress(Refusal, OSError):
            return open_image(Path(device))
        return None

    def reload(self, address: str) -> None:
        with suppress(Refusal, OSError):
            self.eject(address)
            self.disc(address)

    def eject(self, address: str) -> None:
        _ask(address, "-eject", "all")


def parse_disc(said: str) -> Disc | None:
    facts = dict(re.findall(r"^Media (current|status|space) *: *(.*)$", said, re.MULTILINE))
    status = facts.get("status", "")
    if not status or "not present" in status or "no media" in status:
        return None
    kind, sectors = facts.get("current", ""), re.match(r"\d+", facts.get("space", ""))
    free = max(0, int(sectors[0]) * SECTOR_BYTES - _PADDING_BYTES) if sectors else 0
    return Disc(kind.partition(",")[0], "is blank" in status, bool(_REWRITABLE.search(kind)), free)


def _model(device: Path) -> str:
    parts = (device / "device" / name for name in ("vendor", "model"))
    return " ".join(part.read_text(encoding="ascii", errors="replace").strip() for part in parts if part.is_file())


def _path(address: str) -> str:
    return address.removeprefix(_FILE)


def _checked(address: str) -> str:
    """xorriso would also write to a hard disk or any other path. Only an optical drive or a plain file may pass."""
    path = Path(_path(address))
    if address.startswith(_FILE):
        is_fit = bool(path.name) and (path.is_file() or (not path.exists() and path.absolute().parent.is_dir()))
        real = _FILE + str(path.absolute())
    else:
        real = str(real_path(path))
        is_fit = re.fullmatch(r"/dev/sr\d+", real) is not None and path.exists()
    if not is_fit:
        raise Refusal("no-drive", address, Message("burn.unknown_drive", drive=address))
    return real


def _command(*words: str) -> list[str]:
    if (program := shutil.which("xorriso")) is None:
        raise Refusal("no-burner", "xorriso", Message("burn.no_xorriso"))
    return [program, "-no_rc", *words]


def _plumbing() -> dict[str, Any]:
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return {**pipes, "encoding": "utf-8", "errors": "replace"}


def _ask(address: str, *words: str) -> str:
    command = _command("-abort_on", "NEVER", "-outdev", _checked(address), *words)
    try:
        said: str = programs.run(command, timeout=_PATIENCE_SECONDS, **_plumbing()).stdout
    except subprocess.TimeoutExpired as failure:
        raise Refusal("drive", address, Message("burn.drive_failed", drive=address, detail="timeout")) from failure
    if "Drive current:" not in said:
        raise Refusal("drive", address, Message("burn.drive_failed", drive=address, detail=_trouble(said.splitlines())))
    return said


def _trouble(lines: Iterable[str], status: int = 0) -> str:
    return next((match[1].strip() for line in lines if (match := _TROUBLE.search(line))), f"xorriso {status}")
