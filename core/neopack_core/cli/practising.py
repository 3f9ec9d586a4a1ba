"""``demo`` and ``keygen``."""

from argparse import Namespace

from neopack_core import clock
from neopack_core.cli.outcome import Outcome
from neopack_core.cli.packing import run_transfer
from neopack_core.media.capacity import parse_capacity
from neopack_core.messages import Message, tr
from neopack_core.practice.agency import CAPACITY, make_practice
from neopack_core.progress import Progress
from neopack_core.signing.practice import make_practice_keys
from neopack_core.transfer.plan import Options


def demo(arguments: Namespace, progress: Progress) -> Outcome:
    progress.start(Message("stage.practice"))
    practice = make_practice(arguments.directory)
    options = Options(clock.now().year, 0, parse_capacity(CAPACITY))
    return run_transfer([practice.register], [], practice.settings, options, practice.out, progress)


def keygen(arguments: Namespace, progress: Progress) -> Outcome:
    paths = [str(path) for path in make_practice_keys(arguments.directory)]
    return Outcome(lines=[*paths, tr("keys.practice")], data={"files": paths})
