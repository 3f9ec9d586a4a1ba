"""A catalogue's rows as an editable grid, with each faulty cell tinted and marked."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor

from neopack_core.jobs.catalogue.model import Catalogue
from neopack_core.jobs.catalogue.review import Review
from neopack_core.jobs.catalogue.values import Fault
from neopack_core.plumbing.findings import Severity
from neopack_gui.theme import Tone, tone_icon
from neopack_gui.widgets.basics import tooltip
from neopack_gui.widgets.table import ROOT, Index

_Role = Qt.ItemDataRole


def tone_of(severity: Severity) -> Tone:
    return Tone.ERROR if severity is Severity.ERROR else Tone.WARNING


class RowsModel(QAbstractTableModel):
    """``shown`` has, in order, the index in the catalogue of each line of the grid."""

    edited = Signal(int, int, str)  # the row in the catalogue, the column and the new value

    def __init__(self) -> None:
        super().__init__()
        self.catalogue: Catalogue | None = None
        self._review: Review | None = None
        self.shown: Sequence[int] = ()

    def show_rows(self, catalogue: Catalogue, review: Review, shown: Sequence[int]) -> None:
        """The selection and an open editor survive if the same lines are shown."""
        if shown == self.shown and self.catalogue is not None and self.catalogue.structure is catalogue.structure:
            self.catalogue, self._review = catalogue, review
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, max(0, len(shown) - 1))
            self.dataChanged.emit(self.index(0, 0), self.index(len(shown) - 1, self.columnCount() - 1))
        else:
            self.beginResetModel()
            self.catalogue, self._review, self.shown = catalogue, review, shown
            self.endResetModel()

    def faults(self, line: int, column: int) -> list[Fault]:
        assert self.catalogue is not None and self._review is not None
        return self._review.faults_at(self.catalogue, self.shown[line], column)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.shown)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if self.catalogue is None else len(self.catalogue.structure.fields)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if self.catalogue is None or self._review is None:
            return None
        if orientation == Qt.Orientation.Horizontal:
            field = self.catalogue.structure.fields[section]
            if role == _Role.DisplayRole:
                return field.title + (" *" if field.is_required else "")
            return f"{field.name} ({field.length})" if role == _Role.ToolTipRole else None
        if section >= len(self.shown):
            return None
        if role == _Role.ForegroundRole and (severity := self._review.rows.get(self.shown[section])):
            return QColor(tone_of(severity).colour)
        return str(self.catalogue.numbers[self.shown[section]]) if role == _Role.DisplayRole else None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        assert self.catalogue is not None
        if role in (_Role.DisplayRole, _Role.EditRole):
            value = self.catalogue.row(self.shown[index.row()])[index.column()]
            return value if role == _Role.EditRole else value[:400].replace("\n", " ")
        marks = (_Role.BackgroundRole, _Role.DecorationRole, _Role.ToolTipRole, _Role.AccessibleDescriptionRole)
        if role not in marks or not (faults := self.faults(index.row(), index.column())):
            return tooltip(self.data(index)) if role == _Role.ToolTipRole else None
        tone, words = tone_of(faults[0].severity), " ".join(str(fault.message) for fault in faults)
        tint = QColor(tone.colour)
        tint.setAlpha(34)
        return (tint, tone_icon(tone), tooltip(words), words)[marks.index(_Role(role))]

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        if value != self.data(index, _Role.EditRole):
            self.edited.emit(self.shown[index.row()], index.column(), value)
        return True
