"""The look of every window: colours, icons and the style sheet."""

from enum import StrEnum
from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QWidget

from neopack_resources import ROOT

ICONS = ROOT / "icons"

INK, MUTED, LINE, PAPER, GROUND = "#1b2433", "#55627a", "#d5dbe5", "#ffffff", "#f4f6fa"
ACCENT, ACCENT_DARK, ACCENT_TINT = "#1f56c4", "#17429a", "#e4ecfb"


class Tone(StrEnum):
    """Each has an icon of its own name, so that nothing is told by colour alone."""

    INFO = "info"
    GOOD = "good"
    WARNING = "warning"
    ERROR = "error"

    @property
    def colour(self) -> str:
        return _TONES[self][0]


_TONES = {
    Tone.INFO: (ACCENT, "#edf2fc"),
    Tone.GOOD: ("#17753f", "#e8f6ed"),
    Tone.WARNING: ("#955f00", "#fff5df"),
    Tone.ERROR: ("#bb2626", "#fdecec"),
}

_SHEET = f"""
QLabel[role="title"] {{ font-size: 15pt; font-weight: 700; }}
QLabel[role="heading"] {{ font-size: 11pt; font-weight: 700; }}
QLabel[role="figure"] {{ font-size: 19pt; font-weight: 700; }}
QLabel[role="strong"] {{ font-weight: 700; }}
QLabel[role="muted"] {{ color: {MUTED}; }}
QLabel[role="fault"] {{ color: {Tone.ERROR.colour}; }}
QFrame#card, QFrame#side {{ background: {GROUND}; border-radius: 8px; }}
QFrame#drop {{ background: {GROUND}; border: 2px dashed #b4c0d4; border-radius: 8px; }}
QLabel#step {{ color: {MUTED}; padding: 5px 8px; border-radius: 6px; }}
QLabel#step[state="done"] {{ color: {INK}; }}
QLabel#step[state="current"] {{ background: {ACCENT}; color: white; font-weight: 700; }}
QPushButton {{ background: {PAPER}; border: 1px solid #b9c3d3; border-radius: 6px; padding: 5px 14px; outline: none; }}
QPushButton:hover {{ background: {GROUND}; }}
QPushButton:focus {{ border: 2px solid {ACCENT}; padding: 4px 13px; }}
QPushButton[role="primary"] {{ background: {ACCENT}; border-color: {ACCENT}; color: white; font-weight: 700; }}
QPushButton[role="primary"]:hover {{ background: {ACCENT_DARK}; }}
QPushButton[role="primary"]:focus {{ border-color: {INK}; }}
QPushButton:disabled, QPushButton[role="primary"]:disabled {{ background: #eef1f5; border-color: #e1e5ec; color: #8d97a8; }}
QPushButton#tile {{ border-color: {LINE}; border-radius: 10px; }}
QPushButton#tile:hover, QPushButton#tile:focus {{ border-color: {ACCENT}; background: #f7faff; }}
QPushButton#tile[role="main"] {{ background: #edf2fc; }}
QListWidget#chapters {{ background: {GROUND}; border: none; border-radius: 8px; padding: 8px; outline: none; }}
QListWidget#chapters::item {{ padding: 5px 6px; border-radius: 6px; }}
QListWidget#chapters::item:selected {{ background: {ACCENT}; color: white; }}
QLineEdit, QComboBox, QSpinBox {{ background: {PAPER}; border: 1px solid #b9c3d3; border-radius: 6px; padding: 4px 7px; }}
QLineEdit:focus, QComboBox:focus, QSpinBox:focus {{ border: 2px solid {ACCENT}; padding: 3px 6px; }}
QLineEdit:disabled, QComboBox:disabled {{ background: #eef1f5; color: #8d97a8; }}
QComboBox QLineEdit, QComboBox QLineEdit:focus {{ border: none; padding: 0; }}
QPushButton::menu-indicator {{ image: url("{ICONS.as_posix()}/down.svg"); subcontrol-position: right center; right: 7px; width: 13px; height: 13px; }}
QLineEdit[faulty="true"], QComboBox[faulty="true"] {{ border-color: {Tone.ERROR.colour}; }}
QComboBox {{ combobox-popup: 0; }}
QComboBox::drop-down, QSpinBox::up-button, QSpinBox::down-button {{ border: none; width: 22px; }}
QComboBox::down-arrow, QSpinBox::down-arrow {{ image: url("{ICONS.as_posix()}/down.svg"); width: 13px; height: 13px; }}
QSpinBox::up-arrow {{ image: url("{ICONS.as_posix()}/up.svg"); width: 13px; height: 13px; }}
QTreeView, QTableView, QPlainTextEdit {{ border: 1px solid {LINE}; border-radius: 6px; }}
QTreeView:focus, QTableView:focus, QPlainTextEdit:focus {{ border-color: {ACCENT}; }}
QHeaderView::section {{ background: {GROUND}; color: {MUTED}; border: none; border-bottom: 1px solid {LINE}; padding: 4px 6px; }}
QProgressBar {{ background: #e3e8f0; border: none; border-radius: 4px; min-height: 8px; max-height: 8px; }}
QProgressBar::chunk {{ background: {ACCENT}; border-radius: 4px; }}
QTextEdit#pane {{ background: {GROUND}; border: 1px solid {GROUND}; border-radius: 8px; }}
QTextEdit#pane:focus {{ border-color: {ACCENT}; }}
QTabBar::tab {{ color: {MUTED}; padding: 5px 12px; margin-bottom: 5px; border-bottom: 2px solid transparent; }}
QTabBar::tab:selected {{ color: {ACCENT}; border-bottom-color: {ACCENT}; }}
QScrollBar {{ background: transparent; width: 12px; height: 12px; }}
QScrollBar::handle {{ background: #b9c3d3; border-radius: 4px; margin: 2px; }}
QScrollBar::handle:vertical {{ min-height: 28px; }}
QScrollBar::handle:horizontal {{ min-width: 28px; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: transparent; }}
QScrollArea {{ border: none; }}
QSplitter::handle {{ background: transparent; }}
""" + "".join(
    f'QFrame#banner[tone="{tone}"] {{ background: {tint}; border-radius: 8px; }}' for tone, (_, tint) in _TONES.items()
)


def apply(application: QApplication) -> None:
    application.setStyle("Fusion")
    palette, role = QPalette(QColor(GROUND), QColor(PAPER)), QPalette.ColorRole
    for roles, colour in (
        ((role.WindowText, role.Text, role.ButtonText, role.HighlightedText), INK),
        ((role.Base,), PAPER),
        ((role.AlternateBase,), GROUND),
        ((role.Highlight,), "#d3e1fa"),
        ((role.Accent, role.Link), ACCENT),
        ((role.PlaceholderText,), "#77839a"),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor("#8d97a8"))
    application.setPalette(palette)
    application.setStyleSheet(_SHEET)


@cache
def icon(name: str, colour: str = MUTED) -> QIcon:
    """One of the line icons, drawn large enough for any scaling."""
    picture = QPixmap(128, 128)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        QSvgRenderer((ICONS / f"{name}.svg").read_bytes().replace(MUTED.encode(), colour.encode())).render(painter)
    return QIcon(picture)


def tone_icon(tone: Tone) -> QIcon:
    return icon(tone.value, tone.colour)


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Sets a property that the style sheet looks at."""
    widget.setProperty(name, value)
    widget.style().unpolish(widget)
    widget.style().polish(widget)
