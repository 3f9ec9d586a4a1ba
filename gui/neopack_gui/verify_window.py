"""Verifies a medium, a folder or a package."""

from pathlib import Path

from PySide6.QtWidgets import QDialog

from neopack_core.checks.medium import Verification, verify_path
from neopack_core.messages import tr
from neopack_core.neo.verify import criteria_for
from neopack_core.progress import Progress
from neopack_core.remembered import recall_settings
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.activity import Activity
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import button, column, fit_screen, label, row
from neopack_gui.widgets.findings import FindingList
from neopack_gui.worker import Worker


class VerifyWindow(QDialog):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle(f"{tr('home.verify')} - neopack")
        self.worker = Worker(self)
        self.banner, self.findings = Banner(), FindingList()
        self.worker.failed.connect(self.banner.show_finding)
        self.finished.connect(self.worker.abandon)
        self.where = label(tr("home.verify_note"), "muted", wrap=True)
        choices = row(
            button(
                tr("home.choose_folder"), lambda: self.verify(dialogs.choose_folder(self, tr("home.verify"))), "primary"
            ),
            button(tr("home.choose_file"), lambda: self.verify(dialogs.choose_file(self, tr("home.verify")))),
            None,
        )
        close = row(None, button(tr("window.close"), self.reject))
        title = column(label(tr("home.verify"), "title"), self.where, spacing=0)
        body = (Activity(self.worker), self.banner, (self.findings, 1000), None)
        self.setLayout(column(title, choices, *body, close, spacing=12, margin=20))
        fit_screen(self, 860, 560)

    def verify(self, path: Path | None) -> None:
        if path is None:
            return

        def job(progress: Progress) -> Verification:
            return verify_path(path, criteria_for(recall_settings()), progress)

        self.where.setText(str(path))
        self.banner.clear()
        self.findings.show_findings(())
        self.worker.start(job, self._show)

    def _show(self, result: Verification) -> None:
        tone, key = (Tone.GOOD, "cli.passed") if result.passed else (Tone.ERROR, "cli.failed")
        self.banner.say(tone, tr(key, count=result.packages))
        self.findings.show_findings(result.findings)
