"""The catalogue job, from a file to media with their label and form. It alone can speak Chinese."""

from dataclasses import replace
from functools import cache

import pylopdf_fonts_zh_cn
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QApplication, QLabel, QWizard

from neopack_core.jobs.catalogue.choices import remember_choices
from neopack_core.plumbing.messages import ALL_LANGUAGES, current_language, set_language, tr
from neopack_gui.application import translate_qt
from neopack_gui.catalogue.file_page import FilePage
from neopack_gui.catalogue.medium_page import MediumPage
from neopack_gui.catalogue.result_page import ResultPage
from neopack_gui.catalogue.rows_page import RowsPage
from neopack_gui.catalogue.state import CatalogueState
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.steps import StepWizard

_Button = QWizard.WizardButton


@cache
def _chinese_families() -> list[str]:
    bundled = QFontDatabase.addApplicationFontFromData(pylopdf_fonts_zh_cn.sans_path().read_bytes())
    return ["Microsoft YaHei UI", *QFontDatabase.applicationFontFamilies(bundled)]


class CatalogueWizard(StepWizard):
    """The program's language is this wizard's while it is open, and is put back when it closes."""

    def __init__(self) -> None:
        super().__init__(tr("catalogue_window.name"))
        self.state = CatalogueState()
        self._outer_language = current_language()
        # The rows are Chinese in any language, and a Korean font would draw only some of their characters.
        families = ", ".join(f'"{name}"' for name in (*_chinese_families(), *QApplication.font().families()))
        self.setStyleSheet(f"* {{ font-family: {families}; }}")
        self._speak(self.state.choices.language if self.state.choices.language in ALL_LANGUAGES else current_language())

    def _speak(self, language: str) -> None:
        """Makes the pages anew. All that they showed is in the state."""
        _use_language(language)
        for number in reversed(self.pageIds()):
            if page := self.page(number):
                self.removePage(number)
                page.deleteLater()
        while self._marks:
            self._list.removeWidget(mark := self._marks.pop())
            mark.deleteLater()
        self.setWindowTitle(f"{tr('catalogue_window.name')} - neopack")
        for name in self._side.findChildren(QLabel):
            if name.property("role") == "strong":
                name.setText(tr("catalogue_window.name"))
        for which, text in (
            (_Button.CancelButton, tr("window.cancel")),
            (_Button.BackButton, tr("window.back")),
            (_Button.NextButton, tr("window.next")),
            (_Button.FinishButton, tr("window.close")),
        ):
            self.setButtonText(which, text)
        state = self.state
        self.file, self.rows = FilePage(state), RowsPage(state)
        self.medium, self.outcome = MediumPage(state), ResultPage(state)
        self.add_steps(self.file, self.rows, self.medium, self.outcome)
        self.file.language.currentIndexChanged.connect(self._switch_language, Qt.ConnectionType.QueuedConnection)

    def _switch_language(self) -> None:
        self.state.choices = replace(self.state.choices, language=self.file.language.currentData())
        remember_choices(self.state.choices)
        self.blockSignals(True)  # the list of steps is out of step with the pages meanwhile
        self._speak(self.state.choices.language)
        self.blockSignals(False)
        self.restart()
        self.file.language.setFocus()

    def reject(self) -> None:
        """First stops a write, and asks before mended values are lost."""
        if self.outcome.worker.is_busy:
            self.outcome.worker.cancel()
        elif self.state.has_unsaved_changes:
            dialogs.confirm(self, tr("catalogue_window.unsaved"), tr("catalogue_window.discard"), lambda: self.done(0))
        else:
            super().reject()

    def done(self, result: int) -> None:
        _use_language(self._outer_language)
        super().done(result)


def _use_language(language: str) -> None:
    if language != current_language():
        set_language(language)
        if isinstance(application := QApplication.instance(), QApplication):
            translate_qt(application)
