"""Finds keys where Korean certificate tools keep them: in their usual folders, and on USB sticks."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from neopack_core.formats.signing import certificates
from neopack_core.formats.signing.keyfiles import certificate_beside, certificates_in, read_key_file
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.progress import Progress

_STORES = ("gpki", "npki", "epki")
_DEEPEST = 4


@dataclass(frozen=True, slots=True)
class FoundKey:
    """A PKCS#12 file says nothing of itself without its password, so it has no issuer and no expiry."""

    path: Path
    holder: str
    issuer: str = ""
    expires: datetime | None = None
    is_personal: bool = False

    @property
    def is_expired(self) -> bool:
        return self.expires is not None and self.expires < clock.now()


def usual_places() -> list[Path]:
    """The folders that may have a GPKI, NPKI or EPKI folder in them: each local drive, and the user's own."""
    import psutil

    home = Path.home()
    places = [home / "AppData" / "LocalLow", home, home / "Library" / "Preferences"]
    places += (Path(os.environ[name]) for name in ("PROGRAMFILES", "PROGRAMFILES(X86)") if name in os.environ)
    for drive in psutil.disk_partitions():
        is_plugged_in = drive.mountpoint.startswith(("/media/", "/run/media/", "/mnt/", "/Volumes/"))
        if is_plugged_in or (sys.platform == "win32" and "cdrom" not in drive.opts):
            places.append(Path(drive.mountpoint))
    return places


def find_keys(places: Sequence[Path], progress: Progress) -> list[FoundKey]:
    """Signing keys directly in ``places`` or in their key folders, the usable ones first. No key is opened."""
    found: dict[Path, FoundKey] = {}
    for place in places:
        for path in _files(place, 0):
            progress.check()
            with suppress(OSError, Refusal):
                if key := _describe(path):
                    found[path] = key
    return sorted(found.values(), key=lambda key: (key.is_expired, key.is_personal, not key.issuer, key.holder))


def _files(directory: Path, depth: int) -> Iterator[Path]:
    with suppress(OSError):  # an empty card reader, or another user's folder
        for entry in sorted(directory.iterdir()):
            if entry.suffix.lower() in (".key", ".p12", ".pfx") and not entry.name.startswith("._"):
                yield entry
            elif (entry.name.lower() in _STORES or 0 < depth <= _DEEPEST) and entry.is_dir():
                yield from _files(entry, depth + 1)


def _describe(path: Path) -> FoundKey | None:
    if path.suffix.lower() != ".key":
        return FoundKey(path, path.name) if path.is_file() else None
    beside = certificate_beside(path)
    held = certificates_in(read_key_file(beside)) if beside else []
    if not held or not certificates.is_for_signing(own := held[0]):
        return None
    holder, issuer = certificates.holder(own), certificates.common_name(own.issuer)
    return FoundKey(path, holder, issuer, certificates.lifetime(own)[1], certificates.looks_personal(own))
