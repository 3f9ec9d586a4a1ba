"""The one way to do long work from a window: on a thread, with progress, a cancel and exactly one outcome."""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from PySide6.QtCore import QCoreApplication, QObject, Qt, Signal

from neopack_core.plumbing import log
from neopack_core.plumbing.findings import explain
from neopack_core.plumbing.progress import Cancelled, Progress

T = TypeVar("T")


class Worker(QObject):
    """Runs one job at a time. Starting another abandons the first, of which nothing more is heard."""

    progressed = Signal(object)  # a Status
    failed = Signal(object)  # a Finding
    cancelled = Signal()
    busy_changed = Signal(bool)

    _posted = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._progress: Progress | None = None
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        if application := QCoreApplication.instance():
            application.aboutToQuit.connect(self.cancel)

    @property
    def is_busy(self) -> bool:
        return self._progress is not None

    def start(self, job: Callable[[Progress], T], on_done: Callable[[T], object]) -> None:
        """``job`` runs on the thread and must not touch a widget. ``on_done`` runs on the window's thread."""
        self.cancel()

        def post(action: Callable[[], object], *, is_last: bool) -> None:
            with suppress(RuntimeError):  # the window is gone
                self._posted.emit((progress, action, is_last))

        def run() -> None:
            try:
                result = job(progress)
            except Cancelled:
                post(lambda: self.cancelled.emit(), is_last=True)
            except Exception as failure:
                log.note_failure(failure)
                finding = explain(failure)
                post(lambda: self.failed.emit(finding), is_last=True)
            else:
                post(lambda: on_done(result), is_last=True)

        progress = Progress(lambda status: post(lambda: self.progressed.emit(status), is_last=False))
        self._progress = progress
        self.busy_changed.emit(True)
        threading.Thread(target=run).start()  # not a daemon: at exit it must first remove its partial file

    def cancel(self) -> None:
        """Asks the job to stop. Its outcome still follows."""
        if self._progress:
            self._progress.cancel()

    def abandon(self) -> None:
        """Asks the job to stop, and hears no more of it."""
        self.cancel()
        self._progress = None
        self.busy_changed.emit(False)

    def _deliver(self, posted: tuple[Progress, Callable[[], object], bool]) -> None:
        progress, action, is_last = posted
        if progress is not self._progress:
            return
        if is_last:
            self._progress = None
        action()
        if is_last and not self.is_busy:
            self.busy_changed.emit(False)
