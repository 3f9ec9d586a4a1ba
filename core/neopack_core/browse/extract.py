"""Takes the files out of packages, byte for byte, under safe names."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from neopack_core import files
from neopack_core.findings import Finding, Place, Refusal, error, explain, warning
from neopack_core.media.survey import size_of, survey
from neopack_core.messages import Message
from neopack_core.names import FreeNames, safe_name
from neopack_core.neo.reader import Package, StoredComponent, StoredFile, read_package
from neopack_core.neo.verify import Criteria, verify_package
from neopack_core.progress import Progress


@dataclass(frozen=True, slots=True)
class Extraction:
    files: tuple[Path, ...]
    findings: tuple[Finding, ...]


def extract(path: Path, out: Path, progress: Progress) -> Extraction:
    """One package's files go straight into ``out``; those of many go into ``<folder>/<record>/``.

    Nothing is overwritten. A package that fails verification still gives up its files, since it may be the only
    copy, and the findings say that they cannot be trusted.
    """
    found = survey(path, progress)
    findings: list[Finding] = []
    written: list[Path] = []
    if not found.packages:
        findings.append(error("no-packages", path, Message("medium.no_packages", path=path)))
    total = sum(map(size_of, found.packages))
    files.require_space(out, total * 3 // 4)
    progress.start(Message("stage.extracting"), total, in_bytes=True)
    for file in found.packages:
        try:
            package = read_package(file, progress, thorough=True)
        except (Refusal, OSError) as failure:
            findings.append(replace(explain(failure, file), place=Place.of(file)))
            continue
        verdict = verify_package(package, Criteria(), progress)
        findings += (replace(finding, place=Place.of(file)) for finding in verdict.findings)
        directory = out if path.is_file() else out / safe_name(package.folder_id) / safe_name(package.id)
        written += save_originals(package, directory, findings, progress.silent())
    return Extraction(tuple(written), tuple(findings))


def save_originals(package: Package, directory: Path, findings: list[Finding], progress: Progress) -> Iterator[Path]:
    names = FreeNames(files.long_path(directory))
    for component in package.components:
        for stored in component.files[:1]:
            target = names.take(original_name(component))
            try:
                save_file(package, stored, target, progress)
            except Refusal as refusal:
                findings.append(refusal.finding)
                continue
            if target.name != component.name:
                message = Message("browse.renamed", name=component.name, saved=target.name)
                findings.append(warning("renamed", package.subject, message))
            yield directory / target.name


def original_name(component: StoredComponent) -> str:
    """Other producers may give the title without its extension."""
    extension = component.files[0].format_name.lstrip(".").lower() if component.files else ""
    is_bare = "." not in component.name and extension.isalnum() and extension != "unknown"
    return f"{component.name}.{extension}" if is_bare else component.name


def save_file(package: Package, stored: StoredFile, target: Path, progress: Progress) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with files.atomic_write(target) as stream:
        for chunk in package.content(stored):
            stream.write(chunk)
            progress.advance(len(chunk))
