"""File names that are safe on Windows, made from text that is not."""

import re
import unicodedata
from pathlib import Path

_FORBIDDEN = re.compile('[<>:"/\\\\|?*\x00-\x1f\u202a-\u202e\u2066-\u2069\ud800-\udfff]')
_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[0-9¹²³]) *(\.|$)", re.IGNORECASE)
_CLUTTER = {
    "thumbs.db",
    "ehthumbs.db",
    "desktop.ini",
    ".ds_store",
    "__macosx",
    "$recycle.bin",
    "system volume information",
}

# Linux allows 255 bytes. The rest is room for a counter and the suffix of a partial file.
_NAME_BYTES = 230
_EXTENSION_CHARACTERS = 12


def fold(name: str) -> str:
    """The form in which two spellings of a name, which Windows or macOS would take as one, are equal."""
    return unicodedata.normalize("NFC", name).casefold()


def safe_name(name: str) -> str:
    """``name`` itself if it can be a file's name; else the nearest that can."""
    name = _FORBIDDEN.sub("_", name).rstrip(". ") or "_"
    if _DEVICE.match(name):
        name = "_" + name
    stem, extension = _split(name)
    room = _NAME_BYTES - len(extension.encode("utf-8"))
    return stem.encode("utf-8")[:room].decode("utf-8", "ignore") + extension


def _split(name: str) -> tuple[str, str]:
    stem, dot, extension = name.rpartition(".")
    return (stem, dot + extension) if stem and len(extension) <= _EXTENSION_CHARACTERS else (name, "")


class FreeNames:
    """Hands out safe names in one directory, none of them twice and none that exists there."""

    def __init__(self, directory: Path) -> None:
        self._directory = directory
        self._taken = {fold(entry.name) for entry in directory.iterdir()} if directory.is_dir() else set()

    def take(self, wanted: str) -> Path:
        name = safe_name(wanted)
        stem, extension = _split(name)
        number = 1
        while fold(name) in self._taken:
            number += 1
            name = f"{stem} ({number}){extension}"
        self._taken.add(fold(name))
        return self._directory / name


def is_clutter(name: str) -> bool:
    """What systems and office programs leave beside documents. Being hidden is not enough: records are hidden too."""
    return name.lower() in _CLUTTER or name.startswith(("._", "~$", ".~lock."))
