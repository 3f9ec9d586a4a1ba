"""handover/run.json: which run an output folder holds, and whether it was finished."""

import json
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from importlib.resources.abc import Traversable
from pathlib import Path

from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.versioned import saved_json
from neopack_core.steps.media.layout import HANDOVER

FORMAT_VERSION = 1
NAME = "run.json"

_LIMIT_BYTES = 10_000_000


@dataclass(frozen=True, slots=True)
class RunState:
    """``order`` is a digest of what was asked for, and ``content`` one of what the sources then held."""

    agency_code: str
    year: int
    round: int
    started: datetime
    order: str
    content: str
    splits: tuple[str, ...]
    finished: bool


def resumed(earlier: RunState, wanted: RunState, out: Path) -> RunState:
    """Refuses a folder that holds another run, or this one finished from other content."""
    if earlier.order != wanted.order:
        raise Refusal("different-run", out, Message("transfer.different_run", path=out))
    if earlier.finished and earlier.content != wanted.content:
        raise Refusal("different-run", out, Message("transfer.sources_changed", path=out))
    return replace(wanted, started=earlier.started, finished=earlier.finished)


def read_run_state(out: Traversable) -> RunState | None:
    file = out / HANDOVER / NAME
    if not file.is_file():
        return None
    with saved_json(file, FORMAT_VERSION, _LIMIT_BYTES, Message("media.bad_run_file", path=file)) as saved:
        return RunState(
            str(saved["agency_code"]),
            int(saved["year"]),
            int(saved["round"]),
            datetime.fromisoformat(saved["started"]),
            str(saved["order"]),
            str(saved["content"]),
            tuple(map(str, saved["splits"])),
            saved["finished"] is True,
        )


def write_run_state(out: Path, run_state: RunState) -> None:
    saved = {"format": FORMAT_VERSION, **asdict(run_state), "started": run_state.started.isoformat()}
    files.write_bytes(out / HANDOVER / NAME, json.dumps(saved, indent=1).encode("utf-8"))
    files.sync_directory(out / HANDOVER)
