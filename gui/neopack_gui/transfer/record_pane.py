"""Shows the selected folder or record."""

from collections.abc import Iterator, Sequence

from PySide6.QtGui import QColor, QTextBlockFormat, QTextCharFormat
from PySide6.QtWidgets import QSizePolicy, QTextEdit

from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.messages import size_text, tr
from neopack_core.steps.checks.mending import column_of
from neopack_core.steps.sources.columns import FILE_COLUMNS, FOLDER_COLUMNS, Column
from neopack_core.steps.sources.interpreting.records import Item
from neopack_core.steps.sources.picking import Shelf
from neopack_gui import theme
from neopack_gui.widgets.banner import tone_of


class RecordPane(QTextEdit):
    """Text is inserted as text with a format, never as markup."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("pane")
        self.setReadOnly(True)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.setAccessibleName(tr("wizard.details"))
        self.document().setDocumentMargin(12)

    def show_selected(self, shelf: Shelf, item: Item | None, remarks: Sequence[Finding] = ()) -> None:
        self.clear()
        self._write(item.title if item else shelf.title, size=11.5, is_bold=True)
        if identifier := item.record_id if item else shelf.id:
            self._write(str(identifier), theme.MUTED)
        subjects = {item.subject} if item else {shelf.id, *(each.subject for each in shelf.items)}
        for finding in (
            *(remark for remark in remarks if remark.subject in subjects),
            *(f for f in (item.findings if item else ()) if not (f.code == "B204" and column_of(f) in FOLDER_COLUMNS)),
        ):
            self._write(finding.message.problem(), tone_of(finding).colour, above=6)
        facts = list(_facts(item, is_folder=False) if item else _facts(shelf.items[0], is_folder=True))
        for number, (name, value) in enumerate(facts):
            self._write(f"{name}\t", theme.MUTED, above=2 if number else 10, indent=104)
            self.textCursor().insertText(value, _format(theme.INK))
        for number, component in enumerate(item.components if item else ()):
            self._write(f"{component.type}\t", theme.MUTED, above=2 if number else 10, indent=104)
            self.textCursor().insertText(
                f"{component.name} ({size_text(component.original.size_bytes)})", _format(theme.INK)
            )
        self.moveCursor(self.textCursor().MoveOperation.Start)

    def _write(
        self,
        text: str,
        colour: str = theme.INK,
        *,
        size: float = 0,
        is_bold: bool = False,
        above: int = 0,
        indent: int = 0,
    ) -> None:
        block = QTextBlockFormat()
        block.setTopMargin(above)
        block.setLeftMargin(indent)
        block.setTextIndent(-indent)
        self.setTabStopDistance(max(indent, self.tabStopDistance()))
        cursor = self.textCursor()
        if self.document().isEmpty():
            cursor.setBlockFormat(block)
        else:
            cursor.insertBlock(block)
        cursor.insertText(text, _format(colour, size, is_bold=is_bold))


def _format(colour: str, size: float = 0, *, is_bold: bool = False) -> QTextCharFormat:
    style = QTextCharFormat()
    style.setForeground(QColor(colour))
    style.setFontWeight(700 if is_bold else 400)
    if size:
        style.setFontPointSize(size)
    return style


def _facts(item: Item, *, is_folder: bool) -> Iterator[tuple[str, str]]:
    """Under the register's own Korean headings, so that the clerk can find them there."""
    entry = item.entry
    for column in Column:
        mark = tr("mending.proposed") * (column in entry.proposed) + tr("mending.edited") * (column in entry.edited)
        is_shown_elsewhere = column in FILE_COLUMNS or (column in (Column.TITLE, Column.FOLDER_TITLE) and not mark)
        if column in item.entry.values and (column in FOLDER_COLUMNS) == is_folder and not is_shown_elsewhere:
            yield column.value, f"{entry.values[column]} {mark}".strip()
