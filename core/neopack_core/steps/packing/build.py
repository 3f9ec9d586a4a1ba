"""Carries out a plan: writes the packages and their lists, then reads everything back."""

import hashlib
from collections.abc import Iterator
from contextlib import closing, nullcontext
from dataclasses import replace
from pathlib import Path

from neopack_core.formats.archive_messages.table import encode_row
from neopack_core.formats.archive_messages.transfer_list import TRANSLIST, TRANSLIST_END
from neopack_core.formats.neo.compose import Composer
from neopack_core.formats.signing import certificates
from neopack_core.plumbing import clock, files
from neopack_core.plumbing.findings import Finding, error
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.names import safe_name
from neopack_core.plumbing.processes import keeping_workers, map_in_workers
from neopack_core.plumbing.progress import Progress
from neopack_core.plumbing.threads import Beside
from neopack_core.steps.checks.medium import Verification
from neopack_core.steps.checks.review import LeftOut
from neopack_core.steps.media import layout
from neopack_core.steps.media.checksums import format_checksums
from neopack_core.steps.media.image_writer import describe, list_sha256
from neopack_core.steps.media.media_set import (
    TRANSFER,
    Cover,
    Declared,
    MediaSet,
    Volume,
    transfer_run,
)
from neopack_core.steps.media.run_state import RunState, write_run_state
from neopack_core.steps.packing.annexes import boxes, encrypted_files, write_annexes
from neopack_core.steps.packing.output import claim_output, directory_path
from neopack_core.steps.packing.paperwork import transfer_list, write_report
from neopack_core.steps.packing.plan import Plan, PlannedDirectory
from neopack_core.steps.packing.proving import verify_and_image
from neopack_core.steps.packing.report import Report
from neopack_core.steps.packing.storing import Order, Stored, Storer
from neopack_core.steps.paperwork.papers import TRANSFER_LIST, prepare_printing, refresh_papers

__all__ = ["Report", "build"]


def build(plan: Plan, out: Path, progress: Progress) -> Report:
    """Calling it again after any interruption keeps the finished packages and images, and writes the rest.

    The run is marked finished last of all, so that ``verify`` fails it and ``burn`` refuses it until then.
    """
    if not plan.media:
        raise ValueError("the plan's findings allow nothing to be written")
    shown, out = out.absolute(), files.long_path(out)
    list_path = out / layout.HANDOVER / TRANSFER_LIST
    with (
        claim_output(plan, out) as run_state,
        Beside(lambda side: transfer_list(list_path, plan, side), progress) as listing,  # while this thread waits
    ):
        builder = _Builder(plan, out, run_state, progress)
        verification, media_set = None, None
        with keeping_workers() if plan.options.verify else nullcontext():
            builder.write_all()
            if not builder.faults:
                with Beside(lambda _: prepare_printing(), progress):
                    verification, media_set = verify_and_image(plan, out, describe(out, builder.media_set()), progress)
        splits = tuple(shown / layout.split_path(builder.dispatch, medium.number) for medium in plan.media)
        findings = [*plan.findings, *builder.faults]
        report = Report(plan, shown, splits, builder.packed, builder.kept, tuple(builder.failed), None, ())
        if not report.adds_up:
            findings.append(error("count", shown, Message("transfer.gap", picked=report.picked, packed=report.packed)))
        if builder.faults:
            findings.append(error("unfinished", shown, Message("medium.unfinished")))
            report = replace(report, splits=())
        else:
            report = replace(report, verification=verification, media_set=media_set)
            findings += _new_findings(verification, findings) if verification else ()
        report = replace(report, findings=tuple(findings))
        if report.is_ready and report.media_set:
            progress.start(Message("transfer.papers"))
            refresh_papers(out, report.media_set)
            files.write_bytes(list_path, listing.result())
            write_annexes(out, plan, report.media_set)
        write_report(out, report)
        write_run_state(out, replace(run_state, finished=run_state.finished or report.is_ready))
        return report


def _new_findings(verification: Verification, known: list[Finding]) -> Iterator[Finding]:
    """Reading back repeats the warnings that the review gave."""
    said = {(finding.code, finding.subject) for finding in known}
    return (f for f in verification.findings if f.is_error or (f.code, f.subject) not in said)


class _Builder:
    def __init__(self, plan: Plan, out: Path, run_state: RunState, progress: Progress) -> None:
        self._plan, self._out, self._progress = plan, out, progress
        self._composer = Composer(plan.settings, run_state.started)
        self.dispatch = plan.dispatch(run_state.started)
        self.packed = self.kept = 0
        self.failed: list[LeftOut] = []
        self.faults: list[Finding] = []
        self._volumes: list[Volume] = []

    def write_all(self) -> None:
        plan = self._plan
        sizes = [package.size_bytes for medium in plan.media for d in medium.directories for package in d.packages]
        self._progress.start(Message("stage.writing"), sum(sizes), in_bytes=True)
        storer = Storer(plan.keys, plan.settings.archive, clock.now())
        with closing(map_in_workers(storer, self._orders(), sizes, self._progress, writes=True)) as results:
            for medium in self._plan.media:
                digests: dict[str, str] = {}
                for directory in medium.directories:
                    place = directory_path(self._out, self.dispatch, medium, directory)
                    written = self._finish(directory, place, [next(results) for _ in directory.packages])
                    inner = place.relative_to(self._out).as_posix()
                    digests |= {f"{inner}/{name}": sha256 for name, sha256 in written.items()}
                if not self.faults:
                    checksums = self._out / layout.checksums_path(medium.name)
                    checksums.parent.mkdir(exist_ok=True)
                    files.write_bytes(checksums, listed := format_checksums(digests))
                    counts = (len(medium.directories), medium.records, len(digests), medium.size_bytes)
                    self._volumes.append(Volume(medium.name, medium.number, *counts, list_sha256(listed)))
            next(results, None)
        for authority in (*self._plan.keys.agency.loose_authorities, *self._plan.keys.system.loose_authorities):
            name = safe_name(f"{certificates.common_name(authority.subject)}-{authority.serial_number:x}.cer")
            files.write_bytes(self._out / layout.HANDOVER / name, certificates.der(authority))

    def media_set(self) -> MediaSet:
        plan, dispatch = self._plan, self.dispatch
        agency, sender, capacity = plan.settings.agency, plan.settings.sender, plan.options.capacity
        cover = Cover(
            title="",
            agency=agency.name,
            year=dispatch.year,
            round=dispatch.round,
            agency_code=agency.code,
            sender_department=sender.department,
            sender_position=sender.position,
            sender=sender.name,
            is_practice=plan.keys.are_for_practice,
        )
        run = transfer_run(agency.code, dispatch.round_code, clock.stamp(dispatch.started))
        folders = len({directory.folder.id for medium in plan.media for directory in medium.directories})
        scan = plan.scan
        declared = Declared(
            scan.result.value,
            scan.product,
            scan.definitions,
            scanned=scan.scanned,
            unscanned=scan.unscanned,
            infected=scan.infected,
            encrypted_files=len(encrypted_files(plan)),
            boxed_items=sum(map(len, boxes(plan).values())),
        )
        media = (capacity.disc, capacity.size_bytes, tuple(self._volumes))
        return MediaSet(TRANSFER, run, dispatch.started, cover, *media, folders, declared)

    def _finish(self, directory: PlannedDirectory, place: Path, results: list[Stored]) -> dict[str, str]:
        """Writes the list and, last, the END file, which only a complete directory gets. Returns each file's hash."""
        digests = {}
        for package, result in zip(directory.packages, results, strict=True):
            digests[f"{layout.PACKAGES}/{package.file_name}"] = result.sha256
            self.kept += result.was_kept
            if result.fault:
                self.faults.append(result.fault)
            if package.record and result.fault:
                self.failed.append(LeftOut(str(package.id), package.record.title, (result.fault,)))
            elif package.record:
                self.packed += 1
        if any(result.fault for result in results):
            return {}
        files.sync_directory(place / layout.PACKAGES)
        settings, dispatch = self._plan.settings, self.dispatch
        rows = (dispatch.list_row(package.id, package.file_name) for package in directory.packages)
        end = dispatch.end_row(len(directory.packages) - directory.records, directory.records, settings.sender)
        for name, content in (
            (dispatch.list_name, b"".join(encode_row(TRANSLIST, row, settings.archive) for row in rows)),
            (dispatch.end_name, encode_row(TRANSLIST_END, end, settings.archive)),
        ):
            files.write_bytes(place / name, content)
            files.sync_directory(place)
            digests[name] = hashlib.sha256(content).hexdigest()
        return digests

    def _orders(self) -> Iterator[Order]:
        for medium in self._plan.media:
            for directory in medium.directories:
                place = directory_path(self._out, self.dispatch, medium, directory) / layout.PACKAGES
                for package in directory.packages:
                    source = package.finished or package.rendered(self._composer)
                    yield Order(str(package.id), source, package.size_bytes, place, package.file_name)
