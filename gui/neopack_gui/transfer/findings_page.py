"""Step 4: what the archive would object to, and mending it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QMenu, QPushButton

from neopack_core.jobs import transfer as main_job
from neopack_core.model.codes import Disclosure
from neopack_core.plumbing.findings import Severity
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.mending import Cause, Finder, Remedy, column_of
from neopack_core.steps.checks.review import Review
from neopack_core.steps.sources import edits
from neopack_core.steps.sources.interpreting.records import Item
from neopack_core.steps.sources.inventory import Inventory
from neopack_core.steps.sources.saving import save_findings, save_register
from neopack_gui.correspondence.disclosure_dialog import DisclosureDialog
from neopack_gui.theme import Tone, tone_icon
from neopack_gui.transfer.editor import Scope
from neopack_gui.transfer.mending import Mending, scope_of
from neopack_gui.transfer.state import Loaded, TransferState
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.activation import on_activation
from neopack_gui.widgets.banner import tone_of
from neopack_gui.widgets.basics import button, row
from neopack_gui.widgets.findings import FindingList, kind_of
from neopack_gui.widgets.steps import Step
from neopack_gui.widgets.table import ColumnOf, Table


class FindingsPage(Step):
    remedy_chosen = Signal(object)  # a Remedy that an earlier page offers

    def __init__(self, state: TransferState, *, asks_ledger: bool = False) -> None:
        super().__init__(tr("wizard.findings_step"), tr("wizard.findings_title"))
        self._state, self._asks_ledger = state, asks_ledger
        self._finder = Finder((), ())
        self.causes: Table[Cause] = Table(
            tr("mending.causes"),
            ColumnOf(tr("window.kind"), lambda cause: kind_of(cause.findings[0]), 215, icon=_icon),
            ColumnOf(tr("mending.causes"), lambda cause: cause.message.problem()),
            ColumnOf(tr("mending.count"), lambda cause: f"{len(cause.findings):,}", 64, is_number=True),
        )
        self.causes.current_changed.connect(self._show_cause)
        self.remedy = button("", self._remedy, "primary")
        self.causes.doubleClicked.connect(lambda: self.remedy.click())
        self.findings = FindingList(shows_kinds=False)
        self.findings.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        on_activation(self.findings, lambda _: self._edit())
        self.findings.table.current_changed.connect(self._enable)
        self.worker.busy_changed.connect(self._enable)
        self.review: DisclosureDialog | None = None
        self.disclosure = button(f"{tr('disclosure.window')}…", self._review)
        self.disclosure.hide()
        self.skip = QCheckBox()
        self.skip.toggled.connect(self._set_skip)
        self.mending = Mending(self, state, self._check)
        self.edit = button(tr("mending.edit"), self._edit)
        self.again = button(tr("wizard.check_again"), lambda: self._check(state.loader()))
        self.export = QPushButton(tr("mending.export"))
        self.export.setMenu(menu := QMenu(self.export))
        self.export_findings = menu.addAction(tr("mending.export_findings"), self._export_findings)
        self.export_register = menu.addAction(tr("mending.export_register"), self._export_register)
        tools = row(self.remedy, self.edit, self.mending.undo, None, self.disclosure, self.export, self.again)
        self.arrange(self.banner, (self.causes, 1000), (self.findings, 1100), None, self.activity, self.skip, tools)

    def initializePage(self) -> None:
        state = self._state
        self.banner.clear()
        self.causes.show_values(())
        self._check(state.loader() if state.is_stale else state.mender(state.job.steps))

    def is_ready(self) -> bool:
        state = self._state
        return state.review is not None and state.review.allows_packing(skip_invalid=state.skip_invalid)

    def judge(self, inventory: Inventory, picked: Sequence[Item], progress: Progress) -> Review:
        """Runs on the worker's thread. A report's wizard has its own."""
        state = self._state
        return main_job.check(inventory, picked, state.settings, progress, state.memory, asks_ledger=self._asks_ledger)

    def _check(self, load: Callable[[Progress], Loaded]) -> None:
        state = self._state
        remarks = tuple(replace(remark, severity=Severity.WARNING) for remark in state.remarks)

        def check(progress: Progress) -> tuple[Loaded, Review, Finder]:
            loaded = load(progress)
            picked = loaded.picking.picked()
            reviewed = self.judge(loaded.inventory, picked, progress)
            reviewed = replace(reviewed, findings=(*remarks, *reviewed.findings))
            return loaded, reviewed, Finder(picked, reviewed.findings, has_strays=bool(loaded.inventory.strays))

        state.review = None
        self.skip.hide()
        self.worker.start(check, self._checked)

    def _checked(self, result: tuple[Loaded, Review, Finder]) -> None:
        loaded, reviewed, self._finder = result
        self._state.take(loaded)
        self._state.review = reviewed
        errors = sum(finding.is_error for finding in reviewed.findings)
        warnings = len(reviewed.findings) - errors
        if errors:
            self.banner.say(
                Tone.ERROR, tr("wizard.has_errors", errors=errors, warnings=warnings), tr("wizard.has_errors_detail")
            )
        elif warnings:
            self.banner.say(
                Tone.WARNING,
                tr("wizard.has_warnings", ready=reviewed.ready),
                tr("wizard.has_warnings_detail", warnings=warnings),
            )
        else:
            self.banner.say(Tone.GOOD, tr("wizard.all_clear", ready=reviewed.ready))
        self.causes.show_values(self._finder.causes)
        self.disclosure.setVisible(
            any(r.disclosure is not Disclosure.OPEN for f in reviewed.folders for r in f.records)
        )
        self.skip.setText(tr("wizard.skip", count=len(reviewed.left_out), ready=reviewed.ready))
        self.skip.setChecked(False)
        self.skip.setVisible(bool(errors) and not reviewed.is_blocked)

    def _show_cause(self) -> None:
        cause = self.causes.current()
        self.causes.setVisible(cause is not None)
        self.findings.show_findings(cause.findings if cause else ())
        self.remedy.setVisible(bool(cause and cause.remedy))
        if cause and cause.remedy:
            self.remedy.setText(tr(f"mending.remedy_{cause.remedy.name.lower()}"))

    def _remedy(self) -> None:
        state, cause = self._state, self.causes.current()
        if cause is None or cause.remedy is None:
            return
        if cause.remedy is Remedy.REVIEW:
            self._review()
            return
        if cause.remedy not in (Remedy.EDIT, Remedy.RENUMBER, Remedy.LEAVE_OUT):
            self.remedy_chosen.emit(cause.remedy)
            return
        items = self._finder.items(cause.findings)
        if cause.remedy is Remedy.EDIT:
            self.mending.edit([scope_of(items)], column_of(cause.findings[0]), cause.findings[0])
        elif cause.remedy is Remedy.RENUMBER:
            self.mending.apply(lambda: edits.renumbering_step(items, state.inventory.items))
        else:
            gone = state.picking.unpicked | {item.entry.key for item in items}
            self._check(state.picker(lambda item: item.entry.key not in gone))

    def _review(self) -> None:
        def apply(step: edits.Step) -> None:
            self.mending.apply(lambda: step)

        self.review = DisclosureDialog(self, self._state.picking.picked(), self._state.settings, apply)
        self.review.open()

    def _enable(self) -> None:
        is_idle = not self.worker.is_busy and self._state.review is not None
        self.remedy.setEnabled(is_idle)
        finding = self.findings.table.current()
        self.edit.setEnabled(is_idle and finding is not None and bool(self._finder.items([finding])))
        self.export.setEnabled(is_idle)
        self.mending.refresh()

    def _edit(self) -> None:
        finding = self.findings.table.current()
        if not (finding and self.edit.isEnabled()):
            return
        scopes = [scope_of(self._finder.items([finding, *self.findings.table.selected()]))]
        if len(alike := self._finder.alike(finding)) > len(scopes[0].items):
            scopes.append(Scope(tr("mending.alike", count=len(alike)), alike))
        self.mending.edit(scopes, column_of(finding), finding)

    def _set_skip(self, is_checked: bool) -> None:
        self._state.skip_invalid = is_checked
        self.completeChanged.emit()

    def _export_findings(self) -> None:
        inventory, reviewed = self._state.inventory, self._state.review
        if reviewed:
            self._export(tr("window.findings"), lambda path: save_findings(inventory, reviewed.findings, path))

    def _export_register(self) -> None:
        inventory = self._state.inventory
        self._export(tr("mending.corrected_register"), lambda path: save_register(inventory, path))

    def _export(self, name: str, write: Callable[[Path], None]) -> None:
        suggested = str(self._state.sources[0].with_name(f"{name}.xlsx"))
        if path := dialogs.choose_new_file(self, name, suggested, tr("mending.xlsx")):
            self.worker.start(
                lambda _: write(path), lambda _: self.banner.say(Tone.INFO, tr("mending.saved", path=path))
            )


def _icon(cause: Cause) -> QIcon:
    return tone_icon(tone_of(cause.findings[0]))
