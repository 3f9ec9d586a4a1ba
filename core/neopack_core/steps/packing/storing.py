"""Puts one planned package in its place, or keeps the one that is there. A worker process needs no more than this."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

from neopack_core.formats.neo.payload import read_unchanged
from neopack_core.formats.neo.reader import read_package
from neopack_core.formats.neo.render import Pieces
from neopack_core.formats.neo.writer import PackageWriter, chunks_of
from neopack_core.formats.signing.keys import CarriedKeys, Keys
from neopack_core.model.records import Content
from neopack_core.model.settings import Archive
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Finding, Refusal, has_errors
from neopack_core.plumbing.processes import Preparing
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media.checksums import sha256_of


@dataclass(slots=True)
class Order:
    """``source`` is the rendered SignedObject, or a finished package."""

    subject: str
    source: Pieces | Content
    size_bytes: int
    directory: Path
    file_name: str
    is_valid: bool = False  # against the schemas


@dataclass(frozen=True, slots=True)
class Stored:
    sha256: str = ""
    was_kept: bool = False
    fault: Finding | None = None


class Storer(Preparing[Order]):
    def __init__(self, keys: Keys, archive: Archive, signed_at: datetime) -> None:
        self._archive, self._signed_at = archive, signed_at
        self._writer = PackageWriter(keys, archive, signed_at)
        self._made: set[Path] = set()

    def __reduce__(self) -> tuple[object, ...]:
        return Storer, (CarriedKeys(self._writer.keys), self._archive, self._signed_at)

    def prepared(self, batch: Sequence[Order]) -> Sequence[Order]:
        """A fault is found again, and reported, when its package's turn comes."""
        for order in batch:
            with suppress(Refusal):
                order.is_valid = isinstance(order.source, list) and not self._writer.check(order.source, order.subject)
        return batch

    def __call__(self, order: Order, progress: Progress) -> Stored:
        """A fault in a source fails its record alone. A fault of the output stops the job."""
        if order.directory not in self._made:
            order.directory.mkdir(parents=True, exist_ok=True)
            self._made.add(order.directory)
        path = order.directory / order.file_name
        try:
            if path.exists():
                if sha256 := self._keepable(order, path, progress.silent()):
                    progress.advance(order.size_bytes)
                    return Stored(sha256, was_kept=True)
                path.unlink()
            with files.atomic_write(path, order.size_bytes) as stream:
                if isinstance(order.source, Content):
                    sha256 = _copy(order.source, stream, progress)
                elif order.is_valid:
                    sha256 = self._writer.sign(chunks_of(order.source), stream, progress)
                else:
                    sha256 = self._writer.write(order.source, order.subject, stream, progress)
                if stream.tell() != order.size_bytes:
                    raise RuntimeError(f"{order.subject}: planned {order.size_bytes} bytes, wrote {stream.tell()}")
        except Refusal as refusal:
            if refusal.finding.code == files.RENAME_DENIED:
                raise
            return Stored(fault=replace(refusal.finding, subject=order.subject))
        return Stored(sha256)

    def _keepable(self, order: Order, path: Path, progress: Progress) -> str | None:
        """The hash of a package that is already there, if it is sound and holds just what would be written now."""
        from neopack_core.formats.neo.verify import Criteria, verify_package

        if path.stat().st_size != order.size_bytes:
            return None
        if isinstance(order.source, Content):
            sha256 = sha256_of(path, progress)
            return sha256 if sha256 == _copy(order.source, None, progress) else None
        try:
            earlier = read_package(path, progress, thorough=True)
        except Refusal:
            return None
        verdict, keys = verify_package(earlier, Criteria(), progress), self._writer.keys
        is_ours = verdict.signers == (keys.agency.certificate, keys.system.certificate)
        is_same = earlier.scan.signed_sha256 == self._writer.stored_digest(order.source, progress)
        return earlier.scan.file_sha256 if is_ours and is_same and not has_errors(verdict.findings) else None


def _copy(content: Content, stream: BinaryIO | None, progress: Progress) -> str:
    digest = hashlib.sha256()
    for chunk in read_unchanged(content):
        digest.update(chunk)
        if stream:
            stream.write(chunk)
        progress.advance(len(chunk))
    return digest.hexdigest()
