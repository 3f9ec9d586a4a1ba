"""README.txt at a medium's root: what the medium is and how to check it, for a person and, in its last line, for neopack."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from importlib.resources.abc import Traversable

from neopack_core import __version__
from neopack_core.formats.archive_messages.transfer_list import Dispatch
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.steps.media.media_set import TRANSFER, MediaSet, Volume

FORMAT_VERSION = 1

_LIMIT_BYTES = 1 << 16
_VERSION = re.compile(rb"^neopack-medium/([0-9]{1,9}) ", re.MULTILINE)
_MARK = re.compile(
    r"^neopack-medium/1 kind=(\S+) run=(\S+) name=(\S+) number=([0-9]{1,5})/([0-9]{1,5}) list=([0-9a-f]{64})\s*$",
    re.MULTILINE,
)


@dataclass(frozen=True, slots=True)
class Mark:
    """Which medium of which run this is. ``list_sha256`` is the hash of its SHA256SUMS."""

    kind: str
    run: str
    name: str
    number: int
    total: int
    list_sha256: str

    @property
    def dispatch(self) -> Dispatch | None:
        """The transfer that ``run`` names."""
        if self.kind == TRANSFER:
            with suppress(ValueError):
                agency, round_code, stamp = self.run.split("_")
                return Dispatch(
                    agency, int(round_code[:4]), int(round_code[4:]), datetime.strptime(stamp, "%Y%m%d%H%M%S")
                )
        return None


def mark_of(media_set: MediaSet, volume: Volume) -> Mark:
    return Mark(media_set.kind, media_set.run, volume.name, volume.number, len(media_set.volumes), volume.list_sha256)


def format_note(media_set: MediaSet, volume: Volume) -> bytes:
    """In Korean, or Chinese for a Chinese archive, and in English."""
    cover, mark = media_set.cover, mark_of(media_set, volume)
    lines = []
    for language in ("zh" if cover.language == "zh" else "ko", "en"):
        about = Message(
            "media.note",
            title=_one_line(media_set.title(language)),
            agency=_one_line(cover.sending_agency),
            name=volume.name,
            number=volume.number,
            total=mark.total,
            contents=media_set.contents(volume),
            made=f"{media_set.started:%Y-%m-%d %H:%M}",
            version=__version__,
        )
        lines += about.text(language).splitlines()
        lines += [Message("media.practice").text(language), ""] if cover.is_practice else [""]
    lines.append(
        f"neopack-medium/{FORMAT_VERSION} kind={mark.kind} run={mark.run} name={mark.name} "
        f"number={mark.number}/{mark.total} list={mark.list_sha256}"
    )
    return "".join(f"{line}\r\n" for line in lines).encode("utf-8")


def _one_line(text: str) -> str:
    return " ".join(text.split())


def read_mark(file: Traversable) -> Mark | None:
    """None for a README.txt that is not neopack's."""
    with file.open("rb") as stream:
        data = stream.read(_LIMIT_BYTES)
    if not (version := _VERSION.search(data)):
        return None
    if int(version[1]) > FORMAT_VERSION:
        raise Refusal("newer-format", file, Message("common.newer_format", path=file))
    match = _MARK.search(data.decode("utf-8", "replace"))
    if not match or not 1 <= int(match[4]) <= int(match[5]):
        raise Refusal("damaged", file, Message("media.bad_note", path=file))
    return Mark(match[1], match[2], match[3], int(match[4]), int(match[5]), match[6])
