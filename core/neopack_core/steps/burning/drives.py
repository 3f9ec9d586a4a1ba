"""The small interface behind which each system's way of burning stands."""

from collections.abc import Generator
from dataclasses import dataclass
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Protocol

from neopack_core.plumbing.progress import Progress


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

    def readers(self) -> list[Drive]:
        """Every optical drive, also one with which neopack cannot burn."""

    def disc(self, address: str) -> Disc | None:
        """None if the drive is empty."""

    def rehearse(self, address: str, image: Path) -> None:
        """Does all that ``write`` does before it writes."""

    def write(self, address: str, image: Path, progress: Progress) -> None:
        """Burns the image and closes the disc. Advances ``progress`` by the bytes written."""

    def read(self, address: str, size_bytes: int) -> Generator[bytes, None, None]:
        """That much from the start of the disc itself, never from a cache."""

    def root(self, address: str) -> Traversable | None:
        """The disc's files, if they can be read now."""

    def reload(self, address: str) -> None:
        """Tries to open the tray and close it, after which the system looks at the disc anew. It never fails."""

    def eject(self, address: str) -> None: ...
