"""``history``."""

from argparse import ArgumentParser, Namespace
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from neopack_core.cli.outcome import Outcome
from neopack_core.jobs.correspondence.history import look_up
from neopack_core.jobs.correspondence.resend import Redo
from neopack_core.ledger import backup
from neopack_core.ledger.due import Due, Duty
from neopack_core.ledger.holdings import Destruction
from neopack_core.ledger.model import Entry, State
from neopack_core.ledger.overview import OPEN_STATES, Overview, Sent, forget, withdraw
from neopack_core.plumbing.findings import Severity
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress


def declare_history(parser: ArgumentParser) -> None:
    parser.add_argument("words", metavar="WORD", nargs="*", help=tr("history.help_words"))
    parser.add_argument("--open", action="store_true", help=tr("history.help_open"))
    parser.add_argument("--state", choices=[s.value for s in State], action="append", help=tr("history.help_state"))
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--backup", metavar="FILE", type=Path, help=tr("history.help_backup"))
    action.add_argument("--restore", metavar="FILE", type=Path, help=tr("history.help_restore"))
    action.add_argument("--withdraw", metavar="ID", action="append", help=tr("history.help_withdraw"))
    action.add_argument("--forget", metavar="N", type=_number, help=tr("history.help_forget"))


def _number(text: str) -> int:
    if not 0 < int(text) < 10**9:
        raise ValueError(text)
    return int(text)


def history(arguments: Namespace, _progress: Progress) -> Outcome:
    if arguments.backup:
        backup.back_up(arguments.backup)
        return Outcome(lines=[tr("history.backed_up", path=arguments.backup)], data={"file": str(arguments.backup)})
    if arguments.restore:
        kept = backup.restore(arguments.restore)
        lines = [tr("history.restored"), *([tr("history.kept", path=kept)] if kept else [])]
        return Outcome(lines=lines, data={"replaced": kept and str(kept)})
    if arguments.withdraw:
        count = withdraw(arguments.withdraw)
        return Outcome(lines=[tr("history.withdrawn", count=count)], data={"withdrawn": count})
    if arguments.forget:
        forget(arguments.forget)
        return Outcome(lines=[tr("history.forgotten", number=arguments.forget)], data={"forgotten": arguments.forget})
    states = [s for s in (OPEN_STATES if arguments.open else State) if s in (arguments.state or list(State))]
    found = look_up(" ".join(arguments.words), states)
    shown, redos, duties = found.shown, found.redos, found.due
    codes = defaultdict(list)
    for remark in shown.open_remarks:
        codes[remark.subject].append(remark.code)
    data = {
        "sendings": [_sent_data(sent) for sent in shown.sent.values()],
        "entries": [_entry_data(entry, codes[entry.id], shown.destruction_of(entry)) for entry in shown.entries],
        "resend": redo_data(redos),
        "due": [_due_data(each) for each in duties],
    }
    # Showing the ledger has not failed because the archive once found an error.
    findings = [replace(remark.finding, severity=Severity.WARNING) for remark in shown.open_remarks]
    lines = [*_history_lines(shown, is_search=bool(arguments.words)), *redo_lines(redos)]
    lines += () if arguments.words else due_lines(duties)
    return Outcome(findings, lines, data)


def _history_lines(shown: Overview, *, is_search: bool) -> Iterator[str]:
    """Unless something is searched for, a record is listed only where it stands apart from its folder."""
    for number, sent in () if is_search else reversed(list(shown.sent.items())):
        yield f"#{number}  {sent.sending.started}  {sent.sending.title}  {sent.standing}  {sent.sending.out}"
        for medium in sent.media:
            yield f"    {medium.name}  {tr('history.copies', count=len(medium.copies))}  {medium.sha256}"
    folders = {entry.id: entry.state for entry in shown.entries if entry.is_folder}
    for entry in shown.entries:
        if is_search or entry.is_folder or entry.state is State.IN_ERROR or entry.state != folders.get(entry.folder):
            where = f"#{entry.sending} {', '.join(entry.media)}".strip()
            words = (entry.id, entry.title, f"[{entry.state.label}]", where, entry.note, _destroyed(shown, entry))
            yield ("" if entry.is_folder else "    ") + "  ".join(filter(None, words))
    if not shown.entries and (is_search or not shown.sent):
        yield tr("history.no_match" if shown.sent else "history.empty")


def _destroyed(shown: Overview, entry: Entry) -> str:
    return str(shown.next_step(entry)) if shown.destruction_of(entry) else ""


def due_lines(duties: Iterable[Due]) -> Iterator[str]:
    for each in duties:
        yield f"[{each.duty.label}] {each.text} {each.next_step}" + "  (neopack dispose)" * (each.duty is Duty.DESTROY)


def _due_data(each: Due) -> dict[str, object]:
    folders = [folder.id for folder in each.folders]
    return {"duty": each.duty, "sending": each.sending.id, "state": each.state, "folders": folders}


def redo_lines(redos: Iterable[Redo]) -> Iterator[str]:
    for redo in redos:
        sending = redo.sending
        yield f"{redo.action} ({sending.title})"
        if redo.folders:
            options = f"--year {sending.year} --round {sending.round}"
            yield f"    {options} " + " ".join(f'--only "{folder}"' for folder in redo.folders)


def redo_data(redos: Iterable[Redo]) -> list[dict[str, object]]:
    return [
        {
            "kind": redo.kind.code,
            "sending": redo.sending.id,
            "year": redo.sending.year,
            "round": redo.sending.round,
            "sources": [str(source) for source in redo.sending.sources],
            "folders": redo.folders,
        }
        for redo in redos
    ]


def _sent_data(sent: Sent) -> dict[str, object]:
    sending = sent.sending
    return {
        "number": sending.id,
        "kind": sending.kind.code,
        "agency": sending.agency,
        "year": sending.year,
        "round": sending.round,
        "started": sending.started.isoformat(),
        "out": str(sending.out),
        "practice_keys": sending.is_practice,
        "state": None if sent.folders else sending.state,
        "folders": dict(sent.folders),
        "replies": sent.replies,
        "media": [
            {
                "name": medium.name,
                "records": medium.records,
                "size": medium.size_bytes,
                "sha256": medium.sha256,
                "image_sha256": medium.image_sha256 or None,
                "copies": [{"at": copy.at.isoformat(), "target": copy.target} for copy in medium.copies],
            }
            for medium in sent.media
        ],
    }


def _entry_data(entry: Entry, codes: Sequence[str], destruction: Destruction | None) -> dict[str, object]:
    return {
        "id": entry.id,
        "kind": "folder" if entry.is_folder else "record",
        "title": entry.title,
        "folder": entry.folder,
        "state": entry.state,
        "year": entry.year,
        "sending": entry.sending,
        "media": entry.media,
        "file": entry.file or None,
        "note": entry.note,
        "errors": codes,
        "destroyed": destruction and {"by": destruction.person, "on": str(destruction.day)},
    }
