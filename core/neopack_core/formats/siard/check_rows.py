"""Checks the rows of one table: against its schema, its SQL types and its large objects (B.6)."""

import codecs
import re
from collections.abc import Callable

from lxml import etree
from lxml.etree import _Element as Element

from neopack_core.formats.siard import digests
from neopack_core.formats.siard.archive import Archive
from neopack_core.formats.siard.check_keys import KeyLedger
from neopack_core.formats.siard.check_schemas import complaint
from neopack_core.formats.siard.escapes import unescape
from neopack_core.formats.siard.model import Column, Table
from neopack_core.formats.siard.rows import Lob, batches, lob_of, parts, position
from neopack_core.formats.siard.sql_types import INTEGER_BITS, Kind, parse_type
from neopack_core.formats.siard.tally import Tally
from neopack_core.plumbing.findings import Finding, Refusal, Severity
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress

_NUMBER = re.compile(r"\s*[+-]?0*([0-9]*)(?:\.([0-9]*))?\s*")
_WITH_OFFSET = re.compile(r"[+-][0-9]{2}:[0-9]{2}\s*$")

Rule = Callable[[str], str | None]


def check_rows(
    archive: Archive, table: Table, schema: etree.XMLSchema | None, keys: KeyLedger, progress: Progress
) -> list[Finding]:
    checker = _Checker(archive, table, progress)
    try:
        for batch in batches(archive, table, progress):
            first = checker.row + 1
            if schema is not None and not schema.validate(batch):
                checker.note_invalid(schema)
            keys.record(table, first, [checker.check_row(row) for row in batch])
    except Refusal as refusal:
        return [*checker.tally.findings(), refusal.finding]
    keys.complete(table)
    if checker.row != table.rows:
        checker.tally.add("P_4.3-10", Message("siard.row_count", described=table.rows, found=checker.row))
    return checker.tally.findings()


def _rule(column: Column, version: str) -> Rule | None:
    """Gives the requirement that a value breaks, of those that a schema does not express."""
    sql = parse_type(column.type)
    if sql is None or column.members:
        return None
    size, scale = sql.size, sql.scale or 0
    if sql.kind is Kind.INTEGER:
        bound = 2 ** (INTEGER_BITS[sql.name] - 1)

        def whole(text: str) -> str | None:
            try:
                return None if len(text) < 5 or -bound <= int(text) < bound else "T_6.0-1"
            except ValueError:
                return "T_6.0-1"

        return whole
    if sql.kind is Kind.DECIMAL and size:

        def decimal(text: str) -> str | None:
            found = _NUMBER.fullmatch(text)
            fits = found and len(found[1]) <= size - scale and len((found[2] or "").rstrip("0")) <= scale
            return None if fits else "T_6.0-1"

        return decimal
    if sql.kind.is_text and size:
        return lambda text: "T_6.0-1" if len(text) > size and len(unescape(text)) > size else None
    if sql.kind.is_binary and size and not sql.name.startswith("BIT"):
        return lambda text: "T_6.0-1" if len(text.strip()) > 2 * size else None
    if sql.kind in (Kind.DATE, Kind.TIME, Kind.TIMESTAMP) and version != "1.0":

        def moment(text: str) -> str | None:
            if sql.kind is not Kind.TIME and (text.strip()[4:5] != "-" or text.startswith("0000")):
                return "T_6.3-1"
            return "T_6.3-2" if text[-1:] != "Z" and _WITH_OFFSET.search(text) else None

        return moment
    return None


class _Checker:
    def __init__(self, archive: Archive, table: Table, progress: Progress) -> None:
        self._archive, self._columns, self._progress = archive, table.columns, progress
        self.tally, self.row = Tally(table.label), 0
        self._rules = [_rule(column, archive.database.version) for column in table.columns]
        self._is_plain = [column.cardinality is None and not column.members for column in table.columns]
        primary = table.primary_key.columns if table.primary_key else ()
        self._required = [i for i, c in enumerate(table.columns) if not c.is_nullable or c.name in primary]

    def note_invalid(self, schema: etree.XMLSchema) -> None:
        for entry in schema.error_log:
            place = re.match(r"/[^/]+/[^/\[]+\[([0-9]+)\]", entry.path or "")
            row = self.row + (int(place[1]) if place else 1)
            self.tally.add("T_6.0-2", Message("siard.invalid_row", row=row, detail=complaint(entry)))

    def check_row(self, row: Element) -> list[str | None]:
        """The text of each cell, for the keys."""
        self.row += 1
        texts: list[str | None] = [None] * len(self._columns)
        for cell in row:
            if (index := position(str(cell.tag))) >= len(texts):
                continue
            text = cell.text
            if not (text and self._is_plain[index]):
                text = self._check_cell(self._columns[index], self._columns[index].name, cell)
            elif (rule := self._rules[index]) and (code := rule(text)):
                self._note_misfit(code, self._columns[index], self._columns[index].name, text)
            texts[index] = text
        for index in self._required:
            if texts[index] is None:
                name = self._columns[index].name
                self.tally.add("T_6.0-1", Message("siard.null", row=self.row, column=name), column=name)
        return texts

    def _note_misfit(self, code: str, column: Column, name: str, text: str) -> None:
        message = Message("siard.misfit", row=self.row, column=name, type=column.type, value=unescape(text[:60]))
        self.tally.add(code, message, column=name)

    def _check_cell(self, column: Column, name: str, cell: Element) -> str:
        if column.cardinality is not None or column.members:
            return repr([self._check_cell(part, name, child) for part, child in parts(column, cell)])
        if "file" in cell.attrib:
            return self._check_lob(lob_of(self._archive, column, cell), name)
        text = cell.text or ""
        if (rule := _rule(column, self._archive.database.version)) and (code := rule(text)):
            self._note_misfit(code, column, name, text)
        return text

    def _check_lob(self, lob: Lob, column: str) -> str:
        """A short object's content, since some writers keep even keys in files."""

        def note(code: str, fault: Message, severity: Severity = Severity.ERROR) -> None:
            message = Message("siard.at_cell", row=self.row, column=column, fault=fault)
            self.tally.add(code, message, severity, column + fault.key)

        if lob.entry is None:
            note("T_6.2-1", Message("siard.external_lob", name=lob.address), Severity.WARNING)
            return lob.address
        digest = digests.start_digest(lob.algorithm if lob.algorithm in digests.ALGORITHMS else "SHA-256")
        decoder = codecs.getincrementaldecoder("utf-8")("replace")
        size = characters = halves = 0
        chunk = b""
        try:
            for chunk in self._archive.chunks(lob.entry):
                digest.update(chunk)
                size += len(chunk)
                self._progress.advance(len(chunk))
                if lob.is_text:
                    text = decoder.decode(chunk)
                    characters += len(text)
                    halves += len(text.encode("utf-16-le")) // 2
        except Refusal as refusal:
            note("T_6.2-1", refusal.finding.message)
            return lob.address
        # B.4.3 can be read as counting bytes and B.6.2 counts characters, which in Java are UTF-16 units.
        if lob.length not in ((size, characters, halves) if lob.is_text else (size,)):
            note("T_6.4-5", Message("siard.lob_length", name=lob.entry))
        if lob.digest and lob.algorithm in digests.ALGORITHMS and not digests.spells(lob.digest, digest.digest()):
            note("T_6.4-5", Message("siard.lob_digest", name=lob.entry))
        if size > 4000:
            return digest.hexdigest()
        return chunk.decode("utf-8", "replace").replace("\\", "\\u005c") if lob.is_text else chunk.hex()
