"""The fields of one section of the management table."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QGridLayout, QLineEdit, QPlainTextEdit, QWidget

from neopack_core.jobs.datasets.management.sheet import with_own_item
from neopack_core.jobs.datasets.management.table import Answer, Section
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import tr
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
        self.line = row((self.text, 1), self.attach, self.detach, spacing=5)
        self.setLayout(column(self.line, self.files, spacing=1))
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
        self.removers: dict[str, QWidget] = {}
        self._captions: dict[str, QWidget] = {}
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(5)
        self._grid.setColumnStretch(1, 1)
        for item in section.area.items:
            self._add_line(item.name, str(item.label), str(item.hint), item.is_required, item.takes_files)
        for name in section.added_names:
            self._add_own_line(name)
        self.new_name = QLineEdit(placeholderText=tr("dataset.own_item"))
        self.new_name.setAccessibleName(tr("dataset.own_item"))
        self.new_name.setFixedWidth(280)
        self.add = button(tr("dataset.add_item"), self._add_item)
        self.new_name.installEventFilter(self)
        self.setLayout(column(self._grid, row(None, self.new_name, self.add, spacing=5)))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Enter in the name adds the item, where it would otherwise turn the wizard's page."""
        is_press = event.type() is QEvent.Type.KeyPress
        if is_press and isinstance(event, QKeyEvent) and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._add_item()
            return True
        return False

    def _add_line(self, name: str, words: str, hint: str, is_required: bool, takes_files: bool) -> None:
        field = self.fields[name] = AnswerField(words, hint, self.section.answer(name), takes_files=takes_files)
        field.changed.connect(lambda: self._take(name))
        caption = label(f"{words} *" if is_required else words, "strong" if is_required else "", wrap=True)
        caption.setFixedWidth(160)
        caption.setContentsMargins(0, 5, 0, 0)
        caption.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._captions[name], index = caption, self._grid.rowCount()
        self._grid.addWidget(caption, index, 0)
        self._grid.addWidget(field, index, 1, Qt.AlignmentFlag.AlignTop)

    def _add_own_line(self, name: str) -> None:
        self._add_line(name, name, "", False, True)
        remove = self.removers[name] = button(tr("dataset.remove"), lambda: self._ask_to_remove(name))
        remove.setAccessibleName(f"{name}: {remove.text()}")
        self.fields[name].line.addWidget(remove)

    def _add_item(self) -> None:
        try:
            self.section = with_own_item(self.section, self.new_name.text())
        except Refusal as refusal:
            dialogs.tell(self, refusal.finding)
            return
        name = self.section.added_names[-1]
        self._add_own_line(name)
        self.new_name.clear()
        self.fields[name].setFocus()
        self.changed.emit()

    def _ask_to_remove(self, name: str) -> None:
        def remove() -> None:
            self.section = self.section.without(name)
            del self.removers[name]
            for part in (self.fields.pop(name), self._captions.pop(name)):
                part.hide()
                part.deleteLater()
            self.changed.emit()

        if self.section.answer(name):
            dialogs.confirm(self, tr("dataset.remove_item_question", name=name), tr("dataset.remove"), remove)
        else:
            remove()

    def _take(self, name: str) -> None:
        self.section = self.section.with_answer(name, self.fields[name].answer)
        self.changed.emit()

    def mark_lacking(self) -> None:
        lacking = {item.name for item in self.section.lacking}
        for name, field in self.fields.items():
            field.text.mark(is_faulty=name in lacking)
