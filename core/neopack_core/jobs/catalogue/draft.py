"""A catalogue while a clerk mends it. Its file is never changed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from neopack_core.jobs.catalogue.model import Catalogue
from neopack_core.jobs.catalogue.reading import read_catalogue
from neopack_core.jobs.catalogue.review import Review, review_catalogue
from neopack_core.jobs.catalogue.structures import Structure
from neopack_core.plumbing.findings import Finding, Refusal, Severity
from neopack_core.plumbing.progress import Progress


@dataclass(frozen=True, slots=True)
class Draft:
    """``notes`` are the findings about the file as a whole, which no mending changes."""

    path: Path
    format: str
    catalogue: Catalogue
    review: Review
    notes: Sequence[Finding]

    @property
    def findings(self) -> list[Finding]:
        return [*self.notes, *self.review.findings]

    @property
    def errors(self) -> int:
        return self.review.errors + sum(note.is_error for note in self.notes)

    @property
    def warnings(self) -> int:
        return self.review.warnings + sum(not note.is_error for note in self.notes)

    def mended(self, catalogue: Catalogue, progress: Progress) -> "Draft":
        return replace(self, catalogue=catalogue, review=review_catalogue(catalogue, progress))


def open_draft(path: Path, structure: Structure | None, progress: Progress) -> Draft:
    """Refuses a file that holds no catalogue. Its macros are only a warning here, since they will not be written."""
    reading = read_catalogue(path, structure, progress)
    if reading.catalogue is None:
        reason = reading.findings[-1]
        raise Refusal(reason.code, reason.subject, reason.message, reason.place)
    notes = [replace(each, severity=Severity.WARNING) if each.code == "macros" else each for each in reading.findings]
    return Draft(path, reading.format or "", reading.catalogue, review_catalogue(reading.catalogue, progress), notes)
