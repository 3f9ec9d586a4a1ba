"""Step 6: the size of the media, what goes on each, and where to write them."""

from dataclasses import dataclass, replace
from pathlib import Path

import platformdirs
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWizard

from neopack_core.formats.documents.outcomes import Summary, summarize
from neopack_core.jobs import transfer as main_job
from neopack_core.plumbing.findings import Finding, Refusal, explain
from neopack_core.plumbing.messages import size_text, tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.review import Review
from neopack_core.steps.media.capacity import Capacity, parse_capacity
from neopack_core.steps.packing.output import check_output, suggest_output
from neopack_core.steps.packing.plan import Medium, Options, Plan, count_media, plan_transfer
from neopack_core.steps.screening.model import Scan, ScanResult
from neopack_gui.theme import Tone
from neopack_gui.transfer.copies_pane import CopiesPane
from neopack_gui.transfer.scan_dialog import ScanDialog
from neopack_gui.transfer.state import TransferState
from neopack_gui.transfer.viewing import view_over
from neopack_gui.viewer.window import ViewerWindow
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.basics import Form, button, label, row, tab_pages
from neopack_gui.widgets.media import CapacityChooser, Load, MediaTree
from neopack_gui.widgets.steps import Step

# What archives are reported to ask for: a disc's outer edge is the first part to become unreadable.
ADVISED_FILL = 80


@dataclass(frozen=True, slots=True)
class _Planned:
    """``counts`` are the media needed at the advised fill and when full, if the medium is a disc."""

    plan: Plan
    out: Path | None = None
    obstacle: Finding | None = None
    counts: tuple[int | None, int | None] = (None, None)


class MediaPage(Step):
    def __init__(self, state: TransferState) -> None:
        super().__init__(tr("wizard.media_step"), tr("wizard.media_title"))
        self._state = state
        self._planned: Plan | None = None
        self._preserved: dict[bool, Review] = {}  # by whether copies were made
        self._copying: bool | None = None  # the key of _preserved on which the worker was last set
        self.setCommitPage(True)
        self.setButtonText(QWizard.WizardButton.CommitButton, tr("wizard.start"))
        self.chooser = CapacityChooser(state.preferences.capacity, state.preferences.fill_percent)
        self.fill_cost = label(role="muted", wrap=True)
        self.advised_fill = button(
            tr("transfer.use_fill", fill=ADVISED_FILL), lambda: self.chooser.fill.setValue(ADVISED_FILL)
        )
        self.keep_order = QCheckBox(tr("wizard.keep_order"))
        self.keep_order.setChecked(state.preferences.keep_order)
        self.copies, self.images = QCheckBox(tr("wizard.copies")), QCheckBox(tr("wizard.images"))
        self.copies.setChecked(state.preferences.copies)
        self.images.setChecked(state.preferences.images)
        self.media, self.notes = MediaTree(), CopiesPane()
        self.notes.setParent(self)
        self.notes.hide()
        self.notes.retry.connect(self._copy_again)
        self.notes.supplied.connect(self._supply)
        self._supplied: dict[Path, Path] = {}
        self.view = button(tr("wizard.preview"), self._view)
        self.viewer: ViewerWindow | None = None
        self.tabs = tab_pages(tr("wizard.media_title"), hides_single=True)
        self.tabs.addTab(self.media, tr("window.medium"))
        self._declared: Scan | None = None
        self.scan = label(role="muted", wrap=True)
        self.declare_scan = button(tr("screening.declare"), self._ask_for_scan)
        self.scan_dialog: ScanDialog | None = None
        self.skip = QCheckBox(tr("wizard.skip_too_big"))
        self.out = QLineEdit(str(state.out or ""))  # a resumed job goes on where it was writing
        self._is_out_chosen = state.out is not None
        self._typing = QTimer(self, singleShot=True, interval=300)
        self._typing.timeout.connect(self._plan)
        boxes = (self.copies, self.images, self.keep_order)
        for signal in (self.chooser.changed, self.skip.clicked, *(box.toggled for box in boxes)):
            signal.connect(self._edited)
        self.out.textEdited.connect(self.use_output)
        top, bottom = Form(), Form()
        top.add(tr("window.medium"), self.chooser, None, self.view)
        bottom.add(tr("wizard.output"), self.out, button(tr("window.browse"), self._choose_output))
        fill, choices = row((self.fill_cost, 1), self.advised_fill), row(*boxes, None, spacing=16)
        scan = row((self.scan, 1), self.declare_scan)
        self.arrange(top, fill, choices, (self.tabs, 1), self.activity, self.banner, self.skip, scan, bottom)

    def initializePage(self) -> None:
        self._planned, self._preserved = None, {}
        self.skip.setChecked(False)
        self.skip.hide()
        self._declared = None  # the files may no longer be those that were scanned
        self._show_scan()
        self._plan()

    def cleanupPage(self) -> None:
        self._typing.stop()
        super().cleanupPage()

    def is_ready(self) -> bool:
        return self._state.plan is not None

    def validatePage(self) -> bool:
        state = self._state
        if state.plan and state.out:
            state.preferences = replace(
                state.preferences,
                capacity=self.chooser.capacity,
                fill_percent=self.chooser.fill.value(),
                keep_order=self.keep_order.isChecked(),
                copies=self.copies.isChecked(),
                images=self.images.isChecked(),
                output_parent=str(state.out.parent),
            )
            state.remember()
        return state.plan is not None

    def use_output(self, text: str) -> None:
        if self.out.text() != text:
            self.out.setText(text)
        self._is_out_chosen = bool(text.strip())
        self._edited()

    def _choose_output(self) -> None:
        if folder := dialogs.choose_folder(self, tr("wizard.output"), self._state.preferences.output_parent):
            self.use_output(str(folder))

    def _view(self) -> None:
        if self._planned:
            self.viewer = view_over(self)
            self.viewer.show_folders(self._planned.review.folders, self._state.settings)

    def _ask_for_scan(self) -> None:
        self.scan_dialog = ScanDialog(self, self._declared, self._take_scan)
        self.scan_dialog.open()

    def _take_scan(self, declared: Scan | None) -> None:
        self._declared = declared
        self._show_scan()
        self._edited()

    def _show_scan(self) -> None:
        own = self._state.review.screening.scan if self._state.review else Scan()
        self.scan.setText(str((self._declared or own).statement))
        self.declare_scan.setVisible(own.result is not ScanResult.CLEAN)

    def _edited(self) -> None:
        """Only the box for the copies stops their making. All else is read when they are done."""
        convert = self.copies.isChecked()
        if self.worker.is_busy and self._copying is convert and convert not in self._preserved:
            return
        self.worker.abandon()
        self._state.plan = None
        self.completeChanged.emit()
        self._typing.start()

    def _options(self, capacity: Capacity) -> Options:
        state = self._state
        return Options(
            year=state.preferences.year,
            round=state.preferences.round,
            capacity=capacity,
            keep_order=self.keep_order.isChecked(),
            skip_invalid=state.skip_invalid or self.skip.isChecked(),
            images=self.images.isChecked(),
            copies=self.copies.isChecked(),
            is_practice=state.is_practice,
            declared_scan=self._declared,
        )

    def _plan(self) -> None:
        self._typing.stop()
        self._state.plan = None
        self.banner.clear()
        self.media.show_media(())
        self.view.setEnabled(False)
        self._show_fill(None, None)
        if review := self._preserved.get(self.copies.isChecked()):
            self._share_out(review)
        else:
            self._make_copies()

    def _make_copies(self) -> None:
        checked, settings, options = self._state.review, self._state.settings, self._options(Capacity(0))
        assert checked is not None
        supplied = {original: copy for original, copy in self._supplied.items() if copy.is_file()}

        def made(review: Review) -> None:
            self._preserved[options.copies] = review
            self._plan()

        self._copying = options.copies
        self.worker.start(lambda progress: main_job.preserve(checked, settings, options, progress, supplied), made)

    def _copy_again(self) -> None:
        """The copies that were made are in the cache, so only the missing ones take time."""
        self._preserved = {}
        self._plan()

    def _supply(self, original: Path, copy: Path) -> None:
        self._supplied[original] = copy
        self._copy_again()

    def _share_out(self, review: Review) -> None:
        state, earlier = self._state, self._planned
        settings, keys, chosen = state.settings, state.keys, self._options(Capacity(0))
        assert keys is not None
        capacity, fill = self.chooser.capacity, self.chooser.fill.value()
        typed = dialogs.typed_path(self.out.text()) if self._is_out_chosen else None
        parent = Path(state.preferences.output_parent or platformdirs.user_documents_dir())

        def plan(progress: Progress) -> _Planned:
            options = replace(chosen, capacity=parse_capacity(capacity, fill))
            if earlier and earlier.review is review and earlier.options == options:
                planned = earlier
            else:
                planned = plan_transfer(review, settings, keys, options, progress, earlier)
            if not planned.media:
                errors = [finding for finding in planned.findings if finding.is_error]
                return _Planned(planned, obstacle=errors[-1])

            def count(percent: int) -> int | None:
                if not options.capacity.disc:
                    return None
                return (
                    len(planned.media) if percent == fill else count_media(planned, parse_capacity(capacity, percent))
                )

            result = _Planned(
                planned, typed or suggest_output(planned, parent), None, (count(ADVISED_FILL), count(100))
            )
            assert result.out is not None
            try:
                check_output(planned, result.out)
            except (Refusal, OSError) as failure:
                return replace(result, obstacle=explain(failure))
            return result

        def plan_and_count(progress: Progress) -> tuple[_Planned, list[Load], Summary]:
            result = plan(progress)
            return result, [_load(medium, result.plan) for medium in result.plan.media], summarize(review.copies)

        self._copying = None
        self.worker.start(plan_and_count, lambda result: self._show_plan(*result))

    def _show_fill(self, advised: int | None, full: int | None) -> None:
        self.fill_cost.setVisible(bool(full))
        self.advised_fill.setVisible(bool(advised) and self.chooser.fill.value() > ADVISED_FILL)
        key = "transfer.fill_free" if advised == full else "transfer.fill_cost" if advised else "transfer.fill_too_low"
        if full:
            self.fill_cost.setText(tr(key, fill=ADVISED_FILL, advised=advised, full=full))

    def _show_plan(self, result: _Planned, loads: list[Load], copies: Summary) -> None:
        plan, out, obstacle = result.plan, result.out, result.obstacle
        self._show_fill(*result.counts)
        self._planned = plan
        self.media.show_media(loads)
        self.view.setEnabled(True)
        self._show_copies(copies)
        if out and not self._is_out_chosen:
            self.out.setText(str(out))
        dropped = plan.left_out[len(self._state.review.left_out) :] if self._state.review else ()
        self.skip.setVisible(not self._state.skip_invalid and bool(dropped))
        if obstacle:
            self.banner.show_finding(obstacle)
            return
        self._state.plan, self._state.out = plan, out
        details, records = [], sum(load.records for load in loads)
        if too_big := [record for record in dropped if record.reasons[0].code == "too-big"]:
            details.append(tr("wizard.too_big_left_out", count=len(too_big), title=too_big[-1].title))
        if others := [record for record in dropped if record.reasons[0].code != "too-big"]:
            details.append(tr("transfer.also_left_out", count=len(others), why=others[0].reasons[0].message))
        if copies.groups:
            details.append(tr("wizard.see_copy_notes"))
        size = size_text(plan.size_bytes)
        self.banner.say(
            Tone.WARNING if details else Tone.INFO,
            tr("wizard.media_summary", count=len(plan.media), records=records, size=size),
            "\n".join([str(copies.headline)] * bool(copies.wanted) + details),
        )

    def _show_copies(self, copies: Summary) -> None:
        """The tab stays in front while the clerk works through it."""
        self.notes.show_summary(copies)
        count = sum(len(group.outcomes) for group in copies.groups)
        if not count:
            self.tabs.removeTab(1)
        elif self.tabs.count() == 1:
            self.tabs.addTab(self.notes, "")
        self.tabs.setTabText(1, tr("wizard.copy_notes", count=count))


def _load(medium: Medium, plan: Plan) -> Load:
    parts = [
        Load(d.folder.title if d.is_whole else tr("wizard.folder_part", title=d.folder.title), d.records, d.size_bytes)
        for d in medium.directories
    ]
    return Load(
        medium.name, medium.records, medium.size_bytes, medium.used_bytes / plan.options.capacity.size_bytes, parts
    )
