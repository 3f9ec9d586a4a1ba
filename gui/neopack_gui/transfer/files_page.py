"""The step at which rows without files and files without rows are paired."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QMimeData, Qt, Signal
from PySide6.QtGui import QDrag, QDragEnterEvent, QDragMoveEvent, QDropEvent, QMouseEvent, QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QApplication, QLineEdit

from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.downloads.attach import Stray
from neopack_core.steps.sources.downloads.pairing import Want, lack_of, pairing_step, wants
from neopack_gui import theme
from neopack_gui.transfer.mending import Mending
from neopack_gui.transfer.state import Loaded, TransferState
from neopack_gui.transfer.viewing import view_over
from neopack_gui.viewer.window import ViewerWindow
from neopack_gui.widgets.basics import button, column, label, row
from neopack_gui.widgets.steps import Step
from neopack_gui.widgets.table import ColumnOf, Table

DRAGGED = "application/x-neopack-files"
_MOST_FOUND = 200


class _Files(Table[Stray]):
    """What is dragged is its selection."""

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton and self.selected():
            if (event.position() - self._pressed).manhattanLength() >= QApplication.startDragDistance():
                drag, data = QDrag(self), QMimeData()
                data.setData(DRAGGED, b"")
                drag.setMimeData(data)
                drag.setPixmap(theme.icon("attachment", theme.ACCENT).pixmap(24))
                drag.exec(Qt.DropAction.LinkAction)
        else:
            super().mouseMoveEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = event.position()
        is_on_selection = self.selectionModel().isSelected(self.indexAt(event.position().toPoint()))
        if not is_on_selection or event.modifiers():  # or several files could not be dragged together
            super().mousePressEvent(event)


class _Rows(Table[Want]):
    dropped = Signal()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(event.mimeData().hasFormat(DRAGGED))

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        event.setAccepted(self._point_at(event))

    def dropEvent(self, event: QDropEvent) -> None:
        if self._point_at(event):
            self.dropped.emit()

    def _point_at(self, event: QDropEvent) -> bool:
        index = self.indexAt(event.position().toPoint())
        if is_taken := index.isValid() and event.mimeData().hasFormat(DRAGGED):
            self.setCurrentIndex(index)
        return is_taken


class FilesPage(Step):
    is_optional = True

    def __init__(self, state: TransferState) -> None:
        super().__init__(tr("downloads.step"), tr("downloads.title"), tr("downloads.hint"))
        self._state, self._shown_for = state, state.picking
        self._wants: Sequence[Want] = ()
        self.rows = _Rows(
            tr("downloads.rows"),
            ColumnOf(Column.SERIAL.value, lambda want: want.item.entry.values.get(Column.SERIAL, ""), 125),
            ColumnOf(tr("wizard.date"), lambda want: want.item.entry.values.get(Column.CREATED, "")[:10], 84),
            ColumnOf(tr("wizard.title"), lambda want: want.item.title),
            ColumnOf(tr("downloads.lacks"), lambda want: str(want.lack or ""), 76),
        )
        self.rows.setAcceptDrops(True)
        self.rows.dropped.connect(self._pair)
        self.files = _Files(
            tr("downloads.files"),
            ColumnOf(
                tr("downloads.files"), lambda stray: stray.download.shown, icon=lambda _: theme.icon("attachment")
            ),
        )
        self.files.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.files.current_changed.connect(self._suggest)
        self.rows.current_changed.connect(self._enable)
        self.worker.busy_changed.connect(self._enable)
        self.search = QLineEdit(placeholderText=tr("downloads.search"), clearButtonEnabled=True)
        self.search.setAccessibleName(tr("downloads.search"))
        self.search.textChanged.connect(self._list_rows)
        self.mending = Mending(self, state, self._run)
        self.pair, self.view = button(tr("downloads.pair"), self._pair), button(tr("wizard.preview"), self._view)
        self.again = button(tr("wizard.check_again"), lambda: self._run(state.loader()))
        self.viewer: ViewerWindow | None = None
        lists = row(
            (column(row(label(tr("downloads.rows"), "strong"), (self.search, 1)), (self.rows, 1)), 3), (self.files, 2)
        )
        tools = row(self.pair, self.view, self.mending.undo, None, self.again)
        self.arrange((lists, 1), self.activity, self.banner, tools)

    def is_needed(self) -> bool:
        return bool(self._state.inventory.strays)

    def initializePage(self) -> None:
        self._run(self._state.mender(self._state.job.steps))

    def showEvent(self, event: QShowEvent) -> None:
        """A later page may have mended the records."""
        if self._shown_for is not self._state.picking and not self.worker.is_busy:
            self.initializePage()

    def _run(self, load: Callable[[Progress], Loaded]) -> None:
        def job(progress: Progress) -> tuple[Loaded, list[Want]]:
            loaded = load(progress)
            return loaded, wants(loaded.picking.picked(), loaded.inventory.strays)

        self.worker.start(job, self._loaded)

    def _loaded(self, result: tuple[Loaded, list[Want]]) -> None:
        loaded, self._wants = result
        self._state.take(loaded)
        self._shown_for, strays = loaded.picking, loaded.inventory.strays
        self._list_rows()
        self.files.show_values(strays)
        self.mending.refresh()
        if (lacking := sum(bool(want.lack) for want in self._wants)) or strays:
            headline = tr("downloads.unpaired", rows=lacking, files=len(strays))
            self.banner.say(theme.Tone.WARNING, headline, tr("downloads.unpaired_detail"))
        else:
            self.banner.say(theme.Tone.GOOD, tr("downloads.all_paired"))

    def _list_rows(self) -> None:
        found = self._state.picking.find(self.search.text(), _MOST_FOUND) if self.search.text().strip() else None
        self.rows.show_values(self._wants if found is None else [Want(item, lack_of(item)) for item in found])

    def _suggest(self) -> None:
        """The row that the file might be for."""
        if (stray := self.files.current()) and len(stray.keys) == 1:
            keys = [want.item.entry.key for want in self.rows.rows.values]
            if stray.keys[0] in keys:
                self.rows.setCurrentIndex(self.rows.rows.index(keys.index(stray.keys[0]), 0))
        self._enable()

    def _enable(self) -> None:
        self.pair.setEnabled(bool(self.rows.current() and self.files.current()) and not self.worker.is_busy)
        self.view.setEnabled(self.files.current() is not None)

    def _pair(self) -> None:
        want, strays = self.rows.current(), self.files.selected()
        if want and not self.worker.is_busy:
            self.mending.apply(lambda: pairing_step(want.item, strays))

    def _view(self) -> None:
        if stray := self.files.current():
            self.viewer = view_over(self)
            self.viewer.open_path(Path(stray.download.path))
