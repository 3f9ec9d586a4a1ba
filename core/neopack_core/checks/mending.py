"""Leads from a finding to the records and the field that it is about."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import PurePath

from neopack_core.findings import Finding, Place
from neopack_core.sources.columns import Column
from neopack_core.sources.edits import can_be_edited
from neopack_core.sources.interpret import Item
from neopack_core.sources.register import MISSING_COLUMN


def _spot(place: Place) -> tuple[PurePath, str | None, int | None]:
    return place.path, place.sheet, place.row


def column_of(finding: Finding) -> Column | None:
    return next((column for column in Column if finding.place and column == finding.place.field), None)


class Finder:
    def __init__(self, picked: Sequence[Item], findings: Sequence[Finding]) -> None:
        self._items = [item for item in picked if can_be_edited(item)]
        self._findings = findings
        self._by_spot = {_spot(item.entry.place): item for item in self._items}
        self._by_subject: dict[str, list[Item]] = defaultdict(list)
        for item in self._items:
            for identifier in filter(None, (item.folder_id, item.record_id)):
                self._by_subject[str(identifier)].append(item)

    def items(self, findings: Iterable[Finding]) -> list[Item]:
        """The records that can be edited to mend these findings."""
        return list({item.entry.key: item for finding in findings for item in self._items_of(finding)}.values())

    def alike(self, finding: Finding) -> list[Item]:
        """Those with the same fault in the same field, such as every row that says a bare 30."""

        def fault(other: Finding) -> object:
            return other.message.key, other.message.params.get("value"), other.place and other.place.field

        return self.items(other for other in self._findings if fault(other) == fault(finding))

    def _items_of(self, finding: Finding) -> Sequence[Item]:
        if (place := finding.place) is None:
            return self._by_subject.get(finding.subject, ())
        if finding.code == MISSING_COLUMN:
            return [item for item in self._items if _spot(item.entry.place)[:2] == _spot(place)[:2]]
        item = self._by_spot.get(_spot(place))
        return [item] if item else []
