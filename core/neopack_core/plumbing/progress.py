"""How far a long job has come, and the way to stop it."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from neopack_core.plumbing.messages import Message

T = TypeVar("T")

_REPORT_EVERY_SECONDS = 0.1
_ESTIMATE_AFTER_SECONDS = 1.0


class Cancelled(Exception):
    """The user stopped the job."""


@dataclass(frozen=True, slots=True)
class Status:
    stage: Message
    done: int
    total: int
    in_bytes: bool
    seconds_left: float | None


class Progress:
    """Shared by a job's threads. Every ``advance`` is also a point at which the job can be cancelled."""

    def __init__(self, listener: Callable[[Status], None] | None = None) -> None:
        self._listener = listener
        self._cancelled = threading.Event()
        self._above: Progress | None = None
        self._lock = threading.Lock()
        self._stage: Message | None = None
        self._done = self._total = 0
        self._in_bytes = False
        self._started = self._reported = 0.0

    def cancel(self) -> None:
        self._cancelled.set()

    def check(self) -> None:
        if self._cancelled.is_set():
            raise Cancelled
        if self._above:
            self._above.check()

    def silent(self) -> "Progress":
        """For side work that is cancelled with this job but does not count towards it."""
        other = Progress()
        other._cancelled, other._above = self._cancelled, self._above
        return other

    def beside(self) -> "Progress":
        """For work that runs beside this job. It stops with the job, can be stopped alone, and is not shown yet."""
        other = Progress(lambda _: None)
        other._above = self
        return other

    def show(self, side: "Progress") -> None:
        """From now on, it is ``side`` that is shown."""
        side._listener = self._listener

    def start(self, stage: Message, total: int = 0, *, in_bytes: bool = False, done: int = 0) -> None:
        """Begin a stage. A total of 0 means that its length is unknown."""
        with self._lock:
            self._stage, self._done, self._total, self._in_bytes = stage, done, total, in_bytes
            self._started, self._reported = time.monotonic(), 0.0
        self.advance(0)

    def advance(self, amount: int = 1) -> None:
        self.check()
        if self._listener is None or self._stage is None:
            return
        with self._lock:
            self._done += amount
            now = time.monotonic()
            if now - self._reported < _REPORT_EVERY_SECONDS and self._done != self._total:
                return
            self._reported = now
            elapsed, left = now - self._started, None
            if elapsed >= _ESTIMATE_AFTER_SECONDS and 0 < self._done <= self._total:
                left = elapsed * (self._total - self._done) / self._done
            self._listener(Status(self._stage, self._done, self._total, self._in_bytes, left))

    def over(self, stage: Message, items: Sequence[T]) -> Iterator[T]:
        """A stage with one step for each item."""
        self.start(stage, len(items))
        for item in items:
            yield item
            self.advance()
