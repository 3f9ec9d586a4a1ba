"""Shares a job of many small files among processes. Their XML is Python's work, which threads cannot share."""

import gc
import multiprocessing
import os
import pickle
import signal
import threading
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from itertools import chain, count
from typing import Any, Generic, TypeVar

from neopack_core.plumbing import log
from neopack_core.plumbing.progress import Cancelled, Progress
from neopack_core.plumbing.threads import map_in_order

T = TypeVar("T")
R = TypeVar("R")

Work = Callable[[T, Progress], R]

# Fewer files than this are done before the processes would have started.
MANY_FILES = 500
# Each holds about 45 MB, and more would only wait for the process that feeds them.
_PROCESSES = min(3, os.cpu_count() or 1)
# While some wait for the disk, another has the core. A flush keeps a thread waiting far longer than a read does.
_READING_THREADS, _WRITING_THREADS = 2, 4
_BATCH_FILES, _BATCH_BYTES = 64, 16_000_000


class Preparing(ABC, Generic[T]):
    """Work of which a worker may do a first part for a whole batch. Code that runs in a row runs twice as fast."""

    @abstractmethod
    def prepared(self, batch: Sequence[T]) -> Sequence[T]: ...


def map_in_workers(
    work: Work[T, R], items: Iterable[T], sizes_bytes: Sequence[int], progress: Progress, *, writes: bool = False
) -> Generator[R, None, None]:
    """``work`` for each item, in order. It must be picklable, and safe to do twice.

    If a process is lost, or none can be started, this one does the rest.
    """
    rest = iter(items)
    if len(sizes_bytes) >= MANY_FILES and _PROCESSES > 1:
        threads = _WRITING_THREADS if writes else _READING_THREADS
        undone = yield from _in_processes(work, _batches(rest, sizes_bytes), threads, progress)
        rest = chain(undone, rest)
    yield from map_in_order(lambda item: work(item, progress), rest, progress)


def end_with_parent(end: Callable[[], object]) -> None:
    """For a child, which leaves Ctrl+C to its parent, and must not go on writing after that is killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            end()

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _batches(items: Iterator[T], sizes_bytes: Sequence[int]) -> Iterator[list[T]]:
    batch: list[T] = []
    held_bytes = 0
    for size, item in zip(sizes_bytes, items, strict=True):
        batch.append(item)
        held_bytes += size
        if len(batch) == _BATCH_FILES or held_bytes >= _BATCH_BYTES:
            yield batch
            batch, held_bytes = [], 0
    if batch:
        yield batch


class _Crew:
    def __init__(self) -> None:
        from concurrent.futures import ProcessPoolExecutor

        context = multiprocessing.get_context("spawn")
        self.done, self._is_stopped = context.Value("q", 0), context.RawValue("b", 0)
        self.pool = ProcessPoolExecutor(_PROCESSES, context, _start, (self.done, self._is_stopped))

    def stop(self) -> None:
        self._is_stopped.value = 1
        self.pool.shutdown(cancel_futures=True)


class _Kept(threading.local):
    idle: list[_Crew] | None = None


_kept, _job_numbers = _Kept(), count()


@contextmanager
def keeping_workers() -> Iterator[None]:
    """Within it, the processes of one of this thread's jobs go on to the next, which need not wait for new ones."""
    outer, idle = _kept.idle, list[_Crew]()
    _kept.idle = idle
    try:
        yield
    finally:
        _kept.idle = outer
        for crew in idle:
            crew.stop()


def _in_processes(
    work: Work[T, R], batches: Iterator[list[T]], threads: int, progress: Progress
) -> Generator[R, None, list[T]]:
    """Returns the items that were handed out and never done."""
    try:
        crew = _kept.idle.pop() if _kept.idle else _Crew()
    except OSError:
        return []
    handed_out: deque[list[T]] = deque()
    futures: deque[Future[tuple[int, list[R]]]] = deque()
    job, briefed = next(_job_numbers), set[int]()
    reported, is_reusable = crew.done.get_obj().value, False

    def oldest() -> list[R]:
        nonlocal reported
        while True:
            is_ready = wait([futures[0]], timeout=0.1).done
            before, reported = reported, crew.done.get_obj().value
            progress.advance(reported - before)
            if is_ready:
                process, results = futures.popleft().result()
                briefed.add(process)
                handed_out.popleft()
                return results

    try:
        # This goes to a child through a pipe, never in its arguments: ``work`` may hold private keys.
        briefing = pickle.dumps((work, threads))
        for batch in batches:
            handed_out.append(batch)
            try:
                futures.append(crew.pool.submit(_do, job, briefing if len(briefed) < _PROCESSES else b"", batch))
            except OSError as failure:
                raise BrokenExecutor from failure
            if len(futures) > 4 * _PROCESSES:
                yield from oldest()
        while futures:
            yield from oldest()
        is_reusable = True
    except BrokenExecutor:
        log.note("a worker process was lost")
    finally:
        if is_reusable and _kept.idle is not None:
            _kept.idle.append(crew)
        else:
            crew.stop()
    return list(chain.from_iterable(handed_out))


class _SharedProgress(Progress):
    """A child's side of its parent's progress."""

    def __init__(self, done: Any, is_stopped: Any) -> None:
        super().__init__()
        self._shared, self._is_stopped, self._held = done, is_stopped, 0

    def check(self) -> None:
        if self._is_stopped.value:
            raise Cancelled

    def silent(self) -> Progress:
        return _SharedProgress(None, self._is_stopped)

    def advance(self, amount: int = 1) -> None:
        self.check()
        with self._lock:
            self._held += amount
        if self._held >= _BATCH_BYTES // 4:
            self.pass_on()

    def pass_on(self) -> None:
        with self._lock:
            held, self._held = self._held, 0
        if self._shared is not None:
            with self._shared.get_lock():
                self._shared.value += held


class _Child:
    progress: _SharedProgress
    work: Work[Any, Any]
    threads: ThreadPoolExecutor
    job, shares = -1, 0


_child = _Child()


def _start(done: Any, is_stopped: Any) -> None:
    end_with_parent(lambda: os._exit(1))
    gc.set_threshold(5000)  # more objects than one package has, which are gone again when it is done
    _child.progress = _SharedProgress(done, is_stopped)


def _do(job: int, briefing: bytes, batch: Sequence[Any]) -> tuple[int, list[Any]]:
    if _child.job != job:
        _child.work, _child.shares = pickle.loads(briefing)
        _child.job, _child.threads = job, ThreadPoolExecutor(_child.shares)

    def share(items: Sequence[Any]) -> list[Any]:
        return [_child.work(item, _child.progress) for item in items]

    if isinstance(_child.work, Preparing):
        batch = _child.work.prepared(batch)
    size = -(-len(batch) // _child.shares)
    shares = [_child.threads.submit(share, batch[start : start + size]) for start in range(0, len(batch), size)]
    wait(shares)  # even after a failure, so that nothing is still being written when the parent hears of it
    _child.progress.pass_on()
    return os.getpid(), [result for each in shares for result in each.result()]
