"""Puts any set of plain files on media: plans which go where, then writes an output folder.

    plan = plan_plain_files("dataset", Cover("…", "한빛시청", 2026), bundles, parse_capacity("dvd"))
    write_plain_files(plan, out, progress, images=True, paperwork=write_papers)

``out/<name>/`` is then a whole medium. ``verify``, ``burn`` and ``copy`` treat the folder like a transfer's.
"""

import hashlib
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import astuple, dataclass, replace
from pathlib import Path, PurePosixPath

from neopack_core.plumbing import clock, files
from neopack_core.plumbing.findings import Finding, Refusal, error, explain
from neopack_core.plumbing.messages import Message, size_text
from neopack_core.plumbing.names import fold, safe_name
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media import layout
from neopack_core.steps.media.capacity import Capacity
from neopack_core.steps.media.checksums import digest_of_values, format_checksums, sha256_of
from neopack_core.steps.media.image_writer import describe, image_room, list_sha256, make_images
from neopack_core.steps.media.lock import LOCK_NAME, holding_output
from neopack_core.steps.media.media_set import TRANSFER, WORD, Cover, MediaSet, Volume
from neopack_core.steps.media.run_state import NAME, RunState, read_run_state, resumed, write_run_state
from neopack_core.steps.media.split import Group, split

_UDF_NAME_BYTES = 252


@dataclass(frozen=True, slots=True)
class Piece:
    """A file, or bytes made for the purpose, and its ``path`` on the medium, with forward slashes."""

    path: str
    source: Path | bytes
    records: int = 0  # how many records it stands for in the counts


@dataclass(frozen=True, slots=True)
class Bundle:
    """Files that stay on one medium unless they alone are too big. The first is then on the first medium."""

    title: str
    pieces: Sequence[Piece]


@dataclass(frozen=True, slots=True)
class Lot:
    """What one medium holds: each bundle with the pieces that lie here. ``used_bytes`` counts against the capacity."""

    number: int
    name: str
    bundles: tuple[Bundle, ...]
    size_bytes: int
    used_bytes: int

    @property
    def pieces(self) -> list[Piece]:
        return [piece for bundle in self.bundles for piece in bundle.pieces]

    @property
    def records(self) -> int:
        return sum(piece.records for piece in self.pieces)


@dataclass(frozen=True, slots=True)
class PlainPlan:
    """With no ``media``, the ``findings`` say why. ``states`` has each source's size and time when it was planned."""

    kind: str
    cover: Cover
    capacity: Capacity
    media: tuple[Lot, ...]
    findings: tuple[Finding, ...]
    states: Mapping[Path, tuple[int, int]]

    def size_of(self, piece: Piece) -> int:
        return len(piece.source) if isinstance(piece.source, bytes) else self.states[piece.source][0]


def plan_plain_files(
    kind: str,
    cover: Cover,
    bundles: Sequence[Bundle],
    capacity: Capacity,
    *,
    keep_order: bool = False,
    reserve_bytes: int = 0,
    name: Callable[[int], str] | None = None,
) -> PlainPlan:
    """``kind`` is a word such as ``dataset``. ``name`` names medium n, by default ``<year>_<n>``.

    ``reserve_bytes`` stay free on each medium for the ``extras`` of ``write_plain_files``, such as its own catalogue.
    """
    if kind == TRANSFER or not WORD.fullmatch(kind):
        raise ValueError(kind)
    bundles = [bundle for bundle in bundles if bundle.pieces]
    pieces = [piece for bundle in bundles for piece in bundle.pieces]
    findings, states = list(_path_faults(pieces)), {}
    for source in (piece.source for piece in pieces if isinstance(piece.source, Path)):
        try:
            with source.open("rb") as stream:
                states[source] = _state(os.fstat(stream.fileno()))
        except OSError as failure:
            findings.append(explain(failure, source))
    if not pieces:
        findings.append(error("no-records", "", Message("media.nothing_to_ship")))
    plan = PlainPlan(kind, cover, capacity, (), tuple(findings), states)
    if findings:
        return plan
    room = capacity.size_bytes - capacity.base_cost - reserve_bytes
    groups = [_group(plan, bundle.pieces) for bundle in bundles]
    for bundle, group in zip(bundles, groups, strict=True):
        for piece, cost in zip(bundle.pieces, group.costs, strict=True):
            if cost + group.overhead > room:
                needed, limit = size_text(plan.size_of(piece)), size_text(capacity.size_bytes)
                message = Message("media.file_too_big", name=piece.path, size=needed, limit=limit)
                findings.append(error("too-big", piece.path, message))
    if findings:
        return replace(plan, findings=tuple(findings))
    media = []
    for number, shares in enumerate(split(groups, room, keep_order=keep_order), 1):
        here = tuple(Bundle(bundles[s.group].title, [bundles[s.group].pieces[m] for m in s.members]) for s in shares)
        size = sum(plan.size_of(piece) for bundle in here for piece in bundle.pieces)
        called = name(number) if name else layout.split_name(cover.year, number)
        if (
            not WORD.fullmatch(called)
            or called != safe_name(called)
            or fold(called) in (layout.HANDOVER, layout.IMAGES)
        ):
            return replace(plan, findings=(error("bad-name", called, Message("media.bad_name", name=called)),))
        media.append(Lot(number, called, here, size, capacity.base_cost + sum(share.cost for share in shares)))
    return replace(plan, media=tuple(media))


def _state(status: os.stat_result) -> tuple[int, int]:
    return status.st_size, status.st_mtime_ns


def _group(plan: PlainPlan, pieces: Sequence[Piece]) -> Group:
    """On a disc a long path also costs its directory record, in UTF-16, and its line in SHA256SUMS."""
    capacity = plan.capacity
    directories = {parent for piece in pieces for parent in PurePosixPath(piece.path).parents[:-1]}
    costs = [
        capacity.file_cost(plan.size_of(piece)) + (3 * len(piece.path.encode("utf-8")) if capacity.disc else 0)
        for piece in pieces
    ]
    return Group(costs, len(directories) * capacity.directory_cost)


def _path_faults(pieces: Sequence[Piece]) -> Iterator[Finding]:
    """Every path must be one that Windows and UDF can hold, and differ from the others by more than case."""
    taken = {fold(layout.CHECKSUMS), fold(layout.NOTE)}
    directories = {fold(str(parent)) for piece in pieces for parent in PurePosixPath(piece.path).parents}
    for piece in pieces:
        parts = piece.path.split("/")
        if any(part != safe_name(part) or len(part.encode("utf-16-be")) > _UDF_NAME_BYTES for part in parts):
            yield error("bad-name", piece.path, Message("media.bad_name", name=piece.path))
        elif fold(piece.path) in taken or fold(piece.path) in directories:
            yield error("same-name", piece.path, Message("media.same_name", name=piece.path))
        taken.add(fold(piece.path))


def check_destination(plan: PlainPlan, out: Path, *, images: bool = False) -> RunState:
    """Writes nothing, and refuses a folder that holds anything but these same files, or has too little room."""
    out = files.long_path(out)
    if out.exists() and not out.is_dir():
        raise Refusal("file-exists", out, Message("common.not_a_folder", path=out))
    ours = [files.real_path(out) / name for name in (*(lot.name for lot in plan.media), layout.IMAGES)]
    parents = {files.long_path(source).parent for source in plan.states}
    if any(files.real_path(parent).is_relative_to(directory) for parent in parents for directory in ours):
        raise Refusal("output-in-source", out, Message("transfer.overlap", path=out))
    placed = [(lot.name, piece) for lot in plan.media for piece in lot.pieces]
    cover, capacity = plan.cover, plan.capacity
    asked = (plan.kind, *astuple(replace(cover, language="")), capacity.size_bytes, capacity.disc)
    wanted = RunState(
        cover.agency_code,
        cover.year,
        cover.round,
        clock.now(),
        digest_of_values((*asked, *sorted(piece.path for _, piece in placed))),
        digest_of_values(
            (name, piece.path, hashlib.sha256(s).hexdigest() if isinstance(s, bytes) else plan.states[s])
            for name, piece in placed
            for s in (piece.source,)
        ),
        tuple(lot.name for lot in plan.media),
        finished=False,
    )
    if (earlier := read_run_state(out)) is None:
        own = [path for path in out.glob(f"{layout.HANDOVER}/*") if not path.name.startswith((LOCK_NAME, NAME))]
        if own or any(directory.exists() and any(directory.iterdir()) for directory in ours):
            raise Refusal("different-run", out, Message("transfer.different_run", path=out))
    else:
        wanted = resumed(earlier, wanted, out)
    needed = sum(plan.size_of(piece) for name, piece in placed if not (out / name / piece.path).exists())
    if images:
        lacking = (lot for lot in plan.media if not (out / layout.IMAGES / f"{lot.name}.iso").exists())
        needed += sum(image_room(lot.size_bytes, len(lot.pieces)) for lot in lacking)
    files.require_space(out, needed)
    return wanted


def write_plain_files(
    plan: PlainPlan,
    out: Path,
    progress: Progress,
    *,
    images: bool = False,
    extras: Callable[[Lot], Sequence[Piece]] | None = None,
    paperwork: Callable[[Path, MediaSet], object] | None = None,
) -> MediaSet:
    """Copies the files, reads each copy back, and marks the run finished only after ``paperwork``.

    Calling it again after any interruption keeps the finished files.
    """
    if not plan.media:
        raise ValueError("the plan's findings allow nothing to be written")
    out = files.long_path(out)
    check_destination(plan, out, images=images)
    planned, plan = plan, _with_extras(plan, extras) if extras else plan
    with holding_output(out):
        earlier = read_run_state(out)
        run_state = check_destination(planned, out, images=images)
        for gone in set(earlier.splits if earlier else ()) - set(run_state.splits):
            if WORD.fullmatch(gone):
                _clear(out / gone, set())
        write_run_state(out, run_state)
        progress.start(Message("media.copying_files"), sum(lot.size_bytes for lot in plan.media), in_bytes=True)
        volumes = tuple(_write_lot(plan, lot, out / lot.name, progress) for lot in plan.media)
        run = f"{clock.stamp(run_state.started)}_{run_state.order[:8]}"
        capacity = plan.capacity
        media_set = describe(
            out,
            MediaSet(plan.kind, run, run_state.started, plan.cover, capacity.disc, capacity.size_bytes, volumes),
        )
        if images:
            media_set = make_images(out, media_set, progress)
        if paperwork:
            paperwork(out, media_set)
        write_run_state(out, replace(run_state, finished=True))
    return media_set


def _with_extras(plan: PlainPlan, extras: Callable[[Lot], Sequence[Piece]]) -> PlainPlan:
    media, states = [], dict(plan.states)
    for lot in plan.media:
        more = extras(lot)
        states |= {piece.source: _state(piece.source.stat()) for piece in more if isinstance(piece.source, Path)}
        measured = replace(plan, states=states)
        used, size = lot.used_bytes + _group(measured, more).total, lot.size_bytes + sum(map(measured.size_of, more))
        for fault in _path_faults([*lot.pieces, *more]):
            raise Refusal(fault.code, fault.subject, fault.message)
        if used > plan.capacity.size_bytes:
            limit = size_text(plan.capacity.size_bytes)
            raise Refusal("too-big", lot.name, Message("media.image_too_big", size=size_text(used), limit=limit))
        media.append(Lot(lot.number, lot.name, (*lot.bundles, Bundle("", more)), size, used))
    return replace(plan, media=tuple(media), states=states)


def _write_lot(plan: PlainPlan, lot: Lot, root: Path, progress: Progress) -> Volume:
    (root / layout.CHECKSUMS).unlink(missing_ok=True)
    _clear(root, {root / piece.path for piece in lot.pieces})
    digests = {piece.path: _write_piece(plan, piece, root / piece.path, progress) for piece in lot.pieces}
    checksums = format_checksums(digests)
    files.write_bytes(root / layout.CHECKSUMS, checksums)
    return Volume(lot.name, lot.number, 0, lot.records, len(digests), lot.size_bytes, list_sha256(checksums))


def _clear(root: Path, wanted: set[Path]) -> None:
    """Removes from a medium's folder what an earlier attempt put there and the plan no longer has."""
    for directory, _, names in os.walk(root, topdown=False):
        for path in {Path(directory, name) for name in names} - wanted:
            path.unlink()
        with suppress(OSError):  # it is not empty
            Path(directory).rmdir()


def _write_piece(plan: PlainPlan, piece: Piece, target: Path, progress: Progress) -> str:
    source, size = piece.source, plan.size_of(piece)
    target.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(source, bytes):
        files.write_bytes(target, source)
        progress.advance(size)
        return hashlib.sha256(source).hexdigest()
    is_there = target.is_file() and target.stat().st_size == size
    if is_there and (kept := sha256_of(target, progress)) == sha256_of(source, progress):
        progress.advance(size)
        return kept
    digest = hashlib.sha256()
    with source.open("rb") as original, files.atomic_write(target, size) as stream:
        while chunk := original.read(files.CHUNK_BYTES):
            digest.update(chunk)
            stream.write(chunk)
            progress.advance(len(chunk))
        if _state(source.stat()) != plan.states[source] or stream.tell() != size:
            raise Refusal("file-changed", source, Message("media.source_changed", path=source))
        stream.flush()
        if sha256_of(Path(stream.name), progress) != digest.hexdigest():
            raise Refusal("read-back", target, Message("media.copy_differs", path=target))
    return digest.hexdigest()
