"""``mend`` and ``template``."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from neopack_core.checks.review import review
from neopack_core.cli.checking import assignments
from neopack_core.cli.outcome import Outcome
from neopack_core.findings import Refusal
from neopack_core.messages import Message, tr
from neopack_core.progress import Progress
from neopack_core.settings import load_settings
from neopack_core.sources.edits import step_for
from neopack_core.sources.export import save_blank_register
from neopack_core.sources.inventory import take_inventory
from neopack_core.sources.job import Job, load_job, save_job


def declare_mend(parser: ArgumentParser) -> None:
    parser.add_argument("sources", metavar="SOURCE", type=Path, nargs="+", help=tr("cli.sources"))
    parser.add_argument("--settings", metavar="FILE", type=Path, required=True, help=tr("cli.settings"))
    parser.add_argument("--job", metavar="FILE", type=Path, required=True, help=tr("cli.job"))
    parser.add_argument("--only", metavar="ID", action="append", default=[], help=tr("cli.only"))
    parser.add_argument("--row", metavar="N", type=int, action="append", default=[], help=tr("cli.row"))
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("--set", metavar="COLUMN=VALUE", action="append", help=tr("cli.set"))
    what.add_argument("--undo", action="store_true", help=tr("cli.undo"))


def mend(arguments: Namespace, progress: Progress) -> Outcome:
    settings = load_settings(arguments.settings)
    job = load_job(arguments.job) if arguments.job.exists() else Job(arguments.job)
    inventory = take_inventory(arguments.sources, settings.register, progress, job.steps)
    if arguments.undo:
        step, steps = job.steps[-1] if job.steps else (), job.steps[:-1]
    else:
        items = inventory.named(arguments.only) + [i for i in inventory.items if i.entry.place.row in arguments.row]
        step = step_for(
            items if arguments.only or arguments.row else inventory.items, assignments(arguments.set), inventory.items
        )
        steps = (*job.steps, step)
    if not step:
        raise Refusal("nothing-to-do", arguments.job, Message("cli.nothing_to_mend"))
    save_job(replace(job, sources=tuple(arguments.sources), steps=steps))
    inventory = inventory.mended(steps, settings.register, progress)
    count = len({key for change in step for key in change.keys})
    findings = review(inventory, inventory.items, settings, progress).findings
    return Outcome(findings, [tr("cli.mended", count=count, path=arguments.job)], {"changed": count})


def declare_template(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE.xlsx", type=Path)


def template(arguments: Namespace, progress: Progress) -> Outcome:
    if arguments.file.exists():
        raise Refusal("file-exists", arguments.file, Message("cli.exists", path=arguments.file))
    save_blank_register(arguments.file)
    return Outcome(lines=[str(arguments.file)], data={"files": [str(arguments.file)]})
