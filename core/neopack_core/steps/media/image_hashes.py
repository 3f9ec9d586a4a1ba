"""Hashes an image and the files in it in one pass, from the disk itself. Two readers would make a hard disk seek."""

import errno
import hashlib
from collections import deque
from collections.abc import Generator, Iterable
from contextlib import closing
from pathlib import Path

from neopack_core.plumbing.files import CHUNK_BYTES
from neopack_core.plumbing.progress import Progress
from neopack_core.plumbing.threads import feed
from neopack_core.plumbing.uncached import read_uncached
from neopack_core.steps.media.image_reader import ImageEntry, open_image


def hash_image(image: Path, paths: Iterable[str], progress: Progress) -> tuple[str, dict[str, str]]:
    """The SHA-256 of the whole, and of each of ``paths`` that it holds. Their runs must lie in order, as ours do."""
    whole, parts = hashlib.sha256(), _Parts(open_image(image), paths)
    with closing(_chunks(image)) as chunks:
        feed(chunks, (whole.update, parts.update), progress)
    return whole.hexdigest(), parts.digests


def _chunks(image: Path) -> Generator[bytes, None, None]:
    """Through the cache after all, where Windows finds that the drive cannot be read past it."""
    done_bytes = 0
    try:
        with closing(read_uncached(str(image))) as chunks:
            for chunk in chunks:
                done_bytes += len(chunk)
                yield chunk
    except OSError as failure:
        if failure.errno != errno.EINVAL:
            raise
        with image.open("rb") as stream:
            stream.seek(done_bytes)
            yield from iter(lambda: stream.read(CHUNK_BYTES), b"")


class _Parts:
    """Takes the image's bytes in order, and gives up at a run that began in bytes which have gone by."""

    def __init__(self, root: ImageEntry, paths: Iterable[str]) -> None:
        self.digests: dict[str, str] = {}
        placed = []
        for path in paths:
            extents = root.joinpath(path).extents
            if runs := [(start, start + length) for start, length in extents or () if length]:
                placed.append((runs, path))
            elif extents is not None:
                self.digests[path] = hashlib.sha256().hexdigest()
        self._files, self._digest, self._position = deque(sorted(placed)), hashlib.sha256(), 0

    def update(self, chunk: bytes) -> None:
        first, self._position = self._position, self._position + len(chunk)
        while self._files:
            runs, path = self._files[0]
            start, end = runs[0]
            if start >= self._position:
                return
            if start < first:
                self._files.clear()
                return
            self._digest.update(memoryview(chunk)[start - first : end - first])
            if end > self._position:
                runs[0] = (self._position, end)
                return
            del runs[0]
            if not runs:
                self.digests[path], self._digest = self._digest.hexdigest(), hashlib.sha256()
                self._files.popleft()
