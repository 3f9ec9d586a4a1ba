"""Keeps a fault that a million rows share from becoming a million findings."""

from collections import Counter

from neopack_core.plumbing.findings import Finding, Severity
from neopack_core.plumbing.messages import Message

_EXAMPLES = 5


class Tally:
    """The first few faults of each kind, and how many more there are."""

    def __init__(self, subject: object) -> None:
        self._subject = str(subject)
        self._counts: Counter[tuple[str, Severity, str, str]] = Counter()
        self._examples: list[Finding] = []

    def add(self, code: str, message: Message, severity: Severity = Severity.ERROR, column: str = "") -> None:
        kind = (code, severity, message.key, column)
        self._counts[kind] += 1
        if self._counts[kind] <= _EXAMPLES:
            self._examples.append(Finding(code, severity, self._subject, message))

    def findings(self) -> list[Finding]:
        return self._examples + [
            Finding(code, severity, self._subject, Message("siard.more", count=count - _EXAMPLES))
            for (code, severity, _, _), count in self._counts.items()
            if count > _EXAMPLES
        ]
