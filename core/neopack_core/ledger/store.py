"""Opens the ledger. Whatever is done inside one ``writing`` happens whole or not at all, even if the process dies."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from neopack_core.ledger import schema
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.home import data_directory
from neopack_core.plumbing.messages import Message

Ledger = sqlite3.Connection

WAIT_SECONDS = 20.0

_CAUSES = {
    sqlite3.SQLITE_BUSY: ("ledger-busy", "ledger.busy"),
    sqlite3.SQLITE_FULL: ("disk-full", "common.disk_full"),
    sqlite3.SQLITE_READONLY: ("access-denied", "common.access_denied"),
    sqlite3.SQLITE_CANTOPEN: ("access-denied", "common.access_denied"),
    sqlite3.SQLITE_IOERR: ("io-error", "common.io_error"),
    sqlite3.SQLITE_CORRUPT: ("ledger-damaged", "ledger.damaged"),
    sqlite3.SQLITE_NOTADB: ("ledger-damaged", "ledger.damaged"),
}


def ledger_file() -> Path:
    return data_directory() / "ledger.sqlite"


@contextmanager
def reading() -> Iterator[Ledger]:
    """One unchanging view of the ledger. Where there is none yet it is empty, and no file is made."""
    path = ledger_file()
    with connected(path if path.exists() else None) as ledger:
        migrate(ledger, path)
        ledger.execute("BEGIN")
        yield ledger


@contextmanager
def writing() -> Iterator[Ledger]:
    path = ledger_file()
    path.parent.mkdir(parents=True, exist_ok=True)
    with connected(path) as ledger:
        migrate(ledger, path)
        ledger.execute("BEGIN IMMEDIATE")
        yield ledger
        ledger.execute("COMMIT")


@contextmanager
def connected(path: Path | None) -> Iterator[Ledger]:
    """Closing it undoes whatever was not committed. None is a database in memory."""
    try:
        with closing(sqlite3.connect(path or ":memory:", timeout=WAIT_SECONDS, isolation_level=None)) as ledger:
            ledger.row_factory = sqlite3.Row
            ledger.execute("PRAGMA foreign_keys = ON")
            ledger.execute("PRAGMA trusted_schema = OFF")
            yield ledger
    except sqlite3.DatabaseError as failure:
        cause = _CAUSES.get(getattr(failure, "sqlite_errorcode", 0) & 0xFF)
        if cause is None:
            raise
        raise Refusal(cause[0], path, Message(cause[1], path=path, detail=str(failure))) from failure


def migrate(ledger: Ledger, path: Path) -> None:
    """Brings an earlier release's ledger up to date in one transaction. ``path`` is how errors name it."""
    if version_of(ledger, path) == schema.VERSION:
        return
    ledger.execute("BEGIN IMMEDIATE")
    for step in schema.STEPS[version_of(ledger, path) :]:  # again, since another process may have been first
        for statement in step:
            ledger.execute(statement)
    ledger.execute(f"PRAGMA application_id = {schema.APPLICATION_ID}")
    ledger.execute(f"PRAGMA user_version = {schema.VERSION}")
    ledger.execute("COMMIT")


def version_of(ledger: Ledger, path: Path) -> int:
    """0 for an empty database. Refuses another program's, and a later release's."""
    marks = "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
    owner, version, tables = ledger.execute(marks).fetchone()
    if owner != schema.APPLICATION_ID and (owner or version or tables):
        raise Refusal("ledger-damaged", path, Message("ledger.damaged", path=path))
    if version > schema.VERSION:
        raise Refusal("newer-format", path, Message("common.newer_format", path=path))
    return int(version)
