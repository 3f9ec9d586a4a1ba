"""Takes an output folder for a run: a new one, or the one in which the same run was interrupted."""

import itertools
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from neopack_core.formats.archive_messages.transfer_list import END_NAME, LIST_NAME, Dispatch
from neopack_core.formats.signing import certificates
from neopack_core.plumbing import clock, files
from neopack_core.plumbing.findings import Refusal, explain
from neopack_core.plumbing.messages import Message
from neopack_core.steps.media import layout
from neopack_core.steps.media.checksums import digest_of_values
from neopack_core.steps.media.image_writer import image_room
from neopack_core.steps.media.lock import LOCK_NAME, holding_output
from neopack_core.steps.media.run_state import NAME, RunState, read_run_state, resumed, write_run_state
from neopack_core.steps.packing.plan import Medium, Plan, PlannedDirectory
from neopack_core.steps.paperwork import papers

_BLOCK_BYTES = 4096


def directory_path(out: Path, dispatch: Dispatch, medium: Medium, directory: PlannedDirectory) -> Path:
    return out / layout.split_path(dispatch, medium.number) / directory.folder.id.number


def check_output(plan: Plan, out: Path) -> RunState:
    """The state under which the plan would be written to ``out``. Writes nothing, and refuses an unfit folder."""
    out = files.long_path(out)
    if out.exists() and not out.is_dir():
        raise Refusal("file-exists", out, Message("common.not_a_folder", path=out))
    _refuse_overlap(plan, out)
    wanted = RunState(
        agency_code=plan.settings.agency.code,
        year=plan.options.year,
        round=plan.options.round,
        started=clock.now(),
        order=digest_of_values(_order(plan)),
        content=digest_of_values(_content(plan)),
        splits=tuple(medium.name for medium in plan.media),
        finished=False,
    )
    earlier = read_run_state(out)
    if earlier is None:
        leftovers = [*out.glob("*/send/transfer/*/*/*_*"), *out.glob(f"{layout.IMAGES}/*.iso"), *out.glob("handover/*")]
        if any(not path.name.startswith((LOCK_NAME, NAME)) for path in leftovers):
            raise Refusal("different-run", out, Message("transfer.different_run", path=out))
    else:
        wanted = resumed(earlier, wanted, out)
    files.require_space(out, _bytes_to_write(plan, out, plan.dispatch(wanted.started), is_resumed=earlier is not None))
    return wanted


def suggest_output(plan: Plan, parent: Path) -> Path:
    """A folder in ``parent`` that is new, or holds this same run."""
    name = f"이관_{plan.options.year}_{plan.options.round:02}"
    for number in itertools.count(1):
        out = parent / (name if number == 1 else f"{name} ({number})")
        try:
            check_output(plan, out)
        except (Refusal, OSError) as failure:
            if out.exists() and explain(failure).code != "no-space":
                continue
        break
    return out


@contextmanager
def claim_output(plan: Plan, out: Path) -> Iterator[RunState]:
    """Holds ``out`` against other runs. An unfinished run is cleared of what the plan no longer has."""
    check_output(plan, out)
    with holding_output(out):
        run_state = check_output(plan, out)  # another run may have come and gone meanwhile
        for partial in _partial_files(*(out / n for n in (layout.HANDOVER, layout.IMAGES, run_state.agency_code))):
            partial.unlink()
        if not run_state.finished:
            write_run_state(out, run_state)
            _clear_stale(plan, out, plan.dispatch(run_state.started))
        yield run_state


def _order(plan: Plan) -> Iterator[object]:
    """What was asked for. Spelled out value by value, so that a later release computes the same."""
    settings, options, archive = plan.settings, plan.options, plan.settings.archive
    yield from (settings.agency.code, settings.agency.name)
    yield from (settings.sender.department, settings.sender.position, settings.sender.name)
    yield from (archive.line_end, archive.encoding, archive.receiver_role, archive.signed_bytes)
    yield from (archive.root, archive.namespace, archive.version)
    yield from (options.year, options.round, options.capacity.size_bytes, options.capacity.disc, options.keep_order)
    yield from (certificates.der(key.certificate).hex() for key in (plan.keys.agency, plan.keys.system))
    yield from plan.review.picked


def _content(plan: Plan) -> Iterator[object]:
    """What the sources held."""
    for medium in plan.media:
        for directory in medium.directories:
            yield from (f"{medium.name} {package.fingerprint}" for package in directory.packages)


def _refuse_overlap(plan: Plan, out: Path) -> None:
    """Output is never read as input, and no source may lie where neopack replaces and removes files."""
    real = files.real_path(out)
    ours = [real / name for name in (plan.settings.agency.code, layout.HANDOVER, layout.IMAGES)]
    sources = [files.real_path(files.long_path(source)) for source in plan.review.sources]
    records = [record for folder in plan.review.folders for record in folder.records]
    parents = {content.path.parent for r in records for component in r.components for content in component.contents}
    is_in_source = any(source.is_dir() and real.is_relative_to(source) for source in sources)
    used = [*sources, *(files.real_path(parent) for parent in parents)]
    if is_in_source or any(path.is_relative_to(directory) for path in used for directory in ours):
        raise Refusal("output-in-source", out, Message("transfer.overlap", path=out))


def _planned_files(plan: Plan, out: Path, dispatch: Dispatch) -> Iterator[tuple[Path, int]]:
    for medium in plan.media:
        for directory in medium.directories:
            place = directory_path(out, dispatch, medium, directory) / layout.PACKAGES
            yield from ((place / package.file_name, package.size_bytes) for package in directory.packages)


def _bytes_to_write(plan: Plan, out: Path, dispatch: Dispatch, *, is_resumed: bool) -> int:
    directories = [directory for medium in plan.media for directory in medium.directories]
    needed = plan.size_bytes + _BLOCK_BYTES * sum(len(directory.packages) + 4 for directory in directories)
    if is_resumed:
        needed -= sum(size + _BLOCK_BYTES for path, size in _planned_files(plan, out, dispatch) if path.exists())
    if plan.options.images:
        lacking = (medium for medium in plan.media if not (out / layout.IMAGES / f"{medium.name}.iso").exists())
        needed += sum(image_room(m.size_bytes, m.records + 7 * len(m.directories)) for m in lacking)
    if is_resumed:
        needed -= sum(path.stat().st_size for path in _partial_files(out / layout.IMAGES, out / dispatch.agency_code))
    return needed


def _partial_files(*directories: Path) -> list[Path]:
    return [path for directory in directories for path in directory.rglob(f"*{files.PARTIAL_SUFFIX}")]


def _clear_stale(plan: Plan, out: Path, dispatch: Dispatch) -> None:
    """Removes this run's own papers, lists and unplanned packages, END files first. Nothing else is touched."""
    for name in papers.ALL:
        (out / layout.HANDOVER / name).unlink(missing_ok=True)
    top = out / layout.split_path(dispatch, 1).parent
    if not top.exists():
        return
    planned = {str(path) for path, _ in _planned_files(plan, out, dispatch)}
    for end in top.glob("*/*/*.inf"):
        if END_NAME.fullmatch(end.name):
            end.unlink()
    for directory, _, names in os.walk(top, topdown=False):
        for path in (Path(directory, name) for name in names):
            is_package = path.suffix == ".neo" and path.parent.name == layout.PACKAGES
            if (is_package and str(path) not in planned) or LIST_NAME.fullmatch(path.name):
                path.unlink()
        with suppress(OSError):  # it is not empty
            Path(directory).rmdir()
    for checksums in out.glob(layout.checksums_path("*").as_posix()):
        (checksums.parent / layout.NOTE).unlink(missing_ok=True)
        checksums.unlink()
        with suppress(OSError):
            checksums.parent.rmdir()
