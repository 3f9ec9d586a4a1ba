"""Writes a sound draft under the standard's names, reads it back, and enters it in the ledger."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path

from neopack_core.formats.archive_messages.kinds import TRANSREQ, FileName, parse_name
from neopack_core.formats.archive_messages.table import encode_row
from neopack_core.jobs.correspondence.deferrals import write_deferral_list
from neopack_core.jobs.correspondence.drafts import Draft
from neopack_core.ledger import changes
from neopack_core.ledger.model import Sending
from neopack_core.plumbing import clock, files
from neopack_core.plumbing.findings import Finding, Refusal, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media.layout import HANDOVER
from neopack_core.steps.recording.runs import enter_or_warn


@dataclass(frozen=True, slots=True)
class Written:
    """``paths`` end with the END file. ``papers`` go with the official letter, and not on the medium."""

    draft: Draft
    sending: Sending
    paths: tuple[Path, ...]
    findings: tuple[Finding, ...]
    papers: tuple[Path, ...] = ()


def write_report(draft: Draft, out: Path, progress: Progress) -> Written:
    """It replaces nothing, and a failure leaves none of its files behind."""
    if not draft.is_sound:
        raise ValueError("the draft's findings allow nothing to be written")
    kind, order = draft.kind, draft.order
    directory = out.absolute() / kind.place(order.settings.agency.code)
    directory.mkdir(parents=True, exist_ok=True)
    earlier = {name.stamp for path in directory.iterdir() if (name := parse_name(path.name)) and name.kind is kind}
    started = clock.now()
    while clock.stamp(started) in earlier:
        started += timedelta(seconds=1)
    sources = tuple(source.absolute() for source in order.sources)
    round_number = order.round if kind.has_round else 0
    sending = Sending(
        kind, order.settings.agency.code, order.year, round_number, started, files.real_path(out), sources
    )
    end = FileName(kind, None, sending.agency, sending.round_code if kind.has_round else "", clock.stamp(started))
    contents = {
        directory / str(replace(end, part=part)): b"".join(
            encode_row(part.table, row, order.settings.archive) for _, row in draft.rows(part.code)
        )
        for part in kind.parts
    }
    contents[directory / str(end)] = _end_bytes(draft, next(iter(contents)).name, started)
    paper = write_deferral_list(draft, out.absolute() / HANDOVER, end.stamp) if kind is TRANSREQ else None
    papers = (paper,) if paper else ()
    _write_all(contents, papers, progress)
    lines = (line for part in draft.lines.values() for line in part)
    findings = enter_or_warn(lambda ledger: changes.add_sending(ledger, sending, (), draft.entries, lines))
    if earlier:
        findings.append(warning("earlier-report", directory, Message("reports.earlier_here", path=directory)))
    return Written(draft, sending, tuple(contents), tuple(findings), papers)


def _end_bytes(draft: Draft, file_name: str, started: datetime) -> bytes:
    if draft.kind.end is None:
        return b""
    sender = draft.order.settings.sender
    row = {
        "file": file_name,
        "rows": str(sum(map(len, draft.lines.values()))),
        "office": sender.department,
        "position": sender.position,
        "name": sender.name,
        "at": clock.stamp(started),
    }
    return encode_row(draft.kind.end, row, draft.order.settings.archive)


def _write_all(contents: dict[Path, bytes], papers: Sequence[Path], progress: Progress) -> None:
    try:
        for path in progress.over(Message("reports.writing"), list(contents)):
            files.write_bytes(path, contents[path])
            files.sync_directory(path.parent)
            if path.read_bytes() != contents[path]:
                raise Refusal("read-back", path, Message("reports.read_back", path=path))
    except BaseException:
        for path in (*reversed(contents), *papers):
            with suppress(OSError):
                path.unlink()
        raise
