"""Puts a written request or report on a medium of its own, with an image, a label and a certificate."""

from pathlib import Path

from neopack_core.jobs.correspondence.writing import Written
from neopack_core.ledger import changes, queries
from neopack_core.ledger.model import Medium
from neopack_core.ledger.store import Ledger
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Finding, Refusal
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media.capacity import parse_capacity
from neopack_core.steps.media.media_set import Cover
from neopack_core.steps.media.plain_files import Bundle, Piece, plan_plain_files, write_plain_files
from neopack_core.steps.recording.runs import enter_or_warn


def prepare_disc(written: Written, progress: Progress) -> tuple[Path, list[Finding]]:
    """Returns an output folder for ``burn`` and ``copy``. It is planned for a CD, so that any disc will do."""
    from neopack_core.steps.paperwork.papers import write_papers

    sending, settings = written.sending, written.draft.order.settings
    name, sender = f"{sending.kind.code}_{clock.stamp(sending.started)}", settings.sender
    title, place = str(sending.kind.title), sending.kind.place(sending.agency)
    who = (sending.agency, sender.department, sender.position, sender.name)
    plain_plan = plan_plain_files(
        "report",
        Cover(title, settings.agency.name, sending.year, sending.round, *who),
        [Bundle(title, [Piece(str(place / path.name), path) for path in written.paths])],
        parse_capacity("cd"),
        name=lambda number: name if number == 1 else f"{name}_{number}",
    )
    for fault in plain_plan.findings:
        raise Refusal(fault.code, fault.subject, fault.message)
    out = sending.out / f"disc_{name}"
    volumes = write_plain_files(plain_plan, out, progress, images=True, paperwork=write_papers).volumes
    media = [Medium(v.name, 0, 0, v.size_bytes, v.list_sha256, v.image_sha256) for v in volumes]

    def enter(ledger: Ledger) -> None:
        for known in queries.sendings(ledger, sending.kind, sending.agency):
            if (known.started, known.out) == (sending.started, sending.out):
                changes.add_media(ledger, known.id, media)

    return out, enter_or_warn(enter)
