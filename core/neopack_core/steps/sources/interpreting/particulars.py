"""Reads the columns that few records have: limits on disclosure and its review, what is not a file, other numbers."""

import re
from dataclasses import replace
from itertools import zip_longest

from neopack_core.formats.neo.elements import RECORD_METADATA
from neopack_core.formats.neo.render import merge
from neopack_core.model.codes import Carrier, Medium, System
from neopack_core.model.records import Enclosure, Holding, Metadata, Quantity, Reclassification, Record, Restriction
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources import values
from neopack_core.steps.sources.columns import REVIEW_COLUMNS, Column
from neopack_core.steps.sources.dates import parse_moment
from neopack_core.steps.sources.interpreting.fields import Fields

_BARE_YES = ("Y", "O", "○", "예", "유", "있음")
_ONE_PIECE = Quantity(1, "점")
_NEVER = re.compile(r"9999[-./ :0-9]*|영구|미정")  # no day, so it cannot go into an element of dates
_NOT_ELECTRONIC = (Medium.PAPER, Medium.FILM, Medium.PRINT)
_OLD_ELEMENTS = {
    Column.OLD_AGENCY: "CorporateNameBefore2004",
    Column.OLD_CLASS: "ClassificationIDBefore2004",
    Column.OLD_NUMBER: "DocumentNumberBefore2004",
}


class Particulars:
    """They are read even where the record cannot be made, so that all of a row's faults are found at once."""

    def __init__(self, fields: Fields, system: System | None, two_means: str) -> None:
        self._fields = fields
        self._remarks: list[str] = []
        self._summary = fields.words(Column.SUMMARY)
        self._special = fields.read(Column.SPECIAL, values.special) or ()
        self._restriction = self._restricted(Column.LIMITED_PART, Column.OPEN_FROM)
        self._reclassification = self._reclassified(two_means)
        self._enclosures = self._enclosed()
        self._holding = Holding(
            medium=fields.read(Column.MEDIUM, values.medium),
            quantity=fields.read(Column.QUANTITY, values.quantity),
            box=", ".join(dict.fromkeys(filter(None, self._several(Column.BOX)))),
            holder=fields.words(Column.HOLDER),
            shelf=fields.words(Column.SHELF),
        )
        if self._special:
            self._remarks.append(f"{Column.SPECIAL}: {', '.join(self._special)}")
        if original := fields.words(Column.ORIGINAL_SERIAL):
            self._remarks.append(f"{Column.ORIGINAL_SERIAL}: {original}")
        self._extra = {**self._standard_numbers(), **self._before_2004(system)}

    def added_to(self, record: Record) -> Record:
        carrier, holding = record.carrier, self._holding
        is_physical = holding.quantity or holding.medium in _NOT_ELECTRONIC
        if (is_physical or self._enclosures) and not self._fields.text(Column.CARRIER):
            # Enclosures alone do not make a paper record: its file may just have been forgotten.
            has_files = record.components or self._fields.text(Column.BODY) or self._fields.text(Column.ATTACHMENTS)
            carrier = Carrier.PAPER if is_physical and not has_files else Carrier.MIXED
        if self._enclosures and carrier is not Carrier.PAPER and not holding.quantity:
            holding = replace(holding, box="")  # nothing but the enclosures lies in a box
        return replace(
            record,
            carrier=carrier,
            restriction=self._restriction,
            reclassification=self._reclassification,
            enclosures=self._enclosures,
            holding=holding,
            special=self._special,
            remarks=(*filter(None, [self._summary]), *record.remarks, *self._remarks),
            extra=merge(RECORD_METADATA, self._extra, record.extra) if self._extra else record.extra,
        )

    def _restricted(self, part: Column, until: Column) -> Restriction:
        if _NEVER.fullmatch(text := self._fields.text(until)):
            self._remarks.append(f"{until}: {text}")
            return Restriction(self._fields.words(part))
        return Restriction(self._fields.words(part), self._fields.read(until, parse_moment))

    def _reclassified(self, two_means: str) -> Reclassification | None:
        """M120 to M122 want the reason, the time and the person together."""
        fields = self._fields
        if not any(map(fields.text, REVIEW_COLUMNS)):
            return None
        for column in (Column.REVIEW_REASON, Column.REVIEWER, Column.REVIEWED):
            if not fields.text(column):
                fields.fail("B203", Message("values.review_incomplete", column=column), column)
        reason, person = fields.words(Column.REVIEW_REASON), fields.words(Column.REVIEWER)
        when = fields.read(Column.REVIEWED, parse_moment)
        earlier = fields.read(Column.EARLIER_DISCLOSURE, lambda text: values.disclosure(text, two_means))
        reasons = fields.read(Column.EARLIER_REASONS, values.reasons, earlier[1] if earlier else ())
        restriction = self._restricted(Column.EARLIER_LIMITED_PART, Column.EARLIER_OPEN_FROM)
        if not (reason and person and when):
            return None
        return Reclassification(reason, person, when, earlier[0] if earlier else None, reasons or (), restriction)

    def _several(self, column: Column) -> list[str]:
        """A cell's values, parted as files are. A gap is an empty value."""
        parts = [part.strip() for part in re.split(r"\||\n+", text)] if (text := self._fields.words(column)) else []
        return ["" if values.is_placeholder(part) else part for part in parts]

    def _enclosed(self) -> tuple[Enclosure, ...]:
        """Quantities and boxes stand in the order of the kinds, but one box holds them all."""
        fields = self._fields
        kinds = self._several(Column.ENCLOSURES) if values.is_yes(fields.text(Column.ENCLOSURES)) else []
        amounts, boxes = self._several(Column.ENCLOSURE_QUANTITIES), self._several(Column.BOX) if kinds else []
        enclosures = []
        for kind, amount, box in zip_longest(kinds, amounts, boxes * len(kinds) if len(boxes) == 1 else boxes):
            if kind:
                if kind.isdigit() or kind.upper() in _BARE_YES:
                    fields.fail("A203", Message("values.enclosure_unnamed", value=kind), Column.ENCLOSURES)
                if not amount:
                    fields.assumed[Column.ENCLOSURE_QUANTITIES] = str(_ONE_PIECE)
                quantity = fields.attempt(Column.ENCLOSURE_QUANTITIES, values.quantity, amount) if amount else None
                enclosures.append(Enclosure(kind, quantity or _ONE_PIECE, box or ""))
            elif (amount and amount != "0") or (box and len(boxes) > 1):
                column = Column.ENCLOSURE_QUANTITIES if amount else Column.BOX
                fields.fail("B203", Message("values.enclosure_alone", value=amount or box), column)
        return tuple(enclosures)

    def _standard_numbers(self) -> Metadata:
        numbers = [
            {"SecondaryIDType": column.value, "SecondaryIDValue": number}
            for column, parse in ((Column.ISBN, values.isbn), (Column.ISSN, values.issn))
            for text in filter(None, self._several(column))
            if (number := self._fields.attempt(column, parse, text))
        ]
        return {"RecordIdentifierCon": {"SecondaryID": numbers}} if numbers else {}

    def _before_2004(self, system: System | None) -> Metadata:
        """M98 is for 구전자문서시스템 alone. Another system's record keeps the same values in its description."""
        fields = self._fields
        stated = {column: text for column in _OLD_ELEMENTS if (text := fields.words(column))}
        if not stated or system is None:
            return {}
        if system is not System.OLD_E_DOCUMENT:
            fields.warn("moved-to-description", Message("values.not_old_system"), next(iter(stated)))
            self._remarks += (f"{column}: {text}" for column, text in stated.items())
            return {}
        if not fields.text(Column.OLD_AGENCY):
            fields.fail("B203", Message("values.required", column=Column.OLD_AGENCY), Column.OLD_AGENCY)
        return {"CreationHistoryCon": {"RecordBefore2004Con": {_OLD_ELEMENTS[c]: text for c, text in stated.items()}}}
