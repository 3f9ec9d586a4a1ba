"""Step 2: where the records are."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtGui import QDragEnterEvent, QDropEvent, QIcon

from neopack_core.findings import has_errors
from neopack_core.messages import tr
from neopack_core.progress import Progress
from neopack_core.sources.entry import Source
from neopack_core.sources.inventory import Inventory, take_inventory
from neopack_core.sources.picking import Picking
from neopack_gui import theme
from neopack_gui.transfer.state import TransferState
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import button, card, column, label, picture, row
from neopack_gui.widgets.steps import Step
from neopack_gui.widgets.table import ColumnOf, Table


class SourcesPage(Step):
    def __init__(self, state: TransferState) -> None:
        super().__init__(tr("wizard.sources_step"), tr("wizard.sources_title"), tr("wizard.sources_hint"))
        self._state = state
        self.setAcceptDrops(True)
        self.add_files = button(tr("wizard.add_files"), self._choose_files)
        self.remove = button(tr("wizard.remove_source"), self._remove)
        self.table: Table[Source] = Table(
            tr("wizard.sources_step"),
            ColumnOf(tr("wizard.source"), lambda source: source.path.name, 240, icon=_icon),
            ColumnOf(tr("wizard.location"), lambda source: str(source.path.parent)),
            ColumnOf(tr("wizard.records"), lambda source: f"{len(source.entries):,}", 80, is_number=True),
        )
        self.table.current_changed.connect(self._explain)
        invitation = column(
            label(tr("wizard.drop"), "strong", wrap=True), label(tr("wizard.drop_kinds"), "muted", wrap=True), spacing=0
        )
        zone = card(
            row(picture(theme.icon("add", theme.ACCENT), 34), (invitation, 1), self.add_files, spacing=12), "drop"
        )
        self.arrange(zone, (self.table, 1), self.activity, self.banner, row(None, self.remove))
        self._explain()

    def initializePage(self) -> None:
        if self._state.sources != [source.path for source in self._state.inventory.sources]:
            self._load()

    def is_ready(self) -> bool:
        return bool(self._state.inventory.items)

    def add(self, paths: Sequence[Path]) -> None:
        if paths:
            state = self._state
            state.sources = list(dict.fromkeys([*state.sources, *(path.absolute() for path in paths)]))
            state.preferences = replace(state.preferences, source_folder=str(state.sources[-1].parent))
            self._load()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dialogs.dropped_paths(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        self.add(dialogs.dropped_paths(event.mimeData()))

    def _choose_files(self) -> None:
        start = self._state.preferences.source_folder
        self.add(dialogs.choose_files(self, tr("wizard.sources_title"), tr("wizard.source_kinds"), start))

    def _remove(self) -> None:
        if source := self.table.current():
            self._state.sources = [path for path in self._state.sources if path != source.path]
            self._load()

    def _load(self) -> None:
        state = self._state
        paths, answers, unpicked = list(state.sources), state.settings.register, set(state.picking.unpicked)

        def load(progress: Progress) -> tuple[Inventory, Picking]:
            inventory = take_inventory(paths, answers, progress)
            return inventory, Picking(inventory.items, unpicked)

        self.banner.clear()
        self.worker.start(load, self._loaded)

    def _loaded(self, result: tuple[Inventory, Picking]) -> None:
        self._state.inventory, self._state.picking = result
        self.table.show_values(self._state.inventory.sources)
        self.table.setCurrentIndex(self.table.rows.index(len(self._state.sources) - 1, 0))

    def _explain(self) -> None:
        source = self.table.current()
        self.remove.setEnabled(source is not None)
        if source is None:
            self.banner.clear()
        elif source.findings:
            self.banner.show_finding(max(source.findings, key=lambda finding: finding.is_error))
        else:
            self.banner.say(theme.Tone.GOOD, tr("wizard.source_read", count=len(source.entries), name=source.path.name))


def _icon(source: Source) -> QIcon:
    tone = theme.Tone
    return theme.tone_icon(
        tone.ERROR if has_errors(source.findings) else tone.WARNING if source.findings else tone.GOOD
    )
