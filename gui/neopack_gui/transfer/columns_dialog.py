"""Asks which column each unknown heading of a register is."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QGridLayout, QWidget

from neopack_core.plumbing.messages import tr
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.entry import Source
from neopack_core.steps.sources.registers.suggest import still_missing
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
        self._source, self._before, self._apply = source, chosen, apply
        self.choices: dict[str, QComboBox] = {}
        grid = QGridLayout()
        grid.setHorizontalSpacing(14)
        for position, text in enumerate((tr("mending.heading"), tr("mending.example"), tr("mending.read_as"))):
            grid.addWidget(label(text, "muted"), 0, position)
            grid.setColumnStretch(position, 2 if position == 1 else 1)
        for line, heading in enumerate(source.unknown_headings, 1):
            box = self.choices[heading.text] = QComboBox(maxVisibleItems=16, placeholderText=tr("mending.choose"))
            box.setAccessibleName(heading.text)
            box.addItem(tr("mending.describe" if source.system else "mending.pass_over"), "")
            for name in sorted(Column, key=lambda name: name not in source.missing_columns):
                box.addItem(f"{name} *" if name in source.missing_columns else name.value, name.value)
            answer = chosen.get(heading.text, str(heading.suggestion or ""))
            box.setCurrentIndex(-1 if heading.must_be_settled and not answer else max(0, box.findData(answer)))
            box.currentIndexChanged.connect(self._show_missing)
            grid.addWidget(label(heading.text, "strong", wrap=True), line, 0)
            grid.addWidget(label("  ·  ".join(text[:30] for text in heading.examples), wrap=True), line, 1)
            grid.addWidget(box, line, 2)
            if heading.suggestion and heading.text not in chosen:
                grid.addWidget(mark := label(tr("mending.proposed"), "muted"), line, 3)
                box.currentIndexChanged.connect(mark.clear)
        self.banner = Banner()
        self.save = button(tr("mending.save"), self._save, "primary")
        self.save.setDefault(True)
        heading_box = column(
            label(tr("mending.columns_title"), "title"),
            label(tr("mending.columns_note"), "muted", wrap=True),
            spacing=0,
        )
        footer = row(None, button(tr("window.cancel"), self.reject), self.save)
        self.setLayout(
            column(heading_box, (scrolling(column(grid, None)), 1), self.banner, footer, spacing=10, margin=16)
        )
        self._show_missing()
        fit_screen(self, 820, 520)

    def _chosen(self) -> dict[str, str]:
        return {heading: box.currentData() or "" for heading, box in self.choices.items()}

    def _show_missing(self) -> None:
        undecided = [heading for heading, box in self.choices.items() if box.currentIndex() < 0]
        of_records, of_folders = still_missing(self._source, self._before, self._chosen())
        later = tr("mending.in_folder_table", columns=", ".join(of_folders)) if of_folders else ""
        if undecided:
            self.banner.say(Tone.ERROR, tr("register.sensitive_column", heading=undecided[0]))
        elif of_records:
            self.banner.say(Tone.WARNING, tr("mending.still_needed", columns=", ".join(of_records)), later)
        else:
            self.banner.say(Tone.INFO, tr("mending.nothing_needed"), later)
        self.save.setEnabled(not undecided)

    def _save(self) -> None:
        self._apply(self._chosen())
        self.accept()
