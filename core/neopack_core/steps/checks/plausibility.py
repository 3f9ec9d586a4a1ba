"""Values that can be read, but cannot be meant: dates ahead or out of order, numbers of the wrong length."""

from collections.abc import Iterator
from datetime import datetime

from neopack_core.model.codes import Carrier, Disclosure, RecordType, Retention, System
from neopack_core.model.records import Folder, Record
from neopack_core.plumbing.findings import Finding, error, warning
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources import values
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.entry import Entry

_NO_TASK = "0000000000"
# A spreadsheet drops the zeros in front of a code. Fewer digits than this are more likely a slip.
_FEWEST_CODE_DIGITS = 5


def folder_oddities(folder: Folder, entry: Entry, today: datetime) -> Iterator[Finding]:
    name = folder.id
    for column, year in ((Column.YEAR, name.year), (Column.END_YEAR, folder.end_year)):
        if year > today.year:
            yield error("A202", name, Message("checks.future_year", column=column, year=year), entry.at(column))
    if name.system is System.E_DOCUMENT:  # the only system for which NAK 29-2 fixes the lengths
        for column, part, length in ((Column.TASK_ID, name.task, 8), (Column.FOLDER_SERIAL, name.serial, 6)):
            if len(part) != length and part != _NO_TASK:
                message = Message("checks.odd_length", column=column, value=part, length=length)
                yield warning("A201", name, message, entry.at(column))
    if name.department.startswith("000"):
        typed = values.plain(entry.values.get(Column.DEPARTMENT_CODE, ""))
        if len(typed) < _FEWEST_CODE_DIGITS:
            message = Message("checks.short_code", value=typed, code=name.department)
            yield warning("A201", name, message, entry.at(Column.DEPARTMENT_CODE))


def record_oddities(record: Record, folder: Folder, entry: Entry, today: datetime) -> Iterator[Finding]:
    name = record.id
    if name.system is System.E_DOCUMENT and len(name.serial) != 6:
        message = Message("checks.odd_length", column=Column.SERIAL, value=name.serial, length=6)
        yield warning("A201", name, message, entry.at(Column.SERIAL))
    elif not name.serial.strip("0"):
        yield warning("A201", name, Message("checks.number_zero"), entry.at(Column.SERIAL))
    if folder.retention is Retention.NONE and record.type not in (RecordType.PUBLICATION, RecordType.ARTEFACT):
        yield error("A203", name, Message("checks.no_retention", type=record.type), entry.at(Column.RETENTION))
    yield from _date_oddities(record, entry, today)
    if record.disclosure is Disclosure.OPEN:
        restriction = record.restriction
        if restriction.part or (restriction.until and restriction.until > today):
            column = Column.LIMITED_PART if restriction.part else Column.OPEN_FROM
            yield warning("open-with-reason", name, Message("checks.open_with_limit", column=column), entry.at(column))
    if record.enclosures:
        if record.carrier is Carrier.ELECTRONIC:
            message = Message("checks.electronic_with_enclosures")
            yield warning("electronic-with-enclosures", name, message, entry.at(Column.CARRIER))
        if unboxed := [enclosure.kind for enclosure in record.enclosures if not enclosure.box]:
            yield warning("no-box", name, Message("checks.no_box", kinds=", ".join(unboxed)), entry.at(Column.BOX))


def _date_oddities(record: Record, entry: Entry, today: datetime) -> Iterator[Finding]:
    """A registration before the record was made is the archive's C001, and only an opening may lie ahead."""
    for column, moment in (
        (Column.REGISTERED, record.registered),
        (Column.ENFORCED, record.enforced),
        (Column.REVIEWED, record.reclassification.when if record.reclassification else None),
        (Column.OPEN_FROM, record.restriction.until),
    ):
        if moment is None:
            continue
        if moment.date() > today.date() and column is not Column.OPEN_FROM:
            yield error("A202", record.id, Message("checks.future", date=moment), entry.at(column))
        elif moment.date() < record.created.date() and column is not Column.REGISTERED:
            message = Message("checks.before_creation", column=column, date=moment, created=record.created)
            yield warning("date-order", record.id, message, entry.at(column))
