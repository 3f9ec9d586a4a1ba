"""Puts a catalogue on media, checks those as the receiver will, and fills in the label and the form."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from neopack_core.jobs.catalogue.draft import Draft
from neopack_core.jobs.catalogue.form import Registration, write_form
from neopack_core.jobs.catalogue.inspection import Inspection, inspect
from neopack_core.jobs.catalogue.label import write_labels
from neopack_core.jobs.catalogue.summary import combined, summarise
from neopack_core.jobs.catalogue.writing import Part, write_catalogue
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Finding, Refusal, has_errors
from neopack_core.plumbing.messages import Message, size_text
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media import layout
from neopack_core.steps.media.capacity import DISC_NAMES, Capacity
from neopack_core.steps.media.media_set import Cover, MediaSet
from neopack_core.steps.media.plain_files import Bundle, Piece, plan_plain_files, write_plain_files
from neopack_core.steps.paperwork.papers import LABELS

KIND = "catalogue"
FORM = "registration-form"

# Room on each medium for its note, its checksum list and the file system's entries.
_SPARE_BYTES = 30_000
_SMALLEST_ROOM_BYTES = 70_000


@dataclass(frozen=True, slots=True)
class Order:
    """An empty ``archive`` is the one that the rows name, and an empty ``sender`` is the archive."""

    format: str
    capacity: Capacity
    archive: str = ""
    sender: str = ""
    receiver: str = ""
    images: bool = False


@dataclass(frozen=True, slots=True)
class Handover:
    """Without a ``media_set`` nothing was written, and the findings say why."""

    out: Path
    findings: Sequence[Finding]
    media_set: MediaSet | None = None
    inspection: Inspection | None = None

    @property
    def label(self) -> Path:
        return self.out / layout.HANDOVER / LABELS

    @property
    def forms(self) -> list[Path]:
        return [self.out / layout.HANDOVER / f"{FORM}.{ending}" for ending in ("pdf", "xlsx")]


def suggest_folder(parent: Path) -> Path:
    """One that does not exist yet."""
    name = f"{KIND}_{clock.now():%Y%m%d}"
    return next(path for n in count(1) if not (path := parent / (name if n == 1 else f"{name}_{n}")).exists())


def hand_over(draft: Draft, order: Order, out: Path, progress: Progress) -> Handover:
    """Writes nothing while the draft has an error."""
    if draft.errors:
        return Handover(out, draft.findings)
    catalogue, capacity = draft.catalogue, order.capacity
    room = capacity.size_bytes - capacity.base_cost - _SPARE_BYTES
    if room < _SMALLEST_ROOM_BYTES:
        size = size_text(capacity.size_bytes)
        raise Refusal("bad-option", size, Message("catalogue.medium_too_small", size=size))
    named = summarise(catalogue, progress).archives
    if not (archive := order.archive.strip() or (named[0] if len(named) == 1 else "")):
        raise Refusal("bad-option", draft.path, Message("catalogue.which_archive"))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        written = write_catalogue(catalogue, Path(scratch, f"{KIND}.{order.format}"), progress, room)
        notes = [*draft.notes, *(finding for finding in written.findings if finding.code != "continued")]
        if not written.parts:
            return Handover(out, notes)
        cover = Cover(f"档案目录数据 · {catalogue.structure.title}", archive, clock.now().year, language="zh")
        plain_plan = plan_plain_files(KIND, cover, list(map(_bundle, written.parts)), capacity, keep_order=True)
        if not plain_plan.media:
            return Handover(out, [*notes, *plain_plan.findings])
        summaries = {part.files[0].name: summarise(catalogue, progress, part.rows) for part in written.parts}
        by_medium = [combined([summaries[bundle.title] for bundle in lot.bundles]) for lot in plain_plan.media]
        inspections = []

        def paperwork(out: Path, media_set: MediaSet) -> None:
            media = [out / volume.name for volume in media_set.volumes]
            inspections.append(found := inspect(media, catalogue.structure, progress))
            if has_errors(found.findings):
                fault = next(finding for finding in found.findings if finding.is_error)
                raise Refusal(fault.code, fault.subject, fault.message, fault.place)
            carrier = f"光盘（{DISC_NAMES[capacity.disc]}）" if capacity.disc else "磁盘"
            name, sender = order.format.upper(), order.sender.strip() or archive
            write_labels(out / layout.HANDOVER / LABELS, media_set, by_medium, catalogue.structure, name)
            form = Registration(
                archive, combined(by_medium), name, carrier, len(media), sender, order.receiver, found.results
            )
            write_form(out / layout.HANDOVER / FORM, form)

        media_set = write_plain_files(plain_plan, out, progress, images=order.images, paperwork=paperwork)
    return Handover(out, [*notes, *inspections[0].findings], media_set, inspections[0])


def _bundle(part: Part) -> Bundle:
    table, *memos = part.files
    return Bundle(table.name, [Piece(table.name, table, len(part.rows)), *(Piece(memo.name, memo) for memo in memos)])


def write_receipt(inspection: Inspection, directory: Path, receiver: str = "") -> list[Path]:
    """The form with the receiver's column filled in."""
    summary = combined(inspection.summaries)
    formats = "、".join(
        dict.fromkeys(file.format.upper() for file in inspection.files if file.format and file.structure)
    )
    form = Registration(
        "、".join(summary.archives[:3]), summary, formats, "", inspection.media, "", receiver, None, inspection.results
    )
    return write_form(directory / f"{FORM}-receiver", form)
