"""A SIARD file: its schemas and tables, their rows page by page, and its faults."""

from importlib.resources.abc import Traversable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import (
    QSpinBox,
    QSplitter,
    QStackedWidget,
    QTabBar,
    QTableView,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from neopack_core.formats.siard import model, preview
from neopack_core.formats.siard.archive import describe
from neopack_core.formats.siard.check import check_siard
from neopack_core.plumbing.findings import Finding, has_errors
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.names import safe_name
from neopack_gui import theme
from neopack_gui.datasets.row_grid import RowModel
from neopack_gui.datasets.value_pane import ValuePane
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.activity import Activity
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import as_list, button, column, label, row
from neopack_gui.widgets.findings import FindingList
from neopack_gui.widgets.table import ColumnOf, RoomyRows, Table, alignment
from neopack_gui.worker import Worker

_FACTS = ("name", "version", "owner", "timespan", "description", "product", "archived", "archiver", "producer")
_ROWS, _COLUMNS, _ABOUT, _CHECK = range(4)
_WIDEST_COLUMN = 240


class SiardView(QWidget):
    """Holds no file open between requests. ``stop`` ends its background work."""

    def __init__(self) -> None:
        super().__init__()
        self.file: Traversable | None = None
        self.database: model.Database | None = None
        self._items: list[model.Table | model.View] = []
        self._is_checked = False
        self.worker, self.checker, self.saver = Worker(self), Worker(self), Worker(self)
        self.banner, self.verdict, self.findings, self.value = Banner(), Banner(), FindingList(), ValuePane()
        for worker in (self.worker, self.checker, self.saver, self.value.saver):
            worker.failed.connect(self.banner.show_finding)
        self.value.saved.connect(self._say_saved)
        self.tree = QTreeWidget()
        self.tree.setHeaderLabels([tr("siard.name"), tr("siard.rows")])
        self.tree.headerItem().setTextAlignment(1, alignment(is_number=True))
        self.tree.setItemDelegate(RoomyRows(self.tree))
        self.tree.setIndentation(12)
        as_list(self.tree, tr("siard.tables"), 0, 72).currentItemChanged.connect(self._show_item)
        self.columns: Table[model.Column] = Table(
            tr("siard.columns"),
            ColumnOf(tr("siard.name"), lambda each: each.name, 140),
            ColumnOf(tr("siard.type"), lambda each: each.full_type, 130),
            ColumnOf(tr("siard.original_type"), lambda each: each.original_type, 110),
            ColumnOf(tr("siard.constraints"), self._constraints, 150),
            ColumnOf(tr("siard.description"), lambda each: each.description),
        )
        self.note = label(role="muted", wrap=True)
        self.facts: Table[tuple[str, str]] = Table(
            tr("siard.about"),
            ColumnOf(tr("siard.name"), lambda fact: fact[0], 160),
            ColumnOf(tr("siard.description"), lambda fact: fact[1]),
        )
        self.tabs, stack = QTabBar(), QStackedWidget()
        self.tabs.setDrawBase(False)
        self.tabs.setExpanding(False)
        for name, layout in (
            (tr("siard.rows"), column(self._rows_tab())),
            (tr("siard.columns"), column((self.columns, 1), self.note)),
            (tr("siard.about"), column(self.facts)),
            (tr("siard.check"), column(Activity(self.checker), self.verdict, (self.findings, 1000), None)),
        ):
            self.tabs.addTab(name)
            stack.addWidget(page := QWidget())
            page.setLayout(layout)
        self.tabs.currentChanged.connect(stack.setCurrentIndex)
        self.tabs.currentChanged.connect(self._check)
        right = QWidget()
        right.setLayout(column(self.tabs, (stack, 1), spacing=0))
        self.body = QSplitter()
        self.body.addWidget(self.tree)
        self.body.addWidget(right)
        self.body.setStretchFactor(1, 1)
        self.body.setSizes([230, 700])
        self.body.hide()
        self.setLayout(column(self.banner, (self.body, 1000), None, Activity(self.worker), Activity(self.saver)))

    def _rows_tab(self) -> QSplitter:
        self.rows, self.grid, self.page = RowModel(), QTableView(), QSpinBox()
        self.grid.setModel(self.rows)
        self.grid.setAccessibleName(tr("siard.rows"))
        self.grid.setTabKeyNavigation(False)
        self.grid.setWordWrap(False)
        self.grid.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.grid.horizontalHeader().setResizeContentsPrecision(20)
        self.grid.selectionModel().currentChanged.connect(self._show_cell)
        self.page.setAccessibleName(tr("siard.page"))
        self.page.setKeyboardTracking(False)
        self.page.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        self.page.valueChanged.connect(self._read_page)
        self.previous = button(tr("siard.previous_page"), self.page.stepDown)
        self.next = button(tr("siard.next_page"), self.page.stepUp)
        self.place, self.to_csv = label(role="muted", wrap=True), button(tr("siard.to_csv"), self._save_csv)
        upper, both = QWidget(), QSplitter(Qt.Orientation.Vertical)
        upper.setLayout(column((self.grid, 1), row(self.previous, self.page, self.next, (self.place, 1), self.to_csv)))
        both.addWidget(upper)
        both.addWidget(self.value)
        both.setStretchFactor(0, 1)
        both.setSizes([400, 80])
        return both

    def open_path(self, path: Traversable, *, checks_itself: bool = True) -> None:
        """Without ``checks_itself``, the caller checks the archive and hands the outcome to ``show_findings``."""
        self.stop()
        self.file, self.database, self._is_checked = path, None, not checks_itself
        for part in (self.banner, self.verdict, self.tree):
            part.clear()
        self.findings.show_findings([])
        self.body.hide()
        self.tabs.setCurrentIndex(_ROWS)
        self.tabs.setTabIcon(_CHECK, QIcon())
        self.worker.start(lambda _: describe(path), self._show_database)

    def stop(self) -> None:
        for worker in (self.worker, self.checker, self.saver, self.value.worker, self.value.saver):
            worker.abandon()

    def current(self) -> model.Table | model.View | None:
        item = self.tree.currentItem()
        index = item.data(0, Qt.ItemDataRole.UserRole) if item else None
        return None if index is None else self._items[index]

    def _show_database(self, database: model.Database) -> None:
        self.database, self._items = database, []
        first = None
        for schema in database.schemas:
            parent = QTreeWidgetItem(self.tree, [schema.name])
            parent.setIcon(0, theme.icon("folder"))
            parent.setFlags(Qt.ItemFlag.ItemIsEnabled)
            members: tuple[model.Table | model.View, ...] = (*schema.tables, *schema.views)
            for member in members:
                amount = f"{member.rows:,}" if isinstance(member, model.Table) else tr("siard.view")
                item = QTreeWidgetItem(parent, [member.name, amount])
                item.setTextAlignment(1, alignment(is_number=True))
                item.setData(0, Qt.ItemDataRole.UserRole, len(self._items))
                self._items.append(member)
                first = first or item
        self.facts.show_values([(tr(f"siard.fact_{n}"), value) for n in _FACTS if (value := getattr(database, n))])
        self.tree.expandAll()
        self.body.show()
        if first:
            self.tree.setCurrentItem(first)

    def _constraints(self, described: model.Column) -> str:
        table, name = self.current(), described.name
        marks = [] if described.is_nullable else ["NOT NULL"]
        if isinstance(table, model.Table):
            marks[:0] = [
                "PK" if key is table.primary_key else "UNIQUE" for key in table.unique_keys if name in key.columns
            ]
            marks += [f"→ {key.table}" for key in table.foreign_keys if name in key.columns]
        return ", ".join(marks)

    def _show_item(self) -> None:
        if (member := self.current()) is None:
            return
        self.columns.show_values(member.columns)
        notes = [member.query] if isinstance(member, model.View) else [f"CHECK {c.condition}" for c in member.checks]
        self.note.setText("\n".join(filter(None, (member.description, *notes)))[:1500])
        self.to_csv.setEnabled(isinstance(member, model.Table))
        pages = -(-member.rows // preview.PAGE_ROWS) if isinstance(member, model.Table) else 1
        self.page.blockSignals(True)
        self.page.setRange(1, max(1, min(pages, 2**31 - 1)))
        self.page.setValue(1)
        self.page.blockSignals(False)
        self._read_page()
        if isinstance(member, model.View):
            self.tabs.setCurrentIndex(_COLUMNS)

    def _read_page(self) -> None:
        file, table, page = self.file, self.current(), self.page.value() - 1
        self.previous.setEnabled(page > 0)
        self.next.setEnabled(page + 1 < self.page.maximum())
        self.worker.abandon()
        self.banner.clear()
        self.rows.replace(table.columns if table else (), [])
        self.place.clear()
        self.value.hide()
        if file and isinstance(table, model.Table):
            self.worker.start(
                lambda progress: preview.read_page(file, table, page, progress),
                lambda rows: self._show_page(table, page * preview.PAGE_ROWS, rows),
            )

    def _show_page(self, table: model.Table, first: int, rows: list[preview.Row]) -> None:
        self.rows.replace(table.columns, rows, first)
        place = tr("siard.page_rows", first=first + 1, last=first + len(rows), total=table.rows)
        self.place.setText(place if rows else tr("siard.no_rows"))
        self.grid.resizeColumnsToContents()
        for index in range(len(table.columns)):
            self.grid.setColumnWidth(index, min(self.grid.columnWidth(index) + 8, _WIDEST_COLUMN))

    def _show_cell(self) -> None:
        if self.file and (index := self.grid.currentIndex()).isValid():
            self.value.show()
            self.value.show_value(self.file, self.rows.columns[index.column()].name, self.rows.value(index))

    def _save_csv(self) -> None:
        file, table = self.file, self.current()
        if file and isinstance(table, model.Table):
            name = safe_name(f"{table.name}.csv")
            if target := dialogs.choose_new_file(self, tr("siard.to_csv"), name, tr("siard.csv_files")):
                self.saver.start(
                    lambda p: preview.export_csv(file, table, target, p), lambda _: self._say_saved(target)
                )

    def _say_saved(self, path: Path) -> None:
        self.banner.say(Tone.GOOD, tr("siard.saved", path=path))

    def _check(self) -> None:
        """A large archive takes minutes, so it is checked only once the clerk asks."""
        if (file := self.file) and self.tabs.currentIndex() == _CHECK and not self._is_checked:
            self._is_checked = True
            self.checker.start(lambda progress: check_siard(file, progress), self.show_findings)

    def show_findings(self, findings: list[Finding]) -> None:
        """The outcome of a check, also of one that the caller has made."""
        self._is_checked = True
        has_failed = has_errors(findings)
        self.verdict.say(Tone.ERROR if has_failed else Tone.GOOD, tr("siard.failed" if has_failed else "siard.passed"))
        self.findings.show_findings(findings)
        self.tabs.setTabIcon(_CHECK, theme.tone_icon(Tone.ERROR if has_failed else Tone.GOOD))
        if has_failed:
            self.tabs.setCurrentIndex(_CHECK)
