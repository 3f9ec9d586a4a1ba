"""What a run came to."""

from dataclasses import dataclass
from pathlib import Path

from neopack_core.checks.medium import Verification
from neopack_core.checks.review import LeftOut
from neopack_core.findings import Finding
from neopack_core.media.consignment import Consignment
from neopack_core.messages import Message
from neopack_core.transfer.plan import Plan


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
    consignment: Consignment | None = None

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
