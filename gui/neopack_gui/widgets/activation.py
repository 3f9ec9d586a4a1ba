"""Lets a finding be followed to its cell with a double click or Enter."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent

from neopack_core.plumbing.findings import Finding
from neopack_gui.widgets.findings import FindingList


class _Enter(QObject):
    """A view's own signal lets Enter go on to the wizard, which would then turn the page or write the files."""

    def __init__(self, parent: QObject, act: Callable[[], object]) -> None:
        super().__init__(parent)
        self._act = act

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        is_press = event.type() is QEvent.Type.KeyPress
        if is_press and isinstance(event, QKeyEvent) and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._act()
            return True
        return False


def on_activation(findings: FindingList, follow: Callable[[Finding | None], object]) -> None:
    def act() -> None:
        follow(findings.table.current())

    findings.table.doubleClicked.connect(act)
    findings.table.installEventFilter(_Enter(findings, act))
