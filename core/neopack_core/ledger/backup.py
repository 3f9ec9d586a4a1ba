"""Copies the ledger to one file, and puts such a file back."""

import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from neopack_core.ledger import store
from neopack_core.ledger.store import Ledger
from neopack_core.plumbing import clock, files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message

_SQLITE = b"SQLite format 3\0"


def back_up(path: Path) -> None:
    """A sound copy even while another neopack writes. It replaces nothing but an earlier backup."""
    if files.real_path(path) == files.real_path(store.ledger_file()) or (path.exists() and not _is_ledger(path)):
        raise Refusal("file-exists", path, Message("ledger.backup_in_the_way", path=path))
    with store.reading() as ledger, _scratch() as copy:
        _require_sound(ledger, store.ledger_file())
        with store.connected(copy) as target:
            ledger.backup(target)
        _copy(copy, path)


def restore(path: Path) -> Path | None:
    """Only a sound backup replaces the ledger. Returns the file in which the replaced one is kept."""
    live = store.ledger_file()
    with _scratch() as copy:
        shutil.copyfile(path, copy)  # so that migrating it leaves the backup as it is
        try:
            with store.connected(copy) as backup:
                if not store.version_of(backup, path):
                    raise _damaged(path)
                _require_sound(backup, path)
                store.migrate(backup, path)
        except Refusal as refusal:
            raise _damaged(path) if refusal.finding.code == "ledger-damaged" else refusal from None
        live.parent.mkdir(parents=True, exist_ok=True)
        kept = _set_aside(live) if live.exists() else None
        # Through SQLite, which waits for other processes and leaves no journal of the old file behind.
        with store.connected(copy) as backup, store.connected(live) as target:
            backup.backup(target, progress=_give_up_if_busy)
    return kept


def _set_aside(live: Path) -> Path:
    """A ledger that SQLite cannot read is moved out of the way, and any other is copied."""
    names = (f"ledger-before-{clock.stamp(clock.now())}{f'-{n}' if n else ''}.sqlite" for n in range(1000))
    kept = next(path for name in names if not (path := live.with_name(name)).exists())
    try:
        back_up(kept)
    except Refusal as refusal:
        if refusal.finding.code not in ("ledger-damaged", "newer-format"):
            raise
        files.rename(live, kept)
        live.with_name(f"{live.name}-journal").unlink(missing_ok=True)
    return kept


def _give_up_if_busy(status: int, _remaining: int, _total: int) -> None:
    if status == sqlite3.SQLITE_BUSY:
        raise Refusal("ledger-busy", store.ledger_file(), Message("ledger.busy"))


def _is_ledger(path: Path) -> bool:
    with path.open("rb") as stream:
        if stream.read(len(_SQLITE)) != _SQLITE:
            return False
    with suppress(Refusal), store.connected(path) as ledger:
        return store.version_of(ledger, path) > 0
    return False


def _require_sound(ledger: Ledger, path: Path) -> None:
    if ledger.execute("PRAGMA integrity_check(1)").fetchone()[0] != "ok":
        raise _damaged(path)


def _damaged(path: Path) -> Refusal:
    return Refusal("ledger-damaged", path, Message("ledger.damaged", path=path))


@contextmanager
def _scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as directory:
        yield Path(directory, "ledger.sqlite")


def _copy(source: Path, target: Path) -> None:
    with source.open("rb") as original, files.atomic_write(target) as stream:
        shutil.copyfileobj(original, stream)
