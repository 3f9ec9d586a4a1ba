"""Step 6: the size of the media, what goes on each, and where to write them."""

from dataclasses import replace
from pathlib import Path

import platformdirs
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWizard

from neopack_core.findings import Finding, Refusal, explain
from neopack_core.media.capacity import parse_capacity
from neopack_core.messages import size_text, tr
from neopack_core.progress import Progress
from neopack_core.transfer.output import check_output, suggest_output
from neopack_core.transfer.plan import Medium, Options, Plan, plan_transfer
from neopack_gui.theme import Tone
from neopack_gui.transfer.state import TransferState
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import Form, button
from neopack_gui.widgets.media import CapacityChooser, Load, MediaTree
from neopack_gui.widgets.steps import Step


class MediaPage(Step):
    def __init__(self, state: TransferState) -> None:
        super().__init__(tr("wizard.media_step"), tr("wizard.media_title"))
        self._state = state
        self._planned: Plan | None = None
        self.setCommitPage(True)
        self.setButtonText(QWizard.WizardButton.CommitButton, tr("wizard.start"))
        self.chooser = CapacityChooser(state.preferences.capacity, state.preferences.fill_percent)
        self.keep_order = QCheckBox(tr("wizard.keep_order"))
        self.keep_order.setChecked(state.preferences.keep_order)
        self.media = MediaTree()
        self.skip = QCheckBox(tr("wizard.skip_too_big"))
        self.out = QLineEdit()
        self._is_out_chosen = False
        self._typing = QTimer(self, singleShot=True, interval=300)
        self._typing.timeout.connect(self._plan)
        for signal in (self.chooser.changed, self.keep_order.toggled, self.skip.clicked):
            signal.connect(self._edited)
        self.out.textEdited.connect(self.use_output)
        top, bottom = Form(), Form()
        top.add(tr("window.medium"), self.chooser, None, self.keep_order)
        bottom.add(tr("wizard.output"), self.out, button(tr("window.browse"), self._choose_output))
        self.arrange(top, (self.media, 1), self.activity, self.banner, self.skip, bottom)

    def initializePage(self) -> None:
        self._planned = None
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

    def _edited(self) -> None:
        self.worker.abandon()
        self._state.plan = None
        self.completeChanged.emit()
        self._typing.start()

    def _plan(self) -> None:
        state, earlier = self._state, self._planned
        review, settings, keys, preferences = state.review, state.settings, state.keys, state.preferences
        assert review is not None and keys is not None
        capacity, fill, keep_order = self.chooser.capacity, self.chooser.fill.value(), self.keep_order.isChecked()
        skip_invalid = state.skip_invalid or self.skip.isChecked()
        chosen = dialogs.typed_path(self.out.text()) if self._is_out_chosen else None
        parent = Path(preferences.output_parent or platformdirs.user_documents_dir())

        def plan(progress: Progress) -> tuple[Plan, Path | None, Finding | None]:
            options = Options(
                preferences.year, preferences.round, parse_capacity(capacity, fill), keep_order, skip_invalid
            )
            is_same = earlier is not None and earlier.options == options
            planned = earlier if earlier and is_same else plan_transfer(review, settings, keys, options, progress)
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
        self.worker.start(plan, self._show_plan)

    def _show_plan(self, result: tuple[Plan, Path | None, Finding | None]) -> None:
        plan, out, obstacle = result
        self._planned = plan
        self.media.show_media([_load(medium, plan) for medium in plan.media])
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
            self.banner.say(Tone.INFO, summary)


def _load(medium: Medium, plan: Plan) -> Load:
    parts = [
        Load(d.folder.title if d.is_whole else tr("wizard.folder_part", title=d.folder.title), d.records, d.size_bytes)
        for d in medium.directories
    ]
    return Load(
        medium.name, medium.records, medium.size_bytes, medium.used_bytes / plan.options.capacity.size_bytes, parts
    )
