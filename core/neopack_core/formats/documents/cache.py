"""Preservation copies by the hash of their originals, and scratch folders for whatever is made from records.

Each process that uses the cache locks a folder of its own under ``runs``, and lists there the copies that it needs.
The system frees the lock when the process ends, however it ends. Until then nobody removes those copies.
"""

import atexit
import hashlib
import json
import os
import shutil
import threading
import time
import uuid
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from neopack_core.formats.documents.failure import Defect, Flaw
from neopack_core.plumbing import files
from neopack_core.plumbing.home import data_directory

FORMAT_VERSION = 2
LIMIT_BYTES = 5_000_000_000

_runs: dict[Path, tuple[Path, BaseFileLock]] = {}
_runs_lock = threading.Lock()


@dataclass(frozen=True, slots=True)
class Entry:
    """``method`` says how the copy was made. There is no ``path`` where the original needs no copy."""

    method: str
    path: Path | None
    defects: tuple[Defect, ...] = ()


@dataclass(frozen=True, slots=True)
class Usage:
    copies: int = 0
    size_bytes: int = 0


def directory() -> Path:
    return data_directory().absolute() / "cache"


def new_scratch() -> Path:
    """An empty folder, which goes at the latest when this process has ended."""
    path = _run() / uuid.uuid4().hex[:8]
    path.mkdir()
    return path


def hold(keys: Iterable[str]) -> None:
    """Keeps those copies, made or yet to be made, until ``release`` or the end of this process."""
    run = _run()
    with _guard(), (run / "held").open("a", encoding="ascii") as stream:
        stream.writelines(f"{key}\n" for key in keys)


def release() -> None:
    """Says that no job of this process needs its copies any longer."""
    if run := _runs.get(directory()):
        with _guard():
            (run[0] / "held").unlink(missing_ok=True)


def find(key: str) -> Entry | None:
    """A copy whose bytes have changed since it was stored is not found."""
    note, copy = _paths(key)
    try:
        stored = json.loads(note.read_bytes())
        if stored["version"] != FORMAT_VERSION or (stored["sha256"] and stored["sha256"] != _sha256(copy)):
            return None
        os.utime(note)  # the note's time says when it was last used: the copy's own must never change
        defects = tuple(Defect(Flaw(kind), tuple(pages), detail) for kind, pages, detail in stored["defects"])
        return Entry(str(stored["method"]), copy if stored["sha256"] else None, defects)
    except (OSError, ValueError, KeyError, TypeError):
        return None


def store(key: str, method: str, made: Path | None, defects: tuple[Defect, ...] = ()) -> Entry:
    """Takes in the file ``made``, unless another run was quicker: that run counts on the size and time of its own."""
    note, copy = _paths(key)
    note.parent.mkdir(parents=True, exist_ok=True)
    listed = [(defect.kind, defect.pages, defect.detail) for defect in defects]
    stored = {"version": FORMAT_VERSION, "method": method, "sha256": _sha256(made) if made else "", "defects": listed}
    with _guard():
        if earlier := find(key):
            return earlier
        if made:
            files.rename(made, copy)
        files.write_bytes(note, json.dumps(stored).encode("ascii"))
    return Entry(method, copy if made else None, defects)


def usage() -> Usage:
    sizes = [size for _, size, _ in _entries()]
    return Usage(sum(map(bool, sizes)), sum(sizes))


def trim(limit_bytes: int = LIMIT_BYTES) -> Usage:
    """Removes the copies unused for longest, until the rest fit the limit or are needed. Returns what went."""
    if not directory().is_dir():
        return Usage()
    copies = removed_bytes = 0
    with _guard():
        held = _sweep_runs()
        entries = sorted(_entries())
        total = sum(size for _, size, _ in entries)
        for _, size, key in entries:
            if limit_bytes and total - removed_bytes <= limit_bytes:
                break
            if key not in held:
                with suppress(PermissionError):  # open in another program
                    for path in reversed(_paths(key)):
                        path.unlink(missing_ok=True)
                    copies, removed_bytes = copies + bool(size), removed_bytes + size
    return Usage(copies, removed_bytes)


def unzipped_directory() -> Path:
    """Has a folder for each ZIP of downloads, named by a key that is held like a copy's."""
    return directory() / "unzipped"


def forget_unzipped(unused_days: int = 0) -> None:
    """The ZIPs themselves are the sources, so what goes here is made again when it is needed."""
    if not unzipped_directory().is_dir():
        return
    with suppress(OSError), _guard():
        held = _sweep_runs()
        for home in unzipped_directory().iterdir():
            is_old = not unused_days or time.time() - home.stat().st_mtime > unused_days * 86400
            if is_old and home.name not in held:
                shutil.rmtree(files.long_path(home), ignore_errors=True)


def clear() -> Usage:
    """Removes all that no running job needs."""
    forget_unzipped()
    return trim(0)


def _paths(key: str) -> tuple[Path, Path]:
    folder = directory() / "copies" / key[:2]
    return folder / f"{key}.json", folder / f"{key}.pdf"


def _entries() -> list[tuple[float, int, str]]:
    """When each was last used, the size of its copy, and its key."""
    used: dict[str, float] = {}
    sizes: dict[str, int] = {}
    for path in directory().glob("copies/*/*"):
        with suppress(FileNotFoundError):
            if path.suffix == ".json":
                used[path.stem] = path.stat().st_mtime
            elif path.suffix == ".pdf":
                sizes[path.stem] = path.stat().st_size
    return [(used.get(key, 0), sizes.get(key, 0), key) for key in used.keys() | sizes.keys()]


def _sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _guard() -> BaseFileLock:
    return FileLock(directory() / "lock")


def _run() -> Path:
    with _runs_lock:
        if directory() not in _runs:
            path = directory() / "runs" / uuid.uuid4().hex[:12]
            path.parent.mkdir(parents=True, exist_ok=True)
            with _guard():
                _sweep_runs()
                path.mkdir()
                lock = FileLock(path / "lock", thread_local=False)
                lock.acquire()
            _runs[directory()] = path, lock
            atexit.register(shutil.rmtree, path, ignore_errors=True)
            atexit.register(lock.release)
        path = _runs[directory()][0]
        path.mkdir(parents=True, exist_ok=True)  # the clerk may have deleted the cache by hand
        return path


def _sweep_runs() -> set[str]:
    """Removes what ended processes left behind, and returns the keys that the living ones hold."""
    held: set[str] = set()
    for run in directory().glob("runs/*/"):
        try:
            with FileLock(run / "lock", timeout=0):
                pass
        except Timeout:
            with suppress(FileNotFoundError):
                held.update((run / "held").read_text(encoding="ascii").split())
        else:
            shutil.rmtree(run, ignore_errors=True)
    return held
