"""이관검토 요청: asks the archive which folders it will take, and which may wait."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from neopack_core.correspondence.drafts import Draft, Drafter, Order
from neopack_core.correspondence.forms import Form, Typed, as_typed
from neopack_core.exchange import kinds
from neopack_core.exchange.fields import folder_values, text
from neopack_core.exchange.transfer_talk import DECISIONS, DEFER, TRANSFER, TRANSREQ
from neopack_core.findings import error, warning
from neopack_core.ledger.advice import advise
from neopack_core.ledger.model import Entry, State
from neopack_core.messages import Message
from neopack_core.records.codes import Carrier
from neopack_core.records.model import Folder

WHICH_FOLDER = (text("title", "기록물철 제목", 500, required=False), text("id", "기록물철식별자", 91))

DEFERRALS = Form(
    "TRANSREQ",
    TRANSREQ.label,
    (
        *WHICH_FOLDER,
        *(replace(TRANSREQ.field(name), required=False) for name in ("decision", "reason", "transfer_year")),
    ),
    fixed=("title", "id"),
)


def request_rows(folders: Iterable[Folder], year: int) -> list[Typed]:
    """The form with every folder marked for transfer."""
    usual = {"decision": TRANSFER, "transfer_year": str(year)}
    return [Typed(as_typed(DEFERRALS, usual | {"id": str(folder.id), "title": folder.title})) for folder in folders]


def deferral(identifier: str, reason: str, year: str = "") -> Typed:
    return Typed({"id": identifier, "decision": DECISIONS[DEFER], "reason": reason, "transfer_year": year})


def draft_request(order: Order, folders: Sequence[Folder], details: Iterable[Typed]) -> Draft:
    """A folder of which ``details`` say nothing is offered for transfer in the order's year."""
    drafter = Drafter(kinds.TRANSREQ, order)
    given = drafter.by_folder(DEFERRALS, details, folders)
    entries: list[Entry] = []
    for folder in folders:
        own, place = given.get(folder.id.number, ({}, None))
        decision, reason = own.get("decision", DEFER if "reason" in own else TRANSFER), own.get("reason", "")
        year = int(own.get("transfer_year", order.year))
        if reason and decision != DEFER:
            message = Message("reports.reason_without_deferral", title=folder.title)
            drafter.findings.append(warning("reason-unused", folder.id, message, place))
            reason = ""
        if year < order.year:
            message = Message("reports.year_past", title=folder.title, year=year, now=order.year)
            drafter.findings.append(error("A202", folder.id, message, place))
        paper = sum(record.carrier is Carrier.PAPER for record in folder.records)
        row = folder_values(folder.id, has_volume=False) | {
            "end_year": str(folder.end_year),
            "retention": folder.retention.code,
            "decision": decision,
            "reason": reason,
            "transfer_year": str(year),
            "size": str(sum(record.size_bytes for record in folder.records)),
            "electronic": str(len(folder.records) - paper),
            "paper": str(paper),
        }
        drafter.add("TRANSREQ", row, folder.id, folder.title, place)
        entries += _entries(folder, year, reason)
    drafter.findings += advise(((f.id, r.id) for f in folders for r in f.records), is_request=True).findings
    return drafter.finish(entries)


def _entries(folder: Folder, year: int, reason: str) -> Iterator[Entry]:
    for identifier, title in ((folder.id, folder.title), *((record.id, record.title) for record in folder.records)):
        yield Entry(str(identifier), title, str(folder.id), folder.title, State.REQUESTED, year, note=reason)
