"""Shows a verdict: its four states side by side, and each signature with its signer and its time."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from neopack_core.formats.neo.verdict import Signature, State, Verdict
from neopack_core.formats.signing.standing import worst
from neopack_core.plumbing.messages import tr
from neopack_gui.theme import Tone, tone_icon
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import column, label
from neopack_gui.widgets.table import ColumnOf, Table

_TONES = {State.GOOD: Tone.GOOD, State.UNCHECKED: Tone.WARNING, State.BAD: Tone.ERROR}


class SignaturePanel(QWidget):
    """The findings are not shown here: a FindingList beside it has them."""

    def __init__(self) -> None:
        super().__init__()
        self.content, self.lock, self.trust, self.revocation = Banner(), Banner(), Banner(), Banner()
        grid = QGridLayout()
        grid.setSpacing(6)
        for index, banner in enumerate((self.content, self.lock, self.trust, self.revocation)):
            grid.addWidget(banner, index // 2, index % 2)
            grid.setColumnStretch(index % 2, 1)
        self.table: Table[Signature] = Table(
            tr("signatures.list"),
            ColumnOf(tr("signatures.role"), _role, 160, icon=lambda signature: tone_icon(_tone(signature))),
            ColumnOf(tr("signatures.signer"), lambda signature: signature.holder),
            ColumnOf(tr("signatures.time"), lambda signature: f"{signature.time:%Y-%m-%d %H:%M}", 135),
        )
        self.details = label(role="muted", wrap=True)
        self.details.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.table.current_changed.connect(self._explain)
        self.setLayout(column(grid, (self.table, 1000), self.details, None))
        self.show_verdict(None)

    def show_verdict(self, verdict: Verdict | None) -> None:
        """None empties the panel."""
        self.table.show_values(verdict.signatures if verdict else ())
        self.table.setVisible(bool(verdict and verdict.signatures))
        if verdict is None:
            for banner in (self.content, self.lock, self.trust, self.revocation):
                banner.clear()
            return
        is_only_hashed = verdict.content is State.GOOD and not verdict.signatures
        for banner, state, key in (
            (self.content, verdict.content, "signatures.hashes_" if is_only_hashed else "signatures.content_"),
            (self.lock, verdict.lock, "signatures.lock_"),
            (self.trust, verdict.trust, "signatures.trust_"),
            (self.revocation, verdict.revocation, "signatures.revocation_"),
        ):
            banner.say(_TONES[state], tr(key + state.name.lower()))

    def _explain(self) -> None:
        if (signature := self.table.current()) is None:
            self.details.clear()
            return
        lines = [
            tr("signatures.certificate", issuer=signature.issuer, expires=signature.expires),
            tr(f"signatures.token_{signature.token}"),
            f"{signature.algorithm}  ·  {_coverage(signature)}",
        ]
        self.details.setText("\n".join(lines))


def _tone(signature: Signature) -> Tone:
    is_refused = worst(signature.trust, signature.revocation) is State.BAD or signature.token == "broken"
    return Tone.ERROR if is_refused else _TONES[signature.intact]


def _role(signature: Signature) -> str:
    return tr("signatures.lock") if signature.is_lock else tr("signatures.of_version", number=signature.version)


def _coverage(signature: Signature) -> str:
    if not signature.rule:
        return tr("signatures.no_match")
    return tr("signatures.locks") if signature.is_lock else tr(f"signatures.rule_{signature.rule}")
