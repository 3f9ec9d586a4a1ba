"""``keygen``."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from neopack_core.cli.outcome import Outcome
from neopack_core.formats.signing.practice import make_practice_keys
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress


def declare_keygen(parser: ArgumentParser) -> None:
    parser.add_argument("directory", metavar="DIR", type=Path, help=tr("cli.out"))


def keygen(arguments: Namespace, progress: Progress) -> Outcome:
    paths = [str(path) for path in make_practice_keys(arguments.directory)]
    return Outcome(lines=[*paths, tr("keys.practice")], data={"files": paths})
