"""``support``."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from neopack_core.cli.outcome import Outcome
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.log import save_support_file
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress


def declare_support(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE.zip", type=Path)


def support(arguments: Namespace, progress: Progress) -> Outcome:
    if arguments.file.exists():
        raise Refusal("file-exists", arguments.file, Message("cli.exists", path=arguments.file))
    save_support_file(arguments.file)
    return Outcome(lines=[str(arguments.file)], data={"files": [str(arguments.file)]})
