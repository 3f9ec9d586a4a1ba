"""How each document of a transfer came out of the making of copies, and the sum of it for the clerk."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum

from neopack_core.formats.documents.failure import Reason
from neopack_core.model.records import Component
from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.messages import Message


class Standing(StrEnum):
    MADE = "made"
    SUPPLIED = "supplied"
    ALREADY = "already"  # the original is PDF/A-1
    NEEDLESS = "needless"  # an archive of other files, which has no pages
    MISSING = "missing"


@dataclass(frozen=True, slots=True)
class Outcome:
    """``subject`` is the record's identifier, and ``reason`` says why a copy is missing."""

    subject: str
    component: Component
    standing: Standing
    reason: Reason | None = None
    findings: tuple[Finding, ...] = ()

    @property
    def gist(self) -> str:
        """What is amiss, for a list that names the document beside it."""
        said = (finding.message.params for finding in self.findings)
        return "; ".join(str(params.get("what") or params["why"]) for params in said)


@dataclass(frozen=True, slots=True)
class Group:
    """Documents without a copy for one ``reason``, or, with no reason, those whose copy comes with a warning."""

    reason: Reason | None
    outcomes: tuple[Outcome, ...]

    @property
    def message(self) -> Message:
        if self.reason is None:
            return Message("copies.group_noted", count=len(self.outcomes))
        return Message("copies.group_missing", why=self.reason.message, count=len(self.outcomes))


@dataclass(frozen=True, slots=True)
class Summary:
    counts: Counter[Standing]
    groups: tuple[Group, ...]

    @property
    def wanted(self) -> int:
        return self.counts.total() - self.counts[Standing.NEEDLESS]

    @property
    def with_copy(self) -> int:
        return self.wanted - self.counts[Standing.MISSING]

    @property
    def headline(self) -> Message:
        return Message("copies.headline", count=self.with_copy, total=self.wanted)

    def lines(self) -> Iterator[Message]:
        """Nothing, if no document was looked at."""
        if self.wanted:
            yield self.headline
            yield from (group.message for group in self.groups)

    def as_json(self) -> dict[str, object]:
        reasons = {str(group.reason): len(group.outcomes) for group in self.groups if group.reason}
        return {**{str(standing): self.counts[standing] for standing in Standing}, "reasons": reasons}


def summarize(outcomes: Iterable[Outcome]) -> Summary:
    """The commonest reason comes first, and the copies with a warning last."""
    counts: Counter[Standing] = Counter()
    grouped: dict[Reason | None, list[Outcome]] = defaultdict(list)
    for outcome in outcomes:
        counts[outcome.standing] += 1
        if outcome.reason or outcome.findings:
            grouped[outcome.reason].append(outcome)
    order = sorted(grouped, key=lambda reason: (reason is None, -len(grouped[reason])))
    return Summary(counts, tuple(Group(reason, tuple(grouped[reason])) for reason in order))
