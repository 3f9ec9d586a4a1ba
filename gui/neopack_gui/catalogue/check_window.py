"""The receiver's side: the four checks on a disc, a folder, an image or one file."""

from pathlib import Path

from PySide6.QtWidgets import QDialog, QWidget

from neopack_core.jobs.catalogue.handover import write_receipt
from neopack_core.jobs.catalogue.inspection import Inspection, inspect
from neopack_core.jobs.catalogue.verdicts import Check, Result
from neopack_core.plumbing.findings import has_errors
from neopack_core.plumbing.messages import tr
from neopack_gui.catalogue.verdicts import VerdictCards
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.activity import Activity
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import button, column, fit_screen, label, row, scrolling
from neopack_gui.widgets.findings import FindingList
from neopack_gui.worker import Worker


class CheckWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        title = tr("catalogue_window.receive_title")
        self.setWindowTitle(f"{title} - neopack")
        self.worker = Worker(self)
        self._found: Inspection | None = None
        self.banner, self.verdicts, self.findings = Banner(), VerdictCards(), FindingList()
        self.worker.failed.connect(self.banner.show_finding)
        self.finished.connect(self.worker.abandon)
        self.where = label(tr("catalogue_window.receive_note"), "muted", wrap=True)
        self.form = button(tr("catalogue_window.save_form"), lambda: self.save_form(dialogs.choose_folder(self, title)))
        self.form.setEnabled(False)
        choices = row(
            button(
                tr("catalogue_window.choose_disc"), lambda: self.check(dialogs.choose_folder(self, title)), "primary"
            ),
            button(tr("catalogue_window.choose_image"), lambda: self.check(dialogs.choose_file(self, title))),
            None,
        )
        heading = column(label(title, "title"), self.where, spacing=0)
        body = column(heading, choices, Activity(self.worker), self.banner, self.verdicts, (self.findings, 1000), None)
        close = row(self.form, None, button(tr("window.close"), self.reject))
        self.setLayout(column((scrolling(body), 1), close, spacing=12, margin=20))
        fit_screen(self, 900, 620)

    def check(self, path: Path | None) -> None:
        if path is not None:
            self.where.setText(str(path))
            self.form.setEnabled(False)
            self.banner.clear()
            self.verdicts.show_results(None)
            self.findings.show_findings(())
            self.worker.start(lambda progress: inspect([path], None, progress), self._show)

    def _show(self, found: Inspection) -> None:
        self._found, rows = found, sum(summary.rows for summary in found.summaries)
        tone = Tone.ERROR if has_errors(found.findings) else Tone.GOOD
        key = "catalogue_window.found_errors" if tone is Tone.ERROR else "catalogue_window.found_none"
        unhashed = [tr("catalogue.no_checksums")] if found.results[Check.AUTHENTICITY] is Result.NOT_CHECKED else []
        self.banner.say(tone, tr(key, count=rows), "\n".join([*unhashed, tr("catalogue.left_to_a_person")]))
        self.verdicts.show_results(found.results)
        self.findings.show_findings(found.findings)
        self.form.setEnabled(True)

    def save_form(self, directory: Path | None) -> None:
        if directory is not None and (found := self._found) is not None:
            self.worker.start(
                lambda _: write_receipt(found, directory),
                lambda paths: self.banner.say(Tone.INFO, tr("catalogue_window.form_saved"), "\n".join(map(str, paths))),
            )
