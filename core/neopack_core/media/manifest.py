"""handover/run.json: which run an output folder holds, and whether it was finished."""

import json
from dataclasses import asdict, dataclass
from datetime import datetime
from importlib.resources.abc import Traversable
from pathlib import Path

from neopack_core import files
from neopack_core.media.layout import HANDOVER
from neopack_core.messages import Message
from neopack_core.versioned import saved_json

FORMAT_VERSION = 1
NAME = "run.json"

_LIMIT_BYTES = 10_000_000


@dataclass(frozen=True, slots=True)
class Manifest:
    """``order`` is a digest of what was asked for, and ``content`` one of what the sources then held."""

    agency_code: str
    year: int
    round: int
    started: datetime
    order: str
    content: str
    splits: tuple[str, ...]
    finished: bool


def read_manifest(out: Traversable) -> Manifest | None:
    file = out / HANDOVER / NAME
    if not file.is_file():
        return None
    with saved_json(file, FORMAT_VERSION, _LIMIT_BYTES, Message("media.bad_manifest", path=file)) as saved:
        return Manifest(
            str(saved["agency_code"]),
            int(saved["year"]),
            int(saved["round"]),
            datetime.fromisoformat(saved["started"]),
            str(saved["order"]),
            str(saved["content"]),
            tuple(map(str, saved["splits"])),
            saved["finished"] is True,
        )


def write_manifest(out: Path, manifest: Manifest) -> None:
    saved = {"format": FORMAT_VERSION, **asdict(manifest), "started": manifest.started.isoformat()}
    files.write_bytes(out / HANDOVER / NAME, json.dumps(saved, indent=1).encode("utf-8"))
    files.sync_directory(out / HANDOVER)
