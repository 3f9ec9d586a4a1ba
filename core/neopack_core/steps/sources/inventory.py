"""All that the sources offer, with the folder table, the defaults and the clerk's edits laid over it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from neopack_core.ledger.known import known_folders
from neopack_core.model.identifiers import package_spelling
from neopack_core.model.settings import Register
from neopack_core.plumbing.findings import Finding, Refusal, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.downloads.attach import Stray, checked_for_files
from neopack_core.steps.sources.downloads.scan import Download
from neopack_core.steps.sources.edits import Step, corrected, corrections
from neopack_core.steps.sources.entry import Entry, Source, Values
from neopack_core.steps.sources.folders.filing import KnownFolders, filed
from neopack_core.steps.sources.folders.table import KIND as TABLE
from neopack_core.steps.sources.folders.table import FolderTable
from neopack_core.steps.sources.guide import Guide
from neopack_core.steps.sources.interpreting.records import Interpreter, Item
from neopack_core.steps.sources.opening import Opened, distinct_keys, open_paths
from neopack_core.steps.sources.registers import reading as register


@dataclass(frozen=True, slots=True)
class Inventory:
    """``opened`` is as it was read. ``items`` are its entries in order, and ``strays`` the downloads that none has."""

    opened: Opened = field(default_factory=Opened)
    defaults: Values = field(default_factory=dict)
    known: KnownFolders = ()
    items: tuple[Item, ...] = ()
    steps: tuple[Step, ...] = ()
    strays: Sequence[Stray] = ()
    unused_rows: Sequence[Finding] = ()

    @property
    def sources(self) -> tuple[Source, ...]:
        return self.opened.sources

    @property
    def found_files(self) -> list[str]:
        """Every file that was seen among the downloads or in a plain directory."""
        return list(dict.fromkeys(file for source in self.sources for file in source.files))

    @property
    def edited(self) -> set[str]:
        return {key for step in self.steps for change in step for key in change.keys}

    @property
    def table_errors(self) -> list[Finding]:
        """Why the folder table, or some of it, could not be read."""
        return [f for source in self.sources if source.kind == TABLE for f in source.findings if f.is_error]

    @property
    def findings(self) -> list[Finding]:
        """What is wrong with the sources as wholes. Each item has its own."""
        findings = [f for source in self.sources for f in source.findings if not self._is_filled_in(f)]
        findings += [*self.unused_rows, *(stray.finding for stray in self.strays)]
        if self.steps and (unmatched := len(self.edited - {item.entry.key for item in self.items})):
            findings.append(warning("edits-unmatched", "", Message("sources.edits_unmatched", count=unmatched)))
        return findings

    def _is_filled_in(self, finding: Finding) -> bool:
        """A column that a register lacks is no fault once the clerk has given every row its value."""
        if finding.code != register.MISSING_COLUMN or not (place := finding.place):
            return False
        rows = [
            item.entry
            for item in self.items
            if (item.entry.place.path, item.entry.place.sheet) == (place.path, place.sheet)
        ]
        return bool(rows) and all(place.field in entry.values for entry in rows)

    def items_of(self, path: Path) -> Sequence[Item]:
        start = 0
        for source in self.sources:
            if source.path == path:
                return self.items[start : start + len(source.entries)]
            start += len(source.entries)
        return ()

    def named(self, identifiers: Iterable[str], *, must_exist: bool = True) -> list[Item]:
        """The items of these folders and records, in the sources' order. A record brings its parts along."""
        unmet = {package_spelling(identifier.strip()) for identifier in identifiers}
        wanted = frozenset(unmet)
        items = []
        for item in self.items:
            names = {str(item.folder_id), item.folder_id.number} if item.folder_id else set()
            names |= {str(item.record_id), str(item.record_id.whole)} if item.record_id else set()
            if names & wanted:
                items.append(item)
                unmet -= names
        if unmet and must_exist:
            raise Refusal("unknown-id", min(unmet), Message("register.unknown_id", id=", ".join(sorted(unmet))))
        return items

    def mended(self, steps: Sequence[Step], answers: Register, progress: Progress) -> "Inventory":
        """The same sources under these edits. Only the entries that come out differently are interpreted again."""
        edits, interpreter = corrections(steps), Interpreter(answers)
        read = [entry for source in self.sources for entry in source.entries]
        offices = {entry.values[Column.DEPARTMENT] for entry in read if Column.DEPARTMENT in entry.derived}
        table = FolderTable(self.opened.table, self.defaults, is_one_office=len(offices) == 1)
        entries = []
        for entry in progress.over(Message("filing.filing"), read):
            own = edits.get(entry.key, {})
            entries.append(checked_for_files(corrected(table.filled(entry, own), own, self.defaults)))
        filed(entries, _earlier_titles(read, steps), self.known)
        before: Sequence[Item | None] = self.items or [None] * len(entries)
        items = tuple(
            item if item and item.entry == entry else interpreter.interpret(entry)
            for entry, item in zip(progress.over(Message("stage.finding_files"), entries), before, strict=True)
        )
        return replace(
            self, items=items, steps=tuple(steps), strays=self._strays(items), unused_rows=list(table.unused())
        )

    def _strays(self, items: Sequence[Item]) -> list[Stray]:
        """An edit can give a row a stray, or take a file from it."""
        if not (self.opened.strays or self.opened.matched):
            return []
        used: dict[str, set[str]] = defaultdict(set)
        for content in (each for item in items for component in item.components for each in component.contents):
            used[str(content.path.parent)].add(content.path.name)
        strays = (stray for stray in self.opened.strays if stray.download.name not in used[stray.download.directory])
        freed = (
            Download(directory, name) for directory, name in self.opened.matched.pairs() if name not in used[directory]
        )
        return [*strays, *map(Stray, freed)]


def take_inventory(
    paths: Sequence[Path],
    answers: Register,
    progress: Progress,
    steps: Sequence[Step] = (),
    defaults: Values | None = None,
    guide: Guide | None = None,
    *,
    may_guess: bool = False,
) -> Inventory:
    opened = open_paths(paths, guide or Guide(), answers.columns, progress, may_guess=may_guess)
    proposes = any(entry.to_derive for source in opened.sources for entry in source.entries)
    return Inventory(opened, defaults or {}, known_folders() if proposes else ()).mended(steps, answers, progress)


def interpret_sources(sources: Sequence[Source], answers: Register, progress: Progress) -> Inventory:
    """Sources that are read already, as they stand."""
    return Inventory(Opened(distinct_keys(sources))).mended((), answers, progress)


def _earlier_titles(read: Sequence[Entry], steps: Sequence[Step]) -> Mapping[str, Sequence[str]]:
    """By key, the folder titles that an edited entry has had."""
    titles: dict[str, list[str]] = defaultdict(list)
    for change in (change for step in steps for change in step if Column.FOLDER_TITLE in change.values):
        for key in change.keys:
            titles[key].append(change.values[Column.FOLDER_TITLE])
    return {
        entry.key: list(filter(None, (entry.values.get(Column.FOLDER_TITLE), *titles[entry.key][:-1])))
        for entry in read
        if entry.key in titles
    }
