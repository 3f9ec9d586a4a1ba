"""이관검토 요청: asks the archive which folders it will take, and which may wait."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from neopack_core.formats.archive_messages import kinds
from neopack_core.formats.archive_messages.fields import NO_RETENTION, text
from neopack_core.formats.archive_messages.transfer_talk import DECISIONS, DEFER, TRANSFER, TRANSREQ
from neopack_core.jobs.correspondence.deferrals import limit_faults
from neopack_core.jobs.correspondence.drafts import Draft, Drafter, Order
from neopack_core.jobs.correspondence.forms import Form, Typed, as_typed
from neopack_core.jobs.correspondence.sizes import package_sizes
from neopack_core.ledger.advice import advise, first_deferrals
from neopack_core.ledger.model import Entry, State
from neopack_core.model.records import Folder
from neopack_core.plumbing.findings import error, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.review import Review
from neopack_core.steps.recording.agreement import folder_row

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


def draft_request(order: Order, reviewed: Review, details: Iterable[Typed], progress: Progress) -> Draft:
    """A folder of which ``details`` say nothing is offered for transfer in the order's year."""
    drafter, folders = Drafter(kinds.TRANSREQ, order), reviewed.folders
    sizes, first_due = package_sizes(reviewed, order, progress), first_deferrals()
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
        if decision == DEFER:
            at = place and replace(place, field=TRANSREQ.field("transfer_year").label)
            drafter.findings += limit_faults(folder, year, order.year, first_due.get(folder.id.number), at)
        if folder.retention.code == NO_RETENTION:
            drafter.findings.append(warning("A203", folder.id, Message("reports.no_retention", title=folder.title)))
        row = {
            **folder_row(folder),
            "decision": decision,
            "reason": reason,
            "transfer_year": str(year),
            "size": str(sizes.of_folders[folder.id]),
        }
        drafter.add("TRANSREQ", row, folder.id, folder.title, place)
        entries += _entries(folder, year, reason)
    drafter.findings += sizes.findings
    drafter.findings += advise(((f.id, r.id) for f in folders for r in f.records), is_request=True).findings
    return replace(drafter.finish(entries), note=sizes.basis)


def _entries(folder: Folder, year: int, reason: str) -> Iterator[Entry]:
    for identifier, title in ((folder.id, folder.title), *((record.id, record.title) for record in folder.records)):
        yield Entry(str(identifier), title, str(folder.id), folder.title, State.REQUESTED, year, note=reason)
