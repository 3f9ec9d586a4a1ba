"""Opens the clerk's sources, and holds all that they offer."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from neopack_core.findings import Finding, Refusal, explain
from neopack_core.messages import Message
from neopack_core.progress import Progress
from neopack_core.records.identifiers import package_spelling
from neopack_core.settings import Register
from neopack_core.sources import register
from neopack_core.sources.entry import Source
from neopack_core.sources.interpret import Interpreter, Item


@dataclass(frozen=True, slots=True)
class Inventory:
    sources: tuple[Source, ...] = ()
    items: tuple[Item, ...] = ()

    @property
    def findings(self) -> list[Finding]:
        """What is wrong with the sources as wholes. Each item has its own."""
        return [finding for source in self.sources for finding in source.findings]

    def named(self, identifiers: Iterable[str]) -> list[Item]:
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
        if unmet:
            raise Refusal("unknown-id", min(unmet), Message("register.unknown_id", id=", ".join(sorted(unmet))))
        return items


def take_inventory(paths: Sequence[Path], answers: Register, progress: Progress) -> Inventory:
    """A source that cannot be read becomes a finding, so that the others are still seen."""
    sources = _distinct_keys([open_source(path, answers, progress) for path in dict.fromkeys(paths)])
    interpreter = Interpreter(answers)
    entries = [entry for source in sources for entry in source.entries]
    items = map(interpreter.interpret, progress.over(Message("stage.finding_files"), entries))
    return Inventory(sources, tuple(items))


def open_source(path: Path, answers: Register, progress: Progress) -> Source:
    progress.start(Message("stage.reading", name=path.name))
    try:
        return register.read_register(path, answers.columns, progress)
    except (Refusal, OSError) as failure:
        return Source(path, register.KIND, findings=(explain(failure, path),))


def _distinct_keys(sources: Sequence[Source]) -> tuple[Source, ...]:
    """Two sources of one name can hold the same row."""
    seen: set[str] = set()
    distinct = []
    for number, source in enumerate(sources):
        entries = tuple(replace(e, key=f"{e.key}+{number}") if e.key in seen else e for e in source.entries)
        seen.update(entry.key for entry in entries)
        distinct.append(replace(source, entries=entries))
    return tuple(distinct)
