"""Reads whole batches, and checks that each is complete."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Finding, Place, Refusal, error, explain, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.names import is_clutter
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources.batch.attachments import is_inside
from neopack_core.steps.sources.batch.card import Part, read_card
from neopack_core.steps.sources.batch.conformance import deviations
from neopack_core.steps.sources.batch.mapping import TaskCard, folder_of, record_entries, task_card
from neopack_core.steps.sources.entry import Entry, Source

KIND = "batch"

_NAME = re.compile(
    r"(?P<department>[0-9A-Z]{7})_TRANS_(?P<kind>start|end|FILEEND|A[0-4])_(?:(?P<id>.+)_)?(?P<stamp>[0-9]{14})\.(?:xml|inf)",
    re.IGNORECASE,
)
_RECORD_KINDS = ("A1", "A2", "A3", "A4")
# A batch lies in send/<timestamp>/, perhaps under a department's own directory.
_DEEPEST = 4


@dataclass(frozen=True, slots=True)
class Batch:
    """The files of one department and timestamp. Each kind's are by path, with the ID from the name."""

    directory: Path
    department: str
    stamp: str
    files: Mapping[str, dict[Path, str]] = field(default_factory=lambda: defaultdict(dict))


def find_batches(path: Path) -> list[Batch]:
    """The batches in or below a directory, or the one to which a file belongs."""
    path = files.long_path(path)
    if path.is_dir():
        return list(_batches_below(path, _DEEPEST))
    name = _NAME.fullmatch(path.name)
    found = _batches_below(path.parent, 0) if name else ()
    return [b for b in found if name and (b.department, b.stamp) == (name["department"].upper(), name["stamp"])]


def _batches_below(directory: Path, depth: int) -> Iterator[Batch]:
    batches: dict[tuple[str, str], Batch] = {}
    try:
        with os.scandir(directory) as scan:
            entries = sorted(Path(e) for e in scan if _NAME.fullmatch(e.name) or e.is_dir(follow_symlinks=False))
    except PermissionError:
        return
    for entry in entries:
        if name := _NAME.fullmatch(entry.name):
            key = (name["department"].upper(), name["stamp"])
            batches.setdefault(key, Batch(directory, *key)).files[name["kind"].upper()][entry] = name["id"] or ""
    yield from batches.values()
    if depth and not batches:
        for entry in entries:
            if entry.is_dir() and not entry.is_symlink():
                yield from _batches_below(entry, depth - 1)


def read_batches(path: Path, batches: list[Batch], progress: Progress) -> Source:
    readers = [BatchReader(batch, progress) for batch in batches]
    entries = [entry for reader in readers for entry in reader.entries]
    findings = [finding for reader in readers for finding in reader.findings]
    if not entries and not findings:
        findings.append(error("no-records", path, Message("batch.no_records"), Place(path)))
    findings += (notice for reader in readers for notice in _deviation_warnings(reader.deviations))
    return Source(path, KIND, tuple(entries), tuple(findings))


def _deviation_warnings(faults: list[Finding]) -> Iterator[Finding]:
    """One for each kind. They keep no record from being packed: what a package needs is judged on its own."""
    alike: dict[tuple[str, object], list[Finding]] = defaultdict(list)
    for fault in faults:
        alike[fault.message.key, fault.message.params["name"]].append(fault)
    for same in alike.values():
        first, count = same[0], len({fault.subject for fault in same})
        yield warning(
            "card-table", first.subject, Message("batch.deviates", cause=first.message, count=count), first.place
        )


class BatchReader:
    """``owners`` gives, for each file that was read, the ID of the task card to which it belongs.

    ``deviations`` are from the standard's tables. They are errors for an answer.
    """

    def __init__(self, batch: Batch, progress: Progress) -> None:
        self._batch, self._progress = batch, progress
        self.entries: list[Entry] = []
        self.findings: list[Finding] = []
        self.deviations: list[Finding] = []
        self.owners: dict[Path, str] = {}
        self.start: Part | None = None
        self.folders: dict[str, TaskCard] = {}
        self._counts: dict[str, Counter[str]] = defaultdict(Counter)
        self._parts: Counter[str] = Counter()
        self._card_ids: set[str] = set()
        self._read_folders()
        self._read_records()
        self._check_whole()
        self._check_folders()
        self._check_strays()

    def _fault(self, code: str, path: Path, message: Message) -> None:
        self.findings.append(error(code, path, message, Place(path)))

    def _read(self, file: Path, kind: str) -> Part:
        self._progress.advance()
        if not is_inside(file, self._batch.directory):
            raise Refusal("outside-batch", file, Message("batch.outside", value=file.name))
        card = read_card(file)
        self.deviations += (error(code, file, message, Place(file)) for code, message in deviations(card, kind))
        return card

    def _cards(self, kind: str) -> Iterator[tuple[Path, Part]]:
        for file in self._batch.files[kind]:
            try:
                yield file, self._read(file, kind)
            except (Refusal, OSError) as failure:
                cause = explain(failure, file)
                self._fault(cause.code, file, cause.message)

    def _read_folders(self) -> None:
        self.owners = {file: name.partition("_")[2] for file, name in self._batch.files["A0"].items()}
        for file, card in self._cards("A0"):
            folder = task_card(card)
            self.owners[file] = folder.id or self.owners[file]
            if not folder.id:
                self._fault("B204", file, Message("batch.no_id"))
            elif self.folders.setdefault(folder.id, folder) is not folder:
                self._fault("B101", file, Message("batch.card_twice", id=folder.id))

    def _read_records(self) -> None:
        for kind in _RECORD_KINDS:
            for file, name in self._batch.files[kind].items():
                self._card_ids.add(name.partition("_")[2])
                try:
                    self._read_record(self._read(file, kind), kind, file)
                except (Refusal, OSError) as failure:
                    # Still an entry, so that it is counted among the picked and the left out.
                    cause = explain(failure, file)
                    fault = error(cause.code, file, cause.message, Place(file))
                    self.entries.append(Entry(file.name, Place(file), file.parent, {}, (fault,)))

    def _read_record(self, card: Part, kind: str, file: Path) -> None:
        self._card_ids.add(card.peek("record_id", "identifier"))
        self.owners[file] = folder_id = folder_of(card)
        self._counts[folder_id][kind] += 1
        if folder_id not in self.folders:
            raise Refusal("A303", file, Message("batch.no_task_card", id=folder_id or "?"))
        entries = list(record_entries(card, kind, file, self.folders[folder_id]))
        self._parts[folder_id] += len(entries) - 1
        self.entries += entries

    def _compare(self, file: Path, name: str, stated: str, found: int) -> None:
        if stated.lstrip("0") != str(found).lstrip("0"):
            self._fault("A301", file, Message("batch.wrong_count", name=name, stated=stated or "?", found=found))

    def _check_whole(self) -> None:
        batch = self._batch
        for kind, key in (("START", "batch.no_start"), ("END", "batch.no_end")):
            if not batch.files[kind]:
                self._fault("A301", batch.directory, Message(key, department=batch.department, stamp=batch.stamp))
        for file, card in self._cards("START"):
            self.start = card
            for kind in ("A0", *_RECORD_KINDS):
                name = f"{kind.lower()}_no"
                self._compare(file, name, card.peek(name, "common"), len(batch.files[kind]))

    def _check_folders(self) -> None:
        ends = self._batch.files["FILEEND"]
        self.owners |= ends
        for file, card in self._cards("FILEEND"):
            if ends[file] not in self.folders:
                self._fault("A303", file, Message("batch.no_task_card", id=ends[file]))
            for kind in _RECORD_KINDS:
                name = f"{kind.lower()}_no"
                self._compare(file, name, card.peek(name, "common"), self._counts[ends[file]][kind])
        ended = set(ends.values())
        for file in self._batch.files["A0"]:
            if (folder := self.folders.get(self.owners[file])) is None:
                continue
            count = self._counts[folder.id].total()
            if folder.id not in ended:
                self._fault("A301", file, Message("batch.no_fileend", id=folder.id))
            # The standard does not say whether separately registered parts count.
            if folder.stated_records and folder.stated_records.lstrip("0") != str(count + self._parts[folder.id]):
                self._compare(file, "record_reg_cnt", folder.stated_records, count)
            if not count:
                self.findings.append(
                    warning("empty-folder", file, Message("batch.empty_card", id=folder.id), Place(file))
                )

    def _check_strays(self) -> None:
        """Where several batches share a directory, what is not one's may be another's."""
        entries = sorted(self._batch.directory.iterdir())
        names = (_NAME.fullmatch(entry.name) for entry in entries)
        if len({(name["department"].upper(), name["stamp"]) for name in names if name}) == 1:
            for entry in entries:
                if not (_NAME.fullmatch(entry.name) or entry.name in self._card_ids or is_clutter(entry.name)):
                    self.findings.append(warning("stray-file", entry, Message("batch.stray"), Place(entry)))
