"""``check``, and the reading and checking of sources with which other commands begin."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from neopack_core import clock
from neopack_core.checks.review import Review, review
from neopack_core.cli.outcome import Outcome
from neopack_core.cli.passwords import open_keys
from neopack_core.correspondence.advising import approved_items, with_advice
from neopack_core.findings import Finding, Refusal, explain, warning
from neopack_core.messages import Message, tr
from neopack_core.progress import Progress
from neopack_core.settings import Settings, load_settings
from neopack_core.signing.keyfiles import PASSWORD_NEEDED
from neopack_core.signing.keys import check_keys
from neopack_core.sources.columns import Column, match_headings
from neopack_core.sources.export import save_findings, save_register
from neopack_core.sources.interpret import Item
from neopack_core.sources.inventory import Inventory, take_inventory
from neopack_core.sources.job import load_job, new_job


def declare_sources(parser: ArgumentParser) -> None:
    parser.add_argument("sources", metavar="SOURCE", type=Path, nargs="+", help=tr("cli.sources"))
    parser.add_argument("--settings", metavar="FILE", type=Path, required=True, help=tr("cli.settings"))
    parser.add_argument("--only", metavar="ID", action="append", default=[], help=tr("cli.only"))
    parser.add_argument("--job", metavar="FILE", type=Path, help=tr("cli.job"))
    parser.add_argument("--default", metavar="COLUMN=VALUE", action="append", default=[], help=tr("cli.default"))


def assignments(texts: Sequence[str]) -> dict[Column, str]:
    """Values for columns, from words such as ``보존기간=영구``."""
    values = {}
    for text in texts:
        heading, equals, value = text.partition("=")
        column = next(iter(match_headings([heading], {}).positions), None)
        if column is None or not equals:
            raise Refusal("bad-option", text, Message("cli.bad_assignment", text=text, columns=", ".join(Column)))
        values[column] = value.strip()
    return values


def open_sources(arguments: Namespace, settings: Settings, progress: Progress) -> tuple[Inventory, Sequence[Item]]:
    """What the options of ``declare_sources`` name, and which of it they pick."""
    for source in arguments.sources:
        source.stat()  # a mistyped name means that the command could not run
    job = load_job(arguments.job) if arguments.job else new_job()
    inventory = take_inventory(
        arguments.sources, settings.register, progress, job.steps, assignments(arguments.default)
    )
    if arguments.only:
        return inventory, inventory.named(arguments.only)
    return inventory, [item for item in inventory.items if item.entry.key not in job.unpicked]


def review_sources(arguments: Namespace, settings: Settings, progress: Progress) -> Review:
    return review(*open_sources(arguments, settings, progress), settings, progress)


def declare_transfer(parser: ArgumentParser) -> None:
    declare_sources(parser)
    parser.add_argument("--approved", action="store_true", help=tr("cli.approved"))


def review_transfer(arguments: Namespace, settings: Settings, progress: Progress) -> tuple[Inventory, Review]:
    """Also says what the ledger knows of the picked records."""
    inventory, picked = open_sources(arguments, settings, progress)
    if arguments.approved:
        picked = approved_items(picked)
    return inventory, with_advice(review(inventory, picked, settings, progress), picked)


def declare_check(parser: ArgumentParser) -> None:
    declare_transfer(parser)
    parser.add_argument("--save-findings", metavar="FILE.xlsx", type=Path, help=tr("cli.save_findings"))
    parser.add_argument("--save-register", metavar="FILE.xlsx", type=Path, help=tr("cli.save_register"))


def check(arguments: Namespace, progress: Progress) -> Outcome:
    settings = load_settings(arguments.settings)
    inventory, reviewed = review_transfer(arguments, settings, progress)
    findings = list(dict.fromkeys([*reviewed.findings, *_key_findings(settings)]))
    if arguments.save_findings:
        save_findings(inventory, findings, arguments.save_findings)
    if arguments.save_register:
        save_register(inventory, arguments.save_register)
    line = tr("cli.checked", picked=len(reviewed.picked), ready=reviewed.ready, folders=len(reviewed.folders))
    return Outcome(findings, [line], {"picked": len(reviewed.picked), "ready": reviewed.ready})


def _key_findings(settings: Settings) -> list[Finding]:
    """Records are often checked before the keys are at hand, so a key that cannot be reached only warns."""
    try:
        return check_keys(open_keys(settings, may_ask=False), clock.now())
    except (Refusal, OSError) as failure:
        cause = explain(failure)
        if cause.code in (PASSWORD_NEEDED, "key-missing", "file-missing"):
            return [warning("keys-not-checked", cause.subject, Message("cli.keys_not_checked", cause=cause.message))]
        return [cause]
