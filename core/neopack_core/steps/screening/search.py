"""Searches many files for personal numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import chain
from pathlib import Path

from neopack_core.formats.documents.failure import Failure
from neopack_core.formats.documents.sandbox import Limits, Sandbox, map_in_sandboxes
from neopack_core.formats.documents.text import Piece, Reader, Unreadable, read_text, reader_of
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.screening.numbers import find_numbers

_LIMITS = Limits(seconds=120)
_BATCH, _PAGES_KEPT = 16, 10


@dataclass(frozen=True, slots=True)
class Hits:
    """How many different numbers a file holds, the first one masked, and the first pages on which they stand.

    A file that is not ``is_searched`` is locked, damaged, of another format or without text, as a scan is.
    """

    is_searched: bool
    count: int = 0
    example: str = ""
    pages: tuple[int, ...] = ()


def search_files(paths: Sequence[Path], today: date, progress: Progress) -> Iterator[tuple[Path, Hits]]:
    """Those that Python reads by itself come first, and the rest from the sandboxes."""
    native = []
    for path in paths:
        if hits := search_if_safe(path, today, progress):
            yield path, hits
            progress.advance()
        else:
            native.append(path)

    def work(sandbox: Sandbox, batch: Sequence[Path]) -> list[Hits]:
        try:
            found = sandbox.call(progress, _search_each, [path.absolute() for path in batch], today)
        except Failure:  # one file's fault must not leave its neighbours unsearched
            if len(batch) > 1:
                return [hits for path in batch for hits in work(sandbox, [path])]
            found = [Hits(is_searched=False)]
        progress.advance(len(batch))
        return found

    if batches := [native[start : start + _BATCH] for start in range(0, len(native), _BATCH)]:
        yield from zip(native, chain.from_iterable(map_in_sandboxes(work, batches, _LIMITS, progress)), strict=True)


def search_if_safe(path: Path, today: date, progress: Progress) -> Hits | None:
    """None for a file that must be read in a sandbox."""
    reader = reader_of(path)
    if reader is Reader.PYTHON:
        return search_file(path, today, progress)
    return Hits(is_searched=False) if reader is Reader.NONE else None


def _search_each(paths: Sequence[Path], today: date) -> list[Hits]:
    return [search_file(path, today) for path in paths]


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
