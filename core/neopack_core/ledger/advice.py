"""What the ledger knows of records that are about to be picked."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from neopack_core.ledger import queries, store
from neopack_core.ledger.model import Entry, State
from neopack_core.model.identifiers import FolderId, RecordId
from neopack_core.plumbing.findings import Finding, Refusal, explain, warning
from neopack_core.plumbing.messages import Message


@dataclass(frozen=True, slots=True)
class Advice:
    """``approved`` are the folders that the archive approved and has neither accepted nor returned since."""

    approved: frozenset[FolderId] = frozenset()
    findings: tuple[Finding, ...] = ()


def advise(items: Iterable[tuple[FolderId | None, RecordId | None]], *, is_request: bool = False) -> Advice:
    """``items`` are each record's folder and itself. Only warns, also if the ledger cannot be read, and writes nothing.

    Before a request, only what was accepted matters: the rest is what requests are for.
    """
    if not store.ledger_file().exists():
        return Advice()
    folders: dict[FolderId, list[RecordId]] = defaultdict(list)
    for folder, record in items:
        if folder:
            folders[folder] += [record] if record else []
    approved: set[FolderId] = set()
    findings: list[Finding] = []
    try:
        with store.reading() as ledger:
            for folder, records in folders.items():
                now, request = queries.standing_of(ledger, folder), queries.last_request(ledger, folder)
                theirs = [entry for record in records if (entry := queries.standing_of(ledger, record))]
                findings += _accepted(folder, now, theirs, len(records))
                if now and not is_request:
                    findings += _held_back(folder, now, request)
                is_settled = now and now.state in (State.ACCEPTED, State.RETURNED, State.WITHDRAWN)
                is_owed = not is_settled or any(entry.state is State.APPROVED for entry in theirs)
                if request and request.state is State.APPROVED and is_owed:
                    approved.add(folder)
    except (Refusal, OSError) as failure:
        cause = explain(failure)
        return Advice(findings=(warning(cause.code, cause.subject, cause.message),))
    return Advice(frozenset(approved), tuple(findings))


def first_deferrals() -> dict[str, int]:
    """As ``queries.first_deferrals``. Empty if the ledger cannot be read, of which ``advise`` warns."""
    with suppress(Refusal, OSError), store.reading() as ledger:
        return queries.first_deferrals(ledger)
    return {}


def _accepted(folder: FolderId, now: Entry | None, records: Sequence[Entry], picked: int) -> Iterator[Finding]:
    accepted = [entry for entry in records if entry.state is State.ACCEPTED]
    if now and now.state is State.ACCEPTED and len(accepted) == picked:
        yield warning("already-accepted", folder, Message("ledger.already_accepted", title=now.title, year=now.year))
    else:
        for entry in accepted:
            message = Message("ledger.already_accepted", title=entry.title, year=entry.year)
            yield warning("already-accepted", entry.id, message)


def _held_back(folder: FolderId, now: Entry, request: Entry | None) -> Iterator[Finding]:
    if now.state is State.RETURNED:
        yield warning("returned", folder, Message("ledger.was_returned", title=now.title))
    elif request is None or now.state is State.ACCEPTED:
        return
    elif request.state is State.DEFERRED:
        reason = request.note or Message("ledger.no_reason")
        yield warning(
            "deferred", folder, Message("ledger.was_deferred", title=now.title, year=request.year, text=reason)
        )
    elif request.state is State.REQUESTED and request.note:
        yield warning("deferred", folder, Message("ledger.asked_to_defer", title=now.title, text=request.note))
