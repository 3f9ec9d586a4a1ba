"""One page of a table's rows, in which NULL looks unlike any text."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor, QFont

from neopack_core.formats.siard import preview
from neopack_core.formats.siard.model import Column
from neopack_core.formats.siard.rows import Value
from neopack_core.formats.siard.sql_types import Kind
from neopack_gui import theme
from neopack_gui.widgets.basics import tooltip
from neopack_gui.widgets.table import ROOT, Index, alignment

_Role = Qt.ItemDataRole
_NUMBERS = (Kind.INTEGER, Kind.DECIMAL, Kind.REAL, Kind.DOUBLE)


class RowModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.columns: Sequence[Column] = ()
        self.rows: Sequence[preview.Row] = ()
        self._first = 0

    def replace(self, columns: Sequence[Column], rows: Sequence[preview.Row], first: int = 0) -> None:
        self.beginResetModel()
        self.columns, self.rows, self._first = columns, rows, first
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return f"{self._first + section + 1:,}" if role == _Role.DisplayRole else None
        if section >= len(self.columns):
            return None
        column = self.columns[section]
        match role:
            case _Role.DisplayRole:
                return column.name
            case _Role.ToolTipRole:
                return tooltip(f"{column.full_type} {column.description}")
            case _Role.TextAlignmentRole:
                return alignment(is_number=column.kind in _NUMBERS)
        return None

    def value(self, index: Index) -> Value:
        value = self.rows[index.row()][index.column()]
        return preview.plain_text(self.columns[index.column()], value) if isinstance(value, str) else value

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        is_text = isinstance(self.rows[index.row()][index.column()], str)
        match role:
            case _Role.DisplayRole:
                return preview.summary(self.value(index))
            case _Role.TextAlignmentRole:
                return alignment(is_number=self.columns[index.column()].kind in _NUMBERS)
            case _Role.ForegroundRole if not is_text:
                return QColor(theme.MUTED)
            case _Role.FontRole if not is_text:
                font = QFont()
                font.setItalic(True)
                return font
        return None
