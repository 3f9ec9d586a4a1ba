"""Step 5: the export itself."""

from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QLineEdit

from neopack_core.jobs.datasets.export.job import Exported, Request, export
from neopack_core.jobs.datasets.management import items
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import has_errors
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.names import FreeNames
from neopack_gui.datasets.state import DatasetState
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import Form, button, card, column, label, row
from neopack_gui.widgets.findings import FindingList
from neopack_gui.widgets.steps import Step


class ExportPage(Step):
    def __init__(self, state: DatasetState) -> None:
        super().__init__(tr("dataset.export_step"), tr("dataset.export_title"), tr("dataset.export_hint"))
        self._state = state
        self._exported: Request | None = None
        self.owner, self.out = QLineEdit(), QLineEdit()
        self.timespan = QLineEdit(placeholderText=tr("dataset.timespan_example"))
        self.timespan.setAccessibleName(tr("siard.fact_timespan"))
        form = Form()
        form.add(tr("siard.fact_owner"), self.owner, label(tr("siard.fact_timespan")), self.timespan)
        self.start = button(tr("dataset.export"), self._export, "primary")
        form.add(tr("dataset.out_file"), self.out, button(tr("window.browse"), self._browse), self.start)
        self.stop, self.findings = button(tr("dataset.stop"), self.worker.cancel), FindingList()
        self._card = card(column(form))
        self.worker.busy_changed.connect(self._show_busy)
        self.worker.cancelled.connect(lambda: self.banner.say(Tone.INFO, tr("dataset.stopped")))
        self.arrange(self._card, row((self.activity, 1), self.stop), self.banner, (self.findings, 1000), None)
        self.stop.hide()

    def initializePage(self) -> None:
        state, done = self._state, self._exported
        now = (state.address, tuple(state.tables), tuple(state.path_columns))
        if not (done and state.siard and (done.address, done.tables, done.path_columns) == now):
            state.siard = None
            self.banner.clear()
            self.findings.show_findings([])
        self.owner.setText(self.owner.text() or state.table.text(items.AGENCY))
        if state.address and not (state.siard or (self.out.text() and not done)):
            documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
            folder = done.out.parent if done else Path(documents)
            self.out.setText(str(FreeNames(folder).take(f"{state.address.name}_{clock.now():%Y%m%d}.siard")))

    def _browse(self) -> None:
        if path := dialogs.choose_new_file(self, tr("dataset.out_file"), self.out.text(), tr("dataset.siard_files")):
            self.out.setText(str(path))

    def _show_busy(self, is_busy: bool) -> None:
        self._card.setEnabled(not is_busy)
        self.stop.setVisible(is_busy)

    def _export(self) -> None:
        state, table = self._state, self._state.table
        out = dialogs.typed_path(self.out.text())
        empty = next((field for field in (self.owner, self.timespan) if not field.text().strip()), None)
        if empty or not (state.address and out):
            field = empty or self.out
            self.banner.say(Tone.ERROR, tr("dataset.fill_in", name=field.accessibleName()))
            field.setFocus()
            return
        request = Request(
            state.address,
            out if out.suffix.lower() == ".siard" else out.with_name(f"{out.name}.siard"),
            self.owner.text(),
            self.timespan.text(),
            tables=tuple(state.tables),
            path_columns=tuple(state.path_columns),
            name=table.text(items.DATABASE),
            description=table.text(items.OVERVIEW),
            archiver=table.text(items.OFFICER),
        )
        self.banner.clear()
        self.findings.show_findings([])
        self.worker.start(lambda progress: export(request, progress), lambda done: self._show(request, done))

    def _show(self, request: Request, done: Exported) -> None:
        self._exported, self._state.siard, self._state.checked = request, done.path, None
        self.banner.say(Tone.WARNING if has_errors(done.findings) else Tone.GOOD, str(done.summary))
        self.findings.show_findings(done.findings)

    def is_ready(self) -> bool:
        return self._state.siard is not None
