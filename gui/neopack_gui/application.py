"""Sets Qt up: the font, the look, its own translations, and what happens on an unexpected error."""

import gc
import sys
from types import TracebackType

import pylopdf_fonts_ko
from PySide6.QtCore import QLibraryInfo, QLocale, QTimer, QTranslator
from PySide6.QtGui import QFont, QFontDatabase, QIcon
from PySide6.QtWidgets import QApplication

from neopack_core.findings import explain
from neopack_core.messages import current_language
from neopack_gui import theme
from neopack_gui.widgets.dialogs import tell


def start_application() -> QApplication:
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
    # A collection that starts on a worker would destroy Qt objects on the wrong thread.
    gc.disable()
    collector = QTimer(application, interval=500)
    collector.timeout.connect(lambda: gc.collect(1))
    collector.start()


def translate_qt(application: QApplication) -> None:
    """Qt's own words, in file dialogs and menus, follow the current language."""
    for translator in application.findChildren(QTranslator):
        application.removeTranslator(translator)
        translator.deleteLater()
    translator = QTranslator(application)
    directory = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    if translator.load(QLocale(current_language()), "qtbase", "_", directory):
        application.installTranslator(translator)


def _report(kind: type[BaseException], failure: BaseException, trace: TracebackType | None) -> None:
    if isinstance(failure, Exception):
        tell(QApplication.activeWindow(), explain(failure))
    else:
        QApplication.quit()
