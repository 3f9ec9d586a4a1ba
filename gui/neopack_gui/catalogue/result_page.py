"""Step 4: writing the media, the results of the checks, and the papers to print."""

from PySide6.QtWidgets import QWidget

from neopack_core.jobs.catalogue.handover import Handover, hand_over
from neopack_core.plumbing.messages import tr
from neopack_gui.burning.window import BurnWindow
from neopack_gui.catalogue.state import CatalogueState
from neopack_gui.catalogue.verdicts import VerdictCards
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import button, row
from neopack_gui.widgets.findings import FindingList
from neopack_gui.widgets.steps import Step


class ResultPage(Step):
    def __init__(self, state: CatalogueState) -> None:
        super().__init__(tr("catalogue_window.result_step"), tr("catalogue_window.result_title"))
        self._state = state
        self.verdicts, self.findings = VerdictCards(), FindingList()
        self.stop = button(tr("catalogue_window.stop"), self.worker.cancel)
        self.go_back = button(tr("catalogue_window.go_back"), lambda: self.wizard().back())
        self.burn = button(tr("catalogue_window.burn"), self._burn, "primary")
        self.burn_window: BurnWindow | None = None
        self.papers = QWidget()
        self.papers.setLayout(
            row(
                self.burn,
                button(tr("catalogue_window.open_label"), lambda: dialogs.reveal(self._handover.label)),
                button(tr("catalogue_window.open_form"), lambda: dialogs.reveal(self._handover.forms[0])),
                button(tr("catalogue_window.open_folder"), lambda: dialogs.reveal(self._handover.out)),
                None,
            )
        )
        self.worker.cancelled.connect(lambda: self.banner.say(Tone.INFO, tr("common.cancelled")))
        self.worker.busy_changed.connect(self._show_buttons)
        actions = row((self.papers, 1000), self.stop, self.go_back, None)
        self.arrange(self.activity, self.banner, self.verdicts, actions, (self.findings, 1000), None)

    @property
    def _handover(self) -> Handover:
        assert self._state.handover is not None
        return self._state.handover

    def initializePage(self) -> None:
        state = self._state
        draft, order, out = state.draft, state.order, state.out
        assert draft is not None and order is not None and out is not None
        state.handover = None
        self.banner.clear()
        self.verdicts.show_results(None)
        self.findings.show_findings(())
        self.worker.start(lambda progress: hand_over(draft, order, out, progress), self._show)

    def is_ready(self) -> bool:
        return self._state.handover is not None and self._handover.media_set is not None

    def _show(self, handover: Handover) -> None:
        state = self._state
        state.handover = handover
        self.findings.show_findings(handover.findings)
        if handover.media_set is None or handover.inspection is None:
            self.banner.say(Tone.ERROR, tr("catalogue.nothing_written"))
            return
        state.saved = state.draft.catalogue if state.draft else None
        self.verdicts.show_results(handover.inspection.results)
        headline = tr("catalogue.packed", count=len(handover.media_set.volumes), path=handover.out)
        self.banner.say(Tone.GOOD, headline, tr("catalogue.left_to_a_person"))

    def _burn(self) -> None:
        self.burn_window = window = BurnWindow(self._handover.out)
        window.setParent(self.wizard(), window.windowFlags())
        window.finished.connect(window.deleteLater)
        window.open()

    def _show_buttons(self, is_busy: bool) -> None:
        self.stop.setVisible(is_busy)
        self.go_back.setVisible(not is_busy and not self.is_ready())
        self.papers.setVisible(not is_busy and self.is_ready())
