"""One key's file and password, and what its certificate says."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from neopack_core.formats.signing.keyfiles import PASSWORD_NEEDED, load_key
from neopack_core.formats.signing.keys import Purpose, SigningKey, check_key
from neopack_core.formats.signing.trust import load_trust
from neopack_core.model.settings import Settings
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import Form, button, card, column, label
from neopack_gui.worker import Worker


class KeyCard(QWidget):
    """Opens the key as soon as its file and password are right. ``key`` is None unless it is fit to sign."""

    changed = Signal()

    def __init__(self, purpose: Purpose, settings: Callable[[], Settings]) -> None:
        super().__init__()
        self.key: SigningKey | None = None
        self._purpose, self._settings = purpose, settings
        is_agency = purpose is Purpose.AGENCY
        self._title = tr("wizard.agency_key" if is_agency else "wizard.system_key")
        self.path = QLineEdit()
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
        heading = column(label(self._title, "heading"), about, spacing=0)
        self.setLayout(column(card(column(heading, form, self.status, None))))

    def use(self, path: Path) -> None:
        self.path.setText(str(path))
        self.password.clear()
        self.password.setFocus()
        self.open()

    def open(self) -> None:
        """Until it is open again, the key counts as absent: what is trusted may have changed."""
        self._edited()
        self._typing.stop()
        path, password, settings = dialogs.typed_path(self.path.text()), self.password.text(), self._settings()
        if path is None:
            return

        def job(progress: Progress) -> tuple[SigningKey, list[Finding]]:
            key = load_key(path, password, load_trust(settings))
            return key, check_key(key, self._purpose, clock.now())

        self._worker.start(job, lambda result: self._opened(*result))

    def _choose(self) -> None:
        kinds = tr("wizard.key_kinds").replace("(", "(*.key ")
        if path := dialogs.choose_file(self, self._title, kinds, self.path.text()):
            self.use(path)

    def _edited(self) -> None:
        self._worker.abandon()
        self.key = None
        self.status.clear()
        self._typing.start()
        self.changed.emit()

    def _opened(self, key: SigningKey, findings: list[Finding]) -> None:
        if fault := next((finding for finding in findings if finding.is_error), None):
            self._refused(fault)
            return
        self.key = key
        self.status.say(Tone.GOOD, key.holder, tr("wizard.key_details", issuer=key.issuer, expires=key.expires))
        self.changed.emit()

    def _refused(self, finding: Finding) -> None:
        if finding.code == PASSWORD_NEEDED:
            self.status.say(Tone.INFO, tr("wizard.enter_password"))
        else:
            self.status.show_finding(finding)
        self.changed.emit()
