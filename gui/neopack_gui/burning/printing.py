"""A button that prints or opens the papers of an output folder."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPageSize, QPainter
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QMenu, QPushButton

from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message, tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media.layout import HANDOVER
from neopack_core.steps.paperwork import papers
from neopack_core.steps.paperwork.pages import page_count, render_page
from neopack_gui.widgets import dialogs
from neopack_gui.worker import Worker

_DOTS_PER_INCH = 300
_NAMES = {
    papers.LABELS: "paper.labels",
    papers.CERTIFICATE: "paper.certificate",
    papers.REPORT: "paper.report",
    papers.TRANSFER_LIST: "paper.transfer_list",
    papers.ENCRYPTED: "annex.encrypted",
    papers.BOX_LIST: "annex.box_list",
    papers.BOX_LABELS: "annex.box_labels",
}


def print_pdf(path: Path, printer: QPrinter, progress: Progress) -> None:
    """At actual size, which a label needs. Qt lets any thread paint on a printer."""
    count = page_count(path)
    pages = range(max(1, printer.fromPage()) - 1, min(printer.toPage() or count, count))
    copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
    printer.setFullPage(True)
    painter = QPainter()
    if not painter.begin(printer):
        raise Refusal("printer", printer.printerName(), Message("burn.printer_failed"))
    try:
        for position, number in enumerate(progress.over(Message("burn.printing"), [*pages] * copies)):
            if position:
                printer.newPage()
            width, height, pixels = render_page(path, number, _DOTS_PER_INCH)
            scale = printer.resolution() / _DOTS_PER_INCH
            picture = QImage(pixels, width, height, 3 * width, QImage.Format.Format_RGB888)
            painter.drawImage(QRectF(0, 0, width * scale, height * scale), picture)
    except BaseException:
        printer.abort()
        raise
    finally:
        painter.end()


class PapersButton(QPushButton):
    def __init__(self, worker: Worker) -> None:
        super().__init__(tr("burn.papers"))
        self._worker = worker
        self.choices = QMenu(self)
        self.setMenu(self.choices)
        self.setEnabled(False)

    def offer(self, out: Path) -> None:
        self.choices.clear()
        for name, key in _NAMES.items():
            path = out / HANDOVER / name
            if path.suffix == ".pdf" and path.is_file():
                self.choices.addAction(tr("burn.print", name=tr(key)), partial(self._ask, path))
            elif path.is_file():
                self.choices.addAction(tr("burn.open", name=tr(key)), partial(dialogs.reveal, path))
        self.choices.addSeparator()
        self.choices.addAction(tr("burn.open_papers"), lambda: dialogs.reveal(out / HANDOVER))
        self.setEnabled(True)

    def _ask(self, path: Path) -> None:
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
        printer.setDocName(path.name)
        if QPrintDialog(printer, self).exec():
            self._worker.start(lambda progress: print_pdf(path, printer, progress), lambda _: None)
