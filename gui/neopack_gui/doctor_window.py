"""이 PC 점검: runs the self-test, and offers the trial burn and the support file."""

from PySide6.QtWidgets import QDialog

from neopack_core.jobs.doctor.discs import blank_drive
from neopack_core.jobs.doctor.examination import examine, with_trial
from neopack_core.jobs.doctor.lines import Grade, Line, verdict, worst
from neopack_core.plumbing.messages import tr
from neopack_core.steps.burning.drives import Burner, Drive
from neopack_core.steps.burning.system import system_burner
from neopack_gui import theme
from neopack_gui.support_file import offer_support_file
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.activity import Activity
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import button, column, fit_screen, label, row
from neopack_gui.widgets.table import ColumnOf, Table
from neopack_gui.worker import Worker

_TONES = {Grade.GOOD: Tone.GOOD, Grade.NOTE: Tone.INFO, Grade.WARNING: Tone.WARNING, Grade.ERROR: Tone.ERROR}


class DoctorWindow(QDialog):
    """It starts as soon as it opens. The worst lines stand first, and the banner says what to do about the chosen one."""

    def __init__(self, burner: Burner | None = None) -> None:
        super().__init__()
        self.setWindowTitle(f"{tr('doctor.title')} - neopack")
        self._burner = burner or system_burner()
        self._found: list[Line] = []
        self.worker, self.banner = Worker(self), Banner()
        self.verdict = label(tr("doctor.about"), "muted", wrap=True)
        self.lines: Table[Line] = Table(
            tr("doctor.title"),
            ColumnOf(tr("burn.state"), _grade, 90, icon=lambda line: theme.tone_icon(_TONES[line.grade])),
            ColumnOf(tr("doctor.topic"), lambda line: str(line.title), 130),
            ColumnOf(tr("doctor.found"), lambda line: str(line.message)),
        )
        self.again, self.trial = button(tr("doctor.again"), self._examine), button(tr("doctor.trial"), self._find_disc)
        self.support = button(tr("home.support"), lambda: offer_support_file(self, self.worker, self.banner))
        self.stop, close = button(tr("wizard.stop"), self.worker.cancel), button(tr("window.close"), self.reject)
        for each in (self.again, self.trial, self.support, self.stop, close):
            each.setAutoDefault(False)
        head = column(label(tr("doctor.title"), "title"), self.verdict, spacing=0)
        foot = row(self.again, self.trial, self.support, None, self.stop, close)
        self.setLayout(column(head, (self.lines, 1), self.banner, Activity(self.worker), foot, spacing=10, margin=18))
        self.worker.failed.connect(self.banner.show_finding)
        self.worker.cancelled.connect(lambda: self.banner.say(Tone.WARNING, tr("common.cancelled")))
        self.worker.busy_changed.connect(self._enable)
        self.lines.current_changed.connect(self._explain)
        self.finished.connect(self.worker.abandon)
        fit_screen(self, 940, 620)
        self._examine()

    def _enable(self, is_busy: bool) -> None:
        for control in (self.again, self.trial, self.support):
            control.setEnabled(not is_busy)
        self.stop.setVisible(is_busy)

    def _examine(self) -> None:
        self.banner.clear()
        self.worker.start(lambda progress: examine(self._burner, progress), self._show)

    def _show(self, lines: list[Line]) -> None:
        self._found = lines
        self.verdict.setText(str(verdict(lines)))
        shown = sorted(lines, key=lambda line: -list(Grade).index(line.grade))
        self.lines.show_values(shown)
        chosen = worst([line for line in lines if line.topic == "trial"] or lines)
        self.lines.setCurrentIndex(self.lines.rows.index(shown.index(chosen), 0))

    def _explain(self) -> None:
        if line := self.lines.current():
            self.banner.say(_TONES[line.grade], line.message.problem(), line.message.remedy())

    def _find_disc(self) -> None:
        def ask(drive: Drive) -> None:
            question = tr("doctor.really_burn", drive=drive)
            dialogs.confirm(self, question, tr("burn.start"), lambda: self._burn(drive.address))

        self.worker.start(lambda _: blank_drive(self._burner), ask)

    def _burn(self, address: str) -> None:
        self.banner.clear()
        self.worker.start(lambda progress: with_trial(self._found, self._burner, address, progress), self._show)


def _grade(line: Line) -> str:
    return tr(f"doctor.grade_{line.grade}")
