"""``demo``."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from neopack_core.cli.arguments import parse
from neopack_core.cli.commands.pack import pack
from neopack_core.cli.outcome import Outcome
from neopack_core.jobs.practice.agency import CAPACITY, make_practice
from neopack_core.plumbing.messages import Message, tr
from neopack_core.plumbing.progress import Progress


def declare_demo(parser: ArgumentParser) -> None:
    parser.add_argument("directory", metavar="DIR", type=Path, help=tr("cli.out"))


def demo(arguments: Namespace, progress: Progress) -> Outcome:
    progress.start(Message("stage.practice"))
    practice = make_practice(arguments.directory.absolute())
    paths: list[str | Path] = [practice.source, "--settings", practice.settings, "--out", practice.out]
    if table := practice.guide.folders:
        paths += ["--folders", table, "--files", *practice.guide.files]
    packing = parse(["pack", *(str(path) for path in paths), "--capacity", CAPACITY, "--iso"])
    packing.is_practice = True
    return pack(packing, progress)
