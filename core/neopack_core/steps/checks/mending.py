"""Groups findings by their cause, and leads from one to the records and the field that it is about."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import PurePath

from neopack_core.plumbing.findings import Finding, Place
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources.columns import FOLDER_COLUMNS, Column
from neopack_core.steps.sources.downloads.attach import UNMATCHED
from neopack_core.steps.sources.edits import can_be_edited
from neopack_core.steps.sources.interpreting.records import Item
from neopack_core.steps.sources.registers.office_systems import UNFINISHED
from neopack_core.steps.sources.registers.reading import MISSING_COLUMN

_COLUMNS = {column.value: column for column in Column}
# Each record has its own, so one value for all of them would mend nothing.
_OWN = (Column.SERIAL, Column.TITLE, Column.CREATED, Column.REGISTERED, Column.BODY, Column.ATTACHMENTS)


class Remedy(Enum):
    """The one action that mends all the findings of a cause."""

    EDIT = auto()
    FILL_FOLDERS = auto()
    PAIR = auto()
    RENUMBER = auto()
    CONFIRM = auto()
    REVIEW = auto()
    LEAVE_OUT = auto()


@dataclass(frozen=True, slots=True)
class Cause:
    findings: Sequence[Finding]
    remedy: Remedy | None

    @property
    def message(self) -> Message:
        if self.remedy is Remedy.FILL_FOLDERS:
            return Message("mending.folder_gaps", columns=", ".join(dict.fromkeys(map(_field, self.findings))))
        return self.findings[0].message


def _spot(place: Place) -> tuple[PurePath, str | None, int | None]:
    return place.path, place.sheet, place.row


def _field(finding: Finding) -> str:
    return (finding.place and finding.place.field) or ""


def column_of(finding: Finding) -> Column | None:
    return _COLUMNS.get(_field(finding))


def _is_lacking(finding: Finding) -> bool:
    return finding.code in ("B204", MISSING_COLUMN)


class Finder:
    def __init__(self, picked: Sequence[Item], findings: Sequence[Finding], *, has_strays: bool = False) -> None:
        self._items = [item for item in picked if can_be_edited(item)]
        self._findings, self._has_strays = findings, has_strays
        self._by_spot = {_spot(item.entry.place): item for item in self._items}
        self._by_subject: dict[str, list[Item]] = defaultdict(list)
        for item in self._items:
            for identifier in filter(None, (item.folder_id, item.record_id)):
                self._by_subject[str(identifier)].append(item)
        self.causes = self._causes()

    def items(self, findings: Iterable[Finding]) -> list[Item]:
        """The records that can be edited to mend these findings."""
        return list({item.entry.key: item for finding in findings for item in self._items_of(finding)}.values())

    def alike(self, finding: Finding) -> list[Item]:
        """Those with the same fault in the same field, such as every row that says a bare 30."""

        def fault(other: Finding) -> object:
            return other.message.key, other.message.params.get("value"), _field(other)

        return self.items(other for other in self._findings if fault(other) == fault(finding))

    def _items_of(self, finding: Finding) -> Sequence[Item]:
        if (place := finding.place) is None:
            return self._by_subject.get(finding.subject, ())
        if finding.code == MISSING_COLUMN:  # but not those that have a value by now, which would be overwritten
            sheet = (item for item in self._items if _spot(item.entry.place)[:2] == _spot(place)[:2])
            return [item for item in sheet if place.field not in item.entry.values]
        item = self._by_spot.get(_spot(place))
        return [item] if item else []

    def _causes(self) -> list[Cause]:
        """Errors first, each kind in the order in which it was met."""
        groups: dict[object, list[Finding]] = defaultdict(list)
        for finding in self._findings:
            column = column_of(finding)
            if _is_lacking(finding) and column:
                groups[Remedy.FILL_FOLDERS if column in FOLDER_COLUMNS else column].append(finding)
            elif finding.code in ("assumed", "proposed", UNMATCHED):
                groups[finding.code].append(finding)
            else:
                value = finding.message.params.get("value") if finding.code == "A203" else None
                groups[finding.severity, finding.code, finding.message.key, column, value].append(finding)
        causes = (Cause(findings, self._remedy(findings)) for findings in groups.values())
        return sorted(causes, key=lambda cause: not cause.findings[0].is_error)

    def _remedy(self, findings: Sequence[Finding]) -> Remedy | None:
        first = findings[0]
        column = column_of(first)
        if _is_lacking(first) and column in FOLDER_COLUMNS:
            return Remedy.FILL_FOLDERS
        if first.code == UNMATCHED or (first.code == "C002" and self._has_strays):
            return Remedy.PAIR
        if first.code == "disclosure-unreviewed":
            return Remedy.REVIEW
        if first.code == "assumed":
            return Remedy.CONFIRM
        if first.code == "proposed" or not self._items_of(first):
            return None
        if first.code == "B101" and column is Column.SERIAL:
            return Remedy.RENUMBER
        if first.code in (UNFINISHED, "secret") or column is None or (column in _OWN and len(findings) > 1):
            return Remedy.LEAVE_OUT if first.is_error else None
        return Remedy.EDIT if first.is_error or len(findings) == 1 else None
