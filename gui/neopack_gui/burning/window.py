"""Burns the media of an output folder one after another, or copies them to a stick."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog

from neopack_core.model.remembered import recall_preferences
from neopack_core.plumbing.findings import Finding, Refusal, explain
from neopack_core.plumbing.messages import Message, size_text, tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.burning import burn, elsewhere, isoburn, journal
from neopack_core.steps.burning.drives import Burner, Disc, Drive
from neopack_core.steps.burning.imapi import NOT_THE_DISC
from neopack_core.steps.burning.journal import Standing
from neopack_core.steps.burning.stick import Copied, copy_media
from neopack_core.steps.burning.system import system_burner
from neopack_core.steps.media.layout import IMAGES
from neopack_core.steps.media.media_set import MediaSet, finished_media_set, latest_output, output_folder_of
from neopack_gui import theme
from neopack_gui.burning.printing import PapersButton
from neopack_gui.theme import Tone
from neopack_gui.widgets import dialogs
from neopack_gui.widgets.activity import Activity
from neopack_gui.widgets.banner import Banner
from neopack_gui.widgets.basics import button, column, fit_screen, label, menu_button, row
from neopack_gui.widgets.table import ColumnOf, Table
from neopack_gui.worker import Worker

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class _Folder:
    out: Path
    media_set: MediaSet
    media: list[Standing]


# The folder, the drives, whether neopack can burn with them, and what went wrong in looking for them.
_Found = tuple[_Folder | None, list[Drive], bool, Finding | None]


def _read_folder(out: Path) -> _Folder:
    media_set = finished_media_set(out)
    return _Folder(out, media_set, journal.standings(out, media_set))


class BurnWindow(QDialog):
    """Without a folder it opens the latest that the wizard made."""

    def __init__(self, out_folder: Path | None = None, burner: Burner | None = None) -> None:
        super().__init__()
        self.setWindowTitle(f"{tr('burn.title')} - neopack")
        self._burner = burner or system_burner()
        self._folder: _Folder | None = None
        self._is_writing = self._is_burning = self._is_windows_burning = self._can_burn = False
        self.worker, self.banner = Worker(self), Banner()
        self.where = label(tr("burn.note"), "muted", wrap=True)
        self.media: Table[Standing] = Table(
            tr("window.medium"),
            ColumnOf(tr("window.medium"), self._name, 190, icon=lambda _: theme.icon("transfer", theme.ACCENT)),
            ColumnOf(tr("paper.contents"), self._contents, 190),
            ColumnOf(tr("paper.size"), lambda each: size_text(each.volume.size_bytes), 90, is_number=True),
            ColumnOf(tr("burn.state"), _state, icon=_state_icon),
        )
        self.drive = QComboBox(placeholderText=tr("burn.none_listed"))
        self.drive.setAccessibleName(tr("burn.drive"))
        self.drive.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.twice = QCheckBox(tr("burn.twice"))
        self.choose = button(tr("burn.choose"), self._choose)
        self.search = button(tr("burn.search"), lambda: self.open_folder(self._folder.out if self._folder else None))
        self.start = button(tr("burn.start"), self._check_disc, "primary")
        self.copy = menu_button(
            tr("burn.copy"),
            (tr("burn.copy_one"), lambda: self._choose_stick(everything=False)),
            (tr("burn.copy_all"), lambda: self._choose_stick(everything=True)),
        )
        self.images, self.papers = button(tr("burn.images"), self._show_images), PapersButton(self.worker)
        self.check, self.windows = (
            button(tr("burn.check"), self._check),
            button(tr("burn.with_windows"), self._by_windows),
        )
        self.stop, close = button(tr("wizard.stop"), self._stop), button(tr("window.close"), self.reject)
        tools = (self.copy, self.images, self.windows, self.check, self.papers)
        for each in (self.choose, self.search, self.start, *tools, self.stop, close):
            each.setAutoDefault(False)  # Enter must never start a burn by chance
        head = row((column(label(tr("burn.title"), "title"), self.where, spacing=0), 1), self.choose)
        drive = row(label(tr("burn.drive")), (self.drive, 1), self.search, self.twice, self.start, spacing=10)
        foot = row(*tools, None, self.stop, close)
        self.setLayout(
            column(head, (self.media, 1), self.banner, Activity(self.worker), drive, foot, spacing=10, margin=18)
        )
        self.windows.setVisible(isoburn.program() is not None)
        self.worker.failed.connect(self._failed)
        self.worker.cancelled.connect(self._stopped)
        for signal in (self.worker.busy_changed, self.media.current_changed, self.drive.currentIndexChanged):
            signal.connect(self._enable)
        self.twice.toggled.connect(self._ask_for_next)
        self.finished.connect(self.worker.abandon)
        fit_screen(self, 940, 580)
        self.open_folder(out_folder)

    def _name(self, each: Standing) -> str:
        return f"{each.volume.name}  ({each.volume.number}/{len(self._folder.media) if self._folder else 0})"

    def _contents(self, each: Standing) -> str:
        return str(self._folder.media_set.contents(each.volume)) if self._folder else ""

    def _choose(self) -> None:
        if folder := dialogs.choose_folder(self, tr("burn.choose"), recall_preferences().output_parent):
            self.open_folder(folder)

    def open_folder(self, folder: Path | None) -> None:
        """``folder`` may also lie inside an output folder. The drives are looked for anew."""

        def look(_: Progress) -> _Found:
            parent = recall_preferences().output_parent
            out = (output_folder_of(folder) or folder) if folder else latest_output(Path(parent)) if parent else None
            found = _read_folder(out) if out else None
            try:
                burners, fault = self._burner.drives(), None
            except (Refusal, OSError) as failure:
                burners, fault = [], explain(failure)
            return found, burners or self._burner.readers(), bool(burners), fault

        def show(result: _Found) -> None:
            found, drives, self._can_burn, fault = result
            chosen = self.drive.currentData()
            self.drive.clear()
            for drive in drives:
                self.drive.addItem(str(drive), drive.address)
            self.drive.setCurrentIndex(max(0, self.drive.findData(chosen)))
            if found:
                self._show(found)
                if any(each.discs > 1 for each in found.media):  # the clerk was making two of each before
                    self.twice.setChecked(True)
            self._ask_for_next()
            if fault:
                self.banner.show_finding(fault)

        self.banner.clear()
        self.worker.start(look, show)

    def _show(self, folder: _Folder) -> None:
        self._folder = folder
        self.where.setText(f"{folder.media_set.cover.agency}  ·  {folder.out}")
        self.media.show_values(folder.media)
        self.papers.offer(folder.out)

    def _enable(self) -> None:
        is_idle, current = not self.worker.is_busy, self.media.current()
        for control in (self.choose, self.search, self.drive, self.twice):
            control.setEnabled(is_idle)
        for control in (self.copy, self.images, self.papers):
            control.setEnabled(is_idle and current is not None)
        for control in (self.check, self.windows):
            control.setEnabled(is_idle and current is not None and self.drive.count() > 0)
        self.start.setEnabled(is_idle and current is not None and self._can_burn)
        self.start.setText(tr("burn.start_named", name=current.volume.name) if current else tr("burn.start"))
        self.stop.setVisible(not is_idle)

    def _select_next(self, *, by_windows: bool = False) -> str:
        """Selects the medium that is due, and says what to do about it."""
        media = self._folder.media if self._folder else []
        if (due := journal.next_to_burn(media, 2 if self.twice.isChecked() else 1)) is None:
            return tr("burn.all_done" if self.twice.isChecked() else "burn.all_done_once")
        self.media.setCurrentIndex(self.media.rows.index(media.index(due), 0))
        if by_windows:
            return tr("burn.insert_for_windows", name=due.volume.name)
        if not self._can_burn:
            return tr("burn.still_due", name=due.volume.name)
        return tr("burn.insert_second" if due.discs else "burn.insert", name=due.volume.name)

    def _ask_for_next(self) -> None:
        if self._folder is None:
            self.banner.say(Tone.INFO, tr("burn.choose_first"))
        elif not self.drive.count():
            self.banner.say(Tone.WARNING, tr("burn.none_listed"), tr("burn.use_images"))
        elif not self._can_burn:
            self._select_next()
            if elsewhere.only_windows_may_burn(self._burner):
                advice = Message("burn.only_windows")
                self.banner.say(Tone.WARNING, advice.problem(), advice.remedy())
            else:
                self.banner.say(Tone.WARNING, tr("burn.none_listed"), tr("burn.reader_only"))
        else:
            self.banner.say(Tone.INFO, self._select_next())

    def _write(self, job: Callable[[Path, Progress], T], on_done: Callable[[T], object]) -> None:
        """Runs a job that changes how the media stand, and then shows that."""
        assert self._folder is not None
        out = self._folder.out

        def finish(result: tuple[T, _Folder]) -> None:
            self._is_writing = self._is_burning = self._is_windows_burning = False
            self._show(result[1])
            on_done(result[0])

        self._is_writing = True
        self.banner.clear()
        self.worker.start(lambda progress: (job(out, progress), _read_folder(out)), finish)

    def _check_disc(self) -> None:
        current, address = self.media.current(), self.drive.currentData()
        assert current is not None
        volume = current.volume

        def go() -> None:
            self._is_burning = True
            self._write(lambda out, p: burn.burn_medium(out, volume.name, self._burner, address, p), self._burned)

        def checked(disc: Disc) -> None:
            if disc.is_rewritable:
                dialogs.confirm(self, burn.rewritable_warning(disc, address).text(), tr("burn.anyway"), go)
            else:
                go()

        self.worker.start(
            lambda _: burn.check_disc(self._burner, address, volume.image_bytes or volume.size_bytes), checked
        )

    def _burned(self, burned: burn.Burned) -> None:
        notes = [finding for finding in burned.findings if finding.code != "rewritable-disc"]
        name = burned.image.stem
        detail = " ".join((tr("burn.mark_it", name=name), *map(Finding.text, notes), self._select_next()))
        self.banner.say(_tone(notes), tr("burn.burned", name=name), detail)

    def _check(self) -> None:
        address, copies = self.drive.currentData(), 2 if self.twice.isChecked() else 1
        self._write(lambda out, p: elsewhere.check_medium(out, self._burner, address, p, copies), self._checked)

    def _by_windows(self) -> None:
        current, address = self.media.current(), self.drive.currentData()
        assert current is not None
        name, self._is_windows_burning = current.volume.name, True
        self._write(
            lambda out, p: elsewhere.burn_with_windows(out, name, self._burner, address, p),
            lambda disc: self._checked(disc, by_windows=True),
        )

    def _checked(self, disc: elsewhere.Checked, *, by_windows: bool = False) -> None:
        notes = [finding.text() for finding in disc.findings]
        detail = " ".join((tr("burn.mark_it", name=disc.name), *notes, self._select_next(by_windows=by_windows)))
        self.banner.say(_tone(disc.findings), str(disc.message), detail)

    def _choose_stick(self, *, everything: bool) -> None:
        if target := dialogs.choose_folder(self, tr("burn.choose_stick")):
            self.copy_to(target, everything=everything)

    def copy_to(self, target: Path, *, everything: bool) -> None:
        current = self.media.current()
        names = [] if everything or current is None else [current.volume.name]

        def copied(result: Copied) -> None:
            names = ", ".join(volume.name for volume, _ in result.media)
            size = size_text(sum(volume.size_bytes for volume, _ in result.media))
            detail = " ".join((*(finding.text() for finding in result.findings), tr("burn.remove_safely")))
            self.banner.say(Tone.GOOD, tr("burn.copied", name=names, size=size, path=target), detail)

        self._write(lambda out, progress: copy_media(out, names, target, progress), copied)

    def _show_images(self) -> None:
        def made(result: burn.Imaged) -> None:
            assert self._folder is not None
            detail = " ".join((*(finding.text() for finding in result.findings), tr("burn.burn_elsewhere")))
            self.banner.say(Tone.GOOD, tr("burn.images_ready", path=self._folder.out / IMAGES), detail)
            dialogs.reveal(self._folder.out / IMAGES)

        self._write(burn.prepare_images, made)

    def _failed(self, finding: Finding) -> None:
        self.banner.show_finding(finding)
        self._after_mishap()
        if finding.message.key in NOT_THE_DISC and isoburn.program() and (current := self.media.current()):
            question = tr("burn.offer_windows", cause=finding.message, name=current.volume.name)
            dialogs.confirm(self, question, tr("burn.with_windows"), self._by_windows)

    def _stopped(self) -> None:
        if self._is_windows_burning:
            self.banner.say(Tone.WARNING, tr("common.cancelled"), tr("burn.stopped_windows"))
        else:
            self.banner.say(Tone.WARNING, tr("common.cancelled"), tr("burn.stopped_disc") if self._is_burning else "")
        self._after_mishap()

    def _after_mishap(self) -> None:
        was_writing, folder = self._is_writing, self._folder
        self._is_writing = self._is_burning = self._is_windows_burning = False
        if was_writing and folder:
            self.worker.start(lambda _: _read_folder(folder.out), self._show)

    def _stop(self) -> None:
        if self._is_burning:
            dialogs.confirm(self, tr("burn.really_stop"), tr("wizard.stop"), self.worker.cancel)
        else:
            self.worker.cancel()

    def reject(self) -> None:
        """Escape and the close box first stop the writing, and leave the clerk to see that it has stopped."""
        if self._is_writing:
            self._stop()
        else:
            super().reject()


def _tone(findings: Sequence[Finding]) -> Tone:
    """That a disc was compared by its files is no fault of it."""
    return Tone.WARNING if any(finding.code != "files-only" for finding in findings) else Tone.GOOD


def _state(each: Standing) -> str:
    parts = [
        tr("burn.discs_verified", count=each.discs) if each.discs else "",
        tr("burn.copies_verified", count=each.copies) if each.copies else "",
        tr("burn.disc_failed" if each.failed_last == journal.DISC else "burn.copy_failed") if each.failed_last else "",
    ]
    return "  ·  ".join(filter(None, parts)) or tr("burn.waiting")


def _state_icon(each: Standing) -> QIcon:
    if each.failed_last or each.discs or each.copies:
        return theme.tone_icon(Tone.ERROR if each.failed_last else Tone.GOOD)
    return theme.icon("info")
