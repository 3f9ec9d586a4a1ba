"""``dispose``."""

from argparse import ArgumentParser, Namespace
from datetime import date
from pathlib import Path

from neopack_core.cli.outcome import Outcome
from neopack_core.jobs.disposal.confirming import confirm_destruction, list_disposal
from neopack_core.jobs.disposal.listing import remarks, save_list, summary, targets
from neopack_core.jobs.disposal.model import Disposal, Held, shown
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message, tr
from neopack_core.plumbing.progress import Progress


def declare_dispose(parser: ArgumentParser) -> None:
    parser.add_argument("--only", metavar="ID", action="append", default=[], help=tr("disposal.help_only"))
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--save", metavar="FILE.pdf|xlsx", type=Path, help=tr("disposal.help_save"))
    action.add_argument("--confirm", metavar="NAME", help=tr("disposal.help_confirm"))
    parser.add_argument("--on", metavar="YYYY-MM-DD", type=date.fromisoformat, help=tr("disposal.help_on"))


def dispose(arguments: Namespace, progress: Progress) -> Outcome:
    if arguments.confirm is not None or arguments.on:
        day = arguments.on or clock.now().date()
        confirmed, findings = confirm_destruction(arguments.confirm or "", day, progress, arguments.only)
        line = tr("disposal.confirmed", count=len(confirmed))
        return Outcome(findings, [line], {"confirmed": [folder.id for folder in confirmed]})
    if arguments.save and arguments.save.exists():
        raise Refusal("file-exists", arguments.save, Message("cli.exists", path=arguments.save))
    disposal = list_disposal(progress, arguments.only)
    if not disposal.folders:
        return Outcome(lines=[tr("disposal.nothing")], data=_as_data(disposal))
    lines = [f"{folder.id}  {folder.title}  {folder.accepted}" for folder in disposal.folders]
    lines += (f"{tr('disposal.may_go')}  [{t.kind.label}] {shown(t.path)}  ({t.what})" for t in targets(disposal))
    lines += (f"{tr('disposal.must_stay')}  [{f.kind.label}] {shown(f.path)}  ({f.stays})" for f in disposal.must_stay)
    lines += [*map(str, remarks(disposal)), str(summary(disposal)), tr("disposal.then_confirm")]
    if arguments.save:
        save_list(disposal, arguments.save)
        lines.append(tr("disposal.saved", path=arguments.save))
    return Outcome(disposal.findings, lines, _as_data(disposal))


def _as_data(disposal: Disposal) -> dict[str, object]:
    def of(file: Held) -> dict[str, object]:
        return {"kind": file.kind, "path": shown(file.path), "size": file.size_bytes, "folders": sorted(file.folders)}

    return {
        "folders": [
            {"id": folder.id, "title": folder.title, "records": folder.records, "accepted": str(folder.accepted)}
            for folder in disposal.folders
        ],
        "may_go": [of(file) for file in disposal.may_go],
        "must_stay": [of(file) | {"why": str(file.stays)} for file in disposal.must_stay],
        "absent": disposal.absent,
    }
