"""Finds out which of the agency's files a run holds, so that exactly those can be destroyed once it is accepted."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

from neopack_core.formats.archive_messages.transfer_list import Dispatch
from neopack_core.formats.documents import cache as copies
from neopack_core.formats.neo.reader import read_package
from neopack_core.ledger.holdings import Claim, Use
from neopack_core.ledger.model import Entry, Sending, key_of
from neopack_core.model.records import Content, Folder, Record
from neopack_core.model.remembered import recall_settings
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media import layout
from neopack_core.steps.media.checksums import sha256_of
from neopack_core.steps.packing.plan import Plan
from neopack_core.steps.sources.columns import FILE_COLUMNS
from neopack_core.steps.sources.downloads.zips import origin_of
from neopack_core.steps.sources.guide import Guide
from neopack_core.steps.sources.interpreting.records import Item
from neopack_core.steps.sources.inventory import Inventory, take_inventory
from neopack_core.steps.sources.locate import Locator, describe, split_paths
from neopack_core.steps.sources.saved_job import job_for, new_job
from neopack_core.steps.sources.values import BadValue

# No file has this size, so one that is noted with it counts as changed.
_UNLIKE_ITS_PACKAGE = -1


class _Tracer:
    """Gives a file one name, however the sources reach it."""

    def __init__(self) -> None:
        self._directory = cache(lambda path: files.long_path(files.real_path(path)))
        cached, self._locator = self._directory(copies.directory()), Locator()
        self._use = cache(lambda directory: Use.CACHED if directory.is_relative_to(cached) else Use.SOURCE)
        self._unzipped: dict[tuple[Path, Path], set[Path]] = defaultdict(set)

    def claim(self, key: str, content: Content) -> Claim:
        path = files.real_path(content.path) if content.path.is_symlink() else content.path
        directory = self._directory(path.parent)
        return Claim(key, self._use(directory), directory / path.name, content.size_bytes, content.modified_ns)

    def claims(self, key: str, content: Content) -> Iterator[Claim]:
        """On the file, and on the ZIP in which it was downloaded."""
        yield (own := self.claim(key, content))
        if own.use is Use.CACHED and (origin := origin_of(own.path)):
            path = self._directory(origin.path.parent) / origin.path.name
            self._unzipped[path, own.path.parent.parent].add(own.path)
            yield Claim(key, Use.SOURCE, path, origin.size_bytes, origin.modified_ns)

    def strays(self) -> Iterator[Claim]:
        """A ZIP stays while it holds a file that no record has taken."""
        for (path, home), taken in self._unzipped.items():
            if left := set(home.glob("*/*")) - taken:
                yield Claim("", Use.WANTED, path, title=min(left).name)

    def wanted(self, others: Iterable[Item], sent: Collection[Claim] | None = None) -> Iterator[Claim]:
        """The holds that records which stay behind have on their files, or only on those that were ``sent``."""
        paths = {claim.path for claim in sent or ()}
        for item in others:
            key = key_of(item.record_id) if item.record_id else ""
            for content in (*self._named(item), *_card(item)):
                for claim in self.claims(key, content):
                    if claim.path in paths or sent is None:
                        yield Claim(key, Use.WANTED, claim.path, title=item.title)

    def _named(self, item: Item) -> Iterator[Content]:
        """Also those of a row that is too faulty to be a record."""
        if item.record:
            yield from _contents(item.record)
            return
        yield from (content for component in item.entry.details.components for content in component.contents)
        for typed in (path for column in FILE_COLUMNS for path in split_paths(item.entry.values.get(column, ""))):
            if typed:
                with suppress(BadValue):
                    yield self._locator.locate(item.entry.base, typed).content


def claims_of_run(plan: Plan) -> list[Claim]:
    tracer, items = _Tracer(), {item.record_id: item for item in plan.review.items}
    packages = [package for medium in plan.media for d in medium.directories for package in d.packages]
    sent: list[Claim] = []
    for package in packages:
        item = items.get(package.record.id) if package.record else None
        contents = (*_contents(package.record or package.folder), *(_card(item) if item else ()))
        sent += (claim for content in contents for claim in tracer.claims(key_of(package.id), content))
    packed = {package.id for package in packages}
    wanted = list(tracer.wanted((item for item in plan.review.items if item.record_id not in packed), sent))
    return [*sent, *wanted, *tracer.strays()]


def claims_of_old_run(sending: Sending, entries: Sequence[Entry], progress: Progress) -> tuple[list[Claim], set[str]]:
    """For a run from before the ledger noted files: reads its sources again, and compares them with its packages.

    Also returns the keys of the records for which that could not be done.
    """
    inventory = _read_again(sending, progress)
    tracer, items = _Tracer(), {key_of(item.record_id): item for item in inventory.items if item.record_id}
    sent: list[Claim] = []
    unknown, known = set(), set()
    for entry in progress.over(Message("disposal.comparing"), [entry for entry in entries if not entry.is_folder]):
        key = key_of(entry.id)
        try:
            if (item := items.get(key)) is None or item.record is None:
                unknown.add(key)
                continue
            packed = _hashes_in(package_path(sending, entry), progress)
            for content in _contents(item.record):
                is_packed = sha256_of(content.path, progress.silent()) in packed
                sent.append(
                    tracer.claim(key, content if is_packed else replace(content, size_bytes=_UNLIKE_ITS_PACKAGE))
                )
            known.add(item.entry.key)
        except (Refusal, OSError):
            unknown.add(key)
    return [*sent, *tracer.wanted((item for item in inventory.items if item.entry.key not in known), sent)], unknown


def needs_of_old_run(sending: Sending, progress: Progress) -> list[Claim]:
    """The files that such a run's sources name now. Without an acceptance, nothing need be compared."""
    return list(_Tracer().wanted(_read_again(sending, progress).items))


def _read_again(sending: Sending, progress: Progress) -> Inventory:
    """As that release read them, to which a directory was one folder."""
    job = job_for(sending.sources, new_job())
    guide = Guide(levels=dict.fromkeys(sending.sources, ()))
    return take_inventory(sending.sources, recall_settings().register, progress, job.steps if job else (), None, guide)


def package_path(sending: Sending, entry: Entry) -> Path:
    """Where the run wrote it. A folder's own package is on the first of its media."""
    split = layout.split_path(dispatch_of(sending), int(entry.media[0].rpartition("_")[2]))
    return files.long_path(sending.out) / split / key_of(entry.folder) / layout.PACKAGES / entry.file


def dispatch_of(sending: Sending) -> Dispatch:
    return Dispatch(sending.agency, sending.year, sending.round, sending.started)


def _contents(whole: Folder | Record) -> list[Content]:
    if whole.package or isinstance(whole, Folder):
        return [whole.package] if whole.package else []
    return [content for component in whole.components for content in component.contents]


def _card(item: Item) -> Iterator[Content]:
    """A batch's card holds the text of a memo or an opinion, and so is a copy of its record."""
    if item.entry.details.card:
        with suppress(BadValue):
            yield describe(Path(item.entry.place.path), "")


def _hashes_in(path: Path, progress: Progress) -> set[str]:
    """Of each file in a package, and of the package itself, which is the source if it travelled unchanged."""
    package, found = read_package(path, progress.silent()), {sha256_of(path, progress.silent())}
    for file in (file for component in package.components for file in component.files):
        digest = hashlib.sha256()
        for chunk in package.content(file):
            digest.update(chunk)
            progress.check()
        found.add(digest.hexdigest())
    return found
