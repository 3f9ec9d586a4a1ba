"""A catalogue in memory. Every value is the text that its file held."""

import marshal
from array import array
from bisect import bisect_right
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from neopack_core.jobs.catalogue.structures import Structure
from neopack_core.plumbing.findings import Finding, Place
from neopack_core.plumbing.progress import Progress

Row = tuple[str, ...]

_BATCH_ROWS = 2000


def pack(row: Iterable[str]) -> bytes:
    """One object for a row takes a quarter of the memory of one for each value. Never stored, and equal for equal rows."""
    return marshal.dumps(tuple(row), 2)


def unpack(packed: bytes) -> Row:
    row: Row = marshal.loads(packed)
    return row


@dataclass(frozen=True, slots=True)
class Origin:
    """The file and sheet of the rows from ``start`` on."""

    start: int
    path: Path
    sheet: str | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Catalogue:
    """``numbers`` are the rows' numbers in their files, by which people find them."""

    structure: Structure
    packed: Sequence[bytes]
    numbers: Sequence[int]
    origins: Sequence[Origin]

    def __len__(self) -> int:
        return len(self.packed)

    def __iter__(self) -> Iterator[Row]:
        return map(unpack, self.packed)

    def row(self, index: int) -> Row:
        return unpack(self.packed[index])

    def place(self, index: int, column: int | None = None) -> Place:
        origin = self.origins[bisect_right(self.origins, index, key=lambda origin: origin.start) - 1]
        field = None if column is None else self.structure.fields[column].title
        return Place(origin.path, self.numbers[index], field, origin.sheet)

    def columns(self, progress: Progress) -> Iterator[tuple[int, list[Row]]]:
        """Batches of rows, turned into columns, each with the index of its first row.

        Most columns repeat a few values, so a rule that looks at each distinct value of a batch has little to do.
        """
        for start in range(0, len(self), _BATCH_ROWS):
            batch = self.packed[start : start + _BATCH_ROWS]
            yield start, list(zip(*map(unpack, batch), strict=True))
            progress.advance(len(batch))

    def with_values(self, values: Mapping[tuple[int, int], str]) -> "Catalogue":
        """``values`` are by row and column."""
        packed = list(self.packed)
        for (index, column), value in values.items():
            row = unpack(packed[index])
            packed[index] = pack((*row[:column], value, *row[column + 1 :]))
        return replace(self, packed=packed)

    def without_rows(self, indexes: Collection[int]) -> "Catalogue":
        gone = set(indexes)
        kept = [index for index in range(len(self)) if index not in gone]
        origins = [replace(each, start=each.start - sum(i < each.start for i in gone)) for each in self.origins]
        numbers = array("L", (self.numbers[index] for index in kept))
        return Catalogue(self.structure, [self.packed[index] for index in kept], numbers, origins)

    def trimmed(self) -> "Catalogue":
        """Without the spaces around its values."""
        return replace(self, packed=[pack(map(str.strip, row)) for row in self])


def joined(parts: Sequence[Catalogue]) -> Catalogue:
    """Catalogues of one structure, one after another."""
    packed: list[bytes] = []
    numbers, origins = array("L"), list[Origin]()
    for part in parts:
        origins += (replace(origin, start=origin.start + len(packed)) for origin in part.origins)
        packed += part.packed
        numbers.extend(part.numbers)
    return Catalogue(parts[0].structure, packed, numbers, origins)


@dataclass(frozen=True, slots=True)
class Table:
    """What a reader finds in a file. ``rows`` have their numbers, and can be read once.

    A spreadsheet has no ``headings`` of its own: they are in one of its rows.
    """

    rows: Iterator[tuple[int, Sequence[str]]]
    headings: Sequence[str] | None = None
    name: str | None = None
    is_hidden: bool = False
    warn_of_hidden_rows: Callable[[Iterable[int]], list[Finding]] = lambda numbers: []
