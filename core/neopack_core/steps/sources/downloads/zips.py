"""Opens the ZIP in which a system hands over a document's files. Its members are kept in the cache."""

import hashlib
import json
import os
import time
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from neopack_core.formats.documents import cache
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Place, Refusal
from neopack_core.plumbing.messages import Message, size_text
from neopack_core.plumbing.names import is_clutter, safe_name
from neopack_core.plumbing.progress import Progress
from neopack_core.plumbing.versioned import saved_json

MOST_MEMBERS = 100_000
LIMIT_BYTES = 50_000_000_000
KEPT_DAYS = 30
FORMAT_VERSION = 1

_NOTE = "zip.json"
_DAMAGED = Message("downloads.zip_damaged")
_IS_UTF8, _IS_ENCRYPTED = 0x800, 0x1
_UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeError)

Member = tuple[zipfile.ZipInfo, tuple[str, ...]]


@dataclass(frozen=True, slots=True)
class Origin:
    """A ZIP as it was when it was unpacked."""

    path: Path
    size_bytes: int
    modified_ns: int


def members_of(path: Path) -> list[Member]:
    """Each document with the names that lead to it. None, if the file is no ZIP that can be listed."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = [(member, _parts(member)) for member in archive.infolist() if not member.is_dir()]
    except (*_UNREADABLE, OSError):
        return []
    return [(member, parts) for member, parts in members if parts and not any(map(is_clutter, parts))]


def _parts(member: zipfile.ZipInfo) -> tuple[str, ...]:
    """Korean Windows writes names in CP949 and a Mac in UTF-8, and neither says so."""
    name = member.orig_filename
    if not member.flag_bits & _IS_UTF8:
        for encoding in ("cp949", "utf-8"):
            with suppress(UnicodeError):
                name = member.orig_filename.encode("cp437").decode(encoding)
    return tuple(part for part in name.replace("\\", "/").split("/") if part not in ("", ".", ".."))


def unzip(path: Path, members: list[Member], progress: Progress) -> Iterator[Path]:
    """Each member as a file with its own name and date, in the same place on every run, so that a run can be resumed."""
    total_bytes = sum(member.file_size for member, _ in members)
    if len(members) > MOST_MEMBERS or total_bytes > LIMIT_BYTES:
        message = Message("downloads.zip_too_large", count=MOST_MEMBERS, limit=size_text(LIMIT_BYTES))
        raise Refusal("limit", path, message, Place(path))
    if any(member.flag_bits & _IS_ENCRYPTED for member, _ in members):
        raise Refusal("D001", path, Message("downloads.zip_locked"), Place(path))
    state = path.stat()
    key = hashlib.sha256(os.fsencode(f"{path}\0{state.st_size}\0{state.st_mtime_ns}")).hexdigest()[:20]
    cache.hold([key])
    home = files.long_path(cache.unzipped_directory() / key)
    if not home.is_dir():
        files.require_space(home, total_bytes)
        home.mkdir(parents=True, exist_ok=True)
    if not (home / _NOTE).exists():
        origin = asdict(Origin(path, state.st_size, state.st_mtime_ns))
        files.write_bytes(home / _NOTE, json.dumps({"format": FORMAT_VERSION, **origin}, default=str).encode("ascii"))
    os.utime(home)
    try:
        with zipfile.ZipFile(path) as archive:
            for index, (member, parts) in enumerate(members):
                target = home / str(index) / safe_name(parts[-1])
                if not _is_intact(target, member):
                    _extract(archive, member, target, progress)
                yield target
    except _UNREADABLE as failure:
        raise Refusal("D001", path, _DAMAGED, Place(path)) from failure


def _is_intact(target: Path, member: zipfile.ZipInfo) -> bool:
    checksum = 0
    with suppress(OSError), target.open("rb") as stream:
        while chunk := stream.read(files.CHUNK_BYTES):
            checksum = zlib.crc32(chunk, checksum)
        return (stream.tell(), checksum) == (member.file_size, member.CRC)
    return False


def _extract(archive: zipfile.ZipFile, member: zipfile.ZipInfo, target: Path, progress: Progress) -> None:
    target.parent.mkdir(exist_ok=True)
    with archive.open(member) as source, files.atomic_write(target) as stream:
        while chunk := source.read(files.CHUNK_BYTES):
            progress.check()
            stream.write(chunk)
    with suppress(OverflowError, ValueError):
        seconds = time.mktime((*member.date_time, 0, 0, -1))
        os.utime(target, (seconds, seconds))


def origin_of(member: Path) -> Origin | None:
    """The ZIP that a file was unpacked from, if it was."""
    home = member.parent.parent
    if home.parent.name != cache.unzipped_directory().name:
        return None
    with suppress(OSError, Refusal), saved_json(home / _NOTE, FORMAT_VERSION, 100_000, _DAMAGED) as saved:
        return Origin(Path(saved["path"]), saved["size_bytes"], saved["modified_ns"])
    return None
