"""Finds the messages in a folder, reads each whole, and checks it against its END file."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from importlib.resources.abc import Traversable
from pathlib import Path

from neopack_core.formats.archive_messages import kinds
from neopack_core.formats.archive_messages import transfer_talk as talk
from neopack_core.formats.archive_messages.kinds import FileName, Kind, is_misnamed, parse_name
from neopack_core.formats.archive_messages.table import Row, read_rows
from neopack_core.formats.archive_messages.transfer_list import FOLDER, RECORD
from neopack_core.plumbing.findings import Finding, Place, Refusal, error, explain, has_errors, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress

Lines = Sequence[tuple[int, Row]]

_DEEPEST = 24
# A transfer's packages, and what Windows keeps at the root of a drive.
_PASSED_OVER = ("neo", "system volume information", "$recycle.bin")


@dataclass(frozen=True, slots=True)
class Parcel:
    """One message as it lies in a directory. ``lines`` are by the code of each part, and ``file`` stands for it."""

    kind: Kind
    agency: str
    round: str
    stamp: str
    file: Traversable
    lines: Mapping[str, Lines]
    end: Row
    findings: tuple[Finding, ...]

    @property
    def moment(self) -> datetime:
        """Of one without errors."""
        return datetime.strptime(self.stamp, "%Y%m%d%H%M%S")

    @property
    def rows(self) -> list[Row]:
        return [row for lines in self.lines.values() for _, row in lines]


@dataclass(frozen=True, slots=True)
class Found:
    """``findings`` are about what is in no parcel."""

    parcels: tuple[Parcel, ...]
    findings: tuple[Finding, ...]


def check_messages(directory: Traversable, progress: Progress) -> tuple[int, list[Finding]]:
    """How many messages lie in or below a directory, and their faults. A transfer's own lists are left alone."""
    found = find_parcels(directory, progress, [kind for kind in kinds.KINDS.values() if kind is not kinds.TRANSLIST])
    return len(found.parcels), [*found.findings, *(f for parcel in found.parcels for f in parcel.findings)]


def find_parcels(top: Traversable, progress: Progress, wanted: Sequence[Kind]) -> Found:
    """Oldest first. A single file brings the other files of its message along."""
    findings: list[Finding] = []
    parcels = []
    only = parse_name(top.name) if top.is_file() else None
    if top.is_file() and not only:
        return Found((), (warning("misnamed", top, Message("lists.not_a_message", name=top.name)),))
    start = top.parent if only and isinstance(top, Path) else top
    for listing in _listings(start, 0 if only else _DEEPEST, progress, findings):
        groups: dict[tuple[Kind, str, str], list[tuple[FileName, Traversable]]] = defaultdict(list)
        for file in listing:
            if name := parse_name(file.name):
                if name.kind in wanted and (not only or (name.kind, name.stamp) == (only.kind, only.stamp)):
                    groups[name.kind, name.agency, name.stamp].append((name, file))
            elif not only and is_misnamed(file.name) and not file.name.startswith("._"):
                findings.append(warning("misnamed", file, Message("lists.misnamed"), Place.of(file)))
        for group in groups.values():
            rounds = sorted({name.round for name, _ in group} - {""}) or [""]
            for round_code in rounds:
                progress.check()
                parcels.append(_read([each for each in group if each[0].round in (round_code, "")], round_code))
    order = list(kinds.KINDS.values())
    return Found(tuple(sorted(parcels, key=lambda p: (p.stamp, order.index(p.kind)))), tuple(findings))


def _listings(
    directory: Traversable, depth: int, progress: Progress, findings: list[Finding]
) -> Iterator[list[Traversable]]:
    progress.check()
    entries = sorted(directory.iterdir(), key=lambda entry: entry.name)
    yield [entry for entry in entries if entry.name[-4:].lower() in (".txt", ".inf") and entry.is_file()]
    for entry in entries if depth else ():
        try:
            is_link = isinstance(entry, Path) and entry.is_symlink()
            if entry.name.lower() not in _PASSED_OVER and not is_link and entry.is_dir():
                yield from _listings(entry, depth - 1, progress, findings)
        except OSError as failure:
            cause = explain(failure, entry)
            findings.append(warning(cause.code, entry, cause.message))


def _read(group: Sequence[tuple[FileName, Traversable]], round_code: str) -> Parcel:
    first, main = next((each for each in group if each[0].part), group[0])
    kind, findings = first.kind, []
    read: dict[str, Lines] = {}
    for name, file in group:
        lines, faults = read_file(name, file)
        findings += faults
        if read.setdefault(name.part.code if name.part else "", lines) != lines:
            findings.append(error("A301", file, Message("lists.twice"), Place.of(file)))
    for part in (*kind.parts, None):
        if (part.code if part else "") not in read:
            missing = replace(first, part=part, round=round_code)
            message = Message("lists.no_part" if part else "lists.no_end", name=missing)
            findings.append(error("A301", main, message, Place.of(main)))
    ends = read.pop("", ())
    parcel = Parcel(kind, first.agency, round_code, first.stamp, main, read, ends[0][1] if ends else {}, ())
    if not has_errors(findings):
        faults_of_whole = [("A101", Message("lists.end_rows", count=len(ends)))] if kind.end and len(ends) != 1 else []
        findings += (error(c, main, text, Place.of(main)) for c, text in faults_of_whole or _disagreements(parcel))
    return replace(parcel, findings=tuple(findings))


def read_file(name: FileName, file: Traversable) -> tuple[Lines, list[Finding]]:
    """One file's rows and its own faults, without regard to the rest of its message."""
    try:
        lines, faults = read_rows(name.table, file, is_reply=name.kind.is_reply) if name.table else ([], [])
    except (Refusal, OSError) as failure:
        return [], [explain(failure, file)]
    if name.moment is None:
        faults.append(error("A202", file, Message("lists.bad_date", field="TimeStamp", value=name.stamp)))
    return lines, [replace(fault, place=Place.of(file)) for fault in faults]


def _disagreements(parcel: Parcel) -> Iterator[tuple[str, Message]]:
    kind, end, rows = parcel.kind, parcel.end, parcel.rows
    own = end.get("list" if kind is kinds.TRANSLIST else "file")
    if own and not ((named := parse_name(own)) and (named.kind, named.stamp) == (kind, parcel.stamp)):
        yield "A301", Message("lists.other_file", name=own)
    for field, expected in (("round", parcel.round), ("agency", parcel.agency)):
        for found in sorted({row.get(field, expected) for row in (*rows, end)} - {expected}) if expected else ():
            yield "A203", Message("lists.not_as_named", found=found, expected=expected)
    for field, allowed in _counts(kind, rows).items():
        if kind.end and int(end[field]) not in allowed:
            label = kind.end.field(field).label
            yield "A301", Message("lists.wrong_count", field=label, stated=int(end[field]), found=allowed[0])


def _counts(kind: Kind, rows: Sequence[Row]) -> Mapping[str, Sequence[int]]:
    """What each count of the END file may be, the likeliest first."""

    def having(**values: str) -> list[str]:
        return [row["id"] for row in rows if all(row[name] == value for name, value in values.items())]

    if kind in (kinds.TRANSREQ, kinds.REQRESULT):
        return {"rows": [len(rows)]}
    if kind is kinds.TRANSLIST:
        return {"folders": [len(having(kind=FOLDER))], "records": [len(having(kind=RECORD))]}
    if kind is kinds.TRANSRESULT:
        verdicts = {"accepted": talk.ACCEPTED, "returned": talk.RETURNED}
        return {field: [len(having(kind=FOLDER, verdict=verdict))] for field, verdict in verdicts.items()}
    if kind is kinds.TRANSERR:
        # The standard does not say whether two errors of one record count twice, or whether its folder counts too.
        folders, records = having(scope=talk.IN_FOLDER), having(scope=talk.IN_RECORD)
        named, most = len(set(folders)), len(set(folders)) + len(set(records))
        return {"folders": [*range(named, most + 1), len(folders)], "records": [len(set(records)), len(records)]}
    return {}
