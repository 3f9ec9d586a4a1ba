"""Opens the clerk's sources, whatever their kind, and holds all that they offer."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from neopack_core.findings import Finding, Refusal, explain, warning
from neopack_core.messages import Message
from neopack_core.progress import Progress
from neopack_core.records.identifiers import package_spelling
from neopack_core.settings import Register
from neopack_core.sources import directories, packages, register
from neopack_core.sources.batch import reader as batches
from neopack_core.sources.edits import Step, corrected, corrections
from neopack_core.sources.entry import Source, Values
from neopack_core.sources.interpret import Interpreter, Item


@dataclass(frozen=True, slots=True)
class Inventory:
    """``sources`` are as they were read. ``items`` are their entries in order, with ``edits`` and ``defaults`` applied."""

    sources: tuple[Source, ...] = ()
    items: tuple[Item, ...] = ()
    edits: Mapping[str, Values] = field(default_factory=dict)
    defaults: Values = field(default_factory=dict)

    @property
    def findings(self) -> list[Finding]:
        """What is wrong with the sources as wholes. Each item has its own."""
        findings = [f for source in self.sources for f in source.findings if not self._is_filled_in(f)]
        if self.edits and (unmatched := len(self.edits.keys() - {item.entry.key for item in self.items})):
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
        """The same sources under other edits. Only the entries whose edits differ are interpreted again."""
        edits, interpreter = corrections(steps), Interpreter(answers)
        entries = [entry for source in self.sources for entry in source.entries]
        items = (
            item
            if edits.get(entry.key) == self.edits.get(entry.key)
            else interpreter.interpret(corrected(entry, edits.get(entry.key, {}), self.defaults))
            for entry, item in zip(progress.over(Message("stage.finding_files"), entries), self.items, strict=True)
        )
        return replace(self, items=tuple(items), edits=edits)


def take_inventory(
    paths: Sequence[Path],
    answers: Register,
    progress: Progress,
    steps: Sequence[Step] = (),
    defaults: Values | None = None,
) -> Inventory:
    """A source that cannot be read becomes a finding, so that the others are still seen."""
    sources: dict[Path, Source] = {}
    finished = []
    numbering = directories.Numbering()
    paths = list({path.resolve(): path for path in paths}.values())
    for path in paths:
        progress.start(Message("stage.reading", name=path.name))
        try:
            if found := batches.find_batches(path):
                sources[path] = batches.read_batches(path, found, progress)
            elif (held := packages.find_packages(path))[0] and len(held[0]) >= len(held[1]):
                finished.append((path, *held))
            elif path.is_dir():
                sources[path] = directories.read_directory(path, numbering, progress)
            else:
                sources[path] = register.read_register(path, answers.columns, progress)
        except (Refusal, OSError) as failure:
            sources[path] = Source(path, register.KIND, findings=(explain(failure, path),))
    sources |= {source.path: source for source in packages.read_packages(finished, progress)}
    return interpret_sources([sources[path] for path in paths], answers, progress, steps, defaults)


def interpret_sources(
    sources: Sequence[Source],
    answers: Register,
    progress: Progress,
    steps: Sequence[Step] = (),
    defaults: Values | None = None,
) -> Inventory:
    distinct, edits, defaults = _distinct_keys(sources), corrections(steps), defaults or {}
    interpreter = Interpreter(answers)
    entries = progress.over(Message("stage.finding_files"), [entry for source in distinct for entry in source.entries])
    items = (interpreter.interpret(corrected(entry, edits.get(entry.key, {}), defaults)) for entry in entries)
    return Inventory(distinct, tuple(items), edits, defaults)


def _distinct_keys(sources: Sequence[Source]) -> tuple[Source, ...]:
    """Two sources can hold the same row or the same card."""
    seen: set[str] = set()
    distinct = []
    for source in sources:
        entries = []
        for entry in source.entries:
            key = entry.key
            while key in seen:
                key += "+"
            seen.add(key)
            entries.append(entry if key == entry.key else replace(entry, key=key))
        distinct.append(replace(source, entries=tuple(entries)))
    return tuple(distinct)
