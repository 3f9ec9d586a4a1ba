"""Step 7: on to the media, as a signed record through the transfer wizard, or as plain files."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QRadioButton

from neopack_core.jobs.datasets import handover
from neopack_core.model.remembered import recall_preferences, recall_settings
from neopack_core.model.settings import Register
from neopack_core.plumbing.findings import Finding, Refusal, has_errors
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media.capacity import parse_capacity
from neopack_core.steps.media.plain_files import write_plain_files
from neopack_core.steps.paperwork.papers import write_papers
from neopack_core.steps.sources.columns import CHOICES, REQUIRED, Column
from neopack_gui.burning.window import BurnWindow
from neopack_gui.datasets.state import DatasetState, Page
from neopack_gui.theme import Tone
from neopack_gui.transfer.state import TransferState
from neopack_gui.transfer.wizard import TransferWizard
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import Form, button, card, column, label, row
from neopack_gui.widgets.findings import FindingList
from neopack_gui.widgets.media import CapacityChooser
from neopack_gui.widgets.steps import Step

_ASKED = (*REQUIRED[:3], Column.TASK, *REQUIRED[3:], Column.REASONS, Column.ACCESS)
_EXAMPLES = {
    Column.DEPARTMENT_CODE: "1234568",
    Column.TASK_ID: "AA000120",
    Column.FOLDER_SERIAL: "1",
    Column.SERIAL: "23",
    Column.REASONS: "5, 6",
}


def _caption(name: Column) -> str:
    return tr(f"dataset.record_{name.name.lower()}") if name in _ASKED else name.value


def _show_quietly(field: QLineEdit | QComboBox, text: str) -> None:
    with QSignalBlocker(field):
        if isinstance(field, QComboBox):
            field.setCurrentText(text)
        else:
            field.setText(text)
            field.setCursorPosition(0)


class MediaPage(Step):
    leads_to = Signal(object)  # the QDialog in which the work goes on

    def __init__(self, state: DatasetState) -> None:
        super().__init__(tr("dataset.media_step"), tr("dataset.media_title"))
        self._state = state
        self._dataset: handover.Dataset | None = None
        self.signed, self.plain = QRadioButton(tr("dataset.as_record")), QRadioButton(tr("dataset.as_files"))
        self.signed.setChecked(True)
        self.signed.toggled.connect(self._show_way)
        self.fields: dict[Column, QLineEdit | QComboBox] = {}
        self._suggested: dict[Column, str] = {}
        self._answers = Register()
        forms = Form(), Form()
        for index, name in enumerate(_ASKED):
            field = self.fields[name] = QComboBox() if name in CHOICES else QLineEdit()
            if isinstance(field, QComboBox):
                field.addItems(["", *CHOICES[name]])
                field.currentTextChanged.connect(self._follow_typing)
            else:
                field.setPlaceholderText(tr("dataset.example", value=_EXAMPLES[name]) if name in _EXAMPLES else "")
                field.textChanged.connect(self._follow_typing)
            forms[2 * index // len(_ASKED)].add(_caption(name), field)
        for form in forms:
            form.setVerticalSpacing(4)
        self.sign = button(tr("dataset.go_sign"), self._sign, "primary")
        note = label(tr("dataset.record_note"), "muted", wrap=True)
        self.unstated = label(role="strong", wrap=True)
        fields = row((forms[0], 1), (forms[1], 1), spacing=16)
        self._record = card(column(fields, self.unstated, row((note, 1), self.sign)))
        preferences, form = recall_preferences(), Form()
        self.capacity = CapacityChooser(preferences.capacity, preferences.fill_percent)
        self.out, self.images = QLineEdit(), QCheckBox(tr("dataset.images"))
        self.images.setChecked(True)
        form.add(tr("window.medium"), self.capacity, None, self.images)
        form.add(tr("dataset.out_folder"), self.out, button(tr("window.browse"), self._browse))
        self.write = button(tr("dataset.write_media"), self._write, "primary")
        self._files = card(column(form, row((label(tr("dataset.files_note"), "muted", wrap=True), 1), self.write)))
        self._written = Path()
        self.burn = button(tr("dataset.go_burn"), lambda: self.leads_to.emit(BurnWindow(self._written)), "primary")
        self.reveal = button(tr("dataset.open_folder"), lambda: dialogs.reveal(self._written))
        self.mend, self.findings = button(tr("dataset.go_table"), self._back_to_table), FindingList()
        self.worker.busy_changed.connect(self._show_way)
        self.worker.cancelled.connect(lambda: self.banner.say(Tone.INFO, tr("common.cancelled")))
        ways, after = row(self.signed, self.plain, None, spacing=18), row(self.burn, self.reveal, self.mend, None)
        self.arrange(ways, self.banner, self.activity, after, self._record, self._files, (self.findings, 1000), None)

    def initializePage(self) -> None:
        siard, table, checked = self._state.siard, self._state.table, self._state.checked
        self._dataset = None
        self.banner.clear()
        self.findings.show_findings([])
        for each in (self.burn, self.reveal, self.mend):
            each.hide()
        if siard:
            self.out.setText(self.out.text() or str(siard.with_name(f"{siard.stem}_media")))
            self.worker.start(lambda progress: handover.examine(siard, table, progress, checked), self._show)

    def _show(self, dataset: handover.Dataset) -> None:
        self.findings.show_findings([each for each in dataset.findings if each not in (self._state.checked or ())])
        if has_errors(dataset.findings):
            self.banner.say(Tone.ERROR, tr("dataset.not_ready"))
            self.mend.show()
            return
        with suppress(Refusal, OSError):  # which the transfer wizard will name
            self._answers = recall_settings().register
        self._dataset = dataset
        self._suggest(dataset, {name: text for name, text in self._given().items() if text})

    def _suggest(self, dataset: handover.Dataset, given: Mapping[Column, str]) -> None:
        """Shows what will be signed: in the fields that the clerk has left alone, and in the line of assumed values."""
        record = dataset.record(given)
        for name, typed in self._typed().items():
            if name not in given:
                text = self._suggested[name] = record.values.get(name, "")
                if text != typed:
                    _show_quietly(self.fields[name], text)
        words = [f"{_caption(name)} “{text}”" for name, text in record.unstated(self._answers).items()]
        self.unstated.setText(tr("dataset.unstated", values=", ".join(words)) if words else "")
        self.unstated.setVisible(bool(words))

    def _given(self) -> dict[Column, str]:
        """A suggestion that was left as it is keeps its own origin."""
        return {name: text for name, text in self._typed().items() if text != self._suggested.get(name, "")}

    def _follow_typing(self) -> None:
        if self._dataset:
            self._suggest(self._dataset, self._given())

    def _back_to_table(self) -> None:
        while self.wizard().currentId() > Page.FORM:
            self.wizard().back()

    def _typed(self) -> dict[Column, str]:
        return {n: f.currentText() if isinstance(f, QComboBox) else f.text().strip() for n, f in self.fields.items()}

    def _show_way(self) -> None:
        for part, is_chosen in ((self._record, self.signed.isChecked()), (self._files, not self.signed.isChecked())):
            part.setVisible(is_chosen and self._dataset is not None)
            part.setEnabled(not self.worker.is_busy)

    def _browse(self) -> None:
        if folder := dialogs.choose_folder(self, tr("dataset.out_folder"), self.out.text()):
            self.out.setText(str(folder))

    def _sign(self) -> None:
        if (dataset := self._dataset) is None:
            return
        typed, given = self._typed(), self._given()
        if empty := next((self.fields[name] for name in REQUIRED if not typed[name]), None):
            self.banner.say(Tone.ERROR, tr("dataset.fill_in", name=empty.accessibleName()))
            empty.setFocus()
            return

        def prepare(progress: Progress) -> TransferState:
            transfer = TransferState.recalled()
            transfer.sources = [handover.write_register(dataset, given, progress)]
            return transfer

        self.banner.clear()
        self.worker.start(prepare, lambda transfer: self.leads_to.emit(TransferWizard(transfer)))

    def _write(self) -> None:
        if (dataset := self._dataset) is None or (out := dialogs.typed_path(self.out.text())) is None:
            self.banner.say(Tone.ERROR, tr("dataset.fill_in", name=tr("dataset.out_folder")))
            return
        size, fill, images = self.capacity.capacity, self.capacity.fill.value(), self.images.isChecked()

        def write(progress: Progress) -> tuple[int, tuple[Finding, ...]]:
            known = TransferState.recalled()
            when = known.preferences.year, known.preferences.round
            plain_plan = handover.plan_plain(dataset, known.settings, *when, parse_capacity(size, fill), progress)
            if plain_plan.media:
                write_plain_files(plain_plan, out, progress, images=images, paperwork=write_papers)
            return len(plain_plan.media), plain_plan.findings

        def show(result: tuple[int, tuple[Finding, ...]]) -> None:
            self.findings.show_findings(result[1])
            if result[0]:
                self._written = out
                self.banner.say(Tone.GOOD, tr("dataset.media_done", count=result[0]), str(out))
                self.burn.show()
                self.reveal.show()

        self.banner.clear()
        self.worker.start(write, show)
