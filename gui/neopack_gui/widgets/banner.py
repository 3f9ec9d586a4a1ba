"""A tinted line that says how things stand, and what to do next."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel

from neopack_core.plumbing.findings import Finding
from neopack_gui.theme import Tone, restyle, tone_icon
from neopack_gui.widgets.basics import column, label, row


def tone_of(finding: Finding) -> Tone:
    return Tone.ERROR if finding.is_error else Tone.WARNING


class Banner(QFrame):
    """Hidden until it has something to say."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.tone: Tone | None = None
        self._icon = QLabel()
        self.headline, self.detail = label(role="strong", wrap=True), label(wrap=True)
        for text in (self.headline, self.detail):
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout = row(self._icon, (column(self.headline, self.detail, spacing=1), 1), spacing=10)
        layout.setContentsMargins(12, 8, 12, 8)
        layout.setAlignment(self._icon, Qt.AlignmentFlag.AlignTop)
        self.setLayout(layout)
        self.hide()

    def say(self, tone: Tone, headline: str, detail: str = "") -> None:
        self.tone = tone
        self._icon.setPixmap(tone_icon(tone).pixmap(20))
        self.headline.setText(headline)
        self.detail.setText(detail)
        self.detail.setVisible(bool(detail))
        self.setAccessibleName(f"{headline} {detail}")
        restyle(self, "tone", tone.value)
        self.show()

    def show_finding(self, finding: Finding) -> None:
        self.say(tone_of(finding), finding.message.problem(), finding.message.remedy())

    def clear(self) -> None:
        self.tone = None
        self.hide()
