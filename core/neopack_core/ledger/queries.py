"""Every question put to the ledger."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime

from neopack_core.formats.archive_messages.kinds import Kind
from neopack_core.ledger import stored
from neopack_core.ledger.model import Copy, Entry, Event, Line, Medium, Remark, Sending, State, key_of
from neopack_core.ledger.store import Ledger
from neopack_core.ledger.stored import JOIN_FOLDER, WITH_FOLDER
from neopack_core.plumbing.names import fold

_REMARKS = "SELECT r.*, p.name FROM remarks r JOIN replies p ON p.id = r.reply"

# An error is open until its subject is packed again, decided on or withdrawn; a return, until it is requested again;
# and an objection to a report, until a later report of that year, or the archive's decision on this one.
_IS_OPEN = """CASE
    WHEN r.says = 'error' AND r.folder = '' THEN r.sending IN (
        SELECT sending FROM standing WHERE state = 'in-error')
    WHEN r.says = 'error' THEN EXISTS (
        SELECT 1 FROM entries WHERE key = r.key AND sending = r.sending AND state = 'in-error') AND NOT EXISTS (
        SELECT 1 FROM entries WHERE key = r.key AND sending > r.sending AND (file != '' OR state = 'withdrawn'))
    WHEN r.says = 'returned' THEN EXISTS (
        SELECT 1 FROM standing WHERE key = r.key AND sending = r.sending AND state = 'returned')
    WHEN r.says IN ('line', 'report_returned') THEN EXISTS (
        SELECT 1 FROM sendings s WHERE s.id = r.sending
        AND s.state = CASE r.says WHEN 'line' THEN 'in-error' ELSE 'returned' END
        AND NOT EXISTS (SELECT 1 FROM sendings WHERE id > s.id AND (kind, agency, year) = (s.kind, s.agency, s.year)))
    END"""


def sendings(ledger: Ledger, kind: Kind | None = None, agency: str | None = None) -> list[Sending]:
    """The latest first."""
    query = "SELECT * FROM sendings WHERE kind = coalesce(?, kind) AND agency = coalesce(?, agency) ORDER BY id DESC"
    return [stored.sending(row) for row in ledger.execute(query, (kind and kind.code, agency))]


def media(ledger: Ledger, sending: int) -> list[Medium]:
    copies = defaultdict(list)
    for row in ledger.execute("SELECT * FROM copies WHERE sending = ? ORDER BY rowid", (sending,)):
        copies[row["medium"]].append(Copy(datetime.fromisoformat(row["at"]), row["target"]))
    return [
        Medium(
            m["name"],
            m["folders"],
            m["records"],
            m["size_bytes"],
            m["sha256"],
            m["image_sha256"],
            tuple(copies[m["name"]]),
        )
        for m in ledger.execute("SELECT * FROM media WHERE sending = ? ORDER BY rowid", (sending,))
    ]


def entries_of(ledger: Ledger, sending: int, folder: str | None = None) -> list[Entry]:
    """All of a sending, or one folder with its records."""
    which = "e.sending = :sending" + (" AND e.folder_key = :folder" if folder else "")
    query = f"SELECT {WITH_FOLDER} FROM entries e {JOIN_FOLDER} WHERE {which} ORDER BY e.rowid"
    return [stored.entry(row) for row in ledger.execute(query, {"sending": sending, "folder": key_of(folder)})]


def standing(
    ledger: Ledger, words: str = "", states: Collection[State] = tuple(State), *, only_folders: bool = False
) -> list[Entry]:
    """Where everything stands that has each of the words in an identifier, a title, a medium's or a file's name."""
    wanted = [
        fold(key_of(word) if word.endswith(")") and word.count("-") == 3 else word) for word in words.split()[:50]
    ]
    conditions = [
        f"e.state IN ({', '.join('?' * len(states))})",
        *["instr(e.words || ' ' || lower(e.key), ?)"] * len(wanted),
        *["e.key = e.folder_key"] * only_folders,
    ]
    query = (
        f"SELECT {WITH_FOLDER} FROM standing e {JOIN_FOLDER} WHERE {' AND '.join(conditions)}"
        " ORDER BY e.folder_key, e.key != e.folder_key, e.key"
    )
    return [stored.entry(row) for row in ledger.execute(query, (*states, *wanted))]


def standing_of(ledger: Ledger, identifier: object) -> Entry | None:
    query = f"SELECT {WITH_FOLDER} FROM standing e {JOIN_FOLDER} WHERE e.key = ?"
    row = ledger.execute(query, (key_of(identifier),)).fetchone()
    return stored.entry(row) if row else None


def last_request(ledger: Ledger, identifier: object) -> Entry | None:
    """What the latest request that held it came to."""
    query = (
        f"SELECT {WITH_FOLDER} FROM entries e {JOIN_FOLDER} WHERE e.key = ? AND e.file = ''"
        " ORDER BY e.sending DESC LIMIT 1"
    )
    row = ledger.execute(query, (key_of(identifier),)).fetchone()
    return stored.entry(row) if row else None


def requested_lines(ledger: Ledger, agency: str | None) -> list[tuple[int, Line]]:
    """Each folder's row in the latest request that held it, with that request's number, unless it was withdrawn."""
    query = (
        "SELECT l.*, max(l.sending) FROM lines l JOIN sendings s ON s.id = l.sending"
        " WHERE l.part = 'TRANSREQ' AND s.agency = coalesce(?, s.agency) GROUP BY l.key"
        " HAVING NOT EXISTS (SELECT 1 FROM standing WHERE key = l.key AND state = 'withdrawn')"
    )
    return [(row["sending"], stored.line(row)) for row in ledger.execute(query, (agency,))]


def first_deferrals(ledger: Ledger) -> dict[str, int]:
    """By the key of each folder that the archive ever deferred, the year of the first request that it deferred."""
    query = (
        "SELECT e.key, min(s.year) FROM entries e JOIN sendings s ON s.id = e.sending"
        " WHERE e.state = 'deferred' AND e.key = e.folder_key GROUP BY e.key"
    )
    return dict(ledger.execute(query).fetchall())


def events(ledger: Ledger, identifier: str) -> list[Event]:
    """Its whole story, sending by sending."""
    query = (
        "SELECT v.*, e.media FROM events v JOIN entries e USING (key, sending) WHERE v.key = ?"
        " ORDER BY v.sending, v.rowid"
    )
    return [
        Event(datetime.fromisoformat(v["at"]), State(v["state"]), v["sending"], v["note"], tuple(v["media"].split()))
        for v in ledger.execute(query, (key_of(identifier),))
    ]


def line_at(ledger: Ledger, sending: int, part: str, number: int) -> Line | None:
    query = "SELECT * FROM lines WHERE sending = ? AND part = ? AND number = ?"
    row = ledger.execute(query, (sending, part, number)).fetchone()
    return stored.line(row) if row else None


def lines_of(ledger: Ledger, sending: int, part: str) -> list[Line]:
    query = "SELECT * FROM lines WHERE sending = ? AND part = ? ORDER BY number"
    return [stored.line(row) for row in ledger.execute(query, (sending, part))]


def tally(ledger: Ledger, sending: int) -> dict[State, int]:
    """How many of its folders came to each state."""
    query = "SELECT state, count(*) FROM entries WHERE sending = ? AND key = folder_key GROUP BY state"
    counts = dict(ledger.execute(query, (sending,)).fetchall())
    return {state: counts[state] for state in State if state in counts}


def latest_line(
    ledger: Ledger, agency: str, part: str, subject: str, by: datetime = datetime.max
) -> tuple[int, Line] | None:
    """The agency's latest sending with a row about the subject, if possible one sent ``by`` then, and that row."""
    query = (
        "SELECT l.* FROM lines l JOIN sendings s ON s.id = l.sending WHERE l.key = ? AND l.part = ? AND s.agency = ?"
        " ORDER BY s.started <= ? DESC, l.sending DESC, l.number DESC LIMIT 1"
    )
    row = ledger.execute(query, (key_of(subject), part, agency, by.isoformat())).fetchone()
    return (row["sending"], stored.line(row)) if row else None


def open_remarks(ledger: Ledger) -> list[Remark]:
    """The objections that still wait for the clerk."""
    return [stored.remark(row) for row in ledger.execute(f"{_REMARKS} WHERE {_IS_OPEN} ORDER BY r.rowid")]


def remarks_of_reply(ledger: Ledger, digest: str) -> list[Remark] | None:
    """None if that reply has not been read."""
    if not ledger.execute("SELECT 1 FROM replies WHERE digest = ?", (digest,)).fetchone():
        return None
    return [stored.remark(row) for row in ledger.execute(f"{_REMARKS} WHERE p.digest = ? ORDER BY r.rowid", (digest,))]


def remarks_of_sending(ledger: Ledger, sending: int) -> list[Remark]:
    return [
        stored.remark(row) for row in ledger.execute(f"{_REMARKS} WHERE r.sending = ? ORDER BY r.rowid", (sending,))
    ]


def replies_to(ledger: Ledger, sending: int) -> list[str]:
    """Their file names."""
    query = "SELECT name FROM answers JOIN replies ON id = reply WHERE sending = ? ORDER BY stamp"
    return [row[0] for row in ledger.execute(query, (sending,))]


def receipted(ledger: Ledger, sending: int) -> tuple[int, int]:
    """How many folders and records the archive's receipts have counted so far."""
    row = ledger.execute("SELECT total(folders), total(records) FROM answers WHERE sending = ?", (sending,)).fetchone()
    return int(row[0]), int(row[1])


def record_numbers(ledger: Ledger) -> dict[str, str]:
    """By a folder's key, the keys of the records that any sending held in it, parted by spaces."""
    query = "SELECT folder_key, group_concat(key, ' ') FROM entries WHERE key != folder_key GROUP BY folder_key"
    return dict(ledger.execute(query))


def folder_titles(ledger: Ledger) -> list[tuple[str, str]]:
    """Each pair of a folder's identifier and title that any sending held, in the order of their last use."""
    query = (
        "SELECT id, title FROM (SELECT sending, id, title FROM entries WHERE key = folder_key"
        " UNION ALL SELECT sending, subject, title FROM lines WHERE part = 'PROD_MST')"
        " GROUP BY id, title ORDER BY max(sending), id"
    )
    return [(identifier, title) for identifier, title in ledger.execute(query)]
