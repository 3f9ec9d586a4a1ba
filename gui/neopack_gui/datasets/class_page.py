"""Step 1: which of the four kinds the system is, and what follows from that."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QButtonGroup, QGridLayout, QRadioButton

from neopack_core.datasets.management import items, store
from neopack_core.datasets.management.items import SystemClass
from neopack_core.datasets.management.table import ManagementTable
from neopack_core.findings import Finding
from neopack_core.messages import tr
from neopack_gui.datasets.state import DatasetState
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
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
        self.open = button(tr("dataset.open_table"), self._browse)
        self.resume = button(tr("dataset.resume_table"), lambda: self.load(store.draft_file()))
        self.resume.setVisible(store.draft_file().is_file())
        self.arrange(self.banner, grid, self.consequence, None, row(self.open, self.resume, None))

    def _choose(self, kind: SystemClass) -> None:
        self._state.table = replace(self._state.table, system_class=kind)
        said = kind.consequence
        self.consequence.say(Tone.GOOD if kind.is_managed else Tone.WARNING, said.problem(), said.remedy())
        self.completeChanged.emit()

    def _browse(self) -> None:
        if path := dialogs.choose_file(self, tr("dataset.open_table"), tr("dataset.table_files")):
            self.load(path)

    def load(self, path: Path) -> None:
        self.worker.start(lambda _: store.load_table(path), self._take)

    def _take(self, loaded: tuple[ManagementTable, list[Finding]]) -> None:
        table, findings = loaded
        self._state.table = replace(table, system_class=table.system_class or self._state.table.system_class)
        if table.system_class:
            self.choices[table.system_class].setChecked(True)
        remarks = "\n".join(finding.text() for finding in findings[:3])
        opened = tr("dataset.table_opened", system=table.text(items.SYSTEM_NAME) or "-")
        self.banner.say(Tone.WARNING if findings else Tone.INFO, opened, remarks)

    def is_ready(self) -> bool:
        kind = self._state.table.system_class
        return kind is not None and kind.is_managed
