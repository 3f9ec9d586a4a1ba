"""Imports, lists and removes trusted certificates and revocation lists. Each change takes effect at once."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QWidget

from neopack_core.formats.signing import store
from neopack_core.formats.signing.store import Entry
from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress
from neopack_gui.theme import Tone, icon, tone_icon
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import button, column, label, row
from neopack_gui.widgets.table import ColumnOf, Table
from neopack_gui.worker import Worker


class TrustPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.worker, self.banner = Worker(self), Banner()
        self.worker.failed.connect(self.banner.show_finding)
        self.table: Table[Entry] = Table(
            tr("archive.trust_tab"),
            ColumnOf(tr("window.kind"), lambda entry: str(entry.kind_label), 170, icon=_icon),
            ColumnOf(tr("archive.authority"), lambda entry: entry.name),
            ColumnOf(tr("archive.until"), lambda entry: f"{entry.until:%Y-%m-%d}" if entry.until else "", 130),
        )
        self.fingerprint = label(role="muted", wrap=True)
        self.fingerprint.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.add = button(tr("archive.import"), self._choose)
        self.remove = button(tr("archive.remove"), self._ask_to_remove)
        self.table.current_changed.connect(self._select)
        actions = row((label(tr("archive.trust_note"), "muted", wrap=True), 1), self.add, self.remove)
        self.setLayout(column(actions, (self.table, 1), self.fingerprint, self.banner))
        self._change(lambda: None)

    def import_files(self, paths: Sequence[Path]) -> None:
        self.worker.start(lambda _: store.read_entries(paths), self._ask_to_add)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dialogs.dropped_paths(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        self.import_files(dialogs.dropped_paths(event.mimeData()))

    def _choose(self) -> None:
        if paths := dialogs.choose_files(self, tr("archive.trust_tab"), tr("archive.trust_kinds")):
            self.import_files(paths)

    def _ask_to_add(self, entries: list[Entry]) -> None:
        """Only a root widens what is trusted, so only a root is asked about."""

        def add() -> None:
            self._change(lambda: store.add_entries(entries))

        if roots := [f"{entry.name}\n{_fingerprint(entry)}" for entry in entries if entry.kind == "root"]:
            dialogs.confirm(self, tr("archive.confirm_root", roots="\n\n".join(roots)), tr("archive.trust_it"), add)
        else:
            add()

    def _ask_to_remove(self) -> None:
        if entry := self.table.current():
            question = tr("archive.confirm_removal", kind=entry.kind_label, name=entry.name)
            dialogs.confirm(self, question, self.remove.text(), lambda: self._change(lambda: store.remove_entry(entry)))

    def _change(self, action: Callable[[], None]) -> None:
        def job(progress: Progress) -> tuple[list[Entry], list[Finding]]:
            action()
            entries = store.list_entries()
            return entries, list(store.store_faults(entries))

        self.worker.start(job, lambda result: self._show(*result))

    def _show(self, entries: list[Entry], faults: list[Finding]) -> None:
        self.table.show_values(entries)
        self.banner.clear()
        if faults:
            self.banner.show_finding(faults[0])
        elif not entries:
            self.banner.say(Tone.INFO, tr("trust.empty"))

    def _select(self) -> None:
        entry = self.table.current()
        self.remove.setEnabled(entry is not None)
        self.fingerprint.setText(_fingerprint(entry) if entry else "")
        self.fingerprint.setVisible(entry is not None)


def _fingerprint(entry: Entry) -> str:
    digits = entry.fingerprint.upper()
    return "SHA-256  " + " ".join(digits[at : at + 8] for at in range(0, len(digits), 8))


def _icon(entry: Entry) -> QIcon:
    return tone_icon(Tone.ERROR) if entry.kind == "damaged" else icon("record" if entry.kind == "list" else "key")
