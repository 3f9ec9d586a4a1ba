"""Step 1: the catalogue's file and its structure. Also the way to check a disc that has arrived."""

from pathlib import Path

from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QComboBox

from neopack_core.jobs.catalogue.draft import Draft, open_draft
from neopack_core.jobs.catalogue.structures import STRUCTURES
from neopack_core.plumbing.messages import ALL_LANGUAGES, current_language, tr
from neopack_gui import theme
from neopack_gui.catalogue.check_window import CheckWindow
from neopack_gui.catalogue.state import CatalogueState
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import Form, Part, button, card, column, label, picture, row
from neopack_gui.widgets.steps import Step


class FilePage(Step):
    def __init__(self, state: CatalogueState) -> None:
        super().__init__(
            tr("catalogue_window.file_step"), tr("catalogue_window.file_title"), tr("catalogue_window.file_hint")
        )
        self._state = state
        self.setAcceptDrops(True)
        self.language, self.structure = QComboBox(), QComboBox()
        for code, name in ALL_LANGUAGES.items():
            self.language.addItem(name, code)
        self.language.setCurrentIndex(self.language.findData(current_language()))
        self.worker.busy_changed.connect(self.language.setDisabled)
        self.structure.addItem(tr("catalogue_window.detect"), "")
        for key, structure in STRUCTURES.items():
            self.structure.addItem(str(structure.label), key)
        self.structure.setCurrentIndex(self.structure.findData(state.structure))
        self.structure.activated.connect(lambda: self.open(state.path))
        self.choose = button(tr("catalogue_window.choose_file"), self._choose, "primary")
        self.receive = button(tr("catalogue_window.receive"), self._receive)
        self.check_window: CheckWindow | None = None

        def offer(icon: str, title: str, note: str) -> tuple[Part, ...]:
            words = column(label(title, "strong", wrap=True), label(note, "muted", wrap=True), spacing=0)
            return picture(theme.icon(icon, theme.ACCENT), 34), (words, 1)

        drop = offer("catalogue", tr("catalogue_window.drop"), tr("catalogue_window.drop_kinds"))
        receive = offer("verify", tr("catalogue_window.receive_title"), tr("catalogue_window.receive_note"))
        form = Form()
        form.add("语言 Language 언어", self.language, None)
        form.add(tr("catalogue_window.structure"), self.structure, None)
        zone = card(row(*drop, self.choose, spacing=12), "drop")
        self.arrange(form, zone, self.activity, self.banner, None, card(row(*receive, self.receive, spacing=12)))

    def initializePage(self) -> None:
        if self._state.draft:
            self._describe(self._state.draft)

    def is_ready(self) -> bool:
        return self._state.draft is not None

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(len(dialogs.dropped_paths(event.mimeData())) == 1)

    def dropEvent(self, event: QDropEvent) -> None:
        self.open(next(iter(dialogs.dropped_paths(event.mimeData())), None))

    def open(self, path: Path | None) -> None:
        if path is None:
            return
        key = self.structure.currentData()
        if self._state.has_unsaved_changes:
            self.structure.setCurrentIndex(self.structure.findData(self._state.structure))
            question, yes = tr("catalogue_window.unsaved"), tr("catalogue_window.discard")
            dialogs.confirm(self, question, yes, lambda: self._load(path, key))
        else:
            self._load(path, key)

    def _choose(self) -> None:
        start = str(self._state.path.parent) if self._state.path else ""
        self.open(dialogs.choose_file(self, tr("catalogue_window.file_title"), tr("catalogue_window.kinds"), start))

    def _load(self, path: Path, key: str) -> None:
        state = self._state
        state.path, state.structure, state.draft, state.saved, state.earlier = path, key, None, None, []
        self.structure.setCurrentIndex(self.structure.findData(key))
        self.banner.clear()
        self.worker.start(lambda progress: open_draft(path, STRUCTURES.get(key), progress), self._loaded)

    def _loaded(self, draft: Draft) -> None:
        self._state.draft, self._state.saved = draft, draft.catalogue
        self._describe(draft)

    def _describe(self, draft: Draft) -> None:
        catalogue = draft.catalogue
        headline = tr("catalogue.read", name=draft.path.name, structure=catalogue.structure.label, count=len(catalogue))
        lines = [
            tr("cli.counts", errors=draft.errors, warnings=draft.warnings),
            *(str(n.message) for n in draft.notes[:4]),
        ]
        tone = theme.Tone.WARNING if draft.errors or draft.notes else theme.Tone.GOOD
        self.banner.say(tone, headline, "\n".join(lines))

    def _receive(self) -> None:
        self.check_window = CheckWindow(self)
        self.check_window.finished.connect(self.check_window.deleteLater)
        self.check_window.open()
