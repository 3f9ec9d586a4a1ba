"""The jobs that were begun and not finished."""

from collections.abc import Callable

from PySide6.QtWidgets import QDialog

from neopack_core.plumbing.messages import tr
from neopack_core.steps.sources.saved_job import Job, unfinished_jobs
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import button, column, fit_screen, label, row
from neopack_gui.widgets.table import ColumnOf, Table
from neopack_gui.worker import Worker


class JobsWindow(QDialog):
    def __init__(self, resume: Callable[[Job], object]) -> None:
        super().__init__()
        self.setWindowTitle(f"{tr('home.resume')} - neopack")
        self._resume = resume
        self.worker = Worker(self)
        self.table: Table[Job] = Table(
            tr("home.resume"),
            ColumnOf(tr("wizard.source"), lambda job: ", ".join(path.name for path in job.sources)),
            ColumnOf(
                tr("home.job_state"), lambda job: tr("home.job_building" if job.out else "home.job_preparing"), 170
            ),
            ColumnOf(tr("home.job_saved"), lambda job: f"{job.saved:%Y-%m-%d %H:%M}", 140),
            ColumnOf(tr("home.job_edits"), lambda job: f"{len(job.steps):,}", 70, is_number=True),
        )
        self.go_on = button(tr("home.resume"), self._go_on, "primary")
        self.go_on.setDefault(True)
        self.discard = button(tr("home.discard"), self._discard)
        self.table.doubleClicked.connect(self._go_on)
        heading = column(
            label(tr("home.resume"), "title"), label(tr("home.resume_note"), "muted", wrap=True), spacing=0
        )
        footer = row(self.discard, None, button(tr("window.close"), self.reject), self.go_on)
        self.setLayout(column(heading, (self.table, 1), footer, spacing=12, margin=20))
        fit_screen(self, 760, 400)
        self.worker.start(lambda _: unfinished_jobs(), self._show)

    def _show(self, jobs: list[Job]) -> None:
        self.table.show_values(jobs)
        self.go_on.setEnabled(bool(jobs))
        self.discard.setEnabled(bool(jobs))

    def _go_on(self) -> None:
        if job := self.table.current():
            self.accept()
            self._resume(job)

    def _discard(self) -> None:
        def discard(job: Job) -> None:
            job.file.unlink(missing_ok=True)
            self.worker.start(lambda _: unfinished_jobs(), self._show)

        if job := self.table.current():
            dialogs.confirm(self, tr("home.discard_question"), tr("home.discard"), lambda: discard(job))
