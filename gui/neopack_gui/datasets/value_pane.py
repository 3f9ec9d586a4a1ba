"""Shows one cell in full: its text, its picture or its first bytes."""

from importlib.resources.abc import Traversable

from PySide6.QtCore import QBuffer, Qt, Signal
from PySide6.QtGui import QFontDatabase, QImage, QImageReader, QPixmap
from PySide6.QtWidgets import QComboBox, QPlainTextEdit, QWidget

from neopack_core.formats.siard import preview
from neopack_core.formats.siard.rows import Compound, Lob, Value
from neopack_core.plumbing.messages import tr
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import button, column, label, row
from neopack_gui.worker import Worker

_SHOWN_CHARACTERS, _SHOWN_BYTES = 20_000, 1024
_PICTURES = (b"png", b"jpeg", b"gif", b"bmp")


def _leaves(name: str, value: Value) -> list[tuple[str, Value]]:
    if isinstance(value, Compound) and value.members:
        return [leaf for part, member in value.members for leaf in _leaves(f"{name}.{part}", member)]
    return [(name, value)]


def _decoded(content: str | bytes) -> str | bytes | QImage:
    if isinstance(content, bytes):
        buffer = QBuffer()
        buffer.setData(content)
        reader = QImageReader(buffer)
        if reader.format().data() in _PICTURES and not (image := reader.read()).isNull():
            return image
    return content


class ValuePane(QWidget):
    saved = Signal(object)  # a Path

    def __init__(self) -> None:
        super().__init__()
        self.worker, self.saver = Worker(self), Worker(self)
        self._file: Traversable | None = None
        self._leaves: list[tuple[str, Value]] = []
        self.part, self.text, self.picture = QComboBox(), QPlainTextEdit(), label()
        self.part.setAccessibleName(tr("siard.member"))
        self.part.currentIndexChanged.connect(self._load)
        self.text.setAccessibleName(tr("siard.value"))
        self.text.setReadOnly(True)
        self.text.setTabChangesFocus(True)
        self.text.setMinimumHeight(30)
        self.picture.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.picture.setMinimumSize(1, 1)
        self.picture.hide()
        self.save = button(tr("siard.save_value"), self._save)
        self.setLayout(row((self.text, 1), (self.picture, 1), column(self.part, self.save, None, spacing=5)))
        self.worker.failed.connect(lambda finding: self._show(finding.text()))

    def show_value(self, file: Traversable, name: str, value: Value) -> None:
        self._file, self._leaves = file, _leaves(name, value)
        self.part.clear()
        self.part.addItems([name for name, _ in self._leaves])
        self.part.setVisible(len(self._leaves) > 1)

    def _value(self) -> Value:
        return self._leaves[self.part.currentIndex()][1] if self.part.currentIndex() >= 0 else None

    def _load(self) -> None:
        file, value = self._file, self._value()
        self.worker.abandon()
        self.save.setEnabled(isinstance(value, str | bytes | Lob))
        self._show(value if isinstance(value, str | bytes) else preview.summary(value))
        if file and isinstance(value, Lob):
            self.worker.start(lambda _: _decoded(preview.lob_start(file, value)), self._show)
        elif isinstance(value, bytes):
            self.worker.start(lambda _: _decoded(value), self._show)

    def _show(self, content: str | bytes | QImage) -> None:
        self.text.setVisible(not isinstance(content, QImage))
        self.picture.setVisible(isinstance(content, QImage))
        if isinstance(content, QImage):
            room = self.size().boundedTo(content.size())
            smooth = Qt.TransformationMode.SmoothTransformation
            self.picture.setPixmap(QPixmap.fromImage(content.scaled(room, Qt.AspectRatioMode.KeepAspectRatio, smooth)))
        elif isinstance(content, bytes):
            self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
            self.text.setPlainText(content[:_SHOWN_BYTES].hex(" ").upper() + " …" * (len(content) > _SHOWN_BYTES))
        else:
            self.text.setFont(self.font())
            self.text.setPlaceholderText(tr("siard.empty_text"))
            self.text.setPlainText(content[:_SHOWN_CHARACTERS] + " …" * (len(content) > _SHOWN_CHARACTERS))

    def _save(self) -> None:
        file, value = self._file, self._value()
        if file is None or not isinstance(value, str | bytes | Lob):
            return
        is_text = value.is_text if isinstance(value, Lob) else isinstance(value, str)
        if target := dialogs.choose_new_file(self, tr("siard.save_value"), "value.txt" if is_text else "value.bin"):
            self.saver.start(lambda p: preview.save_value(file, value, target, p), lambda _: self.saved.emit(target))
