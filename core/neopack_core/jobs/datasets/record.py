"""The one record that a dataset becomes, and the origin of each of its values."""

from collections.abc import Mapping, Set
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from neopack_core.formats.siard.model import Database
from neopack_core.jobs.datasets.management import items
from neopack_core.jobs.datasets.management.table import ManagementTable
from neopack_core.jobs.datasets.timespan import read_timespan
from neopack_core.model.codes import ADMINISTRATIVE_SYSTEM, Access, CreationType, Disclosure, RecordType, Retention
from neopack_core.model.settings import Register
from neopack_core.plumbing.findings import Place
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources import values
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.dates import parse_moment
from neopack_core.steps.sources.entry import Entry
from neopack_core.steps.sources.interpreting.records import Interpreter


@dataclass(frozen=True, slots=True)
class DatasetRecord:
    """Nobody stated the ``estimated`` values. A column that is absent is left for the main job to assume, or to ask for."""

    values: Mapping[Column, str]
    estimated: frozenset[Column]

    def unstated(self, answers: Register) -> dict[Column, str]:
        """The estimates, and what the main job will assume."""
        entry = Entry("", Place(Path()), Path(), self.values)
        unstated = {**Interpreter(answers).interpret(entry).assumed, **{c: self.values[c] for c in self.estimated}}
        return {column: unstated[column] for column in Column if column in unstated}


def title_of(database: Database, table: ManagementTable) -> str:
    name = " ".join(table.text(items.SYSTEM_NAME).split()) or database.name
    return Message("dataset.title", system=name).text("ko")


def record_of(database: Database, table: ManagementTable, given: Mapping[Column, str]) -> DatasetRecord:
    """What the table and the archive say, under what the clerk has ``given``. Free text is never guessed into a code."""
    times, estimated = _times(database, given)
    record = {
        # These follow from its being an agency's export of its own administrative system.
        Column.SYSTEM: ADMINISTRATIVE_SYSTEM,
        Column.RECORD_TYPE: RecordType.DATASET.value,
        Column.CREATION_TYPE: CreationType.PRODUCED.value,
        Column.DEPARTMENT: table.text(items.DEPARTMENT),
        Column.DRAFTER: table.text(items.OFFICER),
        Column.FOLDER_TITLE: title_of(database, table),
        Column.TITLE: title_of(database, table),
        Column.RETENTION: _longest_retention(table),
        Column.DISCLOSURE: _agreed(table, items.DISCLOSURE, set(Disclosure)),
        Column.ACCESS: _agreed(table, items.ACCESS, set(Access)),
        **times,
        **given,
    }
    return DatasetRecord({column: text for column, text in record.items() if text}, frozenset(estimated - given.keys()))


def _answers(table: ManagementTable, item: items.Item) -> set[str]:
    return {function.answer(item.name).text.strip() for function in table.sections_of(items.RECORDS)}


def _agreed(table: ManagementTable, item: items.Item, words: Set[str]) -> str:
    stated = _answers(table, item)
    return stated.pop() if len(stated) == 1 and stated <= words else ""


def _longest_retention(table: ManagementTable) -> str:
    """One file holds every unit function, so it is kept as long as the longest."""
    with suppress(values.BadValue):
        periods = [values.retention(text, "") for text in _answers(table, items.RETENTION)]
        return "" if Retention.NONE in periods else max(periods, key=list(Retention).index)
    return ""


def _day(text: str) -> date | None:
    with suppress(values.BadValue):
        return parse_moment(text, range(0)).date()
    return None


def _times(database: Database, given: Mapping[Column, str]) -> tuple[dict[Column, str], set[Column]]:
    """The folder's years are those of the data, and the record's date is the day on which the data ends."""
    exported, created = _day(database.archived[:10]), _day(given.get(Column.CREATED, ""))
    span, estimated = read_timespan(database.timespan, exported), set()
    if span:
        last_day, first_year = span.last_day, span.first_year or span.last_day.year
        estimated |= set() if span.is_day_stated else {Column.CREATED}
        estimated |= set() if span.first_year else {Column.YEAR}
    elif day := created or exported:
        last_day, first_year = day, day.year
        estimated |= {Column.YEAR, Column.END_YEAR}
    else:
        return {}, set()
    with suppress(values.BadValue):
        if (end_year := values.year(given.get(Column.END_YEAR, ""))) < last_day.year:
            last_day, first_year = date(end_year, 12, 31), min(first_year, end_year)
            estimated.add(Column.CREATED)
    return {Column.YEAR: str(first_year), Column.END_YEAR: str(last_day.year), Column.CREATED: str(last_day)}, estimated
