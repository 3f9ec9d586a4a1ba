"""Records a virus check that the clerk made with another product."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import tr
from neopack_core.steps.checks.screens import declared_scan
from neopack_core.steps.screening.model import Scan
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import Form, button, column, label, row


class ScanDialog(QDialog):
    def __init__(self, parent: QWidget, earlier: Scan | None, apply: Callable[[Scan | None], object]) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("screening.declare_title"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._apply = apply
        self.product = QLineEdit(earlier.product if earlier else "", placeholderText=tr("screening.product_example"))
        self.definitions = QLineEdit(earlier.definitions if earlier else "", placeholderText=f"{clock.now():%Y-%m-%d}")
        self.banner, form = Banner(), Form()
        form.add(tr("screening.product"), self.product)
        form.add(tr("screening.definitions"), self.definitions)
        self.save = button(tr("screening.found_nothing"), self._save, "primary")
        self.save.setDefault(True)
        self.withdraw = button(tr("screening.withdraw"), lambda: self._close_with(None))
        footer = row(self.withdraw, None, button(tr("window.cancel"), self.reject), self.save)
        title, note = label(self.windowTitle(), "title"), label(tr("screening.declare_note"), "muted", wrap=True)
        self.setLayout(column(title, note, form, self.banner, None, footer, spacing=10, margin=16))
        self.withdraw.setVisible(earlier is not None)
        self.setMinimumWidth(540)

    def _save(self) -> None:
        try:
            self._close_with(declared_scan(self.product.text(), self.definitions.text()))
        except Refusal as refusal:
            self.banner.show_finding(refusal.finding)
            self.adjustSize()

    def _close_with(self, scan: Scan | None) -> None:
        self._apply(scan)
        self.accept()
