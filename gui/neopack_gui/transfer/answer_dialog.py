"""Writes the answers to a business system's batch."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QLineEdit, QWidget

from neopack_core.model.settings import Settings
from neopack_core.plumbing.messages import tr
from neopack_core.steps.checks.batches import CheckedBatch, answer_batches, check_batches
from neopack_core.steps.sources.columns import Column
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.activity import Activity
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import Form, button, column, fit_screen, label, row
from neopack_gui.widgets.findings import FindingList
from neopack_gui.worker import Worker


class AnswerDialog(QDialog):
    def __init__(self, parent: QWidget, batch: Path, settings: Settings) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("mending.answer_title"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._checked: list[CheckedBatch] = []
        self._reasons: dict[str, str] = {}
        self.worker = Worker(self)
        self.banner, self.findings = Banner(), FindingList()
        self.worker.failed.connect(self.banner.show_finding)
        self.finished.connect(self.worker.abandon)
        self.card, self.reason = QComboBox(), QLineEdit(placeholderText=tr("mending.reason_note"))
        self.card.setFixedWidth(240)
        self.card.currentIndexChanged.connect(
            lambda: self.reason.setText(self._reasons.get(self.card.currentData(), ""))
        )
        self.reason.textEdited.connect(self._set_reason)
        self.reason.setAccessibleName(tr("mending.reason_note"))
        self.acceptance = QCheckBox(tr("mending.accept"))
        self.write = button(tr("mending.write_answers"), self._choose_folder, "primary")
        form = Form()
        form.add(tr("mending.return_card"), self.card, (self.reason, 1))
        heading = column(
            label(tr("mending.answer_title"), "title"), label(tr("mending.answer_note"), "muted", wrap=True), spacing=0
        )
        footer = row(self.acceptance, None, button(tr("window.close"), self.reject), self.write)
        body = (Activity(self.worker), self.banner, (self.findings, 1000), None)
        self.setLayout(column(heading, *body, form, footer, spacing=10, margin=16))
        self.worker.busy_changed.connect(self._enable)
        fit_screen(self, 820, 520)
        self.worker.start(lambda progress: check_batches(batch, settings, progress), self._show)

    def _show(self, checked: list[CheckedBatch]) -> None:
        self._checked = checked
        faults = [fault for each in checked for fault in each.faults]
        self.findings.show_findings(faults)
        for folder in (folder for each in checked for folder in each.reader.folders.values()):
            self.card.addItem(folder.values.get(Column.FOLDER_TITLE, folder.id), folder.id)
        if faults:
            self.banner.say(Tone.ERROR, tr("batch.fault_summary", count=len(faults)), tr("mending.will_return"))
        else:
            self.banner.say(Tone.GOOD, tr("mending.batch_sound"))

    def _set_reason(self, text: str) -> None:
        self._reasons = {
            card: why for card, why in {**self._reasons, self.card.currentData(): text}.items() if card and why.strip()
        }
        self._enable()

    def _enable(self) -> None:
        is_ready = bool(self._checked) and not self.worker.is_busy
        self.write.setEnabled(is_ready)
        self.acceptance.setEnabled(is_ready and not self._reasons and any(not each.faults for each in self._checked))

    def _choose_folder(self) -> None:
        if out := dialogs.choose_folder(self, tr("wizard.output")):
            checked, reasons, accept = (
                self._checked,
                dict(self._reasons),
                self.acceptance.isEnabled() and self.acceptance.isChecked(),
            )
            self.worker.start(lambda _: answer_batches(checked, out, reasons, accept=accept), self._written)

    def _written(self, paths: list[Path]) -> None:
        self.banner.say(Tone.GOOD, tr("mending.saved", path=paths[0].parent), "\n".join(path.name for path in paths))
