"""Copies media to a USB stick or an external disk, and reads them back. Nothing of the user's is replaced or removed."""

import ctypes
import hashlib
import sys
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import psutil

from neopack_core.formats.archive_messages.transfer_list import END_NAME
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Finding, Refusal
from neopack_core.plumbing.messages import Message, size_text
from neopack_core.plumbing.progress import Progress
from neopack_core.plumbing.uncached import read_uncached
from neopack_core.steps.burning import journal
from neopack_core.steps.burning.burn import volume_named
from neopack_core.steps.media import layout
from neopack_core.steps.media.image_writer import Member, changed, members
from neopack_core.steps.media.lock import holding
from neopack_core.steps.media.media_set import MediaSet, Volume, finished_media_set
from neopack_core.steps.media.readme import mark_of, read_mark

FAT = {"vfat", "msdos", "fat", "fat12", "fat16", "fat32"}
_FAT_LARGEST_FILE_BYTES = 2**32 - 1
# A file wastes up to a cluster, which is this large on exFAT.
_CLUSTER_BYTES = {"exfat": 128 * 1024} | dict.fromkeys(FAT, 32 * 1024)
_LOCK_NAME = ".neopack-copy.lock"


@dataclass(frozen=True, slots=True)
class Copied:
    """Each medium that read back as it should, with the folder that is now its root. The ``findings`` are warnings."""

    media: tuple[tuple[Volume, Path], ...]
    findings: tuple[Finding, ...]


def file_system(path: Path) -> str:
    """The type of the drive on which ``path`` lies, in small letters, or empty if it is not known."""
    if sys.platform == "win32":  # only this drive is asked: a lost network drive can take a minute to answer
        kernel, root, name = ctypes.WinDLL("kernel32"), *(ctypes.create_unicode_buffer(n) for n in (32768, 261))
        kernel.GetVolumePathNameW(str(files.long_path(path)), root, len(root))
        kernel.GetVolumeInformationW(root, None, 0, None, None, None, name, len(name))
        return name.value.lower()
    real = files.real_path(path)
    mounts = [part for part in psutil.disk_partitions(all=True) if real.is_relative_to(part.mountpoint)]
    return max(reversed(mounts), key=lambda part: len(part.mountpoint)).fstype.lower() if mounts else ""


def copy_media(out: Path, names: Sequence[str], target: Path, progress: Progress) -> Copied:
    """One medium goes to ``target`` itself, and several into a folder each. No names means all of them."""
    shown, out, target = target.absolute(), files.long_path(out), files.long_path(target)
    media_set = finished_media_set(out)
    volumes = list(dict.fromkeys(volume_named(media_set, name) for name in names)) or list(media_set.volumes)
    if not target.is_dir():  # a folder made here could be on the computer's own disk, where the stick was
        raise Refusal("file-missing", target, Message("burn.no_target", path=target))
    if files.real_path(target).is_relative_to(files.real_path(out)):
        raise Refusal("output-in-source", target, Message("burn.target_inside", path=target))
    roots = {volume: target if len(volumes) == 1 else target / volume.name for volume in volumes}
    contents = {volume: members(out, media_set, volume) for volume in volumes}
    findings: list[Finding] = []
    with holding(target / _LOCK_NAME, target):
        for volume, root in roots.items():
            _refuse_occupied(root, media_set, volume, contents[volume])
        _refuse_unfit(target, {roots[v] / name: member for v in volumes for name, member in contents[v].items()})
        places = {volume: shown / root.relative_to(target) for volume, root in roots.items()}
        for volume, root in roots.items():
            with journal.attempting(out, volume, journal.COPY, str(places[volume]), findings):
                _copy(volume, contents[volume], root, progress)
    return Copied(tuple(places.items()), tuple(dict.fromkeys(findings)))


def _refuse_occupied(root: Path, media_set: MediaSet, volume: Volume, content: Mapping[str, Member]) -> None:
    """Only an earlier attempt at this very medium may be there."""
    note = root / layout.NOTE
    if note.is_file() and read_mark(note) == mark_of(media_set, volume):
        return
    taken = (path for name in content if (path := root / name).exists())
    if other := next(taken, None) or next(root.glob("*/send/transfer/*/*/[0-9][0-9][0-9][0-9]_*"), None):
        raise Refusal("target-in-use", other, Message("burn.target_in_use", path=other))


def _refuse_unfit(target: Path, wanted: Mapping[Path, Member]) -> None:
    kind = file_system(target)
    for path, member in wanted.items():
        if kind in FAT and member.size_bytes > _FAT_LARGEST_FILE_BYTES:
            message = Message("burn.fat32", name=path.name, size=size_text(member.size_bytes), path=target)
            raise Refusal("file-too-large", path.name, message)
    cluster = _CLUSTER_BYTES.get(kind, 4096)
    lacking = {path: member for path, member in wanted.items() if not path.exists()}
    directories = {parent for path in lacking for parent in path.relative_to(target).parents}
    clusters = len(directories) + sum(-(-member.size_bytes // cluster) for member in lacking.values())
    partials = (path.with_name(path.name + files.PARTIAL_SUFFIX) for path in lacking)
    files.require_space(target, clusters * cluster - sum(path.stat().st_size for path in partials if path.exists()))


def _copy(volume: Volume, content: Mapping[str, Member], root: Path, progress: Progress) -> None:
    """The END files and SHA256SUMS vouch for the rest, so they are written only when the rest has read back.

    Nothing is read back until all is written, since a stick that claims more room than it has overwrites what came first.
    """
    seals = [name for name in content if END_NAME.fullmatch(Path(name).name)] + [layout.CHECKSUMS]
    root.mkdir(exist_ok=True)
    for name in reversed(seals):
        (root / name).unlink(missing_ok=True)
    sealed = set(seals)
    rest = [name for name in content if name not in sealed]
    total = sum(content[name].size_bytes for name in rest)
    progress.start(Message("burn.copying", name=volume.name), total, in_bytes=True)
    for name in rest:
        _write(root, name, content[name], progress)
    progress.start(Message("burn.reading_back", name=volume.name), total, in_bytes=True)
    for name in rest:
        _read_back(root / name, content[name], progress)
    for name in seals:
        _write(root, name, content[name], progress.silent())
        _read_back(root / name, content[name], progress.silent())


def _write(root: Path, name: str, member: Member, progress: Progress) -> None:
    path = root / name
    if path.is_file() and path.stat().st_size == member.size_bytes and _holds(path, member, progress.silent()):
        progress.advance(member.size_bytes)
        return
    for directory in reversed(Path(name).parents[:-1]):  # never the root, whose drive may have been pulled
        (root / directory).mkdir(exist_ok=True)
    digest = hashlib.sha256()
    with member.source.open("rb") as source, files.atomic_write(path, member.size_bytes) as stream:
        while chunk := source.read(files.CHUNK_BYTES):
            digest.update(chunk)
            stream.write(chunk)
            progress.advance(len(chunk))
        if digest.hexdigest() != member.sha256:
            raise changed(member.source)
    files.sync_directory(path.parent)


def _read_back(path: Path, member: Member, progress: Progress) -> None:
    if not _holds(path, member, progress):
        if path.name != layout.NOTE:  # by which the next attempt knows these files for its own
            path.unlink()
        raise Refusal("read-back", path, Message("media.copy_differs", path=path))


def _holds(path: Path, member: Member, progress: Progress) -> bool:
    digest = hashlib.sha256()
    with closing(read_uncached(str(path))) as chunks:
        for chunk in chunks:
            digest.update(chunk)
            progress.advance(len(chunk))
    return digest.hexdigest() == member.sha256
