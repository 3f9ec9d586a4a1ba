"""Checks and records a disc that another program burned, and has Windows' own image burner burn one."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from importlib.resources.abc import Traversable
from pathlib import Path

from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Finding, Refusal, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.burning import isoburn, journal, readback
from neopack_core.steps.burning.burn import (
    Source,
    eject,
    image_source,
    medium_source,
    recording,
    rewritable_warning,
    volume_named,
)
from neopack_core.steps.burning.drives import Burner, Disc
from neopack_core.steps.burning.imapi import drive_letter
from neopack_core.steps.media import layout
from neopack_core.steps.media.image_reader import SUFFIX
from neopack_core.steps.media.image_writer import members
from neopack_core.steps.media.media_set import MediaSet, Volume, finished_media_set
from neopack_core.steps.media.readme import mark_of, read_mark


@dataclass(frozen=True, slots=True)
class Checked:
    """A sound disc. ``sha256`` is the image's if the disc is that to the byte. The ``findings`` are warnings."""

    name: str
    sha256: str
    drive: str
    is_counted: bool
    findings: tuple[Finding, ...]

    @property
    def message(self) -> Message:
        return Message("burn.checked" if self.is_counted else "burn.checked_again", name=self.name)


def check_medium(
    out: Path, burner: Burner, address: str, progress: Progress, copies: int = 1, medium: str | None = None
) -> Checked:
    """The disc says which medium it is, which must be ``medium`` if that is given.

    Discs cannot be told apart, so no more than ``copies`` of one are counted.
    """
    out = files.long_path(out)
    media_set = finished_media_set(out)
    root = _root(burner, address, readback.SPIN_UP_SECONDS, progress)
    volume = _volume_on(root, media_set, address)
    if medium and (named := volume_named(media_set, medium)) != volume:
        raise Refusal("other-disc", address, Message("burn.other_medium", found=volume.name, name=named.name))
    wanted = {name: member.sha256 for name, member in members(out, media_set, volume).items()}
    size = volume.image_bytes or volume.size_bytes
    source = Source(volume.image_path(out), size, volume.image_sha256, (out, volume), None)
    return _check(root, source, lambda: wanted, burner, address, progress, copies)


def check_image(image: Path, burner: Burner, address: str, progress: Progress, copies: int = 1) -> Checked:
    source = image_source(image, progress)
    root = _root(burner, address, readback.SPIN_UP_SECONDS, progress)
    return _check(
        root, source, lambda: readback.image_digests(source.image, progress), burner, address, progress, copies
    )


def burn_with_windows(path: Path, medium: str, burner: Burner, address: str, progress: Progress) -> Checked:
    """``path`` is an image, or the output folder that has ``medium``."""
    isoburn.require()
    source = medium_source(path, medium, progress) if path.is_dir() else image_source(path, progress)
    disc = _disc(burner, address)
    is_used = not disc.is_blank if disc else burner.root(address) is not None
    if is_used:  # which Windows would offer to erase
        raise Refusal("disc-not-blank", address, Message("burn.not_blank", drive=address))
    isoburn.run(source.image, drive_letter(address), progress)
    burner.reload(address)
    root = _root(burner, address, readback.RELOAD_SECONDS, progress)
    return _check(root, source, lambda: readback.image_digests(source.image, progress), burner, address, progress, None)


def only_windows_may_burn(burner: Burner) -> bool:
    """Where neopack finds no burner: whether there is a drive all the same, and Windows' image burner to try it with."""
    return bool(isoburn.program() and burner.readers())


def _check(
    root: Traversable,
    source: Source,
    wanted: Callable[[], Mapping[str, str]],
    burner: Burner,
    address: str,
    progress: Progress,
    copies: int | None,
) -> Checked:
    """A disc that was made from the files is as good as one that was made from the image, but has another hash.

    ``copies`` is None for a disc that has just been burned from the image, which must be that image and always counts.
    """
    name, size, is_new = source.image.stem, source.size_bytes, copies is None
    if source.mark and _is_marked(root) and (mark := read_mark(root / layout.NOTE)) and mark != source.mark:
        raise Refusal("other-disc", address, Message("burn.other_medium", found=mark.name, name=name))
    disc = _disc(burner, address)
    findings = [rewritable_warning(disc, address)] if disc and disc.is_rewritable else []
    is_counted = copies is None or source.owner is None or _discs_made(*source.owner) < copies
    with recording(source, address, findings) if is_counted else nullcontext():
        found = None
        if source.sha256:
            found = readback.sectors_sha256(burner, address, name, size, progress, may_be_shorter=not is_new)
        if is_new and found not in (None, source.sha256):
            raise Refusal("read-back", address, Message("burn.differs", name=name))
        if found != source.sha256:
            findings += readback.compare_files(root, wanted(), name, address, size, progress)
            if found:
                findings.append(warning("not-the-image", address, Message("burn.not_the_image", name=name)))
            elif source.sha256:
                findings.append(warning("files-only", address, Message("burn.files_only", name=name)))
    digest = source.sha256 if found == source.sha256 else ""
    return Checked(name, digest, address, is_counted, (*findings, *eject(burner, address)))


def _discs_made(out: Path, volume: Volume) -> int:
    return sum(each.discs for each in journal.standings(out, finished_media_set(out)) if each.volume == volume)


def _disc(burner: Burner, address: str) -> Disc | None:
    """What the burner can tell, which may be nothing: it may be the very thing that fails."""
    with suppress(Refusal, OSError):
        return burner.disc(address)
    return None


def _root(burner: Burner, address: str, seconds: int, progress: Progress) -> Traversable:
    if (disc := _disc(burner, address)) and disc.is_blank:
        raise Refusal("disc-blank", address, Message("burn.still_blank", drive=address))
    if (root := readback.wait_for_files(burner, address, seconds, progress)) is None:
        raise Refusal("no-disc", address, Message("burn.nothing_to_check", drive=address))
    if not _is_marked(root) and any(entry.name.lower().endswith(SUFFIX) for entry in root.iterdir()):
        raise Refusal("other-disc", address, Message("burn.image_as_file", drive=address))
    return root


def _is_marked(root: Traversable) -> bool:
    return (root / layout.NOTE).is_file()


def _volume_on(root: Traversable, media_set: MediaSet, address: str) -> Volume:
    if not (_is_marked(root) and (mark := read_mark(root / layout.NOTE))):
        raise Refusal("other-disc", address, Message("burn.unmarked", drive=address))
    for volume in media_set.volumes:
        if mark == mark_of(media_set, volume):
            return volume
    raise Refusal("other-disc", address, Message("burn.other_run", name=mark.name))
