"""The four formats of Article 6: what each cannot hold, and how many rows go into one file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from neopack_core.formats.tables.reading import MOST_ROWS
from neopack_core.formats.tables.writing import LONGEST_CELL
from neopack_core.jobs.catalogue import dbf_writer
from neopack_core.jobs.catalogue.dbf_reader import BLOCK_BYTES
from neopack_core.jobs.catalogue.excel_writer import LONGEST_RARE_TEXT
from neopack_core.jobs.catalogue.model import Catalogue, unpack
from neopack_core.jobs.catalogue.structures import Field, Kind
from neopack_core.jobs.catalogue.values import UNREADABLE, Fault
from neopack_core.plumbing.findings import Severity
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.text import NOT_XML
from neopack_core.steps.media.split import Group, split

_DBF_NUMBER = re.compile(r"(-?[0-9]+(\.[0-9]*[1-9][0-9]*)?)?")
_DBF_TERMINATORS = re.compile("[\0\x1a]")
# XlsxWriter spells a control character _x000D_, and does not see where text such as "_x0041" runs into that spelling.
_RUNS_INTO_AN_ESCAPE = re.compile(
    r"_x[0-9A-Fa-f]{4}(_x[0-9A-Fa-f]{4}_|(_x[0-9A-Fa-f]{4})?[\0-\x08\x0b-\x1f\ufffe\uffff])"
)
_FILE_OVERHEAD_BYTES = 20_000


@dataclass(frozen=True, slots=True)
class Format:
    """``most_bytes`` is what other programs, and our own reader, still open: for XLSX unpacked, for DBF with its memos."""

    name: str
    most_rows: int
    most_bytes: int

    def faults_of(self, field: Field, value: str) -> list[Fault]:
        """An error if the value would not come back from this format as it is."""
        if message := self._obstacle(field, value):
            return [Fault("cannot-hold", Severity.ERROR, message)]
        if self.kept(field, value) != value:
            return [Fault("padding", Severity.WARNING, Message("catalogue.padding"))]
        return []

    def kept(self, field: Field, value: str) -> str:
        """A DBF fills its fields with spaces, among which a value's own cannot be told."""
        if self.name != "dbf" or dbf_writer.is_memo(field):
            return value
        return value.strip(" ") if field.kind is Kind.NUMBER else value.rstrip(" ")

    def _obstacle(self, field: Field, value: str) -> Message | None:
        name = self.name.upper()
        if UNREADABLE in value:
            return Message("catalogue.garbled")
        forbidden = NOT_XML if self.name == "xml" else _DBF_TERMINATORS if self.name == "dbf" else None
        if forbidden and (found := forbidden.search(value)):
            return Message("catalogue.cannot_hold_character", format=name, code=f"U+{ord(found[0]):04X}")
        if self.name == "xlsx" and (found := _RUNS_INTO_AN_ESCAPE.search(value)):
            return Message("catalogue.cannot_hold_text", value=found[0][:6])
        if self.name == "xls" and len(value) > LONGEST_RARE_TEXT and max(value) > "\uffff":
            return Message("catalogue.cannot_hold_length", format=name)
        if self.name == "dbf" and field.kind is Kind.NUMBER:
            if len(value) > dbf_writer.WIDEST_NUMBER or not _DBF_NUMBER.fullmatch(value.strip(" ")):
                return Message("catalogue.cannot_hold_number", value=value[:60])
        elif self.name == "dbf" and not dbf_writer.is_memo(field):
            if len(value.encode(dbf_writer.ENCODING)) > dbf_writer.WIDEST_TEXT_BYTES:
                return Message("catalogue.cannot_hold_length", format=name)
        elif self.name != "xml" and 2 * len(value) > LONGEST_CELL and len(value.encode("utf-16-le")) > 2 * LONGEST_CELL:
            return Message("catalogue.cannot_hold_length", format=name)
        return None

    def parts(self, catalogue: Catalogue, widths: Sequence[int], room_bytes: int | None) -> list[Sequence[int]]:
        """The rows of each file, such that none passes the format's limits or ``room_bytes``."""
        room = min(self.most_bytes, room_bytes or self.most_bytes) - _FILE_OVERHEAD_BYTES
        # No row counts for less than its share of the room, which makes the limit on rows one on bytes.
        least = max(1, room // self.most_rows)
        room = min(room, least * self.most_rows)
        costs = [min(room, max(least, cost)) for cost in self._costs(catalogue, widths)]
        return [medium[0].members for medium in split([Group(costs)], room, keep_order=True) if medium[0].members]

    def _costs(self, catalogue: Catalogue, widths: Sequence[int]) -> list[int]:
        """For each row, no fewer bytes than it will take."""
        fields = catalogue.structure.fields
        if self.name == "dbf":
            memos, record = [at for at, field in enumerate(fields) if dbf_writer.is_memo(field)], sum(widths) + 1
            return [
                record + BLOCK_BYTES * sum((4 * len(row[at]) + 1) // BLOCK_BYTES + 1 for at in memos if row[at])
                for row in map(unpack, catalogue.packed)
            ]
        markup = {"xml": 16, "xlsx": 60, "xls": 16}[self.name] * len(fields)
        if self.name == "xls":
            return [markup + 2 * len(packed) for packed in catalogue.packed]
        return [markup + len(packed) + 6 * sum(map(packed.count, b"&<>\r")) for packed in catalogue.packed]


FORMATS = {
    each.name: each
    for each in (
        Format("dbf", MOST_ROWS, 2_000_000_000),
        Format("xml", MOST_ROWS, 4_000_000_000),
        Format("xlsx", MOST_ROWS - 1, 1_900_000_000),
        Format("xls", 65_535, 280_000_000),
    )
}
