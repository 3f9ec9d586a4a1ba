"""Makes the four checks of Article 9 on files, media or images, for the sender and the receiver alike."""

import tempfile
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from neopack_core.jobs.catalogue.carriers import copy_out, survey_carriers
from neopack_core.jobs.catalogue.formats import FORMATS
from neopack_core.jobs.catalogue.model import Catalogue, joined
from neopack_core.jobs.catalogue.reading import read_catalogue
from neopack_core.jobs.catalogue.review import review_catalogue
from neopack_core.jobs.catalogue.structures import Structure
from neopack_core.jobs.catalogue.summary import Summary, summarise
from neopack_core.jobs.catalogue.verdicts import Check, Results, results_of
from neopack_core.plumbing.files import require_space
from neopack_core.plumbing.findings import Finding, Place, Severity, error, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media.image_reader import is_image, open_image


@dataclass(frozen=True, slots=True)
class Examined:
    """A file without a ``structure`` holds no catalogue."""

    path: Path
    format: str | None
    structure: Structure | None
    rows: int


@dataclass(frozen=True, slots=True)
class Inspection:
    """There is a summary for each structure found. ``media`` counts those that neopack wrote."""

    files: Sequence[Examined]
    summaries: Sequence[Summary]
    media: int
    findings: Sequence[Finding]
    results: Results


def inspect(paths: Sequence[Path], structure: Structure | None, progress: Progress) -> Inspection:
    """Files of one structure are one catalogue, so a 档号 that two of them share is a duplicate."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        images = {
            path: Path(scratch, str(n), path.name) for n, path in enumerate(paths) if path.is_file() and is_image(path)
        }
        for image, copy in images.items():
            progress.start(Message("stage.reading", name=image.name))
            require_space(copy, image.stat().st_size)
            copy_out(open_image(image), copy, progress)
        found = _inspect([images.get(path, path) for path in paths], structure, progress)

    def original(text: object) -> str:
        for image, copy in images.items():
            text = str(text).replace(str(copy), str(image))
        return str(text)

    if not images:
        return found
    files = [replace(file, path=Path(original(file.path))) for file in found.files]
    return replace(found, files=files, findings=[_renamed(finding, original) for finding in found.findings])


def _renamed(finding: Finding, original: Callable[[object], str]) -> Finding:
    params = {name: original(value) if name == "path" else value for name, value in finding.message.params.items()}
    place = finding.place and replace(finding.place, path=Path(original(finding.place.path)))
    return replace(
        finding, subject=original(finding.subject), message=Message(finding.message.key, **params), place=place
    )


def _inspect(paths: Sequence[Path], structure: Structure | None, progress: Progress) -> Inspection:
    carriers = survey_carriers(paths, progress)
    findings, unchecked = carriers.findings, set[Check]()
    readings = [read_catalogue(path, structure, progress) for path in dict.fromkeys(carriers.files)]
    by_structure: dict[str, list[Catalogue]] = defaultdict(list)
    for reading in readings:
        if reading.catalogue is not None:
            by_structure[reading.catalogue.structure.key].append(reading.catalogue)
    for reading in readings:
        path, is_read = reading.path, reading.catalogue is not None
        if not is_read and reading.findings[-1].code == "structure" and by_structure and path not in paths:
            # Such as the registration form, beside the catalogue on a disc.
            findings.append(replace(reading.findings[-1], severity=Severity.WARNING))
            continue
        findings += reading.findings
        if is_read and reading.format not in FORMATS:
            findings.append(warning("format", path, Message("catalogue.other_format"), Place(path)))
        if not is_read:
            unchecked |= {Check.INTEGRITY, Check.USABILITY, Check.SAFETY}
        if path not in carriers.hashed:
            unchecked.add(Check.AUTHENTICITY)
    if not readings:
        findings.append(error("no-catalogue", paths[0], Message("catalogue.none_here", path=paths[0])))
        unchecked = set(Check)
    summaries = []
    for catalogue in map(joined, by_structure.values()):
        findings += review_catalogue(catalogue, progress).findings
        summaries.append(summarise(catalogue, progress))
    files = [
        Examined(each.path, each.format, None if each.catalogue is None else each.catalogue.structure, each.rows)
        for each in readings
    ]
    return Inspection(files, summaries, len(carriers.marks), findings, results_of(findings, unchecked))
