"""The values that would be signed although nobody stated them, and the edit by which the clerk states them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from neopack_core.steps.sources.columns import FOLDER_COLUMNS, Column
from neopack_core.steps.sources.edits import Change, Step, folder_key, folders_in
from neopack_core.steps.sources.interpreting.records import Item


@dataclass(frozen=True, slots=True, eq=False)
class Assumption:
    """``value`` is empty for the task's name, which is each folder's own title."""

    column: Column
    value: str
    items: Sequence[Item]

    @property
    def name(self) -> str:
        """Under which its answer is remembered. 접근범위 has one assumption for open records and one for others."""
        return f"{self.column}={self.value}"


def assumptions_of(picked: Sequence[Item]) -> list[Assumption]:
    groups: dict[Column, dict[str, list[Item]]] = defaultdict(lambda: defaultdict(list))
    for item in picked:
        for column, value in item.assumed.items():
            groups[column]["" if column is Column.TASK else value].append(item)
    return [Assumption(column, value, items) for column in Column for value, items in groups[column].items()]


def confirming_step(answers: Mapping[Assumption, str], everything: Sequence[Item]) -> Step:
    """An empty answer confirms what was assumed. A folder's value also goes to its records that are not picked."""
    keys: dict[tuple[Column, str], dict[str, None]] = defaultdict(dict)
    folders = folders_in(everything)
    for assumption, answer in answers.items():
        column, items = assumption.column, assumption.items
        if column in FOLDER_COLUMNS:
            own = dict.fromkeys(map(folder_key, items))
            items = [item for key in own for item in folders.get(key, ()) if column in item.assumed]
        for item in items:
            keys[column, answer.strip() or item.assumed[column]][item.entry.key] = None
    return tuple(Change(tuple(own), {column: value}) for (column, value), own in keys.items())
