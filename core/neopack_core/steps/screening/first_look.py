"""What a worker process can learn of one file by itself. It imports little, since each worker must load it."""

from datetime import date
from pathlib import Path

from neopack_core.formats.documents.condition import Condition, examine
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.screening.hits import Hits, search_if_safe


def first_look(order: tuple[Path, date | None], progress: Progress) -> tuple[Condition | None, Hits | None]:
    """A file is searched for personal numbers only if it comes with today's date. None is left for the caller to do."""
    path, today = order
    progress.advance()
    try:
        with path.open("rb") as stream:
            condition = examine(stream)
    except OSError:
        return None, None
    return condition, search_if_safe(path, today, progress) if today else None
