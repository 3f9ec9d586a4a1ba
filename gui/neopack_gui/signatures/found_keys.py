"""The keys on this computer and on USB sticks, to choose from."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QWidget

from neopack_core.formats.signing import discovery
from neopack_core.formats.signing.discovery import FoundKey
from neopack_core.formats.signing.keys import Purpose
from neopack_core.plumbing import clock
from neopack_core.plumbing.messages import tr
from neopack_gui.theme import Tone, icon, tone_icon
from neopack_gui.widgets.basics import button, column, label, row
from neopack_gui.widgets.table import ColumnOf, Table
from neopack_gui.worker import Worker


class FoundKeys(QWidget):
    chosen = Signal(object, object)  # a Purpose and a Path

    def __init__(self) -> None:
        super().__init__()
        self.note = label(role="muted", wrap=True)
        self._worker = Worker(self)
        self._worker.failed.connect(lambda finding: self.note.setText(finding.message.problem()))
        self.table: Table[FoundKey] = Table(
            tr("signatures.found"),
            ColumnOf(tr("signatures.holder"), _holder, 210, icon=_icon),
            ColumnOf(tr("signatures.issuer"), lambda key: key.issuer, 130),
            ColumnOf(tr("signatures.expiry"), _expiry, 150),
            ColumnOf(tr("window.where"), lambda key: str(key.path)),
        )
        self.table.setMinimumHeight(112)
        self.as_agency = button(tr("signatures.as_agency"), lambda: self._choose(Purpose.AGENCY))
        self.as_system = button(tr("signatures.as_system"), lambda: self._choose(Purpose.SYSTEM))
        self.again = button(tr("signatures.search_again"), self.search)
        self.setLayout(column(row((self.note, 1), self.as_agency, self.as_system, self.again), (self.table, 1)))
        self._show([])

    def search(self) -> None:
        self.note.setText(tr("signatures.searching"))
        self._worker.start(lambda progress: discovery.find_keys(discovery.usual_places(), progress), self._show)

    def _show(self, keys: list[FoundKey]) -> None:
        note = tr("signatures.found_count", count=len(keys)) if keys else tr("signatures.none_found")
        if any(key.is_expired for key in keys):  # a PC without a network often has the wrong date
            note += "\n" + tr("signatures.pc_date", today=clock.now())
        self.note.setText(note)
        self.table.show_values(keys)
        for widget in (self.table, self.as_agency, self.as_system):
            widget.setVisible(bool(keys))
        # On a page that scrolls, the wrapping note would otherwise decide the height, and squeeze the rest.
        self.setMinimumHeight(self.table.minimumHeight() + self.again.sizeHint().height() + 10 if keys else 0)

    def _choose(self, purpose: Purpose) -> None:
        if key := self.table.current():
            self.chosen.emit(purpose, key.path)


def _holder(key: FoundKey) -> str:
    return tr("signatures.personal", holder=key.holder) if key.is_personal else key.holder


def _icon(key: FoundKey) -> QIcon:
    return tone_icon(Tone.ERROR) if key.is_expired else icon("key")


def _expiry(key: FoundKey) -> str:
    date = f"{key.expires:%Y-%m-%d}" if key.expires else ""
    return tr("signatures.expired", date=date) if key.is_expired else date
