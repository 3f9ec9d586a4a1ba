"""Step 2: where the records are."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QDialog

from neopack_core.plumbing.findings import Finding, has_errors
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.mending import column_of
from neopack_core.steps.sources.batch.reader import KIND as BATCH
from neopack_core.steps.sources.columns import FOLDER_COLUMNS
from neopack_core.steps.sources.downloads.scan import KIND as DOWNLOADS
from neopack_core.steps.sources.entry import Source
from neopack_core.steps.sources.folders.grid import FolderGrid, Row
from neopack_core.steps.sources.folders.table import KIND as TABLE
from neopack_core.steps.sources.inventory import Inventory
from neopack_core.steps.sources.opening import with_exports
from neopack_core.steps.sources.registers.reading import MISSING_COLUMN
from neopack_core.steps.sources.saving import refuse_overwriting, save_blank_register
from neopack_core.steps.sources.trees.levels import Level, Levels
from neopack_gui import theme
from neopack_gui.transfer.answer_dialog import AnswerDialog
from neopack_gui.transfer.columns_dialog import ColumnsDialog
from neopack_gui.transfer.levels_panel import LevelsPanel
from neopack_gui.transfer.state import Loaded, TransferState
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import button, card, column, label, picture, row
from neopack_gui.widgets.steps import Step
from neopack_gui.widgets.table import ColumnOf, Table


class SourcesPage(Step):
    read = Signal()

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
        self._unsearched: list[Path] = []
        self.remove = button(tr("wizard.remove_source"), self._remove)
        self.table: Table[Source] = Table(
            tr("wizard.sources_step"),
            ColumnOf(tr("wizard.source"), lambda source: source.path.name, 210, icon=_icon),
            ColumnOf(tr("window.kind"), _kind, 170),
            ColumnOf(tr("wizard.location"), lambda source: str(source.path.parent)),
            ColumnOf(tr("wizard.records"), _count, 110, is_number=True),
        )
        self.table.current_changed.connect(self._explain)
        self.directory = LevelsPanel()
        self.directory.changed.connect(self._set_role)
        self._trees: Mapping[Path, Sequence[Level]] = {}
        self._folders: Mapping[Path, Sequence[Row]] = {}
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
            (self.directory, 1),
            self.activity,
            self.banner,
            row(self.blank, None, self.match, self.answer, self.remove),
        )
        self._explain()

    def initializePage(self) -> None:
        if self._state.sources and not self._state.inventory.sources:
            self.add(self._state.sources)

    def is_ready(self) -> bool:
        inventory = self._state.inventory
        return bool(inventory.items) and not any(map(_is_open, inventory.sources))

    def cleanupPage(self) -> None:
        if self.worker.is_busy:  # what was read no longer matches the list of sources
            self._state.inventory = Inventory()
        super().cleanupPage()

    def add(self, paths: Sequence[Path]) -> None:
        if paths:
            state = self._state
            added = [path.absolute() for path in paths]
            state.sources = list(dict.fromkeys([*state.sources, *added]))
            state.preferences = replace(state.preferences, source_folder=str(state.sources[-1].parent))
            self._unsearched += added  # a second drop stops the search of the first
            sources, unsearched = tuple(state.sources), frozenset(self._unsearched)
            self.banner.clear()
            self.worker.start(lambda _: list(with_exports(sources, unsearched)), self._searched)

    def _searched(self, sources: Sequence[Path]) -> None:
        self._state.sources, self._unsearched = list(dict.fromkeys(sources)), []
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

    def _load(self, shown: Path | None = None) -> None:
        load = self._state.loader()

        def job(progress: Progress) -> tuple[Loaded, dict[Path, Sequence[Row]]]:
            loaded = load(progress)
            inventory = loaded.inventory
            return loaded, {path: FolderGrid(inventory.items_of(path)).rows for path in inventory.opened.guide.levels}

        self.banner.clear()
        self.worker.start(job, lambda result: self._loaded(*result, shown))

    def _loaded(self, loaded: Loaded, folders: Mapping[Path, Sequence[Row]], shown: Path | None) -> None:
        self._state.take(loaded)
        sources, self._trees, self._folders = loaded.inventory.sources, loaded.trees or {}, folders
        unasked = (each for each in sources if each.unknown_headings and each.path not in self._asked)
        ask = next((each for each in unasked if _is_open(each) or (each.missing_columns and not each.system)), None)
        shown = ask.path if ask else shown or next(reversed(list(self._trees)), None)
        self.table.show_values(sources)
        position = next((index for index, each in enumerate(sources) if each.path == shown), len(sources) - 1)
        self.table.setCurrentIndex(self.table.rows.index(position, 0))
        if ask:
            self._match_columns()
        self.read.emit()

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

    def _set_role(self, levels: Levels | None) -> None:
        if source := self.table.current():
            self._state.set_role(source.path, levels)
            self._load(source.path)

    def _explain(self) -> None:
        source, inventory = self.table.current(), self._state.inventory
        self.remove.setEnabled(source is not None)
        self.match.setVisible(bool(source and source.unknown_headings))
        self.answer.setVisible(bool(source and source.kind == BATCH))
        self.directory.setVisible(bool(source and source.path in self._trees))
        rows = min(len(inventory.sources), 3) * self.table.sizeHintForRow(0) + self.table.header().height() + 4
        is_tree = bool(source and source.path in inventory.opened.guide.levels)
        self.table.setMaximumHeight(max(rows, self.table.minimumHeight()) if is_tree else self.maximumHeight())
        if source is None:
            self.banner.clear()
            return
        levels = inventory.opened.guide.levels.get(source.path)
        if source.path in self._trees:
            self.directory.show_directory(levels, self._trees[source.path], self._folders.get(source.path, ()))
        sources, tone = inventory.sources, theme.Tone
        if faults := _pressing(source) or [fault for each in sources for fault in _pressing(each) if _is_open(each)]:
            self.banner.show_finding(max(faults, key=lambda finding: finding.is_error))
        elif source.kind == DOWNLOADS:
            found = tr("wizard.downloads_read", count=len(source.files), matched=len(inventory.opened.matched))
            strays = len(inventory.strays)
            self.banner.say(
                tone.WARNING if strays else tone.INFO, found, tr("wizard.strays", count=strays) * bool(strays)
            )
        elif source.kind == TABLE:
            self.banner.say(tone.INFO, tr("wizard.table_read", count=len(inventory.opened.table)))
        else:
            lacks_files = source.wants_files and all(each.kind != DOWNLOADS for each in sources)
            notes = [tr("wizard.add_downloads")] * lacks_files + [tr("wizard.check_levels")] * bool(levels)
            notes += [tr("wizard.gaps_later")] * bool(source.missing_columns and not lacks_files)
            notes += [tr("mending.edits_apply", count=len(inventory.edited))] * bool(inventory.steps)
            read = tr("wizard.source_read", count=len(source.entries), name=source.path.name)
            self.banner.say(tone.INFO if notes else tone.GOOD, read, " ".join(notes))


def _pressing(source: Source) -> list[Finding]:
    """A folder's column that a table lacks is asked for on a later page."""
    return [
        f
        for f in source.findings
        if not (f.code == MISSING_COLUMN and source.entries and column_of(f) in FOLDER_COLUMNS)
    ]


def _is_open(source: Source) -> bool:
    return any(heading.must_be_settled for heading in source.unknown_headings)


def _kind(source: Source) -> str:
    return tr("wizard.export_of", system=source.system) if source.system else tr(f"wizard.kind_{source.kind}")


def _count(source: Source) -> str:
    if source.kind == DOWNLOADS:
        return tr("wizard.file_count", count=len(source.files))
    return "" if source.kind == TABLE else f"{len(source.entries):,}"


def _icon(source: Source) -> QIcon:
    tone, findings = theme.Tone, _pressing(source)
    return theme.tone_icon(tone.ERROR if has_errors(findings) else tone.WARNING if findings else tone.GOOD)
