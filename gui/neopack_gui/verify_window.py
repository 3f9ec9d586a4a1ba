"""Verifies a medium, a folder or a package, and a set of media one after another or together."""

import os
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtGui import QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QDialog

from neopack_core.formats.neo.verify import criteria_for
from neopack_core.model.remembered import recall_settings
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.medium import Verification, verify_paths
from neopack_core.steps.checks.sets import JudgedSet, Sighting
from neopack_gui import theme
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.activity import Activity
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import button, column, fit_screen, label, row
from neopack_gui.widgets.findings import FindingList
from neopack_gui.widgets.table import ColumnOf, Table
from neopack_gui.worker import Worker

_Row = tuple[str, Sighting | None]


class VerifyWindow(QDialog):
    """Once a medium says that it is one of several, whatever is chosen next joins its set, until the set is sound."""

    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle(f"{tr('home.verify')} - neopack")
        self.setAcceptDrops(True)
        self._set, self._last = JudgedSet(), list[Path]()
        self._awaits_media = False
        self.worker, self.banner, self.findings = Worker(self), Banner(), FindingList()
        self.where = label(tr("home.verify_note"), "muted", wrap=True)
        self.media: Table[_Row] = Table(
            tr("medium.the_set"),
            ColumnOf(tr("window.medium"), lambda each: each[0], 125, icon=_state_icon),
            ColumnOf(tr("burn.state"), _state),
        )
        self.media.setFixedWidth(240)
        self.folder = button(tr("home.choose_folder"), self._choose_folder, "primary")
        self.files = button(tr("home.choose_file"), self._choose_files)
        self.next = button(tr("medium.next_disc"), lambda: self.verify_next(self._last))
        self.restart = button(tr("medium.start_over"), self._start_over)
        self.stop, close = button(tr("wizard.stop"), self.worker.cancel), button(tr("window.close"), self.reject)
        title = column(label(tr("home.verify"), "title"), self.where, spacing=0)
        choices = row(self.folder, self.files, self.next, None, self.restart)
        results = row(self.media, (column(self.banner, (self.findings, 1000), None), 1), spacing=12)
        foot = row(None, self.stop, close)
        self.setLayout(column(title, choices, Activity(self.worker), (results, 1), foot, spacing=10, margin=18))
        self.worker.failed.connect(self.banner.show_finding)
        self.worker.cancelled.connect(lambda: self.banner.say(Tone.WARNING, tr("medium.stopped")))
        self.worker.busy_changed.connect(self._enable)
        self.finished.connect(self.worker.abandon)
        fit_screen(self, 940, 560)
        self._start_over()

    def verify(self, path: Path | None) -> None:
        if path is not None:
            self.verify_together([path])

    def verify_together(self, paths: Sequence[Path]) -> None:
        """Begins anew. Several paths are taken for the whole set."""
        if paths:
            self._start_over()
            self._start(paths, None)

    def verify_next(self, paths: Sequence[Path]) -> None:
        """Adds to the set that is being checked, or begins anew if there is none."""
        if not self._awaits_media:
            self.verify_together(paths)
        elif paths:
            self._start(paths, self._set.media)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dialogs.dropped_paths(event.mimeData())) and not self.worker.is_busy)

    def dropEvent(self, event: QDropEvent) -> None:
        self.verify_next(dialogs.dropped_paths(event.mimeData()))

    def _choose_folder(self) -> None:
        if folder := dialogs.choose_folder(self, tr("home.verify")):
            self.verify_next([folder])

    def _choose_files(self) -> None:
        self.verify_next(dialogs.choose_files(self, tr("home.verify")))

    def _start_over(self) -> None:
        self._set, self._last, self._awaits_media = JudgedSet(), [], False
        self.where.setText(tr("home.verify_note"))
        self.banner.say(Tone.INFO, tr("medium.how_to_begin"), tr("medium.how_to_check_a_set"))
        self.findings.show_findings(())
        self._enable()

    def _start(self, paths: Sequence[Path], earlier: Sequence[Sighting] | None) -> None:
        def job(progress: Progress) -> tuple[Verification, bool]:
            result = verify_paths(paths, criteria_for(recall_settings()), progress, earlier=earlier)
            return result, len(paths) == 1 and os.path.ismount(paths[0])

        def show(outcome: tuple[Verification, bool]) -> None:
            result, is_drive = outcome
            self._last = list(paths) if is_drive else self._last
            self._show(result, is_in_turn=earlier is not None)

        self.where.setText(str(paths[0]) + (f"  (+{len(paths) - 1})" if len(paths) > 1 else ""))
        self.banner.clear()
        self.findings.show_findings(())
        self.worker.start(job, show)

    def _show(self, result: Verification, *, is_in_turn: bool) -> None:
        self._set = result.media
        to_redo = is_in_turn and not all(each.passed for each in self._set.media)
        self._awaits_media = self._set.total > 1 and (to_redo or bool(self._set.missing))
        self.media.show_values(self._set.roll)
        # While a set is checked in turn, the list of media says which are still to come, and that is no fault.
        to_come = {f for f in self._set.findings if f.code == "medium-missing"} if is_in_turn else set()
        findings = [finding for finding in result.findings if finding not in to_come]
        detail = [str(result.standing)] if self._set.total > 1 else []
        if any(finding.is_error for finding in findings):
            tone, headline = Tone.ERROR, str(result.verdict)
        elif self._set.missing and self._set.total:
            tone, headline = Tone.INFO, tr("medium.sound_so_far") if is_in_turn else str(result.verdict)
            detail.append(tr("medium.put_in_next" if self._last else "medium.choose_next"))
        else:
            tone, headline = Tone.GOOD, tr("medium.set_sound") if is_in_turn else str(result.verdict)
        self.banner.say(tone, headline, " ".join(detail))
        self.findings.show_findings(findings)

    def _enable(self) -> None:
        is_idle = not self.worker.is_busy
        for control in (self.folder, self.files, self.next, self.restart):
            control.setEnabled(is_idle)
        self.next.setVisible(self._awaits_media and bool(self._last))
        self.restart.setVisible(self._awaits_media)
        self.media.setVisible(self._set.total > 1)
        self.stop.setVisible(not is_idle)
        # Left to Qt, the focus would move to Close, and Enter would throw away what has been seen of the set.
        (self.stop if not is_idle else self.folder if self.next.isHidden() else self.next).setFocus()


def _state(each: _Row) -> str:
    seen = each[1]
    return tr("medium.not_seen") if seen is None else tr("medium.passed" if seen.passed else "medium.failed")


def _state_icon(each: _Row) -> QIcon:
    seen = each[1]
    return theme.icon("medium") if seen is None else theme.tone_icon(Tone.GOOD if seen.passed else Tone.ERROR)
