"""The four checks of Article 9, and the result of each."""

from collections.abc import Collection, Iterable, Mapping
from enum import StrEnum

from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.messages import Message


class Check(StrEnum):
    """真实性, 完整性, 可用性, 安全性."""

    AUTHENTICITY = "authenticity"
    INTEGRITY = "integrity"
    USABILITY = "usability"
    SAFETY = "safety"

    @property
    def label(self) -> Message:
        return Message(f"catalogue.check_{self}")

    @property
    def scope(self) -> Message:
        return Message(f"catalogue.scope_{self}")


class Result(StrEnum):
    PASSED = "passed"
    WARNINGS = "warnings"
    FAILED = "failed"
    NOT_CHECKED = "not-checked"

    @property
    def label(self) -> Message:
        return Message(f"catalogue.result_{self.name.lower()}")


Results = Mapping[Check, Result]

_CODES = {
    Check.AUTHENTICITY: "checksum",
    Check.INTEGRITY: "required duplicate gap count column-absent left-out deleted-rows medium-missing unfinished cell-error",
    Check.SAFETY: "macros encrypted locked compressed classified",
}
_CHECKS = {code: check for check, codes in _CODES.items() for code in codes.split()}


def check_of(finding: Finding) -> Check:
    """Whatever else keeps a file from being opened and used counts against 可用性."""
    return _CHECKS.get(finding.code, Check.USABILITY)


def results_of(findings: Iterable[Finding], unchecked: Collection[Check] = ()) -> Results:
    """A check that could not be made in full never passes."""
    results = {check: Result.NOT_CHECKED if check in unchecked else Result.PASSED for check in Check}
    for finding in findings:
        check = check_of(finding)
        if finding.is_error:
            results[check] = Result.FAILED
        elif results[check] is Result.PASSED:
            results[check] = Result.WARNINGS
    return results
