"""The clerk's manual, which F1 opens at the chapter for the window that is in front."""

import re
from dataclasses import dataclass
from functools import cache

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QKeySequence, QResizeEvent, QShortcut, QTextCursor
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget, QWizard

from neopack_core.plumbing.messages import tr
from neopack_gui.widgets.basics import button, column, fit_screen, row
from neopack_resources import ROOT

DIRECTORY = ROOT / "manual"

_SUBJECTS = re.compile(r"<!-- F1: (.*?) -->\n")


@dataclass(frozen=True, slots=True)
class Chapter:
    """``subjects`` are the classes of the windows and pages that it explains."""

    title: str
    subjects: tuple[str, ...]
    markdown: str


@cache
def chapters() -> list[Chapter]:
    parts = re.split(r"^(?=## )", (DIRECTORY / "README.md").read_text(encoding="utf-8"), flags=re.MULTILINE)[1:]
    return [
        Chapter(text[3:].partition("\n")[0], tuple(" ".join(_SUBJECTS.findall(text)).split()), _SUBJECTS.sub("", text))
        for text in parts
    ]


def offer_manual(window: QWidget) -> None:
    """Gives a window the F1 key, once."""
    if not isinstance(window, ManualWindow) and not window.property("has_manual"):
        window.setProperty("has_manual", True)
        shortcut = QShortcut(QKeySequence(Qt.Key.Key_F1), window)
        shortcut.activated.connect(lambda: show_manual(window))


def show_manual(window: QWidget) -> "ManualWindow":
    """A child of ``window``, so that it can be read beside even a modal one."""
    manual = window.findChild(ManualWindow, options=Qt.FindChildOption.FindDirectChildrenOnly) or ManualWindow(window)
    subjects = (window.currentPage(), window) if isinstance(window, QWizard) else (window,)
    found = (n for each in subjects for n, chapter in enumerate(chapters()) if type(each).__name__ in chapter.subjects)
    manual.contents.setCurrentRow(next(found, 0))
    manual.show()
    manual.activateWindow()
    return manual


class _Page(QTextBrowser):
    """Fits the pictures to its width, which Qt would not."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setObjectName("pane")
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # or it would change that width
        self.markdown = ""

    def show_text(self, markdown: str) -> None:
        self.markdown = markdown
        self.document().clear()
        self.document().setDocumentMargin(20)
        self.setMarkdown(markdown)
        cursor = QTextCursor(self.document())
        while True:
            if not cursor.currentTable():
                style = cursor.blockFormat()
                style.setTopMargin(0 if cursor.atStart() else 3 if cursor.currentList() else 12)
                style.setBottomMargin(2)
                cursor.setBlockFormat(style)
            if not cursor.movePosition(QTextCursor.MoveOperation.NextBlock):
                break

    def loadResource(self, kind: int, name: QUrl | str) -> QImage:
        picture, ratio = QImage(DIRECTORY / QUrl(name).fileName()), self.devicePixelRatioF()
        width = min(picture.width(), max(200, self.viewport().width() - 48))
        picture = picture.scaledToWidth(round(width * ratio), Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(ratio)
        return picture

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.show_text(self.markdown)


class ManualWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{tr('home.manual')} - neopack")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.contents, self.page = QListWidget(), _Page()
        self.contents.setObjectName("chapters")
        self.contents.ensurePolished()  # or its rows are laid out before they get their padding
        self.contents.addItems([chapter.title for chapter in chapters()])
        self.contents.setFixedWidth(210)
        self.contents.currentRowChanged.connect(lambda number: self.page.show_text(chapters()[number].markdown))
        self.contents.setAccessibleName(tr("home.chapters"))
        self.page.setAccessibleName(tr("home.manual"))
        close = row(None, button(tr("window.close"), self.reject))
        self.setLayout(column((row(self.contents, (self.page, 1), spacing=12), 1), close, margin=14))
        fit_screen(self, 1080, 720)
