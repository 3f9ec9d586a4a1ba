"""What the pages of a report's wizard hand to one another."""

from dataclasses import dataclass, field, replace

from neopack_core.formats.archive_messages import kinds
from neopack_core.formats.archive_messages.kinds import Kind
from neopack_core.jobs.correspondence import reports
from neopack_core.jobs.correspondence.drafts import Order
from neopack_core.jobs.correspondence.resend import Redo
from neopack_core.jobs.correspondence.writing import Written
from neopack_core.model import remembered
from neopack_core.plumbing import clock
from neopack_core.steps.sources.saved_job import save_job
from neopack_gui.transfer.state import Loaded, TransferState


@dataclass
class ReportState(TransferState):
    """It shares the clerk's edits with a transfer of the same sources, but is never offered as one to resume."""

    kind: Kind = field(default=kinds.TRANSREQ)
    written: Written | None = None

    @classmethod
    def of(cls, kind: Kind) -> "ReportState":
        usual = TransferState.recalled()
        preferences = usual.preferences if kind.has_round else replace(usual.preferences, year=clock.now().year)
        return cls(usual.settings, preferences, kind=kind)

    @property
    def is_from_records(self) -> bool:
        return reports.is_from_records(self.kind)

    @property
    def order(self) -> Order:
        chosen = self.preferences
        return Order(self.settings, chosen.year, chosen.round, tuple(self.sources), copies=chosen.copies)

    def take(self, loaded: Loaded) -> None:
        super().take(replace(loaded, job=replace(loaded.job, file=self.job.file)))

    def remember(self) -> None:
        remembered.remember_settings(self.settings)
        if self.kind.has_round:  # the transfer that follows a request has its year and round
            language = remembered.recall_preferences().language
            remembered.remember_preferences(replace(self.preferences, language=language))
        if self.sources and (self.job.steps or self.job.saved):
            save_job(replace(self.job, sources=tuple(self.sources), is_finished=True))


def state_for(redo: Redo) -> TransferState:
    """A resend keeps its year and round. A new request is for this year."""
    sending = redo.sending
    if redo.kind is kinds.TRANSLIST:
        state = TransferState.resend(sending.sources, redo.folders, redo.findings)
    else:
        state = ReportState.of(redo.kind)
        state.only, state.remarks = redo.folders, tuple(redo.findings)
        state.sources = list(sending.sources) if state.is_from_records else []
    if redo.kind is not kinds.TRANSREQ or sending.year >= clock.now().year:
        state.preferences = replace(state.preferences, year=sending.year, round=sending.round)
    return state
