"""Decides, before anything is written, how big each package will be and on which medium it goes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache

from neopack_core.formats.archive_messages.table import encode_row
from neopack_core.formats.archive_messages.transfer_list import TRANSLIST, TRANSLIST_END, Dispatch
from neopack_core.formats.neo.compose import Composer
from neopack_core.formats.neo.elements import SIGNED_OBJECT
from neopack_core.formats.neo.render import Pieces, fingerprint, render
from neopack_core.formats.neo.writer import PackageWriter
from neopack_core.formats.signing.keys import Keys, check_keys
from neopack_core.model.identifiers import FolderId, RecordId
from neopack_core.model.records import Content, Folder, Record
from neopack_core.model.settings import Settings
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Finding, error, has_errors
from neopack_core.plumbing.messages import Message, size_text
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.review import LeftOut, Review
from neopack_core.steps.checks.sender import round_faults
from neopack_core.steps.media import layout
from neopack_core.steps.media.capacity import Capacity
from neopack_core.steps.media.split import Group, split
from neopack_core.steps.screening.model import Scan, ScanResult

# Every date has a fixed width, so sizes do not depend on when the packages are written.
_ANY_TIME = datetime(2000, 1, 1)


@dataclass(frozen=True, slots=True)
class Options:
    year: int
    round: int
    capacity: Capacity
    keep_order: bool = False
    skip_invalid: bool = False
    verify: bool = True
    images: bool = False
    copies: bool = True
    is_practice: bool = False  # the demo or the practice wizard, which leave no trace in the ledger
    screens: bool = True  # for personal numbers
    declared_scan: Scan | None = None


@dataclass(frozen=True, slots=True)
class PlannedPackage:
    """A record's package, or the folder's own if ``record`` is None.

    ``row_bytes`` is what it adds to its list. ``fingerprint`` changes when its metadata does,
    or the size or time of one of its files.
    """

    folder: Folder
    record: Record | None
    parts: Sequence[Record] = ()
    other_volumes: Sequence[Folder] = ()
    size_bytes: int = 0
    row_bytes: int = 0
    fingerprint: str = ""

    @property
    def id(self) -> FolderId | RecordId:
        return (self.record or self.folder).id

    @property
    def finished(self) -> Content | None:
        """The package itself, if the source already is one."""
        return (self.record or self.folder).package

    @property
    def file_name(self) -> str:
        return layout.package_name(self.id)

    def rendered(self, composer: Composer) -> Pieces:
        """Its SignedObject."""
        if self.record:
            return render(SIGNED_OBJECT, composer.record(self.record, self.folder, self.parts))
        return render(SIGNED_OBJECT, composer.folder(self.folder, self.other_volumes))


@dataclass(frozen=True, slots=True)
class PlannedDirectory:
    """What one medium holds of one folder. Its size includes the list and the END file."""

    folder: Folder
    packages: tuple[PlannedPackage, ...]
    size_bytes: int

    @property
    def records(self) -> int:
        return sum(package.record is not None for package in self.packages)

    @property
    def is_whole(self) -> bool:
        return len(self.packages) == len(self.folder.records) + 1


@dataclass(frozen=True, slots=True)
class Medium:
    """``used_bytes`` is what counts against the capacity: on a disc, the file system too."""

    number: int
    name: str
    directories: tuple[PlannedDirectory, ...]
    used_bytes: int

    @property
    def size_bytes(self) -> int:
        return sum(directory.size_bytes for directory in self.directories)

    @property
    def records(self) -> int:
        return sum(directory.records for directory in self.directories)


@dataclass(frozen=True, slots=True)
class Plan:
    """With no ``media``, the ``findings`` say why nothing may be written."""

    review: Review
    settings: Settings
    keys: Keys
    options: Options
    media: tuple[Medium, ...]
    left_out: tuple[LeftOut, ...]
    findings: tuple[Finding, ...]
    measured: Sequence[Sequence[PlannedPackage]] = ()

    @property
    def size_bytes(self) -> int:
        return sum(medium.size_bytes for medium in self.media)

    @property
    def records(self) -> int:
        return sum(medium.records for medium in self.media)

    @property
    def scan(self) -> Scan:
        """neopack's own virus check where that was whole, and else the clerk's if there is one."""
        own = self.review.screening.scan
        return own if own.result is ScanResult.CLEAN else self.options.declared_scan or own

    def dispatch(self, started: datetime) -> Dispatch:
        return Dispatch(self.settings.agency.code, self.options.year, self.options.round, started)


def plan_transfer(
    review: Review, settings: Settings, keys: Keys, options: Options, progress: Progress, earlier: Plan | None = None
) -> Plan:
    """An ``earlier`` plan of the same records spares measuring them again for other options."""
    blocking = [*round_faults(options.year, options.round), *check_keys(keys, clock.now())]
    plan = Plan(review, settings, keys, options, (), review.left_out, (*review.findings, *blocking))
    if has_errors(blocking) or not review.allows_packing(skip_invalid=options.skip_invalid):
        return plan
    planner = _Planner(plan)
    folders = review.folders
    is_same = earlier and earlier.review is review and earlier.keys is keys and earlier.settings == settings
    packages = earlier.measured if earlier and is_same and earlier.measured else planner.measure(folders, progress)
    plan = replace(plan, measured=packages)
    while True:
        faults = {package.id: fault for group in packages for package in group if (fault := planner.fault(package))}
        if not faults:
            break
        found = list(faults.values())
        # A finished folder's package lists its records, and cannot be changed to go without one.
        for folder in folders:
            if folder.package and (fault := next(filter(None, (faults.get(r.id) for r in folder.records)), None)):
                faults.setdefault(folder.id, fault)
        # Leaving a record out changes its folder's package, so everything is measured again.
        left_out = [
            LeftOut(str(record.id), record.title, (fault,))
            for folder in folders
            for record in folder.records
            if (fault := faults.get(record.id) or faults.get(folder.id))
        ]
        plan = replace(plan, left_out=(*plan.left_out, *left_out), findings=(*plan.findings, *found))
        if not options.skip_invalid:
            return plan
        kept = (replace(f, records=tuple(r for r in f.records if r.id not in faults)) for f in folders)
        folders = tuple(folder for folder in kept if folder.records and folder.id not in faults)
        packages = planner.measure(folders, progress)
    return replace(plan, media=tuple(planner.share_out(packages)))


def count_media(plan: Plan, capacity: Capacity) -> int | None:
    """How many media of another capacity the same packages would take, or None if one of them would fit on none."""
    planner = _Planner(replace(plan, options=replace(plan.options, capacity=capacity)))
    if any(planner.is_too_big(package) for group in plan.measured for package in group):
        return None
    return sum(1 for _ in planner.share_out(plan.measured))


def measure_packages(
    review: Review, settings: Settings, keys: Keys, options: Options, progress: Progress
) -> Sequence[Sequence[PlannedPackage]]:
    """Each folder's packages with their sizes, whether or not the keys could sign them today."""
    return _Planner(Plan(review, settings, keys, options, (), (), ())).measure(review.folders, progress)


class _Planner:
    def __init__(self, plan: Plan) -> None:
        self._settings, self._options, self._capacity = plan.settings, plan.options, plan.options.capacity
        self._dispatch = plan.dispatch(_ANY_TIME)
        self._composer = Composer(plan.settings, _ANY_TIME)
        self._writer = PackageWriter(plan.keys, plan.settings.archive, _ANY_TIME)
        self._room = self._capacity.size_bytes - self._capacity.base_cost
        self._overhead = cache(self._overhead_of)

    def measure(self, folders: Sequence[Folder], progress: Progress) -> list[list[PlannedPackage]]:
        """Each folder's packages, its own first."""
        parts: dict[RecordId, list[Record]] = defaultdict(list)
        volumes: dict[str, list[Folder]] = defaultdict(list)
        for folder in folders:
            volumes[folder.id.series].append(folder)
            for record in folder.records:
                if record.id.part:
                    parts[record.id.whole].append(record)
        progress.start(Message("stage.planning"), sum(len(folder.records) + 1 for folder in folders))
        groups = []
        for folder in folders:
            others = [volume for volume in volumes[folder.id.series] if volume is not folder]
            own = PlannedPackage(folder, None, other_volumes=others)
            records = (PlannedPackage(folder, record, parts.get(record.id, ())) for record in folder.records)
            groups.append([self._measured(package, progress) for package in (own, *records)])
        return groups

    def _measured(self, package: PlannedPackage, progress: Progress) -> PlannedPackage:
        progress.advance()
        pieces: Pieces = [finished] if (finished := package.finished) else package.rendered(self._composer)
        size = finished.size_bytes if finished else self._writer.size_bytes(pieces)
        row = encode_row(TRANSLIST, self._dispatch.list_row(package.id, package.file_name), self._settings.archive)
        described = (package.folder, package.record, package.parts, package.other_volumes)
        return PlannedPackage(*described, size, len(row), fingerprint(pieces))

    def is_too_big(self, package: PlannedPackage) -> bool:
        return self._cost(package) + self._overhead(len(package.folder.records)) > self._room

    def fault(self, package: PlannedPackage) -> Finding | None:
        """Why the package can go on no medium, if so."""
        if self.is_too_big(package):
            title, size, limit = (package.record or package.folder).title, package.size_bytes, self._capacity.size_bytes
            message = Message("transfer.too_big", title=title, size=size_text(size), limit=size_text(limit))
            return error("too-big", package.id, message)
        if self._settings.archive.schema and not package.finished:
            return next(iter(self._writer.check(package.rendered(self._composer), str(package.id))), None)
        return None

    def share_out(self, packages: Sequence[Sequence[PlannedPackage]]) -> Iterator[Medium]:
        groups = [Group([self._cost(p) for p in group], self._overhead(len(group) - 1)) for group in packages]
        for number, shares in enumerate(split(groups, self._room, keep_order=self._options.keep_order), 1):
            directories = (self._directory([packages[s.group][member] for member in s.members]) for s in shares)
            name = layout.split_name(self._options.year, number)
            yield Medium(number, name, tuple(directories), self._capacity.base_cost + sum(s.cost for s in shares))

    def _directory(self, packages: Sequence[PlannedPackage]) -> PlannedDirectory:
        records = sum(package.record is not None for package in packages)
        size = sum(package.size_bytes + package.row_bytes for package in packages) + self._end_bytes(records)
        return PlannedDirectory(packages[0].folder, tuple(packages), size)

    def _cost(self, package: PlannedPackage) -> int:
        return self._capacity.file_cost(package.size_bytes) + package.row_bytes

    def _overhead_of(self, records: int) -> int:
        """A folder's two directories, its END file, and its list but for the rows."""
        capacity = self._capacity
        empty_list = capacity.file_cost(0) + capacity.rounding_cost
        return 2 * capacity.directory_cost + empty_list + capacity.file_cost(self._end_bytes(records))

    def _end_bytes(self, records: int) -> int:
        row = self._dispatch.end_row(1, records, self._settings.sender)
        return len(encode_row(TRANSLIST_END, row, self._settings.archive))
