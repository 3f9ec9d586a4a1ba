"""``answer``: the records office's word to a business system."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from neopack_core.cli.outcome import Outcome
from neopack_core.model.settings import Settings, load_settings
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.batches import answer_batches, check_batches


def declare_answer(parser: ArgumentParser) -> None:
    parser.add_argument("batch", metavar="BATCH", type=Path, help=tr("cli.batch"))
    parser.add_argument("--out", metavar="DIR", type=Path, required=True, help=tr("cli.out"))
    parser.add_argument("--settings", metavar="FILE", type=Path, help=tr("cli.settings"))
    parser.add_argument("--accept", action="store_true", help=tr("cli.accept"))
    parser.add_argument(
        "--return", metavar="CARD=REASON", dest="returns", action="append", default=[], help=tr("cli.return")
    )


def answer(arguments: Namespace, progress: Progress) -> Outcome:
    settings = load_settings(arguments.settings) if arguments.settings else Settings()
    checked = check_batches(arguments.batch, settings, progress)
    reasons = {card.strip(): reason for card, _, reason in (text.partition("=") for text in arguments.returns)}
    written = [str(path) for path in answer_batches(checked, arguments.out, reasons, accept=arguments.accept)]
    return Outcome([fault for each in checked for fault in each.faults], written, {"files": written})
