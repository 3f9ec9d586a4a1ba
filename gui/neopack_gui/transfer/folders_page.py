"""The step at which the clerk says, once for each folder, what the sources do not."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtGui import QShowEvent

from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.code_lists import code_choices
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.folders.answers import recall_answers, remember_answers
from neopack_core.steps.sources.folders.due import is_due
from neopack_core.steps.sources.folders.grid import Cells, FolderGrid, needs_table
from neopack_core.steps.sources.saving import save_folder_table
from neopack_gui.theme import Tone
from neopack_gui.transfer.folder_table import FolderTable
from neopack_gui.transfer.mending import Mending
from neopack_gui.transfer.state import Loaded, TransferState
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import button, row
from neopack_gui.widgets.steps import Step

_Shown = tuple[Loaded, FolderGrid, Mapping[Column, Sequence[tuple[str, str]]]]


class FoldersPage(Step):
    is_optional = True

    def __init__(self, state: TransferState) -> None:
        super().__init__(tr("filing.step"), tr("filing.title"), tr("filing.hint"))
        self._state, self._shown_for = state, state.picking
        self._may_recall, self._recalled = not state.is_practice, 0
        self.table = FolderTable()
        self.table.cells.typed.connect(self._enter)
        self.mending = Mending(self, state, self._run)
        self.paste = button(tr("filing.paste"), self.table.paste)
        self.fill = button(tr("filing.fill_down"), self.table.fill_down)
        self.load, self.save = button(tr("filing.load"), self._load), button(tr("filing.save"), self._save)
        self.due = button(tr("filing.only_due"), self._pick_due)
        self.due.hide()
        tools = row(self.paste, self.fill, self.mending.undo, None, self.due, self.load, self.save)
        self.arrange((self.table, 1), self.activity, self.banner, tools)

    def is_needed(self) -> bool:
        return needs_table(self._state.picking.picked())

    def initializePage(self) -> None:
        self._run(self._state.mender(self._state.job.steps))

    def showEvent(self, event: QShowEvent) -> None:
        """A later page may have mended the records."""
        if self._shown_for is not self._state.picking and not self.worker.is_busy:
            self.initializePage()

    def is_ready(self) -> bool:
        return self._state.picking.records > 0

    def validatePage(self) -> bool:
        if not self._state.is_practice:
            remember_answers(self.table.cells.grid.rows)
        return True

    def _run(self, load: Callable[[Progress], Loaded]) -> None:
        settings = self._state.settings

        def job(progress: Progress) -> _Shown:
            loaded = load(progress)
            return loaded, FolderGrid(loaded.picking.picked()), code_choices(settings)

        self.worker.start(job, self._loaded)

    def _loaded(self, result: _Shown) -> None:
        loaded, grid, self.table.cells.codes = result
        self._state.take(loaded)
        self._shown_for = loaded.picking
        self._show_grid(grid)
        if not self.table.currentIndex().isValid():
            self.table.go_to_gap()
        if self._may_recall:
            self._may_recall = False
            if grid.gaps and (cells := grid.answered(recall_answers(), fills_only=True)):
                self._recalled = len({index for index, _ in cells})
                self.table.cells.enter(cells)

    def _show_grid(self, grid: FolderGrid) -> None:
        year = self._state.preferences.year
        self.table.cells.show(grid)
        self.mending.refresh()
        early = grid.not_due(year)
        self.due.setVisible(0 < early < len(grid.rows))
        notes = [tr("filing.recalled", count=self._recalled)] * bool(self._recalled)
        notes += [tr("filing.not_due", count=early, year=year)] * bool(early)
        if faults := self._state.inventory.table_errors:
            self.banner.show_finding(faults[0])
        elif grid.gaps:
            detail = " ".join((tr("filing.gaps_detail"), *notes))
            self.banner.say(Tone.WARNING, tr("filing.gaps", count=grid.gaps), detail)
        else:
            self.banner.say(
                Tone.INFO if notes else Tone.GOOD, tr("filing.complete", count=len(grid.rows)), " ".join(notes)
            )

    def _enter(self, cells: Cells) -> None:
        grid, everything = self.table.cells.grid, self._state.inventory.items
        if not cells:
            self.banner.say(Tone.WARNING, tr("filing.nothing_entered"))
        elif not self.mending.apply(lambda: grid.step(cells, everything)):
            self.table.cells.show(grid)

    def _pick_due(self) -> None:
        picking, year = self._state.picking, self._state.preferences.year
        self._run(self._state.picker(lambda item: picking.is_picked(item) and is_due(item, year)))

    def _load(self) -> None:
        state = self._state
        if path := dialogs.choose_file(self, tr("filing.title"), tr("filing.kinds"), state.preferences.source_folder):
            state.use_folder_table(path.absolute())
            self._run(state.loader())

    def _save(self) -> None:
        inventory, picked = self._state.inventory, self._state.picking.picked()
        suggested = str(self._state.sources[0].with_name(f"{tr('filing.title')}.xlsx"))
        if path := dialogs.choose_new_file(self, tr("filing.title"), suggested, tr("filing.kinds")):
            self.worker.start(
                lambda _: save_folder_table(inventory, picked, path),
                lambda _: self.banner.say(Tone.INFO, tr("mending.saved", path=path)),
            )
