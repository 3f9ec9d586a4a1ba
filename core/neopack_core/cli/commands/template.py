"""``template``."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from neopack_core.cli.outcome import Outcome
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources.saving import save_blank_register


def declare_template(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE.xlsx", type=Path)


def template(arguments: Namespace, progress: Progress) -> Outcome:
    if arguments.file.exists():
        raise Refusal("file-exists", arguments.file, Message("cli.exists", path=arguments.file))
    save_blank_register(arguments.file)
    return Outcome(lines=[str(arguments.file)], data={"files": [str(arguments.file)]})
