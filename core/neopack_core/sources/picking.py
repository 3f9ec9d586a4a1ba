"""Records grouped by folder, narrowed by a search, and ticked or not."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from neopack_core.names import fold
from neopack_core.records.identifiers import FolderId
from neopack_core.records.model import Folder, Record
from neopack_core.sources.columns import Column
from neopack_core.sources.edits import folder_key
from neopack_core.sources.interpret import Item


@dataclass(frozen=True, slots=True)
class Filter:
    """An empty value lets everything through. Each of the ``words`` must be in a title or an identifier."""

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
        self._texts: dict[str, str] = {}
        shelves: dict[object, Shelf] = {}
        for item in items:
            name = folder_key(item)
            shelf = shelves.get(name) or shelves.setdefault(name, _shelf(item))
            shelf.items.append(item)
            shelf.size_bytes += item.size_bytes
            self._texts[item.entry.key] = fold(f"{item.title} {item.record_id or ''} {shelf.title} {shelf.id}")
            if self.is_picked(item):
                self._count(shelf, item, 1)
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
        words = fold(wanted.words).split()
        for shelf in self.shelves:
            facets = (
                (wanted.year, shelf.year),
                (wanted.department, shelf.department),
                (wanted.retention, shelf.retention),
            )
            shelf.shown = shelf.items if all(value in ("", actual) for value, actual in facets) else []
            for word in words:
                shelf.shown = [item for item in shelf.shown if word in self._texts[item.entry.key]]
            shelf.shown_picked = shelf.picked if shelf.shown is shelf.items else sum(map(self.is_picked, shelf.shown))
        self.shown = [shelf for shelf in self.shelves if shelf.shown]

    def tick(self, shelf: Shelf, items: Iterable[Item], *, picked: bool) -> None:
        """``items`` are among those that the shelf shows."""
        for item in items:
            if self.is_picked(item) != picked:
                (self.unpicked.discard if picked else self.unpicked.add)(item.entry.key)
                self._count(shelf, item, 1 if picked else -1)

    def _count(self, shelf: Shelf, item: Item, change: int) -> None:
        shelf.picked += change
        shelf.shown_picked += change
        self.records += change
        self.size_bytes += change * item.size_bytes


def folders_of(items: Iterable[Item]) -> list[Folder]:
    """The records that could be read, each in its folder."""
    found: dict[FolderId, tuple[Folder, list[Record]]] = {}
    for item in items:
        if item.folder and item.record:
            found.setdefault(item.folder.id, (item.folder, []))[1].append(item.record)
    return [replace(folder, records=tuple(records)) for folder, records in found.values()]


def _shelf(item: Item) -> Shelf:
    if folder := item.folder:
        return Shelf(str(folder.id), folder.title, str(folder.id.year), folder.department_name, folder.retention)
    columns = (Column.FOLDER_TITLE, Column.YEAR, Column.DEPARTMENT, Column.RETENTION)
    title, year, department, retention = (item.entry.values.get(column, "") for column in columns)
    return Shelf(str(item.folder_id or ""), title, year, department, retention)
