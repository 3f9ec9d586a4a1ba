"""Step 2: where the records are."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtGui import QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QDialog

from neopack_core.findings import has_errors
from neopack_core.messages import tr
from neopack_core.progress import Progress
from neopack_core.sources.batch.reader import KIND as BATCH
from neopack_core.sources.entry import Source
from neopack_core.sources.export import refuse_overwriting, save_blank_register
from neopack_core.sources.inventory import Inventory
from neopack_gui import theme
from neopack_gui.transfer.answer_dialog import AnswerDialog
from neopack_gui.transfer.columns_dialog import ColumnsDialog
from neopack_gui.transfer.state import Loaded, TransferState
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
        self.add_folder = button(tr("wizard.add_folder"), self._choose_folder)
        self.blank = button(tr("mending.blank"), self._save_blank)
        self.match = button(tr("mending.match"), self._match_columns)
        self.answer = button(tr("mending.answer"), self._answer)
        self.dialog: QDialog | None = None
        self._asked: set[Path] = set()
        self.remove = button(tr("wizard.remove_source"), self._remove)
        self.table: Table[Source] = Table(
            tr("wizard.sources_step"),
            ColumnOf(tr("wizard.source"), lambda source: source.path.name, 210, icon=_icon),
            ColumnOf(tr("window.kind"), lambda source: tr(f"wizard.kind_{source.kind}"), 150),
            ColumnOf(tr("wizard.location"), lambda source: str(source.path.parent)),
            ColumnOf(tr("wizard.records"), lambda source: f"{len(source.entries):,}", 80, is_number=True),
        )
        self.table.current_changed.connect(self._explain)
        invitation = column(
            label(tr("wizard.drop"), "strong", wrap=True), label(tr("wizard.drop_kinds"), "muted", wrap=True), spacing=0
        )
        zone = card(
            row(
                picture(theme.icon("add", theme.ACCENT), 34),
                (invitation, 1),
                self.add_files,
                self.add_folder,
                spacing=12,
            ),
            "drop",
        )
        self.arrange(
            zone,
            (self.table, 1),
            self.activity,
            self.banner,
            row(self.blank, None, self.match, self.answer, self.remove),
        )
        self._explain()

    def initializePage(self) -> None:
        if self._state.sources and not self._state.inventory.sources:
            self._load()

    def is_ready(self) -> bool:
        return bool(self._state.inventory.items)

    def cleanupPage(self) -> None:
        if self.worker.is_busy:  # what was read no longer matches the list of sources
            self._state.inventory = Inventory()
        super().cleanupPage()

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
        self.banner.clear()
        self.worker.start(self._state.loader(), self._loaded)

    def _loaded(self, loaded: Loaded) -> None:
        self._state.take(loaded)
        sources = loaded.inventory.sources
        self.table.show_values(sources)
        self.table.setCurrentIndex(self.table.rows.index(len(sources) - 1, 0))
        if (
            sources
            and sources[-1].missing_columns
            and sources[-1].unknown_headings
            and sources[-1].path not in self._asked
        ):
            self._match_columns()

    def _choose_folder(self) -> None:
        if folder := dialogs.choose_folder(self, tr("wizard.sources_title"), self._state.preferences.source_folder):
            self.add([folder])

    def _match_columns(self) -> None:
        state = self._state

        def apply(chosen: dict[str, str]) -> None:
            answers = replace(state.settings.register, columns={**state.settings.register.columns, **chosen})
            state.settings = replace(state.settings, register=answers)
            state.remember()
            self._load()

        if source := self.table.current():
            self._asked.add(source.path)
            self.dialog = ColumnsDialog(self, source, state.settings.register.columns, apply)
            self.dialog.open()

    def _answer(self) -> None:
        if source := self.table.current():
            self.dialog = AnswerDialog(self, source.path, self._state.settings)
            self.dialog.open()

    def _save_blank(self) -> None:
        if path := dialogs.choose_new_file(self, tr("mending.blank"), "등록대장.xlsx", tr("mending.xlsx")):
            inventory = self._state.inventory

            def save(progress: Progress) -> None:
                refuse_overwriting(inventory, path)
                save_blank_register(path)

            self.worker.start(save, lambda _: self.banner.say(theme.Tone.INFO, tr("mending.saved", path=path)))

    def _explain(self) -> None:
        source = self.table.current()
        self.remove.setEnabled(source is not None)
        self.match.setVisible(bool(source and source.unknown_headings))
        self.answer.setVisible(bool(source and source.kind == BATCH))
        edits = len(self._state.inventory.edits)
        if source is None:
            self.banner.clear()
        elif source.findings:
            self.banner.show_finding(max(source.findings, key=lambda finding: finding.is_error))
        else:
            read = tr("wizard.source_read", count=len(source.entries), name=source.path.name)
            self.banner.say(theme.Tone.GOOD, read, tr("mending.edits_apply", count=edits) if edits else "")


def _icon(source: Source) -> QIcon:
    tone = theme.Tone
    return theme.tone_icon(
        tone.ERROR if has_errors(source.findings) else tone.WARNING if source.findings else tone.GOOD
    )
