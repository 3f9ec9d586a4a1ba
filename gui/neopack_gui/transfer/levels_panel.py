"""Says how a directory is read: as an export's downloads, or as records whose levels mean something."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QSizePolicy, QWidget

from neopack_core.plumbing.messages import tr
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.folders.grid import Row
from neopack_core.steps.sources.trees.levels import OFFERED, Level, Levels, propose_levels
from neopack_gui import theme
from neopack_gui.widgets.basics import column, label, row
from neopack_gui.widgets.table import ColumnOf, Table

_RECORDS, _PASSED = "", "-"
_MOST_LEVELS = 5
_Policy = QSizePolicy.Policy


class LevelsPanel(QWidget):
    changed = Signal(object)  # Levels, or None for downloads

    def __init__(self) -> None:
        super().__init__()
        self._found: Sequence[Level] = ()
        self.role = QComboBox()
        self.role.setAccessibleName(tr("wizard.role"))
        self.role.addItems([tr("wizard.role_records"), tr("wizard.role_downloads")])
        self.role.activated.connect(lambda at: self.changed.emit(None if at else propose_levels(self._found)))
        self.levels = [QComboBox() for _ in range(_MOST_LEVELS)]
        self._examples = [label(role="muted", wrap=True) for _ in self.levels]
        grid = QGridLayout()
        grid.setVerticalSpacing(2)
        for depth, (box, examples) in enumerate(zip(self.levels, self._examples, strict=True)):
            box.setAccessibleName(tr("wizard.level", number=depth + 1))
            for name, meaning in (
                *((each.value, each.value) for each in OFFERED),
                (tr("wizard.level_records"), _RECORDS),
                (tr("wizard.level_passed"), _PASSED),
            ):
                box.addItem(tr("wizard.level_is", number=depth + 1, meaning=name), meaning)
            box.activated.connect(lambda _, depth=depth: self._choose(depth))
            grid.addWidget(box, 0, depth)
            grid.addWidget(examples, 1, depth)
        grid.setColumnStretch(_MOST_LEVELS, 1)
        self.folders: Table[Row] = Table(
            tr("wizard.resulting_folders"),
            ColumnOf(
                tr("wizard.resulting_folders"),
                _cell(Column.FOLDER_TITLE),
                icon=lambda _: theme.icon("folder", theme.ACCENT),
            ),
            ColumnOf(Column.DEPARTMENT.value, _cell(Column.DEPARTMENT), 130),
            ColumnOf(Column.YEAR.value, _cell(Column.YEAR), 80),
            ColumnOf(tr("wizard.first_record"), lambda folder: folder.items[0].title, 240),
            ColumnOf(tr("wizard.records"), lambda folder: f"{len(folder.items):,}", 70, is_number=True),
        )
        self.setLayout(column(row(label(tr("wizard.role"), "strong"), self.role, None), grid, (self.folders, 1)))

    def show_directory(self, levels: Levels | None, found: Sequence[Level], folders: Sequence[Row]) -> None:
        self._found = found
        self.role.setCurrentIndex(int(levels is None))
        for depth, (box, examples) in enumerate(zip(self.levels, self._examples, strict=True)):
            is_shown = levels is not None and depth < len(found) and depth <= len(levels)
            box.setVisible(is_shown)
            examples.setVisible(is_shown)
            if levels is not None and is_shown:
                box.setCurrentIndex(box.findData(str(levels[depth] or _PASSED) if depth < len(levels) else _RECORDS))
                examples.setText(
                    ", ".join(name[:14] for name in found[depth].names[:2]) + " …" * (len(found[depth].names) > 2)
                )
        self.folders.setVisible(levels is not None)
        self.setSizePolicy(_Policy.Preferred, _Policy.Fixed if levels is None else _Policy.Expanding)
        self.folders.show_values(folders)

    def _choose(self, changed: int) -> None:
        """A meaning that another level had is taken from it."""
        levels: list[Column | None] = []
        chosen = self.levels[changed].currentData()
        for depth, box in enumerate(self.levels):
            if not box.isVisibleTo(self) or (meaning := box.currentData()) == _RECORDS:
                break
            levels.append(None if meaning == _PASSED or (meaning == chosen and depth != changed) else Column(meaning))
        self.changed.emit(tuple(levels))


def _cell(name: Column) -> Callable[[Row], str]:
    return lambda folder: folder.values.get(name, "")
