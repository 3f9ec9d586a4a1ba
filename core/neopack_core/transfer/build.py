"""Carries out a plan: writes the packages and their lists, then reads everything back."""

import hashlib
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

from neopack_core import clock, files
from neopack_core.checks.medium import Verification, verify_paths
from neopack_core.checks.review import LeftOut
from neopack_core.exchange.table import encode_row
from neopack_core.exchange.transfer_list import TRANSLIST, TRANSLIST_END
from neopack_core.findings import Finding, Refusal, error, has_errors
from neopack_core.media import layout
from neopack_core.media.checksums import format_checksums, sha256_of
from neopack_core.media.consignment import TRANSFER, Consignment, Cover, Volume, transfer_run
from neopack_core.media.imaging import describe, list_sha256, make_images
from neopack_core.media.manifest import Manifest, write_manifest
from neopack_core.messages import Message
from neopack_core.names import safe_name
from neopack_core.neo.compose import Composer
from neopack_core.neo.payload import read_unchanged
from neopack_core.neo.reader import read_package
from neopack_core.neo.verify import Criteria, criteria_for, verify_package
from neopack_core.neo.writer import PackageWriter
from neopack_core.paperwork.papers import refresh_papers
from neopack_core.parallel import map_in_order
from neopack_core.progress import Progress
from neopack_core.records.model import Content
from neopack_core.signing import certificates
from neopack_core.transfer.output import claim_output, directory_path
from neopack_core.transfer.paperwork import write_report, write_transfer_list
from neopack_core.transfer.plan import Plan, PlannedDirectory, PlannedPackage
from neopack_core.transfer.report import Report

__all__ = ["Report", "build"]


def build(plan: Plan, out: Path, progress: Progress) -> Report:
    """Calling it again after any interruption keeps the finished packages and images, and writes the rest.

    The run is marked finished last of all, so that ``verify`` fails it and ``burn`` refuses it until then.
    """
    if not plan.media:
        raise ValueError("the plan's findings allow nothing to be written")
    shown, out = out.absolute(), files.long_path(out)
    with claim_output(plan, out) as manifest:
        builder = _Builder(plan, out, manifest, progress)
        builder.write_all()
        splits = tuple(shown / layout.split_path(builder.dispatch, medium.number) for medium in plan.media)
        findings = [*plan.findings, *builder.faults]
        report = Report(plan, shown, splits, builder.packed, builder.kept, tuple(builder.failed), None, ())
        if not report.adds_up:
            findings.append(error("count", shown, Message("transfer.gap", picked=report.picked, packed=report.packed)))
        if builder.faults:
            findings.append(error("unfinished", shown, Message("medium.unfinished")))
            report = replace(report, splits=())
        else:
            report = replace(report, consignment=describe(out, builder.consignment()))
            if plan.options.verify:
                criteria = criteria_for(plan.settings).for_own(plan.keys)
                verification = verify_paths([out], criteria, progress, is_building=True)
                report = replace(report, verification=verification)
                findings += _new_findings(verification, findings)
        report = replace(report, findings=tuple(findings))
        if report.is_ready:
            report = _complete(report, out, progress)
        write_report(out, report)
        write_manifest(out, replace(manifest, finished=manifest.finished or report.is_ready))
        return report


def _complete(report: Report, out: Path, progress: Progress) -> Report:
    """The images, if they are wanted or the folder has had some, and the papers."""
    consignment = report.consignment
    assert consignment is not None
    if report.plan.options.images or (out / layout.IMAGES).is_dir():
        consignment = make_images(out, consignment, progress)
    progress.start(Message("transfer.papers"))
    refresh_papers(out, consignment)
    write_transfer_list(out, report.plan)
    return replace(report, consignment=consignment)


def _new_findings(verification: Verification, known: list[Finding]) -> Iterator[Finding]:
    """Reading back repeats the warnings that the review gave."""
    said = {(finding.code, finding.subject) for finding in known}
    return (f for f in verification.findings if f.is_error or (f.code, f.subject) not in said)


@dataclass(frozen=True, slots=True)
class _Written:
    sha256: str = ""
    was_kept: bool = False
    fault: Finding | None = None


class _Builder:
    def __init__(self, plan: Plan, out: Path, manifest: Manifest, progress: Progress) -> None:
        self._plan, self._out, self._progress = plan, out, progress
        self._composer = Composer(plan.settings, manifest.started)
        self._writer = PackageWriter(plan.keys, plan.settings.archive, clock.now())
        self.dispatch = plan.dispatch(manifest.started)
        self.packed = self.kept = 0
        self.failed: list[LeftOut] = []
        self.faults: list[Finding] = []
        self._volumes: list[Volume] = []

    def write_all(self) -> None:
        jobs = [
            (package, directory_path(self._out, self.dispatch, medium, directory) / layout.PACKAGES)
            for medium in self._plan.media
            for directory in medium.directories
            for package in directory.packages
        ]
        self._progress.start(Message("stage.writing"), sum(package.size_bytes for package, _ in jobs), in_bytes=True)
        with closing(map_in_order(lambda job: self._package(*job), jobs, self._progress)) as results:
            for medium in self._plan.media:
                digests: dict[str, str] = {}
                for directory in medium.directories:
                    place = directory_path(self._out, self.dispatch, medium, directory)
                    written = self._finish(directory, place, [next(results) for _ in directory.packages])
                    digests |= {path.relative_to(self._out).as_posix(): sha256 for path, sha256 in written.items()}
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

    def consignment(self) -> Consignment:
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
        volumes = tuple(self._volumes)
        return Consignment(TRANSFER, run, dispatch.started, cover, capacity.disc, capacity.size_bytes, volumes, folders)

    def _finish(self, directory: PlannedDirectory, place: Path, results: list[_Written]) -> dict[Path, str]:
        """Writes the list and, last, the END file, which only a complete directory gets. Returns each file's hash."""
        digests = {}
        for package, result in zip(directory.packages, results, strict=True):
            digests[place / layout.PACKAGES / package.file_name] = result.sha256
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
            digests[place / name] = hashlib.sha256(content).hexdigest()
        return digests

    def _package(self, package: PlannedPackage, directory: Path) -> _Written:
        """A fault in a source fails its record alone. A fault of the output stops the job."""
        directory.mkdir(parents=True, exist_ok=True)
        path = directory / package.file_name
        try:
            if path.exists():
                if sha256 := self._keepable(package, path):
                    self._progress.advance(package.size_bytes)
                    return _Written(sha256, was_kept=True)
                path.unlink()
            with files.atomic_write(path) as stream:
                if package.finished:
                    sha256 = self._copy(package.finished, stream)
                else:
                    sha256 = self._writer.write(
                        package.signed_object(self._composer), str(package.id), stream, self._progress
                    )
                if stream.tell() != package.size_bytes:
                    raise RuntimeError(f"{package.id}: planned {package.size_bytes} bytes, wrote {stream.tell()}")
        except Refusal as refusal:
            if refusal.finding.code == files.RENAME_DENIED:
                raise
            return _Written(fault=replace(refusal.finding, subject=str(package.id)))
        return _Written(sha256)

    def _copy(self, content: Content, stream: BinaryIO | None) -> str:
        digest = hashlib.sha256()
        for chunk in read_unchanged(content):
            digest.update(chunk)
            if stream:
                stream.write(chunk)
            self._progress.advance(len(chunk) if stream else 0)
        return digest.hexdigest()

    def _keepable(self, package: PlannedPackage, path: Path) -> str | None:
        """The hash of a package that is already there, if it is sound and holds just what would be written now."""
        if path.stat().st_size != package.size_bytes:
            return None
        silent = self._progress.silent()
        if package.finished:
            sha256 = sha256_of(path, silent)
            return sha256 if sha256 == self._copy(package.finished, None) else None
        try:
            earlier = read_package(path, silent, thorough=True)
        except Refusal:
            return None
        verdict, keys = verify_package(earlier, Criteria(), silent), self._plan.keys
        is_sound = not has_errors(verdict.findings) and verdict.signers == (
            keys.agency.certificate,
            keys.system.certificate,
        )
        wanted = self._writer.stored_digest(package.signed_object(self._composer), silent)
        return earlier.scan.file_sha256 if is_sound and earlier.scan.signed_sha256 == wanted else None
