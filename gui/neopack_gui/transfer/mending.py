"""Edit and Undo, for the pages on which records can be mended."""

from collections.abc import Callable, Sequence

from PySide6.QtGui import QKeySequence, QShortcut

from neopack_core.plumbing.findings import Finding, Refusal
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources import edits
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.entry import Values
from neopack_core.steps.sources.interpreting.records import Item
from neopack_gui.transfer.editor import RecordEditor, Scope
from neopack_gui.transfer.state import Loaded, TransferState
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import button
from neopack_gui.widgets.steps import Step

_MOST_NAMED = 8


class Mending:
    """``run`` starts the given job on the page's worker, and shows its result."""

    def __init__(self, page: Step, state: TransferState, run: Callable[[Callable[[Progress], Loaded]], object]) -> None:
        self._page, self._state, self._run = page, state, run
        self.editor: RecordEditor | None = None
        self.undo = button(tr("mending.undo"), self._undo)
        QShortcut(QKeySequence.StandardKey.Undo, page, self.undo.click)

    def refresh(self) -> None:
        self.undo.setEnabled(bool(self._state.job.steps))

    def edit(self, scopes: Sequence[Scope], focus: Column | None = None, finding: Finding | None = None) -> None:
        self.editor = RecordEditor(self._page, scopes, self._edited, focus, finding)
        self.editor.open()

    def apply(self, make: Callable[[], edits.Step]) -> bool:
        """Whether the step is under way. One that shortens a retention among several folders' is asked about first."""
        state = self._state
        try:
            step = make()
        except Refusal as refusal:
            self._page.banner.show_finding(refusal.finding)
            return False

        def run() -> None:
            self._run(state.mender((*state.job.steps, step)))

        is_bulk = sum(Column.RETENTION in change.values for change in step) > 1
        if is_bulk and (lines := edits.shortened(step, state.inventory.items)):
            question = (
                tr("filing.shorten_question", count=len(lines)),
                *(line.problem() for line in lines[:_MOST_NAMED]),
            )
            dialogs.confirm(self._page, "\n".join(question), tr("filing.shorten"), run)
            return False
        if step:
            run()
        return bool(step)

    def _edited(self, items: Sequence[Item], values: Values) -> None:
        self.apply(lambda: edits.step_for(items, values, self._state.inventory.items))

    def _undo(self) -> None:
        self._run(self._state.mender(self._state.job.steps[:-1]))


def scope_of(items: Sequence[Item]) -> Scope:
    if len(items) == 1:
        return Scope(tr("mending.this_record", title=items[0].title), items)
    return Scope(tr("mending.these_records", count=len(items)), items)
