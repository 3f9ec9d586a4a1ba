"""Compares folders with the transfer request that announced them, as the archive does (NAK 29-2, 5.2.2.4, C004)."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from neopack_core.formats.archive_messages.fields import folder_values
from neopack_core.formats.archive_messages.table import Row
from neopack_core.formats.archive_messages.transfer_talk import TRANSREQ
from neopack_core.ledger import queries
from neopack_core.ledger.model import Line, Sending, key_of
from neopack_core.ledger.store import Ledger
from neopack_core.model.codes import Carrier
from neopack_core.model.identifiers import FolderId, RecordId
from neopack_core.model.records import Folder
from neopack_core.plumbing.findings import Finding, error, warning
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.entry import Entry

# What the archive compares, and the register's column for each.
_IDENTIFIER = {
    "system": Column.SYSTEM,
    "department": Column.DEPARTMENT_CODE,
    "task": Column.TASK_ID,
    "year": Column.YEAR,
    "serial": Column.FOLDER_SERIAL,
    "volume": Column.VOLUME,
}
_COMPARED = _IDENTIFIER | {"end_year": Column.END_YEAR, "retention": Column.RETENTION}


@dataclass(frozen=True, slots=True)
class _Requested:
    sending: Sending
    line: Line

    @property
    def row(self) -> Row:
        return dict(zip((field.name for field in TRANSREQ.fields), self.line.values, strict=True))


class Requests:
    """An agency's folders as it last requested them. ``present`` are all those that its sources hold now."""

    def __init__(self, ledger: Ledger, agency: str | None, present: Collection[FolderId]) -> None:
        self._ledger, self._present = ledger, {folder.number for folder in present}
        sendings = {sending.id: sending for sending in queries.sendings(ledger, agency=agency)}
        self._latest = {
            key_of(line.subject): _Requested(sendings[number], line)
            for number, line in queries.requested_lines(ledger, agency)
        }

    def faults(self, folder: Folder, entry: Entry) -> Iterator[Finding]:
        """``entry`` is one of the folder's, at which the clerk can mend it. Without any request, nothing is said."""
        if not self._latest:
            return
        requested = self._latest.get(folder.id.number) or self._renamed(folder)
        if requested is None:
            yield warning("not-requested", folder.id, Message("ledger.not_requested", title=folder.title))
            return
        before, now = requested.row, folder_row(folder)
        about = {"title": folder.title, "date": f"{requested.sending.started:%Y-%m-%d}"}
        for name, column in _COMPARED.items():
            if before[name] != now[name]:
                was, is_now = (TRANSREQ.field(name).codes.get(row[name], row[name]) or "-" for row in (before, now))
                message = Message("ledger.differs_from_request", column=column, before=was, now=is_now, **about)
                yield error("C004", folder.id, message, entry.at(column))
        if any(before[name] != now[name] for name in ("electronic", "paper")):
            message = Message(
                "ledger.count_differs",
                electronic=int(now["electronic"]),
                paper=int(now["paper"]),
                requested_electronic=int(before["electronic"]),
                requested_paper=int(before["paper"]),
                **about,
            )
            yield warning("request-count", folder.id, message)

    def _renamed(self, folder: Folder) -> _Requested | None:
        """The vanished folder that held most of its records. Titles alone would not do, since they recur each year."""
        holders = Counter(
            key
            for record in folder.records
            for key in {
                k for mark in _marks(record.id, record.title, folder.title) for k in self._vanished.get(mark, ())
            }
        )
        for key, count in holders.most_common(1):
            if 2 * count > len(folder.records):
                return self._latest[key]
        return None

    @cached_property
    def _vanished(self) -> dict[object, list[str]]:
        """The folders that the archive still awaits and the sources no longer hold, by their records' marks."""
        found = defaultdict(list)
        for key, requested in self._latest.items():
            if key not in self._present and (now := queries.standing_of(self._ledger, key)) and now.state.is_open:
                for entry in queries.entries_of(self._ledger, requested.sending.id, key):
                    if not entry.is_folder and (record := RecordId.parse(entry.id)):
                        for mark in _marks(record, entry.title, entry.folder_title):
                            found[mark].append(key)
        return found


def _marks(record: RecordId, title: str, folder_title: str) -> Sequence[object]:
    """A record is known by its identifier or, since that changes with the system and the department, by the rest."""
    return record, (record.year, record.serial, record.part, title, folder_title)


def folder_row(folder: Folder) -> Row:
    """What a request says of a folder that its records decide. A hybrid record counts as an electronic one."""
    paper = sum(record.carrier is Carrier.PAPER for record in folder.records)
    return folder_values(folder.id, has_volume=False) | {
        "end_year": str(folder.end_year),
        "retention": folder.retention.code,
        "electronic": str(len(folder.records) - paper),
        "paper": str(paper),
    }
