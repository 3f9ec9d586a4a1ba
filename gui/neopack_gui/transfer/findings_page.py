"""Step 4: what the archive would object to, and mending it."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QMenu, QPushButton

from neopack_core.checks.mending import Finder, column_of
from neopack_core.checks.review import Review, review
from neopack_core.correspondence.advising import with_advice
from neopack_core.findings import Severity
from neopack_core.messages import tr
from neopack_core.progress import Progress
from neopack_core.sources.export import save_findings, save_register
from neopack_gui.theme import Tone
from neopack_gui.transfer.editor import Scope
from neopack_gui.transfer.mending import Mending, scope_of
from neopack_gui.transfer.state import Loaded, TransferState
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.activation import on_activation
from neopack_gui.widgets.basics import button, row
from neopack_gui.widgets.findings import FindingList
from neopack_gui.widgets.steps import Step


class FindingsPage(Step):
    def __init__(self, state: TransferState, *, asks_ledger: bool = False) -> None:
        super().__init__(tr("wizard.findings_step"), tr("wizard.findings_title"))
        self._state, self._asks_ledger = state, asks_ledger
        self._finder = Finder((), ())
        self.findings = FindingList()
        self.findings.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        on_activation(self.findings, lambda _: self._edit())
        self.findings.table.current_changed.connect(self._enable)
        self.worker.busy_changed.connect(self._enable)
        self.skip = QCheckBox()
        self.skip.toggled.connect(self._set_skip)
        self.mending = Mending(self, state, self._check)
        self.edit = button(tr("mending.edit"), self._edit)
        self.again = button(tr("wizard.check_again"), lambda: self._check(state.loader()))
        self.export = QPushButton(tr("mending.export"))
        self.export.setMenu(menu := QMenu(self.export))
        self.export_findings = menu.addAction(tr("mending.export_findings"), self._export_findings)
        self.export_register = menu.addAction(tr("mending.export_register"), self._export_register)
        tools = row(self.edit, self.mending.undo, None, self.export, self.again)
        self.arrange(self.banner, (self.findings, 1000), None, self.activity, self.skip, tools)

    def initializePage(self) -> None:
        state = self._state
        self.banner.clear()
        self.findings.show_findings(())
        self._check(state.loader() if state.is_stale else state.mender(state.job.steps))

    def is_ready(self) -> bool:
        state = self._state
        return state.review is not None and state.review.allows_packing(skip_invalid=state.skip_invalid)

    def _check(self, load: Callable[[Progress], Loaded]) -> None:
        state = self._state
        settings, conditions = state.settings, state.conditions
        remarks = tuple(replace(remark, severity=Severity.WARNING) for remark in state.remarks)

        def check(progress: Progress) -> tuple[Loaded, Review, Finder]:
            loaded = load(progress)
            picked = loaded.picking.picked()
            reviewed = review(loaded.inventory, picked, settings, progress, conditions)
            if self._asks_ledger:
                reviewed = with_advice(reviewed, picked)
            reviewed = replace(reviewed, findings=(*remarks, *reviewed.findings))
            return loaded, reviewed, Finder(picked, reviewed.findings)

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
                Tone.GOOD,
                tr("wizard.has_warnings", ready=reviewed.ready),
                tr("wizard.has_warnings_detail", warnings=warnings),
            )
        else:
            self.banner.say(Tone.GOOD, tr("wizard.all_clear", ready=reviewed.ready))
        self.findings.show_findings(reviewed.findings)
        self.skip.setText(tr("wizard.skip", count=len(reviewed.left_out), ready=reviewed.ready))
        self.skip.setChecked(False)
        self.skip.setVisible(bool(errors) and not reviewed.is_blocked)

    def _enable(self) -> None:
        is_idle = not self.worker.is_busy and self._state.review is not None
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
