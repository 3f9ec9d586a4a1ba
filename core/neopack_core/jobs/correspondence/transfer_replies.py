"""What the archive's four replies to a request or a transfer mean for each folder and record (NAK 29-2, 4.2.2)."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

from neopack_core.formats.archive_messages import kinds
from neopack_core.formats.archive_messages import transfer_talk as talk
from neopack_core.formats.archive_messages.fields import folder_named
from neopack_core.formats.archive_messages.kinds import Kind, parse_name
from neopack_core.formats.archive_messages.table import Row
from neopack_core.formats.archive_messages.transfer_list import FOLDER
from neopack_core.jobs.correspondence.effects import UNKNOWN_TRANSFER, Effects
from neopack_core.ledger import queries
from neopack_core.ledger.changes import Move
from neopack_core.ledger.model import Entry, Remark, Says, Sending, State, key_of
from neopack_core.ledger.store import Ledger
from neopack_core.plumbing import clock
from neopack_core.plumbing.messages import Message

# These say that an identifier is not the one on our list, so the ledger cannot be expected to know it.
_OF_A_STRANGE_IDENTIFIER = ("A303", "C004")


class _Sent:
    """One sending's entries, read when they are first needed."""

    def __init__(self, ledger: Ledger, sending: Sending) -> None:
        self._ledger, self.sending, self.id = ledger, sending, sending.id

    @cached_property
    def entries(self) -> dict[str, Entry]:
        return {key_of(entry.id): entry for entry in queries.entries_of(self._ledger, self.id)}

    @cached_property
    def records(self) -> dict[str, list[Entry]]:
        """By the folder's key."""
        records = defaultdict(list)
        for entry in self.entries.values():
            if not entry.is_folder:
                records[key_of(entry.folder)].append(entry)
        return records

    @cached_property
    def has_left(self) -> bool:
        """Whether anything shows that it was more than a trial."""
        return any(entry.state is not State.PACKED for entry in self.entries.values())


def _sent(ledger: Ledger, effects: Effects, kind: Kind) -> list[_Sent]:
    """Those of the reply's agency and round, the latest first."""
    parcel = effects.parcel
    rounds = {parcel.round} if parcel.round else {row["round"] for row in parcel.rows if "round" in row}
    found = [s for s in queries.sendings(ledger, kind, parcel.agency) if not rounds or s.round_code in rounds]
    if not found:
        message = Message(
            "replies.unknown_round", kind=kind.title, agency=parcel.agency, round=", ".join(sorted(rounds))
        )
        effects.refuse(UNKNOWN_TRANSFER, message)
    return [_Sent(ledger, sending) for sending in found]


def _of_list(runs: Sequence[_Sent], list_name: str, effects: Effects) -> list[_Sent]:
    name = parse_name(list_name.replace("\\", "/").rpartition("/")[2])
    wanted = name and name.kind is kinds.TRANSLIST and (name.agency, name.round, name.stamp)
    found = [r for r in runs if (r.sending.agency, r.sending.round_code, clock.stamp(r.sending.started)) == wanted]
    if runs and not found:
        effects.refuse(UNKNOWN_TRANSFER, Message("replies.unknown_list", name=list_name))
    return found


def _holding(runs: Sequence[_Sent], identifier: str, effects: Effects, *, is_folder: bool) -> list[tuple[_Sent, Entry]]:
    found = ((run, run.entries.get(key_of(identifier))) for run in runs)
    held = [(run, entry) for run, entry in found if entry and entry.is_folder == is_folder]
    return [(run, entry) for run, entry in held if effects.is_after(run.sending)] or held


def _not_sent(effects: Effects, identifier: str, line: int) -> None:
    effects.refuse("unknown-id", Message("replies.unknown_id", id=identifier), identifier, line)


def _remark(entry: Entry, says: Says, code: str, text: str) -> Remark:
    return Remark(entry.sending, says, code, entry.id, entry.folder, entry.title, text)


def request_result(ledger: Ledger, effects: Effects) -> None:
    requests, lines = _sent(ledger, effects, kinds.TRANSREQ), effects.parcel.lines["REQRESULT"]
    effects.refuse_contradictions((line, folder_named(row), row["decision"]) for line, row in lines)
    for line, row in lines if requests else ():
        if not (held := _holding(requests, folder_named(row), effects, is_folder=True)):
            _not_sent(effects, folder_named(row), line)
            continue
        request, folder = held[0]
        is_deferred = row["decision"] == talk.DEFER
        state, note = (
            (State.DEFERRED, row["opinion"] or folder.note) if is_deferred else (State.APPROVED, row["opinion"])
        )
        for entry in (folder, *request.records[key_of(folder.id)]):
            effects.moves.append(Move(request.id, entry.id, state, note, int(row["transfer_year"])))
        if is_deferred:
            effects.remarks.append(_remark(folder, Says.DEFERRED, "deferred", note))
        elif row["asked"] == talk.DEFER:
            effects.remarks.append(_remark(folder, Says.NOT_DEFERRED, "not-deferred", note))


def list_result(ledger: Ledger, effects: Effects) -> None:
    """A receipt names nothing but counts: of the whole run, or of those media or directories that have arrived."""
    runs = _sent(ledger, effects, kinds.TRANSLIST)
    counted: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for row in effects.parcel.rows:
        counted[row["list"]].append((int(row["folders"]), int(row["records"])))
    for list_name, counts in counted.items():
        for run in _of_list(runs, list_name, effects)[:1]:
            _receive(ledger, run, counts, effects)


def _receive(ledger: Ledger, run: _Sent, counts: list[tuple[int, int]], effects: Effects) -> None:
    entries, media = run.entries.values(), queries.media(ledger, run.id)
    folders = sum(entry.is_folder for entry in entries)
    whole, here = (folders, len(entries) - folders), (sum(c[0] for c in counts), sum(c[1] for c in counts))
    before = queries.receipted(ledger, run.id)
    so_far = (before[0] + here[0], before[1] + here[1])
    # The directories that carry on a folder from an earlier medium have no folder package.
    shares = Counter((e.folder, e.media[0]) for e in entries if not e.is_folder)
    starts = Counter(e.media[0] for e in entries if e.is_folder)
    of_media = {medium.name: (starts[medium.name], medium.records) for medium in media}
    possible = {*of_media.values()} | {
        (int(run.entries[key_of(folder)].media[0] == medium), records) for (folder, medium), records in shares.items()
    }
    numbers = {"folders": here[0], "records": here[1], "sent_folders": whole[0], "sent_records": whole[1]}
    is_part = here in of_media.values() or all(count in possible for count in counts)
    if here != whole and not (is_part and here[0] <= whole[0] and here[1] <= whole[1]):
        effects.refuse("A301", Message("replies.receipt_differs", **numbers))
        return
    effects.answered[run.id] = here
    arrived = {name for name, count in of_media.items() if count == here}
    if whole in (here, so_far):
        arrived = set(of_media)
    else:
        effects.warn("partial-receipt", Message("replies.receipt_partial", **numbers))
        arrived = arrived if len(arrived) == 1 else set()
    waiting = (e for e in entries if e.state is not State.RECEIVED and arrived.issuperset(e.media))
    effects.moves += (Move(run.id, entry.id, State.RECEIVED) for entry in waiting)


def error_notice(ledger: Ledger, effects: Effects) -> None:
    """An error in a record also puts its folder in error, and one in the list every folder that it may concern."""
    parcel, runs = effects.parcel, _sent(ledger, effects, kinds.TRANSLIST)
    lists = {
        name: _of_list(runs, name, effects) for name in {parcel.end["list"], *(r["list"] for r in parcel.rows)} - {""}
    }
    codes: dict[Entry, list[str]] = defaultdict(list)
    of_lists: set[tuple[int, str]] = set()
    for line, row in parcel.lines["TRANSERR"]:
        list_name = row["list"] or parcel.end["list"]
        if not (candidates := lists.get(list_name)):
            if not list_name:
                effects.refuse(UNKNOWN_TRANSFER, Message("replies.unknown_list", name=""), line=line)
            continue
        text = " — ".join(dict.fromkeys(filter(None, (row["detail"], row["explanation"]))))
        key = key_of(row["id"])
        run = next((each for each in candidates if key in each.entries), candidates[0])
        if entry := run.entries.get(key):
            effects.remarks.append(_remark(entry, Says.ERROR, row["code"], text))
            affected = list(dict.fromkeys((entry, run.entries[key_of(entry.folder)])))
        elif row["scope"] == talk.IN_LIST or (row["id"] and row["code"] in _OF_A_STRANGE_IDENTIFIER):
            effects.remarks.append(Remark(run.id, Says.ERROR, row["code"], row["id"] or list_name, "", "", text))
            is_new = (run.id, row["code"]) not in of_lists
            of_lists.add((run.id, row["code"]))
            affected = [each for each in run.entries.values() if each.is_folder] if is_new else []
        else:
            _not_sent(effects, row["id"], line)
            continue
        for each in affected:
            codes[each] += [] if row["code"] in codes[each] else [row["code"]]
    effects.moves += (Move(entry.sending, entry.id, State.IN_ERROR, ", ".join(found)) for entry, found in codes.items())


def transfer_result(ledger: Ledger, effects: Effects) -> None:
    """A verdict on a folder is also one on its records, but for those that have a row of their own."""
    runs, lines = _sent(ledger, effects, kinds.TRANSLIST), effects.parcel.lines["TRANSRESULT"]
    effects.refuse_contradictions((line, row["id"], row["verdict"]) for line, row in lines)
    named = {key_of(row["id"]) for _, row in lines}
    for line, row in lines if runs else ():
        in_round = [run for run in runs if run.sending.round_code == row["round"]]
        if not (held := _holding(in_round, row["id"], effects, is_folder=row["kind"] == FOLDER)):
            _not_sent(effects, row["id"], line)
            continue
        state = State.ACCEPTED if row["verdict"] == talk.ACCEPTED else State.RETURNED
        index = _judged(held, row)
        entry = held[index][1]
        records = _records_with(entry, [run for run, _ in held[index:]]) if entry.is_folder else ()
        for each in (entry, *(record for record in records if key_of(record.id) not in named)):
            effects.moves.append(Move(each.sending, each.id, state, row["result"]))
        if state is State.RETURNED:
            effects.remarks.append(_remark(entry, Says.RETURNED, "returned", row["result"]))


def _judged(held: Sequence[tuple[_Sent, Entry]], row: Row) -> int:
    """Which run an acceptance is about: the latest, unless that was only packed while an earlier one was under way."""
    index = next((n for n, (_, entry) in enumerate(held) if entry.state is not State.PACKED), 0)
    is_under_way = held[index][1].state in (State.BURNED, State.RECEIVED, State.ACCEPTED)
    return index if is_under_way and row["verdict"] == talk.ACCEPTED else 0


def _records_with(folder: Entry, runs: Sequence[_Sent]) -> Iterator[Entry]:
    """Its records in the first run, and those that a resend did not repeat because nothing was wrong with them."""
    seen = set()
    for run in runs:
        if run is runs[0] or run.has_left:
            for record in run.records.get(key_of(folder.id), ()):
                is_waiting = run is runs[0] or record.state in (State.PACKED, State.BURNED, State.RECEIVED)
                if record.id not in seen and is_waiting:
                    yield record
                seen.add(record.id)
