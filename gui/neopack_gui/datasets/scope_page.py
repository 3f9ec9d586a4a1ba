"""Step 3: the tables of the unit function, and the columns that name files."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from neopack_core.jobs.datasets.export.attachments import PathColumn
from neopack_core.jobs.datasets.export.product import TableName
from neopack_core.jobs.datasets.export.snapshot import column_names
from neopack_core.jobs.datasets.management.table import facts_of
from neopack_core.plumbing.messages import tr
from neopack_gui import theme
from neopack_gui.datasets.state import DatasetState
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import Form, as_list, button, column, label, row
from neopack_gui.widgets.steps import Step
from neopack_gui.widgets.table import ColumnOf, RoomyRows, Table

_ON, _OFF = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class PathColumnDialog(QDialog):
    def __init__(self, parent: QWidget, table: TableName, names: list[str]) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{tr('dataset.path_columns')} - {table[1]}")
        self._table = table
        self.column, self.root = QComboBox(), QLineEdit()
        self.prefix = QLineEdit(placeholderText=tr("dataset.prefix_example"))
        self.column.addItems(names)
        form = Form()
        form.add(tr("dataset.column"), self.column)
        form.add(tr("dataset.root"), self.root, button(tr("window.browse"), self._browse))
        form.add(tr("dataset.prefix"), self.prefix)
        self.add = button(tr("dataset.add"), self.accept, "primary")
        self.add.setDefault(True)
        self.add.setEnabled(False)
        self.root.textChanged.connect(lambda text: self.add.setEnabled(dialogs.typed_path(text) is not None))
        buttons = row(None, button(tr("window.cancel"), self.reject), self.add)
        self.setLayout(column(label(tr("dataset.path_note"), "muted", wrap=True), form, buttons, spacing=12, margin=16))
        self.resize(580, 0)

    def _browse(self) -> None:
        if folder := dialogs.choose_folder(self, tr("dataset.root")):
            self.root.setText(str(folder))

    def chosen(self) -> list[PathColumn]:
        name, root = ".".join((*self._table, self.column.currentText())), dialogs.typed_path(self.root.text())
        return [PathColumn(name, root, self.prefix.text().strip())] if root else []


class ScopePage(Step):
    def __init__(self, state: DatasetState) -> None:
        super().__init__(tr("dataset.scope_step"), tr("dataset.scope_title"), tr("dataset.scope_hint"))
        self._state = state
        self.items: dict[TableName, QTreeWidgetItem] = {}
        self.search = QLineEdit(placeholderText=tr("dataset.search"), clearButtonEnabled=True)
        self.search.setAccessibleName(tr("dataset.search"))
        self.search.textChanged.connect(self._filter)
        self.tree, self.count = QTreeWidget(), label(role="muted", wrap=True)
        self.tree.setHeaderHidden(True)
        self.tree.setItemDelegate(RoomyRows(self.tree))
        as_list(self.tree, tr("siard.tables"), 0).itemChanged.connect(self._changed)
        self.tree.currentItemChanged.connect(self._show_paths)
        self.paths: Table[PathColumn] = Table(
            tr("dataset.path_columns"),
            ColumnOf(tr("dataset.column"), lambda each: each.column.partition(".")[2], 150),
            ColumnOf(tr("dataset.root"), lambda each: str(each.root)),
        )
        self.add, self.remove = button(tr("dataset.add_column"), self._add), button(tr("dataset.remove"), self._remove)
        self.all = button(tr("dataset.all"), lambda: self._check_shown(_ON))
        self.none = button(tr("dataset.none"), lambda: self._check_shown(_OFF))
        left = column(row(self.search, self.all, self.none), (self.tree, 1), self.count)
        note = label(tr("dataset.path_hint"), "muted", wrap=True)
        right = column(
            label(tr("dataset.path_columns"), "heading"), note, (self.paths, 1), row(self.add, self.remove, None)
        )
        self.arrange(self.banner, (row((left, 1), (right, 1), spacing=18), 1), self.activity)

    def initializePage(self) -> None:
        state, picked = self._state, set(self._state.tables)
        self.tree.blockSignals(True)
        self.tree.clear()
        self.items, schemas = {}, dict[str, QTreeWidgetItem]()
        for table in state.survey.tables if state.survey else ():
            if table[0] not in schemas:
                parent = schemas[table[0]] = QTreeWidgetItem(self.tree, [table[0]])
                parent.setFlags(parent.flags() | Qt.ItemFlag.ItemIsAutoTristate)
                parent.setIcon(0, theme.icon("folder"))
            item = self.items[table] = QTreeWidgetItem([table[1]])
            item.setCheckState(0, _ON if table in picked else _OFF)
            schemas[table[0]].addChild(item)
        self.tree.blockSignals(False)
        self.tree.expandAll()
        self._filter()
        self._update()

    def _filter(self) -> None:
        wanted = self.search.text().strip().casefold()
        for table, item in self.items.items():
            item.setHidden(wanted not in ".".join(table).casefold())

    def _check_shown(self, check: Qt.CheckState) -> None:
        self.tree.blockSignals(True)
        for item in self.items.values():
            if not item.isHidden():
                item.setCheckState(0, check)
        self.tree.blockSignals(False)
        self._update()

    def _changed(self, item: QTreeWidgetItem) -> None:
        """Qt tells of a schema once after all its tables have changed."""
        if item.childCount():
            self._update()

    def _update(self) -> None:
        state = self._state
        state.tables = [table for table, item in self.items.items() if item.checkState(0) == _ON]
        product = state.survey.product if state.survey else ""
        self.count.setText(tr("dataset.picked", picked=len(state.tables), total=len(self.items), product=product))
        starts = tuple(".".join(table) + "." for table in state.tables)
        state.path_columns = [each for each in state.path_columns if each.column.startswith(starts)]
        self._show_paths()
        self.completeChanged.emit()

    def _current(self) -> TableName | None:
        return next((table for table in self._state.tables if self.items.get(table) is self.tree.currentItem()), None)

    def _show_paths(self) -> None:
        self.paths.show_values(self._state.path_columns)
        self.add.setEnabled(self._current() is not None)
        self.remove.setEnabled(bool(self._state.path_columns))

    def _add(self) -> None:
        if (address := self._state.address) and (table := self._current()):
            self.worker.start(lambda _: column_names(address, table), lambda names: self._ask(table, names))

    def _ask(self, table: TableName, names: list[str]) -> None:
        self.dialog = PathColumnDialog(self, table, names)
        self.dialog.accepted.connect(self._take)
        self.dialog.open()

    def _take(self) -> None:
        self._state.path_columns = list(dict.fromkeys([*self._state.path_columns, *self.dialog.chosen()]))
        self._show_paths()

    def _remove(self) -> None:
        self._state.path_columns = [each for each in self._state.path_columns if each is not self.paths.current()]
        self._show_paths()

    def is_ready(self) -> bool:
        return bool(self._state.tables)

    def validatePage(self) -> bool:
        state = self._state
        if found := state.survey:
            state.learn(
                facts_of(found.product, found.name, state.tables, is_whole=set(found.usual) <= set(state.tables))
            )
        return True
