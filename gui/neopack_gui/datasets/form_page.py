"""Step 4: the management table, one area at a time."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QScrollArea, QTabBar, QWidget

from neopack_core.jobs.datasets.management import items, store
from neopack_core.jobs.datasets.management.items import AREAS
from neopack_core.jobs.datasets.management.table import ManagementTable, Section
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.names import safe_name
from neopack_gui.datasets.opening import open_table
from neopack_gui.datasets.section_form import SectionForm
from neopack_gui.datasets.state import DatasetState, Page
from neopack_gui.theme import Tone, tone_icon
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import Part, button, card, column, label, row, scrolling
from neopack_gui.widgets.steps import Step

_DRAFT_AFTER_MS = 2000


class FormPage(Step):
    """Next points out what is lacking once. The table may be finished later, but must be before the media."""

    def __init__(self, state: DatasetState) -> None:
        super().__init__(tr("dataset.form_step"), tr("dataset.form_title"))
        self._state, self._has_warned = state, False
        self.forms: list[SectionForm] = []
        self.tabs, self.status = QTabBar(), label(role="muted", wrap=True)
        self.tabs.setDrawBase(False)
        self.tabs.setExpanding(False)
        self.tabs.setAccessibleName(tr("dataset.form_name"))
        for area in AREAS:
            self.tabs.addTab(str(area.label))
        self.tabs.currentChanged.connect(self._show_area)
        self._area: QScrollArea = scrolling(column())
        self._draft = QTimer(self, singleShot=True, interval=_DRAFT_AFTER_MS)
        self._draft.timeout.connect(state.keep_draft)
        self.open = button(tr("dataset.open"), lambda: open_table(self, state, self._show_area))
        self.savers = {
            "toml": button(tr("dataset.save_table"), lambda: self._ask("toml")),
            "xlsx": button(tr("dataset.save_xlsx"), lambda: self._ask("xlsx")),
            "pdf": button(tr("dataset.save_pdf"), lambda: self._ask("pdf")),
        }
        below = row((self.status, 1), self.open, *self.savers.values())
        self.arrange(self.banner, (column(self.tabs, (self._area, 1), spacing=2), 1), below)

    def initializePage(self) -> None:
        self._show_area()

    def nextId(self) -> int:
        return Page.EXPORT if self._state.address else Page.PREVIEW if self._state.siard else -1

    def _show_area(self) -> None:
        area = AREAS[self.tabs.currentIndex()]
        self.forms = [SectionForm(section) for section in self._state.table.sections_of(area)]
        parts: list[Part] = []
        for number, form in enumerate(self.forms, 1):
            form.changed.connect(self._take)
            head: list[Part] = []
            if len(self.forms) > 1:
                remove = button(tr("dataset.remove"), self._remover(form))
                head = [row(label(f"{area.label} ({number})", "heading"), None, remove)]
            parts.append(card(column(*head, form)))
        if area.repeats:
            self.more = button(
                tr("dataset.add_function" if area is items.RECORDS else "dataset.add_business"), self._add
            )
            parts.append(row(self.more, None))
        inner = QWidget()
        inner.setLayout(column(*parts, None))
        if earlier := self._area.takeWidget():
            earlier.deleteLater()  # not at once: one of its buttons may have asked for this
        self._area.setWidget(inner)
        self._show_status()

    def _remover(self, form: SectionForm) -> Callable[[], None]:
        def remove() -> None:
            self._store([each.section for each in self.forms if each is not form])
            self._show_area()

        def ask() -> None:
            if any(form.section.answers.values()):
                dialogs.confirm(self, tr("dataset.remove_question"), tr("dataset.remove"), remove)
            else:
                remove()

        return ask

    def _add(self) -> None:
        self._store([*(form.section for form in self.forms), Section(self.forms[0].section.area)])
        self._show_area()
        self._focus(next(iter(self.forms[-1].fields.values())))

    def _focus(self, field: QWidget) -> None:
        field.setFocus()
        QTimer.singleShot(0, field, lambda: self._area.ensureWidgetVisible(field, 0, 120))

    def _take(self) -> None:
        self._store([form.section for form in self.forms])
        self._show_status()

    def _store(self, sections: list[Section]) -> None:
        table = self._state.table
        others = [section for section in table.sections if section.area is not sections[0].area]
        self._state.table = ManagementTable.of(table.system_class, [*others, *sections])
        self._draft.start()

    def _lacking(self) -> list[int]:
        return [sum(len(section.lacking) for section in self._state.table.sections_of(area)) for area in AREAS]

    def _show_status(self) -> None:
        lacking = self._lacking()
        self.status.setText(tr("dataset.lacking", count=sum(lacking)) if any(lacking) else tr("management.complete"))
        if self._has_warned:
            for index, count in enumerate(lacking):
                self.tabs.setTabIcon(index, tone_icon(Tone.ERROR) if count else QIcon())
            for form in self.forms:
                form.mark_lacking()
            if not any(lacking) and self.banner.headline.text() == tr("dataset.finish_later"):
                self.banner.clear()

    def _ask(self, extension: str) -> None:
        name = safe_name(f"관리기준표 {self._state.table.text(items.SYSTEM_NAME)}".strip() + f".{extension}")
        if path := dialogs.choose_new_file(self, tr("dataset.form_name"), name, f"{extension.upper()} (*.{extension})"):
            self.save(path if path.suffix.lower() == f".{extension}" else path.with_name(f"{path.name}.{extension}"))

    def save(self, path: Path) -> None:
        table = self._state.table

        def show(_: None) -> None:
            self.banner.say(Tone.GOOD, tr("siard.saved", path=path))
            if path.suffix.lower() != ".pdf":
                self._state.saved = table

        self.worker.start(lambda _: store.save_table(table, path), show)

    def validatePage(self) -> bool:
        lacking = self._lacking()
        if self._has_warned or not any(lacking):
            return True
        self._has_warned = True
        self.tabs.setCurrentIndex(next(index for index, count in enumerate(lacking) if count))
        self._show_status()
        self.banner.say(Tone.WARNING, tr("dataset.finish_later"))
        form = next(form for form in self.forms if form.section.lacking)
        self._focus(form.fields[form.section.lacking[0].name])
        return False
