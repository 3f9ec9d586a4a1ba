"""Step 1: which of the four kinds the system is, and what follows from that."""

from dataclasses import replace

from PySide6.QtWidgets import QButtonGroup, QGridLayout, QRadioButton

from neopack_core.jobs.datasets.management import store
from neopack_core.jobs.datasets.management.items import SystemClass
from neopack_core.plumbing.messages import tr
from neopack_gui.datasets.opening import open_table
from neopack_gui.datasets.state import DatasetState
from neopack_gui.theme import Tone
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import button, card, column, label, row
from neopack_gui.widgets.steps import Step


class ClassPage(Step):
    def __init__(self, state: DatasetState) -> None:
        super().__init__(tr("dataset.class_step"), tr("dataset.class_title"), tr("dataset.class_hint"))
        self._state = state
        self.choices: dict[SystemClass, QRadioButton] = {}
        group, grid = QButtonGroup(self), QGridLayout()
        grid.setSpacing(8)
        for index, kind in enumerate(SystemClass):
            choice = self.choices[kind] = QRadioButton(str(kind.label))
            choice.setAccessibleDescription(str(kind.meaning))
            choice.setStyleSheet("font-weight: 700")
            choice.toggled.connect(lambda is_on, kind=kind: self._choose(kind) if is_on else None)
            group.addButton(choice)
            words = column(choice, label(str(kind.meaning), "muted", wrap=True), None, spacing=3)
            grid.addWidget(card(words), index // 2, index % 2)
            grid.setColumnStretch(index % 2, 1)
        self.consequence = Banner()
        self.open = button(tr("dataset.open_table"), lambda: open_table(self, state, self.show_kind))
        last = store.last_draft()
        self.resume = button(tr("dataset.resume_table"), lambda: open_table(self, state, self.show_kind, last))
        self.resume.setVisible(last is not None)
        self.arrange(self.banner, grid, self.consequence, None, row(self.open, self.resume, None))

    def _choose(self, kind: SystemClass) -> None:
        self._state.table = replace(self._state.table, system_class=kind)
        said = kind.consequence
        self.consequence.say(Tone.GOOD if kind.is_managed else Tone.WARNING, said.problem(), said.remedy())
        self.completeChanged.emit()

    def show_kind(self) -> None:
        if kind := self._state.table.system_class:
            self.choices[kind].setChecked(True)

    def is_ready(self) -> bool:
        kind = self._state.table.system_class
        return kind is not None and kind.is_managed
