"""Burns one image: checks the disc and the image, burns, reads the disc back, and ejects it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Finding, Refusal, explain, warning
from neopack_core.plumbing.messages import Message, size_text
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.burning import journal, readback
from neopack_core.steps.burning.drives import Burner, Disc
from neopack_core.steps.media import layout
from neopack_core.steps.media.checksums import read_checksums, sha256_of
from neopack_core.steps.media.image_reader import SECTOR_BYTES, open_image
from neopack_core.steps.media.image_writer import changed, image_sha256, make_images
from neopack_core.steps.media.lock import holding_output
from neopack_core.steps.media.media_set import MediaSet, Volume, finished_media_set, output_folder_of
from neopack_core.steps.media.readme import Mark, mark_of, read_mark
from neopack_core.steps.paperwork.papers import refresh_papers
from neopack_core.steps.recording.runs import record_burned, record_image

# The codes of a disc that was written to and cannot be used.
SPOILED = ("burn-failed", "read-back")
# After these the disc stays in the drive: it is still blank, or has yet to be checked.
_LEFT_IN = ("drive", "no-disc")


@dataclass(frozen=True, slots=True)
class Source:
    """An image that has been found sound, with the output folder that it is in and what its note says."""

    image: Path
    size_bytes: int
    sha256: str
    owner: tuple[Path, Volume] | None
    mark: Mark | None


@dataclass(frozen=True, slots=True)
class Burned:
    """A disc that read back as its image. The ``findings`` are warnings."""

    image: Path
    size_bytes: int
    sha256: str
    drive: str
    disc: Disc
    findings: tuple[Finding, ...]


@dataclass(frozen=True, slots=True)
class Imaged:
    """An output folder's media, once the images are made. The ``findings`` are warnings."""

    media_set: MediaSet
    findings: tuple[Finding, ...]


def check_disc(burner: Burner, address: str, size_bytes: int) -> Disc:
    """Refuses any but a blank disc with that much room."""
    disc = burner.disc(address)
    if disc is None:
        raise Refusal("no-disc", address, Message("burn.no_disc", drive=address))
    if not disc.is_blank:
        raise Refusal("disc-not-blank", address, Message("burn.not_blank", drive=address))
    if disc.free_bytes < size_bytes:
        message = Message("burn.too_small", kind=disc.kind, free=size_text(disc.free_bytes), size=size_text(size_bytes))
        raise Refusal("disc-too-small", address, message)
    return disc


def rewritable_warning(disc: Disc, address: str) -> Finding:
    return warning("rewritable-disc", address, Message("burn.rewritable", kind=disc.kind))


def prepare_images(out: Path, progress: Progress, names: Iterable[str] | None = None) -> Imaged:
    """Makes the missing or damaged images of a finished folder, and puts their hashes on its papers and in the ledger."""
    out = files.long_path(out)
    finished_media_set(out)
    with holding_output(out):
        media_set = finished_media_set(out)
        wanted = None if names is None else [volume_named(media_set, name) for name in names]
        try:
            media_set = make_images(out, media_set, progress, wanted)
        except Exception:  # the images that were finished stay, and the papers must name them
            with suppress(Refusal, OSError):
                refresh_papers(out, finished_media_set(out))
            raise
        refresh_papers(out, media_set)
    imaged = (volume for volume in media_set.volumes if volume.image_sha256)
    warnings = (finding for volume in imaged for finding in record_image(out, volume.name, volume.image_sha256))
    return Imaged(media_set, tuple(dict.fromkeys(warnings)))


def volume_named(media_set: MediaSet, name: str) -> Volume:
    """By its name or its number."""
    for volume in media_set.volumes:
        if name in (volume.name, str(volume.number)):
            return volume
    names = ", ".join(volume.name for volume in media_set.volumes)
    raise Refusal("bad-option", name, Message("burn.unknown_medium", name=name, names=names))


def medium_source(out: Path, name: str, progress: Progress) -> Source:
    """Its image is first made if it is missing or damaged, from the same signed files."""
    out = files.long_path(out)
    volume = volume_named(finished_media_set(out), name)
    image = volume.image_path(out)
    if not (volume.has_image(out) and image_sha256(image, progress) == volume.image_sha256):
        volume = volume_named(prepare_images(out, progress, [name]).media_set, name)
    else:
        with suppress(Refusal, OSError):  # the program may have ended between an image and its papers
            refresh_papers(out, finished_media_set(out))
    mark = mark_of(finished_media_set(out), volume)
    return Source(image, volume.image_bytes, volume.image_sha256, (out, volume), mark)


def image_source(image: Path, progress: Progress, before: Callable[[int], object] = lambda size: None) -> Source:
    """Any image. It must match the checksum list in it, and what its output folder says of it, where it has those.

    ``before`` gets its size ahead of the long reading.
    """
    image, owner = files.long_path(image), None
    root, size = open_image(image), image.stat().st_size
    if size % SECTOR_BYTES:
        raise Refusal("bad-image", image, Message("media.bad_image", path=image))
    if image.parent.name == layout.IMAGES and (out := output_folder_of(image)) == image.parent.parent:
        volumes = finished_media_set(out).volumes
        owner = next(((out, volume) for volume in volumes if volume.image_name == image.name), None)
    before(size)
    digest = image_sha256(image, progress)
    if owner and digest != owner[1].image_sha256:
        raise changed(image)
    if not owner and (root / layout.CHECKSUMS).is_file():
        listed = list(read_checksums(root / layout.CHECKSUMS).items())
        for name, wanted in progress.over(Message("media.checking_image", name=image.name), listed):
            if not (root / name).is_file() or sha256_of(root / name, progress) != wanted:
                raise changed(image)
    return Source(image, size, digest, owner, read_mark(root / layout.NOTE) if (root / layout.NOTE).is_file() else None)


def burn_medium(out: Path, name: str, burner: Burner, address: str, progress: Progress) -> Burned:
    volume = volume_named(finished_media_set(files.long_path(out)), name)
    check_disc(burner, address, volume.image_bytes or volume.size_bytes)
    return _burn(medium_source(out, name, progress), burner, address, progress)


def burn_image(image: Path, burner: Burner, address: str, progress: Progress) -> Burned:
    source = image_source(image, progress, lambda size: check_disc(burner, address, size))
    return _burn(source, burner, address, progress)


@contextmanager
def recording(source: Source, address: str, findings: list[Finding]) -> Iterator[None]:
    """The disc is recorded as sound if the block ends without an exception."""
    if source.owner:
        with journal.attempting(*source.owner, journal.DISC, address, findings):
            yield
    else:
        yield
        if source.mark:  # an image that was taken out of its folder still says which run it is from
            findings += record_burned(source.mark.dispatch or source.image, source.mark.name, address, source.sha256)


def eject(burner: Burner, address: str) -> list[Finding]:
    try:
        burner.eject(address)
    except (Refusal, OSError):
        return [warning("not-ejected", address, Message("burn.not_ejected", drive=address))]
    return []


def _burn(source: Source, burner: Burner, address: str, progress: Progress) -> Burned:
    image, size = source.image, source.size_bytes
    disc = check_disc(burner, address, size)  # again, since checking the image can take minutes
    findings = [rewritable_warning(disc, address)] if disc.is_rewritable else []
    progress.start(Message("burn.burning", name=image.stem), size, in_bytes=True)
    try:
        with recording(source, address, findings):
            burner.write(address, image, progress)
            findings += _read_back(source, burner, address, progress)
    except Exception as failure:
        if explain(failure).code not in _LEFT_IN:
            eject(burner, address)
        raise
    return Burned(image, size, source.sha256, address, disc, (*findings, *eject(burner, address)))


def _read_back(source: Source, burner: Burner, address: str, progress: Progress) -> list[Finding]:
    name = source.image.stem

    def has_same_sectors() -> bool:
        digest = readback.sectors_sha256(burner, address, name, source.size_bytes, progress)
        if digest not in (None, source.sha256):
            raise Refusal("read-back", address, Message("burn.differs", name=name))
        return digest is not None

    if has_same_sectors():
        return []
    if burner.root(address) is None:
        burner.reload(address)
    if (root := readback.wait_for_files(burner, address, readback.RELOAD_SECONDS, progress)) is None:
        raise Refusal("no-disc", address, Message("burn.reload"))
    if has_same_sectors():  # now that the disc is mounted
        return []
    wanted = readback.image_digests(source.image, progress)
    extras = readback.compare_files(root, wanted, name, address, source.size_bytes, progress)
    return [*extras, warning("files-only", address, Message("burn.files_only", name=name))]
