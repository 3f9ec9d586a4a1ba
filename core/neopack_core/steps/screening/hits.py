"""Searches one file for personal numbers."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from neopack_core.formats.documents.text import Piece, Reader, Unreadable, read_text, reader_of
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.screening.numbers import find_numbers

_PAGES_KEPT = 10


@dataclass(frozen=True, slots=True)
class Hits:
    """How many different numbers a file holds, the first one masked, and the first pages on which they stand.

    A file that is not ``is_searched`` is locked, damaged, of another format or without text, as a scan is.
    """

    is_searched: bool
    count: int = 0
    example: str = ""
    pages: tuple[int, ...] = ()


def search_if_safe(path: Path, today: date, progress: Progress) -> Hits | None:
    """None for a file that must be read in a sandbox."""
    reader = reader_of(path)
    if reader is Reader.PYTHON:
        return search_file(path, today, progress)
    return Hits(is_searched=False) if reader is Reader.NONE else None


def search_file(path: Path, today: date, progress: Progress | None = None) -> Hits:
    has_text, count, example, pages = False, 0, "", dict[int, None]()

    def pieces() -> Iterator[Piece]:
        nonlocal has_text
        try:
            for piece in read_text(path):
                if progress:
                    progress.check()
                has_text = has_text or bool(piece[1].strip())
                yield piece
        except Unreadable:  # what stood before the damage is still reported
            has_text = False

    for page, masked in find_numbers(pieces(), today):
        count, example = count + 1, example or masked
        if page and len(pages) < _PAGES_KEPT:
            pages[page] = None
    return Hits(has_text, count, example, tuple(pages))
