"""Brings what the ledger knows to bear on the records of a transfer."""

from collections.abc import Sequence
from dataclasses import replace

from neopack_core.checks.review import Review
from neopack_core.findings import Refusal
from neopack_core.ledger.advice import Advice, advise
from neopack_core.messages import Message
from neopack_core.sources.interpret import Item


def _advice(items: Sequence[Item]) -> Advice:
    return advise((item.folder_id, item.record_id) for item in items)


def approved_items(items: Sequence[Item]) -> list[Item]:
    """Those whose folder the archive has approved and still awaits. Refuses if there are none."""
    approved = _advice(items).approved
    if not approved:
        raise Refusal("nothing-approved", "", Message("transfer.nothing_approved"))
    return [item for item in items if item.folder_id in approved]


def with_advice(reviewed: Review, picked: Sequence[Item]) -> Review:
    """Adds a warning for whatever was already accepted, deferred or returned."""
    return replace(reviewed, findings=(*reviewed.findings, *_advice(picked).findings))
