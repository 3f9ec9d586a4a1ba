"""``check``."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from neopack_core.cli.outcome import Outcome
from neopack_core.cli.passwords import open_keys
from neopack_core.cli.screening import declare_screening, screening_lines
from neopack_core.cli.sources import declare_sources, open_sources
from neopack_core.formats.signing.keyfiles import PASSWORD_NEEDED
from neopack_core.formats.signing.keys import check_keys
from neopack_core.jobs import transfer as main_job
from neopack_core.model.settings import Settings, load_settings
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Finding, Refusal, explain, warning
from neopack_core.plumbing.messages import Message, tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.recording.advising import approved_items
from neopack_core.steps.sources.folders.due import is_due
from neopack_core.steps.sources.interpreting.records import Item
from neopack_core.steps.sources.inventory import Inventory
from neopack_core.steps.sources.saving import save_findings, save_folder_table, save_register


def declare_transfer(parser: ArgumentParser) -> None:
    declare_sources(parser)
    parser.add_argument("--approved", action="store_true", help=tr("cli.approved"))
    parser.add_argument("--due", metavar="Y", type=int, help=tr("cli.due"))


def pick_transfer(arguments: Namespace, settings: Settings, progress: Progress) -> tuple[Inventory, Sequence[Item]]:
    inventory, picked = open_sources(arguments, settings, progress)
    picked = [item for item in picked if is_due(item, arguments.due)] if arguments.due else picked
    return inventory, approved_items(picked) if arguments.approved else picked


def declare_check(parser: ArgumentParser) -> None:
    declare_transfer(parser)
    declare_screening(parser)
    parser.add_argument("--save-findings", metavar="FILE.xlsx", type=Path, help=tr("cli.save_findings"))
    parser.add_argument("--save-register", metavar="FILE.xlsx", type=Path, help=tr("cli.save_register"))
    parser.add_argument("--save-folders", metavar="FILE.xlsx", type=Path, help=tr("cli.save_folders"))


def check(arguments: Namespace, progress: Progress) -> Outcome:
    settings = load_settings(arguments.settings)
    inventory, picked = pick_transfer(arguments, settings, progress)
    reviewed = main_job.check(inventory, picked, settings, progress, screens=not arguments.no_screening)
    findings = list(dict.fromkeys([*reviewed.findings, *_key_findings(settings)]))
    if arguments.save_findings:
        save_findings(inventory, findings, arguments.save_findings)
    if arguments.save_folders:
        save_folder_table(inventory, inventory.items, arguments.save_folders)
    if arguments.save_register:
        save_register(inventory, arguments.save_register)
    counts: dict[str, object] = {"picked": len(reviewed.picked), "ready": reviewed.ready}
    line = tr("cli.checked", picked=len(reviewed.picked), ready=reviewed.ready, folders=len(reviewed.folders))
    return Outcome(findings, [*screening_lines(reviewed.screening), line], counts | reviewed.screening.as_json())


def _key_findings(settings: Settings) -> list[Finding]:
    """Records are often checked before the keys are at hand, so a key that cannot be reached only warns."""
    try:
        return check_keys(open_keys(settings, may_ask=False), clock.now())
    except (Refusal, OSError) as failure:
        cause = explain(failure)
        if cause.code in (PASSWORD_NEEDED, "key-missing", "file-missing"):
            return [warning("keys-not-checked", cause.subject, Message("cli.keys_not_checked", cause=cause.message))]
        return [cause]
