"""handover/media.json: the media of an output folder, as imaging, burning, copying and the paperwork need them."""

import json
import os
import re
from contextlib import suppress
from dataclasses import asdict, dataclass, fields, replace
from datetime import datetime
from importlib.resources.abc import Traversable
from pathlib import Path, PurePosixPath
from typing import Any, TypeVar

from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.versioned import saved_json
from neopack_core.steps.media import layout, run_state

FORMAT_VERSION = 1
NAME = "media.json"
TRANSFER = "transfer"

# A medium's name is also a file's name and a word of the note's last line.
WORD = re.compile(r"\w[\w.·-]{0,79}(?<!\.)")

_LIMIT_BYTES = 50_000_000

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Cover:
    """What the labels and the certificate say of all the media.

    ``language`` is ko, en or zh, or empty for the program's. ``sender`` and ``receiver`` stand in the signature boxes.
    """

    title: str
    agency: str
    year: int
    round: int = 0
    agency_code: str = ""
    sender_department: str = ""
    sender_position: str = ""
    sender: str = ""
    receiver: str = ""
    language: str = ""
    is_practice: bool = False

    @property
    def sending_agency(self) -> str:
        return f"{self.agency} ({self.agency_code})" if self.agency_code else self.agency


@dataclass(frozen=True, slots=True)
class Volume:
    """One medium. ``size_bytes`` is the sum of its listed files, and ``list_sha256`` the hash of its SHA256SUMS."""

    name: str
    number: int
    folders: int
    records: int
    files: int
    size_bytes: int
    list_sha256: str
    image_bytes: int = 0
    image_sha256: str = ""

    @property
    def image_name(self) -> str:
        return f"{self.name}.iso"

    def image_path(self, out: Path) -> Path:
        return out / layout.IMAGES / self.image_name

    def has_image(self, out: Path) -> bool:
        path = self.image_path(out)
        return bool(self.image_sha256) and path.is_file() and path.stat().st_size == self.image_bytes


@dataclass(frozen=True, slots=True)
class Declared:
    """What a transfer's certificate states beyond its media: the fields of a virus ``Scan``, and what is attached."""

    result: str = ""
    product: str = ""
    definitions: str = ""
    scanned: int = 0
    unscanned: int = 0
    infected: int = 0
    encrypted_files: int = 0
    boxed_items: int = 0


@dataclass(frozen=True, slots=True)
class MediaSet:
    """All the media of one run. ``disc`` and ``capacity_bytes`` are what they were planned for."""

    kind: str
    run: str
    started: datetime
    cover: Cover
    disc: str
    capacity_bytes: int
    volumes: tuple[Volume, ...]
    folders: int = 0  # of a transfer, where one that spans media counts once
    declared: Declared = Declared()

    def title(self, language: str | None = None) -> str:
        return self.cover.title or Message("media.transfer_title").text(language)

    def contents(self, *volumes: Volume) -> Message:
        """The counts of these media."""
        folders, records = sum(v.folders for v in volumes), sum(v.records for v in volumes)
        if self.kind == TRANSFER:
            is_all = self.folders and len(volumes) == len(self.volumes)
            return Message("media.folders_and_records", folders=self.folders if is_all else folders, records=records)
        count = sum(volume.files for volume in volumes)
        if records:
            return Message("media.records_and_files", records=records, files=count)
        return Message("media.files", files=count)

    def content_root(self, volume: Volume) -> PurePosixPath:
        """The directory of the output folder from which the paths in a medium's SHA256SUMS lead."""
        return PurePosixPath("" if self.kind == TRANSFER else volume.name)

    def note_directory(self, volume: Volume) -> PurePosixPath:
        """Where the output folder keeps the files that go to a medium's root."""
        return layout.checksums_path(volume.name).parent if self.kind == TRANSFER else PurePosixPath(volume.name)

    def with_volume(self, volume: Volume) -> "MediaSet":
        return replace(self, volumes=tuple(volume if v.name == volume.name else v for v in self.volumes))


def transfer_run(agency_code: str, round_code: str, stamp: str) -> str:
    """What names a transfer's run. The name of each of its lists says the same."""
    return f"{agency_code}_{round_code}_{stamp}"


def read_media_set(out: Traversable) -> MediaSet | None:
    file = out / layout.HANDOVER / NAME
    if not file.is_file():
        return None
    with saved_json(file, FORMAT_VERSION, _LIMIT_BYTES, Message("media.bad_run_file", path=file)) as saved:
        volumes = tuple(typed(Volume, each) for each in saved["volumes"])
        if not volumes or not all(WORD.fullmatch(volume.name) for volume in volumes):
            raise ValueError("volumes")
        started, cover = datetime.fromisoformat(saved["started"]), typed(Cover, saved["cover"])
        parts = {"cover": cover, "volumes": volumes, "declared": typed(Declared, saved.get("declared", {}))}
        return typed(MediaSet, saved | parts | {"started": started})


def typed(kind: type[T], saved: dict[str, Any]) -> T:
    """A dataclass from its JSON. Raises TypeError if a plain field is missing or of another type."""
    values = {}
    for each in fields(kind):  # type: ignore[arg-type]
        if each.name in saved:
            values[each.name] = saved[each.name]
            if each.type in (str, int, bool) and type(saved[each.name]) is not each.type:
                raise TypeError(each.name)
    return kind(**values)


def write_media_set(out: Path, media_set: MediaSet) -> None:
    saved = {"format": FORMAT_VERSION, **asdict(media_set), "started": media_set.started.isoformat()}
    files.write_bytes(out / layout.HANDOVER / NAME, json.dumps(saved, indent=1).encode("utf-8"))
    files.sync_directory(out / layout.HANDOVER)


def finished_media_set(out: Path) -> MediaSet:
    """Refuses a folder that may not go on media."""
    out.stat()
    run = run_state.read_run_state(out)
    if run and not run.finished:
        raise Refusal("unfinished", out, Message("medium.unfinished"))
    if run is None or (media_set := read_media_set(out)) is None:
        raise Refusal("not-an-output", out, Message("media.not_an_output", path=out))
    return media_set


def output_folder_of(path: Path) -> Path | None:
    """The output folder that ``path`` is, or in which it lies. It is spelled as ``path`` is, so it can be shown."""
    path = Path(os.path.abspath(path))  # noqa: PTH100 - ".." must go, but links and mapped drives stay
    around = (path, *path.parents[:7])
    return next((p for p in around if files.long_path(p / layout.HANDOVER / run_state.NAME).is_file()), None)


def latest_output(parent: Path) -> Path | None:
    """The finished output folder in ``parent`` that was written last."""
    described = sorted(parent.glob(f"*/{layout.HANDOVER}/{NAME}"), key=lambda file: -file.stat().st_mtime_ns)
    for out in (file.parent.parent for file in described):
        with suppress(Refusal, OSError):
            finished_media_set(out)
            return out
    return None
