"""Edits one record or many at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QComboBox, QDialog, QLineEdit, QWidget

from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.messages import tr
from neopack_core.steps.sources.columns import CHOICES, FILE_COLUMNS, FOLDER_COLUMNS, RARE_COLUMNS, REQUIRED, Column
from neopack_core.steps.sources.entry import Values
from neopack_core.steps.sources.interpreting.records import Item
from neopack_core.steps.sources.saving import column_note
from neopack_gui.theme import restyle
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import Form, button, card, column, fit_screen, label, row, scrolling, tooltip


@dataclass(frozen=True, slots=True)
class Scope:
    """Some records to which the edit could apply."""

    name: str
    items: Sequence[Item]


class RecordEditor(QDialog):
    """Only the fields that the clerk changes are applied, so the records keep their own values in the others."""

    def __init__(
        self,
        parent: QWidget,
        scopes: Sequence[Scope],
        apply: Callable[[Sequence[Item], Values], object],
        focus: Column | None = None,
        finding: Finding | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("mending.title"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._scopes, self._apply = scopes, apply
        self._changed: set[Column] = set()
        self.scope = QComboBox()
        self.scope.addItems([scope.name for scope in scopes])
        self.scope.setEnabled(len(scopes) > 1)
        self.scope.setMinimumContentsLength(20)
        self.scope.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.fields: dict[Column, QLineEdit] = {}
        self._marks = {name: label(role="muted") for name in Column}
        folder, record, rare, top = Form(), Form(), Form(), Form()
        used = {focus, *(name for item in scopes[0].items[:1000] for name in item.entry.values)}
        for name in Column:
            is_rare = name in RARE_COLUMNS and name not in used
            self._add_field(rare if is_rare else folder if name in FOLDER_COLUMNS else record, name)
        top.add(tr("mending.apply_to"), self.scope)
        of_record = card(column(label(tr("mending.record"), "heading"), record))
        of_folder = card(
            column(label(tr("mending.folder"), "heading"), label(tr("mending.folder_note"), "muted", wrap=True), folder)
        )
        others = card(column(rare))
        others.hide()
        self.more = button(tr("mending.more"), others.show)
        self.more.clicked.connect(self.more.hide)
        cards = (of_folder, of_record) if focus in FOLDER_COLUMNS else (of_record, of_folder)
        self._area = scrolling(column(*cards, row(self.more, None), others))
        banner = Banner()
        if finding:
            banner.show_finding(finding)
        self.save = button(tr("mending.save"), self._save, "primary")
        self.save.setDefault(True)
        footer = row(
            (label(tr("mending.never_source"), "muted", wrap=True), 1),
            button(tr("window.cancel"), self.reject),
            self.save,
        )
        self.setLayout(column(banner, top, (self._area, 1), footer, spacing=10, margin=14))
        self.scope.currentIndexChanged.connect(self._fill)
        self._fill()
        fit_screen(self, 720, 620)
        if focus:
            restyle(self.fields[focus], "faulty", finding is not None)
            self.fields[focus].setFocus()
            self.fields[focus].selectAll()
            QTimer.singleShot(0, self, lambda: self._area.ensureWidgetVisible(self.fields[focus], 0, 120))

    def _add_field(self, form: Form, name: Column) -> None:
        holder: QComboBox | QLineEdit = QLineEdit()
        field = holder
        if name in CHOICES:
            holder = QComboBox(editable=True)
            holder.addItems(CHOICES[name])
            holder.setCompleter(None)  # type: ignore[arg-type]  # or a typed 3 would become 3년
            holder.activated.connect(lambda: self._changed.add(name))
            field = holder.lineEdit() or field
        assert isinstance(field, QLineEdit)
        field.setMaxLength(1_000_000)
        field.textEdited.connect(lambda: self._changed.add(name))
        holder.setToolTip(tooltip(column_note(name)))
        self.fields[name] = field
        browse = [button(tr("window.browse"), lambda: self._choose_files(name))] if name in FILE_COLUMNS else []
        form.add(f"{name} *" if name in REQUIRED else name.value, holder, self._marks[name], *browse)

    def _fill(self) -> None:
        entries = [item.entry for item in self._scopes[self.scope.currentIndex()].items]
        for name, field in self.fields.items():
            texts = {entry.values.get(name, "") for entry in entries}
            field.setPlaceholderText(column_note(name) if len(texts) == 1 else tr("mending.several"))
            is_proposed = any(name in entry.proposed for entry in entries)
            self._marks[name].setText(tr("mending.proposed"))
            self._marks[name].setVisible(is_proposed)
            if name not in self._changed:
                text = texts.pop() if len(texts) == 1 else ""
                field.setText(text.replace("\n", "|") if name in FILE_COLUMNS else text)
                field.setCursorPosition(0)

    def _choose_files(self, name: Column) -> None:
        start = str(self._scopes[0].items[0].entry.base)
        if paths := dialogs.choose_files(self, name.value, start=start):
            self.fields[name].setText("|".join(map(str, paths)))
            self._changed.add(name)

    def _save(self) -> None:
        self._apply(
            self._scopes[self.scope.currentIndex()].items, {name: self.fields[name].text() for name in self._changed}
        )
        self.accept()
