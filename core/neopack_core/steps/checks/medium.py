"""Verifies whatever the user points at, from one package to a whole set of media."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib.resources.abc import Traversable
from itertools import islice
from pathlib import Path, PurePath

from neopack_core.formats.archive_messages.kinds import is_message_name, is_misnamed
from neopack_core.formats.archive_messages.parcels import check_messages
from neopack_core.formats.archive_messages.transfer_list import END_NAME, LIST_NAME
from neopack_core.formats.neo.verify import Criteria
from neopack_core.formats.siard.recognise import is_siard
from neopack_core.model.identifiers import FolderId
from neopack_core.model.settings import Codes
from neopack_core.plumbing.files import PARTIAL_SUFFIX
from neopack_core.plumbing.findings import Finding, Place, Refusal, error, explain, has_errors, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.lists import directory_faults
from neopack_core.steps.checks.package import Judged, judge_packages
from neopack_core.steps.checks.package_rules import rolled_up
from neopack_core.steps.checks.sets import Held, JudgedSet, Sighting, judge_in_turn, judge_together
from neopack_core.steps.checks.sums import Parts, Sums, unfinished
from neopack_core.steps.media import layout
from neopack_core.steps.media.discovery import FolderDirectory, Survey, is_package, survey
from neopack_core.steps.media.media_set import TRANSFER, output_folder_of, transfer_run
from neopack_core.steps.media.readme import Mark
from neopack_core.steps.media.run_state import RunState, read_run_state

_Directories = Sequence[tuple[FolderDirectory, Sequence[Judged]]]


@dataclass(frozen=True, slots=True)
class Verification:
    """The counts are of what was read: packages, files named by a checksum list, messages and SIARD archives."""

    packages: int
    findings: tuple[Finding, ...]
    judged: tuple[Judged, ...] = ()
    files: int = 0
    messages: int = 0
    archives: int = 0
    media: JudgedSet = field(default_factory=JudgedSet)

    @property
    def passed(self) -> bool:
        return not has_errors(self.findings)

    @property
    def lacks_only_media(self) -> bool:
        """Whether all is well with a set that is checked in turn, but for the media that are still to come."""
        return {finding.code for finding in self.findings if finding.is_error} == {"medium-missing"}

    @property
    def verdict(self) -> Message:
        if self.packages or not (self.files or self.messages or self.archives):
            return Message("cli.passed" if self.passed else "cli.failed", count=self.packages)
        count = self.files or self.messages + self.archives
        return Message("medium.files_passed" if self.passed else "medium.files_failed", count=count)

    @property
    def standing(self) -> Message | None:
        """How much of the set has been seen, where the media tell its size."""
        media = self.media
        if not media.total:
            return None
        if media.missing:
            seen = ", ".join(each.name for each in media.media)
            return Message("medium.set_partial", seen=seen, total=media.total, missing=", ".join(media.missing[:20]))
        return Message("medium.set_complete", total=media.total)


@dataclass(slots=True)
class _Examined:
    """One path, judged by itself."""

    findings: list[Finding] = field(default_factory=list)
    judged: list[Judged] = field(default_factory=list)
    sightings: list[Sighting] = field(default_factory=list)
    files: int = 0
    messages: int = 0
    archives: int = 0
    is_output: bool = False


def verify_paths(
    paths: Sequence[Path],
    criteria: Criteria,
    progress: Progress,
    *,
    earlier: Sequence[Sighting] | None = None,
    is_building: bool = False,
    hashes_packages: bool = True,
) -> Verification:
    """With ``earlier``, the paths are the next media of a set that is checked in turn.

    ``is_building`` is for a run that reads itself back, before it makes its images and calls itself finished. Without
    ``hashes_packages``, comparing them with their checksum lists is left to the caller.
    """
    for path in paths:
        path.stat()
    parts = [
        _examine(path, criteria, progress, is_building=is_building, hashes_packages=hashes_packages) for path in paths
    ]
    sightings = [each for part in parts for each in part.sightings]
    if earlier is None:
        media = judge_together(sightings, is_whole=any(part.is_output for part in parts))
    else:
        media = judge_in_turn(earlier, sightings)
    judged = tuple(package for part in parts for package in part.judged)
    findings = rolled_up(finding for part in parts for finding in part.findings)
    findings += dict.fromkeys(notice for package in judged for notice in package.notices)
    findings += _code_faults(judged, criteria.codes) if judged and criteria.codes else ()
    said = {(finding.code, finding.subject) for finding in findings if finding.code in ("medium-missing", "mixed-runs")}
    findings += (finding for finding in media.findings if (finding.code, finding.subject) not in said)
    counts = (sum(getattr(part, name) for part in parts) for name in ("files", "messages", "archives"))
    files, messages, archives = counts
    return Verification(len(judged), tuple(findings), judged, files, messages, archives, media)


def _code_faults(judged: Sequence[Judged], codes: Codes) -> Iterator[Finding]:
    """A204 and A205, once for each folder."""
    from neopack_core.steps.checks.code_lists import open_code_lists

    lists = open_code_lists(codes)
    yield from lists.findings
    for folder in filter(None, map(FolderId.parse, dict.fromkeys(package.folder_id for package in judged))):
        yield from (finding for _, finding in lists.faults(folder))


def _examine(
    path: Path, criteria: Criteria, progress: Progress, *, is_building: bool, hashes_packages: bool
) -> _Examined:
    progress.start(Message("stage.looking"))
    result = _Examined()
    try:
        found = survey(path, progress)
    except Refusal as refusal:
        return _Examined([refusal.finding])
    if path.is_file() and found.loose and (is_message_name(path.name) or is_siard(path)):
        found.others[(path.name,)] = found.loose.pop()
    result.judged = judged = judge_packages(found.packages, criteria, progress, hashes_files=hashes_packages)

    each = iter(judged)
    directories = [(folder, list(islice(each, len(folder.packages)))) for folder in found.folders]
    findings = result.findings
    findings += [*found.faults, *(finding for package in judged for finding in package.findings)]
    for folder, packages in directories:
        progress.check()
        findings += directory_faults(folder, packages)
    findings += _stray_faults(found)
    sums = Sums(found, progress)
    totals = _take_outputs(path, found, sums, result, is_building=is_building)
    known = {str(package.file): package.sha256 for package in judged}
    findings += sums.faults(known, passed_over=() if hashes_packages else known)
    result.files = sums.files
    _check_others(found, result, progress)
    sightings = list(_sightings(found, directories, sums.marks, totals, findings))
    if loose := list(each):
        held = tuple(Held("", package.id, str(package.file), package.is_folder, ()) for package in loose)
        sightings = [replace(s, held=s.held + held) for s in sightings[:1]] + sightings[1:]
        sightings = sightings or [Sighting("", "", 0, 0, str(found.top), held)]
    holds_plain_files = result.files and any(mark.kind != TRANSFER for mark in sums.marks.values())
    if not (judged or holds_plain_files or result.messages or result.archives or found.faults):
        findings.append(error("no-packages", path, Message("medium.no_packages", path=path)))
    result.sightings = _marked(sightings, findings)
    return result


def _marked(sightings: Sequence[Sighting], findings: Sequence[Finding]) -> list[Sighting]:
    """An error in a file fails the medium that holds the file. Any other error fails them all."""
    roots, failed = {PurePath(each.where) for each in sightings}, set[PurePath]()
    for finding in (finding for finding in findings if finding.is_error):
        above = (finding.place.path, *finding.place.path.parents) if finding.place else ()
        failed |= roots.intersection(above) or roots
    return [replace(each, passed=PurePath(each.where) not in failed) for each in sightings]


def _take_outputs(path: Path, found: Survey, sums: Sums, result: _Examined, *, is_building: bool) -> dict[Parts, int]:
    """Checks each output folder against what it says of itself. Returns how many media each has."""
    totals = {}
    around = output_folder_of(path) if found.top.is_dir() and () not in found.outputs else None
    for parts, out in (*found.outputs.items(), *([(None, around)] if around else ())):
        try:
            run_state = read_run_state(out)
            if run_state and not (run_state.finished or is_building):
                result.findings.append(error("unfinished", out, Message("medium.unfinished")))
            elif run_state and parts is not None:
                result.is_output, totals[parts] = True, len(run_state.splits)
                result.findings += _split_faults(parts, found, run_state, sums.marks)
                sums.take_output(parts, out, run_state, with_images=not is_building)
        except (Refusal, OSError) as failure:
            result.findings.append(explain(failure))
    return totals


def _split_faults(out: Parts, found: Survey, run_state: RunState, marks: Mapping[Parts, Mark]) -> Iterator[Finding]:
    present = {folder.split for folder in found.folders if folder.path[: len(out)] == out}
    present |= {mark.name for path, mark in marks.items() if path == (*out, mark.name)}
    for split in run_state.splits:
        if split not in present:
            yield error("medium-missing", split, Message("medium.split_missing", name=split))
    for split in sorted(present - {*run_state.splits}):
        yield error("mixed-runs", split, Message("medium.split_foreign", name=split))


def _stray_faults(found: Survey) -> Iterator[Finding]:
    beside = (file for folder in found.folders for file in folder.files)
    others = (file for file in beside if not (LIST_NAME.fullmatch(file.name) or END_NAME.fullmatch(file.name)))
    for file in (*found.strays, *others):
        if file.name.endswith(PARTIAL_SUFFIX):
            yield unfinished(file)
        elif is_package(file):
            yield error("A303", file, Message("medium.unlisted", name=file.name), Place.of(file))
        else:
            yield warning("stray-file", file, Message("medium.stray"), Place.of(file))


def _check_others(found: Survey, result: _Examined, progress: Progress) -> None:
    """The other messages of NAK 29-2, and SIARD archives."""
    others = found.others.values()
    if any(is_message_name(file.name) or is_misnamed(file.name) for file in others):
        images = [root for root in found.images if root is not found.top]
        for top in (found.top, *images):
            count, faults = check_messages(top, progress)
            result.messages += count
            result.findings += faults
    is_named = found.top.is_file() and not is_message_name(found.top.name)
    for file in others:
        if is_named or (file.name.lower().endswith(".siard") and not file.name.startswith("._")):
            from neopack_core.formats.siard.check import check_siard

            result.archives += 1
            result.findings += check_siard(file, progress)


def _sightings(
    found: Survey,
    directories: _Directories,
    marks: Mapping[Parts, Mark],
    totals: Mapping[Parts, int],
    findings: list[Finding],
) -> Iterator[Sighting]:
    """One for each split folder, and one for each note that has none beside it."""
    by_split: dict[Parts, list[tuple[FolderDirectory, Sequence[Judged]]]] = defaultdict(list)
    for directory in directories:
        by_split[directory[0].path[:-1]].append(directory)
    unclaimed = dict(marks)
    for path, members in by_split.items():
        lists = filter(None, (LIST_NAME.fullmatch(file.name) for folder, _ in members for file in folder.files))
        runs = Counter(transfer_run(each["agency"], each["round"], each["stamp"]) for each in lists)
        run, name, where = runs.most_common(1)[0][0] if runs else "", members[0][0].split, _where(found.top, path)
        if len(runs) > 1:
            findings.append(error("mixed-runs", where, Message("medium.mixed_runs", stamps=", ".join(sorted(runs)))))
        above = [path[:length] for length in range(len(path), -1, -1)]
        total = next((totals[parts] for parts in above if parts in totals), 0)
        for parts in above:
            if (mark := unclaimed.get(parts)) and mark.name == name and run in (mark.run, ""):
                run, total, where = mark.run, unclaimed.pop(parts).total, _where(found.top, parts)
        held = tuple(
            Held(folder.directory.name, package.id, str(package.file), package.is_folder, package.listed_records)
            for folder, packages in members
            for package in packages
        )
        number = int(match["number"][:6]) if (match := layout.SPLIT_NAME.fullmatch(name)) else 0
        yield Sighting(run, name, number, total, where, held)
    for path, mark in unclaimed.items():
        yield Sighting(mark.run, mark.name, mark.number, mark.total, _where(found.top, path))


def _where(top: Traversable, path: Parts) -> str:
    return str(Path(str(top), *path))
