"""Writes the cells of one column, and finds the narrowest SQL type, from the declared one up, that holds them all."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from neopack_core.formats.siard.escapes import escape_all
from neopack_core.formats.siard.model import Column
from neopack_core.formats.siard.sql_types import INTEGER_BITS, Kind, SqlType
from neopack_core.jobs.datasets.export import spelling
from neopack_core.jobs.datasets.export.product import SourceColumn
from neopack_core.jobs.datasets.export.spelling import Misfit
from neopack_core.jobs.datasets.export.type_names import ANY_BYTES, ANY_TEXT

INLINE_CHARACTERS, INLINE_BYTES = 4000, 2000
_LONGEST_INLINE = 1_000_000

_WIDER = {
    Kind.BOOLEAN: SqlType(Kind.INTEGER, "BIGINT"),
    Kind.INTEGER: SqlType(Kind.DECIMAL, "DECIMAL"),
    Kind.DATE: SqlType(Kind.TIMESTAMP, "TIMESTAMP"),
}

# Stores the value of a row and a column as a file, and gives the attributes that refer to it.
KeepLob = Callable[[int, int, str | bytes], str]

# What stands before and after each of a column's texts. Wrapping them one by one is slow.
Cells = tuple[str, Sequence[str], str]


def rows_xml(columns: Sequence[Cells]) -> str:
    starts, ends = [start for start, _, _ in columns], [end for _, _, end in columns]
    between = [end + start for end, start in zip(["<row>", *ends], [*starts, "</row>\n"], strict=True)]
    row = [part for tags in between for part in (tags, "")]
    parts = row * len(columns[0][1])
    for index, (_, texts, _) in enumerate(columns):
        parts[2 * index + 1 :: len(row)] = texts
    return "".join(parts)


class ColumnWriter:
    """Works on many values at a time, which is several times faster in Python than cell by cell.

    ``misfit`` is the first value that the declared type could not hold. ``is_outdated`` says that cells were written
    before the type widened, so that the table must be written again.
    """

    def __init__(self, index: int, source: SourceColumn, *, is_key: bool) -> None:
        self._index, self._source, self._is_array = index, source, source.is_array
        self._sql = ANY_TEXT if is_key and source.sql.kind is Kind.CLOB else source.sql
        self.misfit: object = None
        self.is_outdated = self.has_nulls = self._has_files = False
        self._size = self._scale = self._cardinality = 0
        self._zones: set[bool] = set()
        self._classes: set[str] = set()

    def cells(self, values: Sequence[Any], first_row: int, keep: KeepLob) -> Cells:
        """One element for each value, and nothing for a NULL (T_6.4-3)."""
        rows: Sequence[int] = range(first_row, first_row + len(values))
        present = values
        if None in values:
            self.has_nulls = True
            rows = [row for row, value in zip(rows, values, strict=True) if value is not None]
            present = [value for value in values if value is not None]
        start, end = "", ""
        written: Sequence[str] = ()
        while present and not written:
            try:
                start, written, end = self._elements(present, rows, keep)
            except Misfit as misfit:
                self._widen(misfit.value)
                self.is_outdated |= first_row > 0
        if present is values:
            return start, written, end
        remaining = iter(written)
        return "", ["" if value is None else f"{start}{next(remaining)}{end}" for value in values], ""

    def _note(self, value: object) -> None:
        if self.misfit is None:
            self.misfit = value

    def _widen(self, value: object) -> None:
        self._note(value)
        wider = ANY_TEXT if self._is_array else _WIDER.get(self._sql.kind, ANY_TEXT)
        self._sql, self._is_array = ANY_BYTES if isinstance(value, bytes) else wider, False
        self._size = self._scale = 0

    def _elements(self, values: Sequence[Any], rows: Sequence[int], keep: KeepLob) -> Cells:
        tag, kind = f"c{self._index + 1}", self._sql.kind
        values = self._printed(values)
        start, end = f"<{tag}>", f"</{tag}>"
        if self._is_array:
            return start, list(map(self._array, values)), end
        if kind.is_text or kind.is_binary:
            inline = max(INLINE_CHARACTERS if kind.is_text else INLINE_BYTES, min(self._sql.size or 0, _LONGEST_INLINE))
            if self._measure(values) > inline:
                self._has_files = True
                elements = [
                    f"<{tag} {keep(row, self._index, value)}/>"
                    if len(value) > inline
                    else start + self._spell([value])[0] + end
                    for row, value in zip(rows, values, strict=True)
                ]
                return "", elements, ""
        return start, self._spell(values), end

    def _printed(self, values: Sequence[Any]) -> Sequence[Any]:
        """All as bytes for a binary column, and all as text for any other."""
        is_binary, kinds = self._sql.kind.is_binary, set(map(type, values))
        if kinds == {bytes if is_binary else str}:
            return values
        if kinds <= {int, float} and not is_binary and not self._sql.kind.is_text:
            return list(map(repr, values))
        printed = list(map(spelling.as_printed, values))
        for value, text in zip(values, printed, strict=True):
            if isinstance(text, bytes) and not is_binary:
                raise Misfit(text)
            if (is_binary and isinstance(text, str)) or (self._sql.kind.is_text and type(value) in (int, float)):
                self._note(value)
        return [text.encode("utf-8") if is_binary and isinstance(text, str) else text for text in printed]

    def _measure(self, values: Sequence[Any]) -> int:
        longest = max(map(len, values))
        self._size = max(self._size, longest)
        if self._sql.size and longest > self._sql.size:
            self._note(max(values, key=len))
        return longest

    def _array(self, literal: str) -> str:
        elements = spelling.array_elements(literal)
        self._cardinality = max(self._cardinality, len(elements))
        numbers = [number for number, element in enumerate(elements, 1) if element is not None]
        present = [element for element in elements if element is not None]
        if present and self._sql.kind.is_text:
            self._measure(present)
        texts = self._spell(present) if present else ()
        return "".join(f"<a{number}>{text}</a{number}>" for number, text in zip(numbers, texts, strict=True))

    def _spell(self, values: Sequence[Any]) -> Sequence[str]:
        match self._sql.kind:
            case Kind.TEXT | Kind.CLOB:
                return escape_all(values)
            case Kind.BINARY | Kind.BLOB:
                return [value.hex().upper() for value in values]
            case Kind.INTEGER:
                return self._integers(values)
            case Kind.DECIMAL:
                return self._decimals(values)
            case Kind.REAL | Kind.DOUBLE:
                return spelling.floats(values)
            case Kind.BOOLEAN:
                return spelling.booleans(values)
            case Kind.DATE:
                return spelling.dates(values)
            case Kind.INTERVAL:
                return spelling.intervals(values, self._classes)
        is_time = self._sql.kind is Kind.TIME
        texts = (spelling.times if is_time else spelling.timestamps)(values, self._zones)
        self._scale = max(self._scale, max(map(len, texts)) - len("00:00:00.Z" if is_time else "0001-01-01T00:00:00.Z"))
        return texts

    def _integers(self, values: Sequence[str]) -> Sequence[str]:
        texts, bound = spelling.integers(values), 2 ** (INTEGER_BITS[self._sql.name] - 1)
        if (longest := max(map(len, texts))) >= len(str(bound)):
            for text in texts:
                if longest > 30 or not -bound <= int(text) < bound:
                    raise Misfit(text)
        return texts

    def _decimals(self, values: Sequence[str]) -> Sequence[str]:
        texts = spelling.decimals(values)
        # Zeros beyond a declared scale are no misfit. With none declared they count, or 12.50 would come back as 12.5.
        padding = "0" if self._sql.size else ""
        as_before = rf"-?0*[0-9]{{0,{self._size}}}(?:\.[0-9]{{0,{self._scale}}}{padding and '0*'})?"
        if spelling.all_match(as_before, texts):
            return texts
        halves = [text.partition(".") for text in texts]
        wholes = [len(whole.lstrip("-0")) for whole, _, _ in halves]
        fractions = [len(fraction.rstrip(padding)) for _, _, fraction in halves]
        self._size, self._scale = max(self._size, *wholes), max(self._scale, *fractions)
        if (size := self._sql.size) and self.misfit is None:
            scale = self._sql.scale or 0
            if self._scale > scale or self._size > size - scale:
                self._note(texts[fractions.index(self._scale) if self._scale > scale else wholes.index(self._size)])
        return texts

    def column(self) -> Column:
        """The column as written."""
        described = self._source.described
        return replace(
            described,
            type=str(self._final_type()),
            is_nullable=described.is_nullable or self.has_nulls,
            cardinality=max(1, self._cardinality) if self._is_array else None,
        )

    def _final_type(self) -> SqlType:
        sql, size = self._sql, self._sql.size or 0
        match sql.kind:
            case Kind.TEXT if self._has_files:
                return SqlType(Kind.CLOB, "CLOB")
            case Kind.BINARY if self._has_files:
                return ANY_BYTES
            case Kind.TEXT | Kind.BINARY:
                name = "VARCHAR" if sql.kind is Kind.TEXT and self._size > size else sql.name
                return SqlType(sql.kind, name, max(size, self._size, 1))
            case Kind.DECIMAL:  # with no scale stated, SQL would take it to be 0
                scale = max(self._scale, sql.scale or 0)
                return SqlType(
                    sql.kind, sql.name, max(size - (sql.scale or 0), self._size, 1 - min(scale, 1)) + scale, scale
                )
            case Kind.TIME | Kind.TIMESTAMP:
                name = f"{sql.kind.name} WITH TIME ZONE" if True in self._zones else sql.name
                usual = size or (6 if sql.kind is Kind.TIMESTAMP else 0)
                return SqlType(sql.kind, name, self._scale if self._scale > usual else sql.size)
            case Kind.INTERVAL:
                return replace(
                    sql, name="INTERVAL YEAR(9) TO MONTH" if "YEAR" in self._classes else "INTERVAL DAY(9) TO SECOND"
                )
        return sql
