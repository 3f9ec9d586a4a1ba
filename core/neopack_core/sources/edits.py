"""The clerk's corrections, which lie over the sources and never change them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from neopack_core.sources.columns import FOLDER_COLUMNS, Column
from neopack_core.sources.entry import Entry, Values
from neopack_core.sources.interpret import Item


@dataclass(frozen=True, slots=True)
class Change:
    """The same ``values`` for the entries with these keys. An empty value clears its field."""

    keys: tuple[str, ...]
    values: Values


# What one Undo takes back.
Step = tuple[Change, ...]


def can_be_edited(item: Item) -> bool:
    """A finished package is signed, and a source too damaged to read has no fields."""
    return not item.entry.details.finished and bool(item.entry.values)


def folder_key(item: Item) -> object:
    """Equal for the records of one folder, also while its identifier cannot be read."""
    values = item.entry.values
    return item.folder_id or (item.entry.base, values.get(Column.FOLDER_TITLE), values.get(Column.FOLDER_SERIAL))


def step_for(items: Sequence[Item], values: Values, everything: Sequence[Item]) -> Step:
    """A folder's own columns change on all of its records, or the rest would become another folder."""
    folders = set(map(folder_key, items))
    of_folder = {column: text.strip() for column, text in values.items() if column in FOLDER_COLUMNS}
    of_record = {column: text.strip() for column, text in values.items() if column not in FOLDER_COLUMNS}
    changes = (
        Change(_keys(item for item in everything if folder_key(item) in folders), of_folder),
        Change(_keys(items), of_record),
    )
    return tuple(change for change in changes if change.keys and change.values)


def _keys(items: Iterable[Item]) -> tuple[str, ...]:
    return tuple(item.entry.key for item in items if can_be_edited(item))


def corrections(steps: Iterable[Step]) -> Mapping[str, Values]:
    """What all the steps come to, by entry."""
    result: dict[str, dict[Column, str]] = defaultdict(dict)
    for step in steps:
        for change in step:
            for key in change.keys:
                result[key].update(change.values)
    return dict(result)


def corrected(entry: Entry, values: Values, defaults: Values) -> Entry:
    """``defaults`` fill only what is empty."""
    values = {**{column: text for column, text in defaults.items() if column not in entry.values}, **values}
    if not values or entry.details.finished or not entry.values:
        return entry
    merged = {column: text for column, text in {**entry.values, **values}.items() if text}
    return replace(entry, values=merged, proposed=entry.proposed.difference(values), edited=frozenset(values))
