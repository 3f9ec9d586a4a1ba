"""Compares a disc with what it should hold: sector by sector where that is allowed, and else file by file."""

import hashlib
import time
from collections.abc import Generator, Iterator, Mapping
from contextlib import closing
from importlib.resources.abc import Traversable
from pathlib import Path

from neopack_core.plumbing.files import CHUNK_BYTES
from neopack_core.plumbing.findings import Finding, Refusal, explain, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.plumbing.uncached import read_uncached
from neopack_core.steps.burning.drives import Burner
from neopack_core.steps.media.checksums import sha256_of
from neopack_core.steps.media.image_reader import open_image

# A slim drive cannot close its own tray, so after a burn there is time for the clerk to do it.
RELOAD_SECONDS, SPIN_UP_SECONDS = 120, 20
_NAMED_EXTRAS = 5


def sectors_sha256(
    burner: Burner, address: str, name: str, size_bytes: int, progress: Progress, *, may_be_shorter: bool = False
) -> str | None:
    """None if the sectors are not to be had: Windows may keep them for administrators, or still take the disc for blank.

    A disc that ``may_be_shorter`` is hashed as far as it can be read, since Windows fails a read past its end.
    """
    progress.start(Message("burn.reading_back", name=name), size_bytes, in_bytes=True)
    digest, count = hashlib.sha256(), 0
    try:
        with closing(burner.read(address, size_bytes)) as chunks:
            for chunk in chunks:
                digest.update(chunk)
                count += len(chunk)
                progress.advance(len(chunk))
    except OSError as failure:
        if count and not may_be_shorter:
            raise _unreadable(name, address, failure) from failure
    return digest.hexdigest() if count == size_bytes or (count and may_be_shorter) else None


def wait_for_files(burner: Burner, address: str, seconds: int, progress: Progress) -> Traversable | None:
    progress.start(Message("burn.waiting_for_disc", drive=address))
    deadline = time.monotonic() + seconds
    while (root := burner.root(address)) is None and time.monotonic() < deadline:
        progress.check()
        time.sleep(0.5)
    return root


def image_digests(image: Path, progress: Progress) -> dict[str, str]:
    """Each file's SHA-256, by its path in the image."""
    progress.start(Message("media.checking_image", name=image.name), image.stat().st_size, in_bytes=True)
    return {name: sha256_of(file, progress, counted=True) for name, file in _files(open_image(image))}


def compare_files(
    root: Traversable, wanted: Mapping[str, str], name: str, address: str, size_bytes: int, progress: Progress
) -> list[Finding]:
    """Refuses a disc that lacks a file or has other bytes in it, and warns of files that it should not have."""
    progress.start(Message("burn.reading_back", name=name), size_bytes, in_bytes=True)
    try:
        found = dict(_files(root))
        for path, digest in wanted.items():
            if path not in found:
                raise Refusal("read-back", address, Message("burn.file_lacking", name=name, path=path))
            if _sha256(found[path], progress) != digest:
                raise Refusal("read-back", address, Message("burn.file_differs", name=name, path=path))
    except OSError as failure:
        raise _unreadable(name, address, failure) from failure
    if extras := sorted(found.keys() - wanted.keys()):
        message = Message("burn.extra_files", name=name, count=len(extras), paths=", ".join(extras[:_NAMED_EXTRAS]))
        return [warning("extra-files", address, message)]
    return []


def _files(directory: Traversable, prefix: str = "") -> Iterator[tuple[str, Traversable]]:
    for entry in directory.iterdir():
        if entry.is_dir():
            yield from _files(entry, f"{prefix}{entry.name}/")
        else:
            yield prefix + entry.name, entry


def _sha256(file: Traversable, progress: Progress) -> str:
    digest = hashlib.sha256()
    with closing(read_uncached(str(file)) if isinstance(file, Path) else _chunks(file)) as chunks:
        for chunk in chunks:
            digest.update(chunk)
            progress.advance(len(chunk))
    return digest.hexdigest()


def _chunks(file: Traversable) -> Generator[bytes, None, None]:
    with file.open("rb") as stream:
        while chunk := stream.read(CHUNK_BYTES):
            yield chunk


def _unreadable(name: str, address: str, failure: OSError) -> Refusal:
    return Refusal("read-back", address, Message("burn.unreadable", name=name, cause=explain(failure, address).message))
