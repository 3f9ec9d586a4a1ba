"""The rows of text with separators. Only its bytes are held whole: as one string it could take four times the room."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from neopack_core.formats.tables.marks import cell_name
from neopack_core.formats.tables.workbooks import MOST_ROWS, too_many_cells, too_many_rows
from neopack_core.plumbing.files import CHUNK_BYTES
from neopack_core.plumbing.findings import Place, Refusal
from neopack_core.plumbing.messages import Message

_SEPARATORS = ",\t;|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[\r\n]+', re.IGNORECASE)
_LONGEST_LINE = 10_000_000


@dataclass(frozen=True, slots=True)
class Text:
    data: bytes
    encoding: str
    path: Path

    def open(self) -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(self.data), encoding=self.encoding, newline="")

    def head(self) -> str:
        return self.open().read(200_000).lstrip("\ufeff")

    def pieces(self) -> Iterator[str]:
        stream = self.open()
        return iter(lambda: stream.read(CHUNK_BYTES), "")


def read_rows(text: Text) -> Iterator[list[str]]:
    """Too many rows are refused, and a NUL named, before the first row is given."""
    lines, has_nul = 0, False
    for piece in text.pieces():
        lines += max(piece.count("\n"), piece.count("\r"))
        has_nul = has_nul or "\0" in piece
    if lines > 2 * MOST_ROWS:
        raise too_many_rows(text.path)
    if has_nul or lines >= MOST_ROWS:
        filled = 0
        for number, cells in enumerate(_rows(text), 1):
            joined = "".join(cells)
            if "\0" in joined:
                raise _nul(text.path, number, cells)
            if (filled := filled + bool(joined.strip())) > MOST_ROWS:
                raise too_many_rows(text.path)
    return _rows(text)


def _nul(path: Path, number: int, cells: list[str]) -> Refusal:
    if number == len(cells) == 1:
        return Refusal("not-a-table", path, Message("tables.not_a_table", path=path))
    cell = cell_name(number, next(column for column, text in enumerate(cells) if "\0" in text))
    return Refusal("not-a-table", path, Message("tables.nul", cell=cell), Place(path, number))


def _rows(text: Text) -> Iterator[list[str]]:
    head = text.head()
    declared = _SEPARATOR_LINE.match(head)
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda candidate: _evidence(head, candidate))
    lines = _lines(text, separator, declared.end() if declared else 0)
    row = 0
    try:
        for cells in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            row += 1
            yield cells
    except csv.Error as failure:
        raise Refusal("bad-quotes", text.path, Message("tables.bad_quotes"), Place(text.path, row + 1)) from failure


def _lines(text: Text, separator: str, skipped: int) -> Iterator[str]:
    # Spaces after a closing quote are harmless. Anything else there is refused: a lenient reader would swallow the
    # rows after a stray quote, or drop the quotes from a title.
    spaced = re.compile(f'(?<=[^"]") +(?={re.escape(separator)}|\\r?$)')
    start = text.open().read(100)
    stream = text.open()
    stream.read(len(start) - len(start.lstrip("\ufeff")) + skipped)
    while line := stream.readline(_LONGEST_LINE):
        if "\0" in line:  # a crash leaves a run of them, longer than a cell may be
            line = re.sub("\0+", "\0", line)
        elif len(line) == _LONGEST_LINE:
            raise too_many_cells(text.path)
        yield (spaced.sub("", line) if '" ' in line else line).removesuffix("\x1a")


def _evidence(sample: str, separator: str) -> int:
    """How many separators agree on one number of columns in the first rows."""
    rows = csv.reader(io.StringIO(sample.rstrip("\0"), newline=""), delimiter=separator)
    try:
        widths = Counter(len(row) - 1 for row in islice(rows, 60) if row)
    except csv.Error:
        return 0
    return max((width * count for width, count in widths.items()), default=0)
