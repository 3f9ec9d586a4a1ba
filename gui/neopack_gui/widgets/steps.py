"""What every wizard shares: the list of steps at its side, its buttons, and pages that work in the background."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QLabel, QWizard, QWizardPage

from neopack_core.plumbing import log
from neopack_core.plumbing.messages import tr
from neopack_gui import theme
from neopack_gui.widgets.activity import Activity
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import Part, card, column, fit_screen, label, picture, row, scrolling
from neopack_gui.worker import Worker

_Button = QWizard.WizardButton


class Step(QWizardPage):
    """Next is off while the page's worker is busy. A failed job goes to the page's banner."""

    is_optional = False  # then it is listed and shown only where it ``is_needed``

    def __init__(self, name: str, title: str, hint: str = "") -> None:
        super().__init__()
        self.name = name
        self.setAccessibleName(title)
        self.heading, self.hint = label(title, "title"), label(hint, "muted", wrap=True)
        self.hint.setVisible(bool(hint))
        self.worker = Worker(self)
        self.activity, self.banner = Activity(self.worker), Banner()
        self.worker.busy_changed.connect(self.completeChanged)
        self.worker.failed.connect(self.banner.show_finding)

    def arrange(self, *parts: Part) -> None:
        """Puts ``parts`` under the heading. The page scrolls if the screen is too small for them."""
        layout = column(column(self.heading, self.hint, spacing=0), *parts, spacing=9)
        layout.setContentsMargins(8, 0, 0, 0)
        self.setLayout(column(scrolling(layout)))

    def is_needed(self) -> bool:
        """Asked as the clerk leaves the page before it."""
        return True

    def is_ready(self) -> bool:
        """Whether the page has what the next one needs."""
        return True

    def isComplete(self) -> bool:
        return not self.worker.is_busy and self.is_ready()

    def cleanupPage(self) -> None:
        """Back keeps what was entered, and drops only work in progress."""
        self.worker.abandon()


class StepWizard(QWizard):
    def __init__(self, title: str) -> None:
        super().__init__()
        self.setWindowTitle(f"{title} - neopack")
        self.setWindowFlag(Qt.WindowType.WindowMinMaxButtonsHint)
        self.setWizardStyle(QWizard.WizardStyle.ClassicStyle)
        self.setOptions(QWizard.WizardOption.NoBackButtonOnLastPage | QWizard.WizardOption.NoCancelButtonOnLastPage)
        forward = [_Button.NextButton, _Button.CommitButton, _Button.FinishButton]
        self.setButtonLayout([_Button.CancelButton, _Button.Stretch, _Button.BackButton, *forward])
        for which, text, role in (
            (_Button.CancelButton, tr("window.cancel"), ""),
            (_Button.BackButton, tr("window.back"), ""),
            (_Button.NextButton, tr("window.next"), "primary"),
            (_Button.CommitButton, tr("window.next"), "primary"),
            (_Button.FinishButton, tr("window.close"), ""),
        ):
            self.setButtonText(which, text)
            self.button(which).setMinimumWidth(96)
            theme.restyle(self.button(which), "role", role)
        self._marks: list[QLabel] = []
        self._leap = (-1, -1)  # from which page Next leads to which
        self._wanted: Step | None = None
        self._list = column(spacing=2)
        brand = row(picture(QIcon(str(theme.ICONS / "neopack.svg")), 24), (label(title, "strong", wrap=True), 1))
        self._side = card(column(brand, self._list, None, spacing=12), "side")
        self._side.setFixedWidth(168)
        self.setSideWidget(self._side)  # which does not keep it alive
        self.currentIdChanged.connect(self._mark_step)
        fit_screen(self, 1100, 690)

    def add_steps(self, *steps: Step) -> None:
        for step in steps:
            self.addPage(step)
            self._marks.append(label())
            self._marks[-1].setObjectName("step")
            self._list.addWidget(self._marks[-1])

    def steps(self) -> list[Step]:
        return [page for page in map(self.page, self.pageIds()) if isinstance(page, Step)]

    def validateCurrentPage(self) -> bool:
        if not super().validateCurrentPage():
            return False
        following = super().nextId()  # which a page may choose for itself
        later = enumerate(self.steps()[following:] if following >= 0 else (), following)
        needed = (index for index, step in later if step is self._wanted or step.is_needed())
        self._leap = (self.currentId(), next(needed, -1))
        return True

    def nextId(self) -> int:
        return self._leap[1] if self._leap[0] == self.currentId() else super().nextId()

    def return_to(self, step: Step) -> None:
        """An earlier page, also one that was passed over."""
        index = self.steps().index(step)
        while self.currentId() > index:
            self.back()
        if self.currentId() == index:
            step.initializePage()
        elif self._wanted is None:
            self._wanted = step
            self.steps()[self.currentId()].worker.abandon()
            while self.currentId() < index and self.validateCurrentPage():
                self.next()
            self._wanted = None

    def done(self, result: int) -> None:
        for step in self.steps():
            step.worker.abandon()
        super().done(result)

    def _mark_step(self, current: int) -> None:
        log.note(f"{type(self).__name__} at {type(self.currentPage()).__name__}")
        number = 0
        for index, (mark, step) in enumerate(zip(self._marks, self.steps(), strict=True)):
            mark.setVisible(is_listed := not step.is_optional or index in self.visitedIds())
            number += is_listed
            mark.setText(f"{'✓' if index < current else number}   {step.name}")
            theme.restyle(mark, "state", "done" if index < current else "current" if index == current else "ahead")
