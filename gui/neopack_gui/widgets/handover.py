"""Lets a window step aside for another that it opens, and come back when that one closes."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QDialog


class Handover(QObject):
    came_back = Signal()

    def __init__(self, window: QDialog) -> None:
        super().__init__(window)
        self._window = window
        self.opened: QDialog | None = None
        window.finished.connect(self._close_both)

    def open(self, other: QDialog) -> None:
        self.opened = other
        other.finished.connect(self._come_back)
        other.show()
        self._window.hide()

    def _come_back(self) -> None:
        if self.opened:
            self._window.show()
            self.opened.deleteLater()
            self.opened = None
            self.came_back.emit()

    def _close_both(self) -> None:
        other, self.opened = self.opened, None
        if other:
            other.done(0)
