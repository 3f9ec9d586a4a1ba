"""Short questions and notices, and the system's file choosers."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QMimeData, Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QWidget

from neopack_core.plumbing import programs
from neopack_core.plumbing.findings import Finding, warning
from neopack_core.plumbing.messages import Message, tr


def _box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "neopack", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def tell(parent: QWidget | None, finding: Finding) -> None:
    box = _box(parent, QMessageBox.Icon.Warning, f"{finding.message.problem()}\n\n{finding.message.remedy()}".strip())
    box.addButton(tr("window.close"), QMessageBox.ButtonRole.AcceptRole)
    if parent:
        box.open()
    else:
        box.exec()


def confirm(parent: QWidget, question: str, yes: str, action: Callable[[], object]) -> None:
    """Does ``action`` only if the user presses the button labelled ``yes``."""
    box = _box(parent, QMessageBox.Icon.Question, question)
    box.addButton(yes, QMessageBox.ButtonRole.AcceptRole).clicked.connect(lambda: action())
    box.setDefaultButton(box.addButton(tr("window.cancel"), QMessageBox.ButtonRole.RejectRole))
    box.open()


def _filters(kinds: str) -> str:
    return ";;".join(filter(None, (kinds, tr("window.all_files"))))


def choose_files(parent: QWidget, title: str, kinds: str = "", start: str = "") -> list[Path]:
    return [Path(name) for name in QFileDialog.getOpenFileNames(parent, title, start, _filters(kinds))[0]]


def choose_file(parent: QWidget, title: str, kinds: str = "", start: str = "") -> Path | None:
    name = QFileDialog.getOpenFileName(parent, title, start, _filters(kinds))[0]
    return Path(name) if name else None


def choose_folder(parent: QWidget, title: str, start: str = "") -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, start)
    return Path(name) if name else None


def choose_new_file(parent: QWidget, title: str, suggested: str, kinds: str = "") -> Path | None:
    name = QFileDialog.getSaveFileName(parent, title, suggested, kinds)[0]
    return Path(name) if name else None


def typed_path(text: str) -> Path | None:
    """A path from a text field, without the quotes that Explorer's "Copy as path" adds."""
    text = text.strip().strip('"')
    return Path(text).absolute() if text else None


def dropped_paths(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]


def reveal(path: Path) -> None:
    """Opens one of neopack's own folders or files with the system. Never for anything out of a package."""
    try:
        programs.open_with_system(path)
    except OSError:
        if window := QApplication.activeWindow():
            tell(window, warning("not-opened", path, Message("home.not_opened", path=path)))
