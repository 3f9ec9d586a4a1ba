"""What ``check`` and ``pack`` share of the screening."""

from argparse import ArgumentParser

from neopack_core.plumbing.messages import tr
from neopack_core.steps.screening.model import Screening


def declare_screening(parser: ArgumentParser) -> None:
    parser.add_argument("--no-screening", action="store_true", help=tr("screening.help_off"))


def screening_lines(screening: Screening) -> list[str]:
    return [str(screening.scan.statement), str(screening.search_statement)]
