"""Step 6: a look at the archive, while it is checked as the receiver would check it."""

from neopack_core.formats.siard.check import check_siard
from neopack_core.plumbing.findings import Finding, has_errors
from neopack_core.plumbing.messages import tr
from neopack_gui.datasets.siard_view import SiardView
from neopack_gui.datasets.state import DatasetState
from neopack_gui.widgets.steps import Step


class PreviewPage(Step):
    def __init__(self, state: DatasetState) -> None:
        super().__init__(tr("dataset.preview_step"), tr("dataset.preview_title"))
        self._state, self.view = state, SiardView()
        self.arrange(self.banner, (self.view, 1), self.activity)

    def initializePage(self) -> None:
        if path := self._state.siard:
            self._state.checked = None
            self.view.open_path(path, checks_itself=False)
            self.worker.start(lambda progress: check_siard(path, progress), self._show)

    def _show(self, findings: list[Finding]) -> None:
        self._state.checked = findings
        self.view.show_findings(findings)

    def cleanupPage(self) -> None:
        super().cleanupPage()
        self.view.stop()

    def is_ready(self) -> bool:
        return self._state.checked is not None and not has_errors(self._state.checked)
