"""SHA256SUMS, in the form that ``sha256sum -c`` reads."""

import hashlib
import re
from collections.abc import Iterable, Mapping
from importlib.resources.abc import Traversable

from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress

_LIMIT_BYTES = 500_000_000
_LINE = re.compile(r"([0-9a-fA-F]{64}) [ *](?:\./)?([^\r]+)")


def format_checksums(digests: Mapping[str, str]) -> bytes:
    """``digests`` is by path from the medium's root, with forward slashes."""
    return "".join(f"{digests[path]}  {path}\n" for path in sorted(digests)).encode("utf-8")


def read_checksums(file: Traversable) -> dict[str, str]:
    """Refuses a list that is empty or damaged: checking no files is never a pass."""
    lines = files.read_bytes(file, _LIMIT_BYTES).decode("utf-8-sig", "replace").split("\n")
    matches = [_LINE.fullmatch(line.removesuffix("\r")) for line in lines if line.strip()]
    if not matches or None in matches:
        raise Refusal("checksum", file, Message("media.bad_checksum_list"))
    return {match[2]: match[1].lower() for match in matches if match}


def sha256_of(file: Traversable, progress: Progress, *, counted: bool = False) -> str:
    """If ``counted``, the bytes advance ``progress``."""
    digest = hashlib.sha256()
    with file.open("rb") as stream:
        while chunk := stream.read(files.SMALL_CHUNK_BYTES):
            digest.update(chunk)
            progress.advance(len(chunk) if counted else 0)
    return digest.hexdigest()


def digest_of_values(values: Iterable[object]) -> str:
    digest = hashlib.sha256()
    for value in values:
        digest.update(f"{value}\0".encode("utf-8", "replace"))
    return digest.hexdigest()
