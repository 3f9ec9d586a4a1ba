"""The files that each run was made from, and who confirmed that the agency's copies were destroyed."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from pathlib import Path

from neopack_core.ledger import queries, stored
from neopack_core.ledger.model import Entry, State, key_of
from neopack_core.ledger.store import Ledger
from neopack_core.plumbing import clock


class Use(StrEnum):
    """What a file was to a run. One that is ``WANTED`` also belongs to a record that the run left behind."""

    SOURCE = "source"
    CACHED = "cached"
    WANTED = "wanted"


@dataclass(frozen=True, slots=True)
class Claim:
    """A folder's or a record's hold on a file, as the file was then. ``key`` is empty for a record with no identifier."""

    key: str
    use: Use
    path: Path
    size_bytes: int = 0
    modified_ns: int = 0
    title: str = ""


@dataclass(frozen=True, slots=True)
class Destruction:
    person: str
    day: date


def note_claims(ledger: Ledger, sending: int, claims: Iterable[Claim]) -> None:
    """All of a run's. What was noted before stays as it is."""
    rows = ((sending, c.key, stored.path_text(c.path), c.use, c.size_bytes, c.modified_ns, c.title) for c in claims)
    ledger.executemany("INSERT OR IGNORE INTO claims VALUES (?, ?, ?, ?, ?, ?, ?)", rows)
    ledger.execute("INSERT OR IGNORE INTO traced VALUES (?)", (sending,))


def traced(ledger: Ledger) -> set[int]:
    """The runs whose files are noted. Those from before schema 3 are not."""
    return {row[0] for row in ledger.execute("SELECT sending FROM traced")}


def claims(ledger: Ledger) -> Iterator[tuple[int, Claim]]:
    """With their runs. Those of what is confirmed as destroyed hold nothing any longer."""
    query = "SELECT * FROM claims WHERE key NOT IN (SELECT key FROM destructions)"
    for sending, key, path, use, size_bytes, modified_ns, title in ledger.execute(query):
        yield sending, Claim(key, Use(use), Path(json.loads(path)), size_bytes, modified_ns, title)


def awaiting_destruction(ledger: Ledger) -> list[Entry]:
    """What the archive accepted, in a folder that it accepted: a record of a returned folder is needed again."""
    accepted, done = queries.standing(ledger, states=(State.ACCEPTED,)), destructions(ledger)
    folders = {key_of(entry.id) for entry in accepted if entry.is_folder}
    return [entry for entry in accepted if key_of(entry.folder) in folders and key_of(entry.id) not in done]


def folders_to_destroy(ledger: Ledger) -> list[tuple[int, str]]:
    """Each run with the key of each folder in which it has something accepted and not confirmed as destroyed."""
    query = (
        "SELECT DISTINCT sending, folder_key FROM standing"
        " WHERE state = 'accepted' AND key NOT IN (SELECT key FROM destructions) ORDER BY folder_key"
    )
    return [(sending, key) for sending, key in ledger.execute(query)]


def destructions(ledger: Ledger) -> dict[str, Destruction]:
    """By the key of each folder and record."""
    rows = ledger.execute("SELECT key, person, day FROM destructions")
    return {key: Destruction(person, date.fromisoformat(day)) for key, person, day in rows}


def note_destruction(ledger: Ledger, entries: Iterable[Entry], destruction: Destruction) -> None:
    about = (destruction.person, destruction.day.isoformat(), clock.now().isoformat())
    rows = ((key_of(entry.id), entry.sending, *about) for entry in entries)
    ledger.executemany("INSERT OR IGNORE INTO destructions VALUES (?, ?, ?, ?, ?)", rows)


def accepted_on(ledger: Ledger, entry: Entry) -> date:
    events = queries.events(ledger, entry.id)
    return max(e.at for e in events if e.state is State.ACCEPTED and e.sending == entry.sending).date()
