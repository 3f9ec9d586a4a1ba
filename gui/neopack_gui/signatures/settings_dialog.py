"""The advanced settings: the archive's choices, the trusted certificates and the code lists."""

from dataclasses import fields, replace
from typing import Any, Literal, get_args, get_origin

from PySide6.QtWidgets import QComboBox, QDialog, QLabel, QLineEdit, QWidget

from neopack_core.model.remembered import recall_settings, remember_settings
from neopack_core.model.settings import Archive, Codes, Settings
from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.archive_settings import archive_faults
from neopack_gui.signatures.trust_page import TrustPage
from neopack_gui.theme import restyle
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import Form, button, card, column, fit_screen, label, row, scrolling, tab_pages
from neopack_gui.worker import Worker

_OF_LISTS = ("line_end", "encoding", "lengths")
_CHOICE_NAMES = {"수신자": "recipient", "기안자": "drafter", "utf-8": "utf8"}


class SettingsDialog(QDialog):
    """Edits the remembered settings and saves them. Given ``settings``, it leaves the saving to its caller."""

    def __init__(self, settings: Settings | None = None, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{tr('archive.title')} - neopack")
        self.settings, self._saves = settings or Settings(), settings is None
        self.worker, self.banner = Worker(self), Banner()
        self.worker.failed.connect(self.banner.show_finding)
        self.finished.connect(self.worker.abandon)
        self.editors: dict[str, QComboBox | QLineEdit] = {}
        self.tabs = tab_pages(tr("archive.title"))
        self.tabs.addTab(self._archive_page(), tr("archive.archive_tab"))
        self.trust = TrustPage()
        self.tabs.addTab(self.trust, tr("archive.trust_tab"))
        self.tabs.addTab(self._codes_page(), tr("archive.codes_tab"))
        self.save = button(tr("archive.save"), self._save, "primary")
        self.save.setDefault(True)
        self.save.setEnabled(False)  # a damaged file is not replaced with the defaults
        closing = row(None, button(tr("window.cancel"), self.reject), self.save)
        self.setLayout(column(label(tr("archive.title"), "title"), (self.tabs, 1), self.banner, closing, margin=18))
        fit_screen(self, 880, 640)
        if settings:
            self._take(settings)
        else:
            self.worker.start(lambda _: recall_settings(), self._take)

    def _archive_page(self) -> QWidget:
        lists, packages = Form(), Form()
        for each in fields(Archive):
            form = lists if each.name in _OF_LISTS else packages
            self._add_editor(form, f"archive.{each.name}", each.type, tr(f"archive.name_{each.name}")).setMinimumWidth(
                190
            )
        self.defaults = button(tr("archive.defaults"), lambda: self._fill("archive", Archive()))
        return scrolling(
            column(
                row((label(tr("archive.archive_note"), "muted", wrap=True), 1), self.defaults),
                card(column(label(tr("archive.lists"), "heading"), lists)),
                card(column(label(tr("archive.packages"), "heading"), packages)),
                None,
            )
        )

    def _codes_page(self) -> QWidget:
        cards = []
        for each in fields(Codes):
            form, name = Form(), tr(f"archive.name_{each.name}")
            self._add_editor(form, f"codes.{each.name}", each.type, name).setText(tr("wizard.key_file"))
            about = column(
                label(name, "heading"), label(tr(f"archive.about_{each.name}"), "muted", wrap=True), spacing=0
            )
            cards.append(card(column(about, form)))
        return scrolling(column(label(tr("archive.codes_note"), "muted", wrap=True), *cards, None))

    def _add_editor(self, form: Form, key: str, kind: Any, name: str) -> QLabel:
        """The editor follows from the setting's type, so that no setting can be left off the page."""
        if get_origin(kind) is Literal:
            self.editors[key] = box = QComboBox()
            for choice in get_args(kind):
                box.addItem(tr(f"archive.choice_{_CHOICE_NAMES.get(choice, choice)}"), choice)
            return form.add(name, box)
        if kind is str:
            self.editors[key] = QLineEdit()
            return form.add(name, self.editors[key])
        self.editors[key] = line = QLineEdit(placeholderText=tr("archive.no_file"))
        browse = button(tr("window.browse"), lambda: self._browse(line))
        browse.setAccessibleName(f"{name}: {browse.text()}")
        return form.add(name, line, browse)

    def _browse(self, line: QLineEdit) -> None:
        if path := dialogs.choose_file(self, line.accessibleName(), start=line.text()):
            line.setText(str(path))

    def _take(self, settings: Settings) -> None:
        self.settings = settings
        self._fill("archive", settings.archive)
        self._fill("codes", settings.codes)
        self.save.setEnabled(True)

    def _fill(self, table: str, values: Archive | Codes) -> None:
        for each in fields(values):
            editor, value = self.editors[f"{table}.{each.name}"], getattr(values, each.name)
            if isinstance(editor, QComboBox):
                editor.setCurrentIndex(editor.findData(value))
            else:
                editor.setText(str(value or ""))

    def _typed(self, table: str, kind: type[Archive | Codes]) -> Any:
        typed: dict[str, Any] = {}
        for each in fields(kind):
            editor = self.editors[f"{table}.{each.name}"]
            if isinstance(editor, QComboBox):
                typed[each.name] = editor.currentData()
            else:
                typed[each.name] = editor.text().strip() if each.type is str else dialogs.typed_path(editor.text())
        return kind(**typed)

    def _save(self) -> None:
        settings = replace(self.settings, archive=self._typed("archive", Archive), codes=self._typed("codes", Codes))

        def job(progress: Progress) -> list[Finding]:
            if not (faults := archive_faults(settings)) and self._saves:
                remember_settings(settings)
            return faults

        self.worker.start(job, lambda faults: self._saved(settings, faults))

    def _saved(self, settings: Settings, faults: list[Finding]) -> None:
        for key, editor in self.editors.items():
            restyle(editor, "faulty", any(fault.subject == key for fault in faults))
        if not faults:
            self.settings = settings
            self.accept()
            return
        editor = self.editors[faults[0].subject]
        pages = filter(None, map(self.tabs.widget, range(self.tabs.count())))
        self.tabs.setCurrentWidget(next(page for page in pages if page.isAncestorOf(editor)))
        editor.setFocus()
        self.banner.show_finding(faults[0])
