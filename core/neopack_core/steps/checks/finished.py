"""Checks finished packages that are to travel unchanged."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from neopack_core.formats.neo.verify import criteria_for
from neopack_core.model.identifiers import package_spelling
from neopack_core.model.settings import Settings
from neopack_core.plumbing.findings import Finding, Place, error, has_errors
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.plumbing.threads import map_in_order
from neopack_core.steps.checks.package import Judged, judge_package
from neopack_core.steps.sources.interpreting.records import Item


class FinishedChecks:
    """Verifies the packages among the picked records, and those of their folders."""

    def __init__(self, picked: Sequence[Item], settings: Settings, progress: Progress) -> None:
        self._members: dict[Path, list[Item]] = defaultdict(list)
        sizes: dict[Path, int] = {}
        for item in picked:
            for content in (item.folder and item.folder.package, item.record and item.record.package):
                if content:
                    sizes[content.path] = content.size_bytes
            if item.folder and item.folder.package:
                self._members[item.folder.package.path].append(item)
        self._judged: dict[Path, Judged] = {}
        if sizes:
            criteria = criteria_for(settings)
            progress.start(Message("stage.verifying"), sum(sizes.values()), in_bytes=True)
            judged = map_in_order(lambda path: judge_package(path, criteria, progress), sizes, progress)
            self._judged = dict(zip(sizes, judged, strict=True))

    @property
    def notices(self) -> list[Finding]:
        return list(dict.fromkeys(notice for judged in self._judged.values() for notice in judged.notices))

    def faults(self, item: Item) -> list[Finding]:
        """A signer that cannot be accepted holds back each package that it signed."""
        if not (item.record and item.record.package):
            return []
        judged = self._judged[item.record.package.path]
        return [*judged.findings, *(notice for notice in judged.notices if notice.is_error)]

    def folder_faults(self, sound: set[str]) -> Iterator[tuple[Sequence[Item], Sequence[Finding]]]:
        """A folder's package is signed over its list of records, so the folder goes whole or not at all."""
        for path, items in self._members.items():
            judged = self._judged[path]
            findings = [*judged.findings, *(notice for notice in judged.notices if notice.is_error)]
            listed = set(map(package_spelling, judged.listed_records))
            going = {item.subject for item in items if item.entry.key in sound}
            if listed != going and not has_errors(findings):
                message = Message("checks.not_whole", count=len(listed ^ going), id=min(listed ^ going))
                findings.append(error("A302", judged.id, message, Place(path)))
            yield items, findings
