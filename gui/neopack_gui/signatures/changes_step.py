"""The first step of revising: verifies the package, and takes the new values, the files and the place to save."""

from dataclasses import dataclass, field
from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from neopack_core.formats.neo.editing import FIELDS, REASONS, Field
from neopack_core.formats.neo.reader import Package
from neopack_core.formats.neo.verify import Verdict, criteria_for
from neopack_core.formats.signing.keys import Keys
from neopack_core.jobs.revising import REASON_NEEDED, Request, check_request, open_verified
from neopack_core.model import remembered
from neopack_core.model.settings import Settings
from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.messages import Message, tr
from neopack_core.plumbing.progress import Progress
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import Form, button, card, column, label, row
from neopack_gui.widgets.findings import FindingList
from neopack_gui.widgets.steps import Step


@dataclass
class ReviseState:
    source: Path
    settings: Settings = field(default_factory=Settings)
    keys: Keys | None = None
    request: Request | None = None

    def remember(self) -> None:
        remembered.remember_settings(self.settings)


class ChangesStep(Step):
    def __init__(self, state: ReviseState) -> None:
        super().__init__(tr("revise.changes_step"), tr("revise.changes_title"), tr("revise.changes_hint"))
        self._state = state
        self._package: Package | None = None
        self._shown: dict[Field, str] = {}
        self.additions: list[Path] = []
        self.editors = {each: _editor(each) for each in FIELDS}
        self.why = QLineEdit(placeholderText=tr("revise.why_example"))
        self.out = QLineEdit()
        self.findings = FindingList()
        self.body = self._make_body()
        self.body.hide()
        self.arrange(self.activity, self.banner, (self.findings, 1000), self.body, None)

    def _make_body(self) -> QWidget:
        described, rights, saving = Form(), Form(), Form()
        for each, editor in self.editors.items():
            (rights if each.event else described).add(str(each.label), editor)
        rights.add(tr("revise.why"), self.why)
        self.added = label(role="muted", wrap=True)
        self.add = button(tr("revise.add_files"), lambda: self.add_files(dialogs.choose_files(self, tr("revise.file"))))
        self.clear = button(tr("revise.clear_files"), lambda: self._list_files([]))
        self.files = card(column(row(label(tr("revise.file"), "heading"), None, self.add, self.clear), self.added))
        left = column((card(column(label(tr("revise.description"), "heading"), described, None)), 1), self.files)
        right = card(column(label(tr("revise.rights"), "heading"), rights, None))
        saving.add(tr("revise.save_as"), self.out, button(tr("window.browse"), self._choose_out))
        body = QWidget()
        body.setLayout(column(row((left, 1), (right, 1), spacing=10), saving, spacing=10))
        self._list_files([])
        return body

    def initializePage(self) -> None:
        def job(progress: Progress) -> tuple[Settings, Package, Verdict]:
            settings = remembered.recall_settings()
            return settings, *open_verified(self._state.source, criteria_for(settings), progress)

        self.worker.start(job, lambda result: self._opened(*result))

    def add_files(self, paths: list[Path]) -> None:
        self._list_files(list(dict.fromkeys(self.additions + paths)))

    def is_ready(self) -> bool:
        return self._package is not None

    def validatePage(self) -> bool:
        """The files are examined on the thread, which turns the page once they pass."""
        request, package, settings = self._request(), self._package, self._state.settings
        if request is None or package is None:
            self.banner.say(Tone.ERROR, tr("revise.no_out"))
            return False
        if request == self._state.request:
            return True
        self.worker.start(
            lambda progress: check_request(request, package, settings, progress), lambda f: self._checked(request, f)
        )
        return False

    def _request(self) -> Request | None:
        typed = {each: text for each, editor in self.editors.items() if (text := _text(editor)) != self._shown[each]}
        out = dialogs.typed_path(self.out.text())
        additions, why = tuple(self.additions), self.why.text()
        return Request(self._state.source, out, typed, additions, why, with_records=True) if out else None

    def _checked(self, request: Request, findings: list[Finding]) -> None:
        if fault := next((finding for finding in findings if finding.is_error), None):
            self.banner.show_finding(fault)
            if fault.message == REASON_NEEDED:
                self.why.setFocus()
        else:
            self.banner.clear()
            self._state.request = request
            self.wizard().next()

    def _opened(self, settings: Settings, package: Package, verdict: Verdict) -> None:
        self._state.settings = settings
        if not verdict.passed:
            message = Message("revise.unverified")
            self.banner.say(Tone.ERROR, message.problem(), message.remedy())
            self.findings.show_findings(verdict.findings + verdict.notices)
            return
        self._package, number = package, len(package.versions) + 1
        hint = tr("revise.changes_of", id=package.id, number=number)
        self.hint.setText(f"{hint} {tr('revise.records_follow')}" if package.is_folder else hint)
        for each, editor in self.editors.items():
            _set_text(editor, each.read(package.metadata))
            self._shown[each] = _text(editor)
        documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        self.out.setText(str(Path(documents, tr("revise.folder_name", number=number), self._state.source.name)))
        self.files.setVisible(not package.is_folder)
        self.body.show()
        self.editors[FIELDS[0]].setFocus()

    def _list_files(self, paths: list[Path]) -> None:
        self.additions = paths
        self.added.setText(", ".join(path.name for path in paths) or tr("revise.no_files"))
        self.clear.setEnabled(bool(paths))

    def _choose_out(self) -> None:
        if path := dialogs.choose_new_file(self, tr("revise.save_as"), self.out.text(), "NEO (*.neo)"):
            self.out.setText(str(path))


def _editor(target: Field) -> QComboBox | QLineEdit:
    if not target.choices:
        return QLineEdit(placeholderText="5호, 6호" if target is REASONS else "", maxLength=10_000_000)
    box = QComboBox()
    box.addItems(list(map(str, target.choices)))
    return box


def _text(editor: QComboBox | QLineEdit) -> str:
    return editor.currentText() if isinstance(editor, QComboBox) else editor.text()


def _set_text(editor: QComboBox | QLineEdit, text: str) -> None:
    if isinstance(editor, QLineEdit):
        editor.setText(text)
        editor.setCursorPosition(0)
        return
    if editor.findText(text) < 0:  # another producer's spelling stays unless the clerk changes it
        editor.addItem(text)
    editor.setCurrentText(text)
