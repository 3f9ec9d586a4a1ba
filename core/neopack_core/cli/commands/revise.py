"""``revise``."""

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from neopack_core.cli.outcome import Outcome
from neopack_core.cli.passwords import open_keys
from neopack_core.formats.neo.editing import FIELDS
from neopack_core.jobs import revising
from neopack_core.model.settings import load_settings
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress


def declare_revise(parser: ArgumentParser) -> None:
    known = ", ".join(field.name for field in FIELDS)
    parser.add_argument("package", metavar="PACKAGE", type=Path, help=tr("revise.help_package"))
    parser.add_argument("--settings", metavar="FILE", type=Path, required=True, help=tr("cli.settings"))
    parser.add_argument("--out", metavar="FILE", type=Path, required=True, help=tr("revise.help_out"))
    parser.add_argument(
        "--set", metavar="NAME=VALUE", action="append", default=[], help=tr("revise.help_set", known=known)
    )
    parser.add_argument("--add", metavar="FILE", type=Path, action="append", default=[], help=tr("revise.help_add"))
    parser.add_argument("--reason", metavar="TEXT", default="", help=tr("revise.help_reason"))
    parser.add_argument("--with-records", action="store_true", help=tr("revise.help_with_records"))
    parser.add_argument("--no-pdfa", action="store_true", help=tr("cli.no_pdfa"))


def revise(arguments: Namespace, progress: Progress) -> Outcome:
    typed = revising.parse_assignments(arguments.set)
    for path in (arguments.package, *arguments.add):
        path.stat()  # a mistyped name means that the command could not run
    request = revising.Request(
        arguments.package,
        arguments.out,
        typed,
        arguments.add,
        arguments.reason,
        not arguments.no_pdfa,
        arguments.with_records,
    )
    settings = load_settings(arguments.settings)
    keys = open_keys(settings, may_ask=True)
    result = revising.revise(request, settings, keys, progress)
    if [f.message for f in result.findings if f.is_error] == [revising.REASON_NEEDED] and (why := _ask_why()):
        result = revising.revise(replace(request, why=why), settings, keys, progress)
    if not result.history:
        return Outcome(result.findings, [tr("revise.nothing_written")], {"file": None})
    step = result.history[-1]
    lines = [f"  {change.what}: {change.before or '-'} → {change.after or '-'}" for change in step.changes]
    lines.append(tr("revise.written", number=step.number, path=request.out))
    if result.records:
        lines.append(tr("revise.records_written", count=len(result.records)))
    data = {"file": str(request.out), "records": list(map(str, result.records)), **step.as_json()}
    return Outcome(result.findings, lines, data)


def _ask_why() -> str:
    """Only a person is asked: a script gets the finding. Standard output may be JSON."""
    if not (sys.stdin and sys.stdin.isatty() and sys.stderr and sys.stderr.isatty()):
        return ""
    sys.stderr.write("\n" + tr("revise.ask_why"))
    sys.stderr.flush()
    return sys.stdin.readline().strip()
