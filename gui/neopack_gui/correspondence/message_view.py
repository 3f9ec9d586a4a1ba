"""Any message file of NAK 29-2 as a table under the standard's own labels."""

from collections.abc import Sequence
from importlib.resources.abc import Traversable

from PySide6.QtWidgets import QSplitter, QWidget

from neopack_core.formats.archive_messages.parcels import Lines
from neopack_core.formats.archive_messages.table import Field, Row
from neopack_core.formats.archive_messages.viewing import Shown, read_message
from neopack_core.plumbing.messages import tr
from neopack_gui.theme import Tone
from neopack_gui.widgets.activity import Activity
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import column, label
from neopack_gui.widgets.findings import FindingList
from neopack_gui.widgets.table import ColumnOf, Table
from neopack_gui.worker import Worker

_ROWS_MEASURED = 50
_WIDEST = 300


class RowsView(QSplitter):
    """The rows, and beside them the selected one from top to bottom, since a row is wider than a screen."""

    def __init__(self) -> None:
        super().__init__()
        self.setChildrenCollapsible(False)
        self._fields: Sequence[Field] = ()
        self.table: Table[tuple[int, Row]] = Table("")
        self.detail: Table[tuple[str, str]] = Table(
            tr("lists.selected_row"),
            ColumnOf(tr("lists.field"), lambda pair: pair[0], 160),
            ColumnOf(tr("lists.value"), lambda pair: pair[1]),
        )
        self.detail.setMinimumWidth(310)
        self.addWidget(self.table)
        self.addWidget(self.detail)

    def show_rows(self, name: str, fields: Sequence[Field], lines: Lines, titles: Sequence[str] = ()) -> None:
        """A single row needs no table. ``titles`` tell the rows apart where the message itself has only codes."""
        self._fields = fields
        number: ColumnOf[tuple[int, Row]] = ColumnOf(tr("lists.line"), lambda line: str(line[0]), 52, is_number=True)
        columns = [self._column(field, lines) for field in fields]
        if titles:
            columns.insert(0, ColumnOf(tr("wizard.title"), lambda line: titles[line[0] - 1], 170))
        earlier, self.table = self.table, Table(name, number, *columns)
        self.replaceWidget(0, self.table)
        earlier.deleteLater()
        self.table.current_changed.connect(self._show_detail)
        self.table.show_values(lines)
        self.table.setVisible(len(lines) != 1)
        self.detail.setVisible(bool(lines))
        self.setSizes([600, 380])

    def _column(self, field: Field, lines: Lines) -> ColumnOf[tuple[int, Row]]:
        def text(line: tuple[int, Row]) -> str:
            return field.spelled_out(line[1].get(field.name, ""))

        widest = max(map(self.fontMetrics().horizontalAdvance, (field.label, *map(text, lines[:_ROWS_MEASURED]))))
        return ColumnOf(field.label, text, min(widest + 24, _WIDEST))

    def _show_detail(self) -> None:
        _, row = self.table.current() or (0, {})
        self.detail.show_values([(field.label, field.spelled_out(row.get(field.name, ""))) for field in self._fields])


class MessageView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.shown: Shown | None = None
        self.worker = Worker(self)
        self.heading, self.about = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self.banner, self.rows, self.findings = Banner(), RowsView(), FindingList()
        self.worker.failed.connect(self.banner.show_finding)
        title = column(self.heading, self.about, spacing=0)
        self.setLayout(
            column(title, Activity(self.worker), self.banner, (self.rows, 2000), (self.findings, 1000), None)
        )

    def open_path(self, file: Traversable) -> None:
        """Reads in the background. ``shown`` is set once it is on the screen."""
        self.shown = None
        self.heading.setText(file.name)
        self.about.clear()
        self.banner.clear()
        self.rows.hide()
        self.findings.show_findings(())
        self.worker.start(lambda _: read_message(file), lambda shown: self._show(file.name, shown))

    def _show(self, file_name: str, shown: Shown) -> None:
        self.shown, name = shown, shown.name
        part = name.part.table.label if name.part else tr("lists.end_file")
        self.heading.setText(
            f"{name.kind.title} — {part}" if len(name.kind.parts) > 1 or not name.part else str(name.kind.title)
        )
        self.about.setText(f"{file_name}  ·  {tr('lists.rows', count=len(shown.lines))}")
        self.findings.show_findings(shown.findings)
        if shown.fields:
            self.rows.show_rows(part, shown.fields, shown.lines)
            self.rows.show()
        else:
            self.banner.say(Tone.INFO, tr("lists.empty_end"))
