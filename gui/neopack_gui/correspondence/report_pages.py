"""The last two steps of a report: seeing what will be sent, and what was written."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import platformdirs
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWizard

from neopack_core.formats.archive_messages.kinds import TRANSREQ
from neopack_core.formats.archive_messages.parcels import Lines
from neopack_core.jobs.correspondence.discs import prepare_disc
from neopack_core.jobs.correspondence.drafts import Draft
from neopack_core.jobs.correspondence.forms import Filled
from neopack_core.jobs.correspondence.reports import draft_report
from neopack_core.jobs.correspondence.writing import Written, write_report
from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress
from neopack_gui import theme
from neopack_gui.correspondence.message_view import RowsView
from neopack_gui.correspondence.report_state import ReportState
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.activation import on_activation
from neopack_gui.widgets.basics import Form, button, label, row, tab_pages
from neopack_gui.widgets.findings import FindingList
from neopack_gui.widgets.steps import Step
from neopack_gui.widgets.table import ColumnOf, Table


class PreviewPage(Step):
    """Its button writes the files, and the wizard moves on only once they are written."""

    finding_chosen = Signal(object)

    def __init__(self, state: ReportState, filled: Callable[[], Filled]) -> None:
        super().__init__(tr("reports.preview_step"), tr("reports.preview_title"))
        self._state, self._filled = state, filled
        self.draft: Draft | None = None
        self.is_writing = False
        self.setCommitPage(True)
        self.setButtonText(QWizard.WizardButton.CommitButton, tr("reports.write"))
        self.findings = FindingList()
        on_activation(self.findings, self._choose_finding)
        self.parts = {part.code: RowsView() for part in state.kind.parts}
        self.tabs = tab_pages(tr("reports.preview_title"))
        for page in (self.findings, *self.parts.values()):
            self.tabs.addTab(page, "")
        self.out = QLineEdit()
        self.out.textChanged.connect(self.completeChanged)
        self.worker.busy_changed.connect(self._note_end)
        place = Form()
        place.add(tr("wizard.output"), self.out, button(tr("window.browse"), self._choose_output))
        self.copies = QCheckBox(tr("reports.will_make_copies"))
        self.copies.setChecked(state.preferences.copies)
        self.copies.toggled.connect(self._choose_copies)
        self.arrange(self.banner, (self.tabs, 1), self.activity, self.copies, place)
        self.copies.setVisible(state.kind is TRANSREQ)

    def initializePage(self) -> None:
        state, filled = self._state, self._filled()
        kind, order, reviewed = state.kind, state.order, state.review

        def draft(progress: Progress) -> tuple[Draft, dict[str, Lines]]:
            made = draft_report(kind, order, reviewed, filled, progress)
            return made, {part: made.rows(part) for part in made.lines}

        if not self.out.text():
            parent = Path(state.preferences.output_parent or platformdirs.user_documents_dir())
            self.out.setText(str(parent / f"{kind.title.text('ko').replace(' ', '')}_{order.year}"))
        self.draft = None
        self.banner.clear()
        self.tabs.hide()
        self.worker.start(draft, self._show)

    def is_ready(self) -> bool:
        return self.draft is not None and self.draft.is_sound and bool(self.out.text().strip())

    def validatePage(self) -> bool:
        draft, out = self.draft, dialogs.typed_path(self.out.text())
        if draft and out and not self._state.written:
            self.worker.start(lambda progress: write_report(draft, out, progress), self._written)
            self.is_writing = True
            self.copies.setEnabled(False)
        return self._state.written is not None

    def _choose_copies(self, is_checked: bool) -> None:
        self._state.preferences = replace(self._state.preferences, copies=is_checked)
        self.initializePage()

    def _note_end(self, is_busy: bool) -> None:
        self.is_writing &= is_busy
        self.copies.setEnabled(not self.is_writing)

    def _written(self, written: Written) -> None:
        self._state.written = written
        self.wizard().next()

    def _show(self, result: tuple[Draft, dict[str, Lines]]) -> None:
        draft, rows = result
        self.draft = draft
        self.findings.show_findings(draft.findings)
        self.tabs.setTabText(0, f"{tr('window.findings')} ({len(draft.findings):,})")
        self.tabs.setTabVisible(0, bool(draft.findings))
        for index, part in enumerate(draft.kind.parts, 1):
            titles = [line.title for line in draft.lines[part.code]] if self._state.is_from_records else []
            self.parts[part.code].show_rows(part.table.label, part.table.fields, rows[part.code], titles)
            self.tabs.setTabText(index, f"{part.table.label} ({len(rows[part.code]):,})")
        self.tabs.setCurrentIndex(0 if draft.findings else next(n for n, r in enumerate(rows.values(), 1) if r))
        self.findings.setVisible(bool(draft.findings))
        self.tabs.show()
        if errors := sum(finding.is_error for finding in draft.findings):
            self.banner.say(Tone.ERROR, tr("reports.has_errors", count=errors), tr("reports.has_errors_detail"))
            self.findings.table.setFocus()
        else:
            self.banner.say(
                Tone.GOOD, tr("reports.is_sound", count=sum(map(len, rows.values()))), str(draft.note or "")
            )

    def _choose_finding(self, finding: Finding | None) -> None:
        if not self.worker.is_busy:
            self.finding_chosen.emit(finding)

    def _choose_output(self) -> None:
        if folder := dialogs.choose_folder(self, tr("wizard.output"), self._state.preferences.output_parent):
            self.out.setText(str(folder))


class WrittenPage(Step):
    disc_ready = Signal(object)  # its output folder

    def __init__(self, state: ReportState) -> None:
        super().__init__(tr("wizard.done_step"), tr("reports.done_title"))
        self._state = state
        self.files: Table[tuple[Path, str, str]] = Table(
            tr("reports.files"),
            ColumnOf(tr("reports.files"), lambda file: file[0].name, icon=lambda _: theme.icon("record", theme.ACCENT)),
            ColumnOf(tr("reports.holds"), lambda file: file[1], 210),
            ColumnOf(tr("reports.rows"), lambda file: file[2], 80, is_number=True),
        )
        self.findings = FindingList()
        self.where = label(role="muted", wrap=True)
        self.where.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.open_folder = button(tr("wizard.open_folder"), self._open_folder)
        self.burn = button(tr("reports.burn"), self._prepare_disc, "primary")
        self.worker.busy_changed.connect(self.burn.setDisabled)
        tools = row((self.where, 1), self.open_folder, self.burn)
        self.arrange(self.banner, (self.files, 1), (self.findings, 1), self.activity, tools)

    def initializePage(self) -> None:
        written = self._state.written
        assert written is not None
        draft = written.draft
        about = [(part.table.label, f"{len(draft.lines[part.code]):,}") for part in draft.kind.parts]
        about.append((tr("lists.end_file"), ""))
        about += [(tr("reports.for_the_letter"), "")] * len(written.papers)
        paths = (*written.paths, *written.papers)
        self.files.show_values([(path, *each) for path, each in zip(paths, about, strict=True)])
        self.findings.show_findings(written.findings)
        count = sum(map(len, draft.lines.values()))
        self.banner.say(Tone.GOOD, tr("reports.written", kind=draft.kind.title, count=count), tr("reports.what_next"))
        self.where.setText(str(written.sending.out))

    def _open_folder(self) -> None:
        if written := self._state.written:
            dialogs.reveal(written.sending.out)

    def _prepare_disc(self) -> None:
        def prepared(result: tuple[Path, list[Finding]]) -> None:
            self.findings.show_findings(result[1])
            self.disc_ready.emit(result[0])

        if written := self._state.written:
            self.worker.start(lambda progress: prepare_disc(written, progress), prepared)
