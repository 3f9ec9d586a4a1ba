"""A saved job: the sources, the clerk's edits and picks, and where it was being built. It survives a restart."""

import json
import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from neopack_core.plumbing import clock, files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.home import data_directory
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.versioned import saved_json
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.edits import Change, Step
from neopack_core.steps.sources.guide import Guide

FORMAT_VERSION = 2

_LIMIT_BYTES = 500_000_000


@dataclass(frozen=True, slots=True)
class Job:
    """``choices`` are the wizard's year, round and medium, without which an interrupted build could not be resumed."""

    file: Path
    sources: tuple[Path, ...] = ()
    steps: tuple[Step, ...] = ()
    unpicked: frozenset[str] = frozenset()
    choices: tuple[tuple[str, str | int], ...] = ()
    out: Path | None = None
    is_finished: bool = False
    saved: datetime | None = None
    guide: Guide = field(default_factory=Guide)


def _jobs_directory() -> Path:
    return data_directory() / "jobs"


def new_job() -> Job:
    return Job(_jobs_directory() / f"{uuid.uuid4().hex[:12]}.json")


def saved_jobs() -> list[Job]:
    """The window's jobs, the latest first. One that cannot be read is left where it is."""
    jobs = []
    for file in sorted(_jobs_directory().glob("*.json"), key=lambda file: -file.stat().st_mtime_ns):
        with suppress(Refusal, OSError):
            jobs.append(load_job(file))
    return jobs


def unfinished_jobs() -> list[Job]:
    return [job for job in saved_jobs() if not job.is_finished]


def job_for(sources: Sequence[Path], new: Job) -> Job | None:
    """The ``new`` job with the edits last made to these same sources, so that a request, the transfer and a resend agree.

    It takes the place of an earlier job that got no further than preparing.
    """
    for earlier in saved_jobs():
        if earlier.file != new.file and set(earlier.sources) == set(sources):
            is_spent = earlier.is_finished or earlier.out or new.file.exists()
            return replace(new, file=new.file if is_spent else earlier.file, steps=earlier.steps, guide=earlier.guide)
    return None


def save_job(job: Job) -> None:
    document = {
        "format": FORMAT_VERSION,
        "saved": clock.now().isoformat(),
        "sources": [str(path.absolute()) for path in job.sources],
        "steps": [[{"keys": change.keys, "values": change.values} for change in step] for step in job.steps],
        "unpicked": sorted(job.unpicked),
        "choices": dict(job.choices),
        "out": job.out and str(job.out),
        "finished": job.is_finished,
        "folders": job.guide.folders and str(job.guide.folders),
        "files": [str(path) for path in job.guide.files],
        "levels": {str(path): levels for path, levels in job.guide.levels.items()},
    }
    job.file.parent.mkdir(parents=True, exist_ok=True)
    files.write_bytes(job.file, json.dumps(document).encode("utf-8"))


def load_job(file: Path) -> Job:
    with saved_json(file, FORMAT_VERSION, _LIMIT_BYTES, Message("sources.bad_job", path=file)) as saved:
        steps = tuple(
            tuple(
                Change(tuple(c["keys"]), {Column(name): str(text) for name, text in c["values"].items()}) for c in step
            )
            for step in saved["steps"]
        )
        return Job(
            file,
            tuple(map(Path, saved["sources"])),
            steps,
            frozenset(saved["unpicked"]),
            tuple(saved["choices"].items()),
            Path(saved["out"]) if saved["out"] else None,
            saved["finished"] is True,
            datetime.fromisoformat(saved["saved"]),
            _guide(saved),
        )


def _guide(saved: Any) -> Guide:
    if saved["format"] == 1:  # it knew only directories that are one folder
        return Guide(levels={Path(path): () for path in saved["sources"]})
    levels = {Path(path): tuple(name and Column(name) for name in names) for path, names in saved["levels"].items()}
    return Guide(Path(saved["folders"]) if saved["folders"] else None, tuple(map(Path, saved["files"])), levels)
