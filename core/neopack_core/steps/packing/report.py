"""What a run came to."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.messages import Message
from neopack_core.steps.checks.medium import Verification
from neopack_core.steps.checks.review import LeftOut
from neopack_core.steps.checks.screens import PERSONAL_DATA
from neopack_core.steps.media.media_set import MediaSet
from neopack_core.steps.packing.plan import Plan


@dataclass(frozen=True, slots=True)
class FileCount:
    """Of the files found among the downloads and in the trees."""

    packed: int
    left_out: tuple[str, ...]

    @property
    def found(self) -> int:
        return self.packed + len(self.left_out)

    @property
    def statement(self) -> Message:
        return Message("annex.file_sum", found=self.found, packed=self.packed, left_out=len(self.left_out))


@dataclass(frozen=True, slots=True)
class Report:
    """Picked = packed + left out + failed, each counted on its own. ``kept`` packages are from an interrupted run."""

    plan: Plan
    out: Path
    splits: tuple[Path, ...]
    packed: int
    kept: int
    failed: tuple[LeftOut, ...]
    verification: Verification | None
    findings: tuple[Finding, ...]
    media_set: MediaSet | None = None

    @property
    def picked(self) -> int:
        return len(self.plan.review.picked)

    @property
    def left_out(self) -> tuple[LeftOut, ...]:
        return self.plan.left_out

    @property
    def adds_up(self) -> bool:
        return self.picked == self.packed + len(self.left_out) + len(self.failed)

    @property
    def is_ready(self) -> bool:
        """Whether the media may be burned."""
        return (
            bool(self.splits)
            and self.adds_up
            and not self.failed
            and (not self.verification or self.verification.passed)
        )

    @property
    def verdict(self) -> Message:
        if not self.is_ready:
            return Message("transfer.do_not_burn")
        if self.verification is None:
            return Message("transfer.not_verified")
        count = self.verification.packages
        return Message("transfer.verified", count=count, records=self.packed, folders=count - self.packed)

    def count_files(self) -> FileCount:
        found, failed = self.plan.review.found_files, {record.id for record in self.failed}
        packages = (p for medium in self.plan.media for d in medium.directories for p in d.packages) if found else ()
        records = (p.record for p in packages if p.record and str(p.id) not in failed)
        packed = {str(content.path) for r in records for component in r.components for content in component.contents}
        left_out = tuple(name for name in found if name not in packed)
        return FileCount(len(found) - len(left_out), left_out)

    def still_to_do(self) -> Iterator[Message]:
        """What the clerk must yet decide or do, although the media are sound."""
        if with_numbers := {finding.subject for finding in self.findings if finding.code == PERSONAL_DATA}:
            yield Message("transfer.decide_numbers", count=len(with_numbers))
        if self.left_out:
            yield Message("transfer.decide_left_out", count=len(self.left_out))
        if declared := self.media_set and self.media_set.declared:
            if declared.encrypted_files:
                yield Message("annex.fill_in", count=declared.encrypted_files)
            if declared.boxed_items:
                yield Message("annex.pack_boxes", count=declared.boxed_items)
