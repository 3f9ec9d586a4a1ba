"""The step at which the clerk confirms or changes what would be signed although no source states it."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QWidget

from neopack_core.plumbing.messages import tr
from neopack_core.steps.sources import edits
from neopack_core.steps.sources.assumed import Assumption, Reach, assumptions_of, confirming_step, reach_of
from neopack_core.steps.sources.columns import CHOICES
from neopack_core.steps.sources.saving import column_note
from neopack_gui.theme import Tone
from neopack_gui.transfer.state import TransferState
from neopack_gui.widgets.basics import card, column, label
from neopack_gui.widgets.steps import Step


class AssumedPage(Step):
    is_optional = True

    def __init__(self, state: TransferState) -> None:
        super().__init__(tr("assumed.step"), tr("assumed.title"), tr("assumed.hint"))
        self._state = state
        self._applied: edits.Step = ()
        self._reach: Reach = {}
        self.answers: dict[Assumption, QComboBox] = {}
        self._list: QWidget = QWidget()
        self._holder = column(self._list)
        self.keep = QCheckBox(tr("assumed.remember"))
        self.keep.setChecked(bool(state.settings.register.assumed))
        self.keep.setVisible(not state.is_practice)
        self.arrange(self._holder, self.keep, None, self.banner)

    def is_needed(self) -> bool:
        return any(item.assumed for item in self._state.picking.picked())

    def initializePage(self) -> None:
        picked, everything = self._state.picking.picked(), self._state.inventory.items
        self._list.hide()
        self.banner.clear()
        self.worker.start(lambda _: reach_of(assumptions_of(picked), everything), self._show)

    def _show(self, reach: Reach) -> None:
        remembered = self._state.settings.register.assumed
        grid, self.answers, self._applied, self._reach = QGridLayout(), {}, (), reach
        grid.setHorizontalSpacing(16)
        grid.setColumnStretch(3, 1)
        for line, assumption in enumerate(reach):
            box = self.answers[assumption] = QComboBox(editable=not assumption.value)
            box.setMinimumWidth(230)
            box.setAccessibleName(assumption.column.value)
            box.addItem(assumption.value or tr("assumed.folder_title"), "")
            for choice in CHOICES.get(assumption.column, ()):
                if choice != assumption.value:
                    box.addItem(str(choice), str(choice))
            box.setCurrentIndex(max(0, box.findData(remembered.get(assumption.name, ""))))
            example = assumption.items[0].title
            grid.addWidget(label(assumption.column.value, "strong"), line, 0)
            grid.addWidget(box, line, 1)
            grid.addWidget(label(tr("filing.records", count=len(assumption.items))), line, 2)
            note = label(tr("assumed.example", title=example[:40]), "muted", wrap=True)
            note.setToolTip(column_note(assumption.column))
            grid.addWidget(note, line, 3)
        shown, self._list = self._list, card(grid)
        self._holder.replaceWidget(shown, self._list)
        shown.hide()
        shown.deleteLater()
        self.banner.say(Tone.WARNING, tr("assumed.headline", count=len(self.answers)), tr("assumed.detail"))

    def validatePage(self) -> bool:
        state = self._state
        answers = {
            each: "" if box.findText(box.currentText()) == 0 else box.currentText()
            for each, box in self.answers.items()
        }
        kept = {each.name: answer or each.value for each, answer in answers.items() if each.value}
        remembered = {**state.settings.register.assumed, **kept} if self.keep.isChecked() else {}
        state.settings = replace(state.settings, register=replace(state.settings.register, assumed=remembered))
        # After Back, these records assume nothing any longer, and a changed answer goes to the same ones.
        if (step := confirming_step(answers, self._reach)) != self._applied:
            self._applied = step
            state.keep_steps((*state.job.steps, step))
        return True
