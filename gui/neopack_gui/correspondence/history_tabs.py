"""The lists of the history window: folders and records, sendings, and the replies that were just read."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QComboBox, QLineEdit, QPlainTextEdit, QPushButton, QSplitter, QWidget

from neopack_core.jobs.correspondence.replies import Fate, Reading, Reply
from neopack_core.ledger.model import Entry, Event, Medium, State
from neopack_core.ledger.overview import OPEN_STATES, Overview, Sent, story, tally_text
from neopack_core.plumbing.messages import size_text, tr
from neopack_gui import theme
from neopack_gui.theme import Tone, tone_icon
from neopack_gui.widgets.basics import column, row
from neopack_gui.widgets.findings import FindingList
from neopack_gui.widgets.table import ColumnOf, Table
from neopack_gui.worker import Worker

_TONES = {
    State.ACCEPTED: Tone.GOOD,
    State.IN_ERROR: Tone.ERROR,
    State.RETURNED: Tone.ERROR,
    State.DEFERRED: Tone.WARNING,
}
_FATES = {Fate.APPLIED: Tone.GOOD, Fate.KNOWN: Tone.INFO, Fate.REFUSED: Tone.ERROR}
_MOST_REMARKS = 200


def _state_icon(state: State) -> QIcon:
    return tone_icon(_TONES[state]) if state in _TONES else theme.icon("history")


def beside(table: QWidget, *tools: QWidget) -> tuple[QSplitter, QPlainTextEdit]:
    """A list, and at its side a pane for the selected row with what can be done to it."""
    pane, side = QPlainTextEdit(readOnly=True, tabChangesFocus=True), QWidget()
    pane.setAccessibleName(tr("lists.selected_row"))
    pane.setMinimumHeight(50)
    pane.setStyleSheet(f"QPlainTextEdit {{ background: {theme.GROUND}; padding: 6px; }}")
    side.setLayout(column((pane, 1), row(None, *tools)))
    both = QSplitter(childrenCollapsible=False, handleWidth=8)
    both.addWidget(table)
    both.addWidget(side)
    both.setSizes([680, 360])
    return both, pane


def _medium_lines(medium: Medium) -> Iterator[str]:
    copies = tr("history.copies", count=len(medium.copies)) if medium.copies else tr("history.not_burned")
    yield f"{medium.name}  ·  {size_text(medium.size_bytes)}  ·  {copies}"
    yield tr("history.list_hash", sha256=medium.sha256)
    if medium.image_sha256:
        yield tr("history.image_hash", sha256=medium.image_sha256)


class EntriesTab(QWidget):
    search_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._shown = Overview({}, (), ())
        self.worker = Worker(self)
        self.search = QLineEdit(placeholderText=tr("history.search"), clearButtonEnabled=True)
        self.search.setAccessibleName(tr("history.search"))
        self.state = QComboBox()
        self.state.setAccessibleName(tr("history.state"))
        self.state.setMaxVisibleItems(len(State) + 2)
        self._choices: list[Sequence[State]] = [tuple(State), OPEN_STATES, *((state,) for state in State)]
        self.state.addItems([tr("history.everything"), tr("history.still_open"), *(str(s.label) for s in State)])
        typing = QTimer(self, singleShot=True, interval=200)
        typing.timeout.connect(self.search_changed)
        self.search.textChanged.connect(lambda: typing.start())
        self.state.currentIndexChanged.connect(self.search_changed)
        self.table: Table[Entry] = Table(
            tr("history.entries"),
            ColumnOf(tr("wizard.title"), lambda entry: entry.title, icon=_kind_icon),
            ColumnOf(
                tr("history.state"), lambda entry: str(entry.state.label), 120, icon=lambda e: _state_icon(e.state)
            ),
            ColumnOf(tr("window.medium"), self._where, 170),
        )
        self.table.current_changed.connect(self._describe)
        self.withdraw = QPushButton(tr("history.withdraw"))
        both, self.pane = beside(self.table, self.withdraw)
        self.setLayout(column(row((self.search, 1), self.state), (both, 1)))

    @property
    def states(self) -> Sequence[State]:
        return self._choices[self.state.currentIndex()]

    def show_overview(self, shown: Overview) -> None:
        self._shown = shown
        self.table.show_values(shown.entries)

    def _where(self, entry: Entry) -> str:
        number = self._shown.sent[entry.sending].sending.round
        names = ", ".join(entry.media)
        return tr("history.in_round", media=names, round=number) if names and number else names

    def _describe(self) -> None:
        entry = self.table.current()
        self.withdraw.setEnabled(entry is not None and entry.state.is_open)
        if entry is None:
            self.worker.abandon()
            self.pane.setPlainText(tr("history.no_match" if self._shown.sent else "history.empty"))
        else:
            self.worker.start(lambda _: story(entry.id), lambda events: self._tell(entry, events))

    def _tell(self, entry: Entry, events: Sequence[Event]) -> None:
        shown = self._shown
        lines = [
            entry.title,
            entry.id,
            *([] if entry.is_folder else [tr("history.in_folder", title=entry.folder_title)]),
        ]
        lines += ["", f"{entry.state.label} — {shown.next_step(entry)}"]
        if entry.state in (State.APPROVED, State.DEFERRED):
            lines.append(tr("history.year_named", year=entry.year))
        remarks = [r for r in shown.open_remarks if entry.id in (r.subject, r.folder)][:_MOST_REMARKS]
        lines += (f"• [{remark.code}] {remark.finding.message.problem()}" for remark in remarks)
        if entry.media:
            sending = shown.sent[entry.sending].sending
            lines += ["", f"{sending.title} ({sending.started:%Y-%m-%d %H:%M})", entry.file]
            lines += (line for medium in shown.media_of(entry) for line in _medium_lines(medium))
        lines.append("")
        for event in events:
            where = ", ".join(event.media) if event.state is State.PACKED else ""
            lines.append("  ".join(filter(None, (f"{event.at:%Y-%m-%d}", str(event.state.label), where, event.note))))
        self.pane.setPlainText("\n".join(lines))


def _kind_icon(entry: Entry) -> QIcon:
    return theme.icon("folder", theme.ACCENT) if entry.is_folder else theme.icon("record")


class SendingsTab(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.table: Table[Sent] = Table(
            tr("history.sendings"),
            ColumnOf(tr("history.made"), lambda sent: f"{sent.sending.started:%Y-%m-%d %H:%M}", 135),
            ColumnOf(tr("window.kind"), lambda sent: str(sent.sending.title), 230),
            ColumnOf(tr("history.state"), lambda sent: sent.standing),
        )
        self.table.current_changed.connect(self._describe)
        self.open_folder, self.forget = QPushButton(tr("wizard.open_folder")), QPushButton(tr("history.forget"))
        both, self.pane = beside(self.table, self.open_folder, self.forget)
        self.setLayout(column(both))

    def _describe(self) -> None:
        sent = self.table.current()
        self.open_folder.setEnabled(sent is not None)
        self.forget.setEnabled(sent is not None and not sent.replies)
        if sent is None:
            self.pane.setPlainText(tr("history.empty"))
            return
        sending = sent.sending
        groups = (
            [f"#{sending.id}  {sending.title}", str(sending.out)],
            [tr("history.practice_keys")] if sending.is_practice else [],
            *(list(_medium_lines(medium)) for medium in sent.media),
            [tr("history.replies"), *sent.replies] if sent.replies else [tr("history.no_reply")],
            [f"• {remark.finding.message.problem()}" for remark in sent.remarks[:_MOST_REMARKS]],
        )
        self.pane.setPlainText("\n\n".join("\n".join(lines) for lines in groups if lines))


class RepliesTab(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.table: Table[Reply] = Table(
            tr("history.replies"),
            ColumnOf(tr("history.state"), lambda r: str(r.fate.label), 125, icon=lambda r: tone_icon(_FATES[r.fate])),
            ColumnOf(tr("window.kind"), lambda reply: str(reply.kind.title), 205),
            ColumnOf(tr("reports.files"), lambda reply: reply.file.name),
            ColumnOf(tr("wizard.folders"), lambda reply: tally_text(dict(reply.folders)), 210),
        )
        self.table.setToolTip(tr("history.open_reply"))
        self.findings = FindingList()
        self.setLayout(column((self.table, 1), (self.findings, 2)))

    def show_reading(self, reading: Reading) -> None:
        self.table.show_values(reading.replies)
        self.findings.show_findings(reading.findings)
