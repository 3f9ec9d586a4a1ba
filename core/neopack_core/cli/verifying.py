"""``verify``."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from neopack_core.checks.medium import verify_path
from neopack_core.cli.outcome import Outcome
from neopack_core.messages import tr
from neopack_core.neo.verify import criteria_for
from neopack_core.progress import Progress
from neopack_core.settings import Settings, load_settings


def declare_verify(parser: ArgumentParser) -> None:
    parser.add_argument("path", metavar="PATH", type=Path, help=tr("cli.path"))
    parser.add_argument("--settings", metavar="FILE", type=Path, help=tr("cli.settings"))


def verify(arguments: Namespace, progress: Progress) -> Outcome:
    settings = load_settings(arguments.settings) if arguments.settings else Settings()
    result = verify_path(arguments.path, criteria_for(settings), progress)
    line = tr("cli.passed" if result.passed else "cli.failed", count=result.packages)
    return Outcome(result.findings, [line], {"packages": result.packages})
