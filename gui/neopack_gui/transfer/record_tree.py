"""The folders and records of a Picking, as a tree with check boxes."""

from typing import Any, overload

from PySide6.QtCore import QAbstractItemModel, QModelIndex, QObject, Qt, Signal

from neopack_core.plumbing.messages import size_text, tr
from neopack_core.steps.checks.mending import column_of
from neopack_core.steps.sources.columns import FOLDER_COLUMNS, Column
from neopack_core.steps.sources.interpreting.records import Item
from neopack_core.steps.sources.picking import Filter, Picking, Shelf
from neopack_gui import theme
from neopack_gui.widgets.basics import tooltip
from neopack_gui.widgets.table import ROOT, Index, alignment

_TITLE, _DATE, _SIZE = range(3)
# A view lays out every row that it knows of, so further folders come as the clerk scrolls down to them.
_FOLDERS_AT_ONCE = 1000
_Role, _Check = Qt.ItemDataRole, Qt.CheckState
_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsUserCheckable


class RecordTree(QAbstractItemModel):
    """An index's internal number is 0 for a folder, and for a record one more than its folder's row."""

    ticked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.picking, self._offered = Picking(()), 0
        self._headings = (tr("wizard.title"), tr("wizard.date"), tr("wizard.size"))

    def show(self, picking: Picking, wanted: Filter) -> None:
        self.beginResetModel()
        self.picking = picking
        picking.narrow(wanted)
        self._offered = min(len(picking.shown), _FOLDERS_AT_ONCE)
        self.endResetModel()

    def offer(self, count: int) -> None:
        """Gives the view that many folders, if there are so many."""
        if (count := min(count, len(self.picking.shown))) > self._offered:
            self.beginInsertRows(ROOT, self._offered, count - 1)
            self._offered = count
            self.endInsertRows()

    def canFetchMore(self, parent: Index) -> bool:
        return not parent.isValid() and self._offered < len(self.picking.shown)

    def fetchMore(self, parent: Index) -> None:
        if not parent.isValid():
            self.offer(self._offered + _FOLDERS_AT_ONCE)

    def at(self, index: Index) -> tuple[Shelf, Item | None]:
        if parent := index.internalId():
            shelf = self.picking.shown[parent - 1]
            return shelf, shelf.shown[index.row()]
        return self.picking.shown[index.row()], None

    def tick_shown(self, *, picked: bool) -> None:
        for shelf in self.picking.shown:
            self.picking.tick_shown(shelf, picked=picked)
        self._announce()

    def _announce(self) -> None:
        """A change over more than one cell repaints the whole view, open folders included."""
        if self.picking.shown:
            self.dataChanged.emit(self.index(0, _TITLE), self.index(0, _SIZE), [_Role.CheckStateRole])
        self.ticked.emit()

    def index(self, row: int, column: int, parent: Index = ROOT) -> QModelIndex:
        """The view asks this, ``flags`` and ``hasChildren`` of every row that it lays out, so they are kept short."""
        if (above := parent.row()) < 0:
            return self.createIndex(row, column, 0) if 0 <= row < self._offered else QModelIndex()
        return self.createIndex(row, column, above + 1) if 0 <= row < self.rowCount(parent) else QModelIndex()

    def hasChildren(self, parent: Index = ROOT) -> bool:
        return not parent.internalId() and parent.column() <= 0

    @overload
    def parent(self, /) -> QObject: ...

    @overload
    def parent(self, child: Index, /) -> QModelIndex: ...

    def parent(self, child: Index | None = None, /) -> QModelIndex | QObject | None:
        if child is None:
            return QObject.parent(self)
        return self.createIndex(child.internalId() - 1, 0, 0) if child.internalId() else QModelIndex()

    def rowCount(self, parent: Index = ROOT) -> int:
        if not parent.isValid():
            return self._offered
        return 0 if parent.internalId() or parent.column() else len(self.picking.shown[parent.row()].shown)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self._headings)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _FLAGS if index.isValid() else Qt.ItemFlag.NoItemFlags

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.TextAlignmentRole:
            return alignment(is_number=section == _SIZE)
        return self._headings[section] if role == _Role.DisplayRole else None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        (shelf, item), column = self.at(index), index.column()
        if role == _Role.DisplayRole:
            return _cells(shelf, item)[column].replace("\n", " ")
        if role == _Role.TextAlignmentRole:
            return alignment(is_number=column == _SIZE)
        if column != _TITLE:
            return None
        if role == _Role.ToolTipRole:
            return tooltip(_cells(shelf, item)[column])
        if role == _Role.DecorationRole:
            if item and any(f.is_error and column_of(f) not in FOLDER_COLUMNS for f in item.findings):
                return theme.tone_icon(theme.Tone.ERROR)
            return theme.icon("record") if item else theme.icon("folder", theme.ACCENT)
        if role == _Role.CheckStateRole:
            count, total = (self.picking.is_picked(item), 1) if item else (shelf.shown_picked, len(shelf.shown))
            return _Check.Checked if count == total else _Check.PartiallyChecked if count else _Check.Unchecked
        return None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        if role != _Role.CheckStateRole or not index.isValid():
            return False
        shelf, item = self.at(index)
        picked = _Check(value) == _Check.Checked
        if item:
            self.picking.tick(shelf, item, picked=picked)
        else:
            self.picking.tick_shown(shelf, picked=picked)
        self._announce()
        return True


def _cells(shelf: Shelf, item: Item | None) -> tuple[str, str, str]:
    if item is None:
        title = tr("wizard.folder_row", title=shelf.title or tr("filing.no_folder"), count=len(shelf.items))
        return title, shelf.year, size_text(shelf.size_bytes) if shelf.size_bytes else ""
    record = item.record
    size = size_text(item.size_bytes) if item.size_bytes else ""
    return (
        item.title or tr("wizard.untitled"),
        f"{record.created:%Y-%m-%d}" if record else item.entry.values.get(Column.CREATED, "")[:10],
        size,
    )
