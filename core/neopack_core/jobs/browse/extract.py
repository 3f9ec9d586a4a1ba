"""Takes the files out of packages, byte for byte, under safe names."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from importlib.resources.abc import Traversable
from pathlib import Path

from neopack_core.formats.neo.verify import Criteria, verify_package
from neopack_core.jobs.browse.documents import Pair, save_document, stored_pair
from neopack_core.jobs.browse.salvage import read_what_is_there
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Finding, Place, Refusal, error, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.names import FreeNames, safe_name
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media.discovery import size_of, survey


@dataclass(frozen=True, slots=True)
class Extraction:
    files: tuple[Path, ...]
    findings: tuple[Finding, ...]


def extract(path: Path, out: Path, progress: Progress) -> Extraction:
    """One package's files go straight into ``out``; those of many go into ``<folder>/<record>/``."""
    found = survey(path, progress)
    faults = found.faults
    if not found.packages:
        faults = [*faults, error("no-packages", path, Message("medium.no_packages", path=path))]
    result = extract_packages(found.packages, out, progress, flat=found.packages == [found.top])
    return replace(result, findings=(*faults, *result.findings))


def extract_packages(packages: Sequence[Traversable], out: Path, progress: Progress, *, flat: bool) -> Extraction:
    """Nothing is overwritten.

    A package that is damaged or fails verification still gives up its whole files, since it may be the only copy,
    and the findings say that they cannot be trusted.
    """
    findings: list[Finding] = []
    written: list[Path] = []
    total = sum(map(size_of, packages))
    files.require_space(out, total * 3 // 4)
    progress.start(Message("stage.extracting"), total, in_bytes=True)
    for file in packages:
        package, faults = read_what_is_there(file, progress, thorough=True)
        findings += faults
        if package is None:
            continue
        if not faults:
            verdict = verify_package(package, Criteria(), progress)
            findings += (replace(finding, place=Place.of(file)) for finding in verdict.findings)
        directory = out if flat else record_directory(out, package.folder_id, package.id)
        pairs = (stored_pair(package, component) for component in package.components)
        written += save_originals(pairs, package.subject, directory, findings, progress.silent())
    return Extraction(tuple(written), tuple(findings))


def record_directory(out: Path, folder_id: str, record_id: str) -> Path:
    return out / safe_name(folder_id) / safe_name(record_id)


def save_originals(
    pairs: Iterable[Pair], subject: str, directory: Path, findings: list[Finding], progress: Progress
) -> Iterator[Path]:
    names = FreeNames(files.long_path(directory))
    for original in (pair.original for pair in pairs):
        target = names.take(original.name)
        try:
            save_document(original, target, progress)
        except Refusal as refusal:
            findings.append(refusal.finding)
            continue
        if target.name != original.name:
            message = Message("browse.renamed", name=original.name, saved=target.name)
            findings.append(warning("renamed", subject, message))
        yield directory / target.name
