"""Checks a business system's batches as they came, and answers them."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

from neopack_core.model.settings import Settings
from neopack_core.plumbing import clock, files
from neopack_core.plumbing.findings import Finding, Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.review import review
from neopack_core.steps.sources.batch.answers import Answers
from neopack_core.steps.sources.batch.reader import KIND, Batch, BatchReader, find_batches
from neopack_core.steps.sources.entry import Source
from neopack_core.steps.sources.inventory import interpret_sources


@dataclass(frozen=True, slots=True)
class CheckedBatch:
    batch: Batch
    reader: BatchReader
    faults: tuple[Finding, ...]


def check_batches(path: Path, settings: Settings, progress: Progress) -> list[CheckedBatch]:
    """The clerk's edits are no part of this: an answer is about what the system sent."""
    batches = find_batches(path)
    if not batches:
        raise Refusal("not-a-batch", path, Message("batch.none", path=path))
    checked = []
    for batch in batches:
        reader = BatchReader(batch, progress)
        source = Source(batch.directory, KIND, tuple(reader.entries), tuple(reader.findings))
        inventory = interpret_sources([source], settings.register, progress)
        findings = review(inventory, inventory.items, settings, progress).findings
        own = (f for f in findings if f.is_error and f.place and f.place.path.is_relative_to(batch.directory))
        checked.append(CheckedBatch(batch, reader, (*own, *reader.deviations)))
    return checked


def answer_batches(checked: list[CheckedBatch], out: Path, reasons: Mapping[str, str], *, accept: bool) -> list[Path]:
    """Each batch's receipt, then its return if anything is wrong, or else its acceptance if that is asked for."""
    known = {card for each in checked for card in each.reader.folders}
    for card, reason in reasons.items():
        if card not in known or not reason.strip():
            raise Refusal("bad-option", card, Message("batch.unknown_card", id=card, known=", ".join(sorted(known))))
    if any(files.long_path(out).is_relative_to(each.batch.directory) for each in checked):
        raise Refusal("output-in-source", out, Message("batch.out_inside", path=out))
    written = []
    for index, each in enumerate(checked):
        # A second apart, since two batches of one department would otherwise get the same file names.
        answers = Answers(each.batch, each.reader, each.faults, clock.now() + timedelta(seconds=index))
        written.append(answers.receipt(out))
        if returned := answers.returned(out, reasons):
            written.append(returned)
        elif accept and not each.faults:
            written.append(answers.acceptance(out))
    return written
