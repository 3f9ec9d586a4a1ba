"""``doctor``."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from neopack_core.cli.outcome import Outcome
from neopack_core.jobs.doctor.examination import examine, with_trial
from neopack_core.jobs.doctor.lines import verdict
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.burning.system import system_burner


def declare_doctor(parser: ArgumentParser) -> None:
    parser.add_argument("--settings", metavar="FILE", type=Path, help=tr("doctor.help_settings"))
    parser.add_argument("--out", metavar="DIR", type=Path, help=tr("doctor.help_out"))
    parser.add_argument("--burn-trial", metavar="DRIVE", nargs="?", const="", help=tr("doctor.help_trial"))


def doctor(arguments: Namespace, progress: Progress) -> Outcome:
    for path in filter(None, (arguments.settings, arguments.out)):
        path.stat()  # a mistyped name says nothing of the PC
    burner = system_burner()
    lines = examine(burner, progress, arguments.settings, arguments.out)
    if arguments.burn_trial is not None:
        lines = with_trial(lines, burner, arguments.burn_trial, progress)
    said = [f"{tr(f'doctor.grade_{line.grade}')} [{line.title}] {line.message}" for line in lines if not line.finding]
    checks = [
        {"topic": line.topic, "name": line.name, "result": line.grade.value, "message": str(line.message)}
        for line in lines
    ]
    return Outcome([*filter(None, (line.finding for line in lines))], [*said, str(verdict(lines))], {"checks": checks})
