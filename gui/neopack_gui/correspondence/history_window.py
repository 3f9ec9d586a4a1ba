"""The ledger in a window: reading replies in, seeing where everything stands, and sending again."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog

from neopack_core.jobs.correspondence.history import History, look_up
from neopack_core.jobs.correspondence.replies import Fate, Reading, read_replies
from neopack_core.jobs.correspondence.resend import Redo, follow_up
from neopack_core.ledger import backup
from neopack_core.ledger.due import Duty
from neopack_core.ledger.overview import forget, withdraw
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import has_errors
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress
from neopack_gui.correspondence.disposal_dialog import DisposalDialog
from neopack_gui.correspondence.due_tab import DueTab
from neopack_gui.correspondence.history_tabs import EntriesTab, RepliesTab, SendingsTab
from neopack_gui.correspondence.message_view import MessageView
from neopack_gui.correspondence.report_state import ReportState, state_for
from neopack_gui.correspondence.report_wizard import ReportWizard
from neopack_gui.theme import Tone
from neopack_gui.transfer.state import TransferState
from neopack_gui.transfer.wizard import TransferWizard
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.activity import Activity
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import button, column, fit_screen, label, menu_button, row, tab_pages
from neopack_gui.widgets.findings import FindingList
from neopack_gui.widgets.handover import Handover
from neopack_gui.worker import Worker

T = TypeVar("T")


class HistoryWindow(QDialog):
    """``worker`` changes the ledger and ``reader`` only looks, so that a search never abandons an import."""

    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle(f"{tr('history.window')} - neopack")
        self.setWindowFlag(Qt.WindowType.WindowMinMaxButtonsHint)
        self.setAcceptDrops(True)
        self.worker, self.reader, self.banner, self.handover = Worker(self), Worker(self), Banner(), Handover(self)
        self.redos: list[Redo] = []
        self._history: History | None = None
        self.viewer: QDialog | None = None
        self.disposal: DisposalDialog | None = None
        self.due, self._is_opening = DueTab(), True
        self.entries, self.errors, self.sendings, self.replies = (
            EntriesTab(),
            FindingList(),
            SendingsTab(),
            RepliesTab(),
        )
        self.tabs = tab_pages(tr("history.window"))
        self.tabs.setMinimumHeight(190)  # so that a long banner never pushes the buttons off a small screen
        for page in (self.due, self.entries, self.errors, self.sendings):
            self.tabs.addTab(page, "")
        self.tabs.setCurrentWidget(self.entries)
        self.tabs.setTabVisible(self.tabs.indexOf(self.due), False)
        self.tabs.setTabVisible(self.tabs.addTab(self.replies, tr("history.just_read")), False)

        self.read = menu_button(
            tr("history.read"),
            (tr("history.read_folder"), self._choose_replies),
            (tr("history.read_file"), lambda: self.read_replies(dialogs.choose_file(self, tr("history.replies")))),
        )
        self.keep = menu_button(
            tr("history.ledger"),
            (tr("history.back_up"), self._choose_backup),
            (tr("history.restore"), self._choose_restore),
        )
        self.resend = button("", lambda: self.redo(self.redos[0]), "primary")
        self.others = menu_button(tr("history.other_redos"))
        title = column(label(tr("history.window"), "title"), label(tr("history.note"), "muted", wrap=True), spacing=0)
        bottom = row(self.resend, self.others, None, button(tr("window.close"), self.reject))
        layout = column(
            row((title, 1), self.read, self.keep), Activity(self.worker), self.banner, (self.tabs, 1), bottom
        )
        layout.setContentsMargins(20, 14, 20, 14)
        self.setLayout(layout)
        self.resend.hide()
        self.others.hide()
        self._connect()
        fit_screen(self, 1100, 690)
        self.entries.search.setFocus()
        self.refresh()

    def _connect(self) -> None:
        for worker in (self.worker, self.reader, self.entries.worker):
            worker.failed.connect(self.banner.show_finding)
            self.finished.connect(worker.abandon)
        for control in (self.read, self.keep, self.resend, self.others):
            self.worker.busy_changed.connect(control.setDisabled)
        self.handover.came_back.connect(self._came_back)
        self.due.act.clicked.connect(self._act)
        self.worker.busy_changed.connect(self.due.act.setDisabled)
        self.entries.search_changed.connect(self._search)
        self.entries.withdraw.clicked.connect(self._withdraw)
        self.sendings.forget.clicked.connect(self._forget)
        self.sendings.open_folder.clicked.connect(self._open_folder)
        self.replies.table.activated.connect(self._view_reply)
        QShortcut(QKeySequence.StandardKey.Find, self, self._find)

    def refresh(self) -> None:
        self._history = None
        self._search()

    def _search(self) -> None:
        words, states, earlier = self.entries.search.text(), self.entries.states, self._history
        self.reader.start(lambda _: look_up(words, states, earlier), self._show)

    def read_replies(self, path: Path | None) -> None:
        if path:
            self._change(lambda progress: read_replies(path, progress), self._show_reading)

    def redo(self, redo: Redo) -> None:
        def start(state: TransferState) -> None:
            if isinstance(state, ReportState):
                self.handover.open(ReportWizard(state))
            else:
                self.handover.open(wizard := TransferWizard(state))
                _go_to_folders(wizard)

        self.worker.start(lambda _: state_for(redo), start)

    def back_up(self, path: Path) -> None:
        self._change(lambda _: backup.back_up(path), lambda _: self._tell(tr("history.backed_up", path=path)))

    def restore(self, path: Path) -> None:
        def restored(kept: Path | None) -> None:
            self._tell(tr("history.restored"), tr("history.kept", path=kept) if kept else "")

        self._change(lambda _: backup.restore(path), restored)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dialogs.dropped_paths(event.mimeData())) and not self.worker.is_busy)

    def dropEvent(self, event: QDropEvent) -> None:
        paths = dialogs.dropped_paths(event.mimeData())
        self.read_replies(paths[0] if len(paths) == 1 else paths[0].parent)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in a list or the search box presses no button."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)

    def _change(self, job: Callable[[Progress], T], on_done: Callable[[T], object]) -> None:
        def done(result: T) -> None:
            on_done(result)
            self.refresh()

        if not self.worker.is_busy:
            self.banner.clear()
            self.worker.start(job, done)

    def _tell(self, headline: str, detail: str = "") -> None:
        self.banner.say(Tone.GOOD, headline, detail)

    def _show(self, history: History) -> None:
        self._history = history
        shown, self.redos, duties = history.shown, history.redos, history.due
        findings = [finding for redo in self.redos for finding in redo.findings]
        self.entries.show_overview(shown)
        self.sendings.table.show_values(list(shown.sent.values()))
        self.errors.table.show_values(findings)
        self.due.table.show_values(duties)
        names = (tr("history.due"), tr("history.entries"), tr("history.errors"), tr("history.sendings"))
        for index, count in enumerate((len(duties), len(shown.entries), len(findings), len(shown.sent))):
            self.tabs.setTabText(index, f"{names[index]} ({count:,})")
        self.tabs.setTabVisible(self.tabs.indexOf(self.errors), bool(findings))
        self.tabs.setTabVisible(self.tabs.indexOf(self.due), bool(duties))
        is_untouched = self.tabs.currentWidget() is self.entries and not self.entries.search.text()
        if self._is_opening and is_untouched and (duties or findings):
            self.tabs.setCurrentWidget(self.due if duties else self.errors)
        self._is_opening = False
        self.resend.setText(str(self.redos[0].action) if self.redos else "")
        self.resend.setVisible(bool(self.redos))
        self.others.setVisible(len(self.redos) > 1)
        self.others.menu().clear()
        for redo in self.redos[1:]:
            self.others.menu().addAction(f"{redo.action} ({redo.sending.title})", partial(self.redo, redo))

    def _show_reading(self, reading: Reading) -> None:
        if not reading.replies:
            self.banner.show_finding(reading.findings[-1])
            return
        tone = (
            Tone.ERROR if reading.count(Fate.REFUSED) else Tone.WARNING if has_errors(reading.findings) else Tone.GOOD
        )
        errors = sum(finding.is_error for finding in reading.findings) if tone is Tone.WARNING else 0
        self.banner.say(tone, f"{reading.summary} {tr('history.objections', count=errors) if errors else ''}".strip())
        self.replies.show_reading(reading)
        self.tabs.setTabVisible(self.tabs.indexOf(self.replies), True)
        self.tabs.setCurrentWidget(self.replies)

    def _act(self) -> None:
        if (chosen := self.due.table.current()) is None:
            return
        if chosen.duty is Duty.DESTROY:
            self.disposal = DisposalDialog(self)
            self.disposal.finished.connect(self.refresh)
            self.disposal.open()
        elif chosen.duty is Duty.UNANSWERED:
            self._choose_replies()
        else:
            self.redo(follow_up(chosen))

    def _choose_replies(self) -> None:
        self.read_replies(dialogs.choose_folder(self, tr("history.replies")))

    def _came_back(self) -> None:
        self.banner.clear()
        self.tabs.setCurrentWidget(self.entries)
        self.refresh()

    def _find(self) -> None:
        self.tabs.setCurrentWidget(self.entries)
        self.entries.search.setFocus()

    def _view_reply(self) -> None:
        if reply := self.replies.table.current():
            self.viewer, view = QDialog(self), MessageView()
            self.viewer.setWindowTitle(f"{reply.file.name} - neopack")
            self.viewer.setLayout(
                column((view, 1), row(None, button(tr("window.close"), self.viewer.reject)), margin=16)
            )
            fit_screen(self.viewer, 1000, 560)
            view.open_path(reply.file)
            self.viewer.open()

    def _withdraw(self) -> None:
        if entry := self.entries.table.current():

            def act() -> None:
                self._change(lambda _: withdraw([entry.id]), lambda n: self._tell(tr("history.withdrawn", count=n)))

            dialogs.confirm(self, tr("history.withdraw_question", title=entry.title), tr("history.withdraw_yes"), act)

    def _forget(self) -> None:
        if sent := self.sendings.table.current():
            number = sent.sending.id

            def act() -> None:
                self._change(lambda _: forget(number), lambda _: self._tell(tr("history.forgotten", number=number)))

            dialogs.confirm(
                self, tr("history.forget_question", title=sent.sending.title), tr("history.forget_yes"), act
            )

    def _open_folder(self) -> None:
        if sent := self.sendings.table.current():
            if sent.sending.out.is_dir():  # a restored ledger may name anything
                dialogs.reveal(sent.sending.out)
            else:
                self.banner.say(Tone.WARNING, tr("common.file_missing", path=sent.sending.out))

    def _choose_backup(self) -> None:
        suggested = f"neopack-{clock.now():%Y%m%d}.sqlite"
        if path := dialogs.choose_new_file(self, tr("history.ledger"), suggested, tr("history.backup_kinds")):
            self.back_up(path)

    def _choose_restore(self) -> None:
        if path := dialogs.choose_file(self, tr("history.ledger"), tr("history.backup_kinds")):
            question = tr("history.restore_question", name=path.name)
            dialogs.confirm(self, question, tr("history.restore_yes"), lambda: self.restore(path))


def _go_to_folders(wizard: TransferWizard) -> None:
    """A resend has its agency and sources already. It stops where one of those is no longer in order."""

    def go_on() -> None:
        is_whole = wizard.sources.isComplete() and all(source.entries for source in wizard.state.inventory.sources)
        if wizard.isVisible() and wizard.currentPage() is wizard.sources and is_whole:
            wizard.next()

    wizard.next()
    if wizard.sources.worker.is_busy:
        wizard.sources.read.connect(lambda: QTimer.singleShot(0, wizard, go_on), Qt.ConnectionType.SingleShotConnection)
