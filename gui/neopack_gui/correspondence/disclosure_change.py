"""Asks what the selected records' disclosure is to be, and why."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QLineEdit, QWidget

from neopack_core.model.codes import Disclosure
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import tr
from neopack_core.steps.checks.disclosure import Case, Decided, Decision
from neopack_core.steps.sources.columns import Column
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import Form, button, column, fit_screen, label, row


class ChangeDialog(QDialog):
    """A value on which the records differ is shown empty, and each keeps its own unless one is entered.

    It stays open, with what was typed, until ``judge`` finds the decision sound.
    """

    decided = Signal(object)

    def __init__(self, parent: QWidget, cases: Sequence[Case], judge: Callable[[Decision], Decided]) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{tr('disclosure.window')} - neopack")
        self._judge, self.banner = judge, Banner()
        shared = [set(values) for values in zip(*(case.terms for case in cases), strict=True)]
        self._shown = [next(iter(values)) if len(values) == 1 else "" for values in shared]
        self.disclosure = QComboBox()
        self.disclosure.addItems([each.value for each in Disclosure])
        self.disclosure.setCurrentIndex(self.disclosure.findText(self._shown[0]))
        self.grounds = [QCheckBox(tr(f"disclosure.ground_{number}")) for number in range(1, 9)]
        for number, box in enumerate(self.grounds, 1):
            box.setChecked(str(number) in self._shown[1])
        self.part, self.until, self.reason = QLineEdit(self._shown[2]), QLineEdit(self._shown[3]), QLineEdit()
        self.until.setPlaceholderText(tr("disclosure.date_hint"))
        form = Form()
        form.add(Column.DISCLOSURE.value, self.disclosure)
        form.addRow(label(Column.REASONS.value), column(*self.grounds, spacing=3))
        form.add(Column.LIMITED_PART.value, self.part)
        form.add(Column.OPEN_FROM.value, self.until)
        form.add(Column.REVIEW_REASON.value, self.reason)
        differ = label(tr("disclosure.differing"), "muted", wrap=True)
        self.ok = button(tr("disclosure.apply"), self._submit, "primary")
        bottom = row(None, self.ok, button(tr("window.cancel"), self.reject))
        heading = label(tr("disclosure.change_these", count=len(cases)), "heading")
        self.setLayout(column(heading, differ, form, self.banner, None, bottom, spacing=10, margin=18))
        differ.setVisible(any(len(values) > 1 for values in shared))
        self.ok.setDefault(True)
        self.disclosure.currentIndexChanged.connect(self._enable)
        self._enable()
        fit_screen(self, 620, 480)

    def _enable(self) -> None:
        for control in (*self.grounds, self.part, self.until):
            control.setEnabled(self.disclosure.currentText() != Disclosure.OPEN)

    def _submit(self) -> None:
        grounds = ",".join(str(number) for number, box in enumerate(self.grounds, 1) if box.isChecked())
        typed = zip((grounds, self.part.text(), self.until.text()), self._shown[1:], strict=True)
        new_grounds, part, until = (None if text == shown else text for text, shown in typed)
        chosen = self.disclosure.currentText()
        try:
            decided = self._judge(
                Decision(Disclosure(chosen) if chosen else None, new_grounds, part, until, self.reason.text())
            )
        except Refusal as refusal:
            self.banner.show_finding(refusal.finding)
            return
        if decided.step:
            self.decided.emit(decided)
            self.accept()
        else:
            self.banner.show_finding(decided.findings[0])
