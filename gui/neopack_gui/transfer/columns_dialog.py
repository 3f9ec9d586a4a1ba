"""Asks which column each unknown heading of a register is."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QGridLayout, QWidget

from neopack_core.messages import tr
from neopack_core.sources.columns import Column
from neopack_core.sources.entry import Source
from neopack_gui.theme import Tone
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import button, column, fit_screen, label, row, scrolling


class ColumnsDialog(QDialog):
    def __init__(
        self, parent: QWidget, source: Source, chosen: Mapping[str, str], apply: Callable[[dict[str, str]], object]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("mending.columns_title"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._apply = apply
        self.choices: dict[str, QComboBox] = {}
        grid = QGridLayout()
        grid.setHorizontalSpacing(14)
        for position, text in enumerate((tr("mending.heading"), tr("mending.example"), tr("mending.read_as"))):
            grid.addWidget(label(text, "muted"), 0, position)
            grid.setColumnStretch(position, 1)
        for line, (heading, example) in enumerate(source.unknown_headings, 1):
            box = self.choices[heading] = QComboBox(maxVisibleItems=16)
            box.setAccessibleName(heading)
            box.addItem(tr("mending.pass_over"), "")
            for name in sorted(Column, key=lambda name: name not in source.missing_columns):
                box.addItem(f"{name} *" if name in source.missing_columns else name.value, name.value)
            box.setCurrentIndex(max(0, box.findData(chosen.get(heading, ""))))
            grid.addWidget(label(heading, "strong", wrap=True), line, 0)
            grid.addWidget(label(example[:60], wrap=True), line, 1)
            grid.addWidget(box, line, 2)
        banner = Banner()
        if source.missing_columns:
            banner.say(Tone.WARNING, tr("mending.still_needed", columns=", ".join(source.missing_columns)))
        self.save = button(tr("mending.save"), self._save, "primary")
        self.save.setDefault(True)
        heading_box = column(
            label(tr("mending.columns_title"), "title"),
            label(tr("mending.columns_note"), "muted", wrap=True),
            spacing=0,
        )
        footer = row(None, button(tr("window.cancel"), self.reject), self.save)
        self.setLayout(column(heading_box, banner, (scrolling(column(grid, None)), 1), footer, spacing=10, margin=16))
        fit_screen(self, 640, 460)

    def _save(self) -> None:
        self._apply({heading: box.currentData() for heading, box in self.choices.items()})
        self.accept()
