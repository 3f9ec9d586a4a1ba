"""The folder table as a grid to type into, as in a spreadsheet."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QAbstractTableModel, QRect, Qt, Signal
from PySide6.QtGui import QColor, QFont, QGuiApplication, QKeyEvent, QKeySequence, QPainter
from PySide6.QtWidgets import QComboBox, QLineEdit, QStyledItemDelegate, QStyleOptionViewItem, QTableView, QWidget

from neopack_core.plumbing.messages import tr
from neopack_core.steps.sources.columns import CHOICES, REQUIRED, Column
from neopack_core.steps.sources.folders.grid import Cells, FolderGrid
from neopack_core.steps.sources.saving import column_note
from neopack_gui import theme
from neopack_gui.widgets.basics import tooltip
from neopack_gui.widgets.sheet import as_sheet, clipboard_block
from neopack_gui.widgets.table import ROOT, Index

_Role = Qt.ItemDataRole
_WIDTHS = {Column.FOLDER_TITLE: 160, Column.DEPARTMENT: 90, Column.TASK: 140, Column.YEAR: 76, Column.END_YEAR: 76}
_GAP = "#ffe9a8"


class FolderModel(QAbstractTableModel):
    """Changes nothing itself: it says what was typed, and shows that until the folders come back."""

    typed = Signal(object)  # Cells

    def __init__(self) -> None:
        super().__init__()
        self.grid = FolderGrid(())
        self.codes: Mapping[Column, Sequence[tuple[str, str]]] = {}
        self._pending: dict[tuple[int, Column], str] = {}

    def show(self, grid: FolderGrid) -> None:
        """A cell that is being typed into stays open, unless the rows are others."""
        is_same = grid.columns == self.grid.columns and _first_keys(grid) == _first_keys(self.grid)
        if not is_same:
            self.beginResetModel()
        self.grid, self._pending = grid, {}
        if is_same:
            self._repaint()
        else:
            self.endResetModel()

    def enter(self, cells: Cells) -> None:
        self._pending |= cells
        self._repaint()
        self.typed.emit(cells)

    def _repaint(self) -> None:
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))

    def cell(self, index: Index) -> tuple[int, Column]:
        return index.row(), self.grid.columns[index.column()]

    def choices(self, column: Column) -> Sequence[tuple[str, str]]:
        """Each value with what it stands for."""
        return self.codes.get(column) or [(choice, "") for choice in CHOICES.get(column, ())]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.grid.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.grid.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if role != _Role.DisplayRole:
            return None
        if orientation is Qt.Orientation.Vertical:
            return tr("filing.records", count=len(self.grid.rows[section].items))
        column = self.grid.columns[section]
        return f"{column} *" if column in REQUIRED else column.value

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        cell = self.cell(index)
        row, column = self.grid.rows[cell[0]], cell[1]
        text = self._pending.get(cell, row.values.get(column, ""))
        gap = None if cell in self._pending else row.gaps.get(column)
        is_faint = cell not in self._pending and (row.is_proposed(column) or not text)
        match role:
            case _Role.EditRole:
                return text
            case _Role.DisplayRole:
                return text or (tr("filing.needed") if gap else tr("mending.several") * (column in row.varied))
            case _Role.ToolTipRole:
                return tooltip(
                    str(gap) if gap else tr("filing.worked_out") if text and is_faint else column_note(column)
                )
            case _Role.BackgroundRole if gap:
                return QColor(_GAP)
            case _Role.ForegroundRole if gap or is_faint:
                return QColor(theme.Tone.ERROR.colour if gap and text else theme.MUTED)
            case _Role.FontRole if is_faint:
                font = QFont()
                font.setItalic(True)
                return font
        return None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        if str(value) != self.data(index, _Role.EditRole):
            self.enter({self.cell(index): str(value)})
        return True


def _first_keys(grid: FolderGrid) -> list[str]:
    return [row.items[0].entry.key for row in grid.rows]


class _Editors(QStyledItemDelegate):
    def __init__(self, model: FolderModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._model = model

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        column = self._model.cell(index)[1]
        editor: QWidget = QLineEdit(parent)
        if choices := self._model.choices(column):
            editor.deleteLater()
            editor = box = QComboBox(parent, editable=True, maxVisibleItems=16)
            box.setCompleter(None)  # type: ignore[arg-type]  # or a typed 3 would become 3년
            box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            for value, name in choices:
                box.addItem(f"{value}  {name}".strip(), value)
            box.view().setMinimumWidth(300 if choices[0][1] else 0)
            box.activated.connect(lambda: self.commitData.emit(box))
            box.activated.connect(lambda: self.closeEditor.emit(box))
        editor.setAccessibleName(column.value)
        editor.setStyleSheet("padding: 0 4px; border-radius: 0;")
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Only once, since the grid is shown again while the clerk types."""
        field = editor.lineEdit() if isinstance(editor, QComboBox) else editor
        if isinstance(field, QLineEdit) and not editor.property("is_filled"):
            editor.setProperty("is_filled", True)
            field.setText(index.data(_Role.EditRole))
            field.selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QComboBox):
            chosen = editor.findText(editor.currentText())
            model.setData(index, editor.itemData(chosen) if chosen >= 0 else editor.currentText())
        elif isinstance(editor, QLineEdit):
            model.setData(index, editor.text())

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        if self._model.choices(self._model.cell(index)[1]):
            theme.icon("down").paint(painter, QRect(option.rect.right() - 17, option.rect.center().y() - 6, 13, 13))


class FolderTable(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self.cells = FolderModel()
        self.setModel(self.cells)
        self.setItemDelegate(_Editors(self.cells, self))
        as_sheet(self, tr("filing.title"))
        self.cells.modelReset.connect(self._fit)
        self.clicked.connect(self._offer_choices)

    def _fit(self) -> None:
        for position, column in enumerate(self.cells.grid.columns):
            self.setColumnWidth(position, _WIDTHS.get(column, 92))

    def go_to_gap(self) -> None:
        grid = self.cells.grid
        gaps = ((n, at) for n, row in enumerate(grid.rows) for at, c in enumerate(grid.columns) if c in row.gaps)
        self.setCurrentIndex(self.cells.index(*next(gaps, (0, 0))))
        self.setFocus()

    def fill_down(self) -> None:
        """The top cell of each selected column goes into those below it. One cell alone fills the empty ones under it."""
        model, selected = self.cells, sorted(self.selectedIndexes(), key=lambda index: index.row())
        if len({index.row() for index in selected}) == 1:
            below = (index.siblingAtRow(n) for index in selected for n in range(index.row() + 1, model.rowCount()))
            selected = [*selected, *(index for index in below if not index.data(_Role.EditRole))]
        tops: dict[int, str] = {}
        for index in selected:
            tops.setdefault(index.column(), index.data(_Role.EditRole))
        model.enter({model.cell(index): tops[index.column()] for index in selected if tops[index.column()]})

    def paste(self) -> None:
        """With its headings, a block finds its folders. Without, it lands at the selection, and one value fills that."""
        model, block = self.cells, clipboard_block()
        selected = self.selectedIndexes() or [model.index(0, 0)]
        if (cells := model.grid.pasted(block)) is not None:
            model.enter(cells)
        elif [len(line) for line in block] == [1]:
            model.enter({model.cell(index): block[0][0] for index in selected})
        else:
            top, left = min(index.row() for index in selected), min(index.column() for index in selected)
            placed = (
                (model.index(top + down, left + across), text)
                for down, line in enumerate(block)
                for across, text in enumerate(line)
            )
            model.enter({model.cell(index): text for index, text in placed if index.isValid() and text.strip()})

    def copy(self) -> None:
        lines: dict[int, list[str]] = {}
        for index in sorted(self.selectedIndexes(), key=lambda index: (index.row(), index.column())):
            lines.setdefault(index.row(), []).append(" ".join(index.data(_Role.EditRole).split()))
        QGuiApplication.clipboard().setText("\n".join(map("\t".join, lines.values())))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.state() is QTableView.State.EditingState:
            super().keyPressEvent(event)
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.key() == Qt.Key.Key_D and event.modifiers() == Qt.KeyboardModifier.ControlModifier:
            self.fill_down()
        elif event.matches(QKeySequence.StandardKey.Delete):
            self.cells.enter({self.cells.cell(index): "" for index in self.selectedIndexes()})
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # instead of leaving the page
            self.edit(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _offer_choices(self, index: Index) -> None:
        """A click on the arrow opens the list. Elsewhere it only selects, so that the cell can be filled down."""
        is_on_arrow = self.viewport().mapFromGlobal(self.cursor().pos()).x() > self.visualRect(index).right() - 22
        if is_on_arrow and self.cells.choices(self.cells.cell(index)[1]):
            self.edit(index)
            if isinstance(box := self.indexWidget(index), QComboBox):
                box.showPopup()
