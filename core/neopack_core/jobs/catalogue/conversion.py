"""Converts a catalogue from one file to another."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from neopack_core.jobs.catalogue.reading import Reading, read_catalogue
from neopack_core.jobs.catalogue.review import review_catalogue
from neopack_core.jobs.catalogue.structures import Structure
from neopack_core.jobs.catalogue.writing import Part, format_of, write_catalogue
from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.progress import Progress


@dataclass(frozen=True, slots=True)
class Conversion:
    reading: Reading
    parts: Sequence[Part]
    findings: Sequence[Finding]


def convert(source: Path, out: Path, structure: Structure | None, progress: Progress) -> Conversion:
    """Faulty values are reported and written as they are, so that a faulty DBF can be mended in a spreadsheet.

    Nothing is written if rows may be missing, or if the format cannot hold a value.
    """
    format_of(out)
    reading = read_catalogue(source, structure, progress)
    if reading.catalogue is None:
        return Conversion(reading, (), reading.findings)
    findings = [*reading.findings, *review_catalogue(reading.catalogue, progress).findings]
    if any(finding.code == "count" for finding in findings):
        return Conversion(reading, (), findings)
    written = write_catalogue(reading.catalogue, out, progress)
    return Conversion(reading, written.parts, [*findings, *written.findings])
