"""The tree of media, folders, records and files. What it must read, it reads in the background once it is in view."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from PySide6.QtCore import QAbstractItemModel, QModelIndex, QObject, QPersistentModelIndex, Qt, QTimer

from neopack_core.jobs.browse.shelf import Item, Kind, Reading, Shelf
from neopack_core.plumbing.findings import has_errors
from neopack_core.plumbing.messages import tr
from neopack_gui import theme
from neopack_gui.widgets.basics import tooltip
from neopack_gui.worker import Worker

Index = QModelIndex | QPersistentModelIndex

_TOP = QModelIndex()
_ICONS = {Kind.MEDIUM: "medium", Kind.FOLDER: "folder", Kind.RECORD: "record"}
_MOST_WAITING = 100
_LONGEST_TITLE = 300


@dataclass(eq=False, slots=True)
class _Row:
    item: Item
    parent: "_Row | None"
    number: int
    reading: Reading | None = None
    children: list["_Row"] = field(default_factory=list)


def title_of(item: Item, reading: Reading | None) -> str:
    known = reading or item
    title = " ".join((known.title or known.id)[:_LONGEST_TITLE].split())
    return tr("viewer.medium", name=title) if item.kind is Kind.MEDIUM else title


class ShelfModel(QAbstractItemModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.worker = Worker(self)
        self._shelf = Shelf()
        self._rows: list[_Row] = []
        self._waiting: dict[_Row, None] = {}
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._read_next)
        self.worker.busy_changed.connect(lambda is_busy: is_busy or self._timer.start())

    def show_items(self, shelf: Shelf, items: Sequence[Item]) -> None:
        self.beginResetModel()
        self._waiting.clear()
        self.worker.abandon()
        self._shelf, self._rows = shelf, [_Row(item, None, number) for number, item in enumerate(items)]
        self.endResetModel()

    def item(self, index: Index) -> Item | None:
        return self._row(index).item if index.isValid() else None

    def take(self, index: Index, reading: Reading) -> None:
        """Shows what was read of a row, here or elsewhere."""
        row = self._row(index)
        if row.reading is None:
            row.reading, here = reading, self.createIndex(row.number, 0, row)
            if reading.children:
                self.beginInsertRows(here, 0, len(reading.children) - 1)
                row.children = [_Row(child, row, number) for number, child in enumerate(reading.children)]
                self.endInsertRows()
            self.dataChanged.emit(here, here)

    def index(self, row: int, column: int, parent: Index = _TOP) -> QModelIndex:
        rows = self._row(parent).children if parent.isValid() else self._rows
        return self.createIndex(row, column, rows[row]) if 0 <= row < len(rows) and column == 0 else _TOP

    def parent(self, index: Index) -> QModelIndex:  # type: ignore[override]
        above = self._row(index).parent if index.isValid() else None
        return self.createIndex(above.number, 0, above) if above else _TOP

    def rowCount(self, parent: Index = _TOP) -> int:
        return len(self._row(parent).children if parent.isValid() else self._rows)

    def columnCount(self, parent: Index = _TOP) -> int:
        return 1

    def hasChildren(self, parent: Index = _TOP) -> bool:
        if not parent.isValid():
            return True
        row = self._row(parent)
        return bool(row.children) if row.reading else row.item.kind in _ICONS

    def canFetchMore(self, parent: Index) -> bool:
        return parent.isValid() and self._row(parent).reading is None

    def fetchMore(self, parent: Index) -> None:
        self._want(self._row(parent))

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        row = self._row(index)
        known = row.reading or row.item
        if role == Qt.ItemDataRole.DisplayRole:
            if row.reading is None and not row.item.title:
                self._want(row)
            return title_of(row.item, row.reading)
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip(f"{title_of(row.item, row.reading)}  {known.id[:_LONGEST_TITLE]}")
        if role == Qt.ItemDataRole.DecorationRole:
            if known.findings:
                return theme.tone_icon(theme.Tone.ERROR if has_errors(known.findings) else theme.Tone.WARNING)
            return theme.icon(_ICONS.get(row.item.kind, "attachment"))
        return None

    @staticmethod
    def _row(index: Index) -> _Row:
        row: _Row = index.internalPointer()
        return row

    def _want(self, row: _Row) -> None:
        """The latest wish is served first, and those for rows long scrolled past are dropped."""
        self._waiting.pop(row, None)
        self._waiting[row] = None
        if len(self._waiting) > _MOST_WAITING:
            del self._waiting[next(iter(self._waiting))]
        self._timer.start()

    def _read_next(self) -> None:
        if self._waiting and not self.worker.is_busy:
            (row, _), shelf = self._waiting.popitem(), self._shelf
            here = self.createIndex(row.number, 0, row)
            self.worker.start(lambda progress: shelf.read(row.item, progress), lambda reading: self.take(here, reading))
