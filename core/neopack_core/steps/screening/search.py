"""Searches many files for personal numbers."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import chain
from pathlib import Path

from neopack_core.formats.documents.failure import Failure
from neopack_core.formats.documents.sandbox import Limits, Sandbox, map_in_sandboxes
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.screening.hits import Hits, search_file, search_if_safe

_LIMITS = Limits(seconds=120)
_BATCH = 16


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


def _search_each(paths: Sequence[Path], today: date) -> list[Hits]:
    return [search_file(path, today) for path in paths]
