"""What the grids that are typed into share: their look, and cells copied from a spreadsheet."""

import csv
import io

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QTableView

from neopack_gui import theme


def as_sheet(view: QTableView, name: str) -> None:
    view.setAccessibleName(name)
    view.setTabKeyNavigation(False)
    view.setWordWrap(False)
    view.setCornerButtonEnabled(False)
    view.setMinimumHeight(90)
    view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
    view.setStyleSheet(f"QTableView {{ gridline-color: {theme.LINE}; }}")
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 11)
    header = view.horizontalHeader()
    header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    header.setHighlightSections(False)
    header.setStretchLastSection(True)


def clipboard_block() -> list[list[str]]:
    return block_of(QGuiApplication.clipboard().text())


def block_of(text: str) -> list[list[str]]:
    try:
        return list(csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True))
    except csv.Error:  # quotes that are part of the text
        return [line.split("\t") for line in text.splitlines()]
