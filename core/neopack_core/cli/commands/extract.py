"""``extract``."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from neopack_core.cli.outcome import Outcome
from neopack_core.jobs.browse import extract as extracting
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress


def declare_extract(parser: ArgumentParser) -> None:
    parser.add_argument("path", metavar="PATH", type=Path, help=tr("cli.path"))
    parser.add_argument("--out", metavar="DIR", type=Path, required=True, help=tr("cli.out"))


def extract(arguments: Namespace, progress: Progress) -> Outcome:
    result = extracting.extract(arguments.path, arguments.out, progress)
    line = tr("cli.extracted", count=len(result.files), path=arguments.out)
    return Outcome(result.findings, [line], {"files": [str(path) for path in result.files]})
