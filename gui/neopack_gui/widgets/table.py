"""A flat list of any values, whose cells are worded only when they come into view."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QTreeView

from neopack_gui.widgets.basics import as_list, tooltip

T = TypeVar("T")

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()


@dataclass(frozen=True)
class ColumnOf(Generic[T]):
    """A width of 0 takes the spare room."""

    heading: str
    text: Callable[[T], str]
    width: int = 0
    icon: Callable[[T], QIcon] | None = None
    is_number: bool = False


class RoomyRows(QStyledItemDelegate):
    """Padding through the style sheet would cost the views their native check boxes and focus marks."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(super().sizeHint(option, index).width(), option.fontMetrics.height() + 9)

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        if option.text and option.displayAlignment & Qt.AlignmentFlag.AlignRight:
            option.text += "\u2002"  # or a number would touch the next column


class TableModel(QAbstractTableModel, Generic[T]):
    def __init__(self, columns: Sequence[ColumnOf[T]]) -> None:
        super().__init__()
        self._columns = columns
        self.values: Sequence[T] = ()

    def replace(self, values: Sequence[T]) -> None:
        self.beginResetModel()
        self.values = values
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.values)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self._columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return alignment(is_number=self._columns[section].is_number)
        return self._columns[section].heading if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        column, value = self._columns[index.column()], self.values[index.row()]
        match role:
            case Qt.ItemDataRole.DisplayRole:
                return column.text(value).replace("\n", " ")
            case Qt.ItemDataRole.ToolTipRole:
                return tooltip(column.text(value))
            case Qt.ItemDataRole.DecorationRole if column.icon:
                return column.icon(value)
            case Qt.ItemDataRole.TextAlignmentRole:
                return alignment(is_number=column.is_number)
        return None


def alignment(*, is_number: bool) -> Qt.AlignmentFlag:
    return (Qt.AlignmentFlag.AlignRight if is_number else Qt.AlignmentFlag.AlignLeft) | Qt.AlignmentFlag.AlignVCenter


class Table(QTreeView, Generic[T]):
    current_changed = Signal()

    def __init__(self, name: str, *columns: ColumnOf[T]) -> None:
        super().__init__()
        self.rows = TableModel(columns)
        self.setModel(self.rows)
        self.setRootIsDecorated(False)
        self.setItemDelegate(RoomyRows(self))
        as_list(self, name, *(column.width for column in columns))
        self.selectionModel().selectionChanged.connect(self.current_changed)

    def show_values(self, values: Sequence[T]) -> None:
        """Keeps the selection at the same row, so that working down a list does not jump back to its top."""
        row = min(max(0, self.currentIndex().row()), len(values) - 1)
        self.rows.replace(values)
        self.setCurrentIndex(self.rows.index(row, 0))
        self.current_changed.emit()

    def current(self) -> T | None:
        index = self.currentIndex()
        return self.rows.values[index.row()] if index.isValid() else None

    def selected(self) -> list[T]:
        spans = self.selectionModel().selection().toList()
        rows = sorted({row for span in spans for row in range(span.top(), span.bottom() + 1)})
        return [self.rows.values[row] for row in rows]
