"""Completes the media of an output folder: their notes, and a UDF image of each."""

import hashlib
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from neopack_core import __version__
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message, size_text
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media import layout
from neopack_core.steps.media.checksums import read_checksums, sha256_of
from neopack_core.steps.media.image_hashes import hash_image
from neopack_core.steps.media.image_reader import SECTOR_BYTES
from neopack_core.steps.media.media_set import MediaSet, Volume, read_media_set, write_media_set
from neopack_core.steps.media.readme import format_note

_VOLUME_BYTES = 1_500_000
_LABEL_CHARACTERS = 30


@dataclass(frozen=True, slots=True)
class Member:
    """A file of a medium: where the output folder has it, and what it must hash to."""

    source: Path
    sha256: str
    size_bytes: int


def members(out: Path, media_set: MediaSet, volume: Volume) -> dict[str, Member]:
    """By path on the medium: the note first and SHA256SUMS last, so that half a copy is known for what it is."""
    notes, root = out / media_set.note_directory(volume), out / media_set.content_root(volume)
    note, checksums = notes / layout.NOTE, notes / layout.CHECKSUMS
    if sha256_of(checksums, Progress()) != volume.list_sha256:
        raise changed(checksums)
    digests = {layout.NOTE: (note, sha256_of(note, Progress()))}
    for name, digest in read_checksums(checksums).items():
        if not layout.is_inner_path(name):
            raise changed(checksums)
        digests[name] = (root / name, digest)
    digests[layout.CHECKSUMS] = (checksums, volume.list_sha256)
    return {name: Member(path, digest, path.stat().st_size) for name, (path, digest) in digests.items()}


def changed(path: object) -> Refusal:
    return Refusal("checksum", path, Message("media.changed_since", path=path))


def describe(out: Path, media_set: MediaSet) -> MediaSet:
    """Writes each medium's note, and media.json. An earlier image stays only while its medium holds the same files."""
    try:
        earlier = read_media_set(out)
    except Refusal:
        earlier = None
    is_same_set = earlier and (earlier.run, len(earlier.volumes)) == (media_set.run, len(media_set.volumes))
    imaged = (
        {(v.name, v.list_sha256): v for v in earlier.volumes if v.has_image(out)} if earlier and is_same_set else {}
    )
    volumes = tuple(imaged.get((volume.name, volume.list_sha256), volume) for volume in media_set.volumes)
    media_set = replace(media_set, volumes=volumes)
    for volume in volumes:
        files.write_bytes(out / media_set.note_directory(volume) / layout.NOTE, format_note(media_set, volume))
    ours = {volume.image_path(out) for volume in (*volumes, *(earlier.volumes if earlier else ()))}
    for stale in ours - {volume.image_path(out) for volume in volumes if volume.image_sha256}:
        stale.unlink(missing_ok=True)
    for partial in out.glob(f"{layout.IMAGES}/*{files.PARTIAL_SUFFIX}"):
        partial.unlink()
    if media_set != earlier:  # its time tells whether the papers are still true
        write_media_set(out, media_set)
    return media_set


def image_room(size_bytes: int, file_count: int) -> int:
    """About the most that an image of these files takes."""
    return _VOLUME_BYTES + size_bytes + 3 * SECTOR_BYTES * file_count


def make_images(
    out: Path,
    media_set: MediaSet,
    progress: Progress,
    volumes: Iterable[Volume] | None = None,
    may_enter: Callable[[], bool] = lambda: True,
) -> MediaSet:
    """Makes the images that are missing or damaged, of ``volumes`` or of all. The caller holds the folder's lock.

    Each is entered in media.json as it is finished, unless ``may_enter`` leaves that to the caller.
    """
    for volume in media_set.volumes if volumes is None else volumes:
        path = volume.image_path(out)
        if volume.has_image(out) and image_sha256(path, progress) == volume.image_sha256:
            continue
        path.parent.mkdir(exist_ok=True)
        path.unlink(missing_ok=True)
        files.require_space(path.parent, image_room(volume.size_bytes, volume.files))
        content = members(out, media_set, volume)
        with files.atomic_write(path, volume.size_bytes, is_cached=False) as stream:
            progress.start(Message("media.imaging", name=path.name), volume.size_bytes, in_bytes=True)
            size = write_image(stream, _label(media_set, volume), content, progress)
            if media_set.disc and size > media_set.capacity_bytes:
                limit = size_text(media_set.capacity_bytes)
                raise Refusal("too-big", path, Message("media.image_too_big", size=size_text(size), limit=limit))
            os.fsync(stream.fileno())
            digest = _read_back(Path(stream.name), path.name, content, progress)
        media_set = media_set.with_volume(replace(volume, image_bytes=size, image_sha256=digest))
        files.sync_directory(path.parent)
        if may_enter():
            write_media_set(out, media_set)
    return media_set


def image_sha256(path: Path, progress: Progress) -> str:
    progress.start(Message("media.checking_image", name=path.name), path.stat().st_size, in_bytes=True)
    return sha256_of(path, progress, counted=True)


def _label(media_set: MediaSet, volume: Volume) -> str:
    """What Explorer shows for the disc. It can hold no Hangul."""
    text = f"{media_set.cover.agency_code}_{volume.name}".upper()
    label = "".join(c if c.isascii() and c.isalnum() else "_" for c in text).strip("_")
    return label[-_LABEL_CHARACTERS:] or f"DISC_{volume.number}"


def write_image(stream: BinaryIO, label: str, content: Mapping[str, Member], progress: Progress) -> int:
    """Returns the size. Only UDF has the tree, which is too deep for ISO 9660 and has names too long for Joliet."""
    import pycdlib

    disc = pycdlib.PyCdlib()
    # "2.60" is only pycdlib's switch for UDF. What it writes is UDF 1.02, which every system reads.
    disc.new(interchange_level=3, udf="2.60", vol_ident=label, app_ident_str=f"NEOPACK {__version__}")
    made = {PurePosixPath("/")}
    reported = 0

    def report(done: int, total: int, _: object) -> None:
        nonlocal reported
        share = listed * done // total
        progress.advance(share - reported)
        reported = share

    listed = sum(member.size_bytes for member in content.values())
    with closing(disc):
        for name in sorted(content):
            progress.check()
            place = PurePosixPath("/", name)
            if place.parent not in made:
                for directory in (parent for parent in reversed(place.parents) if parent not in made):
                    disc.add_directory(udf_path=str(directory))
                    made.add(directory)
            # A system without UDF shows the note, rather than a disc that seems empty.
            plain = f"/{name.upper()};1" if name == layout.NOTE else None
            disc.add_file(str(content[name].source), iso_path=plain, udf_path=str(place))
        disc.write_fp(stream, blocksize=files.CHUNK_BYTES, progress_cb=report)
    stream.flush()
    return stream.seek(0, 2)


def _read_back(image: Path, name: str, content: Mapping[str, Member], progress: Progress) -> str:
    """Compares each file in the image with the checksum list, and returns the hash of the whole."""
    progress.start(Message("media.checking_image", name=name), image.stat().st_size, in_bytes=True)
    whole, digests = hash_image(image, content, progress)
    for path, member in content.items():
        if digests.get(path) != member.sha256:
            raise changed(member.source)
    return whole


def list_sha256(checksums: bytes) -> str:
    return hashlib.sha256(checksums).hexdigest()
