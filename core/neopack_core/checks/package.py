"""Judges one finished package, and keeps only what the checks of a whole medium need."""

from dataclasses import dataclass
from importlib.resources.abc import Traversable

from neopack_core.checks.package_rules import package_faults
from neopack_core.findings import Finding, Place, Refusal, explain
from neopack_core.neo.reader import read_package
from neopack_core.neo.verify import Criteria, Verdict, verify_package
from neopack_core.progress import Progress


@dataclass(frozen=True, slots=True)
class Judged:
    """``id`` is empty if the package could not be read."""

    file: Traversable
    findings: tuple[Finding, ...]
    notices: tuple[Finding, ...] = ()
    id: str = ""
    folder_id: str = ""
    is_folder: bool = False
    listed_records: tuple[str, ...] = ()
    sha256: str | None = None
    verdict: Verdict | None = None


def judge_package(file: Traversable, criteria: Criteria, progress: Progress) -> Judged:
    try:
        package = read_package(file, progress, thorough=True)
        verdict = verify_package(package, criteria, progress)
        findings = (*verdict.findings, *package_faults(package))
    except (Refusal, OSError) as failure:
        return Judged(file, (_in_file(explain(failure, file), file),))
    return Judged(
        file,
        tuple(_in_file(finding, file) for finding in findings),
        verdict.notices,
        package.id,
        package.folder_id,
        package.is_folder,
        tuple(package.listed_records) if package.is_folder else (),
        package.scan.file_sha256,
        verdict,
    )


def _in_file(finding: Finding, file: Traversable) -> Finding:
    return Finding(finding.code, finding.severity, finding.subject, finding.message, Place.of(file))
