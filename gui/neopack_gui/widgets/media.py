"""Choosing a medium, and seeing how full each one will be."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QSpinBox,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from neopack_core.plumbing.messages import size_text, tr
from neopack_core.steps.media.capacity import DISC_NAMES, DISCS
from neopack_gui import theme
from neopack_gui.widgets.basics import as_list, label, row, tooltip
from neopack_gui.widgets.table import Index, RoomyRows, alignment

_FILL_COLUMN = 3
_FILL = Qt.ItemDataRole.UserRole


class CapacityChooser(QWidget):
    changed = Signal()

    def __init__(self, capacity: str, fill_percent: int) -> None:
        super().__init__()
        self.medium = QComboBox()
        for disc in DISCS:
            self.medium.addItem(DISC_NAMES[disc], disc)
        self.medium.addItem(tr("window.other_size"), "")
        self.medium.setCurrentIndex(self.medium.findData(capacity if capacity in DISCS else ""))
        self.size_field = QLineEdit("5GB" if capacity in DISCS else capacity, placeholderText="5GB")
        self.size_field.setAccessibleName(tr("window.other_size"))
        self.size_field.setFixedWidth(84)
        self.fill = QSpinBox(minimum=1, maximum=100, value=fill_percent, suffix=" %")
        self.fill.setAccessibleName(tr("window.fill_to"))
        self.fill.setFixedWidth(88)
        self.setLayout(row(self.medium, self.size_field, label(tr("window.fill_to"), "muted"), self.fill))
        self.setFocusProxy(self.medium)
        self.medium.setAccessibleName(tr("window.medium"))
        for signal in (self.medium.currentIndexChanged, self.size_field.textChanged, self.fill.valueChanged):
            signal.connect(self._changed)
        self._changed()

    @property
    def capacity(self) -> str:
        """As ``parse_capacity`` reads it."""
        return str(self.medium.currentData() or self.size_field.text())

    def _changed(self) -> None:
        self.size_field.setVisible(not self.medium.currentData())
        self.changed.emit()


@dataclass(frozen=True, slots=True)
class Load:
    """A medium with the share of it that is used, or one of the ``parts`` on it."""

    name: str
    records: int
    size_bytes: int
    fill: float | None = None
    parts: Sequence["Load"] = ()


class _FillBars(RoomyRows):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        if (fill := index.data(_FILL)) is None:
            return
        track = QRectF(option.rect.left() + 14, option.rect.center().y() - 4, option.rect.width() - 62, 10)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for colour, share in (("#c9d3e3", 1), (theme.ACCENT, fill)):
            painter.setBrush(QColor(colour))
            painter.drawRoundedRect(
                QRectF(track.topLeft(), track.size()).adjusted(0, 0, (share - 1) * (track.width() - 4), 0), 5, 5
            )
        painter.restore()


class MediaTree(QTreeWidget):
    """A medium's rows are made when it is opened, since it can hold thousands of folders."""

    def __init__(self) -> None:
        super().__init__()
        self._media: Sequence[Load] = ()
        self.setHeaderLabels([tr("window.medium"), tr("wizard.records"), tr("wizard.size"), tr("window.how_full")])
        for column in (1, 2, _FILL_COLUMN):
            self.headerItem().setTextAlignment(column, alignment(is_number=True))
        self.setItemDelegate(_FillBars(self))
        as_list(self, tr("window.medium"), 0, 76, 90, 230)
        self.itemExpanded.connect(self._open)

    def show_media(self, media: Sequence[Load]) -> None:
        self.clear()
        self._media = media
        self.addTopLevelItems(list(_items(media, "transfer")))
        if sum(len(medium.parts) for medium in media) <= 100:
            for index in range(len(media)):
                self.setExpanded(self.model().index(index, 0), True)

    def _open(self, item: QTreeWidgetItem) -> None:
        if not item.childCount():
            item.addChildren(list(_items(self._media[self.indexOfTopLevelItem(item)].parts, "folder")))


def _items(loads: Sequence[Load], icon: str) -> Iterable[QTreeWidgetItem]:
    for load in loads:
        percent = "" if load.fill is None else f"{load.fill:.0%}"
        item = QTreeWidgetItem([load.name, f"{load.records:,}", size_text(load.size_bytes), percent])
        item.setIcon(0, theme.icon(icon, theme.ACCENT if load.parts else theme.MUTED))
        item.setToolTip(0, tooltip(load.name))
        item.setData(_FILL_COLUMN, _FILL, load.fill)
        for column in (1, 2, _FILL_COLUMN):
            item.setTextAlignment(column, alignment(is_number=True))
        if load.parts:
            item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
        yield item
