"""A form as a table to type into, with drop-down lists for its codes."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QAbstractTableModel, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QGuiApplication, QKeyEvent, QKeySequence, QPainter
from PySide6.QtWidgets import QComboBox, QLineEdit, QStyledItemDelegate, QStyleOptionViewItem, QTableView, QWidget

from neopack_core.jobs.correspondence.forms import Form, Typed, hint
from neopack_core.plumbing.findings import Place
from neopack_gui import theme
from neopack_gui.widgets.basics import tooltip
from neopack_gui.widgets.sheet import as_sheet, block_of
from neopack_gui.widgets.table import ROOT, Index

_Role = Qt.ItemDataRole


class FormModel(QAbstractTableModel):
    """A form without fixed fields always ends in an empty row, so that typing into it adds one."""

    edited = Signal()

    def __init__(self, form: Form) -> None:
        super().__init__()
        self.form, self.fields = form, form.asked
        self.rows: list[dict[str, str]] = []
        self.fill(())

    def fill(self, rows: Sequence[Typed]) -> None:
        self.beginResetModel()
        self.rows = [dict(row.values) for row in rows] + ([] if self.form.fixed else [{}])
        self.endResetModel()

    def typed(self) -> list[Typed]:
        """Each row's place is its number in this table."""
        table = PurePath(self.form.label)
        return [Typed(dict(row), Place(table, n)) for n, row in enumerate(self.rows, 1) if any(row.values())]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.fields)

    def flags(self, index: Index) -> Qt.ItemFlag:
        is_fixed = self.fields[index.column()].name in self.form.fixed
        return super().flags(index) | (Qt.ItemFlag.NoItemFlags if is_fixed else Qt.ItemFlag.ItemIsEditable)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation is Qt.Orientation.Vertical:
            return str(section + 1) if role == _Role.DisplayRole else None
        field = self.fields[section]
        if role == _Role.DisplayRole:
            return f"{field.label} *" if field.required and field.name not in self.form.fixed else field.label
        return None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        field = self.fields[index.column()]
        text, is_fixed = self.rows[index.row()].get(field.name, ""), field.name in self.form.fixed
        if role in (_Role.DisplayRole, _Role.EditRole):
            return text
        if role == _Role.ToolTipRole:
            return tooltip(text or str(hint(field)))
        return QColor(theme.GROUND) if role == _Role.BackgroundRole and is_fixed else None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        if not index.isValid() or not self.flags(index) & Qt.ItemFlag.ItemIsEditable:
            return False
        self.rows[index.row()][self.fields[index.column()].name] = str(value)
        self.dataChanged.emit(index, index)
        if not self.form.fixed and any(self.rows[-1].values()):
            self.beginInsertRows(ROOT, len(self.rows), len(self.rows))
            self.rows.append({})
            self.endInsertRows()
        self.edited.emit()
        return True


class _Editors(QStyledItemDelegate):
    def __init__(self, model: FormModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._fields = model.fields

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        field = self._fields[index.column()]
        editor: QWidget
        if field.codes:
            editor = box = QComboBox(parent)
            box.addItems(list(dict.fromkeys(("", *field.codes.values(), index.data()))))
            box.setMaxVisibleItems(16)
            box.activated.connect(lambda: self._commit(box))
            QTimer.singleShot(0, box, box.showPopup)
        else:
            editor = QLineEdit(parent, placeholderText=str(hint(field)))
        editor.setAccessibleName(field.label)
        editor.setStyleSheet("padding: 0 4px; border-radius: 0;")
        return editor

    def _commit(self, box: QComboBox) -> None:
        self.commitData.emit(box)
        self.closeEditor.emit(box)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QComboBox):
            model.setData(index, editor.currentText())
        else:
            super().setModelData(editor, model, index)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        if self._fields[index.column()].codes:
            theme.icon("down").paint(painter, QRect(option.rect.right() - 17, option.rect.center().y() - 6, 13, 13))


class Grid(QTableView):
    """Takes cells pasted from a spreadsheet, and Delete empties the selected ones."""

    def __init__(self, form: Form) -> None:
        super().__init__()
        self.cells = FormModel(form)
        self.setModel(self.cells)
        self.setItemDelegate(_Editors(self.cells, self))
        as_sheet(self, form.label)
        header = self.horizontalHeader()
        for position, field in enumerate(self.cells.fields):
            widest = max(map(self.fontMetrics().horizontalAdvance, (f"{field.label} *", *field.codes.values())))
            least = 250 if field.name == "id" else 190 if (field.length or 0) >= 90 else 70 if field.codes else 100
            header.resizeSection(position, max(least, min(widest, 190) + 28))
        self.clicked.connect(self._offer_choices)

    def go_to(self, place: Place) -> None:
        labels = [field.label for field in self.cells.fields]
        column = labels.index(place.field) if place.field in labels else 0
        self.setCurrentIndex(self.cells.index((place.row or 1) - 1, column))
        self.setFocus()

    def remove_rows(self) -> None:
        gone = {index.row() for index in self.selectedIndexes()}
        self.cells.fill([row for row in self.cells.typed() if row.place and (row.place.row or 0) - 1 not in gone])
        self.cells.edited.emit()

    def paste(self, text: str) -> None:
        """One value fills the whole selection, and a block lands at the current cell."""
        block = block_of(text)
        selected = self.selectedIndexes() or [self.currentIndex()]
        if [len(cells) for cells in block] == [1]:
            for index in selected:
                self.cells.setData(index, block[0][0])
            return
        top, left = max(0, min(i.row() for i in selected)), max(0, min(i.column() for i in selected))
        for down, cells in enumerate(cells for cells in block if any(cells) or self.cells.form.fixed):
            for across, value in enumerate(cells):
                self.cells.setData(self.cells.index(top + down, left + across), value)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.state() is QTableView.State.EditingState:
            super().keyPressEvent(event)
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste(QGuiApplication.clipboard().text())
        elif event.matches(QKeySequence.StandardKey.Delete):
            for index in self.selectedIndexes():
                self.cells.setData(index, "")
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # instead of leaving the page
            if self.currentIndex().flags() & Qt.ItemFlag.ItemIsEditable:
                self.edit(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _offer_choices(self, index: Index) -> None:
        if self.cells.fields[index.column()].codes and len(self.selectedIndexes()) == 1:
            self.edit(index)
