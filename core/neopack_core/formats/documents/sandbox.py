"""Runs converters in child processes, with limits on time and memory, so that no document can stop the program."""

import errno
import multiprocessing
import os
import shutil
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.process import BaseProcess
from pathlib import Path
from queue import SimpleQueue
from typing import Any, Self, TypeVar

import psutil

from neopack_core.formats.documents import cache
from neopack_core.formats.documents.failure import Failure, Reason
from neopack_core.plumbing.processes import end_with_parent
from neopack_core.plumbing.progress import Progress

T = TypeVar("T")
R = TypeVar("R")

_LOOK_EVERY_SECONDS = 0.1


@dataclass(frozen=True, slots=True)
class Limits:
    """For one call. The memory is that of the child together with whatever it starts."""

    seconds: float = 600
    memory_bytes: int = 2_000_000_000


class Sandbox:
    """One child, started when first needed and again after it is lost. Its working directory is a scratch folder."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._lock = threading.Lock()
        self._process: BaseProcess | None = None
        self._pipe: Any = None
        self._scratch = Path()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def call(self, progress: Progress, function: Callable[..., T], *arguments: object) -> T:
        """The result of a module-level function. Raises Failure, or OSError if the disk is full."""
        with self._lock:
            progress.check()
            process = self._process or self._start()
            try:
                self._pipe.send((function, arguments))
                self._wait(process, progress)
                result: T | Failure | OSError = self._pipe.recv()
            except BaseException as failure:
                self._stop()
                if isinstance(failure, EOFError | OSError | psutil.Error):
                    raise Failure(Reason.CRASHED) from failure
                raise
        if isinstance(result, Failure | OSError):
            raise result
        return result

    def close(self) -> None:
        with self._lock:
            self._stop()

    def _start(self) -> BaseProcess:
        context = multiprocessing.get_context("spawn")
        self._scratch = cache.new_scratch()
        self._pipe, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs, self._scratch), daemon=True)
        process.start()
        theirs.close()
        self._process = process
        return process

    def _wait(self, process: BaseProcess, progress: Progress) -> None:
        # Counted in looks and not by the clock, so that a laptop's sleep uses up none of the time.
        for _ in range(round(self._limits.seconds / _LOOK_EVERY_SECONDS)):
            if self._pipe.poll(_LOOK_EVERY_SECONDS):
                return
            progress.check()
            held_bytes = 0
            for member in _family(process.pid):
                with suppress(psutil.Error):
                    held_bytes += member.memory_info().rss
            if held_bytes > self._limits.memory_bytes:
                raise Failure(Reason.MEMORY)
        raise Failure(Reason.TIME)

    def _stop(self) -> None:
        if process := self._process:
            self._process = None
            if process.is_alive():
                _end_family(process.pid)
            process.join()
            self._pipe.close()
            shutil.rmtree(self._scratch, ignore_errors=True)


def map_in_sandboxes(
    work: Callable[[Sandbox, T], R], items: Sequence[T], limits: Limits, progress: Progress
) -> Iterator[R]:
    """``work`` for each item, in order, on as many children as there are cores and memory for."""
    count = max(1, min(os.cpu_count() or 1, psutil.virtual_memory().total // 1_500_000_000, len(items)))
    sandboxes = [Sandbox(limits) for _ in range(count)]
    idle: SimpleQueue[Sandbox] = SimpleQueue()
    for sandbox in sandboxes:
        idle.put(sandbox)

    def run(item: T) -> R:
        sandbox = idle.get()
        try:
            return work(sandbox, item)
        finally:
            idle.put(sandbox)

    pool = ThreadPoolExecutor(count)
    try:
        yield from pool.map(run, items)
    except BaseException:
        progress.cancel()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        for sandbox in sandboxes:
            sandbox.close()


def _family(pid: int | None) -> list[psutil.Process]:
    """A process, after all that it has started."""
    try:
        head = psutil.Process(pid)
        return [*head.children(recursive=True), head]
    except psutil.Error:
        return []


def _end_family(pid: int | None) -> None:
    for member in _family(pid):
        with suppress(psutil.Error):
            member.kill()


def _serve(pipe: Any, scratch: Path) -> None:
    end_with_parent(lambda: _end_family(os.getpid()))
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for descriptor in (1, 2):  # a converter's chatter must not get into the JSON
        os.dup2(nowhere, descriptor)
    os.chdir(scratch)
    with suppress(EOFError, OSError):
        while True:
            function, arguments = pipe.recv()
            pipe.send(_outcome(function, arguments))


def _outcome(function: Callable[..., object], arguments: Sequence[object]) -> object:
    try:
        return function(*arguments)
    except Failure as failure:
        return failure
    except MemoryError:
        return Failure(Reason.MEMORY)
    except BaseException as failure:  # a panic in Rust is no Exception
        if isinstance(failure, OSError) and failure.errno in (errno.ENOSPC, errno.EDQUOT):
            return failure
        return Failure(Reason.CRASHED, f"{type(failure).__name__}: {failure}"[:200])
