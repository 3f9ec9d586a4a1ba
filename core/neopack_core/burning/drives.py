"""The small interface behind which each system's way of burning stands."""

import sys
from collections.abc import Generator
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from neopack_core.progress import Progress


@dataclass(frozen=True, slots=True)
class Drive:
    """``address`` is what ``--drive`` takes."""

    address: str
    model: str = ""

    def __str__(self) -> str:
        return f"{self.address}  {self.model}".strip()


@dataclass(frozen=True, slots=True)
class Disc:
    kind: str
    is_blank: bool
    is_rewritable: bool
    free_bytes: int


class Burner(Protocol):
    """A failure is a Refusal or an OSError. Nothing here ever formats or erases."""

    def drives(self) -> list[Drive]: ...

    def disc(self, address: str) -> Disc | None:
        """None if the drive is empty."""

    def write(self, address: str, image: Path, progress: Progress) -> None:
        """Burns the image and closes the disc. Advances ``progress`` by the bytes written."""

    def read(self, address: str, size_bytes: int) -> Generator[bytes, None, None]:
        """That much from the start of the disc itself, never from a cache."""

    def eject(self, address: str) -> None: ...


def system_burner() -> Burner:
    if sys.platform == "win32":
        from neopack_core.burning.imapi import Imapi
        from neopack_core.burning.windows import WindowsCom

        return Imapi(WindowsCom())
    from neopack_core.burning.xorriso import Xorriso

    return Xorriso()
