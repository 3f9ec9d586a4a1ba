"""The disclosure review: the records that are not open, by folder, to confirm or change in bulk."""

from collections.abc import Callable, Sequence
from datetime import date
from itertools import groupby
from pathlib import Path

from PySide6.QtCore import QItemSelection, QItemSelectionModel
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QDialog,
    QLineEdit,
    QPushButton,
    QSplitter,
    QWidget,
)

from neopack_core.jobs.browse.documents import Document, unpacked_pair
from neopack_core.jobs.correspondence.disclosure_sheet import load_sheet, save_sheet
from neopack_core.model.settings import Settings
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.disclosure import Case, Decided, Decision, cases_in, decide, with_step
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.edits import Step
from neopack_core.steps.sources.interpreting.records import Item
from neopack_gui.correspondence.day_field import DayField
from neopack_gui.correspondence.disclosure_change import ChangeDialog
from neopack_gui.theme import Tone, tone_icon
from neopack_gui.viewer.document_pane import DocumentPane
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.activity import Activity
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import button, column, fit_screen, label, menu_button, row
from neopack_gui.widgets.findings import FindingList
from neopack_gui.widgets.table import ColumnOf, Table
from neopack_gui.worker import Worker


class DisclosureDialog(QDialog):
    """``apply`` gets all that was decided as one step, once the dialog closes in whatever way."""

    def __init__(
        self, parent: QWidget | None, picked: Sequence[Item], settings: Settings, apply: Callable[[Step], object]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{tr('disclosure.window')} - neopack")
        self._answers, self._apply = settings.register, apply
        self.cases = cases_in(picked)
        self._history: list[tuple[list[Case], Step]] = []  # each step with the cases before it
        self._documents: list[Document] = []
        self.worker, self.banner, self.findings = Worker(self), Banner(), FindingList()
        self.changing: ChangeDialog | None = None
        self.person = QLineEdit(settings.sender.name)
        self.day = DayField(tr("disclosure.field_day"))
        self.folder, self.files, self.preview = QComboBox(), QComboBox(), DocumentPane()
        self.about, self.count = label(wrap=True), label(role="muted")
        self.table = _table()
        self.select_due = button(tr("disclosure.select_due"), self._select_due)
        self.keep = button(tr("disclosure.keep"), lambda: self.decide(Decision()))
        self.change = button(tr("disclosure.change"), self._ask_for_change)
        self.undo = button(tr("mending.undo"), self._undo)
        self.sheet = menu_button(
            tr("disclosure.sheet"), (tr("disclosure.save"), self._choose_target), (tr("disclosure.load"), self._choose)
        )
        self._arrange()
        self._folders = list({case.item.folder_id: case.folder_title for case in self.cases}.items())
        self.folder.addItems([tr("disclosure.all_folders"), *(f"{title}  ({id_})" for id_, title in self._folders)])
        self.folder.currentIndexChanged.connect(self._show_cases)
        self.files.currentIndexChanged.connect(self._show_file)
        self.table.current_changed.connect(self._describe)
        self.worker.failed.connect(self.banner.show_finding)
        self.worker.busy_changed.connect(self._enable)
        self.finished.connect(self._finish)
        fit_screen(self, 1200, 720)
        self._show_cases()

    def _arrange(self) -> None:
        names = {self.person: "person", self.folder: "folder", self.files: "file"}
        for control, name in names.items():
            control.setAccessibleName(tr(f"disclosure.field_{name}"))
        for box in (self.folder, self.files):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        left, right, both = QWidget(), QWidget(), QSplitter(childrenCollapsible=False, handleWidth=10)
        tools = row(self.select_due, self.keep, self.change, self.undo, None, self.sheet)
        left.setLayout(column(row((self.folder, 1), self.count), (self.table, 3), (self.findings, 2), tools))
        right.setLayout(column(self.about, self.files, (self.preview, 1)))
        both.addWidget(left)
        both.addWidget(right)
        both.setSizes([740, 420])
        who = (label(tr("disclosure.field_person")), self.person, label(tr("disclosure.field_day")), self.day)
        title = column(
            label(tr("disclosure.window"), "title"), label(tr("disclosure.note"), "muted", wrap=True), spacing=0
        )
        bottom = row(*who, None, button(tr("disclosure.done"), self.accept, "primary"))
        self.setLayout(column(title, self.banner, (both, 1), Activity(self.worker), bottom, margin=18))
        self.findings.hide()
        for each in self.findChildren(QPushButton):
            each.setAutoDefault(False)

    def decide(self, decision: Decision) -> None:
        """For the selected records."""
        decisions, (person, day) = [(case, decision) for case in self.table.selected()], self._who()
        self._run(lambda _: decide(decisions, person, day))

    def load(self, path: Path) -> None:
        cases, (person, day) = self.cases, self._who()
        self._run(lambda progress: load_sheet(path, cases, person, day, progress))

    def save(self, path: Path) -> None:
        cases, done = list(self.table.rows.values), tr("disclosure.saved", path=path)
        self.worker.start(lambda _: save_sheet(cases, path), lambda _: self.banner.say(Tone.INFO, done))

    def _who(self) -> tuple[str, date]:
        return self.person.text(), self.day.chosen

    def _run(self, job: Callable[[Progress], Decided]) -> None:
        cases, answers = self.cases, self._answers

        def run(progress: Progress) -> tuple[Decided, list[Case]]:
            decided = job(progress)
            return decided, with_step(cases, decided.step, answers, progress)

        self.worker.start(run, lambda result: self._take(*result))

    def _take(self, decided: Decided, cases: list[Case]) -> None:
        self.findings.show_findings(decided.findings)
        if decided.step:
            self._history.append((self.cases, decided.step))
            self.cases = cases
            self._show_cases()
            self.banner.say(Tone.GOOD, str(decided.summary))
        else:
            self.banner.say(Tone.ERROR, tr("disclosure.not_taken"))

    def _undo(self) -> None:
        self.cases = self._history.pop()[0]
        self.banner.clear()
        self._show_cases()

    def _finish(self) -> None:
        self.worker.abandon()
        self.preview.stop()
        step, self._history = tuple(change for _, step in self._history for change in step), []
        if step:
            self._apply(step)

    def _show_cases(self) -> None:
        index = self.folder.currentIndex()
        shown = [case for case in self.cases if not index or case.item.folder_id == self._folders[index - 1][0]]
        self.table.show_values(shown)
        self.count.setText(tr("disclosure.count", count=len(shown), due=sum(case.is_due for case in shown)))

    def _select_due(self) -> None:
        self.table.setFocus()
        selection, model, row_number = QItemSelection(), self.table.rows, 0
        for is_due, run in groupby(case.is_due for case in model.values):
            count = sum(1 for _ in run)
            if is_due:
                selection.select(
                    model.index(row_number, 0), model.index(row_number + count - 1, model.columnCount() - 1)
                )
            row_number += count
        self.table.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def _describe(self) -> None:
        self._enable()
        case = self.table.current()
        lines: list[object] = []
        if case:
            limits = zip((Column.LIMITED_PART, Column.OPEN_FROM), case.terms[2:], strict=True)
            last = case.record.reclassification
            lines = [case.record.title, *case.grounds, *(f"{name}: {text}" for name, text in limits if text)]
            lines += [*case.hints, *([f"{case.status}: {last.reason}"] if last and not case.is_due else [])]
        self.about.setText("\n".join(str(line)[:200] for line in lines))
        self._documents = [unpacked_pair(each).original for each in case.record.components] if case else []
        self.files.clear()
        self.files.addItems([document.name for document in self._documents])
        for part in (self.files, self.preview):
            part.setVisible(bool(self._documents))

    def _show_file(self, index: int) -> None:
        self.preview.show_document(self._documents[index] if 0 <= index < len(self._documents) else None)

    def _enable(self) -> None:
        is_idle = not self.worker.is_busy
        for control in (self.keep, self.change):
            control.setEnabled(is_idle and self.table.selectionModel().hasSelection())
        self.undo.setEnabled(is_idle and bool(self._history))
        self.sheet.setEnabled(is_idle)

    def _ask_for_change(self) -> None:
        cases, (person, day) = self.table.selected(), self._who()
        self.changing = ChangeDialog(self, cases, lambda made: decide([(c, made) for c in cases], person, day))
        self.changing.decided.connect(lambda decided: self._run(lambda _: decided))
        self.changing.open()

    def _choose_target(self) -> None:
        name = tr("disclosure.window")
        if path := dialogs.choose_new_file(self, name, f"{name}.xlsx", tr("mending.xlsx")):
            self.save(path)

    def _choose(self) -> None:
        if path := dialogs.choose_file(self, tr("disclosure.window"), tr("reports.sheet_kinds")):
            self.load(path)


def _table() -> Table[Case]:
    table: Table[Case] = Table(
        tr("disclosure.window"),
        ColumnOf(tr("disclosure.field_folder"), lambda case: case.folder_title, 130),
        ColumnOf(tr("wizard.title"), lambda case: case.record.title),
        ColumnOf(Column.DISCLOSURE.value, lambda case: case.terms[0], 80),
        ColumnOf(Column.REASONS.value, lambda case: case.terms[1], 85),
        ColumnOf(
            tr("history.state"),
            lambda case: str(case.status),
            200,
            icon=lambda case: tone_icon(Tone.WARNING if case.is_due else Tone.GOOD),
        ),
    )
    table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
    return table
