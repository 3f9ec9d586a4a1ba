"""How the preservation copies came out: how many there are, and the rest by reason, to look at, retry or supply."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QDialog, QPushButton, QWidget

from neopack_core.formats.documents.outcomes import Outcome, Summary, summarize
from neopack_core.jobs.browse.documents import unpacked_pair
from neopack_core.plumbing.messages import tr
from neopack_gui.viewer.content import BOTH, ContentPage
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import button, column, fit_screen, label, row
from neopack_gui.widgets.table import ColumnOf, Table


class CopiesPane(QWidget):
    """``supplied`` gives the paths of an original and of the clerk's copy of it."""

    retry = Signal()
    supplied = Signal(Path, Path)

    def __init__(self) -> None:
        super().__init__()
        self.summary = summarize(())
        self.dialog: PairDialog | None = None
        self.headline, self.remedy = label(role="strong"), label(role="muted", wrap=True)
        self.groups = QComboBox()
        self.groups.setAccessibleName(tr("copies.title"))
        self.groups.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.groups.currentIndexChanged.connect(self._show_group)
        self.table: Table[Outcome] = Table(
            tr("copies.title"),
            ColumnOf(tr("copies.document"), lambda outcome: outcome.component.name, 180),
            ColumnOf(tr("window.what"), lambda outcome: outcome.gist),
            ColumnOf(tr("copies.record"), lambda outcome: outcome.subject, 190),
        )
        self.table.current_changed.connect(self._explain)
        self.table.activated.connect(lambda: self._preview())
        self.preview, self.supply = (
            button(tr("copies.preview"), self._preview),
            button(tr("copies.supply"), self._supply),
        )
        self.again = button(tr("copies.retry"), self.retry.emit)
        top, actions = row(self.headline, (self.groups, 1)), row(self.preview, self.supply, self.again, None)
        self.setLayout(column(top, (self.table, 1), actions, self.remedy, spacing=6))

    def show_summary(self, summary: Summary) -> None:
        self.summary = summary
        self.headline.setText(self.summary.headline.text())
        self.groups.clear()
        self.groups.addItems([group.message.text() for group in self.summary.groups])
        for widget in (self.groups, self.table, self.remedy, self.preview, self.supply, self.again):
            widget.setVisible(bool(self.summary.groups))
        self.again.setEnabled(self.summary.with_copy < self.summary.wanted)

    def _show_group(self, index: int) -> None:
        self.table.show_values(self.summary.groups[index].outcomes if index >= 0 else ())

    def _explain(self) -> None:
        outcome = self.table.current()
        self.remedy.setText(" ".join(dict.fromkeys(f.message.remedy() for f in outcome.findings)) if outcome else "")
        for each in (self.preview, self.supply):
            each.setEnabled(outcome is not None)

    def _preview(self) -> None:
        if outcome := self.table.current():
            self.dialog = PairDialog(outcome, self.window())
            self.dialog.open()

    def _supply(self) -> None:
        if outcome := self.table.current():
            original, title = outcome.component.original.path, tr("copies.choose", name=outcome.component.name)
            if copy := dialogs.choose_file(self, title, tr("copies.pdf_files"), str(original.parent)):
                self.supplied.emit(original, copy)


class PairDialog(QDialog):
    """One document, beside its copy if it has one."""

    def __init__(self, outcome: Outcome, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{outcome.component.name} - neopack")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.content = ContentPage()
        self.finished.connect(self.content.stop)
        said = label("\n".join(finding.message.problem() for finding in outcome.findings), wrap=True)
        self.setLayout(column(said, (self.content, 1), row(None, button(tr("window.close"), self.reject)), margin=14))
        for each in self.findChildren(QPushButton):
            each.setAutoDefault(False)  # Enter in the page number must not press a button
        fit_screen(self, 1100, 780)
        self.content.show_pair(unpacked_pair(outcome.component))
        if outcome.component.copy:
            self.content.mode.setCurrentIndex(BOTH)
