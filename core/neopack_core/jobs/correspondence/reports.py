"""The request and the three reports behind one set of calls, for the wizard and the command line alike."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from neopack_core.formats.archive_messages import kinds
from neopack_core.formats.archive_messages.kinds import Kind
from neopack_core.jobs.correspondence.drafts import Draft, Order
from neopack_core.jobs.correspondence.forms import Filled, Form, Typed
from neopack_core.jobs.correspondence.office import draft_office_report, forms_of
from neopack_core.jobs.correspondence.production import PARTICULARS, draft_production, production_rows
from neopack_core.jobs.correspondence.request import DEFERRALS, draft_request, request_rows
from neopack_core.ledger.model import key_of
from neopack_core.model.settings import Settings
from neopack_core.plumbing.findings import Finding, has_errors, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.assumptions import is_about_packages
from neopack_core.steps.checks.review import Conditions, Review, review
from neopack_core.steps.sources.interpreting.records import Item
from neopack_core.steps.sources.inventory import Inventory

REPORTS = {"request": kinds.TRANSREQ, "production": kinds.PROD, "retention": kinds.UNITBS, "status": kinds.SUP}

_OF_FOLDERS = {kinds.TRANSREQ: DEFERRALS, kinds.PROD: PARTICULARS}


def is_from_records(kind: Kind) -> bool:
    return kind in _OF_FOLDERS


def forms_for(kind: Kind) -> Sequence[Form]:
    return [_OF_FOLDERS[kind]] if is_from_records(kind) else forms_of(kind)


def check_for_report(
    inventory: Inventory,
    picked: Sequence[Item],
    settings: Settings,
    progress: Progress,
    conditions: Conditions | None = None,
) -> Review:
    """The checks of a transfer, without what concerns only its packages: no file leaves with a report."""
    reviewed = review(inventory, picked, settings, progress, conditions)
    return replace(reviewed, findings=tuple(f for f in reviewed.findings if not is_about_packages(f)))


def prefilled(kind: Kind, order: Order, reviewed: Review, progress: Progress) -> Filled:
    """The form of a report that comes from records, with a row for each folder."""
    is_request = kind is kinds.TRANSREQ
    rows = (
        request_rows(reviewed.folders, order.year)
        if is_request
        else production_rows(reviewed, order.settings, progress)
    )
    return {_OF_FOLDERS[kind].code: rows}


def overlaid(filled: Filled, others: Iterable[Typed]) -> tuple[Filled, list[Finding]]:
    """A form of folders with the values of ``others`` in their rows, and a warning for each that has no row."""
    ((code, rows),) = filled.items()
    by_key, findings = {key_of(row.values["id"]): row for row in rows}, []
    for other in others:
        name = other.values.get("id", "")
        if row := by_key.get(key_of(name)):
            added = {field: value for field, value in other.values.items() if field not in ("id", "title")}
            by_key[key_of(name)] = Typed({**row.values, **added})
        else:
            findings.append(warning("unknown-id", name, Message("reports.unknown_folder", id=name), other.place))
    return {code: list(by_key.values())}, findings


def draft_report(
    kind: Kind,
    order: Order,
    reviewed: Review | None,
    filled: Filled,
    progress: Progress,
    known: Sequence[Finding] = (),
) -> Draft:
    """``reviewed`` is for a report that comes from records. ``known`` is what reading the sheets found."""
    if reviewed and kind is kinds.TRANSREQ:
        draft = draft_request(order, reviewed, filled.get(DEFERRALS.code, ()), progress)
    elif reviewed and kind is kinds.PROD:
        draft = draft_production(order, reviewed, filled.get(PARTICULARS.code, ()), progress)
    else:
        draft = draft_office_report(kind, order, filled)
    own = (finding for finding in draft.findings if finding.code != "no-records" or not has_errors(known))
    return replace(draft, findings=(*known, *own))
