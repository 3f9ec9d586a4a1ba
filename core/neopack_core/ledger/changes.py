"""Every change to the ledger. Each runs inside the caller's transaction."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime

from neopack_core.ledger import stored
from neopack_core.ledger.model import Entry, Line, Medium, Remark, Sending, State, key_of
from neopack_core.ledger.store import Ledger
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.names import fold

# Two answers of one rank replace each other by their timestamps, so the order of reading does not matter.
_RANKS = {state: rank for rank, state in enumerate(State)} | {State.DEFERRED: 1, State.RETURNED: 7, State.WITHDRAWN: 6}
_RANK_OF = " ".join(f"WHEN '{state}' THEN {rank}" for state, rank in _RANKS.items())


@dataclass(frozen=True, slots=True)
class Move:
    """An entry's step to a state. ``year`` is the one that the archive fixed for its transfer."""

    sending: int
    subject: str
    state: State
    note: str = ""
    year: int | None = None


def add_sending(
    ledger: Ledger, sending: Sending, media: Iterable[Medium], entries: Iterable[Entry], lines: Iterable[Line] = ()
) -> int:
    """Returns its number. A sending that is already there, as after a resumed run, is left as it is."""
    started = sending.started.isoformat()
    name = (sending.kind.code, sending.agency, sending.year, sending.round, started, stored.path_text(sending.out))
    same = "SELECT id FROM sendings WHERE (kind, agency, year, round, started, out) = (?, ?, ?, ?, ?, ?)"
    if known := ledger.execute(same, name).fetchone():
        return int(known["id"])
    number = ledger.execute(
        "INSERT INTO sendings VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        (*name, stored.paths_text(sending.sources), sending.is_practice, sending.state),
    ).lastrowid
    assert number is not None
    add_media(ledger, number, media)
    ledger.executemany(
        "INSERT INTO entries VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, '', ?)", ((number, *_columns(e)) for e in entries)
    )
    ledger.execute(
        "INSERT INTO events SELECT sending, key, ?, state, note FROM entries WHERE sending = ?", (started, number)
    )
    ledger.executemany("INSERT INTO lines VALUES (?, ?, ?, ?, ?, ?, ?, ?)", ((number, *_line(each)) for each in lines))
    return number


def add_media(ledger: Ledger, sending: int, media: Iterable[Medium]) -> None:
    ledger.executemany(
        "INSERT OR REPLACE INTO media VALUES (?, ?, ?, ?, ?, ?, ?)",
        ((sending, m.name, m.folders, m.records, m.size_bytes, m.sha256, m.image_sha256) for m in media),
    )


def _columns(entry: Entry) -> tuple[object, ...]:
    media = " ".join(entry.media)
    words = fold(f"{entry.id} {entry.title} {entry.folder} {entry.folder_title} {media} {entry.file}")
    keys = (key_of(entry.id), key_of(entry.folder))
    return *keys, entry.id, entry.title, entry.state, entry.year, media, entry.file, entry.note, words


def _line(line: Line) -> tuple[object, ...]:
    values = json.dumps(line.values, ensure_ascii=False)
    return line.part, line.number, key_of(line.subject), line.subject, line.title, values, stored.place_text(line.place)


def apply_moves(ledger: Ledger, moves: Iterable[Move], at: datetime) -> None:
    """A step backwards, such as a receipt that is read after the acceptance, is noted but changes no state."""
    moment = at.isoformat()
    steps = [(move.sending, key_of(move.subject), moment, move.state.value, move.note, move.year) for move in moves]
    ledger.executemany("INSERT INTO events VALUES (?, ?, ?, ?, ?)", (step[:-1] for step in steps))
    ledger.executemany(
        "UPDATE entries SET decided = ?3, state = ?4, note = ?5, year = coalesce(?6, year)"
        f" WHERE sending = ?1 AND key = ?2 AND (CASE ?4 {_RANK_OF} END, ?3) >= (CASE state {_RANK_OF} END, decided)",
        steps,
    )


def advance_sending(ledger: Ledger, sending: int, state: State) -> None:
    (now,) = ledger.execute("SELECT state FROM sendings WHERE id = ?", (sending,)).fetchone()
    if _RANKS[state] >= _RANKS[State(now)]:
        ledger.execute("UPDATE sendings SET state = ? WHERE id = ?", (state, sending))


def set_image(ledger: Ledger, sending: int, medium: str, sha256: str) -> None:
    ledger.execute("UPDATE media SET image_sha256 = ? WHERE sending = ? AND name = ?", (sha256, sending, medium))


def add_copy(ledger: Ledger, sending: int, medium: str, target: str) -> None:
    """A folder that spans media is burned once all of them are."""
    at = clock.now()
    ledger.execute("INSERT INTO copies VALUES (?, ?, ?, ?)", (sending, medium, at.isoformat(), target))
    burned = {row[0] for row in ledger.execute("SELECT medium FROM copies WHERE sending = ?", (sending,))}
    waiting = ledger.execute("SELECT id, media FROM entries WHERE sending = ? AND state = 'packed'", (sending,))
    moves = [Move(sending, row["id"], State.BURNED) for row in waiting if burned.issuperset(row["media"].split())]
    apply_moves(ledger, moves, at)
    if burned.issuperset(row[0] for row in ledger.execute("SELECT name FROM media WHERE sending = ?", (sending,))):
        advance_sending(ledger, sending, State.BURNED)


def add_reply(
    ledger: Ledger,
    marks: tuple[str, str, str, str],
    answered: Mapping[int, tuple[int, int]],
    remarks: Iterable[Remark],
) -> None:
    """``marks`` are its digest, kind, file name and stamp. ``answered`` has the folders and records it receipts."""
    values = (*marks, clock.now().isoformat())
    reply = ledger.execute("INSERT INTO replies VALUES (NULL, ?, ?, ?, ?, ?)", values).lastrowid
    ledger.executemany("INSERT INTO answers VALUES (?, ?, ?, ?)", ((reply, s, *n) for s, n in answered.items()))
    for remark in remarks:
        about = (remark.says, remark.code, remark.subject, remark.folder, remark.title, remark.text)
        ledger.execute(
            "INSERT INTO remarks VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (reply, remark.sending, key_of(remark.subject), *about, stored.place_text(remark.place)),
        )


def withdraw(ledger: Ledger, identifier: str) -> int:
    """Closes a folder with its records, or one record, that will not be sent under this identifier. Says how many."""
    key = key_of(identifier)
    open_ones = "FROM standing WHERE (key = ?1 OR folder_key = ?1) AND state NOT IN ('accepted', 'withdrawn')"
    found = ledger.execute(f"SELECT sending, key {open_ones}", (key,)).fetchall()
    if not found:
        raise Refusal("unknown-id", identifier, Message("ledger.nothing_open", id=identifier))
    at = clock.now().isoformat()
    for sending, each in found:
        ledger.execute("UPDATE entries SET state = 'withdrawn' WHERE sending = ? AND key = ?", (sending, each))
        ledger.execute("INSERT INTO events VALUES (?, ?, ?, 'withdrawn', '')", (sending, each, at))
    return len(found)


def forget(ledger: Ledger, sending: int) -> None:
    """Removes a sending that never left, such as a trial. One that the archive has answered stays."""
    if ledger.execute("SELECT 1 FROM answers WHERE sending = ?", (sending,)).fetchone():
        raise Refusal("answered", sending, Message("ledger.answered", number=sending))
    if not ledger.execute("DELETE FROM sendings WHERE id = ?", (sending,)).rowcount:
        raise Refusal("unknown-id", sending, Message("ledger.no_such_sending", number=sending))
