"""Records grouped by folder, narrowed by a search, and ticked or not."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress, islice
from operator import and_

from neopack_core.model.identifiers import FolderId
from neopack_core.model.records import Folder, Record
from neopack_core.plumbing.names import fold
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.edits import folder_key
from neopack_core.steps.sources.interpreting.records import Item

PRINTED_NUMBER = re.compile(r"\D+-[1-9]\d*")

_SEARCHED = (Column.TITLE, Column.SERIAL, Column.ORIGINAL_SERIAL, Column.DRAFTER, Column.APPROVER)


@dataclass(frozen=True, slots=True)
class Filter:
    """An empty value lets everything through. Each of the ``words`` must be in a title, a number or a name."""

    words: str = ""
    year: str = ""
    department: str = ""
    retention: str = ""


@dataclass(slots=True, eq=False)
class Shelf:
    """One folder's items. ``shown`` are those that pass the filter."""

    id: str
    title: str
    year: str
    department: str
    retention: str
    items: list[Item] = field(default_factory=list)
    shown: list[Item] = field(default_factory=list)
    shown_picked: int = 0
    picked: int = 0
    size_bytes: int = 0
    # For each of ``items``, so that a search or a tick of 100,000 never has to look inside one.
    keys: list[str] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)
    sizes_bytes: list[int] = field(default_factory=list)
    is_shown: list[bool] | None = None  # None if all are


class Picking:
    """Everything starts out picked but for the keys in ``unpicked``, which this keeps up to date.

    The ``hidden`` keys are not offered at all.
    """

    def __init__(
        self, items: Sequence[Item], unpicked: Iterable[str] = (), hidden: frozenset[str] = frozenset()
    ) -> None:
        self.items = items = [item for item in items if item.entry.key not in hidden] if hidden else items
        self.unpicked, self.hidden = {*unpicked, *hidden}, hidden
        self.records = self.size_bytes = 0
        shelves: dict[object, Shelf] = {}
        for item in items:
            name = folder_key(item)
            shelf = shelves.get(name) or shelves.setdefault(name, _shelf(item))
            shelf.items.append(item)
            shelf.size_bytes += item.size_bytes
            shelf.keys.append(item.entry.key)
            shelf.texts.append(fold(f"{_searched(item)} {shelf.title} {shelf.id}"))
            shelf.sizes_bytes.append(item.size_bytes)
            if self.is_picked(item):
                self._count(shelf, 1, item.size_bytes)
        self.shelves = list(shelves.values())
        self.shown: list[Shelf] = []
        self.narrow(Filter())

    @property
    def folders(self) -> int:
        return sum(shelf.picked > 0 for shelf in self.shelves)

    def picked(self) -> list[Item]:
        return [item for item in self.items if self.is_picked(item)]

    def is_picked(self, item: Item) -> bool:
        return item.entry.key not in self.unpicked

    def narrow(self, wanted: Filter) -> None:
        """Changes what is shown, and never what is picked."""
        words = search_words(wanted.words)
        for shelf in self.shelves:
            fits = (
                wanted.year in ("", shelf.year)
                and wanted.department in ("", shelf.department)
                and wanted.retention in ("", shelf.retention)
            )
            marks: list[bool] | None = None if fits else []
            for word in words if fits else ():
                found = [word in text for text in shelf.texts]
                marks = found if marks is None else list(map(and_, marks, found))
            if marks is None or (marks and all(marks)):
                shelf.is_shown, shelf.shown, shelf.shown_picked = None, shelf.items, shelf.picked
            else:
                shelf.is_shown, shelf.shown = marks, list(compress(shelf.items, marks))
                shelf.shown_picked = len(shelf.shown) - len(self.unpicked.intersection(compress(shelf.keys, marks)))
        self.shown = [shelf for shelf in self.shelves if shelf.shown]

    def find(self, query: str, most: int) -> list[Item]:
        """The first picked records that have every word, whatever is shown."""
        words = search_words(query)
        texts = (pair for shelf in self.shelves for pair in zip(shelf.items, shelf.texts, strict=True))
        return list(
            islice((item for item, text in texts if all(map(text.__contains__, words)) and self.is_picked(item)), most)
        )

    def tick_shown(self, shelf: Shelf, *, picked: bool) -> None:
        if not (change := len(shelf.shown) * picked - shelf.shown_picked):
            return
        if shelf.is_shown is None and abs(change) == len(shelf.items):
            keys, size_bytes = shelf.keys, shelf.size_bytes
        else:
            marks = [(key in self.unpicked) == picked for key in shelf.keys]
            marks = list(map(and_, marks, shelf.is_shown)) if shelf.is_shown else marks
            keys, size_bytes = list(compress(shelf.keys, marks)), sum(compress(shelf.sizes_bytes, marks))
        (self.unpicked.difference_update if picked else self.unpicked.update)(keys)
        self._count(shelf, change, size_bytes if picked else -size_bytes)

    def tick(self, shelf: Shelf, item: Item, *, picked: bool) -> None:
        """``item`` is one that the shelf shows."""
        if self.is_picked(item) != picked:
            (self.unpicked.discard if picked else self.unpicked.add)(item.entry.key)
            sign = 1 if picked else -1
            self._count(shelf, sign, sign * item.size_bytes)

    def _count(self, shelf: Shelf, records: int, size_bytes: int) -> None:
        shelf.picked += records
        shelf.shown_picked += records
        self.records += records
        self.size_bytes += size_bytes


def search_words(query: str) -> list[str]:
    """A printed number ends in a space, so that 총무과-14 does not find 총무과-140."""
    return [f"{word} " if PRINTED_NUMBER.fullmatch(word) else word for word in fold(query).split()]


def folders_of(items: Iterable[Item]) -> list[Folder]:
    """The records that could be read, each in its folder."""
    found: dict[FolderId, tuple[Folder, list[Record]]] = {}
    for item in items:
        if item.folder and item.record:
            found.setdefault(item.folder.id, (item.folder, []))[1].append(item.record)
    return [replace(folder, records=tuple(records)) for folder, records in found.values()]


def _searched(item: Item) -> str:
    """With the document number as it is printed, 총무과-140, whichever way the source spells it."""
    stated = item.entry.values
    serial = stated.get(Column.SERIAL, "").rpartition("-")[2]
    number = (item.record_id.serial if item.record_id else serial).lstrip("0")
    agents = (*item.entry.details.agents, *item.entry.details.parties)
    names = (*(agent.name for agent in agents), *(line for line in item.entry.details.remarks if "자: " in line))
    typed = (stated.get(column, "") for column in _SEARCHED)
    return " ".join((*typed, str(item.record_id or ""), f"{stated.get(Column.DEPARTMENT, '')}-{number} ", *names))


def _shelf(item: Item) -> Shelf:
    if folder := item.folder:
        return Shelf(str(folder.id), folder.title, str(folder.id.year), folder.department_name, folder.retention)
    columns = (Column.FOLDER_TITLE, Column.YEAR, Column.DEPARTMENT, Column.RETENTION)
    title, year, department, retention = (item.entry.values.get(column, "") for column in columns)
    return Shelf(str(item.folder_id or ""), title, year, department, retention)
