"""Revises one package in three steps: the changes, the keys, and the signed result."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget, QWizard

from neopack_core.jobs.revising import Revised, revise
from neopack_core.plumbing.messages import tr
from neopack_core.steps.checks import retention
from neopack_gui.signatures.changes_step import ChangesStep, ReviseState
from neopack_gui.signatures.keys_step import KeysStep
from neopack_gui.signatures.versions import VersionsView
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import button, row
from neopack_gui.widgets.findings import FindingList
from neopack_gui.widgets.steps import Step, StepWizard


class ResultStep(Step):
    written = Signal(object)  # a Path

    def __init__(self, state: ReviseState) -> None:
        super().__init__(tr("revise.result_step"), tr("revise.result_title"))
        self._state = state
        self.versions, self.findings = VersionsView(), FindingList()
        self.reveal = button(tr("revise.open_folder"), self._reveal)
        self.arrange(
            self.activity, self.banner, (self.versions, 1500), (self.findings, 1000), row(self.reveal, None), None
        )

    def initializePage(self) -> None:
        request, settings, keys = self._state.request, self._state.settings, self._state.keys
        assert request and keys
        for widget in (self.banner, self.versions, self.findings, self.reveal):
            widget.hide()
        self.worker.start(
            lambda progress: revise(request, settings, keys, progress), lambda r: self._show(request.out, r)
        )

    def _reveal(self) -> None:
        if self._state.request:
            dialogs.reveal(self._state.request.out.parent)

    def _show(self, out: Path, result: Revised) -> None:
        if not result.history:
            self.banner.say(Tone.ERROR, tr("revise.nothing_written"))
            self.findings.show_findings(result.findings)
            return
        along = "\n" + tr("revise.records_written", count=len(result.records)) if result.records else ""
        self.banner.say(Tone.GOOD, tr("revise.done", number=len(result.history)), f"{out}{along}")
        self.findings.show_findings([finding for finding in result.findings if finding.code == retention.CODE])
        self.versions.show_history(list(result.history))
        self.versions.show()
        self.reveal.show()
        self.written.emit(out)


class ReviseDialog(StepWizard):
    """``path`` is a package on a disk, which stays as it is."""

    revised = Signal(object)  # the Path of the modified package

    def __init__(self, path: Path, parent: QWidget | None = None) -> None:
        super().__init__(tr("revise.title"))
        self.setParent(parent, self.windowFlags())
        self.state = ReviseState(path)
        self.changes, self.keys, self.outcome = ChangesStep(self.state), KeysStep(self.state), ResultStep(self.state)
        self.keys.setButtonText(QWizard.WizardButton.NextButton, tr("revise.sign"))
        self.add_steps(self.changes, self.keys, self.outcome)
        self.setOptions(QWizard.WizardOption(0))  # signing can be cancelled, and a failure corrected
        self.outcome.written.connect(self._finish)

    def _finish(self, out: Path) -> None:
        self.setOptions(QWizard.WizardOption.NoBackButtonOnLastPage | QWizard.WizardOption.NoCancelButtonOnLastPage)
        self.revised.emit(out)
