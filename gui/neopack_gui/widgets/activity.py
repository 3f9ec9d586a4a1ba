"""Shows what a worker is doing, and how long it will take."""

from PySide6.QtWidgets import QProgressBar, QWidget

from neopack_core.plumbing.messages import size_text, tr
from neopack_core.plumbing.progress import Status
from neopack_gui.widgets.basics import column, label, row
from neopack_gui.worker import Worker


class Activity(QWidget):
    """Visible only while the worker is busy."""

    def __init__(self, worker: Worker) -> None:
        super().__init__()
        self.stage, self.amount = label(wrap=True), label(role="muted")
        self.bar = QProgressBar()
        self.bar.setTextVisible(False)
        self.bar.setAccessibleName(tr("window.progress"))
        self.setLayout(column(row((self.stage, 1), self.amount), self.bar, spacing=5))
        worker.progressed.connect(self._show_status)
        worker.busy_changed.connect(self._show_busy)
        self.hide()

    def _show_busy(self, is_busy: bool) -> None:
        self.stage.setText(tr("window.working"))
        self.amount.clear()
        self.bar.setRange(0, 0)
        self.setVisible(is_busy)

    def _show_status(self, status: Status) -> None:
        self.stage.setText(f"{status.stage}…")
        self.bar.setRange(0, 1000 if status.total else 0)
        if not status.total:
            self.amount.clear()
            return
        self.bar.setValue(min(1000, 1000 * status.done // status.total))
        spell = size_text if status.in_bytes else "{:,}".format
        parts = [f"{spell(status.done)} / {spell(status.total)}"]
        if status.seconds_left is not None:
            parts.append(time_left(status.seconds_left))
        self.amount.setText("  ·  ".join(parts))


def time_left(seconds: float) -> str:
    minutes = round(seconds / 60)
    if seconds < 55:
        return tr("window.seconds_left", seconds=max(5, 5 * round(seconds / 5)))
    if minutes < 60:
        return tr("window.minutes_left", minutes=minutes)
    return tr("window.hours_left", hours=minutes // 60, minutes=minutes % 60)
