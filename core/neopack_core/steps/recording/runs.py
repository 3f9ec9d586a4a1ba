"""Enters runs, images and burned discs in the ledger. A ledger that cannot be written never fails the job."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

from neopack_core.formats.archive_messages import kinds
from neopack_core.formats.archive_messages.transfer_list import Dispatch
from neopack_core.ledger import changes, holdings, queries, store
from neopack_core.ledger.model import Entry, Medium, Sending, State
from neopack_core.ledger.store import Ledger
from neopack_core.model.identifiers import FolderId
from neopack_core.plumbing.files import real_path
from neopack_core.plumbing.findings import Finding, Refusal, explain, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media import layout
from neopack_core.steps.media.checksums import sha256_of
from neopack_core.steps.media.media_set import read_media_set
from neopack_core.steps.media.run_state import read_run_state
from neopack_core.steps.packing.build import Report
from neopack_core.steps.packing.plan import Plan
from neopack_core.steps.recording.tracing import claims_of_run


def record_run(report: Report, *, is_practice: bool = False) -> list[Finding]:
    """Returns a warning if the ledger could not take it. Calling it again for the same run changes nothing.

    A run that may not be burned is left out, and so is the demo or the practice wizard, which ``is_practice`` marks.
    """
    if is_practice or not report.is_ready:
        return []

    def enter(ledger: Ledger) -> None:
        plan, run_state = report.plan, read_run_state(report.out)
        assert run_state is not None
        sources = tuple(source.absolute() for source in plan.review.sources)
        run = (
            run_state.agency_code,
            run_state.year,
            run_state.round,
            run_state.started,
            real_path(report.out),
            sources,
        )
        media = (
            Medium(m.name, len(m.directories), m.records, m.size_bytes, list_hash(report.out, m.name))
            for m in plan.media
        )
        sending = Sending(kinds.TRANSLIST, *run, is_practice=plan.keys.are_for_practice)
        number = changes.add_sending(ledger, sending, media, _entries(plan))
        holdings.note_claims(ledger, number, claims_of_run(plan))
        media_set = read_media_set(report.out)
        for volume in media_set.volumes if media_set else ():
            if volume.image_sha256:  # which a later call may bring, since images can be added to a run
                changes.set_image(ledger, number, volume.name, volume.image_sha256)

    return enter_or_warn(enter)


def record_image(run: Path | Dispatch, medium: str, sha256: str) -> list[Finding]:
    """``run`` is the output folder or what names the run, and ``medium`` a split's name such as 2026_1."""
    return _enter_for(run, medium, lambda ledger, sending: changes.set_image(ledger, sending, medium, sha256))


def record_burned(run: Path | Dispatch, medium: str, target: str, image_sha256: str = "") -> list[Finding]:
    """For each disc or copy that was read back. ``target`` is the drive. A run that the ledger lacks is passed over."""

    def enter(ledger: Ledger, sending: int) -> None:
        changes.add_copy(ledger, sending, medium, target)
        if image_sha256:
            changes.set_image(ledger, sending, medium, image_sha256)

    return _enter_for(run, medium, enter)


def list_hash(out: Path, medium: str) -> str:
    return sha256_of(out / layout.checksums_path(medium), Progress())


def enter_or_warn(enter: Callable[[Ledger], object]) -> list[Finding]:
    try:
        with store.writing() as ledger:
            enter(ledger)
    except (Refusal, OSError) as failure:
        cause = explain(failure)
        return [warning("not-recorded", cause.subject, Message("ledger.not_recorded", cause=cause.message))]
    return []


def _enter_for(run: Path | Dispatch, medium: str, enter: Callable[[Ledger, int], None]) -> list[Finding]:
    def find_and_enter(ledger: Ledger) -> None:
        holders = [s for s in queries.sendings(ledger) if any(m.name == medium for m in queries.media(ledger, s.id))]
        named: Dispatch | None = None if isinstance(run, Path) else run
        if isinstance(run, Path):
            holders.sort(key=lambda sending: not real_path(run).is_relative_to(sending.out))
            if run_state := read_run_state(run):  # which still names the run if its folder was moved
                named = Dispatch(run_state.agency_code, run_state.year, run_state.round, run_state.started)
        for s in holders:
            # The name of a report's medium holds its timestamp, and is enough.
            if s.kind is not kinds.TRANSLIST or Dispatch(s.agency, s.year, s.round, s.started) == named:
                enter(ledger, s.id)
                break

    return enter_or_warn(find_and_enter) if store.ledger_file().exists() else []


def _entries(plan: Plan) -> Iterator[Entry]:
    placed = [(medium.name, directory) for medium in plan.media for directory in medium.directories]
    spans: dict[FolderId, list[str]] = defaultdict(list)
    for name, directory in placed:
        spans[directory.folder.id].append(name)
    for name, directory in placed:
        folder = directory.folder
        for package in directory.packages:
            media = (name,) if package.record else tuple(spans[folder.id])
            names = (str(package.id), (package.record or folder).title, str(folder.id), folder.title)
            yield Entry(*names, State.PACKED, plan.options.year, media, package.file_name)
