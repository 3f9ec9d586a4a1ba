"""What the self-test found, and the form in which the support file has it."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum

from neopack_core import __version__
from neopack_core.plumbing import clock, files, log
from neopack_core.plumbing.findings import Finding, Refusal, error, explain, warning
from neopack_core.plumbing.messages import Message

FORMAT_VERSION = 1


class Grade(StrEnum):
    """From the best to the worst. A note matters only to a clerk who needs that thing."""

    GOOD = "good"
    NOTE = "note"
    WARNING = "warning"
    ERROR = "error"


@dataclass(frozen=True, slots=True)
class Line:
    """``name`` and ``facts`` go into the support file, and so never hold a path, a person or anything typed."""

    topic: str
    name: str
    grade: Grade
    message: Message
    facts: str = ""

    @property
    def title(self) -> Message:
        return Message(f"doctor.topic_{self.topic}")

    @property
    def finding(self) -> Finding | None:
        kind = {Grade.WARNING: warning, Grade.ERROR: error}.get(self.grade)
        return kind(f"doctor-{self.topic}", self.title, self.message) if kind else None


def of_finding(topic: str, name: str, finding: Finding) -> Line:
    return Line(topic, name, Grade.ERROR if finding.is_error else Grade.WARNING, finding.message, finding.code)


def of_failure(topic: str, name: str, failure: Exception) -> Line:
    log.note_failure(failure)
    return of_finding(topic, name, explain(failure))


def worst(lines: Iterable[Line]) -> Line:
    return max(lines, key=lambda line: list(Grade).index(line.grade))


def verdict(lines: Sequence[Line]) -> Message:
    errors, warnings = (sum(line.grade is grade for line in lines) for grade in (Grade.ERROR, Grade.WARNING))
    if errors:
        return Message("doctor.unfit", errors=errors, warnings=warnings)
    return Message("doctor.fit_but", warnings=warnings) if warnings else Message("doctor.fit")


def keep_for_support(lines: Iterable[Line]) -> None:
    rows = [f"neopack-self-test/{FORMAT_VERSION} neopack {__version__} at {clock.now().isoformat()}"]
    rows += ("\t".join((line.grade, line.topic, line.name, line.message.key, line.facts)) for line in lines)
    with suppress(OSError, Refusal):  # which the line on the data folder reports
        log.self_test_file().parent.mkdir(parents=True, exist_ok=True)
        files.write_bytes(log.self_test_file(), "\n".join([*rows, ""]).encode("utf-8"))
