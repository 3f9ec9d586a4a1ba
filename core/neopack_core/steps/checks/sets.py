"""Judges media as a set: which are missing, doubled or from another run, and whether every folder is complete."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from neopack_core.model.identifiers import package_spelling
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Finding, Place, error, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.versioned import saved_json
from neopack_core.steps.media.media_set import typed

FORMAT_VERSION = 1

_LIMIT_BYTES = 500_000_000
_MOST_MEDIA = 99_999


@dataclass(frozen=True, slots=True)
class Held:
    """A package in the directory of the folder with this ``number``. Its ``id`` is empty if it could not be read."""

    number: str
    id: str
    file: str
    is_folder: bool
    listed_records: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Sighting:
    """One medium as it was read. ``number`` and ``total`` are 0 where nothing on it tells them."""

    run: str
    name: str
    number: int
    total: int
    where: str
    held: tuple[Held, ...] = ()
    passed: bool = True

    def name_of(self, number: int) -> str:
        """What another medium of its set is called."""
        stem = self.name.rstrip("0123456789")
        digits = self.name[len(stem) :]
        if not digits or int(digits) != self.number:
            return f"{number}/{self.total}"
        return f"{stem}{number:0{len(digits) if digits.startswith('0') else 1}}"


@dataclass(frozen=True, slots=True)
class JudgedSet:
    """``media`` are those of the set's own run, each once. The others are in the ``findings``."""

    media: tuple[Sighting, ...] = ()
    missing: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()

    @property
    def total(self) -> int:
        return max((each.total for each in self.media), default=0)

    @property
    def roll(self) -> list[tuple[str, Sighting | None]]:
        """Every medium by name and in order, with None for one that has not been seen."""
        seen = [(each.name, each) for each in self.media if each.name]
        return sorted([*seen, *((name, None) for name in self.missing)], key=lambda pair: (len(pair[0]), pair[0]))


def judge_together(sightings: Sequence[Sighting], *, is_whole: bool) -> JudgedSet:
    """Several media are taken to be meant as the whole set. One alone is not, unless it says so or ``is_whole``."""
    runs = Counter(run for run, _ in dict.fromkeys((each.run, each.name) for each in sightings if each.run))
    run = runs.most_common(1)[0][0] if runs else ""
    own: dict[object, Sighting] = {}
    findings = []
    for each in sightings:
        if each.run not in (run, ""):
            findings.append(_foreign(each, run))
        elif (first := own.setdefault(each.name or each.where, each)) is not each:
            message = Message("medium.doubled", name=each.name, first=first.where, second=each.where)
            findings.append(error("medium-doubled", each.name, message))
    media = tuple(own.values())
    is_whole = is_whole or len(sightings) > 1 or any(each.total == 1 for each in media)
    missing = _missing(media)
    findings += map(_absent, missing if is_whole else ())
    return JudgedSet(media, missing, (*findings, *_content_faults(media, is_whole=is_whole)))


def judge_in_turn(earlier: Sequence[Sighting], now: Sequence[Sighting]) -> JudgedSet:
    """The first medium decides the run. One that is read again takes the place of its earlier reading."""
    run = next((each.run for each in (*earlier, *now) if each.run), "")
    own, findings = {each.name or each.where: each for each in earlier}, []
    for each in now:
        key = each.name or each.where
        if each.run not in (run, ""):
            findings.append(_foreign(each, run))
            continue
        if key in own and own[key].passed:
            findings.append(warning("medium-doubled", key, Message("medium.seen_before", name=key)))
        own[key] = each
    media = tuple(sorted(own.values(), key=lambda each: each.number))
    failed = (each for each in media if not each.passed and each not in now)
    findings += (error("medium-failed", each.name, Message("medium.failed_earlier", name=each.name)) for each in failed)
    missing = _missing(media)
    return JudgedSet(media, missing, (*findings, *map(_absent, missing), *_content_faults(media, is_whole=not missing)))


def _foreign(each: Sighting, run: str) -> Finding:
    message = Message("medium.other_run", name=each.name or each.where, where=each.where, found=each.run, run=run)
    return error("mixed-runs", each.name or each.where, message)


def _absent(name: str) -> Finding:
    return error("medium-missing", name, Message("medium.missing", name=name))


def _missing(media: Sequence[Sighting]) -> tuple[str, ...]:
    """Without a note to give the total, only the gaps below the highest number are known."""
    if not (numbered := [each for each in media if each.number]):
        return ()
    last = min(_MOST_MEDIA, max(max(each.total, each.number) for each in numbered))
    seen = {each.number for each in numbered}
    return tuple(numbered[0].name_of(number) for number in range(1, last + 1) if number not in seen)


def _content_faults(media: Sequence[Sighting], *, is_whole: bool) -> Iterator[Finding]:
    """B101 and A302. One medium alone cannot tell a lost record from one on the next medium."""
    first: dict[str, Held] = {}
    by_number: dict[str, list[Held]] = defaultdict(list)
    for held in (held for each in media for held in each.held):
        if held.number:
            by_number[held.number].append(held)
        if held.id and (other := first.setdefault(package_spelling(held.id), held)) is not held:
            yield error("B101", held.id, Message("checks.duplicate", id=held.id, other=other.file), Place.of(held.file))
    for number, packages in by_number.items():
        if not all(package.id for package in packages):
            continue  # an unreadable package has its error, and might be any of them
        present = {package_spelling(package.id) for package in packages if not package.is_folder}
        own = next((package for package in packages if package.is_folder), None)
        listed = set(map(package_spelling, own.listed_records)) if own else present
        subject = own.id if own else number
        for identifier in sorted(present - listed):
            yield error("A302", subject, Message("medium.not_in_folder", id=identifier))
        if own is None or listed - present:
            absent = Message("medium.records_absent", count=len(listed - present), id=min(listed - present, default=""))
            what = absent if own else Message("medium.folder_absent")
            if is_whole:
                yield error("A302", subject, Message("medium.nowhere", what=what))
            else:
                yield warning("A302", subject, Message("medium.maybe_elsewhere", what=what))


def read_sightings(path: Path) -> list[Sighting]:
    """What earlier calls of ``verify --set`` saw. Any other file is refused, so that it is not written over."""
    if not path.exists():
        return []
    with saved_json(path, FORMAT_VERSION, _LIMIT_BYTES, Message("medium.bad_set_file", path=path)) as saved:
        return [typed(Sighting, each | {"held": tuple(map(_held, each["held"]))}) for each in saved["media_seen"]]


def _held(saved: dict[str, list[str]]) -> Held:
    return typed(Held, {**saved, "listed_records": tuple(map(str, saved["listed_records"]))})


def write_sightings(path: Path, sightings: Sequence[Sighting]) -> None:
    saved = {"format": FORMAT_VERSION, "media_seen": [asdict(each) for each in sightings]}
    files.write_bytes(path, json.dumps(saved).encode("utf-8"))
