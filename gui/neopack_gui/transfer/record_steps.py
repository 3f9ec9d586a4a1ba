"""The steps from the sources to checked records, which a transfer and a report share."""

from neopack_core.steps.checks.mending import Remedy
from neopack_gui.transfer.assumed_page import AssumedPage
from neopack_gui.transfer.files_page import FilesPage
from neopack_gui.transfer.findings_page import FindingsPage
from neopack_gui.transfer.folders_page import FoldersPage
from neopack_gui.transfer.pick_page import PickPage
from neopack_gui.transfer.sources_page import SourcesPage
from neopack_gui.transfer.state import TransferState
from neopack_gui.widgets.steps import StepWizard


class RecordsWizard(StepWizard):
    def add_record_steps(self, state: TransferState, findings: FindingsPage, *, is_transfer: bool) -> None:
        asks_ledger = is_transfer and not state.is_practice
        self.sources, self.pick = SourcesPage(state), PickPage(state, asks_ledger=asks_ledger, offers_due=is_transfer)
        self.folders, self.files, self.assumed = FoldersPage(state), FilesPage(state), AssumedPage(state)
        self.findings = findings
        self.add_steps(self.sources, self.pick, self.folders, self.files, self.assumed, self.findings)
        pages = {Remedy.FILL_FOLDERS: self.folders, Remedy.PAIR: self.files, Remedy.CONFIRM: self.assumed}
        self.findings.remedy_chosen.connect(lambda remedy: self.return_to(pages[remedy]))
