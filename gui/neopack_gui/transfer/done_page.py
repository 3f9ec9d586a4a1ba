"""Step 8: what was made, and whether it adds up."""

from PySide6.QtCore import Qt, Signal

from neopack_core.plumbing.messages import size_text, tr
from neopack_core.steps.checks.review import LeftOut
from neopack_core.steps.packing.plan import Medium
from neopack_gui import theme
from neopack_gui.burning.printing import PapersButton
from neopack_gui.burning.window import BurnWindow
from neopack_gui.transfer.state import TransferState
from neopack_gui.transfer.viewing import view_over
from neopack_gui.viewer.window import ViewerWindow
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import button, card, label, row, tab_pages
from neopack_gui.widgets.findings import FindingList
from neopack_gui.widgets.steps import Step
from neopack_gui.widgets.table import ColumnOf, Table


class DonePage(Step):
    leads_to = Signal(object)  # the QDialog in which the work goes on

    def __init__(self, state: TransferState) -> None:
        super().__init__(tr("wizard.done_step"), tr("wizard.done_title"))
        self._state = state
        self.picked, self.packed, self.left_out = (label(role="figure") for _ in range(3))
        picked, packed, left_out = (
            card(row(label(name, "muted"), None, figure))
            for name, figure in (
                (tr("wizard.picked"), self.picked),
                (tr("wizard.packed"), self.packed),
                (tr("wizard.left_out"), self.left_out),
            )
        )
        self.media: Table[Medium] = Table(
            tr("wizard.split_folders"),
            ColumnOf(
                tr("window.medium"), lambda medium: medium.name, icon=lambda _: theme.icon("transfer", theme.ACCENT)
            ),
            ColumnOf(tr("wizard.folders"), lambda medium: f"{len(medium.directories):,}", 90, is_number=True),
            ColumnOf(tr("wizard.records"), lambda medium: f"{medium.records:,}", 90, is_number=True),
            ColumnOf(tr("wizard.size"), lambda medium: size_text(medium.size_bytes), 110, is_number=True),
        )
        self.omitted: Table[LeftOut] = Table(
            tr("wizard.left_out"),
            ColumnOf(tr("wizard.title"), lambda record: record.title, 260),
            ColumnOf(tr("window.what"), lambda record: " ".join(finding.text() for finding in record.reasons)),
        )
        self.warnings = FindingList()
        self.tabs = tab_pages(tr("wizard.done_title"))
        for page in (self.media, self.omitted, self.warnings):
            self.tabs.addTab(page, "")
        self.facts = label(role="muted", wrap=True)
        self.where = label(role="muted", wrap=True)
        self.where.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.open_folder = button(tr("wizard.open_folder"), self._open_folder)
        self.view, self.papers = button(tr("wizard.view_result"), self._view), PapersButton(self.worker)
        self.viewer: ViewerWindow | None = None
        self.burn = button(tr("wizard.go_burn"), self._burn, "primary")
        sum_row = row((picked, 1), label("=", "figure"), (packed, 1), label("+", "figure"), (left_out, 1))
        actions = row(self.open_folder, self.view, self.papers, None, self.burn)
        self.arrange(self.banner, sum_row, (self.tabs, 1), self.facts, self.where, self.activity, actions)

    def initializePage(self) -> None:
        report = self._state.report
        assert report is not None
        warnings = [finding for finding in report.findings if not finding.is_error]
        to_do = [str(message) for message in report.still_to_do()]
        if report.plan.keys.are_for_practice:
            to_do.append(tr("keys.practice"))
        elif warnings and not to_do:
            to_do.append(tr("transfer.decide_warnings", count=len(warnings)))
        detail = "\n".join(to_do) or tr("wizard.done_detail", count=len(report.splits))
        self.banner.say(theme.Tone.WARNING if to_do else theme.Tone.GOOD, str(report.verdict), detail)
        files = report.count_files()
        facts = [files.statement] * bool(files.found)
        facts += (report.plan.scan.statement, report.plan.review.screening.search_statement)
        self.facts.setText("\n".join(map(str, facts)))
        for figure, count in (
            (self.picked, report.picked),
            (self.packed, report.packed),
            (self.left_out, len(report.left_out)),
        ):
            figure.setText(f"{count:,}")
        self.media.show_values(report.plan.media)
        self.omitted.show_values(report.left_out)
        self.warnings.table.show_values(warnings)
        for index, (name, count) in enumerate((
            (tr("wizard.split_folders"), len(report.splits)),
            (tr("wizard.left_out"), len(report.left_out)),
            (tr("common.warning"), len(warnings)),
        )):  # fmt: skip
            self.tabs.setTabText(index, f"{name} ({count:,})")
            self.tabs.setTabVisible(index, count > 0)
        self.where.setText(str(report.out))
        self.papers.offer(report.out)

    def _view(self) -> None:
        if report := self._state.report:
            self.viewer = view_over(self)
            self.viewer.open_path(report.out)

    def _burn(self) -> None:
        if report := self._state.report:
            self.leads_to.emit(BurnWindow(report.out))

    def _open_folder(self) -> None:
        if report := self._state.report:
            dialogs.reveal(report.splits[0].parent)
