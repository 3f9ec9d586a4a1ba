"""The four checks of Article 9 side by side, each with its result."""

from PySide6.QtWidgets import QLabel, QWidget

from neopack_core.jobs.catalogue.verdicts import Check, Result, Results
from neopack_gui.theme import Tone, tone_icon
from neopack_gui.widgets.basics import card, column, label, row

_TONES = {
    Result.PASSED: Tone.GOOD,
    Result.WARNINGS: Tone.WARNING,
    Result.FAILED: Tone.ERROR,
    Result.NOT_CHECKED: Tone.INFO,
}


class VerdictCards(QWidget):
    """Hidden while there are no results."""

    def __init__(self) -> None:
        super().__init__()
        self.words = {check: label(role="strong", wrap=True) for check in Check}
        self._icons = {check: QLabel() for check in Check}
        cards = []
        for check in Check:
            result = row(self._icons[check], (self.words[check], 1), spacing=6)
            name, scope = label(str(check.label), wrap=True), label(str(check.scope), "muted", wrap=True)
            cards.append((card(column(name, result, scope, None, spacing=3)), 1))
        self.setLayout(row(*cards))
        self.hide()

    def show_results(self, results: Results | None) -> None:
        for check, result in (results or {}).items():
            self.words[check].setText(str(result.label))
            self._icons[check].setPixmap(tone_icon(_TONES[result]).pixmap(20))
        self.setVisible(bool(results))
