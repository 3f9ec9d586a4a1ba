"""Step 4: what the archive would object to."""

from PySide6.QtWidgets import QCheckBox

from neopack_core.checks.review import Review, review
from neopack_core.messages import tr
from neopack_core.progress import Progress
from neopack_core.sources.inventory import Inventory, take_inventory
from neopack_core.sources.picking import Picking
from neopack_gui.theme import Tone
from neopack_gui.transfer.state import TransferState
from neopack_gui.widgets.basics import button, row
from neopack_gui.widgets.findings import FindingList
from neopack_gui.widgets.steps import Step


class FindingsPage(Step):
    def __init__(self, state: TransferState) -> None:
        super().__init__(tr("wizard.findings_step"), tr("wizard.findings_title"))
        self._state = state
        self.findings = FindingList()
        self.skip = QCheckBox()
        self.skip.toggled.connect(self._set_skip)
        self.again = button(tr("wizard.check_again"), lambda: self._check(reload=True))
        self.arrange(self.activity, self.banner, (self.findings, 1000), None, row(self.skip, None, self.again))

    def initializePage(self) -> None:
        self._check(reload=self._state.is_stale)

    def is_ready(self) -> bool:
        state = self._state
        return state.review is not None and state.review.allows_packing(skip_invalid=state.skip_invalid)

    def _check(self, *, reload: bool) -> None:
        state = self._state
        settings, paths, conditions = state.settings, list(state.sources), state.conditions
        before = state.inventory, state.picking

        def check(progress: Progress) -> tuple[Inventory, Picking, Review]:
            inventory, picking = before
            if reload:
                inventory = take_inventory(paths, settings.register, progress)
                picking = Picking(inventory.items, picking.unpicked)
            return inventory, picking, review(inventory, picking.picked(), settings, progress, conditions)

        state.review = None
        self.banner.clear()
        self.findings.show_findings(())
        self.skip.hide()
        self.worker.start(check, self._checked)

    def _checked(self, result: tuple[Inventory, Picking, Review]) -> None:
        self._state.inventory, self._state.picking, reviewed = result
        self._state.review, self._state.is_stale = reviewed, False
        errors = sum(finding.is_error for finding in reviewed.findings)
        counts = {"errors": errors, "warnings": len(reviewed.findings) - errors, "ready": reviewed.ready}
        if errors:
            self.banner.say(Tone.ERROR, tr("wizard.has_errors", **counts), tr("wizard.has_errors_detail"))
        elif reviewed.findings:
            self.banner.say(Tone.GOOD, tr("wizard.has_warnings", **counts), tr("wizard.has_warnings_detail", **counts))
        else:
            self.banner.say(Tone.GOOD, tr("wizard.all_clear", **counts))
        self.findings.show_findings(reviewed.findings)
        self.skip.setText(tr("wizard.skip", count=len(reviewed.left_out), ready=reviewed.ready))
        self.skip.setChecked(False)
        self.skip.setVisible(bool(errors) and not reviewed.is_blocked)

    def _set_skip(self, is_checked: bool) -> None:
        self._state.skip_invalid = is_checked
        self.completeChanged.emit()
