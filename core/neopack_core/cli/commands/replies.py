"""``replies``, and what ``show`` says of one file of a message."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from neopack_core.cli.commands.history import due_lines, redo_data, redo_lines
from neopack_core.cli.outcome import Outcome
from neopack_core.formats.archive_messages.viewing import read_message
from neopack_core.jobs.correspondence.replies import read_replies
from neopack_core.jobs.correspondence.resend import pending
from neopack_core.ledger.due import Duty, due
from neopack_core.ledger.overview import tally_text
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress


def declare_replies(parser: ArgumentParser) -> None:
    parser.add_argument("directory", metavar="DIR", type=Path, help=tr("replies.help_directory"))


def replies(arguments: Namespace, progress: Progress) -> Outcome:
    reading = read_replies(arguments.directory, progress)
    redos = pending()
    lines = [
        "  ".join(filter(None, (str(reply.fate.label), reply.file.name, tally_text(dict(reply.folders)))))
        for reply in reading.replies
    ]
    listed = [
        {"file": str(reply.file), "kind": reply.kind.code, "fate": reply.fate, "folders": dict(reply.folders)}
        for reply in reading.replies
    ]
    lines += [str(reading.summary), *redo_lines(redos)]
    lines += due_lines(each for each in due() if each.duty is Duty.DESTROY)
    return Outcome(reading.findings, lines, {"replies": listed, "resend": redo_data(redos)})


def show_message(path: Path) -> Outcome:
    shown = read_message(path)
    lines = [f"{shown.name.kind.title}  ·  {tr('lists.rows', count=len(shown.lines))}"]
    for number, row in shown.lines:
        lines += (f"{number:>4}  {field.label}: {field.spelled_out(row[field.name])}" for field in shown.fields)
    rows = [{field.label: row[field.name] for field in shown.fields} for _, row in shown.lines]
    return Outcome(shown.findings, lines, {"kind": shown.name.kind.code, "rows": rows})
