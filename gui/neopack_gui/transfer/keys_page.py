"""Step 5: the two keys."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from neopack_core import clock
from neopack_core.findings import Finding, has_errors
from neopack_core.home import data_directory
from neopack_core.messages import tr
from neopack_core.progress import Progress
from neopack_core.signing.keyfiles import PASSWORD_NEEDED, load_key
from neopack_core.signing.keys import Keys, Purpose, SigningKey, check_keys
from neopack_core.signing.practice import FILE_NAMES, make_practice_keys
from neopack_gui.theme import Tone
from neopack_gui.transfer.state import TransferState
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import Form, button, card, column, label, row
from neopack_gui.widgets.steps import Step
from neopack_gui.worker import Worker


class KeyCard(QWidget):
    """Opens the key as soon as its file and password are right."""

    changed = Signal()

    def __init__(self, purpose: Purpose, path: Path | None) -> None:
        super().__init__()
        self.key: SigningKey | None = None
        is_agency = purpose is Purpose.AGENCY
        self._title = tr("wizard.agency_key" if is_agency else "wizard.system_key")
        self.path = QLineEdit(str(path or ""))
        self.password = QLineEdit(echoMode=QLineEdit.EchoMode.Password)
        self.browse = button(tr("window.browse"), self._choose)
        self.status = Banner()
        self._worker = Worker(self)
        self._worker.failed.connect(self._refused)
        self._typing = QTimer(self, singleShot=True, interval=500)
        self._typing.timeout.connect(self.open)
        form = Form()
        form.add(tr("wizard.key_file"), self.path, self.browse)
        form.add(tr("wizard.password"), self.password)
        self.browse.setAccessibleName(f"{self._title}: {self.browse.text()}")
        for field in (self.path, self.password):
            field.setAccessibleName(f"{self._title}: {field.accessibleName()}")
            field.textChanged.connect(self._edited)
        about = label(tr("wizard.agency_key_note" if is_agency else "wizard.system_key_note"), "muted", wrap=True)
        self.setLayout(
            column(card(column(column(label(self._title, "heading"), about, spacing=0), form, self.status, None)))
        )

    def open(self) -> None:
        self._typing.stop()
        path, password = dialogs.typed_path(self.path.text()), self.password.text()
        if path:
            self._worker.start(lambda _: load_key(path, password), self._opened)

    def _choose(self) -> None:
        if path := dialogs.choose_file(self, self._title, tr("wizard.key_kinds"), self.path.text()):
            self.path.setText(str(path))
            self.password.setFocus()
            self.open()

    def _edited(self) -> None:
        self._worker.abandon()
        self.key = None
        self.status.clear()
        self._typing.start()
        self.changed.emit()

    def _opened(self, key: SigningKey) -> None:
        self.key = key
        self.status.say(Tone.GOOD, key.holder, tr("wizard.key_details", issuer=key.issuer, expires=key.expires))
        self.changed.emit()

    def _refused(self, finding: Finding) -> None:
        self.key = None
        if finding.code == PASSWORD_NEEDED:
            self.status.say(Tone.INFO, tr("wizard.enter_password"))
        else:
            self.status.show_finding(finding)
        self.changed.emit()


class KeysPage(Step):
    def __init__(self, state: TransferState) -> None:
        super().__init__(tr("wizard.keys_step"), tr("wizard.keys_title"), tr("wizard.keys_hint"))
        self._state = state
        self.agency = KeyCard(Purpose.AGENCY, state.settings.signing.agency_key)
        self.system = KeyCard(Purpose.SYSTEM, state.settings.signing.system_key)
        self.agency.changed.connect(self._judge)
        self.system.changed.connect(self._judge)
        self.practice = button(tr("wizard.use_practice_keys"), lambda: self.worker.start(_practice_keys, self._use))
        cards = row((self.agency, 1), (self.system, 1), spacing=12)
        self.arrange(cards, self.banner, row(self.practice, None), None)

    def initializePage(self) -> None:
        self.agency.open()
        self.system.open()

    def is_ready(self) -> bool:
        return self._state.keys is not None

    def validatePage(self) -> bool:
        state = self._state
        if state.keys:
            signing = replace(
                state.settings.signing, agency_key=state.keys.agency.path, system_key=state.keys.system.path
            )
            state.settings = replace(state.settings, signing=signing)
            state.remember()
        return state.keys is not None

    def _use(self, paths: list[Path]) -> None:
        for key_card, path in zip((self.agency, self.system), paths, strict=False):
            key_card.path.setText(str(path))
            key_card.password.clear()
            key_card.open()

    def _judge(self) -> None:
        self._state.keys = None
        self.banner.clear()
        if self.agency.key and self.system.key:
            keys = Keys(self.agency.key, self.system.key)
            findings = check_keys(keys, clock.now())
            if findings:
                self.banner.show_finding(max(findings, key=lambda finding: finding.is_error))
            self._state.keys = None if has_errors(findings) else keys
        self.completeChanged.emit()


def _practice_keys(progress: Progress) -> list[Path]:
    paths = [data_directory() / "practice-keys" / name for name in FILE_NAMES]
    return paths if all(path.exists() for path in paths) else make_practice_keys(paths[0].parent)
