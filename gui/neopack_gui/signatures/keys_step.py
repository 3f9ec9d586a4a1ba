"""The step of a wizard at which the two keys are chosen."""

from dataclasses import replace
from pathlib import Path
from typing import Protocol

from neopack_core.formats.signing.keys import Keys, Purpose, check_keys
from neopack_core.formats.signing.practice import FILE_NAMES, make_practice_keys
from neopack_core.model.settings import Settings
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Finding, has_errors
from neopack_core.plumbing.home import data_directory
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress
from neopack_gui.signatures.found_keys import FoundKeys
from neopack_gui.signatures.key_card import KeyCard
from neopack_gui.signatures.settings_dialog import SettingsDialog
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import button, column, row
from neopack_gui.widgets.steps import Step


class Signer(Protocol):
    """What the step reads and fills in."""

    settings: Settings
    keys: Keys | None

    def remember(self) -> None: ...


class KeysStep(Step):
    def __init__(self, signer: Signer) -> None:
        super().__init__(tr("wizard.keys_step"), tr("wizard.keys_title"), tr("wizard.keys_hint"))
        self._signer = signer
        self.agency = KeyCard(Purpose.AGENCY, lambda: signer.settings)
        self.system = KeyCard(Purpose.SYSTEM, lambda: signer.settings)
        self.found = FoundKeys()
        self.notices: list[Banner] = [self.banner]
        self._notices = column(self.banner, spacing=6)
        self.practice = button(tr("wizard.use_practice_keys"), lambda: self.worker.start(_practice_keys, self._use))
        self.advanced = button(tr("signatures.open_settings"), self._open_settings)
        self.dialog: SettingsDialog | None = None
        self.agency.changed.connect(self._judge)
        self.system.changed.connect(self._judge)
        self.found.chosen.connect(lambda purpose, path: self._card(purpose).use(path))
        cards = row((self.agency, 1), (self.system, 1), spacing=12)
        self.arrange(cards, self._notices, self.found, row(self.advanced, self.practice, None), None)

    def initializePage(self) -> None:
        signing = self._signer.settings.signing
        for key_card, path in ((self.agency, signing.agency_key), (self.system, signing.system_key)):
            key_card.path.setText(key_card.path.text() or str(path or ""))
            key_card.open()
        self.found.search()

    def is_ready(self) -> bool:
        return self._signer.keys is not None

    def validatePage(self) -> bool:
        signer = self._signer
        if keys := signer.keys:
            signing = replace(signer.settings.signing, agency_key=keys.agency.path, system_key=keys.system.path)
            signer.settings = replace(signer.settings, signing=signing)
            signer.remember()
        return keys is not None

    def settings_changed(self) -> None:
        """For a wizard whose earlier steps depend on the settings."""

    def _card(self, purpose: Purpose) -> KeyCard:
        return self.agency if purpose == Purpose.AGENCY else self.system

    def _use(self, paths: list[Path]) -> None:
        for key_card, path in zip((self.agency, self.system), paths, strict=False):
            key_card.use(path)

    def _open_settings(self) -> None:
        self.dialog = dialog = SettingsDialog(self._signer.settings, self)
        dialog.tabs.setCurrentWidget(dialog.trust)
        dialog.finished.connect(lambda: self._take_settings(dialog.settings))
        dialog.open()

    def _take_settings(self, settings: Settings) -> None:
        before, self._signer.settings = self._signer.settings, settings
        self.agency.open()
        self.system.open()
        if settings != before:
            self._signer.remember()
            self.settings_changed()

    def _judge(self) -> None:
        """Each card's thread has validated its chain, and the answer is kept, so this does not block."""
        keys = Keys(self.agency.key, self.system.key) if self.agency.key and self.system.key else None
        findings = check_keys(keys, clock.now()) if keys else []
        self._signer.keys = None if has_errors(findings) else keys
        self._show(sorted(findings, key=lambda finding: not finding.is_error))
        self.completeChanged.emit()

    def _show(self, findings: list[Finding]) -> None:
        while len(self.notices) < len(findings):
            self.notices.append(Banner())
            self._notices.addWidget(self.notices[-1])
        for banner in self.notices:
            banner.clear()
        for banner, finding in zip(self.notices, findings, strict=False):
            banner.show_finding(finding)


def _practice_keys(progress: Progress) -> list[Path]:
    paths = [data_directory() / "practice-keys" / name for name in FILE_NAMES]
    return paths if all(path.exists() for path in paths) else make_practice_keys(paths[0].parent)
