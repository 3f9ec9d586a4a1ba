"""The digests that an archive gives for its content and its large objects."""

import base64
import hashlib
from typing import IO

from neopack_core.plumbing.files import CHUNK_BYTES
from neopack_core.plumbing.progress import Progress

ALGORITHMS = {"MD5": hashlib.md5, "SHA-1": hashlib.sha1, "SHA-256": hashlib.sha256}


def start_digest(algorithm: str) -> "hashlib._Hash":
    return ALGORITHMS[algorithm](usedforsecurity=False)


def digest_of_start(stream: IO[bytes], size_bytes: int, algorithm: str, progress: Progress) -> bytes:
    """B.5.1: the digest covers the file from its first byte to the entry of the header folder."""
    digest = start_digest(algorithm)
    stream.seek(0)
    while chunk := stream.read(min(CHUNK_BYTES, size_bytes)):
        digest.update(chunk)
        size_bytes -= len(chunk)
        progress.advance(len(chunk))
    return digest.digest()


def spells(text: str, digest: bytes) -> bool:
    """In hexadecimal or in base64."""
    return text.lower() == digest.hex() or text == base64.b64encode(digest).decode("ascii")
