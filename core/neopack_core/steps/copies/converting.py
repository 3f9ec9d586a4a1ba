"""Gets the preservation copies of many files: from the cache, or from converters on all cores."""

import hashlib
import shutil
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from neopack_core.formats.documents import cache
from neopack_core.formats.documents.condition import COMPOUND, UNKNOWN_TYPE, examine
from neopack_core.formats.documents.convert import Method, make_copy
from neopack_core.formats.documents.failure import Failure, Reason
from neopack_core.formats.documents.routes import Route, route_for
from neopack_core.formats.documents.sandbox import Limits, Sandbox, map_in_sandboxes
from neopack_core.model.records import Content
from neopack_core.plumbing.files import CHUNK_BYTES
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress

LIMITS = Limits()
# Raised whenever a converter changes so that its earlier copies should be made again.
_EDITION = b"2"
_OPAQUE_TYPES = (COMPOUND.media_type, UNKNOWN_TYPE)


def make_copies(
    originals: Iterable[Content], progress: Progress, command: Sequence[str] = ()
) -> dict[Path, cache.Entry | Failure]:
    """The outcome for each file. The copies stay in the cache, unchanged, until ``cache.release``.

    ``command`` is the agency's own converter, to be used in place of ours.
    """
    outcomes: dict[Path, cache.Entry | Failure] = {}
    alike: dict[str, tuple[Route, list[Content]]] = {}
    for content in progress.over(Message("preservation.comparing"), list({c.path: c for c in originals}.values())):
        try:
            route = Route.AGENCY if command else _route(content)
            alike.setdefault(_key(content, command, progress), (route, []))[1].append(content)
        except Failure as failure:
            outcomes[content.path] = failure
    if not alike:
        return outcomes
    cache.hold(alike)
    for key in progress.over(Message("preservation.comparing"), list(alike)):
        if entry := cache.find(key):
            outcomes.update((content.path, entry) for content in alike.pop(key)[1])
    # Only what is left to do is counted, and in the order of the hashes, which mixes the long with the short. So the
    # pace so far tells the time left, also in a job that is resumed.
    keys, scratch = sorted(alike), cache.new_scratch()

    def work(sandbox: Sandbox, key: str) -> cache.Entry | Failure:
        route, (content, *_) = alike[key]
        try:
            made = scratch / f"{key}.pdf"
            method, defects = sandbox.call(progress, make_copy, route, content.path.absolute(), made, command)
            _require_unchanged(content)
            return cache.store(key, method, None if method is Method.ALREADY else made, defects)
        except Failure as failure:  # not remembered: LibreOffice or more memory may be there next time
            return failure
        finally:
            progress.advance()

    if keys:
        progress.start(Message("preservation.converting"), len(keys))
    try:
        for outcome, key in zip(map_in_sandboxes(work, keys, LIMITS, progress), keys, strict=True):
            outcomes.update((content.path, outcome) for content in alike[key][1])
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        cache.trim(cache.LIMIT_BYTES)
    return outcomes


def _route(content: Content) -> Route:
    if content.media_type in _OPAQUE_TYPES:  # encryption hides what kind of document it is
        with suppress(OSError), content.path.open("rb") as stream:
            if examine(stream).is_locked:
                raise Failure(Reason.LOCKED)
    return route_for(content.media_type, content.format_name, content.size_bytes)


def _key(content: Content, command: Sequence[str], progress: Progress) -> str:
    digest = hashlib.sha256(_EDITION + "\0".join(command).encode())
    try:
        with content.path.open("rb") as stream:
            while chunk := stream.read(CHUNK_BYTES):
                digest.update(chunk)
                progress.check()
    except OSError as failure:
        raise Failure(Reason.CHANGED) from failure
    _require_unchanged(content)
    return digest.hexdigest()


def _require_unchanged(content: Content) -> None:
    """Or the copy of one text would be filed under the hash of another."""
    with suppress(OSError):
        state = content.path.stat()
        if (state.st_size, state.st_mtime_ns) == (content.size_bytes, content.modified_ns):
            return
    raise Failure(Reason.CHANGED)
