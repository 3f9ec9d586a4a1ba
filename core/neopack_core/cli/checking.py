"""``check``, and the reading and checking of sources with which other commands begin."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from neopack_core import clock
from neopack_core.checks.review import Review, review
from neopack_core.cli.outcome import Outcome
from neopack_core.cli.passwords import open_keys
from neopack_core.findings import Finding, Refusal, explain, warning
from neopack_core.messages import Message, tr
from neopack_core.progress import Progress
from neopack_core.settings import Settings, load_settings
from neopack_core.signing.keyfiles import PASSWORD_NEEDED
from neopack_core.signing.keys import check_keys
from neopack_core.sources.inventory import take_inventory


def declare_sources(parser: ArgumentParser) -> None:
    parser.add_argument("sources", metavar="SOURCE", type=Path, nargs="+", help=tr("cli.sources"))
    parser.add_argument("--settings", metavar="FILE", type=Path, required=True, help=tr("cli.settings"))
    parser.add_argument("--only", metavar="ID", action="append", default=[], help=tr("cli.only"))


def review_sources(arguments: Namespace, settings: Settings, progress: Progress) -> Review:
    """Reads and checks what the options of ``declare_sources`` name."""
    for source in arguments.sources:
        source.stat()  # a mistyped name means that the command could not run
    inventory = take_inventory(arguments.sources, settings.register, progress)
    return review(inventory, inventory.named(arguments.only) if arguments.only else inventory.items, settings, progress)


def declare_check(parser: ArgumentParser) -> None:
    declare_sources(parser)


def check(arguments: Namespace, progress: Progress) -> Outcome:
    settings = load_settings(arguments.settings)
    reviewed = review_sources(arguments, settings, progress)
    line = tr("cli.checked", picked=len(reviewed.picked), ready=reviewed.ready, folders=len(reviewed.folders))
    data = {"picked": len(reviewed.picked), "ready": reviewed.ready}
    return Outcome([*reviewed.findings, *_key_findings(settings)], [line], data)


def _key_findings(settings: Settings) -> list[Finding]:
    """Records are often checked before the keys are at hand, so a key that cannot be reached only warns."""
    try:
        return check_keys(open_keys(settings, may_ask=False), clock.now())
    except (Refusal, OSError) as failure:
        cause = explain(failure)
        if cause.code in (PASSWORD_NEEDED, "key-missing", "file-missing"):
            return [warning("keys-not-checked", cause.subject, Message("cli.keys_not_checked", cause=cause.message))]
        return [cause]
