"""Brings what the ledger knows to bear on the records of a transfer."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from neopack_core.ledger import store
from neopack_core.ledger.advice import Advice, advise
from neopack_core.plumbing.findings import Finding, Refusal, explain, warning
from neopack_core.plumbing.messages import Message
from neopack_core.steps.checks.disclosure import unreviewed
from neopack_core.steps.checks.review import LeftOut, Review
from neopack_core.steps.recording.agreement import Requests
from neopack_core.steps.sources.interpreting.records import Item


def _advice(items: Sequence[Item]) -> Advice:
    return advise((item.folder_id, item.record_id) for item in items)


def approved_items(items: Sequence[Item]) -> list[Item]:
    """Those whose folder the archive has approved and still awaits. Refuses if there are none."""
    approved = _advice(items).approved
    if not approved:
        raise Refusal("nothing-approved", "", Message("transfer.nothing_approved"))
    return [item for item in items if item.folder_id in approved]


def with_advice(reviewed: Review, picked: Sequence[Item], agency: str | None = None) -> Review:
    """Leaves out each folder that contradicts its request, and warns of what was accepted, deferred or returned.

    It also warns if disclosure has not been reviewed.
    """
    faults = _against_requests(reviewed, picked, agency)
    errors = defaultdict(list)
    for fault in faults:
        if fault.is_error:
            errors[fault.subject].append(fault)
    folders = tuple(folder for folder in reviewed.folders if str(folder.id) not in errors)
    left_out = (
        LeftOut(str(record.id), record.title, tuple(errors[str(folder.id)]))
        for folder in reviewed.folders
        if str(folder.id) in errors
        for record in folder.records
    )
    return replace(
        reviewed,
        folders=folders,
        left_out=(*reviewed.left_out, *left_out),
        findings=(*reviewed.findings, *dict.fromkeys((*faults, *_advice(picked).findings)), *unreviewed(picked)),
        is_blocked=reviewed.is_blocked or not folders,
    )


def _against_requests(reviewed: Review, picked: Sequence[Item], agency: str | None) -> list[Finding]:
    """A ledger that cannot be read only warns."""
    if not store.ledger_file().exists():
        return []
    entries = {item.folder_id: item.entry for item in reversed(picked)}
    present = {item.folder_id for item in reviewed.items if item.folder_id}
    try:
        with store.reading() as ledger:
            requests = Requests(ledger, agency, present)
            return [fault for folder in reviewed.folders for fault in requests.faults(folder, entries[folder.id])]
    except (Refusal, OSError) as failure:
        cause = explain(failure)
        return [warning(cause.code, cause.subject, cause.message)]
