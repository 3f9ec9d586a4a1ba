"""Step 6: the size of the media, what goes on each, and where to write them."""

from dataclasses import replace
from pathlib import Path

import platformdirs
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWizard

from neopack_core.checks.review import Review
from neopack_core.findings import Finding, Refusal, explain
from neopack_core.media.capacity import parse_capacity
from neopack_core.messages import size_text, tr
from neopack_core.progress import Progress
from neopack_core.transfer.output import check_output, suggest_output
from neopack_core.transfer.plan import Medium, Options, Plan, plan_transfer
from neopack_core.transfer.preserve import add_copies
from neopack_gui.theme import Tone
from neopack_gui.transfer.state import TransferState
from neopack_gui.transfer.viewing import view_over
from neopack_gui.viewer.window import ViewerWindow
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import Form, button, row, tab_pages
from neopack_gui.widgets.findings import FindingList
from neopack_gui.widgets.media import CapacityChooser, Load, MediaTree
from neopack_gui.widgets.steps import Step


class MediaPage(Step):
    def __init__(self, state: TransferState) -> None:
        super().__init__(tr("wizard.media_step"), tr("wizard.media_title"))
        self._state = state
        self._planned: Plan | None = None
        self._preserved: dict[bool, Review] = {}  # by whether copies were made
        self.setCommitPage(True)
        self.setButtonText(QWizard.WizardButton.CommitButton, tr("wizard.start"))
        self.chooser = CapacityChooser(state.preferences.capacity, state.preferences.fill_percent)
        self.keep_order = QCheckBox(tr("wizard.keep_order"))
        self.keep_order.setChecked(state.preferences.keep_order)
        self.copies, self.images = QCheckBox(tr("wizard.copies")), QCheckBox(tr("wizard.images"))
        self.copies.setChecked(state.preferences.copies)
        self.images.setChecked(state.preferences.images)
        self.media, self.notes = MediaTree(), FindingList()
        self.notes.setParent(self)
        self.view = button(tr("wizard.preview"), self._view)
        self.viewer: ViewerWindow | None = None
        self.tabs = tab_pages(tr("wizard.media_title"), hides_single=True)
        self.tabs.addTab(self.media, tr("window.medium"))
        self.skip = QCheckBox(tr("wizard.skip_too_big"))
        self.out = QLineEdit(str(state.out or ""))  # a resumed job goes on where it was writing
        self._is_out_chosen = state.out is not None
        self._typing = QTimer(self, singleShot=True, interval=300)
        self._typing.timeout.connect(self._plan)
        boxes = (self.copies, self.images, self.keep_order)
        for signal in (self.chooser.changed, self.skip.clicked, *(box.toggled for box in boxes)):
            signal.connect(self._edited)
        self.out.textEdited.connect(self.use_output)
        top, bottom = Form(), Form()
        top.add(tr("window.medium"), self.chooser, None, self.view)
        bottom.add(tr("wizard.output"), self.out, button(tr("window.browse"), self._choose_output))
        self.arrange(top, row(*boxes, None, spacing=16), (self.tabs, 1), self.activity, self.banner, self.skip, bottom)

    def initializePage(self) -> None:
        self._planned, self._preserved = None, {}
        self.skip.setChecked(False)
        self.skip.hide()
        self._plan()

    def cleanupPage(self) -> None:
        self._typing.stop()
        super().cleanupPage()

    def is_ready(self) -> bool:
        return self._state.plan is not None

    def validatePage(self) -> bool:
        state = self._state
        if state.plan and state.out:
            state.preferences = replace(
                state.preferences,
                capacity=self.chooser.capacity,
                fill_percent=self.chooser.fill.value(),
                keep_order=self.keep_order.isChecked(),
                copies=self.copies.isChecked(),
                images=self.images.isChecked(),
                output_parent=str(state.out.parent),
            )
            state.remember()
        return state.plan is not None

    def use_output(self, text: str) -> None:
        if self.out.text() != text:
            self.out.setText(text)
        self._is_out_chosen = bool(text.strip())
        self._edited()

    def _choose_output(self) -> None:
        if folder := dialogs.choose_folder(self, tr("wizard.output"), self._state.preferences.output_parent):
            self.use_output(str(folder))

    def _view(self) -> None:
        if self._planned:
            self.viewer = view_over(self)
            self.viewer.show_folders(self._planned.review.folders, self._state.settings)

    def _edited(self) -> None:
        self.worker.abandon()
        self._state.plan = None
        self.completeChanged.emit()
        self._typing.start()

    def _plan(self) -> None:
        state, earlier = self._state, self._planned
        reviewed, settings, keys, preferences = state.review, state.settings, state.keys, state.preferences
        convert, images, preserved = self.copies.isChecked(), self.images.isChecked(), self._preserved
        assert reviewed is not None and keys is not None
        capacity, fill, keep_order = self.chooser.capacity, self.chooser.fill.value(), self.keep_order.isChecked()
        skip_invalid = state.skip_invalid or self.skip.isChecked()
        chosen = dialogs.typed_path(self.out.text()) if self._is_out_chosen else None
        parent = Path(preferences.output_parent or platformdirs.user_documents_dir())

        def plan(progress: Progress) -> tuple[Plan, Path | None, Finding | None]:
            size = parse_capacity(capacity, fill)
            options = Options(preferences.year, preferences.round, size, keep_order, skip_invalid, images=images)
            if convert not in preserved:
                preserved[convert] = add_copies(reviewed, progress, convert=convert)
            review = preserved[convert]
            if earlier and earlier.review is review and earlier.options == options:
                planned = earlier
            else:
                planned = plan_transfer(review, settings, keys, options, progress, earlier)
            if not planned.media:
                return planned, None, next(f for f in planned.findings[len(review.findings) :] if f.is_error)
            out = chosen or suggest_output(planned, parent)
            try:
                check_output(planned, out)
            except (Refusal, OSError) as failure:
                return planned, out, explain(failure)
            return planned, out, None

        state.plan = None
        self.banner.clear()
        self.media.show_media(())
        self.view.setEnabled(False)
        self.worker.start(plan, self._show_plan)

    def _show_plan(self, result: tuple[Plan, Path | None, Finding | None]) -> None:
        plan, out, obstacle = result
        self._planned = plan
        self.media.show_media([_load(medium, plan) for medium in plan.media])
        self.view.setEnabled(True)
        notes = plan.review.findings[len(self._state.review.findings) :] if self._state.review else ()
        self.tabs.removeTab(1)
        if notes:
            self.tabs.addTab(self.notes, tr("wizard.copy_notes", count=len(notes)))
            self.notes.show_findings(notes)
        if out and not self._is_out_chosen:
            self.out.setText(str(out))
        too_big = len(plan.left_out) - len(plan.review.left_out)
        self.skip.setVisible(not self._state.skip_invalid and too_big > 0)
        if obstacle:
            self.banner.show_finding(obstacle)
            return
        self._state.plan, self._state.out = plan, out
        summary = tr(
            "wizard.media_summary", count=len(plan.media), records=plan.records, size=size_text(plan.size_bytes)
        )
        if too_big:
            self.banner.say(
                Tone.WARNING, summary, tr("wizard.too_big_left_out", count=too_big, title=plan.left_out[-1].title)
            )
        else:
            self.banner.say(Tone.INFO, summary, tr("wizard.see_copy_notes") if notes else "")


def _load(medium: Medium, plan: Plan) -> Load:
    parts = [
        Load(d.folder.title if d.is_whole else tr("wizard.folder_part", title=d.folder.title), d.records, d.size_bytes)
        for d in medium.directories
    ]
    return Load(
        medium.name, medium.records, medium.size_bytes, medium.used_bytes / plan.options.capacity.size_bytes, parts
    )
