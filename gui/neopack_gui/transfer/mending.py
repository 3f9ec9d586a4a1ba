"""Edit and Undo, for the pages on which records can be mended."""

from collections.abc import Callable, Sequence

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from neopack_core.findings import Finding
from neopack_core.messages import tr
from neopack_core.progress import Progress
from neopack_core.sources.columns import Column
from neopack_core.sources.edits import step_for
from neopack_core.sources.entry import Values
from neopack_core.sources.interpret import Item
from neopack_gui.transfer.editor import RecordEditor, Scope
from neopack_gui.transfer.state import Loaded, TransferState
from neopack_gui.widgets.basics import button


class Mending:
    """``run`` starts the given job on the page's worker, and shows its result."""

    def __init__(
        self, page: QWidget, state: TransferState, run: Callable[[Callable[[Progress], Loaded]], object]
    ) -> None:
        self._page, self._state, self._run = page, state, run
        self.editor: RecordEditor | None = None
        self.undo = button(tr("mending.undo"), self._undo)
        QShortcut(QKeySequence.StandardKey.Undo, page, self.undo.click)

    def refresh(self) -> None:
        self.undo.setEnabled(bool(self._state.job.steps))

    def edit(self, scopes: Sequence[Scope], focus: Column | None = None, finding: Finding | None = None) -> None:
        self.editor = RecordEditor(self._page, scopes, self._apply, focus, finding)
        self.editor.open()

    def _apply(self, items: Sequence[Item], values: Values) -> None:
        if step := step_for(items, values, self._state.inventory.items):
            self._run(self._state.mender((*self._state.job.steps, step)))

    def _undo(self) -> None:
        self._run(self._state.mender(self._state.job.steps[:-1]))


def scope_of(items: Sequence[Item]) -> Scope:
    if len(items) == 1:
        return Scope(tr("mending.this_record", title=items[0].title), items)
    return Scope(tr("mending.these_records", count=len(items)), items)
