"""Runs file work on several threads: hashing, base64, RSA and disk waits all release the interpreter lock."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from typing import Generic, Self, TypeVar

from neopack_core.plumbing.progress import Progress

T = TypeVar("T")
R = TypeVar("R")

# More threads than this only make a hard disk seek.
_THREADS = min(4, (os.cpu_count() or 1) + 1)
_WORTH_A_THREAD_BYTES, _CHUNKS_BEHIND = 8_000_000, 4


def map_in_order(work: Callable[[T], R], items: Iterable[T], progress: Progress) -> Generator[R, None, None]:
    """``work`` for each item, with only a few in flight. A failure cancels ``progress`` to stop the others."""
    pending: deque[Future[R]] = deque()
    with ThreadPoolExecutor(_THREADS) as pool:
        try:
            for item in items:
                pending.append(pool.submit(work, item))
                if len(pending) > 8 * _THREADS:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        except BaseException:
            progress.cancel()
            pool.shutdown(cancel_futures=True)
            raise


class Beside(Generic[R]):
    """Does ``work`` on a thread while the block runs. Leaving the block stops it, and waits until it has stopped."""

    def __init__(self, work: Callable[[Progress], R], progress: Progress) -> None:
        self._progress, self._side, self._thread = progress, progress.beside(), ThreadPoolExecutor(1)
        self._future = self._thread.submit(work, self._side)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._side.cancel()
        self._thread.shutdown()

    def result(self) -> R:
        """Waits for it, showing its progress."""
        self._progress.show(self._side)
        while not wait([self._future], timeout=0.1).done:  # Windows would not let Ctrl+C end one long wait
            self._progress.check()
        return self._future.result()


class Behind:
    """Hands chunks to ``take`` in order. Once they prove to be many, it does so on a thread, while the next is made."""

    def __init__(self, take: Callable[[bytes], object], seen_bytes: int = 0) -> None:
        self._take, self._seen_bytes = take, seen_bytes
        self._thread: ThreadPoolExecutor | None = None
        self._pending: deque[Future[object]] = deque()

    def __enter__(self) -> Callable[[bytes], None]:
        return self._put

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if self._thread:
            self._thread.shutdown(cancel_futures=kind is not None)
            while self._pending and kind is None:
                self._pending.popleft().result()

    def _put(self, chunk: bytes) -> None:
        self._seen_bytes += len(chunk)
        if self._seen_bytes < _WORTH_A_THREAD_BYTES:
            self._take(chunk)
            return
        self._thread = self._thread or ThreadPoolExecutor(1)
        self._pending.append(self._thread.submit(self._take, chunk))
        if len(self._pending) > _CHUNKS_BEHIND:
            self._pending.popleft().result()


def feed(chunks: Iterable[bytes], takers: Sequence[Callable[[bytes], object]], progress: Progress) -> None:
    """Hands every chunk to each taker. Once they prove to be many, each taker gets a thread."""
    rest, seen_bytes = iter(chunks), 0
    for chunk in rest:
        for take in takers:
            take(chunk)
        progress.advance(len(chunk))
        if (seen_bytes := seen_bytes + len(chunk)) >= _WORTH_A_THREAD_BYTES:
            break
    else:
        return
    with ExitStack() as stack:
        behind = [stack.enter_context(Behind(take, seen_bytes)) for take in takers]
        for chunk in rest:
            for take in behind:
                take(chunk)
            progress.advance(len(chunk))
