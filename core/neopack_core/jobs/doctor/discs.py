"""Makes a practice transfer's image, and tries each burner with it."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from neopack_core.formats.signing.keyfiles import load_key
from neopack_core.formats.signing.keys import Keys
from neopack_core.jobs import transfer as main_job
from neopack_core.jobs.doctor.lines import Grade, Line, of_failure, of_finding
from neopack_core.jobs.practice.agency import make_practice
from neopack_core.model.settings import Scanner, load_settings
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message, size_text
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.burning import isoburn
from neopack_core.steps.burning.burn import SPOILED, burn_image
from neopack_core.steps.burning.drives import Burner, Drive
from neopack_core.steps.burning.elsewhere import burn_with_windows, only_windows_may_burn
from neopack_core.steps.burning.imapi import NOT_THE_DISC
from neopack_core.steps.media.capacity import parse_capacity
from neopack_core.steps.packing.plan import Options
from neopack_core.steps.sources.inventory import take_inventory


def practice_image(folder: Path, progress: Progress) -> Path:
    """The main job on invented records: checked, signed, read back, imaged and printed. It leaves the ledger alone."""
    practice = make_practice(folder)
    settings = replace(load_settings(practice.settings), scanner=Scanner("none"))
    assert settings.signing.agency_key and settings.signing.system_key
    keys = Keys(load_key(settings.signing.agency_key), load_key(settings.signing.system_key))
    inventory = take_inventory([practice.source], settings.register, progress, guide=practice.guide)
    options = Options(clock.now().year, 0, parse_capacity("cd"), images=True, copies=False, is_practice=True)
    report = main_job.run(inventory, inventory.items, settings, keys, options, practice.out, progress)
    if fault := next((finding for finding in report.findings if finding.is_error), None):
        raise Refusal(fault.code, fault.subject, fault.message)
    assert report.media_set is not None
    return report.media_set.volumes[0].image_path(report.out)


def try_burners(burner: Burner, image: Path) -> Iterator[Line]:
    if not (drives := burner.drives()):
        message = Message("burn.only_windows" if only_windows_may_burn(burner) else "doctor.no_burner")
        yield Line("burners", "none", Grade.WARNING, message)
    for drive in drives:
        try:
            yield _burner(burner, drive, image)
        except (Refusal, OSError) as failure:
            yield of_failure("burners", drive.model, failure)


def _burner(burner: Burner, drive: Drive, image: Path) -> Line:
    disc = burner.disc(drive.address)
    if disc is None or not disc.is_blank:
        message = Message("doctor.burner_used" if disc else "doctor.burner_empty", drive=drive)
        return Line("burners", drive.model, Grade.NOTE, message, disc.kind if disc else "")
    burner.rehearse(drive.address, image)
    key = "doctor.burner_rewritable" if disc.is_rewritable else "doctor.burner_ready"
    message = Message(key, drive=drive, kind=disc.kind, free=size_text(disc.free_bytes))
    grade = Grade.NOTE if disc.is_rewritable else Grade.GOOD
    return Line("burners", drive.model, grade, message, f"{disc.kind} {disc.free_bytes}")


def blank_drive(burner: Burner) -> Drive:
    """The first burner with a blank disc in it, or else a drive with which only Windows' image burner may succeed."""
    for drive in (drives := burner.drives()):
        if (disc := burner.disc(drive.address)) and disc.is_blank:
            return drive
    if not drives and only_windows_may_burn(burner):
        for drive in burner.readers():
            if burner.root(drive.address) is None:
                return drive
    raise Refusal("no-disc", "", Message("doctor.no_blank"))


def burn_trial(burner: Burner, address: str, image: Path, progress: Progress) -> Iterator[Line]:
    """If neopack's own way fails and leaves the disc blank, Windows' image burner is tried, as in a transfer."""
    try:
        burned = burn_image(image, burner, address, progress)
    except Refusal as refusal:
        fault = refusal.finding
        if fault.code in SPOILED or fault.message.key not in NOT_THE_DISC or not isoburn.program():
            raise
        findings = burn_with_windows(image, "", burner, address, progress).findings
        grade, key, way = Grade.WARNING, "doctor.trial_by_windows", f"isoburn {fault.message.key}"
    else:
        findings, grade, key, way = burned.findings, Grade.GOOD, "doctor.trial_good", burned.disc.kind
    yield Line("trial", "burn", grade, Message(key, drive=address), " ".join([way, *(each.code for each in findings)]))
    yield from (of_finding("trial", "burn", each) for each in findings if each.code in ("not-ejected", "extra-files"))
