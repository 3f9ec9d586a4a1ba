"""The fonts of this computer whose licence flags let a subset of them be embedded in a document."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from fontTools.ttLib import TTFont  # type: ignore[import-untyped]

_FAMILY, _FULL_NAME = 1, 4
# OS/2 fsType. Where several of the low bits are set, the most liberal counts.
_USAGE, _RESTRICTED, _NO_SUBSETS, _BITMAPS_ONLY = 0x000E, 0x0002, 0x0100, 0x0200
_ITALIC, _BOLD = 0x01, 0x20  # OS/2 fsSelection


@dataclass(frozen=True, slots=True)
class Installed:
    """``number`` is its place in a collection."""

    path: Path
    number: int
    is_bold: bool
    is_italic: bool


def find(family: str, *, bold: bool, italic: bool) -> Installed | None:
    """By its name in any language. A face can be made bolder or slanted, but not the other way round."""
    faces = _index().get(_key(family), [])
    return min(
        faces,
        key=lambda f: (f.is_italic > italic, f.is_bold > bold, f.is_bold != bold, f.is_italic != italic),
        default=None,
    )


def _key(name: str) -> str:
    return "".join(name.casefold().split())


def _folders() -> list[Path]:
    if sys.platform == "win32":
        own = Path(os.environ.get("LOCALAPPDATA", ""), "Microsoft", "Windows", "Fonts")
        return [Path(os.environ.get("WINDIR", "C:/Windows"), "Fonts"), own]
    own = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share", "fonts")
    return [own, Path("/usr/local/share/fonts"), Path("/usr/share/fonts")]


@cache
def _index() -> dict[str, list[Installed]]:
    found: dict[str, list[Installed]] = {}
    for folder in _folders():
        for path in sorted(folder.rglob("*.[otOT][tT][fcFC]")):
            with suppress(Exception):  # fontTools has no one error for a damaged font, which is as good as absent
                for name, face in _faces(path):
                    found.setdefault(name, []).append(face)
    return found


def _faces(path: Path) -> Iterator[tuple[str, Installed]]:
    with path.open("rb") as stream:
        head = stream.read(12)
    for number in range(int.from_bytes(head[8:]) if head.startswith(b"ttcf") else 1):
        with TTFont(path, fontNumber=number, lazy=True) as font:
            rights, style = font["OS/2"].fsType, font["OS/2"].fsSelection
            is_barred = rights & _USAGE == _RESTRICTED or rights & (_NO_SUBSETS | _BITMAPS_ONLY)
            # A variable font's default may be its thinnest weight, and a colour font may have no outlines.
            if is_barred or "fvar" in font or not ("glyf" in font or "CFF " in font):
                continue
            face = Installed(path, number, bool(style & _BOLD), bool(style & _ITALIC))
            records = (record for record in font["name"].names if record.nameID in (_FAMILY, _FULL_NAME))
            yield from ((name, face) for name in {_key(record.toUnicode("ignore")) for record in records})
