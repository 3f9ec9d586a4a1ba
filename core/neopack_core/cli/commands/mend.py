"""``mend``."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace

from neopack_core.cli.outcome import Outcome
from neopack_core.cli.sources import assignments, declare_sources, read_sources
from neopack_core.model.settings import load_settings
from neopack_core.plumbing.findings import Refusal, warning
from neopack_core.plumbing.messages import Message, tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.review import review
from neopack_core.steps.sources.edits import Step, renumbering_step, shortened, sorting_step, step_for
from neopack_core.steps.sources.interpreting.records import Item
from neopack_core.steps.sources.inventory import Inventory
from neopack_core.steps.sources.picking import Filter, Picking
from neopack_core.steps.sources.saved_job import Job, load_job, save_job


def declare_mend(parser: ArgumentParser) -> None:
    declare_sources(parser, needs_job=True)
    parser.add_argument("--row", metavar="N", type=int, action="append", default=[], help=tr("cli.row"))
    parser.add_argument("--search", metavar="WORDS", help=tr("cli.search"))
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("--set", metavar="COLUMN=VALUE", action="append", help=tr("cli.set"))
    what.add_argument("--into", metavar="TITLE", help=tr("cli.into"))
    what.add_argument("--renumber", action="store_true", help=tr("cli.renumber"))
    what.add_argument("--undo", action="store_true", help=tr("cli.undo"))


def mend(arguments: Namespace, progress: Progress) -> Outcome:
    settings = load_settings(arguments.settings)
    job = load_job(arguments.job) if arguments.job.exists() else Job(arguments.job)
    inventory = read_sources(arguments, job, settings, progress)
    if arguments.undo:
        step, steps = job.steps[-1] if job.steps else (), job.steps[:-1]
    else:
        step = _step(arguments, _chosen(arguments, inventory), inventory.items)
        steps = (*job.steps, step)
    if not step:
        raise Refusal("nothing-to-do", arguments.job, Message("cli.nothing_to_mend"))
    shorter = [] if arguments.undo else shortened(step, inventory.items)
    save_job(replace(job, sources=tuple(arguments.sources), steps=steps, guide=inventory.opened.guide))
    inventory = inventory.mended(steps, settings.register, progress)
    count = len({key for change in step for key in change.keys})
    findings = [warning("retention-shortened", "", message) for message in shorter]
    findings += review(inventory, inventory.items, settings, progress).findings
    return Outcome(findings, [tr("cli.mended", count=count, path=arguments.job)], {"changed": count})


def _chosen(arguments: Namespace, inventory: Inventory) -> Sequence[Item]:
    items: Sequence[Item] = inventory.items
    if arguments.only or arguments.row:
        items = inventory.named(arguments.only) + [item for item in items if item.entry.place.row in arguments.row]
    if arguments.search:
        picking = Picking(items)
        picking.narrow(Filter(arguments.search))
        items = [item for shelf in picking.shown for item in shelf.shown]
    return items


def _step(arguments: Namespace, items: Sequence[Item], everything: Sequence[Item]) -> Step:
    if arguments.renumber:
        return renumbering_step(items, everything)
    if arguments.into is not None:
        return sorting_step(items, arguments.into, everything)
    return step_for(items, assignments(arguments.set), everything)
