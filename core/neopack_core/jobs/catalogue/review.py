"""Applies every rule to a catalogue's rows."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from neopack_core.jobs.catalogue.model import Catalogue
from neopack_core.jobs.catalogue.numbering import Located, faults_across
from neopack_core.jobs.catalogue.structures import Field
from neopack_core.jobs.catalogue.values import Fault, faults_of
from neopack_core.plumbing.findings import Finding, Place, Severity, error
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress

# One wrong column in a large catalogue must not bury every other finding.
MOST_LISTED = 500


@dataclass(frozen=True, slots=True)
class Review:
    """``errors`` and ``warnings`` count all faults, also those that ``findings`` only sum up.

    ``rows`` have the gravest severity of each faulty row, and ``across`` the faults that no single value shows.
    """

    findings: Sequence[Finding]
    errors: int
    warnings: int
    rows: Mapping[int, Severity]
    across: Mapping[tuple[int, int], Sequence[Fault]]

    def faults_at(self, catalogue: Catalogue, index: int, column: int) -> list[Fault]:
        """The errors first."""
        own = faults_of(catalogue.structure.fields[column], catalogue.row(index)[column])
        return sorted([*own, *self.across.get((index, column), ())], key=lambda f: f.severity is not Severity.ERROR)


def review_catalogue(catalogue: Catalogue, progress: Progress) -> Review:
    progress.start(Message("catalogue.checking"), 2 * len(catalogue))
    counts: Counter[Severity] = Counter()
    rows: dict[int, Severity] = {}
    across: dict[tuple[int, int], list[Fault]] = {}

    def every_fault() -> Iterator[Located]:
        yield from find_faults(catalogue, faults_of, progress)
        for index, column, fault in faults_across(catalogue, progress):
            across.setdefault((index, column), []).append(fault)
            yield index, column, fault

    def counted() -> Iterator[Located]:
        for index, column, fault in every_fault():
            counts[fault.severity] += 1
            if rows.get(index) is not Severity.ERROR:
                rows[index] = fault.severity
            yield index, column, fault

    findings = as_findings(catalogue, counted())
    if not len(catalogue):
        path = catalogue.origins[0].path
        findings.append(error("count", path, Message("catalogue.no_rows"), Place(path)))
        counts[Severity.ERROR] += 1
    return Review(findings, counts[Severity.ERROR], counts[Severity.WARNING], rows, across)


def find_faults(
    catalogue: Catalogue, rule: Callable[[Field, str], Sequence[Fault]], progress: Progress
) -> Iterator[Located]:
    for start, columns in catalogue.columns(progress):
        for column, (field, values) in enumerate(zip(catalogue.structure.fields, columns, strict=True)):
            if faulty := {value: faults for value in set(values) if (faults := rule(field, value))}:
                for index, value in enumerate(values, start):
                    for fault in faulty.get(value, ()):
                        yield index, column, fault


def as_findings(catalogue: Catalogue, faults: Iterable[Located]) -> list[Finding]:
    """In the order of the rows. Past MOST_LISTED of one kind in one column, one finding counts the rest."""
    counts: Counter[tuple[str, Severity, int]] = Counter()
    listed = []
    for index, column, fault in faults:
        kind = (fault.code, fault.severity, column)
        counts[kind] += 1
        if counts[kind] <= MOST_LISTED:
            listed.append((index, column, fault))
    findings = []
    for index, column, fault in sorted(listed, key=lambda located: located[:2]):
        place = catalogue.place(index, column)
        subject = catalogue.row(index)[catalogue.structure.reference].strip()[:100] or str(place.path)
        findings.append(Finding(fault.code, fault.severity, subject, fault.message, place))
    path = catalogue.origins[0].path
    for (code, severity, column), count in counts.items():
        if count > MOST_LISTED:
            place = Place(path, field=catalogue.structure.fields[column].title)
            message = Message("catalogue.more", count=count - MOST_LISTED, kind=code)
            findings.append(Finding(code, severity, str(path), message, place))
    return findings
