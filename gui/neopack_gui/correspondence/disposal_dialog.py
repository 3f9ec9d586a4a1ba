"""Shows what may be destroyed after acceptance, prints it, and records who confirmed the destruction."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QPageSize
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QAbstractItemView, QDialog, QLineEdit, QPushButton, QWidget

from neopack_core.formats.documents import cache
from neopack_core.jobs.disposal.confirming import confirm_destruction, list_disposal
from neopack_core.jobs.disposal.listing import Target, remarks, save_list, summary, targets
from neopack_core.jobs.disposal.model import AcceptedFolder, Disposal, Held, shown
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.messages import size_text, tr
from neopack_core.plumbing.progress import Progress
from neopack_gui.burning.printing import print_pdf
from neopack_gui.correspondence.day_field import DayField
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.activity import Activity
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import button, column, fit_screen, label, row, tab_pages
from neopack_gui.widgets.findings import FindingList
from neopack_gui.widgets.table import ColumnOf, Table
from neopack_gui.worker import Worker


class DisposalDialog(QDialog):
    """``only`` narrows it to some folders, such as all but those under a ban on destruction."""

    def __init__(self, parent: QWidget | None, only: Sequence[str] = ()) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{tr('disposal.window')} - neopack")
        self.worker, self.banner = Worker(self), Banner()
        self.disposal, self._only = Disposal(), tuple(only)
        self._make_lists()
        self.print = button(tr("disposal.print"), self._choose_printer)
        self.save = button(tr("disposal.save"), self._choose_file)
        self.reveal = button(tr("disposal.show"), self._reveal)
        self.empty_cache = button(tr("disposal.empty_cache"), lambda: self.look(empties_cache=True))
        self.narrow = button("", self._narrow)
        self.again = button(tr("disposal.again"), self.look)
        self.person, self.day = QLineEdit(), DayField(tr("disposal.day"))
        self.person.setAccessibleName(tr("disposal.witness"))
        self.confirm = button(tr("disposal.confirm"), self._confirm, "primary")
        who = (label(tr("disposal.witness")), (self.person, 1), label(tr("disposal.day")), self.day, self.confirm)
        self.setLayout(
            column(
                label(tr("disposal.window"), "title"),
                label(f"{tr('disposal.law')} {tr('disposal.how')}", "muted", wrap=True),
                self.banner,
                (self.tabs, 1),
                Activity(self.worker),
                row(self.print, self.save, self.reveal, self.empty_cache, None, self.narrow, self.again),
                row(*who, None, button(tr("window.close"), self.reject)),
                margin=18,
            )
        )
        for each in self.findChildren(QPushButton):
            each.setAutoDefault(False)
        self.worker.failed.connect(self.banner.show_finding)
        self.finished.connect(self.worker.abandon)
        for signal in (self.worker.busy_changed, self.person.textChanged, self.tabs.currentChanged):
            signal.connect(self._enable)
        fit_screen(self, 1040, 640)
        self.look()

    def _make_lists(self) -> None:
        self.going: Table[Target] = Table(
            tr("disposal.may_go"),
            ColumnOf(tr("window.kind"), lambda target: str(target.kind.label), 110),
            ColumnOf(tr("window.where"), lambda target: shown(target.path)),
            ColumnOf(tr("disposal.extent"), lambda target: str(target.what), 210),
            ColumnOf(tr("disposal.size"), lambda target: size_text(target.size_bytes), 90, is_number=True),
        )
        self.staying: Table[Held] = Table(
            tr("disposal.must_stay"),
            ColumnOf(tr("window.kind"), lambda file: str(file.kind.label), 110),
            ColumnOf(tr("window.where"), lambda file: shown(file.path)),
            ColumnOf(tr("disposal.why"), lambda file: str(file.stays), 380),
        )
        self.folders: Table[AcceptedFolder] = Table(
            tr("disposal.accepted_folders"),
            ColumnOf(tr("wizard.title"), lambda folder: folder.title),
            ColumnOf(tr("disposal.folder"), lambda folder: folder.id, 320),
            ColumnOf(tr("disposal.records"), lambda folder: f"{folder.records:,}", 80, is_number=True),
            ColumnOf(tr("disposal.accepted_on"), lambda folder: str(folder.accepted), 110),
        )
        self.folders.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        for table in (self.going, self.staying):
            table.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.findings = FindingList()
        self.tabs = tab_pages(tr("disposal.window"))
        for page in (self.going, self.staying, self.folders, self.findings):
            self.tabs.addTab(page, "")

    def look(self, *, empties_cache: bool = False) -> None:
        only = self._only

        def look(progress: Progress) -> tuple[Disposal, list[Target]]:
            if empties_cache:
                cache.release()  # this dialog is modal, so no transfer of this process is under way
                cache.clear()
            disposal = list_disposal(progress, only)
            return disposal, targets(disposal)

        self.worker.start(look, self._show)

    def save_as(self, path: Path) -> None:
        disposal, done = self.disposal, tr("disposal.saved", path=path)
        self.worker.start(lambda _: save_list(disposal, path), lambda _: self.banner.say(Tone.INFO, done))

    def print_on(self, printer: QPrinter) -> None:
        disposal = self.disposal

        def print_list(progress: Progress) -> None:
            scratch = cache.new_scratch()
            try:
                save_list(disposal, scratch / "list.pdf")
                print_pdf(scratch / "list.pdf", printer, progress)
            finally:
                shutil.rmtree(scratch, ignore_errors=True)

        self.worker.start(print_list, lambda _: None)

    def _show(self, result: tuple[Disposal, list[Target]]) -> None:
        disposal, going = result
        self.disposal, staying = disposal, disposal.must_stay
        self.going.show_values(going)
        self.staying.show_values(staying)
        self.folders.show_values(disposal.folders)
        self.findings.show_findings(disposal.findings)
        names = ("disposal.may_go", "disposal.must_stay", "disposal.accepted_folders", "window.findings")
        for index, count in enumerate((len(going), len(staying), len(disposal.folders), len(disposal.findings))):
            self.tabs.setTabText(index, f"{tr(names[index])} ({count:,})")
            self.tabs.setTabVisible(index, bool(count) or not index)
        self.findings.setVisible(self.tabs.currentWidget() is self.findings)
        if disposal.folders:
            self.banner.say(Tone.INFO, str(summary(disposal)), "\n".join(map(str, remarks(disposal)[-3:])))
        else:
            self.banner.say(Tone.GOOD, tr("disposal.nothing"))

    def _enable(self) -> None:
        is_idle = not self.worker.is_busy
        is_ready, is_on_folders = is_idle and bool(self.disposal.folders), self.tabs.currentWidget() is self.folders
        for control in (self.print, self.save, self.empty_cache):
            control.setEnabled(is_ready)
        self.again.setEnabled(is_idle)
        self.reveal.setEnabled(is_ready and self.tabs.currentWidget() is self.going and bool(self.going.current()))
        self.confirm.setEnabled(is_ready and bool(self.person.text().strip()))
        self.narrow.setText(tr("disposal.all_folders" if self._only else "disposal.only_selected"))
        self.narrow.setVisible(bool(self._only) or is_on_folders)
        self.narrow.setEnabled(is_idle)

    def _narrow(self) -> None:
        self._only = () if self._only else tuple(folder.id for folder in self.folders.selected())
        self.tabs.setCurrentWidget(self.going)
        self.look()

    def _confirm(self) -> None:
        person, day, only = self.person.text(), self.day.chosen, [folder.id for folder in self.disposal.folders]

        def confirm(progress: Progress) -> tuple[int, list[Finding], Disposal, list[Target]]:
            confirmed, findings = confirm_destruction(person, day, progress, only)
            left = list_disposal(progress, [finding.subject for finding in findings]) if findings else Disposal()
            return len(confirmed), findings, left, targets(left)

        self.worker.start(confirm, lambda result: self._confirmed(*result))

    def _confirmed(self, count: int, findings: Sequence[Finding], left: Disposal, going: list[Target]) -> None:
        self._only = tuple(folder.id for folder in left.folders) if self._only else ()
        self._show((left, going))
        done = tr("disposal.confirmed", count=count)
        if findings:
            problem = findings[0].message
            self.banner.say(Tone.ERROR, problem.problem(), f"{problem.remedy()} {done if count else ''}".strip())
        else:
            self.banner.say(Tone.GOOD, done)

    def _reveal(self) -> None:
        if target := self.going.current():
            dialogs.reveal(Path(shown(target.path)).parent)

    def _choose_file(self) -> None:
        name = tr("disposal.paper")
        if path := dialogs.choose_new_file(self, name, f"{name} {clock.now():%Y%m%d}.pdf", tr("disposal.kinds")):
            self.save_as(path)

    def _choose_printer(self) -> None:
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
        printer.setDocName(tr("disposal.paper"))
        if QPrintDialog(printer, self).exec():
            self.print_on(printer)
