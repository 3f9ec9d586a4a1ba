"""Burns one image: checks the disc and the image, burns, reads the disc back, and ejects it."""

import hashlib
from collections.abc import Iterable
from contextlib import AbstractContextManager, closing, nullcontext, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from neopack_core import files
from neopack_core.burning import journal
from neopack_core.burning.drives import Burner, Disc
from neopack_core.correspondence.recording import record_burned, record_image
from neopack_core.findings import Finding, Refusal, explain, warning
from neopack_core.media import layout
from neopack_core.media.checksums import read_checksums, sha256_of
from neopack_core.media.consignment import Consignment, Volume, finished_consignment, output_folder_of
from neopack_core.media.image import SECTOR_BYTES, open_image
from neopack_core.media.imaging import changed, image_sha256, make_images
from neopack_core.media.lock import holding_output
from neopack_core.media.note import read_mark
from neopack_core.messages import Message, size_text
from neopack_core.paperwork.papers import refresh_papers
from neopack_core.progress import Progress

# The codes of a disc that was written to and cannot be used.
SPOILED = ("burn-failed", "read-back")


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

    consignment: Consignment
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
    finished_consignment(out)
    with holding_output(out):
        consignment = finished_consignment(out)
        wanted = None if names is None else [volume_named(consignment, name) for name in names]
        try:
            consignment = make_images(out, consignment, progress, wanted)
        except Exception:  # the images that were finished stay, and the papers must name them
            with suppress(Refusal, OSError):
                refresh_papers(out, finished_consignment(out))
            raise
        refresh_papers(out, consignment)
    imaged = (volume for volume in consignment.volumes if volume.image_sha256)
    warnings = (finding for volume in imaged for finding in record_image(out, volume.name, volume.image_sha256))
    return Imaged(consignment, tuple(dict.fromkeys(warnings)))


def volume_named(consignment: Consignment, name: str) -> Volume:
    """By its name or its number."""
    for volume in consignment.volumes:
        if name in (volume.name, str(volume.number)):
            return volume
    names = ", ".join(volume.name for volume in consignment.volumes)
    raise Refusal("bad-option", name, Message("burn.unknown_medium", name=name, names=names))


def burn_medium(out: Path, name: str, burner: Burner, address: str, progress: Progress) -> Burned:
    """One medium of an output folder. Its image is first made if it is missing or damaged, from the same signed files."""
    out = files.long_path(out)
    volume = volume_named(finished_consignment(out), name)
    check_disc(burner, address, volume.image_bytes or volume.size_bytes)
    image = volume.image_path(out)
    if not (volume.has_image(out) and image_sha256(image, progress) == volume.image_sha256):
        volume = volume_named(prepare_images(out, progress, [name]).consignment, name)
    else:
        with suppress(Refusal, OSError):  # the program may have ended between an image and its papers
            refresh_papers(out, finished_consignment(out))
    return _burn(image, volume.image_sha256, burner, address, progress, (out, volume))


def burn_image(image: Path, burner: Burner, address: str, progress: Progress) -> Burned:
    """Any image. It must match the checksum list in it, and what its output folder says of it, where it has those."""
    image, owner = files.long_path(image), None
    root, size = open_image(image), image.stat().st_size
    if size % SECTOR_BYTES:
        raise Refusal("bad-image", image, Message("media.bad_image", path=image))
    if image.parent.name == layout.IMAGES and (out := output_folder_of(image)) == image.parent.parent:
        volumes = finished_consignment(out).volumes
        owner = next(((out, volume) for volume in volumes if volume.image_name == image.name), None)
    check_disc(burner, address, size)
    digest = image_sha256(image, progress)
    if owner and digest != owner[1].image_sha256:
        raise changed(image)
    if not owner and (root / layout.CHECKSUMS).is_file():
        listed = list(read_checksums(root / layout.CHECKSUMS).items())
        for name, wanted in progress.over(Message("media.checking_image", name=image.name), listed):
            if not (root / name).is_file() or sha256_of(root / name, progress) != wanted:
                raise changed(image)
    mark = read_mark(root / layout.NOTE) if not owner and (root / layout.NOTE).is_file() else None
    burned = _burn(image, digest, burner, address, progress, owner)
    if mark:  # an image that was taken out of its folder still says which run it is from
        warnings = record_burned(mark.dispatch or image, mark.name, address, digest)
        return replace(burned, findings=(*burned.findings, *warnings))
    return burned


def _burn(
    image: Path, digest: str, burner: Burner, address: str, progress: Progress, owner: tuple[Path, Volume] | None
) -> Burned:
    size = image.stat().st_size
    disc = check_disc(burner, address, size)  # again, since checking the image can take minutes
    findings = [rewritable_warning(disc, address)] if disc.is_rewritable else []
    attempt: AbstractContextManager[None] = nullcontext()
    if owner:
        attempt = journal.attempting(*owner, journal.DISC, address, findings)
    progress.start(Message("burn.burning", name=image.stem), size, in_bytes=True)
    try:
        with attempt:
            burner.write(address, image, progress)
            _read_back(image, size, digest, burner, address, progress)
    except Exception:
        with suppress(Refusal, OSError):
            burner.eject(address)
        raise
    try:
        burner.eject(address)
    except (Refusal, OSError):
        findings.append(warning("not-ejected", address, Message("burn.not_ejected", drive=address)))
    return Burned(image, size, digest, address, disc, tuple(findings))


def _read_back(image: Path, size: int, wanted: str, burner: Burner, address: str, progress: Progress) -> None:
    progress.start(Message("burn.reading_back", name=image.stem), size, in_bytes=True)
    digest = hashlib.sha256()
    try:
        with closing(burner.read(address, size)) as chunks:
            for chunk in chunks:
                digest.update(chunk)
                progress.advance(len(chunk))
    except OSError as failure:
        message = Message("burn.unreadable", name=image.stem, cause=explain(failure, address).message)
        raise Refusal("read-back", address, message) from failure
    if digest.hexdigest() != wanted:
        raise Refusal("read-back", address, Message("burn.differs", name=image.stem))
