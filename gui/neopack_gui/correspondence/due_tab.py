"""The history window's first list: what is due, each with the button for its next step."""

from PySide6.QtWidgets import QPushButton, QWidget

from neopack_core.ledger.due import Due, Duty
from neopack_core.plumbing.messages import tr
from neopack_gui.correspondence.history_tabs import beside
from neopack_gui.theme import Tone, tone_icon
from neopack_gui.widgets.basics import column
from neopack_gui.widgets.table import ColumnOf, Table

_MOST_FOLDERS = 200


class DueTab(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.table: Table[Due] = Table(
            tr("history.due"),
            ColumnOf(
                tr("history.due"),
                lambda due: str(due.duty.label),
                130,
                icon=lambda due: tone_icon(Tone.INFO if due.duty is Duty.UNANSWERED else Tone.WARNING),
            ),
            ColumnOf(tr("window.what"), lambda due: str(due.text)),
        )
        self.act = QPushButton()
        self.table.current_changed.connect(self._describe)
        self.table.activated.connect(self.act.click)
        both, self.pane = beside(self.table, self.act)
        self.setLayout(column(both))
        self._describe()

    def _describe(self) -> None:
        self.act.setVisible(self.table.current() is not None)
        if due := self.table.current():
            titles = [f"• {folder.title}" for folder in due.folders[:_MOST_FOLDERS]]
            more = ["…"] * (len(due.folders) > _MOST_FOLDERS)
            self.pane.setPlainText("\n".join((str(due.text), "", str(due.next_step), "", *titles, *more)))
            self.act.setText(tr(f"history.act_{due.duty.name.lower()}"))
