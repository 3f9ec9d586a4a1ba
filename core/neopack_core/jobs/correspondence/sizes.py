"""How many bytes each folder's packages will come to, which a request must state before they are made."""

import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from neopack_core.formats.signing.keyfiles import load_key
from neopack_core.formats.signing.keys import Keys
from neopack_core.formats.signing.practice import make_practice_keys
from neopack_core.formats.signing.trust import load_trust
from neopack_core.jobs.correspondence.drafts import Order
from neopack_core.model.identifiers import FolderId
from neopack_core.model.settings import Settings
from neopack_core.plumbing.findings import Finding, Severity
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.review import Review
from neopack_core.steps.copies.preserving import add_copies
from neopack_core.steps.media.capacity import Capacity
from neopack_core.steps.packing.plan import Options, measure_packages

_BOUNDLESS = Capacity(10**18)


@dataclass(frozen=True, slots=True)
class Sizes:
    """``basis`` tells the clerk what was counted."""

    of_folders: Mapping[FolderId, int]
    basis: Message
    findings: tuple[Finding, ...]


def package_sizes(reviewed: Review, order: Order, progress: Progress) -> Sizes:
    """Measures them as ``pack`` will. The preservation copies that this makes stay in the cache for it."""
    preserved = add_copies(reviewed, progress, convert=order.copies, converter=order.settings.converter)
    # A file that only its converter finds damaged is to be mended before the transfer, so its record still counts.
    damage = [fault for record in preserved.left_out[len(reviewed.left_out) :] for fault in record.reasons]
    done = {record.id: record for folder in preserved.folders for record in folder.records}
    folders = (replace(f, records=tuple(done.get(record.id, record) for record in f.records)) for f in reviewed.folders)
    preserved = replace(preserved, folders=tuple(folders))
    options = Options(order.year, order.round, _BOUNDLESS)
    measured = measure_packages(preserved, order.settings, order.keys or _stand_ins(), options, progress)
    sizes = {packages[0].folder.id: sum(package.size_bytes for package in packages) for packages in measured}
    copies = Message("reports.size_with_copies" if order.copies else "reports.size_without_copies")
    basis = Message("reports.size_exact" if order.keys else "reports.size_estimated", copies=copies)
    return Sizes(sizes, basis, tuple(replace(fault, severity=Severity.WARNING) for fault in damage))


@cache
def _stand_ins() -> Keys:
    """Only their certificates' lengths matter, and nothing is signed with them."""
    with tempfile.TemporaryDirectory() as directory:
        agency, system, *_ = make_practice_keys(Path(directory))
        trust = load_trust(Settings())
        return Keys(load_key(agency, "", trust), load_key(system, "", trust))
