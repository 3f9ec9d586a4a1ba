"""The wizard for a request or a report, and the window in which one of the four is chosen."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFormLayout, QGridLayout, QLabel, QPushButton

from neopack_core.formats.archive_messages.kinds import Kind
from neopack_core.jobs.correspondence.reports import REPORTS, check_for_report
from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.review import Review
from neopack_core.steps.sources.interpreting.records import Item
from neopack_core.steps.sources.inventory import Inventory
from neopack_gui import theme
from neopack_gui.burning.window import BurnWindow
from neopack_gui.correspondence.form_page import FormPage
from neopack_gui.correspondence.report_pages import PreviewPage, WrittenPage
from neopack_gui.correspondence.report_state import ReportState
from neopack_gui.transfer.agency_page import AgencyPage
from neopack_gui.transfer.findings_page import FindingsPage
from neopack_gui.transfer.record_steps import RecordsWizard
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import button, card, column, fit_screen, label, picture, row, scrolling
from neopack_gui.widgets.handover import Handover
from neopack_gui.worker import Worker

_ICONS = {"request": "request", "production": "folder", "retention": "history", "status": "office"}


class _ReportFindingsPage(FindingsPage):
    def judge(self, inventory: Inventory, picked: Sequence[Item], progress: Progress) -> Review:
        return check_for_report(inventory, picked, self._state.settings, progress, self._state.memory.conditions)


class ReportWizard(RecordsWizard):
    def __init__(self, state: ReportState) -> None:
        super().__init__(str(state.kind.title))
        self.state, self.handover = state, Handover(self)
        self.agency, self.form = AgencyPage(state), FormPage(state)
        self.preview, self.summary = PreviewPage(state, self.form.filled), WrittenPage(state)
        self.add_steps(self.agency)
        if state.is_from_records:
            self.add_record_steps(state, _ReportFindingsPage(state), is_transfer=False)
            self.pick.hint.setText(tr("reports.pick_hint"))
        self.add_steps(self.form, self.preview, self.summary)
        if not state.kind.has_round:
            _without_round(self.agency)
        self.preview.finding_chosen.connect(self._mend)
        self.summary.disc_ready.connect(self._burn)

    def reject(self) -> None:
        """What was typed exists nowhere else, so it is not dropped without asking."""
        if self.preview.is_writing:
            self.preview.worker.cancel()
        elif self.form.is_edited and not self.state.written:
            dialogs.confirm(self, tr("reports.discard_question"), tr("reports.discard"), lambda: self.done(0))
        else:
            super().reject()

    def _mend(self, finding: Finding | None) -> None:
        if finding and finding.place:
            self.back()
            self.form.go_to(finding)
            self.form.banner.show_finding(finding)

    def _burn(self, out: Path) -> None:
        self.handover.open(BurnWindow(out))


def _without_round(page: AgencyPage) -> None:
    """The yearly reports have none."""
    page.hint.setText(tr("reports.agency_hint"))
    for form in page.findChildren(QFormLayout):
        for number in range(form.rowCount()):
            item = form.itemAt(number, QFormLayout.ItemRole.LabelRole)
            caption = item.widget() if item else None
            if isinstance(caption, QLabel) and caption.buddy() is page.round:
                form.setRowVisible(number, False)
    for text in page.findChildren(QLabel):
        if text.text() == tr("wizard.this_transfer"):
            text.setText(tr("reports.this_report"))


class ReportsWindow(QDialog):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle(f"{tr('reports.window')} - neopack")
        self.worker, self.banner, self.handover = Worker(self), Banner(), Handover(self)
        self.worker.failed.connect(self.banner.show_finding)
        self.finished.connect(self.worker.abandon)
        self.buttons: dict[str, QPushButton] = {}
        grid = QGridLayout()
        grid.setSpacing(12)
        for index, (name, kind) in enumerate(REPORTS.items()):
            self.buttons[name] = start = self._starter(kind)
            about = label(tr(f"reports.about_{name}"), "muted", wrap=True)
            words = column(label(str(kind.title), "heading"), about, None, row(None, start), spacing=3)
            content = row(icon := picture(theme.icon(_ICONS[name], theme.ACCENT), 34), (words, 1), spacing=14)
            content.setAlignment(icon, Qt.AlignmentFlag.AlignTop)
            grid.addWidget(card(content), index // 2, index % 2)
        title = column(
            label(tr("reports.window"), "title"), label(tr("reports.window_note"), "muted", wrap=True), spacing=0
        )
        close = row(None, button(tr("window.close"), self.reject))
        self.setLayout(
            column((scrolling(column(title, self.banner, (grid, 1), spacing=14)), 1), close, spacing=12, margin=20)
        )
        fit_screen(self, 860, 480)

    def _starter(self, kind: Kind) -> QPushButton:
        def start() -> None:
            self.worker.start(lambda _: ReportState.of(kind), lambda state: self.handover.open(ReportWizard(state)))

        made = button(tr("reports.start"), start, "primary")
        made.setAccessibleName(f"{kind.title}: {made.text()}")
        return made
