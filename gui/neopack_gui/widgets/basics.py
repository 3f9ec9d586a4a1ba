"""Small makers of labels, buttons and layouts. Text from users and packages is never read as markup."""

import html
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import (
    QBoxLayout,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QTabWidget,
    QTreeView,
    QVBoxLayout,
    QWidget,
)

Box = TypeVar("Box", bound=QBoxLayout)
View = TypeVar("View", bound=QTreeView)

# A widget or a layout, alone or with its share of the spare room. None is an empty stretch.
Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | None


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """``role`` is one that the style sheet knows."""
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setProperty("role", role)
    if wrap:
        made.setWordWrap(True)
        made.setMinimumWidth(1)  # or one long path would widen the window
    return made


def picture(icon: QIcon, size: int) -> QLabel:
    made = QLabel()
    made.setPixmap(icon.pixmap(size))
    return made


def tooltip(text: str) -> str:
    """Tool tips guess whether their text is markup, so this says that it is, and escapes it."""
    return f"<qt>{html.escape(text)}</qt>" if text else ""


def button(text: str, action: Callable[[], object], role: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setProperty("role", role)
    made.clicked.connect(lambda: action())
    return made


def menu_button(text: str, *actions: tuple[str, Callable[[], object]]) -> QPushButton:
    made = QPushButton(text)
    made.setMenu(menu := QMenu(made))
    for name, action in actions:
        menu.addAction(name, action)
    return made


def tab_pages(name: str, *, hides_single: bool = False) -> QTabWidget:
    made = QTabWidget(documentMode=True, tabBarAutoHide=hides_single)
    made.setAccessibleName(name)
    made.tabBar().setDrawBase(False)
    made.setMinimumHeight(105)
    made.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)  # shrink before the page scrolls
    return made


def row(*parts: Part, spacing: int = 8, margin: int = 0) -> QHBoxLayout:
    return _filled(QHBoxLayout(), parts, spacing, margin)


def column(*parts: Part, spacing: int = 8, margin: int = 0) -> QVBoxLayout:
    return _filled(QVBoxLayout(), parts, spacing, margin)


def _filled(box: Box, parts: tuple[Part, ...], spacing: int, margin: int) -> Box:
    box.setSpacing(spacing)
    box.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        content, stretch = part if isinstance(part, tuple) else (part, 0)
        if content is None:
            box.addStretch(1)
        elif isinstance(content, QLayout):
            box.addLayout(content, stretch)
        else:
            box.addWidget(content, stretch)
    return box


def card(content: QLayout, name: str = "card") -> QFrame:
    frame = QFrame()
    frame.setObjectName(name)
    frame.setLayout(content)
    content.setContentsMargins(14, 12, 14, 12)
    return frame


def scrolling(content: QLayout) -> QScrollArea:
    """For a page that a small screen cannot show whole."""
    inner = QWidget()
    inner.setLayout(content)
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(inner)
    return area


class Form(QFormLayout):
    """Each field gets its label as its accessible name."""

    def __init__(self) -> None:
        super().__init__()
        self.setContentsMargins(0, 0, 0, 0)
        self.setHorizontalSpacing(14)
        self.setVerticalSpacing(7)
        self.setLabelAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def add(self, name: str, field: QWidget, *beside: Part) -> QLabel:
        caption = label(name)
        caption.setBuddy(field)
        field.setAccessibleName(name)
        self.addRow(caption, row(field, *beside))
        return caption


def as_list(view: View, name: str, *widths: int) -> View:
    """Sets up a view that has its model. The column whose width is 0 takes the spare room."""
    view.setAccessibleName(name)
    view.setUniformRowHeights(True)
    view.setAllColumnsShowFocus(True)
    view.setIconSize(QSize(18, 18))
    view.setMinimumHeight(70)
    view.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)  # shrink before the page scrolls
    header = view.header()
    header.setStretchLastSection(False)
    header.setSectionsMovable(False)
    for index, width in enumerate(widths):
        if width:
            header.resizeSection(index, width)
        else:
            header.setSectionResizeMode(index, QHeaderView.ResizeMode.Stretch)
    return view


def fit_screen(window: QWidget, width: int, height: int) -> None:
    """That size, or as much of it as the screen has room for beside the title bar."""
    room = window.screen().availableGeometry()
    window.resize(min(width, room.width() - 16), min(height, room.height() - 40))
