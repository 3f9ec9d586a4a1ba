"""Asks into which folder some records go."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QWidget

from neopack_core.plumbing.messages import tr
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.interpreting.records import Item
from neopack_gui.transfer.editor import Scope
from neopack_gui.widgets.basics import Form, button, column, label, row


class SortingDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        scopes: Sequence[Scope],
        titles: Sequence[str],
        apply: Callable[[Sequence[Item], str], object],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("filing.sort_title"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.scope, self.title = QComboBox(), QComboBox(editable=True)
        self.title.setMinimumWidth(340)
        self.scope.addItems([scope.name[:50] for scope in scopes])
        self.title.addItems(list(titles))
        self.title.setCompleter(None)  # type: ignore[arg-type]  # or a new title would become an old one
        self.title.setCurrentText("")
        self.accepted.connect(lambda: apply(scopes[self.scope.currentIndex()].items, self.title.currentText()))
        self.save = button(tr("filing.sort_save"), self.accept, "primary")
        self.save.setDefault(True)
        self.save.setEnabled(False)
        self.title.currentTextChanged.connect(lambda text: self.save.setEnabled(bool(text.strip())))
        form = Form()
        form.add(tr("mending.apply_to"), self.scope)
        form.add(Column.FOLDER_TITLE.value, self.title)
        heading = column(
            label(tr("filing.sort_title"), "title"), label(tr("filing.sort_note"), "muted", wrap=True), spacing=0
        )
        footer = row(None, button(tr("window.cancel"), self.reject), self.save)
        self.setLayout(column(heading, form, footer, spacing=12, margin=16))
        self.title.setFocus()
