"""The main job, from the picked records to verified media and the ledger's entry.

``pack`` calls ``run``. The wizard calls the same four steps one by one, since the clerk decides between them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from neopack_core.formats.signing.keys import Keys
from neopack_core.model.settings import Settings
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.review import Conditions, Review, review
from neopack_core.steps.checks.screens import (
    Answers,
    Searches,
    look_ahead,
    scan_for_viruses,
    search_for_numbers,
    with_screening,
)
from neopack_core.steps.copies.preserving import add_copies
from neopack_core.steps.packing.build import Report, build
from neopack_core.steps.packing.plan import Options, Plan, plan_transfer
from neopack_core.steps.recording.advising import with_advice
from neopack_core.steps.recording.runs import record_run
from neopack_core.steps.sources.interpreting.records import Item
from neopack_core.steps.sources.inventory import Inventory


@dataclass(frozen=True, slots=True)
class Memory:
    """What was learned of each file. Keep one between checks, so that an edit does not read them all again."""

    conditions: Conditions = field(default_factory=dict)
    answers: Answers = field(default_factory=dict)
    searches: Searches = field(default_factory=dict)


def run(
    inventory: Inventory,
    picked: Sequence[Item],
    settings: Settings,
    keys: Keys,
    options: Options,
    out: Path,
    progress: Progress,
) -> Report:
    reviewed = check(inventory, picked, settings, progress, screens=options.screens)
    reviewed = preserve(reviewed, settings, options, progress)  # one name, so that the earlier records are let go
    planned = plan_transfer(reviewed, settings, keys, options, progress)
    return write(planned, out, progress)


def check(
    inventory: Inventory,
    picked: Sequence[Item],
    settings: Settings,
    progress: Progress,
    memory: Memory | None = None,
    *,
    asks_ledger: bool = True,
    screens: bool = True,
) -> Review:
    """Viruses, all that the archive would object to, personal numbers, and what the ledger knows of the records."""
    memory = memory or Memory()
    picked, scan, of_scan = scan_for_viruses(picked, settings.scanner, memory.answers, progress)
    look_ahead(picked, memory.conditions, memory.searches if screens else None, progress)
    reviewed = review(inventory, picked, settings, progress, memory.conditions)
    search, of_search = search_for_numbers(picked, memory.searches, progress) if screens else (None, [])
    reviewed = with_screening(reviewed, scan, search, [*of_scan, *of_search], memory.conditions)
    reviewed = replace(reviewed, found_files=inventory.found_files)
    return with_advice(reviewed, picked, settings.agency.code) if asks_ledger else reviewed


def preserve(
    checked: Review,
    settings: Settings,
    options: Options,
    progress: Progress,
    supplied: Mapping[Path, Path] | None = None,
) -> Review:
    """The preservation copies. They take most of the time, so none is made for a job that cannot go on.

    ``supplied`` are the clerk's own, by the paths of their originals.
    """
    if not checked.allows_packing(skip_invalid=options.skip_invalid):
        return checked
    return add_copies(checked, progress, convert=options.copies, converter=settings.converter, supplied=supplied)


def write(plan: Plan, out: Path, progress: Progress) -> Report:
    """Signs the packages, reads them back, makes the images and the papers, and enters the run in the ledger."""
    if not plan.media:
        return Report(plan, out, (), 0, 0, (), None, plan.findings)
    report = build(plan, out, progress)
    return replace(report, findings=(*report.findings, *record_run(report, is_practice=plan.options.is_practice)))
