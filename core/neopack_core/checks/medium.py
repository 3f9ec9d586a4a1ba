"""Verifies whatever the user points at, from one package to a whole output folder."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib.resources.abc import Traversable
from itertools import islice
from pathlib import Path

from neopack_core.checks.lists import directory_faults
from neopack_core.checks.package import Judged, judge_package
from neopack_core.exchange.transfer_list import END_NAME, LIST_NAME
from neopack_core.files import PARTIAL_SUFFIX
from neopack_core.findings import Finding, Place, Refusal, error, explain, has_errors, warning
from neopack_core.media import layout
from neopack_core.media.checksums import read_checksums, sha256_of
from neopack_core.media.manifest import Manifest, read_manifest
from neopack_core.media.survey import FolderDirectory, Survey, is_package, size_of, survey
from neopack_core.messages import Message
from neopack_core.neo.verify import Criteria
from neopack_core.parallel import map_in_order
from neopack_core.progress import Progress
from neopack_core.records.identifiers import package_spelling

_Directories = Sequence[tuple[FolderDirectory, Sequence[Judged]]]


@dataclass(frozen=True, slots=True)
class Verification:
    packages: int
    findings: tuple[Finding, ...]

    @property
    def passed(self) -> bool:
        return not has_errors(self.findings)


def verify_path(path: Path, criteria: Criteria, progress: Progress) -> Verification:
    progress.start(Message("stage.looking"))
    found = survey(path, progress)
    files = found.packages
    progress.start(Message("stage.verifying"), sum(map(size_of, files)), in_bytes=True)
    judged = list(map_in_order(lambda file: judge_package(file, criteria, progress), files, progress))

    each = iter(judged)
    directories = [(folder, list(islice(each, len(folder.packages)))) for folder in found.folders]
    findings = [finding for package in judged for finding in package.findings]
    findings += dict.fromkeys(notice for package in judged for notice in package.notices)
    for folder, packages in directories:
        progress.check()
        findings += directory_faults(folder, packages)
    findings += [*_stray_faults(found), *_duplicates(judged)]
    try:
        manifest = read_manifest(found.top) if found.top.is_dir() else None
        findings += _run_faults(found, manifest)
        findings += _folder_faults(directories, is_whole_run=manifest is not None)
        findings += _checksum_faults(found, manifest, judged, progress)
    except (Refusal, OSError) as failure:
        findings.append(explain(failure))
    if not judged:
        findings.append(error("no-packages", path, Message("medium.no_packages", path=path)))
    return Verification(len(judged), tuple(findings))


def _stray_faults(found: Survey) -> Iterator[Finding]:
    beside = (file for folder in found.folders for file in folder.files)
    others = (file for file in beside if not (LIST_NAME.fullmatch(file.name) or END_NAME.fullmatch(file.name)))
    for file in (*found.strays, *others):
        if file.name.endswith(PARTIAL_SUFFIX):
            yield error("unfinished", file, Message("medium.unfinished"), Place.of(file))
        elif is_package(file):
            yield error("A303", file, Message("medium.unlisted", name=file.name), Place.of(file))
        else:
            yield warning("stray-file", file, Message("medium.stray"), Place.of(file))


def _duplicates(judged: Sequence[Judged]) -> Iterator[Finding]:
    first: dict[str, Judged] = {}
    for package in judged:
        if package.id and (other := first.setdefault(package_spelling(package.id), package)) is not package:
            message = Message("checks.duplicate", id=package.id, other=other.file)
            yield error("B101", package.id, message, Place.of(package.file))


def _folder_faults(directories: _Directories, *, is_whole_run: bool) -> Iterator[Finding]:
    """A302, over all the media at hand. One medium alone cannot tell a lost record from one on the next medium."""
    is_one_medium = len({folder.path[:-1] for folder, _ in directories}) == 1
    by_number: dict[str, list[Judged]] = defaultdict(list)
    for folder, packages in directories:
        by_number[folder.directory.name] += packages
    for number, packages in by_number.items():
        if not all(package.id for package in packages):
            continue  # an unreadable package has its error, and might be any of them
        present = {package_spelling(package.id) for package in packages if not package.is_folder}
        own = next((package for package in packages if package.is_folder), None)
        listed = set(map(package_spelling, own.listed_records)) if own else present
        subject = own.id if own else number
        for identifier in sorted(present - listed):
            yield error("A302", subject, Message("medium.not_in_folder", id=identifier))
        if own is None or listed - present:
            absent = Message("medium.records_absent", count=len(listed - present), id=min(listed - present, default=""))
            what = absent if own else Message("medium.folder_absent")
            if is_one_medium and not is_whole_run:
                yield warning("A302", subject, Message("medium.maybe_elsewhere", what=what))
            else:
                yield error("A302", subject, Message("medium.nowhere", what=what))


def _run_faults(found: Survey, manifest: Manifest | None) -> Iterator[Finding]:
    stamps = {name["stamp"] for f in found.folders for file in f.files if (name := LIST_NAME.fullmatch(file.name))}
    if len(stamps) > 1:
        yield error("mixed-runs", found.top, Message("medium.mixed_runs", stamps=", ".join(sorted(stamps))))
    if manifest is None:
        return
    if not manifest.finished:
        yield error("unfinished", found.top, Message("medium.unfinished"))
        return
    present = {folder.split for folder in found.folders}
    for split in manifest.splits:
        if split not in present:
            yield error("medium-missing", split, Message("medium.split_missing", name=split))
    for split in sorted(present - {*manifest.splits}):
        yield error("mixed-runs", split, Message("medium.split_foreign", name=split))


def _checksum_faults(
    found: Survey, manifest: Manifest | None, judged: Sequence[Judged], progress: Progress
) -> Iterator[Finding]:
    """Compares the files with each checksum list, both ways."""
    known = {str(package.file): package.sha256 for package in judged}
    lists: list[tuple[tuple[str, ...], Traversable, str]] = [(path, file, "") for path, file in found.checksum_lists]
    if manifest and manifest.finished:
        lists += [((), found.top.joinpath(*layout.checksums_path(name).parts), name) for name in manifest.splits]
    for root, list_file, split in lists:
        expected = read_checksums(list_file)
        for name, digest in expected.items():
            parts = name.split("/")
            file = found.top.joinpath(*root, *parts)
            if ".." in parts or "" in parts or "\\" in name or ":" in name or not file.is_file():
                yield error("checksum", name, Message("medium.checksum_missing"), Place.of(name))
            elif (known.get(str(file)) or sha256_of(file, progress)) != digest:
                yield error("checksum", file, Message("medium.checksum_differs"), Place.of(file))
        for folder in found.folders:
            if folder.path[: len(root)] == root and split in ("", folder.split):
                here = "/".join(folder.path[len(root) :])
                names = [f.name for f in folder.files] + [f"{layout.PACKAGES}/{p.name}" for p in folder.packages]
                for name in names:
                    if f"{here}/{name}" not in expected and (name.endswith(".neo") or "_TRANSLIST_" in name):
                        yield error("checksum", f"{here}/{name}", Message("medium.checksum_unlisted"), Place.of(name))
