"""The step in which the clerk fills in a report's tables, by hand or from a spreadsheet."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtGui import QDragEnterEvent, QDropEvent

from neopack_core.jobs.correspondence import reports
from neopack_core.jobs.correspondence.forms import Filled, Typed, hint
from neopack_core.jobs.correspondence.office import last_filled
from neopack_core.jobs.correspondence.sheets import read_forms, write_template
from neopack_core.plumbing.findings import Finding, has_errors
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress
from neopack_gui.correspondence.grid import Grid
from neopack_gui.correspondence.report_state import ReportState
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.activation import on_activation
from neopack_gui.widgets.basics import button, label, row, tab_pages
from neopack_gui.widgets.findings import FindingList
from neopack_gui.widgets.steps import Step


class FormPage(Step):
    def __init__(self, state: ReportState) -> None:
        code = state.kind.code.lower()
        super().__init__(tr("reports.form_step"), tr(f"reports.title_{code}"), tr(f"reports.how_{code}"))
        self._state, self._forms = state, reports.forms_for(state.kind)
        self.is_edited = False
        self._remembered: dict[str, Typed] = {}  # by folder, so that unpicking one does not lose what was typed
        self.setAcceptDrops(True)
        self.grids = {form.code: Grid(form) for form in self._forms}
        self.tabs = tab_pages(self.heading.text(), hides_single=True)
        self.help = label(role="muted", wrap=True)
        for grid in self.grids.values():
            self.tabs.addTab(grid, grid.cells.form.label)
            grid.cells.edited.connect(self._edited)
            grid.selectionModel().currentChanged.connect(self._explain_cell)
        self.findings = FindingList()
        on_activation(self.findings, self.go_to)
        self.save = button(tr("reports.save_sheet"), self._choose_target)
        self.load = button(tr("reports.load_sheet"), self._choose_sheets)
        self.last = button(tr("reports.load_last"), self._ask_for_last)
        self.remove = button(tr("reports.remove_rows"), lambda: self.grid.remove_rows())
        tools = row(self.save, self.load, self.last, None, self.remove)
        self.arrange((self.tabs, 3), self.help, self.activity, self.banner, (self.findings, 2), tools)
        for only_for_own_rows in (self.last, self.remove):
            only_for_own_rows.setVisible(not state.is_from_records)

    @property
    def grid(self) -> Grid:
        return list(self.grids.values())[self.tabs.currentIndex()]

    def filled(self) -> Filled:
        return {code: grid.cells.typed() for code, grid in self.grids.items()}

    def is_ready(self) -> bool:
        return any(any(row.values()) for grid in self.grids.values() for row in grid.cells.rows)

    def initializePage(self) -> None:
        state = self._state
        if state.review:
            kind, order, reviewed = state.kind, state.order, state.review
            self._remembered |= {typed.values["id"]: typed for typed in self.grid.cells.typed() if self.is_edited}
            earlier = list(self._remembered.values())
            self.worker.start(
                lambda progress: reports.overlaid(reports.prefilled(kind, order, reviewed, progress), earlier)[0],
                self._fill,
            )
        elif state.remarks and not self.is_ready():
            self._load_last()

    def go_to(self, finding: Finding | None) -> None:
        """Puts the cursor in the cell that a finding is about."""
        for grid in self.grids.values() if finding and finding.place else ():
            if finding and finding.place and finding.place.path.name == grid.cells.form.label:
                self.tabs.setCurrentWidget(grid)
                grid.go_to(finding.place)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dialogs.dropped_paths(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        self.load_sheets(dialogs.dropped_paths(event.mimeData()))

    def load_sheets(self, paths: Sequence[Path]) -> None:
        """A table that the files hold replaces the one here. Files with errors change nothing."""
        forms, current, is_of_folders = self._forms, self.filled(), self._state.is_from_records

        def load(progress: Progress) -> tuple[Filled, list[Finding]]:
            filled, findings = read_forms(paths, forms, progress)
            if is_of_folders:
                filled, faults = reports.overlaid(current, filled[forms[0].code])
                findings += faults
            return {code: rows for code, rows in filled.items() if rows}, findings

        def loaded(result: tuple[Filled, list[Finding]]) -> None:
            filled, findings = result
            self.findings.show_findings(findings)
            if not has_errors(findings):
                self._fill(filled)
                self._edited()
                self.banner.say(Tone.INFO, tr("reports.loaded", count=sum(map(len, filled.values()))))

        def start() -> None:
            self.banner.clear()
            self.worker.start(load, loaded)

        if paths and self.is_edited and not is_of_folders:
            dialogs.confirm(self, tr("reports.replace_question"), tr("reports.replace"), start)
        elif paths:
            start()

    def save_sheet(self, path: Path) -> None:
        forms, filled = self._forms, self.filled()
        done = tr("reports.template_written", path=path)
        self.worker.start(lambda _: write_template(path, forms, filled), lambda _: self.banner.say(Tone.INFO, done))

    def _fill(self, filled: Filled) -> None:
        for code, rows in filled.items():
            self.grids[code].cells.fill(rows)
        if not self.grid.cells.typed():
            self.tabs.setCurrentWidget(next((grid for grid in self.grids.values() if grid.cells.typed()), self.grid))
        self._count()

    def _show_remarks(self, filled: Filled) -> None:
        """The archive's remarks name the rows where they stood when they were sent, perhaps in a sheet."""
        places = {
            sent.place: here.place
            for code, rows in filled.items()
            for sent, here in zip(rows, self.grids[code].cells.typed(), strict=False)
        }
        remarks = [replace(remark, place=places.get(remark.place, remark.place)) for remark in self._state.remarks]
        self.findings.show_findings(remarks)
        self.go_to(remarks[0] if remarks else None)

    def _edited(self) -> None:
        self.is_edited = True
        self.banner.clear()
        self._count()

    def _count(self) -> None:
        for index, grid in enumerate(self.grids.values()):
            count = len(grid.cells.rows) - 1
            self.tabs.setTabText(index, grid.cells.form.label + (f" ({count:,})" if count else ""))
        self.completeChanged.emit()

    def _explain_cell(self) -> None:
        cells, index = self.grid.cells, self.grid.currentIndex()
        field = cells.fields[index.column()]
        self.help.setText("" if field.name in cells.form.fixed else f"{field.label}: {hint(field)}")

    def _choose_sheets(self) -> None:
        self.load_sheets(dialogs.choose_files(self, tr("reports.load_title"), tr("reports.sheet_kinds")))

    def _choose_target(self) -> None:
        title = str(self._state.kind.title)
        if path := dialogs.choose_new_file(self, title, f"{title}.xlsx", tr("mending.xlsx")):
            self.save_sheet(path)

    def _ask_for_last(self) -> None:
        if self.is_edited:
            dialogs.confirm(self, tr("reports.replace_question"), tr("reports.replace"), self._load_last)
        else:
            self._load_last()

    def _load_last(self) -> None:
        def loaded(filled: Filled) -> None:
            if any(filled.values()):
                self._fill(filled)
                self._show_remarks(filled)
            else:
                self.banner.say(Tone.INFO, tr("reports.no_last"))

        kind = self._state.kind
        self.worker.start(lambda _: last_filled(kind), loaded)
