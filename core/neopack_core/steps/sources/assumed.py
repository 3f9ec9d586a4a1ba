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


# For each assumption, the keys of the entries that an answer goes to, by the value assumed for them.
Reach = Mapping[Assumption, Mapping[str, tuple[str, ...]]]


def assumptions_of(picked: Sequence[Item]) -> list[Assumption]:
    groups: dict[Column, dict[str, list[Item]]] = defaultdict(lambda: defaultdict(list))
    for item in picked:
        for column, value in item.assumed.items():
            groups[column]["" if column is Column.TASK else value].append(item)
    return [Assumption(column, value, items) for column in Column for value, items in groups[column].items()]


def reach_of(assumptions: Sequence[Assumption], everything: Sequence[Item]) -> Reach:
    """A folder's value also goes to its records that are not picked."""
    folders, reach = folders_in(everything), {}
    for assumption in assumptions:
        column, items = assumption.column, assumption.items
        if column in FOLDER_COLUMNS:
            own = dict.fromkeys(map(folder_key, items))
            items = [item for key in own for item in folders.get(key, ()) if column in item.assumed]
        keys = defaultdict(list)
        for item in items:
            if assumption.value in ("", item.assumed[column]):
                keys[item.assumed[column]].append(item.entry.key)
        reach[assumption] = {value: tuple(own) for value, own in keys.items()}
    return reach


def confirming_step(answers: Mapping[Assumption, str], reach: Reach) -> Step:
    """An empty answer confirms what was assumed."""
    return tuple(
        Change(keys, {assumption.column: answer.strip() or assumed})
        for assumption, answer in answers.items()
        for assumed, keys in reach[assumption].items()
    )
