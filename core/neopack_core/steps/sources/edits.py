"""The clerk's corrections, which lie over the sources and never change them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from neopack_core.formats.tables.reading import CELL_ERROR
from neopack_core.model.codes import Retention
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources.columns import FOLDER_COLUMNS, Column
from neopack_core.steps.sources.entry import DERIVABLE, Entry, Values
from neopack_core.steps.sources.folders.filing import grouping, plain
from neopack_core.steps.sources.interpreting.records import Item
from neopack_core.steps.sources.layered import layered

_IDENTIFYING = (Column.DEPARTMENT_CODE, Column.TASK_ID, Column.YEAR, Column.FOLDER_SERIAL, Column.VOLUME)
_RANKS: Mapping[str, int] = {retention: rank for rank, retention in enumerate(Retention)}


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
    entry, values = item.entry, item.entry.values
    if entry.to_derive:
        return tuple(map(values.get, (Column.DEPARTMENT, *_IDENTIFYING, Column.FOLDER_TITLE)))
    return item.folder_id or (entry.base, values.get(Column.FOLDER_TITLE), values.get(Column.FOLDER_SERIAL))


def folders_in(items: Iterable[Item]) -> dict[object, list[Item]]:
    """Those that can be edited, by ``folder_key``."""
    folders = defaultdict(list)
    for item in filter(can_be_edited, items):
        folders[folder_key(item)].append(item)
    return folders


def step_for(items: Sequence[Item], values: Values, everything: Sequence[Item]) -> Step:
    """A folder's own columns change on all of its records, or the rest would become another folder."""
    of_folder = {column: text for column, text in values.items() if column in FOLDER_COLUMNS}
    of_record = {column: text.strip() for column, text in values.items() if column not in FOLDER_COLUMNS}
    step = folder_step(dict.fromkeys(map(folder_key, items), of_folder), everything) if of_folder else ()
    return (*step, Change(_keys(items), of_record)) if of_record and _keys(items) else step


def folder_step(values: Mapping[object, Values], everything: Sequence[Item]) -> Step:
    """New values for folders, by their keys. Refuses what would make two folders one.

    A record's column fills only the records that lack it, or that all had one value.
    """
    folders, changes = folders_in(everything), []
    before: dict[object, tuple[object, Values]] = {}
    for key, items in folders.items():
        new = {column: text.strip() for column, text in values.get(key, {}).items()}
        stated = items[0].entry.values
        identity = _identity(items[0].entry, {})
        other, theirs = before.setdefault(_identity(items[0].entry, new), (identity, stated))
        if other != identity and _are_apart(stated, theirs):
            first, second = (_named(each) for each in (theirs, stated))
            raise Refusal("would-merge", first, Message("filing.would_merge", first=first, second=second))
        if of_folder := {column: text for column, text in new.items() if column in FOLDER_COLUMNS}:
            changes.append(Change(_keys(items), of_folder))
        for column in new.keys() - of_folder.keys():
            lacking = [item for item in items if column not in item.entry.values]
            is_uniform = len({item.entry.values.get(column) for item in items}) == 1
            if keys := _keys(items if is_uniform else lacking):
                changes.append(Change(keys, {column: new[column]}))
    return tuple(changes)


def _identity(entry: Entry, new: Values) -> object:
    stated = {column: text for column, text in {**entry.values, **new}.items() if text}
    if entry.to_derive and Column.FOLDER_SERIAL in entry.proposed and Column.FOLDER_SERIAL not in new:
        del stated[Column.FOLDER_SERIAL]
    if Column.FOLDER_SERIAL in stated:
        return tuple(plain(column, stated.get(column, "")) for column in _IDENTIFYING)
    return grouping(stated)


def _are_apart(one: Values, other: Values) -> bool:
    """A row with a mistyped code may join its folder, and records that had no folder may join one."""
    return any(
        plain(column, one[column]) != plain(column, other[column])
        for column in (Column.FOLDER_TITLE, Column.RETENTION, Column.YEAR, Column.DEPARTMENT)
        if column in one and column in other
    )


def _named(stated: Values) -> str:
    known = (stated.get(column) for column in (Column.FOLDER_TITLE, Column.YEAR, Column.RETENTION))
    return ", ".join(filter(None, known))


def _rank(stated: Values) -> int | None:
    return _RANKS.get(plain(Column.RETENTION, stated.get(Column.RETENTION, "")))


def shortened(step: Step, everything: Sequence[Item]) -> list[Message]:
    """A line for each folder whose retention the step would shorten."""
    new = {key: rank for change in step if (rank := _rank(change.values)) is not None for key in change.keys}
    lines = {}
    for item in everything if new else ():
        rank, own = new.get(item.entry.key), _rank(item.entry.values)
        if rank is not None and own is not None and rank < own:
            name = _named(item.entry.values)
            lines[name] = Message("filing.shortened", name=name, retention=list(_RANKS)[rank])
    return list(lines.values())


def sorting_step(items: Sequence[Item], title: str, everything: Sequence[Item]) -> Step:
    """Puts these records alone into the folder of that title, each in its own year and department.

    Refuses a record whose retention is longer than that folder's.
    """
    if not title.strip():
        return ()
    wanted, targets = plain(Column.FOLDER_TITLE, title), dict[tuple[str, str], Entry]()
    for item in filter(can_be_edited, everything):
        stated = item.entry.values
        if plain(Column.FOLDER_TITLE, stated.get(Column.FOLDER_TITLE, "")) == wanted:
            for year in (stated.get(Column.YEAR, ""), ""):
                targets.setdefault((stated.get(Column.DEPARTMENT, ""), year), item.entry)
    changes = []
    for group in folders_in(item for item in items if item.entry.to_derive).values():
        own = group[0].entry.values
        department = own.get(Column.DEPARTMENT, "")
        same_year = targets.get((department, own.get(Column.YEAR, "")))
        target = same_year or targets.get((department, ""))
        new = {Column.FOLDER_TITLE: title.strip(), Column.FOLDER_SERIAL: ""}
        if target:
            mine, theirs = _rank(own), _rank(target.values)
            if mine is not None and theirs is not None and theirs < mine:
                message = Message(
                    "filing.would_shorten", title=group[0].title, own=own[Column.RETENTION], name=_named(target.values)
                )
                raise Refusal("would-shorten", group[0].subject, message)
            made = (target.proposed | target.derived) & DERIVABLE if same_year else DERIVABLE
            kept = {Column.RETENTION, Column.DEPARTMENT_CODE, Column.SYSTEM} - target.values.keys()
            new |= {c: target.values.get(c, "") for c in FOLDER_COLUMNS if c not in made and c not in kept}
        changes.append(Change(_keys(group), new))
    return tuple(changes)


def renumbering_step(picked: Sequence[Item], everything: Sequence[Item]) -> Step:
    """Settles B101: of the records that share a number, the earliest keeps it. The others keep it as 원등록번호."""
    same: dict[str, list[Item]] = defaultdict(list)
    named = {str(item.record_id).casefold() for item in picked}
    # Naming one row alone settles its number among all.
    for item in filter(can_be_edited, everything if len(picked) == 1 else picked):
        if item.record_id and str(item.record_id).casefold() in named:
            same[str(item.record_id).casefold()].append(item)
    taken = {item.record_id.whole for item in everything if item.record_id}
    changes = []
    for items in (items for items in same.values() if len(items) > 1):
        items.sort(key=lambda item: (item.record.created.isoformat() if item.record else "", item.entry.key))
        for item in items[1:]:
            assert item.record_id is not None
            serial = item.record_id.serial
            number = 900_000 + (int(serial) % 100_000 if serial.isdigit() else 0)
            while replace(item.record_id.whole, serial=str(number)) in taken:
                number -= 100_001 if number > 600_000 else 1
            taken.add(replace(item.record_id.whole, serial=str(number)))
            original = item.entry.values.get(Column.ORIGINAL_SERIAL) or item.entry.values[Column.SERIAL]
            changes.append(Change((item.entry.key,), {Column.SERIAL: str(number), Column.ORIGINAL_SERIAL: original}))
    return tuple(changes)


def _keys(items: Iterable[Item]) -> tuple[str, ...]:
    return tuple(item.entry.key for item in items if can_be_edited(item))


def corrections(steps: Iterable[Step]) -> Mapping[str, Values]:
    """What all the steps come to, by entry. Entries that were edited alike share one mapping."""
    result: dict[str, Values] = {}
    for change in (change for step in steps for change in step):
        merged: dict[int, tuple[Values | None, Values]] = {}
        for key in change.keys:
            if id(earlier := result.get(key)) not in merged:
                merged[id(earlier)] = earlier, {**(earlier or {}), **change.values}
            result[key] = merged[id(earlier)][1]
    return result


def corrected(entry: Entry, edits: Values, defaults: Values) -> Entry:
    """``defaults`` fill only what is empty."""
    values = {**{column: text for column, text in defaults.items() if column not in entry.values}, **edits}
    if not values or entry.details.finished or not entry.values:
        return entry
    merged = layered(entry.values, values)
    proposed, derived, edited = _origins(entry.proposed, entry.derived, tuple(values))
    faults = tuple(f for f in entry.faults if not (f.code == CELL_ERROR and f.place and f.place.field in edits))
    return replace(entry, values=merged, faults=faults, proposed=proposed, derived=derived, edited=edited)


@lru_cache(maxsize=256)
def _origins(
    proposed: frozenset[Column], derived: frozenset[Column], edited: tuple[Column, ...]
) -> tuple[frozenset[Column], ...]:
    return proposed.difference(edited), derived.difference(edited), frozenset(edited)
