"""The folders of a job as a table to fill in: what each has, what it lacks, and the edits that typing into it means."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources.columns import FOLDER_COLUMNS, REQUIRED, Column
from neopack_core.steps.sources.edits import Step, can_be_edited, folder_step, folders_in
from neopack_core.steps.sources.entry import Values
from neopack_core.steps.sources.folders.due import is_due
from neopack_core.steps.sources.folders.filing import plain
from neopack_core.steps.sources.folders.table import KEYS, agrees, is_heading_row, match_table, row_values
from neopack_core.steps.sources.interpreting.records import Item

_ALWAYS = (
    Column.FOLDER_TITLE,
    Column.DEPARTMENT,
    Column.YEAR,
    Column.DEPARTMENT_CODE,
    Column.TASK_ID,
    Column.RETENTION,
)
# A tree says nothing of these, and they are mostly the same throughout a folder.
_OF_RECORDS = (Column.DRAFTER, Column.DISCLOSURE, Column.REASONS)
_LAST = (Column.TASK, Column.END_YEAR, Column.FOLDER_SERIAL)

Cells = Mapping[tuple[int, Column], str]


@dataclass(frozen=True, slots=True)
class Row:
    """``gaps`` says why a cell needs the clerk. A record's column has a value only where all the records agree."""

    key: object
    items: Sequence[Item]
    values: Values
    gaps: Mapping[Column, Message]
    varied: frozenset[Column]

    def is_proposed(self, column: Column) -> bool:
        entry = self.items[0].entry
        return column in entry.proposed or column in entry.derived

    def stated(self, column: Column) -> str:
        return "" if self.is_proposed(column) and column not in KEYS else self.values.get(column, "")


class FolderGrid:
    def __init__(self, items: Iterable[Item]) -> None:
        self.rows = [_row(key, members) for key, members in folders_in(items).items()]
        entries = [row.items[0].entry for row in self.rows]
        asked = any(
            column in row.gaps or (column in entry.values and entry.place.row is None) or column in entry.edited
            for row, entry in zip(self.rows, entries, strict=True)
            for column in _OF_RECORDS[:2]
        )
        columns = (*_ALWAYS, *(_OF_RECORDS if asked else ()), *_LAST)
        faulty = (column for column in FOLDER_COLUMNS if any(column in row.gaps for row in self.rows))
        self.columns = tuple(dict.fromkeys((*columns, *faulty)))
        self.gaps = sum(len(row.gaps) for row in self.rows)

    def not_due(self, year: int) -> int:
        return sum(not is_due(row.items[0], year) for row in self.rows)

    def step(self, cells: Cells, everything: Sequence[Item]) -> Step:
        """A value that is typed again as it stood is no edit, so a proposed serial stays one."""
        values: dict[object, dict[Column, str]] = {}
        for (index, column), text in cells.items():
            row = self.rows[index]
            if text.strip() != row.values.get(column, ""):
                values.setdefault(row.key, {})[column] = text
        return folder_step(values, everything) if values else ()

    def pasted(self, block: Sequence[Sequence[str]]) -> Cells | None:
        """A block with headings finds its folders by their titles, in any order. None, if it has no headings."""
        if not block or not is_heading_row(matching := match_table(block[0])):
            return None
        return self.answered([row_values(cells, matching) for cells in block[1:]], fills_only=False)

    def answered(self, answers: Sequence[Values], *, fills_only: bool) -> Cells:
        """What rows of a folder table say of these folders. A value on which they disagree is not taken."""
        titled: dict[str, list[Values]] = {}
        for answer in answers:
            titled.setdefault(_title(answer), []).append(answer)
        cells = {}
        for index, row in enumerate(self.rows):
            department, year = row.values.get(Column.DEPARTMENT, ""), row.values.get(Column.YEAR, "")
            if row.is_proposed(Column.DEPARTMENT) and not self._is_named(department, answers):
                department = ""
            for candidates in (
                titled.get("", ()),
                titled.get(_title(row.values), ()) if _title(row.values) else answers,
            ):
                applying = [
                    each for each in candidates if agrees(each, department, int(year) if year.isdigit() else None)
                ]
                for column, text in _agreed(applying):
                    is_open = column not in row.values and column not in row.varied
                    if (
                        is_open
                        or (column is Column.DEPARTMENT and not department)
                        or not (fills_only or column in KEYS)
                    ):
                        cells[index, column] = text
        return cells

    def _is_named(self, department: str, answers: Sequence[Values]) -> bool:
        """The office in a job's numbers may be the agency. Where there are several, they are departments."""
        if any(row.values.get(Column.DEPARTMENT) != department for row in self.rows):
            return True
        return any(answer.get(Column.DEPARTMENT) == department for answer in answers)


def needs_table(picked: Iterable[Item]) -> bool:
    """A register in neopack's own columns has its folders' values on every row."""
    return any(item.entry.to_derive or (item.folder is None and can_be_edited(item)) for item in picked)


def _title(stated: Values) -> str:
    return plain(Column.FOLDER_TITLE, stated.get(Column.FOLDER_TITLE, ""))


def _agreed(answers: Sequence[Values]) -> Iterator[tuple[Column, str]]:
    for column in dict.fromkeys(column for answer in answers for column in answer):
        texts = [answer[column] for answer in answers if column in answer]
        if len({plain(column, text) for text in texts}) == 1:
            yield column, texts[0]


def _row(key: object, items: Sequence[Item]) -> Row:
    first = items[0].entry
    values = {column: text for column in FOLDER_COLUMNS if (text := first.values.get(column))}
    gaps, varied = {}, set()
    for finding in items[0].findings:
        field = finding.place and finding.place.field
        if finding.is_error and field in FOLDER_COLUMNS:
            gaps[Column(field)] = finding.message
    if first.to_derive and Column.FOLDER_TITLE in gaps:  # it is proposed as soon as there is a title
        gaps.pop(Column.FOLDER_SERIAL, None)
    for column in _OF_RECORDS:
        texts = {item.entry.values.get(column, "") for item in items}
        if len(texts) > 1:
            varied.add(column)
        elif text := texts.pop():
            values[column] = text
        elif column in REQUIRED:
            gaps[column] = Message("values.required", column=column)
    return Row(key, items, values, gaps, frozenset(varied))
