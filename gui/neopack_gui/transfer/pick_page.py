"""Step 3: which records go."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QSplitter, QTreeView

from neopack_core.ledger.store import ledger_file
from neopack_core.plumbing.messages import size_text, tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.recording.advising import approved_items
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.edits import can_be_edited, sorting_step
from neopack_core.steps.sources.folders.due import is_due
from neopack_core.steps.sources.interpreting.records import Item
from neopack_core.steps.sources.picking import Filter, Picking, folders_of
from neopack_gui.theme import Tone
from neopack_gui.transfer.editor import Scope
from neopack_gui.transfer.mending import Mending, scope_of
from neopack_gui.transfer.record_pane import RecordPane
from neopack_gui.transfer.record_tree import RecordTree
from neopack_gui.transfer.sorting_dialog import SortingDialog
from neopack_gui.transfer.state import Loaded, TransferState
from neopack_gui.transfer.viewing import view_over
from neopack_gui.viewer.window import ViewerWindow
from neopack_gui.widgets.basics import as_list, button, label, row
from neopack_gui.widgets.steps import Step
from neopack_gui.widgets.table import RoomyRows

# More rows than this are slow to lay out, and no help to see at once.
_OPEN_UP_TO_RECORDS = 300


class PickPage(Step):
    def __init__(self, state: TransferState, *, asks_ledger: bool = False, offers_due: bool = False) -> None:
        super().__init__(tr("wizard.pick_step"), tr("wizard.pick_title"), tr("wizard.pick_hint"))
        self._state = state
        self.search = QLineEdit(placeholderText=tr("wizard.search"), clearButtonEnabled=True)
        self.search.setAccessibleName(tr("wizard.search"))
        self._typing = QTimer(self, singleShot=True, interval=200)
        self._typing.timeout.connect(self._narrow)
        self.search.textChanged.connect(lambda: self._typing.start())
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        self.year = self._facet(tr("wizard.all_years"))
        self.department = self._facet(tr("wizard.all_departments"))
        self.retention = self._facet(tr("wizard.all_retentions"))

        self.records = RecordTree()
        self.records.ticked.connect(self._show_totals)
        self.tree = QTreeView()
        self.tree.setModel(self.records)
        self.tree.setItemDelegate(RoomyRows(self.tree))
        as_list(self.tree, tr("wizard.pick_title"), 0, 92, 78)
        self.tree.selectionModel().currentChanged.connect(self._show_selected)
        self.pane = RecordPane()
        panes = QSplitter(childrenCollapsible=False, handleWidth=8)
        panes.addWidget(self.tree)
        panes.addWidget(self.pane)
        panes.setSizes([640, 360])

        self.pick_all = button(tr("wizard.pick_all"), lambda: self.records.tick_shown(picked=True))
        self.pick_none = button(tr("wizard.pick_none"), lambda: self.records.tick_shown(picked=False))
        self.approved = button(tr("wizard.pick_approved"), self._pick_approved)
        self.approved.setVisible(asks_ledger and ledger_file().exists())
        self.due = button(tr("filing.only_due"), self._pick_due)
        self._offers_due = offers_due
        self.sort = button(tr("filing.sort"), self._sort)
        self.dialog: SortingDialog | None = None
        self.view = button(tr("wizard.preview"), self._view)
        self.viewer: ViewerWindow | None = None
        self.mending = Mending(self, state, lambda mend: self.worker.start(mend, self._mended))
        self.edit = button(tr("mending.edit"), self._edit)
        self.tree.setSelectionMode(QTreeView.SelectionMode.ExtendedSelection)
        self.tree.doubleClicked.connect(lambda index: self._edit() if index.parent().isValid() else None)
        self.worker.busy_changed.connect(lambda is_busy: panes.setEnabled(not is_busy))
        self.totals = label(role="strong", wrap=True)
        self.arrange(
            row((self.search, 1), self.year, self.department, self.retention),
            (panes, 1),
            self.activity,
            self.banner,
            row(
                self.pick_all,
                self.pick_none,
                self.approved,
                self.due,
                None,
                self.view,
                self.sort,
                self.edit,
                self.mending.undo,
            ),
            self.totals,
        )

    def _facet(self, everything: str) -> QComboBox:
        box = QComboBox()
        box.setAccessibleName(everything)
        box.addItem(everything, "")
        box.setMaximumWidth(170)
        box.activated.connect(self._narrow)
        return box

    def initializePage(self) -> None:
        shelves = self._state.picking.shelves
        for box, values in (
            (self.year, {shelf.year for shelf in shelves}),
            (self.department, {shelf.department for shelf in shelves}),
            (self.retention, {shelf.retention for shelf in shelves}),
        ):
            chosen = box.currentData()
            while box.count() > 1:
                box.removeItem(1)
            for value in sorted(filter(None, values)):
                box.addItem(str(value), str(value))
            box.setCurrentIndex(max(0, box.findData(chosen)))
        self.mending.refresh()
        self._narrow()
        self._advise()

    def _advise(self) -> None:
        """A list that an office system exports holds all that the office wrote, and not always its task cards."""
        picking, year = self._state.picking, self._state.preferences.year
        loose = [shelf for shelf in picking.shelves if shelf.items[0].entry.to_derive]
        early = sum(not is_due(shelf.items[0], year) for shelf in loose if shelf.picked) if self._offers_due else 0
        self.sort.setVisible(bool(loose))
        self.due.setVisible(bool(early))
        if unsorted := sum(len(shelf.items) for shelf in loose if not shelf.title):
            self.banner.say(Tone.WARNING, tr("filing.unsorted", count=unsorted), tr("filing.unsorted_detail"))
        elif early:
            self.banner.say(Tone.WARNING, tr("filing.not_due", count=early, year=year), tr("filing.due_rule"))
        else:
            self.banner.clear()

    def _pick_due(self) -> None:
        year = self._state.preferences.year

        def show(loaded: Loaded) -> None:
            self._mended(loaded)
            self.banner.say(Tone.INFO, tr("filing.picked_due", count=loaded.picking.folders), tr("filing.due_rule"))

        self.worker.start(self._state.picker(lambda item: is_due(item, year)), show)

    def _selected(self) -> list[Item]:
        chosen = (self.records.at(index) for index in self.tree.selectionModel().selectedRows())
        items = {each.entry.key: each for shelf, item in chosen for each in ([item] if item else shelf.shown)}
        return [item for item in items.values() if can_be_edited(item)]

    def _sort(self) -> None:
        state, picking = self._state, self._state.picking
        scopes = [scope_of(selected)] if (selected := self._selected()) else []
        shown = [item for shelf in picking.shown for item in shelf.shown]
        if len(shown) > len(selected):
            has_chosen = (
                len(self.tree.selectionModel().selectedRows()) > 1 or self.tree.currentIndex().parent().isValid()
            )
            is_first = bool(self.search.text().strip()) and not has_chosen
            scopes.insert(0 if is_first else len(scopes), Scope(tr("filing.all_shown", count=len(shown)), shown))

        def apply(items: Sequence[Item], title: str) -> None:
            self.mending.apply(lambda: sorting_step(items, title, state.inventory.items))

        if scopes:
            titles = sorted({shelf.title for shelf in picking.shelves} - {""})
            self.dialog = SortingDialog(self, scopes, titles, apply)
            self.dialog.open()

    def _pick_approved(self) -> None:
        items, hidden = self._state.picking.items, self._state.picking.hidden

        def pick(_: Progress) -> Picking:
            wanted = {item.entry.key for item in approved_items(items)}
            return Picking(items, (item.entry.key for item in items if item.entry.key not in wanted), hidden)

        def show(picking: Picking) -> None:
            self._state.picking = picking
            self._narrow()
            self.banner.say(Tone.INFO, tr("wizard.picked_approved", count=picking.folders))

        self.banner.clear()
        self.worker.start(pick, show)

    def _view(self) -> None:
        """The selected record, or all that the selected folder shows."""
        shelf, item = self.records.at(self.tree.currentIndex())
        self.viewer = view_over(self)
        items = [item] if item else shelf.shown
        incomplete = [(each.title, each.components) for each in items if not (each.folder and each.record)]
        self.viewer.show_folders(folders_of(items), self._state.settings, incomplete)

    def _edit(self) -> None:
        if editable := self._selected():
            scopes = [scope_of(editable)]
            if len(everything := [item for item in self._state.picking.picked() if can_be_edited(item)]) > len(
                editable
            ):
                scopes.append(Scope(tr("mending.all_picked", count=len(everything)), everything))
            self.mending.edit(scopes, None if self.tree.currentIndex().parent().isValid() else Column.FOLDER_TITLE)

    def _mended(self, loaded: Loaded) -> None:
        current = self.tree.currentIndex()
        row, parent, top = current.row(), current.parent().row(), self.tree.verticalScrollBar().value()
        offered = self.records.rowCount()
        self._state.take(loaded)
        self.initializePage()
        self.records.offer(offered)
        if (index := self.records.index(row, 0, self.records.index(parent, 0))).isValid():
            self.tree.setCurrentIndex(index)
            self.tree.verticalScrollBar().setValue(top)
            self.tree.scrollTo(index)

    def showEvent(self, event: QShowEvent) -> None:
        """The page after this one may have mended the records or read them again."""
        if self.records.picking is not self._state.picking:
            self.initializePage()

    def is_ready(self) -> bool:
        return self._state.picking.records > 0

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in the search box searches, instead of leaving the page."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.search.hasFocus():
            self._narrow()
        else:
            super().keyPressEvent(event)

    def _narrow(self) -> None:
        picking = self._state.picking
        facets = (box.currentData() for box in (self.year, self.department, self.retention))
        self.records.show(picking, Filter(self.search.text(), *facets))
        if sum(len(shelf.shown) for shelf in picking.shown) <= _OPEN_UP_TO_RECORDS:
            self.tree.expandAll()
        self.tree.setCurrentIndex(self.records.index(0, 0))
        self._show_selected()
        self._show_totals()

    def _show_selected(self) -> None:
        if (index := self.tree.currentIndex()).isValid():
            shelf, item = self.records.at(index)
            self.pane.show_selected(shelf, item, self._state.remarks)
            self.edit.setEnabled(can_be_edited(item or shelf.items[0]))
            self.view.setEnabled(any(each.record or each.components for each in ([item] if item else shelf.shown)))
        else:
            self.view.setEnabled(False)
            self.edit.setEnabled(False)
            self.pane.setPlainText(tr("wizard.no_match"))

    def _show_totals(self) -> None:
        picking = self._state.picking
        total, size = len(picking.items), size_text(picking.size_bytes)
        text = tr("wizard.totals", folders=picking.folders, records=picking.records, total=total, size=size)
        if hidden := picking.records - sum(shelf.shown_picked for shelf in picking.shown):
            text += " " + tr("wizard.hidden_picks", count=hidden)
        self.totals.setText(text)
        self.completeChanged.emit()
