"""Works a wizard with the mouse and the keyboard."""

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLineEdit, QSpinBox, QTreeView, QWidget, QWizard

PATIENCE_MS = 90_000


class Clerk:
    def __init__(self, qtbot):
        self.qtbot = qtbot

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)

    def click(self, button):
        assert button.isVisible()
        assert button.isEnabled()
        middle_left = button.rect().center()
        middle_left.setX(8)  # a check box takes clicks only on its box and its text
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton, pos=middle_left)

    def enter(self, field, text):
        """Typed keys cannot spell Hangul, which comes from an input method."""
        field.selectAll()
        field.insert(str(text))

    def drop(self, widget, *paths):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(path) for path in paths])
        modifiers = Qt.KeyboardModifier.NoModifier
        widget.dropEvent(
            QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, modifiers)
        )

    def forward(self, wizard):
        return wizard.button(QWizard.CommitButton if wizard.currentPage().isCommitPage() else QWizard.NextButton)

    def next(self, wizard):
        self.wait(self.forward(wizard).isEnabled)
        self.click(self.forward(wizard))

    def back(self, wizard):
        self.click(wizard.button(QWizard.BackButton))

    def go_to(self, wizard, page):
        while wizard.currentPage() is not page:
            here = wizard.currentPage()
            self.wait(lambda here=here: wizard.currentPage() is not here or self.forward(wizard).isEnabled())
            if wizard.currentPage() is here:
                self.next(wizard)
                assert wizard.currentPage() is not here, here.banner.headline.text()
        self.wait(lambda: not page.worker.is_busy)
        return page


def nameless_controls(window):
    """The controls for which a screen reader would have nothing to say."""
    kinds = (QAbstractButton, QComboBox, QLineEdit, QSpinBox, QTreeView)
    return [
        control
        for control in window.findChildren(QWidget)
        if isinstance(control, kinds)
        and control.isVisible()
        and control.focusPolicy() & Qt.FocusPolicy.TabFocus
        and not isinstance(control.parent(), QSpinBox | QComboBox)
        and not (control.accessibleName() or (isinstance(control, QAbstractButton) and control.text()))
    ]
