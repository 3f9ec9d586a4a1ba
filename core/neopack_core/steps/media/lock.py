"""Keeps two runs from writing to one folder at once."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import filelock

from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.steps.media.layout import HANDOVER

LOCK_NAME = "run.lock"


@contextmanager
def holding(lock_path: Path, folder: Path, wait_seconds: float = 0) -> Iterator[None]:
    """The system frees the lock when the process ends, however it ends."""
    lock_path.parent.mkdir(parents=True, exist_ok=True)
    lock = filelock.FileLock(lock_path, timeout=wait_seconds)
    try:
        lock.acquire()
    except filelock.Timeout as failure:
        raise Refusal("output-busy", folder, Message("transfer.busy", path=folder)) from failure
    try:
        yield
    finally:
        with suppress(OSError):  # Windows will not delete it while it is held, and filelock does so afterwards
            lock_path.unlink()
        lock.release()


@contextmanager
def holding_output(out: Path) -> Iterator[None]:
    with holding(out / HANDOVER / LOCK_NAME, out):
        yield
