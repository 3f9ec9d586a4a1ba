"""A document's pages, one below the other. Only those in view are drawn, and by a sandbox."""

from bisect import bisect_right
from collections.abc import Callable
from itertools import accumulate

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QKeyEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from neopack_core.formats.documents.failure import Failure
from neopack_core.jobs.browse.preview import Pages, Picture, Previewer
from neopack_core.plumbing.messages import tr
from neopack_gui import theme
from neopack_gui.worker import Worker

ZOOMS = (0.1, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0, 4.0)

_PIXELS_IN_A_POINT = 96 / 72
_GAP = 10
_DESK = "#e3e8f0"
_MOST_FITTED = 2.0
_LONGEST_SCROLL = 2**30


class PageView(QAbstractScrollArea):
    moved = Signal()

    def __init__(self, previewer: Previewer) -> None:
        super().__init__()
        self.setAccessibleName(tr("viewer.pages"))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # or fitting the width could flicker
        self.setMinimumHeight(60)
        self.worker, self._previewer = Worker(self), previewer
        self.pages: Pages | None = None
        self.drawn: dict[int, tuple[float, QImage | Failure]] = {}
        self.zoom, self._fits = 1.0, True
        self._tops: list[float] = [0]
        self._widest = 1.0
        for bar in (self.verticalScrollBar(), self.horizontalScrollBar()):
            bar.setSingleStep(40)
        self.verticalScrollBar().valueChanged.connect(lambda: self.moved.emit())

    def show_pages(self, pages: Pages | None) -> None:
        self.worker.abandon()
        self.pages, self.drawn, self._fits = pages, {}, True
        self._widest = max(1.0, *(width for width, _ in pages.sizes)) if pages else 1.0
        self.verticalScrollBar().setValue(0)
        self._arrange()

    @property
    def page(self) -> int:
        """The page at the top, from 0; the last one once the end is reached."""
        bar = self.verticalScrollBar()
        return len(self._tops) - 2 if 0 < bar.value() == bar.maximum() else self._page_at(bar.value() + 2 * _GAP)

    def go_to(self, page: int) -> None:
        self.verticalScrollBar().setValue(min(_LONGEST_SCROLL, round(self._tops[min(page, len(self._tops) - 1)])))

    def zoom_in(self) -> None:
        self._zoom_to(next((zoom for zoom in ZOOMS if zoom > self.zoom + 0.01), self.zoom))

    def zoom_out(self) -> None:
        self._zoom_to(next((zoom for zoom in reversed(ZOOMS) if zoom < self.zoom - 0.01), self.zoom))

    def fit_width(self) -> None:
        self._fits = True
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            (self.zoom_in if event.angleDelta().y() > 0 else self.zoom_out)()
        else:
            super().wheelEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        actions: dict[int, Callable[[], None]] = {
            Qt.Key.Key_Plus: self.zoom_in,
            Qt.Key.Key_Equal: self.zoom_in,
            Qt.Key.Key_Minus: self.zoom_out,
            Qt.Key.Key_Home: lambda: self.go_to(0),
            Qt.Key.Key_End: lambda: self.go_to(len(self._tops)),
        }
        actions.get(event.key(), lambda: QAbstractScrollArea.keyPressEvent(self, event))()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), QColor(_DESK))
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            for number in self._in_view():
                place, (_, drawn) = self._place(number), self.drawn.get(number, (0, None))
                painter.fillRect(place, QColor(theme.PAPER))
                if isinstance(drawn, QImage):
                    painter.drawImage(place, drawn)
                elif drawn:
                    why = tr("viewer.page_failed", why=drawn.reason.message)
                    painter.drawText(place.intersected(self.viewport().rect()), Qt.AlignmentFlag.AlignCenter, why)
            if self.hasFocus():
                painter.setPen(QColor(theme.ACCENT))
                painter.drawRect(self.viewport().rect().adjusted(0, 0, -1, -1))
        self._draw_next()

    @property
    def _scale(self) -> float:
        return self.zoom * _PIXELS_IN_A_POINT

    def _zoom_to(self, zoom: float) -> None:
        self.zoom, self._fits = zoom, False
        self._arrange()

    def _arrange(self) -> None:
        room, down, across = self.viewport().size(), self.verticalScrollBar(), self.horizontalScrollBar()
        share = down.value() / (self._tops[-1] or 1)
        if self._fits:
            self.zoom = min(_MOST_FITTED, max(1, room.width() - 2 * _GAP) / (self._widest * _PIXELS_IN_A_POINT))
        heights = (height * self._scale + _GAP for _, height in (self.pages.sizes if self.pages else ()))
        self._tops = list(accumulate(heights, initial=0.0))
        for bar, length, seen in (
            (down, self._tops[-1] + _GAP, room.height()),
            (across, self._widest * self._scale + 2 * _GAP - 1, room.width()),
        ):
            bar.setRange(0, min(_LONGEST_SCROLL, max(0, int(length) - seen)))
            bar.setPageStep(seen)
        down.setValue(min(_LONGEST_SCROLL, round(share * self._tops[-1])))
        self.viewport().update()
        self.moved.emit()

    def _page_at(self, y: float) -> int:
        return max(0, min(bisect_right(self._tops, y), len(self._tops) - 1) - 1)

    def _in_view(self) -> range:
        top = self.verticalScrollBar().value()
        return range(self._page_at(top), self._page_at(top + self.viewport().height()) + 1) if self.pages else range(0)

    def _place(self, number: int) -> QRectF:
        assert self.pages
        width, height = (side * self._scale for side in self.pages.sizes[number])
        desk = max(self.viewport().width(), self._widest * self._scale + 2 * _GAP)
        left = (desk - width) / 2 - self.horizontalScrollBar().value()
        return QRectF(round(left), round(self._tops[number] + _GAP - self.verticalScrollBar().value()), width, height)

    def _draw_next(self) -> None:
        pages, seen, scale = self.pages, self._in_view(), self._scale * self.devicePixelRatioF()
        if pages is None or self.worker.is_busy:
            return
        near = range(max(0, seen.start - 1), min(seen.stop + 1, len(pages.sizes)))
        self.drawn = {n: drawn for n, drawn in self.drawn.items() if n in near or isinstance(drawn[1], Failure)}
        for number in (*seen, *near):
            drawn_at, drawn = self.drawn.get(number, (0, None))
            if drawn_at != scale and not isinstance(drawn, Failure):
                self._draw(pages, number, scale)
                return

    def _draw(self, pages: Pages, number: int, scale: float) -> None:
        def take(result: Picture | Failure) -> None:
            if isinstance(result, Picture):
                image = QImage(result.rgb, result.width, result.height, 3 * result.width, QImage.Format.Format_RGB888)
                self.drawn[number] = scale, image.copy()
            else:
                self.drawn[number] = scale, result
            self.viewport().update()

        self.worker.start(lambda progress: self._previewer.draw(pages, number, scale, progress), take)
