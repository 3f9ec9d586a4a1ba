"""Step 2: the rows, with their faults marked, to be mended."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QComboBox, QHeaderView, QMenu, QPushButton, QTableView

from neopack_core.jobs.catalogue.draft import Draft
from neopack_core.jobs.catalogue.formats import FORMATS
from neopack_core.jobs.catalogue.model import Catalogue
from neopack_core.jobs.catalogue.writing import Written, write_catalogue
from neopack_core.plumbing.findings import Severity
from neopack_core.plumbing.messages import tr
from neopack_gui.catalogue.grid import RowsModel, tone_of
from neopack_gui.catalogue.state import CatalogueState
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import button, label, row, tab_pages
from neopack_gui.widgets.findings import FindingList
from neopack_gui.widgets.steps import Step

_UNDO_STEPS = 30
_FILTERS = ((), (Severity.ERROR,), (Severity.ERROR, Severity.WARNING))


class RowsPage(Step):
    def __init__(self, state: CatalogueState) -> None:
        super().__init__(tr("catalogue_window.rows_step"), tr("catalogue_window.rows_title"))
        self._state = state
        self._is_reviewed = True
        self.model, self.grid, self.findings = RowsModel(), QTableView(), FindingList()
        self.model.edited.connect(lambda index, column, value: self._set({(index, column): value}))
        self.grid.setModel(self.model)
        self.grid.setAccessibleName(tr("catalogue_window.rows"))
        self.grid.setWordWrap(False)
        self.grid.setTabKeyNavigation(False)
        self.grid.setIconSize(QSize(15, 15))
        self.grid.setMinimumHeight(120)
        self.grid.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.grid.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.grid.selectionModel().currentChanged.connect(self._explain)
        self.tabs = tab_pages(tr("catalogue_window.rows_title"))
        self.tabs.addTab(self.grid, tr("catalogue_window.rows"))
        self.tabs.addTab(self.findings, tr("window.findings"))
        self.tabs.currentChanged.connect(self._explain)
        self.counts = label(role="strong")
        self.tabs.setCornerWidget(self.counts)
        self.filter = QComboBox()
        self.filter.setAccessibleName(tr("catalogue_window.filter"))
        self.filter.addItems([tr(f"catalogue_window.show_{which}") for which in ("all", "errors", "faults")])
        self.filter.currentIndexChanged.connect(lambda: self._show(refilter=True))
        self.next_fault = button(tr("catalogue_window.next_fault"), self.go_to_next_fault)
        self.next_fault.setShortcut(QKeySequence("F8"))
        self.undo = button(tr("catalogue_window.undo"), self._undo)
        self.undo.setShortcut(QKeySequence(QKeySequence.StandardKey.Undo))
        self.save = button(tr("catalogue_window.save_as"), self._choose_target)
        menu, mend = QMenu(self), QPushButton(tr("catalogue_window.mend"))
        self.fill = menu.addAction(tr("catalogue_window.fill"), QKeySequence("Ctrl+D"), self._fill)
        self.remove = menu.addAction(tr("catalogue_window.remove_rows"), self._remove)
        self.trim = menu.addAction(tr("catalogue_window.trim"), self._trim)
        mend.setMenu(menu)
        tools = row(self.filter, self.next_fault, None, mend, self.undo, self.save)
        self.worker.busy_changed.connect(self._show_busy)
        self.arrange(tools, (self.tabs, 1), self.activity, self.banner)

    @property
    def _draft(self) -> Draft:
        assert self._state.draft is not None
        return self._state.draft

    def initializePage(self) -> None:
        self._show(refilter=True)
        catalogue = self._draft.catalogue
        for column, field in enumerate(catalogue.structure.fields):
            values = (catalogue.row(index)[column][:22] for index in range(min(50, len(catalogue))))
            widest = max(map(self.fontMetrics().horizontalAdvance, (f"{field.title} *", *values)))
            self.grid.setColumnWidth(column, widest + 32)
        if self._draft.review.errors:
            self.go_to_next_fault()
        self.grid.setFocus()

    def cleanupPage(self) -> None:
        """The check of a change goes on, so that its result is there on coming back."""

    def is_ready(self) -> bool:
        return self._is_reviewed and self._state.draft is not None and not self._draft.errors

    def go_to_next_fault(self) -> None:
        """Errors first: warnings are visited only when no error is left."""
        review, here, shown = self._draft.review, self.grid.currentIndex(), self.model.shown
        wanted = Severity.ERROR if review.errors else Severity.WARNING
        top = max(0, here.row())
        for turn, line in enumerate(chain(range(top, len(shown)), range(min(top + 1, len(shown))))):
            if review.rows.get(shown[line]) is wanted:
                for column in range(0 if turn else here.column() + 1, self.model.columnCount()):
                    if any(fault.severity is wanted for fault in self.model.faults(line, column)):
                        self.tabs.setCurrentWidget(self.grid)
                        self.grid.setCurrentIndex(self.model.index(line, column))
                        self.grid.setFocus()
                        return

    def _show(self, *, refilter: bool) -> None:
        """A row that has just been mended stays in view until the filter is chosen again."""
        draft, shown = self._draft, self.model.shown
        if refilter:
            wanted = _FILTERS[self.filter.currentIndex()]
            faulty = sorted(index for index, severity in draft.review.rows.items() if severity in wanted)
            shown = faulty if wanted else range(len(draft.catalogue))
        self.model.show_rows(draft.catalogue, draft.review, shown)
        self.findings.table.show_values(sorted(draft.findings, key=lambda finding: not finding.is_error))
        self.counts.setText(
            tr("catalogue_window.counts", rows=len(draft.catalogue), errors=draft.errors, warnings=draft.warnings)
        )
        self.counts.adjustSize()
        self.next_fault.setEnabled(bool(draft.review.rows))
        self.undo.setEnabled(bool(self._state.earlier))
        self._explain()

    def _show_busy(self, is_busy: bool) -> None:
        self.save.setEnabled(not is_busy)
        if not is_busy and not self.grid.isEnabled():
            self.grid.setEnabled(True)
            self.grid.setFocus()

    def _explain(self) -> None:
        here = self.grid.currentIndex()
        blocker = next((note for note in self._draft.notes if note.is_error), None)
        if self.tabs.currentWidget() is not self.grid:
            self.banner.clear()
        elif here.isValid() and (faults := self.model.faults(here.row(), here.column())):
            self.banner.say(tone_of(faults[0].severity), faults[0].message.problem(), faults[0].message.remedy())
        elif blocker:
            self.banner.show_finding(blocker)
        elif self._draft.errors:
            self.banner.say(Tone.INFO, tr("catalogue_window.mend_first"), tr("catalogue_window.how_to_mend"))
        else:
            self.banner.say(Tone.GOOD, tr("catalogue_window.no_errors"), tr("catalogue_window.how_to_mend"))

    def _selected_lines(self) -> Sequence[tuple[range, range]]:
        spans = self.grid.selectionModel().selection().toList()
        return [(range(span.top(), span.bottom() + 1), range(span.left(), span.right() + 1)) for span in spans]

    def _set(self, values: dict[tuple[int, int], str]) -> None:
        """Shown at once, so that the next cell can be typed while the whole is checked."""
        self._remember()
        self._state.draft = replace(self._draft, catalogue=self._draft.catalogue.with_values(values))
        self._show(refilter=False)
        self._review(lambda catalogue: catalogue, is_done=True)

    def _fill(self) -> None:
        shown, spans = self.model.shown, self._selected_lines()
        cells = {
            (shown[line], column): first[column]
            for lines, columns in spans
            for first in (self._draft.catalogue.row(shown[lines[0]]),)
            for line in lines[1:]
            for column in columns
        }
        if cells:
            self._review(lambda catalogue: catalogue.with_values(cells))

    def _remove(self) -> None:
        if indexes := {self.model.shown[line] for lines, _ in self._selected_lines() for line in lines}:
            self._review(lambda catalogue: catalogue.without_rows(indexes))

    def _trim(self) -> None:
        self._review(Catalogue.trimmed)

    def _undo(self) -> None:
        if self.grid.isEnabled():
            earlier = self._state.earlier.pop()
            self._review(lambda _: earlier, is_undo=True)

    def _remember(self) -> None:
        self._state.earlier = [*self._state.earlier[-_UNDO_STEPS:], self._draft.catalogue]

    def _review(
        self, change: Callable[[Catalogue], Catalogue], *, is_done: bool = False, is_undo: bool = False
    ) -> None:
        """A change of many rows is made on the worker, and nothing can be typed meanwhile."""
        if not self.grid.isEnabled():
            return
        draft = self._draft
        if not is_done and not is_undo:
            self._remember()

        def reviewed(mended: Draft) -> None:
            self._is_reviewed = True
            if self._state.draft is draft:  # unless another file has been opened since
                self._state.draft = mended
                self._show(refilter=len(mended.catalogue) != len(draft.catalogue))

        self._is_reviewed = False
        self.worker.start(lambda progress: draft.mended(change(draft.catalogue), progress), reviewed)
        self.grid.setEnabled(is_done)

    def _choose_target(self) -> None:
        source = self._draft.path
        kinds = ";;".join(f"{name.upper()} (*.{name})" for name in ("xlsx", *(n for n in FORMATS if n != "xlsx")))
        suggested = str(source.with_name(f"{source.stem}-2"))
        self.save_as(dialogs.choose_new_file(self, tr("catalogue_window.save_as"), suggested, kinds))

    def save_as(self, out: Path | None) -> None:
        if out is None:
            return
        catalogue, out = self._draft.catalogue, out if out.suffix else out.with_suffix(".xlsx")

        def saved(written: Written) -> None:
            if not written.parts:
                fault = next(finding for finding in written.findings if finding.is_error)
                self.banner.say(Tone.ERROR, tr("catalogue.nothing_written"), fault.text())
                return
            self._state.saved = catalogue
            notes = "\n".join(dict.fromkeys(str(finding.message) for finding in written.findings))
            self.banner.say(
                Tone.WARNING if notes else Tone.GOOD, tr("catalogue.wrote", count=len(catalogue), path=out), notes
            )

        self.worker.start(lambda progress: write_catalogue(catalogue, out, progress), saved)
        self.grid.setEnabled(False)
