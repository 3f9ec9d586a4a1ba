"""The versions of a package, and what the selected one changed."""

from PySide6.QtWidgets import QWidget

from neopack_core.formats.neo.history import Change, Step, history_of
from neopack_core.formats.neo.reader import Package
from neopack_core.plumbing.messages import tr
from neopack_gui.widgets.basics import column, label
from neopack_gui.widgets.table import ColumnOf, Table
from neopack_gui.worker import Worker


class VersionsView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.worker = Worker(self)
        self.versions: Table[Step] = Table(
            tr("signatures.versions"),
            ColumnOf(tr("signatures.version"), lambda step: tr("signatures.numbered", number=step.number), 95),
            ColumnOf(tr("signatures.made"), lambda step: step.created[:16].replace("T", " "), 135),
            ColumnOf(tr("signatures.signer"), lambda step: step.signer),
        )
        self.changes: Table[Change] = Table(
            tr("signatures.changes"),
            ColumnOf(tr("signatures.what"), lambda change: str(change.what), 150),
            ColumnOf(tr("signatures.before"), lambda change: change.before or "–"),
            ColumnOf(tr("signatures.after"), lambda change: change.after or "–"),
        )
        self.note = label(role="muted", wrap=True)
        self.worker.failed.connect(lambda finding: self.note.setText(finding.message.problem()))
        self.versions.current_changed.connect(self._show_changes)
        self.setLayout(column((self.versions, 2), self.note, (self.changes, 3)))

    def show_package(self, package: Package | None) -> None:
        """None empties the view."""
        self.worker.abandon()
        self.show_history([])
        if package:
            self.worker.start(lambda _: history_of(package), self.show_history)

    def show_history(self, steps: list[Step]) -> None:
        """The latest comes first."""
        self.versions.show_values(steps[::-1])

    def _show_changes(self) -> None:
        step = self.versions.current()
        self.changes.show_values(step.changes if step else ())
        if step is None:
            self.note.clear()
        elif step.number == 1:
            self.note.setText(tr("signatures.first_version"))
        else:
            self.note.setText(tr("signatures.changed_since", number=step.number, earlier=step.number - 1))
