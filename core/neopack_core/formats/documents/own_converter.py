"""Draws a document as PDF with the agency's own converter, a command that the settings name."""

import re
import shutil
from collections.abc import Sequence
from pathlib import Path

from neopack_core.formats.documents import likeness
from neopack_core.formats.documents.condition import examine
from neopack_core.formats.documents.failure import UNLIKE, Defect, Failure, Flaw, Reason
from neopack_core.formats.documents.pdf import pages
from neopack_core.formats.documents.routes import Draft, route_for
from neopack_core.plumbing import programs


def draw(command: Sequence[str], source: Path, target: Path) -> Draft:
    """The converter works on a copy with a plain name: it cannot alter the record, or take its name for a command."""
    work = Path("agency").absolute()
    shutil.rmtree(work, ignore_errors=True)
    work.mkdir(exist_ok=True)
    extension = re.sub("[^0-9a-z]", "", source.suffix.lower())
    places = {"input": work / f"original.{extension}", "output": work / "copy.pdf"}
    shutil.copyfile(source, places["input"])
    words = [re.sub(r"\{(input|output)\}", lambda place: str(places[place[1]]), word) for word in command]
    try:
        status = programs.run(words, cwd=work).returncode
    except OSError as failure:
        raise Failure(Reason.NO_CONVERTER, command[0]) from failure
    if status or not places["output"].is_file():
        raise Failure(Reason.CRASHED, str(status or ""))
    places["output"].replace(target)
    try:
        with pages.opened(target):
            pass
    except Failure as failure:  # of what the converter wrote, and not of the record
        raise Failure(Reason.NOT_PDFA) from failure
    return Draft(target, is_ours=False, defects=_compared(source, target))


def _compared(source: Path, copy: Path) -> tuple[Defect, ...]:
    with source.open("rb") as stream:
        kind = examine(stream).kind
    try:
        route = route_for(kind.media_type if kind else "", source.suffix[1:], 0)
        lacking = likeness.lacking(route, source, copy)
    except Failure as failure:
        if failure.reason in UNLIKE:
            raise
        return (Defect(Flaw.UNCOMPARED),)  # a format that only their converter reads
    if lacking or (lacking is None and likeness.text_of(route, source).strip()):
        raise Failure(Reason.TEXT_LOST, lacking or "")
    return (Defect(Flaw.UNCOMPARED),) if lacking is None else ()
