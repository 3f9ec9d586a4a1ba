"""Metadata as a tree, under the standard's Korean labels."""

from collections.abc import Sequence

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from neopack_core.jobs.browse.details import Field
from neopack_core.plumbing.messages import tr
from neopack_gui import theme
from neopack_gui.widgets.basics import as_list, tooltip
from neopack_gui.widgets.table import RoomyRows


class MetadataView(QTreeWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setHeaderLabels([tr("viewer.field"), tr("viewer.value")])
        self.setItemDelegate(RoomyRows(self))
        self.setIndentation(14)
        as_list(self, tr("viewer.metadata"), 250, 0)

    def show_fields(self, fields: Sequence[Field]) -> None:
        self.clear()
        self.addTopLevelItems([_row(field) for field in fields])
        self.expandAll()


def _row(field: Field) -> QTreeWidgetItem:
    made = QTreeWidgetItem([field.label, " ".join(field.value.split())])
    made.setToolTip(1, tooltip(field.value))
    if field.children:
        made.setForeground(0, QColor(theme.ACCENT_DARK))
    made.addChildren([_row(child) for child in field.children])
    return made
