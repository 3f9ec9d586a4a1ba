"""Runs file work on several threads: hashing, base64, RSA and disk waits all release the interpreter lock."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from neopack_core.progress import Progress

T = TypeVar("T")
R = TypeVar("R")

# More threads than this only make a hard disk seek.
_THREADS = min(4, (os.cpu_count() or 1) + 1)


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
