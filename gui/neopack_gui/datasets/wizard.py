"""From an information system to media: its kind, its database, its management table and its SIARD file."""

from PySide6.QtWidgets import QWizard

from neopack_core.plumbing.messages import tr
from neopack_gui.datasets.class_page import ClassPage
from neopack_gui.datasets.export_page import ExportPage
from neopack_gui.datasets.form_page import FormPage
from neopack_gui.datasets.media_page import MediaPage
from neopack_gui.datasets.preview_page import PreviewPage
from neopack_gui.datasets.scope_page import ScopePage
from neopack_gui.datasets.source_page import SourcePage
from neopack_gui.datasets.state import DatasetState
from neopack_gui.widgets.handover import Handover
from neopack_gui.widgets.steps import StepWizard


class DatasetWizard(StepWizard):
    def __init__(self) -> None:
        super().__init__(tr("dataset.name_of_job"))
        self.setOption(QWizard.WizardOption.NoBackButtonOnLastPage, False)
        self.state = state = DatasetState()
        self.handover = Handover(self)
        self.kind, self.source, self.scope = ClassPage(state), SourcePage(state), ScopePage(state)
        self.form, self.export = FormPage(state), ExportPage(state)
        self.preview, self.media = PreviewPage(state), MediaPage(state)
        self.add_steps(self.kind, self.source, self.scope, self.form, self.export, self.preview, self.media)
        self.media.leads_to.connect(self.handover.open)
        self.currentIdChanged.connect(self.kind.show_kind)  # a table opened later on brings its own

    def reject(self) -> None:
        """Cancel, Escape and the close box first stop what is being written, and leave the clerk to see that."""
        if busy := next((page for page in (self.export, self.media) if page.worker.is_busy), None):
            busy.worker.cancel()
        else:
            super().reject()

    def done(self, result: int) -> None:
        self.state.keep_draft()
        self.preview.view.stop()
        super().done(result)
