"""The options with which any command names its sources, and their reading."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from neopack_core.model.settings import Settings
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message, tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources.columns import Column, match_headings
from neopack_core.steps.sources.guide import Guide
from neopack_core.steps.sources.interpreting.records import Item
from neopack_core.steps.sources.inventory import Inventory, take_inventory
from neopack_core.steps.sources.saved_job import Job, load_job, new_job
from neopack_core.steps.sources.trees.levels import parse_levels


def declare_guide(parser: ArgumentParser) -> None:
    parser.add_argument("--folders", metavar="FILE", type=Path, help=tr("cli.folders"))
    parser.add_argument("--files", metavar="DIR", type=Path, action="append", default=[], help=tr("cli.files"))
    parser.add_argument("--levels", metavar="A/B/C", help=tr("cli.levels"))
    parser.add_argument("--default", metavar="COLUMN=VALUE", action="append", default=[], help=tr("cli.default"))


def declare_sources(parser: ArgumentParser, *, needs_job: bool = False) -> None:
    parser.add_argument("sources", metavar="SOURCE", type=Path, nargs="+", help=tr("cli.sources"))
    parser.add_argument("--settings", metavar="FILE", type=Path, required=True, help=tr("cli.settings"))
    parser.add_argument("--only", metavar="ID", action="append", default=[], help=tr("cli.only"))
    parser.add_argument("--job", metavar="FILE", type=Path, required=needs_job, help=tr("cli.job"))
    declare_guide(parser)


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


def guide_of(arguments: Namespace, sources: Sequence[Path], saved: Guide) -> Guide:
    """Each option takes the place of what a ``saved`` job remembers for it."""
    guide = saved
    if arguments.folders:
        guide = replace(guide, folders=arguments.folders.absolute())
    if arguments.files:
        guide = replace(guide, files=tuple(path.absolute() for path in arguments.files))
    if arguments.levels is not None:
        levels = parse_levels(arguments.levels)
        directories = [path.absolute() for path in sources if path.is_dir()]
        if not directories:
            raise Refusal("bad-option", arguments.levels, Message("cli.levels_without_directory"))
        guide = replace(guide, levels=dict.fromkeys(directories, levels))
    for path in (*sources, *guide.files, *filter(None, [guide.folders])):
        path.stat()  # a mistyped name means that the command could not run
    for path in guide.files:
        if not path.is_dir():
            raise Refusal("bad-option", path, Message("common.not_a_folder", path=path))
    return guide


def read_sources(arguments: Namespace, job: Job, settings: Settings, progress: Progress) -> Inventory:
    guide, defaults = guide_of(arguments, arguments.sources, job.guide), assignments(arguments.default)
    return take_inventory(arguments.sources, settings.register, progress, job.steps, defaults, guide)


def open_sources(arguments: Namespace, settings: Settings, progress: Progress) -> tuple[Inventory, Sequence[Item]]:
    """What the options of ``declare_sources`` name, and which of it they pick."""
    job = load_job(arguments.job) if arguments.job else new_job()
    inventory = read_sources(arguments, job, settings, progress)
    if arguments.only:
        picked = inventory.named(arguments.only)
    else:
        picked = [item for item in inventory.items if item.entry.key not in job.unpicked]
    return inventory, picked
