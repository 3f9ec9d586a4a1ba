"""A request or a report before it is written: its rows, and all that is wrong with them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from neopack_core.formats.archive_messages.kinds import Kind
from neopack_core.formats.archive_messages.table import Row, field_faults
from neopack_core.formats.signing.keys import Keys
from neopack_core.jobs.correspondence.forms import Form, Typed, interpret
from neopack_core.ledger.model import Entry, Line, key_of
from neopack_core.model.records import Folder
from neopack_core.model.settings import Settings
from neopack_core.plumbing.findings import Finding, Place, error, has_errors
from neopack_core.plumbing.messages import Message
from neopack_core.steps.checks.sender import round_faults, settings_faults


@dataclass(frozen=True, slots=True)
class Order:
    """Who reports, for which year and round, and from what.

    A request states the size of its packages, which depends on the ``keys`` and on whether ``copies`` will be made.
    """

    settings: Settings
    year: int
    round: int = 0
    sources: tuple[Path, ...] = ()
    keys: Keys | None = None
    copies: bool = True


@dataclass(frozen=True, slots=True)
class Draft:
    """``lines`` are by the code of each part. ``entries`` are the folders and records whose state it changes.

    ``note`` says how a value was arrived at.
    """

    kind: Kind
    order: Order
    lines: Mapping[str, Sequence[Line]]
    entries: tuple[Entry, ...]
    findings: tuple[Finding, ...]
    note: Message | None = None

    @property
    def is_sound(self) -> bool:
        return not has_errors(self.findings)

    def rows(self, part: str) -> list[tuple[int, Row]]:
        names = [field.name for field in self.kind.part(part).table.fields]
        return [(line.number, dict(zip(names, line.values, strict=True))) for line in self.lines[part]]


class Drafter:
    """Collects rows, and checks each against the standard's table as it comes."""

    def __init__(self, kind: Kind, order: Order) -> None:
        self._kind, self._order = kind, order
        self._lines: dict[str, list[Line]] = {part.code: [] for part in kind.parts}
        self._unread: set[tuple[object, Place | None]] = set()
        self.findings = [*settings_faults(order.settings), *round_faults(order.year, order.round)]

    def read(self, form: Form, typed: Typed, subject: str) -> dict[str, str]:
        row, faults = interpret(form, typed, self._order.settings.register, subject)
        self.findings += faults
        self._unread |= {(subject, fault.place) for fault in faults}
        return row

    def by_folder(
        self, form: Form, details: Iterable[Typed], folders: Sequence[Folder]
    ) -> dict[str, tuple[dict[str, str], Place | None]]:
        """What the clerk added to each folder, by its number. A row for a folder that is not picked is an error."""
        picked = {folder.id.number: folder for folder in folders}
        given: dict[str, tuple[dict[str, str], Place | None]] = {}
        for typed in details:
            name = typed.values.get("id", "").strip()
            if (key := key_of(name)) not in picked:
                self.findings.append(error("unknown-id", name, Message("reports.unknown_folder", id=name), typed.place))
            elif key in given:
                self.findings.append(error("B101", name, Message("reports.listed_twice", id=name), typed.place))
            else:
                given[key] = self.read(form, typed, str(picked[key].id)), typed.place
        return given

    def add(self, part: str, row: Row, subject: object, title: str, place: Place | None = None) -> None:
        table, lines = self._kind.part(part).table, self._lines[part]
        for field, fault in field_faults(table, row, self._order.settings.archive, str(subject)):
            at = place and replace(place, field=field.label)
            if not at or (str(subject), at) not in self._unread:  # which would be called empty as well
                self.findings.append(replace(fault, place=at))
        values = tuple(row.get(field.name, "") for field in table.fields)
        lines.append(Line(part, len(lines) + 1, str(subject), title, values, place))

    def finish(self, entries: Iterable[Entry] = ()) -> Draft:
        if not any(self._lines.values()) and not has_errors(self.findings):
            self.findings.append(error("no-records", "", Message("reports.nothing_to_report")))
        return Draft(self._kind, self._order, self._lines, tuple(entries), tuple(dict.fromkeys(self.findings)))
