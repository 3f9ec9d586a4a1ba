"""Sets Qt up: the font, the look, its own translations, and what happens on an unexpected error."""

import gc
import sys
from pathlib import Path
from types import TracebackType
from typing import Any

import pylopdf_fonts_ko
from PySide6.QtCore import QLibraryInfo, QLocale, QTimer, QTranslator
from PySide6.QtGui import QFont, QFontDatabase, QIcon
from PySide6.QtWidgets import QApplication, QWidget

from neopack_core.plumbing import log
from neopack_core.plumbing.findings import explain
from neopack_core.plumbing.messages import current_language, tr
from neopack_gui import theme
from neopack_gui.manual import offer_manual
from neopack_gui.widgets.dialogs import tell
from neopack_gui.worker import Worker


def start_application() -> QApplication:
    # The palette and the font are neopack's own. Asking Windows for its accent colour would also abort under Wine.
    QApplication.setDesktopSettingsAware(False)
    application = QApplication(sys.argv[:1])
    prepare(application)
    sys.excepthook = _report
    return application


def prepare(application: QApplication) -> None:
    application.setApplicationName("neopack")
    application.setWindowIcon(QIcon(str(theme.ICONS / "neopack.svg")))
    bundled = QFontDatabase.addApplicationFontFromData(pylopdf_fonts_ko.sans_path().read_bytes())
    font = QFont(["Malgun Gothic", *QFontDatabase.applicationFontFamilies(bundled)], 10)
    application.setFont(font)
    theme.apply(application)
    translate_qt(application)
    application.focusChanged.connect(lambda _, widget: offer_manual(widget.window()) if widget else None)
    # Painting calls into Python hundreds of times, and each call waits this long for a busy worker.
    sys.setswitchinterval(0.0002)
    # A collection that starts on a worker would destroy Qt objects on the wrong thread.
    gc.disable()
    collector = QTimer(application, interval=100)
    collector.timeout.connect(lambda: gc.collect(1))
    collector.start()


class _Gaps(QTranslator):
    """The words of its file dialog that Qt's own Korean lacks."""

    def translate(self, context: str, source: str, disambiguation: str | None = None, n: int = -1) -> Any:
        key = {"&Look in:": "wizard.look_in", "Files of &type:": "wizard.files_of_type"}.get(source)
        return tr(key) if key else None


def translate_qt(application: QApplication) -> None:
    """Qt's own words, in file dialogs and menus, follow the current language."""
    for translator in application.findChildren(QTranslator):
        application.removeTranslator(translator)
        translator.deleteLater()
    application.installTranslator(_Gaps(application))
    translator = QTranslator(application)
    directory = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    if translator.load(QLocale(current_language()), "qtbase", "_", directory):
        application.installTranslator(translator)


def snapshot_and_quit(home: QWidget, file: Path) -> None:
    """Shows, without a person, that an installation can open its windows: it waits until no worker is busy."""

    def look() -> None:
        windows = [window for window in QApplication.topLevelWidgets() if window.isVisible()]
        if not any(worker.is_busy for window in (home, *windows) for worker in window.findChildren(Worker)):
            QApplication.exit(0 if windows and windows[-1].grab().save(str(file)) else 1)

    timer = QTimer(home, interval=1000)
    timer.timeout.connect(look)
    timer.start()


def _report(kind: type[BaseException], failure: BaseException, trace: TracebackType | None) -> None:
    if isinstance(failure, Exception):
        log.note_failure(failure)
        tell(QApplication.activeWindow(), explain(failure))
    else:
        QApplication.quit()
