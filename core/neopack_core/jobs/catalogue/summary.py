"""What Article 8 wants said of a catalogue: the archive, the range of 档号, the years and the number of rows."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from neopack_core.jobs.catalogue.model import Catalogue
from neopack_core.jobs.catalogue.values import parse_date
from neopack_core.plumbing.progress import Progress

_DIGITS = re.compile("[0-9]+")


@dataclass(frozen=True, slots=True)
class Summary:
    """``archives`` are the names that the rows give. The ranges are empty, or their two ends."""

    rows: int
    archives: Sequence[str]
    reference_range: Sequence[str]
    year_range: Sequence[int]

    @property
    def references(self) -> str:
        return " ~ ".join(dict.fromkeys(self.reference_range))

    @property
    def years(self) -> str:
        return "–".join(map(str, dict.fromkeys(self.year_range)))


def summarise(catalogue: Catalogue, progress: Progress, indexes: Sequence[int] | None = None) -> Summary:
    """Of the rows at ``indexes``, or of all."""
    structure = catalogue.structure
    reference, archive = structure.reference, structure.column("DAGMC")
    dated = [at for at, field in enumerate(structure.fields) if field.name in ("QSSJ", "ZZSJ")]
    dated = dated or [structure.column("ND", "SJ") or 0]
    archives: dict[str, None] = {}
    dates, references = set[str](), []
    for row in catalogue if indexes is None else map(catalogue.row, indexes):
        progress.check()
        references.append(row[reference].strip())
        dates.update(row[at] for at in dated)
        if archive is not None:
            archives[row[archive].strip()] = None
    years = {parts[0] for parts in map(parse_date, dates) if parts and parts[0]}
    return Summary(len(references), [*filter(None, archives)], _ends(references), _year_ends(years))


def combined(summaries: Sequence[Summary]) -> Summary:
    return Summary(
        sum(each.rows for each in summaries),
        list(dict.fromkeys(name for each in summaries for name in each.archives)),
        _ends([reference for each in summaries for reference in each.reference_range]),
        _year_ends(year for each in summaries for year in each.year_range),
    )


def _year_ends(years: Iterable[int]) -> Sequence[int]:
    ordered = sorted(years)
    return ordered[:1] + ordered[-1:]


def _ends(references: Iterable[str]) -> Sequence[str]:
    """In the order in which people count: 9 comes before 10."""
    first = last = None
    for reference in filter(None, references):
        keyed = (_DIGITS.sub(lambda digits: digits[0].zfill(12), reference), reference)
        first, last = min(first or keyed, keyed), max(last or keyed, keyed)
    return (first[1], last[1]) if first and last else ()
