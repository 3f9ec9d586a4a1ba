"""handover/burns.json: every attempt to put a medium on a disc or a stick, so that work goes on after a restart."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from neopack_core.plumbing import clock, files
from neopack_core.plumbing.findings import Finding, Refusal, explain, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.versioned import saved_json
from neopack_core.steps.media.layout import HANDOVER
from neopack_core.steps.media.lock import holding
from neopack_core.steps.media.media_set import MediaSet, Volume, typed
from neopack_core.steps.recording.runs import record_burned

FORMAT_VERSION = 1
DISC, COPY = "disc", "copy"

_NAME = "burns.json"
_LIMIT_BYTES = 50_000_000


@dataclass(frozen=True, slots=True)
class Attempt:
    """It is noted as not verified before the first byte is written, so one that was cut off stays a failure."""

    medium: str
    list_sha256: str
    image_sha256: str
    kind: str
    target: str
    started: str
    is_verified: bool = False


@dataclass(frozen=True, slots=True)
class Standing:
    """How far one medium has come."""

    volume: Volume
    discs: int
    copies: int
    failed_last: str  # the kind of its last attempt, if that failed


def read_journal(out: Path) -> list[Attempt]:
    file = out / HANDOVER / _NAME
    if not file.is_file():
        return []
    with saved_json(file, FORMAT_VERSION, _LIMIT_BYTES, Message("burn.bad_journal", path=file)) as saved:
        return [typed(Attempt, each) for each in saved["attempts"]]


def standings(out: Path, media_set: MediaSet) -> list[Standing]:
    """What was made of a medium counts only while the medium still holds the same files."""
    attempts, result = read_journal(out), []
    for volume in media_set.volumes:
        own = [each for each in attempts if (each.medium, each.list_sha256) == (volume.name, volume.list_sha256)]
        discs, copies = (sum(each.is_verified and each.kind == kind for each in own) for kind in (DISC, COPY))
        result.append(Standing(volume, discs, copies, own[-1].kind if own and not own[-1].is_verified else ""))
    return result


def next_to_burn(media: Sequence[Standing], copies: int) -> Standing | None:
    return next((each for each in media if each.discs < copies), None)


@contextmanager
def attempting(out: Path, volume: Volume, kind: str, target: str, findings: list[Finding]) -> Iterator[None]:
    """The attempt is verified, and goes into the ledger, if the block ends without an exception.

    A folder or a ledger that cannot be written to only warns.
    """
    attempt = Attempt(volume.name, volume.list_sha256, volume.image_sha256, kind, target, clock.now().isoformat())
    with suppress(Refusal, OSError):
        _note(out, attempt)
    yield
    findings += record_burned(out, volume.name, target, volume.image_sha256)
    try:
        _note(out, replace(attempt, is_verified=True), instead_of=attempt)
    except (Refusal, OSError) as failure:
        findings.append(warning("not-recorded", out, Message("burn.not_recorded", cause=explain(failure).message)))


def _note(out: Path, attempt: Attempt, instead_of: Attempt | None = None) -> None:
    with holding(out / HANDOVER / "burns.lock", out, wait_seconds=10):
        attempts = read_journal(out)
        if instead_of and instead_of in attempts:
            attempts.remove(instead_of)
        saved = {"format": FORMAT_VERSION, "attempts": [asdict(each) for each in (*attempts, attempt)]}
        files.write_bytes(out / HANDOVER / _NAME, json.dumps(saved, indent=1).encode("utf-8"))
