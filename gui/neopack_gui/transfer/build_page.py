"""Step 7: writing, signing and reading back."""

from neopack_core.jobs import transfer as main_job
from neopack_core.plumbing.messages import tr
from neopack_core.steps.packing.build import Report
from neopack_gui.theme import Tone
from neopack_gui.transfer.state import TransferState
from neopack_gui.widgets.basics import button, column, label, row
from neopack_gui.widgets.findings import FindingList
from neopack_gui.widgets.steps import Step


class BuildPage(Step):
    def __init__(self, state: TransferState) -> None:
        super().__init__(tr("wizard.build_step"), tr("wizard.build_title"), tr("wizard.build_hint"))
        self._state = state
        self.destination = label(role="muted", wrap=True)
        self.findings = FindingList()
        self.stop = button(tr("wizard.stop"), self.worker.cancel)
        self.resume = button(tr("wizard.resume"), self._build, "primary")
        self.change = button(tr("wizard.go_back"), self._go_back)
        self.worker.cancelled.connect(
            lambda: self.banner.say(Tone.INFO, tr("wizard.stopped"), tr("wizard.stopped_detail"))
        )
        self.worker.busy_changed.connect(self._show_buttons)
        body = column(self.activity, self.destination, self.banner, spacing=12)
        body.setContentsMargins(0, 16, 0, 0)
        self.arrange(body, (self.findings, 1000), row(self.stop, self.resume, self.change, None), None)

    def initializePage(self) -> None:
        self._build()

    def is_ready(self) -> bool:
        return self._state.report is not None and self._state.report.is_ready

    def _build(self) -> None:
        plan, out = self._state.plan, self._state.out
        assert plan is not None and out is not None
        self._state.report = None
        self.destination.setText(tr("wizard.writing_to", path=out))
        self.banner.clear()
        self.findings.show_findings(())
        self.worker.start(lambda progress: main_job.write(plan, out, progress), self._built)

    def _built(self, report: Report) -> None:
        self._state.report = report
        if report.is_ready:
            self.wizard().next()
            return
        counts = tr(
            "transfer.sum",
            picked=report.picked,
            packed=report.packed,
            left_out=len(report.left_out),
            failed=len(report.failed),
        )
        self.banner.say(Tone.ERROR, str(report.verdict), counts)
        self.findings.show_findings(report.findings[len(report.plan.findings) :])

    def _go_back(self) -> None:
        """To the findings if a source let us down, since they must be read again; else to the media."""
        report, wizard = self._state.report, self.wizard()
        for _ in range(3 if report and report.failed else 1):
            wizard.back()
        self._state.is_stale = bool(report and report.failed)
        if page := wizard.currentPage():
            page.initializePage()

    def _show_buttons(self, is_busy: bool) -> None:
        report = self._state.report
        self.stop.setVisible(is_busy)
        self.resume.setVisible(not is_busy and not (report and report.failed))
        self.change.setVisible(not is_busy)
