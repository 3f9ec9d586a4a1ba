"""A component's content: the original, its preservation copy, or one beside the other, with pages and zoom."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QPushButton, QSpinBox, QWidget

from neopack_core.formats.documents.failure import Failure
from neopack_core.jobs.browse.documents import Document, Pair
from neopack_core.jobs.browse.preview import Pages, is_shown_by_its_copy
from neopack_core.plumbing.messages import tr
from neopack_gui.viewer.document_pane import DocumentPane, facts_of
from neopack_gui.viewer.page_view import PageView
from neopack_gui.widgets.basics import button, column, label, row

ORIGINAL, COPY, BOTH = range(3)


class ContentPage(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.pair: Pair | None = None
        self._wanted = ORIGINAL
        self._may_fall_back = self._is_turning = False
        self.original, self.copy = DocumentPane(), DocumentPane()
        self.mode = QComboBox()
        self.mode.setAccessibleName(tr("viewer.mode"))
        self.mode.addItems([tr("viewer.original"), tr("viewer.copy"), tr("viewer.both")])
        self.mode.activated.connect(self._choose)
        self.mode.currentIndexChanged.connect(self._show)
        self.page = QSpinBox(minimum=1)
        self.page.setKeyboardTracking(False)
        self.page.setAccessibleName(tr("viewer.page"))
        self.page.valueChanged.connect(self._turn)
        self.percent, self.note = label(role="muted"), label(role="muted", wrap=True)
        self.smaller = self._zoom_button("−", tr("viewer.zoom_out"), PageView.zoom_out)
        self.larger = self._zoom_button("+", tr("viewer.zoom_in"), PageView.zoom_in)
        self.fit = self._zoom_button(tr("viewer.fit"), tr("viewer.fit"), PageView.fit_width)
        self._tools = QWidget()
        self._tools.setLayout(row(self.page, self.smaller, self.percent, self.larger, self.fit, spacing=6))
        self._captions = (label(tr("viewer.original"), "strong"), label(tr("viewer.copy"), "strong"))
        self._sides = (QWidget(), QWidget())
        for side, caption, pane in zip(self._sides, self._captions, (self.original, self.copy), strict=True):
            side.setLayout(column(caption, (pane, 1), spacing=2))
            pane.shown.connect(self._show_place)
            pane.pages.moved.connect(self._show_place)
        self.original.shown.connect(self._fall_back)
        for one, other in ((self.original.pages, self.copy.pages), (self.copy.pages, self.original.pages)):
            one.verticalScrollBar().actionTriggered.connect(partial(self._follow, one, other))
        panes = row((self._sides[0], 1), (self._sides[1], 1))
        self.setLayout(column(row(self.mode, None, self._tools), (panes, 1), self.note, spacing=6))

    @property
    def document(self) -> Document | None:
        """The one that is saved."""
        if self.pair is None:
            return None
        return self.pair.copy if self.mode.currentIndex() == COPY else self.pair.original

    def show_pair(self, pair: Pair | None) -> None:
        self.pair, mode = pair, self._wanted
        if not (pair and pair.copy):
            mode = ORIGINAL
        elif mode == ORIGINAL and is_shown_by_its_copy(pair.original):
            mode = COPY
        with QSignalBlocker(self.mode):
            self.mode.setCurrentIndex(mode)
        self.mode.setVisible(bool(pair and pair.copy))
        self._may_fall_back = True
        self._show()

    def stop(self) -> None:
        self.original.stop()
        self.copy.stop()

    def _zoom_button(self, text: str, name: str, action: Callable[[PageView], None]) -> QPushButton:
        def zoom() -> None:
            for view in self._views():
                action(view)

        made = button(text, zoom)
        made.setAccessibleName(name)
        made.setToolTip(name)
        return made

    def _views(self) -> list[PageView]:
        return [pane.pages for pane in (self.original, self.copy) if isinstance(pane.preview, Pages)]

    def _choose(self, mode: int) -> None:
        self._wanted, self._may_fall_back = mode, False

    def _fall_back(self) -> None:
        has_failed = isinstance(self.original.preview, Failure) and self.mode.currentIndex() == ORIGINAL
        if has_failed and self._may_fall_back and self.pair and self.pair.copy:
            self.mode.setCurrentIndex(COPY)

    def _show(self) -> None:
        pair, mode = self.pair, self.mode.currentIndex()
        self.original.show_document(pair.original if pair and mode != COPY else None)
        self.copy.show_document(pair.copy if pair and mode != ORIGINAL else None)
        for side, caption, alone in zip(self._sides, self._captions, (ORIGINAL, COPY), strict=True):
            side.setVisible(mode in (alone, BOTH))
            caption.setVisible(mode == BOTH)
        facts = (pair.type[:20], pair.original.name[:80], facts_of(pair.original), pair.history[:160]) if pair else ()
        self.note.setText("  ·  ".join(filter(None, facts)))
        self._show_place()
        self.changed.emit()

    def _show_place(self) -> None:
        view = next(iter(self._views()), None)
        self._tools.setVisible(view is not None)
        if view and view.pages:
            with QSignalBlocker(self.page):
                self.page.setMaximum(len(view.pages.sizes))
                self.page.setSuffix(f" / {len(view.pages.sizes):,}")
                if not self._is_turning:
                    self.page.setValue(view.page + 1)
            self.percent.setText(f"{view.zoom:.0%}")

    def _turn(self, page: int) -> None:
        self._is_turning = True  # the last pages may share the screen, and the number asked for must stay
        for view in self._views():
            view.go_to(page - 1)
        self._is_turning = False

    @staticmethod
    def _follow(one: PageView, other: PageView, _: int) -> None:
        moved, bar = one.verticalScrollBar(), other.verticalScrollBar()
        bar.setValue(round(bar.maximum() * moved.sliderPosition() / (moved.maximum() or 1)))
