"""The main job, from the agency's name to verified split folders."""

from neopack_core.formats.documents import cache
from neopack_core.plumbing.messages import tr
from neopack_gui.transfer.agency_page import AgencyPage
from neopack_gui.transfer.build_page import BuildPage
from neopack_gui.transfer.done_page import DonePage
from neopack_gui.transfer.findings_page import FindingsPage
from neopack_gui.transfer.keys_page import KeysPage
from neopack_gui.transfer.media_page import MediaPage
from neopack_gui.transfer.record_steps import RecordsWizard
from neopack_gui.transfer.state import TransferState
from neopack_gui.widgets.handover import Handover


class TransferWizard(RecordsWizard):
    def __init__(self, state: TransferState) -> None:
        super().__init__(tr("wizard.practice_name" if state.is_practice else "wizard.name_of_job"))
        self.state = state
        self.handover = Handover(self)
        self.agency = AgencyPage(state)
        self.add_steps(self.agency)
        self.add_record_steps(state, FindingsPage(state, asks_ledger=not state.is_practice), is_transfer=True)
        self.keys, self.media = KeysPage(state), MediaPage(state)
        self.build, self.summary = BuildPage(state), DonePage(state)
        self.add_steps(self.keys, self.media, self.build, self.summary)
        self.summary.leads_to.connect(self.handover.open)
        self.finished.connect(lambda: cache.release())
        self.currentIdChanged.connect(self._keep_job)

    def _keep_job(self) -> None:
        if self.currentPage() is self.summary:
            self.state.finish()

    def reject(self) -> None:
        """Cancel, Escape and the close box first stop a build, and leave the clerk to see that it has stopped."""
        if self.build.worker.is_busy:
            self.build.worker.cancel()
        else:
            if self.state.inventory.items:
                self.state.remember()
            super().reject()
