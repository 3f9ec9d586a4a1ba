"""Shows one file: as pages, as text, or by its format and size with the reason why no more."""

import re
import threading

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPlainTextEdit, QStackedWidget, QWidget

from neopack_core.jobs.browse.documents import Document
from neopack_core.jobs.browse.preview import Pages, Preview, Previewer, Text, why_not_shown
from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.messages import size_text, tr
from neopack_gui import theme
from neopack_gui.viewer.page_view import PageView
from neopack_gui.widgets.activity import Activity
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import card, column, label, picture, row
from neopack_gui.worker import Worker

_PDFA_LEVELS = ("1a", "1b", "2a", "2b", "2u", "3a", "3b", "3u")


class TextView(QPlainTextEdit):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setReadOnly(True)
        self.setTabChangesFocus(True)
        self.setMinimumHeight(60)

    def show_text(self, text: Text) -> None:
        self.setPlainText(f"{text.text}\n\n{tr('viewer.text_cut')}" if text.is_cut else text.text)


def facts_of(document: Document) -> str:
    size = "" if document.size_bytes is None else size_text(document.size_bytes)
    name = document.format_name.upper()
    # PRONOM's words, as in "2007 onwards", are English.
    version = re.sub(r" *[A-Za-z]{3,}", "", document.format_version)
    kind = f"PDF/A-{version}" if name == "PDF" and version in _PDFA_LEVELS else f"{name} {version}"
    return "  ·  ".join(filter(None, (kind.strip()[:60], size)))


class DocumentPane(QWidget):
    """``preview`` is None until there is one."""

    shown = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.document: Document | None = None
        self.preview: Preview | None = None
        self.worker, self._previewer = Worker(self), Previewer()
        self.worker.failed.connect(self._show_fault)
        self.banner = Banner()
        self.pages, self.text = PageView(self._previewer), TextView(tr("viewer.text"))
        self.name, self.facts, self.why = label(role="strong", wrap=True), label(role="muted"), label(wrap=True)
        words = column(self.name, self.facts, self.why, Activity(self.worker), spacing=4)
        icon = column(picture(theme.icon("attachment"), 40), None)
        self._about = card(column(row(icon, (words, 1), spacing=14), None))
        self._stack = QStackedWidget()
        for page in (self._about, self.pages, self.text):
            self._stack.addWidget(page)
        self.setLayout(column(self.banner, (self._stack, 1), spacing=4))

    def show_document(self, document: Document | None) -> None:
        if document is self.document:
            return
        self.document, self.preview = document, None
        self.worker.abandon()
        self.pages.show_pages(None)
        self.banner.clear()
        for widget in (self.text, self.why):
            widget.clear()
        self._stack.setCurrentWidget(self._about)
        if document:
            self.name.setText(document.name[:300])
            self.facts.setText(facts_of(document))
            self.worker.start(lambda progress: self._previewer.open(document, progress), self._show)

    def stop(self) -> None:
        """Ends the sandbox, and removes the decoded file."""
        self.show_document(None)
        threading.Thread(target=self._previewer.close).start()

    def _show(self, preview: Preview) -> None:
        self.preview = preview
        if isinstance(preview, Text):
            self.text.show_text(preview)
            self._stack.setCurrentWidget(self.text)
        elif isinstance(preview, Pages):
            if preview.loss:
                self.banner.say(theme.Tone.WARNING, tr("viewer.incomplete", why=preview.loss.message))
            self._stack.setCurrentWidget(self.pages)
            self.pages.show_pages(preview)
        else:
            self.why.setText(str(why_not_shown(preview)))
        self.shown.emit()

    def _show_fault(self, finding: Finding) -> None:
        self.why.setText(str(finding.message))
        self.shown.emit()
