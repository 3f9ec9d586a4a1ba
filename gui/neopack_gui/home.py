"""The home window, from which each job starts."""

import gc
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QDialog,
    QGridLayout,
    QMainWindow,
    QMenu,
    QPushButton,
    QSizePolicy,
)

from neopack_core import __version__
from neopack_core.jobs.browse.listing import holds_packages
from neopack_core.jobs.practice.agency import make_practice
from neopack_core.model import remembered
from neopack_core.plumbing.home import data_directory
from neopack_core.plumbing.messages import LANGUAGES, current_language, set_language, tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources.saved_job import Job
from neopack_gui import theme
from neopack_gui.application import translate_qt
from neopack_gui.burning.window import BurnWindow
from neopack_gui.catalogue.wizard import CatalogueWizard
from neopack_gui.correspondence.history_window import HistoryWindow
from neopack_gui.correspondence.report_wizard import ReportsWindow
from neopack_gui.datasets.wizard import DatasetWizard
from neopack_gui.doctor_window import DoctorWindow
from neopack_gui.jobs_window import JobsWindow
from neopack_gui.manual import show_manual
from neopack_gui.signatures.settings_dialog import SettingsDialog
from neopack_gui.support_file import offer_support_file
from neopack_gui.transfer.state import TransferState
from neopack_gui.transfer.wizard import TransferWizard
from neopack_gui.verify_window import VerifyWindow
from neopack_gui.viewer.file_pages import page_for
from neopack_gui.viewer.window import ViewerWindow
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.activity import Activity
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import button, column, fit_screen, label, picture, row, scrolling
from neopack_gui.worker import Worker

_TILES_IN_A_ROW = 3


class Tile(QPushButton):
    """A large button that names a job and says what it is for."""

    def __init__(self, icon: str, title: str, note: str, action: Callable[[], object]) -> None:
        super().__init__()
        self.setObjectName("tile")
        self.setAccessibleName(title)
        self.setAccessibleDescription(note)
        self.setAutoDefault(True)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.MinimumExpanding)
        words = column(None, label(title, "heading"), label(note, "muted", wrap=True), None, spacing=1)
        self.setLayout(row(picture(theme.icon(icon, theme.ACCENT), 32), (words, 1), spacing=12, margin=12))
        self.clicked.connect(lambda: action())


class HomeWindow(QMainWindow):
    """It steps aside while a job's window is open, so the language never changes under one."""

    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("neopack")
        self.setAcceptDrops(True)
        self.opened: QDialog | None = None
        self.worker = Worker(self)
        self._fill()
        fit_screen(self, 1000, 560)

    def _fill(self) -> None:
        jobs: dict[str, tuple[str, str, Callable[[], object]]] = {
            "transfer": ("transfer", tr("wizard.name_of_job"), self.transfer),
            "resume": ("resume", tr("home.resume"), self._offer_jobs),
            "burn": ("medium", tr("burn.title"), lambda: self._open(BurnWindow())),
            "practice": ("practice", tr("home.practice"), self.practise),
            "view": ("view", tr("viewer.title"), lambda: self._open(ViewerWindow())),
            "verify": ("verify", tr("home.verify"), lambda: self._open(VerifyWindow())),
            "history": ("history", tr("history.window"), lambda: self._open(HistoryWindow())),
            "reports": ("request", tr("reports.window"), lambda: self._open(ReportsWindow())),
            "dataset": ("dataset", tr("dataset.name_of_job"), lambda: self._open(DatasetWizard())),
            "catalogue": ("catalogue", tr("catalogue_window.name"), lambda: self._open(CatalogueWizard())),
        }
        self.tiles = {name: Tile(icon, title, tr(f"home.about_{name}"), go) for name, (icon, title, go) in jobs.items()}
        main, *others = self.tiles.values()
        main.setProperty("role", "main")
        grid = QGridLayout()
        grid.setSpacing(10)
        grid.addWidget(main, 0, 0, 1, _TILES_IN_A_ROW)
        for index, tile in enumerate(others):
            grid.addWidget(tile, 1 + index // _TILES_IN_A_ROW, index % _TILES_IN_A_ROW)
        self.doctor = button(tr("doctor.title"), lambda: self._open(DoctorWindow()))
        self.settings = button(tr("archive.title"), lambda: self._open(SettingsDialog()))
        self.help, menu = QPushButton(tr("home.help")), QMenu(self)
        self.help.setMenu(menu)
        self.manual = menu.addAction(f"{tr('home.manual')}\tF1", lambda: show_manual(self))
        self.support = menu.addAction(tr("home.support"), lambda: offer_support_file(self, self.worker, self.banner))
        self.language = QComboBox()
        self.language.setAccessibleName("언어 Language")
        for code, name in LANGUAGES.items():
            self.language.addItem(name, code)
        self.language.setCurrentIndex(self.language.findData(current_language()))
        self.language.currentIndexChanged.connect(self._switch_language, Qt.ConnectionType.QueuedConnection)
        self.banner: Banner = Banner()
        self.worker.failed.connect(self.banner.show_finding)
        brand = column(label("neopack", "title"), label(tr("home.tagline"), "muted", wrap=True), spacing=0)
        tools = row(self.doctor, self.settings, self.help, self.language)
        header = row(picture(QIcon(str(theme.ICONS / "neopack.svg")), 48), (brand, 1), tools, spacing=14)
        footer = row((label(tr("home.promise"), "muted", wrap=True), 1), label(__version__, "muted"))
        self.setCentralWidget(
            scrolling(column(header, self.banner, (grid, 1), Activity(self.worker), footer, spacing=14, margin=22))
        )
        main.setFocus()

    def transfer(self, sources: Sequence[Path] = ()) -> None:
        def start(state: TransferState) -> None:
            state.sources = [path.absolute() for path in sources]
            self._open(TransferWizard(state))

        self.worker.start(lambda _: TransferState.recalled(), start)

    def _offer_jobs(self) -> None:
        def resume(job: Job) -> None:
            self.worker.start(lambda _: TransferState.resumed(job), lambda state: self._open(TransferWizard(state)))

        self._open(JobsWindow(resume))

    def practise(self) -> None:
        self.worker.start(
            lambda _: TransferState.for_practice(make_practice(data_directory() / "practice")),
            lambda state: self._open(TransferWizard(state)),
        )

    def open_paths(self, paths: Sequence[Path]) -> None:
        """What is finished goes to the viewer, and anything else is taken as a source."""

        def is_finished(progress: Progress) -> bool:
            return (paths[0].is_file() and page_for(paths[0]) is not None) or holds_packages(paths[0], progress)

        def route(is_for_viewing: bool) -> None:
            if is_for_viewing:
                self._open(window := ViewerWindow())
                window.open_path(paths[0])
            else:
                self.transfer(paths)

        self.worker.start(is_finished, route)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dialogs.dropped_paths(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        self.open_paths(dialogs.dropped_paths(event.mimeData()))

    def _open(self, window: QDialog) -> None:
        self.opened = window
        self.banner.clear()
        window.finished.connect(self._come_back)
        window.show()
        self.hide()

    def _come_back(self) -> None:
        self.show()
        if self.opened:
            self.opened.deleteLater()
        self.opened = None
        QTimer.singleShot(1000, gc.collect)

    def _switch_language(self) -> None:
        set_language(self.language.currentData())
        remembered.remember_preferences(replace(remembered.recall_preferences(), language=current_language()))
        if isinstance(application := QApplication.instance(), QApplication):
            translate_qt(application)
        self._fill()
