"""Says how many copies of records the cache holds, and clears it."""

from PySide6.QtWidgets import QDialog, QWidget

from neopack_core.formats.documents import cache
from neopack_core.plumbing.messages import Message, size_text, tr
from neopack_gui.theme import Tone
from neopack_gui.widgets.activity import Activity
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import button, column, fit_screen, label, row
from neopack_gui.worker import Worker


class CacheDialog(QDialog):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{tr('viewer.cache')} - neopack")
        self.worker, self.banner = Worker(self), Banner()
        self.worker.failed.connect(self.banner.show_finding)
        self.finished.connect(self.worker.abandon)
        self.usage = label(role="strong", wrap=True)
        self.clear = button(tr("viewer.cache_clear"), self._clear)
        close = button(tr("window.close"), self.reject, "primary")
        close.setDefault(True)
        about = (
            label(tr("viewer.cache_note"), wrap=True),
            self.usage,
            label(str(cache.directory()), "muted", wrap=True),
        )
        parts = (label(tr("viewer.cache"), "title"), *about, Activity(self.worker), self.banner, None)
        self.setLayout(column(*parts, row(None, self.clear, close), spacing=10, margin=20))
        fit_screen(self, 560, 330)
        self.worker.start(lambda _: cache.usage(), self._show)

    def _show(self, usage: cache.Usage) -> None:
        size, limit = size_text(usage.size_bytes), size_text(cache.LIMIT_BYTES)
        self.usage.setText(tr("preservation.usage", count=usage.copies, size=size, limit=limit))

    def _clear(self) -> None:
        self.worker.start(lambda _: (cache.clear(), cache.usage()), lambda both: self._show_cleared(*both))

    def _show_cleared(self, removed: cache.Usage, left: cache.Usage) -> None:
        self._show(left)
        done = tr("preservation.cleared", count=removed.copies, size=size_text(removed.size_bytes))
        kept = str(Message("preservation.in_use", count=left.copies)) if left.copies else ""
        self.banner.say(Tone.WARNING if kept else Tone.GOOD, done, kept)
