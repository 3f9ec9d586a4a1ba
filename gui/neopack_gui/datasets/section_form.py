"""The fields of one section of the management table."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QPlainTextEdit, QWidget

from neopack_core.datasets.management.table import Answer, Section
from neopack_core.messages import tr
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import button, column, label, row

_MOST_LINES = 6


class GrowingText(QPlainTextEdit):
    """One line high, and as many more as its text needs."""

    def __init__(self, text: str, name: str, hint: str) -> None:
        super().__init__(text)
        self.setAccessibleName(name)
        self.setAccessibleDescription(hint)
        self.setPlaceholderText(hint)
        self.setTabChangesFocus(True)
        self.mark(is_faulty=False)
        self.document().documentLayout().documentSizeChanged.connect(self._fit)
        self._fit()

    def mark(self, *, is_faulty: bool) -> None:
        """The padding keeps the text's square background off the rounded corners."""
        border = f"border-color: {Tone.ERROR.colour};" if is_faulty else ""
        self.setStyleSheet(f"QPlainTextEdit {{ padding: 0 4px; background: palette(base); {border} }}")

    def _fit(self) -> None:
        lines = max(1, round(self.document().size().height()))
        self.setFixedHeight(min(lines, _MOST_LINES) * (self.fontMetrics().lineSpacing() + 1) + 11)
        policy = Qt.ScrollBarPolicy
        self.setVerticalScrollBarPolicy(policy.ScrollBarAsNeeded if lines > _MOST_LINES else policy.ScrollBarAlwaysOff)


class AnswerField(QWidget):
    changed = Signal()

    def __init__(self, name: str, hint: str, answer: Answer, *, takes_files: bool) -> None:
        super().__init__()
        self.answer = answer
        self.text, self.files = GrowingText(answer.text, name, hint), label(role="muted", wrap=True)
        self.text.textChanged.connect(lambda: self._set(replace(self.answer, text=self.text.toPlainText())))
        self.setFocusProxy(self.text)
        self.attach = button(tr("dataset.attach"), lambda: self.add_files(dialogs.choose_files(self, name)))
        self.detach = button(tr("dataset.detach"), lambda: self._set(replace(self.answer, files=())))
        for each in (self.attach, self.detach):
            each.setAccessibleName(f"{name}: {each.text()}")
        line = row((self.text, 1), self.attach, self.detach, spacing=5)
        self.setLayout(column(line, self.files, spacing=1))
        self.attach.setVisible(takes_files or bool(answer.files))
        self._set(answer)

    def add_files(self, paths: Sequence[Path]) -> None:
        self._set(replace(self.answer, files=tuple(dict.fromkeys((*self.answer.files, *paths)))))

    def _set(self, answer: Answer) -> None:
        self.answer = answer
        self.files.setText("  ·  ".join(path.name for path in answer.files))
        self.files.setVisible(bool(answer.files))
        self.detach.setVisible(bool(answer.files))
        self.changed.emit()


class SectionForm(QWidget):
    changed = Signal()

    def __init__(self, section: Section) -> None:
        super().__init__()
        self.section = section
        self.fields: dict[str, AnswerField] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(5)
        grid.setColumnStretch(1, 1)
        lines = [(i.name, str(i.label), str(i.hint), i.is_required, i.takes_files) for i in section.area.items]
        lines += [(name, name, "", False, False) for name in section.added_names]
        for index, (name, words, hint, is_required, takes_files) in enumerate(lines):
            field = self.fields[name] = AnswerField(words, hint, section.answer(name), takes_files=takes_files)
            field.changed.connect(lambda name=name: self._take(name))
            caption = label(f"{words} *" if is_required else words, "strong" if is_required else "", wrap=True)
            caption.setFixedWidth(160)
            caption.setContentsMargins(0, 5, 0, 0)
            caption.setAlignment(Qt.AlignmentFlag.AlignTop)
            grid.addWidget(caption, index, 0)
            grid.addWidget(field, index, 1, Qt.AlignmentFlag.AlignTop)

    def _take(self, name: str) -> None:
        self.section = self.section.with_answer(name, self.fields[name].answer)
        self.changed.emit()

    def mark_lacking(self) -> None:
        lacking = {item.name for item in self.section.lacking}
        for name, field in self.fields.items():
            field.text.mark(is_faulty=name in lacking)
