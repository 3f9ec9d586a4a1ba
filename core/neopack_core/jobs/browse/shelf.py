"""What is open in the viewer, as a tree of media, folders, records and files that is read only as far as it is looked at."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from importlib.resources.abc import Traversable
from itertools import islice
from pathlib import Path

from neopack_core.formats.archive_messages.table import read_rows
from neopack_core.formats.archive_messages.transfer_list import FOLDER, LIST_NAME, TRANSLIST
from neopack_core.formats.neo.reader import Package
from neopack_core.formats.neo.third_edition import is_third_edition
from neopack_core.jobs.browse.documents import Pair, plain_pair, stored_pair, unpacked_pair
from neopack_core.jobs.browse.salvage import read_what_is_there
from neopack_core.model.identifiers import RecordId, package_spelling
from neopack_core.model.records import Component, Folder, Record
from neopack_core.plumbing.findings import Finding, Place, Refusal, error, explain, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.names import fold
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media.discovery import FolderDirectory, is_package, survey
from neopack_core.steps.sources.picking import PRINTED_NUMBER

MOST_HITS = 1000

# Records whose metadata is not complete yet, each as its title and its files.
Incomplete = Sequence[tuple[str, Sequence[Component]]]


class Kind(Enum):
    MEDIUM = auto()
    FOLDER = auto()
    RECORD = auto()
    COMPONENT = auto()
    FILE = auto()


@dataclass(frozen=True, slots=True, eq=False)
class Item:
    """What is known of something without reading it. ``file`` is its package, or the file that it is.

    What is not yet packed has its ``folder`` and ``record`` instead. A component is the one at ``position`` of them.
    """

    kind: Kind
    id: str = ""
    title: str = ""
    file: Traversable | None = None
    directory: FolderDirectory | None = None
    folder: Folder | None = None
    record: Record | None = None
    position: int = 0
    members: tuple["Item", ...] = ()
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True, slots=True)
class Reading:
    """What reading an item adds. ``people`` are its creators, and the lines of its description, which name others."""

    id: str
    title: str
    children: tuple[Item, ...] = ()
    findings: tuple[Finding, ...] = ()
    department: str = ""
    people: tuple[str, ...] = ()


class Shelf:
    """Remembers each reading, and the last package, since that may have taken long to pass over."""

    def __init__(self, roots: Iterable[Item] = (), findings: Iterable[Finding] = ()) -> None:
        self.roots, self.findings = tuple(roots), tuple(findings)
        self._readings: dict[Item, Reading] = {}
        self._last: tuple[Traversable, tuple[Package | None, tuple[Finding, ...]]] | None = None

    def package(self, file: Traversable, progress: Progress) -> tuple[Package | None, tuple[Finding, ...]]:
        if (last := self._last) is None or last[0] is not file:
            self._last = last = file, read_what_is_there(file, progress)
        return last[1]

    def read(self, item: Item, progress: Progress) -> Reading:
        progress.check()
        if item not in self._readings:
            self._readings.setdefault(item, self._read(item, progress))
        return self._readings[item]

    def pairs(self, item: Item, progress: Progress) -> tuple[Pair, ...]:
        """The files of a record, or of the record that a component belongs to."""
        if item.file and (package := self.package(item.file, progress)[0]):
            return tuple(stored_pair(package, component) for component in package.components)
        if item.kind is Kind.RECORD and item.members:
            return tuple(plain_pair(member.file) for member in item.members if member.file)
        return tuple(map(unpacked_pair, item.record.components if item.record else ()))

    def search(self, query: str, progress: Progress) -> list[Item]:
        """The first folders, records and files that have every word. Case and spaces do not count.

        Titles and numbers are known from a folder's package. Its records' own are opened for the people and the
        description only if the folder names such a person, or if nothing is found without them.
        """
        words = [fold(package_spelling(word)) for word in query.split()]
        words = [word + "\0" if PRINTED_NUMBER.fullmatch(word) else word for word in words]
        for opens_all in (False, True):
            if hits := list(islice(self._hits(words, progress, opens_all=opens_all), MOST_HITS)):
                break
        return hits

    def _hits(self, words: Sequence[str], progress: Progress, *, opens_all: bool) -> Iterator[Item]:
        tops = [top for root in self.roots for top in (root.members if root.kind is Kind.MEDIUM else (root,))]
        quiet = progress.silent()
        for top in progress.over(Message("browse.searching"), tops):
            folder = self.read(top, quiet)
            opens = opens_all or top.file is None or any(word in map(fold, folder.people) for word in words)
            for item in self.walk([top], quiet):
                is_read = item is top or not item.title or (opens and item.kind is Kind.RECORD)
                known = self.read(item, quiet) if is_read else Reading(item.id, item.title)
                record = RecordId.parse(known.id)
                printed = f"{folder.department}-{record.serial.lstrip('0')}" if record else ""
                texts = (known.title, known.id, printed, *(known.people if record else ()))
                text = fold("\0".join(texts) + "\0").replace(" ", "")
                if all(word in text for word in words):
                    yield item

    def walk(self, items: Iterable[Item], progress: Progress) -> Iterator[Item]:
        """These and all below them, down to the records."""
        for item in items:
            yield item
            if item.kind in (Kind.MEDIUM, Kind.FOLDER):
                yield from self.walk(self.read(item, progress).children, progress)

    def _read(self, item: Item, progress: Progress) -> Reading:
        if item.members or item.kind not in (Kind.FOLDER, Kind.RECORD):
            return Reading(item.id, item.title, item.members, item.findings)
        package, faults = self.package(item.file, progress) if item.file else (None, ())
        identifier, title = (package.id, package.title) if package else (item.id, item.title)
        findings = [*item.findings, *faults]
        if item.directory:
            children = list(_in_directory(item.directory, _titles(package), findings))
        elif item.kind is Kind.FOLDER and item.folder:
            children = [_unpacked(item.folder, record) for record in item.folder.records]
        else:
            children = [
                Item(Kind.COMPONENT, "", pair.original.name, item.file, None, item.folder, item.record, position)
                for position, pair in enumerate(self.pairs(item, progress) if package or not item.file else ())
            ]
        if package:
            department = package.metadata.text("CreationHistoryCon/CreationSectionCon/CreationSectionName")
            people = [creator.text("PersonName") for creator in package.metadata.all("CreatorCon")]
            people += [each.text("DescriptionText") for each in package.metadata.all("DescriptionCon")]
        else:
            department = item.folder.department_name if item.folder else ""
            people = [agent.name for agent in item.record.agents] + list(item.record.remarks) if item.record else []
        return Reading(identifier, title, tuple(children), tuple(findings), department, tuple(people))


def open_shelf(path: Path, progress: Progress) -> Shelf:
    """Lists directories, and opens no package."""
    progress.start(Message("stage.reading", name=path.name or str(path)))
    found = survey(path, progress)
    if found.loose == [found.top]:
        return Shelf([_loose(found.top) if is_package_file(found.top) else _file(found.top)])
    media: dict[tuple[str, ...], list[Item]] = {}
    for directory in found.folders:
        own = next((file for file in directory.packages if _is_of_folder(file)), None)
        folder = Item(Kind.FOLDER, directory.directory.name, file=own, directory=directory)
        media.setdefault((directory.split, *directory.path[:-1]), []).append(folder)
    roots: list[Item] = []
    for (split, *place), folders in media.items():
        roots += [Item(Kind.MEDIUM, "/".join(place), split, members=tuple(folders))] if split else folders
    roots += map(_loose, found.loose)
    roots += map(_file, (*found.others.values(), *found.strays))
    nothing = [] if roots or found.faults else [error("no-packages", path, Message("medium.no_packages", path=path))]
    return Shelf(roots, [*found.faults, *nothing])


def shelf_of(folders: Sequence[Folder], incomplete: Incomplete = ()) -> Shelf:
    """Records that are not packed yet."""
    whole = (Item(Kind.FOLDER, str(f.id), f.title, f.package.path if f.package else None, folder=f) for f in folders)
    loose = (
        Item(Kind.RECORD, title=title, members=tuple(_file(each.original.path) for each in components))
        for title, components in incomplete
    )
    return Shelf((*whole, *loose))


def is_package_file(file: Traversable) -> bool:
    """By its name, so that a damaged one is still taken as a package, or else by how it starts."""
    if is_third_edition(file):
        return True
    with file.open("rb") as stream:
        return is_package(file) or b"EncapsulatedObject" in stream.read(1024)


def _unpacked(folder: Folder, record: Record) -> Item:
    file = record.package.path if record.package else None
    return Item(Kind.RECORD, str(record.id), record.title, file, folder=folder, record=record)


def _is_of_folder(package: Traversable) -> bool:
    return package.name.upper().startswith("DOC")


def _loose(package: Traversable) -> Item:
    return Item(Kind.FOLDER if _is_of_folder(package) else Kind.RECORD, package.name, file=package)


def _file(file: Traversable) -> Item:
    return Item(Kind.FILE, title=file.name, file=file)


def _titles(folder: Package | None) -> dict[str, str]:
    entries = folder.metadata.all("StorageCon/StructureCon/StructureInfoCon") if folder else []
    return {entry.text("TargetObjectID"): entry.text("TargetObjectInfo") for entry in entries}


def _in_directory(directory: FolderDirectory, titles: dict[str, str], findings: list[Finding]) -> Iterator[Item]:
    """The records in the order of the list, then the packages that it leaves out, then the list itself."""
    left = {file.name.lower(): file for file in directory.packages}
    lists = [file for file in directory.files if LIST_NAME.fullmatch(file.name)]
    if not lists:
        findings.append(warning("no-list", directory.directory.name, Message("browse.no_list")))
    for file in lists:
        try:
            rows, faults = read_rows(TRANSLIST, file)
        except (Refusal, OSError) as failure:
            rows, faults = [], [explain(failure, file)]
        findings += faults
        for _, row in rows:
            identifier, package = package_spelling(row["id"]), left.pop(row["file"].lower(), None)
            message = Message("browse.missing", name=row["file"])
            missing = () if package else (error("file-missing", identifier, message, Place.of(file)),)
            findings += missing
            if row["kind"] != FOLDER:
                yield Item(Kind.RECORD, identifier, titles.get(identifier, ""), package, findings=missing)
    for file in left.values():
        unlisted = (warning("not-listed", file.name, Message("browse.not_listed", name=file.name)),) if lists else ()
        findings += unlisted
        if not _is_of_folder(file):
            yield Item(Kind.RECORD, file.name, file=file, findings=unlisted)
    yield from map(_file, directory.files)
