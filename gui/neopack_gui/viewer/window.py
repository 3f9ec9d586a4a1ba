"""The viewer's window: the tree with its search, the page of what is selected, and saving."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt, QTimer
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QLineEdit, QPushButton, QSplitter, QStackedWidget, QTreeView, QWidget

from neopack_core.jobs.browse.details import Details, details_of
from neopack_core.jobs.browse.documents import save_document
from neopack_core.jobs.browse.extract import Extraction
from neopack_core.jobs.browse.saving import save_all
from neopack_core.jobs.browse.shelf import MOST_HITS, Incomplete, Item, Kind, Shelf, open_shelf, shelf_of
from neopack_core.model.records import Folder
from neopack_core.model.remembered import recall_settings
from neopack_core.model.settings import Settings
from neopack_core.plumbing.findings import has_errors
from neopack_core.plumbing.messages import Message, tr
from neopack_core.plumbing.names import safe_name
from neopack_core.plumbing.progress import Progress
from neopack_gui import theme
from neopack_gui.signatures.revise_dialog import ReviseDialog
from neopack_gui.viewer.cache_dialog import CacheDialog
from neopack_gui.viewer.file_pages import FilePage, page_for
from neopack_gui.viewer.item_page import ItemPage
from neopack_gui.viewer.tree import ShelfModel
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.activity import Activity
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import as_list, button, card, column, fit_screen, label, picture, row
from neopack_gui.widgets.table import RoomyRows
from neopack_gui.worker import Worker

_SEARCH_AFTER_MS = 250


class ViewerWindow(QDialog):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{tr('viewer.title')} - neopack")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.setAcceptDrops(True)
        self.shelf, self.file_page = Shelf(), QWidget()
        self._settings: Settings | None = None
        self.revise_dialog: ReviseDialog | None = None
        self.worker, self.reader, self.saver = Worker(self), Worker(self), Worker(self)
        self.banner, self.page = Banner(), ItemPage()
        for worker in (self.worker, self.reader, self.saver):
            worker.failed.connect(self.banner.show_finding)
        self.saver.busy_changed.connect(self._enable)
        self.page.content.changed.connect(self._enable)
        self.page.revision_wanted.connect(self._revise)
        self.finished.connect(self._stop)

        self.where = label(role="muted")
        self.where.setMinimumWidth(1)
        self._openers = (
            button(tr("viewer.open_folder"), lambda: self.open_path(dialogs.choose_folder(self, tr("viewer.title")))),
            button(tr("viewer.open_file"), lambda: self.open_path(dialogs.choose_file(self, tr("viewer.title")))),
        )
        header = row(label(tr("viewer.title"), "title"), (self.where, 1), *self._openers, spacing=10)
        hint = label(tr("viewer.hint"), "muted", wrap=True)
        hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        emblem = row(None, picture(theme.icon("view", theme.ACCENT), 44), None)
        self._empty = card(column(None, emblem, hint, None), "drop")
        self.summary, self._plain = label(role="heading", wrap=True), QWidget()
        self._plain.setLayout(column(self.summary, Activity(self.reader), None))
        self._pages = QStackedWidget()
        for page in (self._empty, self._plain, self.page, self.file_page):
            self._pages.addWidget(page)
        self._side, body = self._tree_side(), QSplitter(childrenCollapsible=False, handleWidth=12)
        body.addWidget(self._side)
        body.addWidget(self._pages)
        body.setStretchFactor(1, 1)
        body.setSizes([270, 700])
        self._side.hide()

        self.save_one = button(tr("viewer.save_one"), self._save_one)
        self.save_selected = button(tr("viewer.save_selected"), lambda: self._save([self.current()]))
        self.save_all = button(tr("viewer.save_all"), lambda: self._save(self.shelf.roots))
        self.stop_saving = button(tr("window.cancel"), self.saver.cancel)
        savers = (self.save_one, self.save_selected, self.save_all, self.stop_saving)
        footer = row(
            button(tr("viewer.cache"), self._show_cache), None, *savers, button(tr("window.close"), self.reject)
        )
        busy = (Activity(self.worker), Activity(self.saver))
        self.setLayout(column(header, self.banner, (body, 1), *busy, footer, spacing=8, margin=14))
        for each in self.findChildren(QPushButton):
            each.setAutoDefault(False)  # Enter in the search or the page number must not press a button
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        QShortcut(QKeySequence.StandardKey.Save, self, self.save_one.click)
        self._enable()
        fit_screen(self, 1180, 780)

    def open_path(self, path: Path | None) -> None:
        """A package, a split folder, an output folder, a medium, an image, or any other file."""
        if path:
            self._open(str(path), lambda progress: open_shelf(path, progress))

    def show_folders(
        self, folders: Sequence[Folder], settings: Settings | None = None, incomplete: Incomplete = ()
    ) -> None:
        """Records that are not packed yet. The metadata names the agency of ``settings``, or the remembered one."""
        self._settings = settings
        self._open(tr("viewer.unpacked"), lambda _: shelf_of(folders, incomplete))

    def current(self) -> Item | None:
        return self.model.item(self.tree.currentIndex())

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dialogs.dropped_paths(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        self.open_path(next(iter(dialogs.dropped_paths(event.mimeData())), None))

    def _tree_side(self) -> QWidget:
        self.search = QLineEdit(placeholderText=tr("viewer.search"), clearButtonEnabled=True)
        self.search.setAccessibleName(tr("viewer.search"))
        self._typing = QTimer(self, singleShot=True, interval=_SEARCH_AFTER_MS)
        self._typing.timeout.connect(self._search)
        self.search.textEdited.connect(lambda: self._typing.start())
        self.model, self.tree, self.hits = ShelfModel(self), QTreeView(), label(role="muted", wrap=True)
        self.tree.setModel(self.model)
        self.tree.setHeaderHidden(True)
        self.tree.setIndentation(14)
        self.tree.setItemDelegate(RoomyRows(self.tree))
        as_list(self.tree, tr("viewer.tree"), 0).selectionModel().currentChanged.connect(self._select)
        side = QWidget()
        side.setLayout(column(self.search, self.hits, (self.tree, 1), spacing=6))
        return side

    def _open(self, where: str, job: Callable[[Progress], Shelf]) -> None:
        self.where.setText(where)
        self.banner.clear()
        self._show_shelf(Shelf())
        self.worker.start(job, self._show_shelf)

    def _show_shelf(self, shelf: Shelf) -> None:
        self.shelf = shelf
        self._typing.stop()
        self.search.clear()
        if shelf.findings:
            self.banner.show_finding(shelf.findings[0])
        self._side.setVisible(len(shelf.roots) > 1 or any(item.kind is not Kind.FILE for item in shelf.roots))
        self._list(shelf.roots, "")
        self.tree.setFocus()

    def _search(self) -> None:
        shelf, query = self.shelf, self.search.text()

        def show(hits: list[Item]) -> None:
            self._list(hits, tr("viewer.first_hits" if len(hits) == MOST_HITS else "viewer.hits", count=len(hits)))

        if query.strip():
            self.worker.start(lambda progress: shelf.search(query, progress), show)
        else:
            self.worker.abandon()
            self._list(shelf.roots, "")

    def _list(self, items: Sequence[Item], note: str) -> None:
        self.hits.setText(note)
        self.hits.setVisible(bool(note))
        self.model.show_items(self.shelf, items)
        self._select(QModelIndex())
        if items:
            first = self.model.index(0, 0)
            self.tree.expand(first)
            self.tree.setCurrentIndex(first)

    def _select(self, index: QModelIndex) -> None:
        self.reader.abandon()
        self.page.show_details(None)
        self._replace_file_page(QWidget())
        self.summary.clear()
        self._pages.setCurrentWidget(self._plain if self.shelf.roots else self._empty)
        shelf, item, settings, place = self.shelf, self.model.item(index), self._settings, QPersistentModelIndex(index)
        self._enable()
        if item is None:
            return

        def job(progress: Progress) -> tuple[Details, FilePage | None]:
            special = page_for(item.file) if item.file and item.kind is Kind.FILE else None
            return details_of(
                shelf, item, settings or (recall_settings() if item.folder else Settings()), progress
            ), special

        def show(result: tuple[Details, FilePage | None]) -> None:
            details, special = result
            self.model.take(place, details.reading)
            if special:
                view = special.make()
                self._replace_file_page(view)
                self._pages.setCurrentWidget(view)
                view.open_path(item.file)
            elif item.kind is Kind.MEDIUM:
                count = sum(len(m.directory.packages) for m in item.members if m.directory)
                self.summary.setText(tr("viewer.medium_holds", name=item.title, folders=len(item.members), count=count))
            else:
                self._pages.setCurrentWidget(self.page)
                self.page.show_details(details)

        self.reader.start(job, show)

    def _replace_file_page(self, view: QWidget) -> None:
        for worker in self.file_page.findChildren(Worker):
            worker.abandon()
        self._pages.removeWidget(self.file_page)
        self.file_page.deleteLater()
        self.file_page = view
        self._pages.addWidget(view)

    def _enable(self) -> None:
        is_idle = not self.saver.is_busy
        self.save_one.setEnabled(is_idle and self.page.content.document is not None)
        self.save_selected.setEnabled(is_idle and self.current() is not None)
        self.save_all.setEnabled(is_idle and bool(self.shelf.roots))
        self.stop_saving.setVisible(not is_idle)

    def _save_one(self) -> None:
        document = self.page.content.document
        if document and (target := dialogs.choose_new_file(self, tr("viewer.save_one"), safe_name(document.name))):

            def job(progress: Progress) -> Extraction:
                progress.start(Message("stage.extracting"), document.size_bytes or 0, in_bytes=True)
                save_document(document, target, progress)
                return Extraction((target,), ())

            self.banner.clear()
            self.saver.start(job, lambda result: self._say_saved(result, target.parent))

    def _save(self, items: Sequence[Item | None]) -> None:
        shelf, chosen = self.shelf, [item for item in items if item]
        if out := dialogs.choose_folder(self, tr("viewer.save_where")):
            self.banner.clear()
            self.saver.start(lambda p: save_all(shelf, chosen, out, p), lambda result: self._say_saved(result, out))

    def _say_saved(self, result: Extraction, out: Path) -> None:
        faults = sorted(result.findings, key=lambda finding: not finding.is_error)
        tone = theme.Tone.ERROR if has_errors(faults) else theme.Tone.WARNING if faults else theme.Tone.GOOD
        lines = [finding.text() for finding in faults[:1]] + [tr("viewer.more", count=len(faults) - 1)] * (
            len(faults) > 1
        )
        self.banner.say(tone, tr("cli.extracted", count=len(result.files), path=out), " ".join(lines))

    def _revise(self) -> None:
        if source := self.page.details and self.page.details.revisable:
            self.revise_dialog = dialog = ReviseDialog(source, self)
            dialog.revised.connect(self._show_revised)
            dialog.finished.connect(self._drop_revise_dialog)
            dialog.open()

    def _drop_revise_dialog(self) -> None:
        """Its keys and passwords go with it."""
        if dialog := self.revise_dialog:
            self.revise_dialog = None
            dialog.deleteLater()

    def _show_revised(self, out: Path) -> None:
        """A lone package gives way to its new version. A medium stays open, since the clerk may have more to do there."""
        if len(self.shelf.roots) == 1 and self.shelf.roots[0].file and not self.shelf.roots[0].directory:
            self.open_path(out)
        else:
            self.banner.say(theme.Tone.GOOD, tr("viewer.revised"), str(out))

    def _show_cache(self) -> None:
        dialog = CacheDialog(self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()

    def _stop(self) -> None:
        self._typing.stop()
        self.model.show_items(Shelf(), ())
        self.page.stop()
        for worker in self.findChildren(Worker):
            worker.abandon()
