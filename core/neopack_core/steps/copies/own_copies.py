"""Judges the preservation copies that the clerk brought: each must be PDF/A-1, and a copy of its own original."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from neopack_core.formats.documents.convert import check_copy
from neopack_core.formats.documents.failure import UNLIKE, Failure
from neopack_core.formats.documents.sandbox import Limits, Sandbox, map_in_sandboxes
from neopack_core.model.records import Content
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress


class Likeness(StrEnum):
    SAME = "same"
    NEARLY = "nearly"
    UNKNOWN = "unknown"


@dataclass(frozen=True, slots=True)
class Accepted:
    """``level`` is 1a or 1b. ``lacking`` is a sample of the original's letters that the copy has less often."""

    level: str
    likeness: Likeness
    lacking: str = ""


def judge_copies(
    pairs: Iterable[tuple[Content, Content]], progress: Progress
) -> dict[tuple[Path, Path], Accepted | Failure]:
    """By the paths of each original and its copy."""
    originals = {(original.path, copy.path): original for original, copy in pairs}
    if not originals:
        return {}

    def work(sandbox: Sandbox, paths: tuple[Path, Path]) -> Accepted | Failure:
        copy = paths[1].absolute()
        try:
            level = sandbox.call(progress, check_copy, copy)
            try:
                return Accepted(level, *sandbox.call(progress, _compare, originals[paths], paths[0].absolute(), copy))
            except Failure as failure:
                # An original that we cannot read is just where a copy from elsewhere is worth most.
                return failure if failure.reason in UNLIKE else Accepted(level, Likeness.UNKNOWN)
        except Failure as failure:
            return failure
        finally:
            progress.advance()

    progress.start(Message("preservation.checking"), len(originals))
    verdicts = map_in_sandboxes(work, list(originals), Limits(), progress)
    return {paths: verdict for verdict, paths in zip(verdicts, originals, strict=True)}


def _compare(original: Content, source: Path, copy: Path) -> tuple[Likeness, str]:
    from neopack_core.formats.documents import likeness
    from neopack_core.formats.documents.routes import route_for

    lacking = likeness.lacking(route_for(original.media_type, original.format_name, original.size_bytes), source, copy)
    if lacking is None:
        return Likeness.UNKNOWN, ""
    return Likeness.NEARLY if lacking else Likeness.SAME, lacking
