"""``burn``."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from neopack_core.cli.outcome import Outcome
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Finding, Refusal, explain
from neopack_core.plumbing.messages import Message, tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.burning import elsewhere, journal
from neopack_core.steps.burning.burn import SPOILED, Burned, burn_image, burn_medium, volume_named
from neopack_core.steps.burning.drives import Burner, Drive
from neopack_core.steps.burning.system import system_burner
from neopack_core.steps.media.layout import IMAGES
from neopack_core.steps.media.media_set import finished_media_set, output_folder_of


def declare_burn(parser: ArgumentParser) -> None:
    parser.add_argument("image", metavar="IMAGE", type=Path, nargs="?", help=tr("burn.help_image"))
    parser.add_argument("--drive", metavar="DRIVE", help=tr("burn.help_drive"))
    parser.add_argument("--medium", metavar="N", help=tr("burn.help_medium"))
    parser.add_argument("--copies", metavar="N", type=int, choices=range(1, 10), default=1, help=tr("burn.help_copies"))
    parser.add_argument("--list", action="store_true", help=tr("burn.help_list"))
    other_ways = parser.add_mutually_exclusive_group()
    other_ways.add_argument("--check", action="store_true", help=tr("burn.help_check"))
    other_ways.add_argument("--with-windows", action="store_true", help=tr("burn.help_with_windows"))


def burn(arguments: Namespace, progress: Progress) -> Outcome:
    burner = system_burner()
    if arguments.image is None and (arguments.check or arguments.with_windows):
        raise Refusal("usage", "burn", Message("burn.which_folder"))
    if arguments.list or arguments.image is None:
        drives = burner.drives()
        data = {"drives": [{"drive": drive.address, "model": drive.model} for drive in drives]}
        return Outcome(lines=[*map(str, drives)] or [tr("burn.none_listed")], data=data)
    path: Path = arguments.image
    path.stat()
    medium: str | None = arguments.medium
    if path.is_dir():
        path, medium = output_and_medium(path, medium)
    if arguments.check or arguments.with_windows:
        return _elsewhere(path, medium, arguments, burner, progress)
    address = arguments.drive or _only_drive(burner, path / IMAGES if path.is_dir() else path)
    burned: list[Burned] = []
    faults: list[Finding] = []
    done = 0
    while name := _next(path, medium, arguments.copies, done):
        if (burned or faults) and not _ask_for_disc(name, faults):
            break
        try:
            if path.is_dir():
                burned.append(burn_medium(path, name, burner, address, progress))
            else:
                burned.append(burn_image(path, burner, address, progress))
            faults, done = [], done + 1
        except (Refusal, OSError) as failure:  # the discs that are done must still be reported
            if explain(failure).code not in SPOILED and not (burned or faults):
                raise
            faults = [explain(failure)]
    lines = [tr("burn.burned", name=each.image.stem) + f" SHA-256 {each.sha256}" for each in burned]
    lines.append(tr("burn.run_again", name=name) if name else tr("burn.nothing_left"))
    discs = [
        {"image": str(b.image), "size": b.size_bytes, "sha256": b.sha256, "drive": b.drive, "disc": b.disc.kind}
        for b in burned
    ]
    warnings = dict.fromkeys(finding for each in burned for finding in each.findings)
    return Outcome(
        [*warnings, *faults], lines, {"burned": discs, "verified": bool(burned) and not faults, "next": name}
    )


def _elsewhere(path: Path, medium: str | None, arguments: Namespace, burner: Burner, progress: Progress) -> Outcome:
    """One disc for each call."""
    if not (address := arguments.drive):
        if not (drives := burner.readers()):
            raise Refusal("no-drive", path, Message("burn.no_reader"))
        address = _only(drives, path)
    try:
        if arguments.with_windows:
            if (name := _next(path, medium, arguments.copies, 0)) is None:
                return Outcome(lines=[tr("burn.nothing_left")], data={"checked": [], "verified": False, "next": None})
            disc = elsewhere.burn_with_windows(path, name, burner, address, progress)
        elif path.is_dir():
            disc = elsewhere.check_medium(path, burner, address, progress, arguments.copies, medium)
        else:
            disc = elsewhere.check_image(path, burner, address, progress, arguments.copies)
    except Refusal as refusal:
        if refusal.finding.code not in SPOILED:
            raise
        faults, lines, discs = [refusal.finding], [], []
    else:
        faults, lines = [*disc.findings], [str(disc.message)]
        discs = [{"name": disc.name, "sha256": disc.sha256, "drive": disc.drive, "counted": disc.is_counted}]
    due = _next(path, None, arguments.copies, 0) if path.is_dir() else None
    lines += [tr("burn.still_due", name=due)] if due else []
    return Outcome(faults, lines, {"checked": discs, "verified": bool(discs), "next": due})


def _only_drive(burner: Burner, image: Path) -> str:
    if not (drives := burner.drives()):
        if elsewhere.only_windows_may_burn(burner):
            raise Refusal("no-drive", image, Message("burn.only_windows"))
        key = "burn.no_drive" if image.exists() else "burn.no_drive_nor_images"
        raise Refusal("no-drive", image, Message(key, path=image))
    return _only(drives, image)


def _only(drives: list[Drive], subject: Path) -> str:
    if len(drives) > 1:
        raise Refusal("usage", subject, Message("burn.which_drive", drives=", ".join(d.address for d in drives)))
    return drives[0].address


def output_and_medium(folder: Path, medium: str | None) -> tuple[Path, str | None]:
    """A split folder stands for its medium, and anything else in an output folder for all of it."""
    out = output_folder_of(folder) or folder
    names = [volume.name for volume in finished_media_set(out).volumes]
    inner = files.long_path(folder).relative_to(files.long_path(out)).parts
    return out, medium or next((name for name in inner if name in names), None)


def _next(path: Path, medium: str | None, copies: int, done: int) -> str | None:
    """What is burned next. An image or a named medium is burned as often as asked, and a folder until it has enough."""
    if not path.is_dir():
        return path.stem if done < copies else None
    media_set = finished_media_set(path)
    if medium:
        return volume_named(media_set, medium).name if done < copies else None
    due = journal.next_to_burn(journal.standings(path, media_set), copies)
    return due.volume.name if due else None


def _ask_for_disc(name: str, faults: list[Finding]) -> bool:
    if not (sys.stdin and sys.stdin.isatty()):
        return False
    for fault in faults:
        print(fault.text(), file=sys.stderr)
    print(tr("burn.ask_for_disc", name=name), file=sys.stderr)
    answer = sys.stdin.readline()
    return bool(answer) and not answer.strip()
