"""Step 3: what the label and the form say, the format, the medium, and where to write."""

from dataclasses import replace
from pathlib import Path

import platformdirs
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QWizard

from neopack_core.jobs.catalogue.choices import remember_choices
from neopack_core.jobs.catalogue.formats import FORMATS
from neopack_core.jobs.catalogue.handover import Order, suggest_folder
from neopack_core.jobs.catalogue.summary import Summary, summarise
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media.capacity import parse_capacity
from neopack_gui.catalogue.state import CatalogueState
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import Form, button
from neopack_gui.widgets.media import CapacityChooser
from neopack_gui.widgets.steps import Step


class MediumPage(Step):
    def __init__(self, state: CatalogueState) -> None:
        super().__init__(
            tr("catalogue_window.medium_step"), tr("catalogue_window.medium_title"), tr("catalogue_window.medium_hint")
        )
        self._state, choices = state, state.choices
        self.setButtonText(QWizard.WizardButton.NextButton, tr("catalogue_window.write"))
        self.archive, self.sending_unit, self.receiving_unit = map(
            QLineEdit, (choices.archive, choices.sender, choices.receiver)
        )
        self.sending_unit.setPlaceholderText(tr("catalogue_window.same_as_archive"))
        self.file_format = QComboBox()
        for name in FORMATS:
            self.file_format.addItem(name.upper(), name)
        self.file_format.setCurrentIndex(max(0, self.file_format.findData(choices.file_format)))
        self.chooser = CapacityChooser(choices.capacity, 100)
        self.images = QCheckBox(tr("catalogue_window.images"))
        self.images.setChecked(True)
        self.out = QLineEdit()
        form = Form()
        for caption, field in (
            (tr("catalogue_form.name_archive"), self.archive),
            (tr("catalogue_form.sender"), self.sending_unit),
            (tr("catalogue_form.receiver"), self.receiving_unit),
        ):
            field.setMaxLength(100)
            form.add(caption, field)
        form.add(tr("catalogue_form.name_format"), self.file_format, None)
        form.add(tr("window.medium"), self.chooser, self.images, None)
        form.add(tr("catalogue_window.out"), self.out, button(tr("window.browse"), self._browse))
        for field in (self.archive, self.out):
            field.textChanged.connect(self.completeChanged)
        self.arrange(self.banner, form, self.activity, None)

    def initializePage(self) -> None:
        draft, parent = self._state.draft, self._state.choices.output_parent or platformdirs.user_documents_dir()
        assert draft is not None

        def job(progress: Progress) -> tuple[Summary, Path]:
            return summarise(draft.catalogue, progress), suggest_folder(Path(parent))

        self.worker.start(job, lambda result: self._describe(*result))

    def _describe(self, summary: Summary, folder: Path) -> None:
        if not self.out.text():
            self.out.setText(str(folder))
        if len(summary.archives) == 1 and not self.archive.isModified():
            self.archive.setText(summary.archives[0])
        headline = tr("catalogue_window.summary", count=summary.rows, years=summary.years)
        self.banner.say(Tone.INFO, headline, tr("catalogue_window.references", references=summary.references))

    def is_ready(self) -> bool:
        return bool(self.archive.text().strip() and dialogs.typed_path(self.out.text()))

    def validatePage(self) -> bool:
        state, out = self._state, dialogs.typed_path(self.out.text())
        assert out is not None
        try:
            capacity = parse_capacity(self.chooser.capacity, self.chooser.fill.value())
        except Refusal as refusal:
            self.banner.show_finding(refusal.finding)
            return False
        archive, sender, receiver = (
            field.text().strip() for field in (self.archive, self.sending_unit, self.receiving_unit)
        )
        name = self.file_format.currentData()
        state.order, state.out = Order(name, capacity, archive, sender, receiver, self.images.isChecked()), out
        state.choices = replace(state.choices, archive=archive, sender=sender, receiver=receiver, file_format=name)
        state.choices = replace(state.choices, capacity=self.chooser.capacity, output_parent=str(out.parent))
        remember_choices(state.choices)
        return True

    def _browse(self) -> None:
        if parent := dialogs.choose_folder(self, tr("catalogue_window.out"), self._state.choices.output_parent):
            self.out.setText(str(suggest_folder(parent)))
