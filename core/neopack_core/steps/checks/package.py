"""Judges one finished package, and keeps only what the checks of a whole medium need."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from importlib.resources.abc import Traversable

from neopack_core.formats.neo.reader import read_package
from neopack_core.formats.neo.verify import Criteria, Verdict, verify_package
from neopack_core.plumbing.findings import Finding, Place, Refusal, explain
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.processes import map_in_workers
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.package_rules import package_faults
from neopack_core.steps.media.discovery import size_of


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


def judge_package(file: Traversable, criteria: Criteria, progress: Progress, *, hashes_file: bool = True) -> Judged:
    try:
        package = read_package(file, progress, thorough=True, hashes_file=hashes_file)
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
        _shared(verdict),
    )


@dataclass(frozen=True, slots=True)
class Judge:
    """``judge_package`` in the form that a worker process can be given."""

    criteria: Criteria
    hashes_file: bool = True

    def __call__(self, file: Traversable, progress: Progress) -> Judged:
        return judge_package(file, self.criteria, progress, hashes_file=self.hashes_file)


def judge_packages(
    files: Sequence[Traversable], criteria: Criteria, progress: Progress, *, hashes_files: bool = True
) -> list[Judged]:
    """A run's packages have equal verdicts, which are held once."""
    sizes = [size_of(file) for file in files]
    progress.start(Message("stage.verifying"), sum(sizes), in_bytes=True)
    judged = []
    for file, each in zip(files, map_in_workers(Judge(criteria, hashes_files), files, sizes, progress), strict=True):
        verdict = each.verdict and _shared(each.verdict)
        judged.append(replace(each, file=file, verdict=verdict, notices=verdict.notices if verdict else ()))
    return judged


@lru_cache(maxsize=64)
def _shared(verdict: Verdict) -> Verdict:
    return verdict


def _in_file(finding: Finding, file: Traversable) -> Finding:
    return Finding(finding.code, finding.severity, finding.subject, finding.message, Place.of(file))
