"""``catalogue``: convert, check and pack."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

from neopack_core.cli.outcome import Outcome
from neopack_core.jobs.catalogue import conversion, handover
from neopack_core.jobs.catalogue.draft import open_draft
from neopack_core.jobs.catalogue.formats import FORMATS
from neopack_core.jobs.catalogue.inspection import Inspection, inspect
from neopack_core.jobs.catalogue.structures import STRUCTURES
from neopack_core.jobs.catalogue.summary import combined
from neopack_core.jobs.catalogue.verdicts import Check, Result
from neopack_core.plumbing.messages import ALL_LANGUAGES, tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media.capacity import parse_capacity


def declare_catalogue(parser: ArgumentParser) -> None:
    jobs = parser.add_subparsers(metavar="COMMAND", required=True)

    def declare(name: str, about: str, job: object) -> ArgumentParser:
        command = jobs.add_parser(name, help=about, description=about, conflict_handler="resolve")
        command.set_defaults(job=job)
        command.add_argument("--lang", choices=ALL_LANGUAGES, default=SUPPRESS, help=tr("cli.lang"))
        command.add_argument("--structure", choices=STRUCTURES, help=tr("catalogue.help_structure"))
        return command

    convert = declare("convert", tr("catalogue.help_convert"), _convert)
    convert.add_argument("file", metavar="FILE", type=Path, help=tr("catalogue.help_file"))
    convert.add_argument("--out", metavar="FILE", type=Path, required=True, help=tr("catalogue.help_out"))

    check = declare("check", tr("catalogue.help_check"), _check)
    check.add_argument("paths", metavar="PATH", type=Path, nargs="+", help=tr("catalogue.help_path"))
    check.add_argument("--form", metavar="DIR", type=Path, help=tr("catalogue.help_form"))

    pack = declare("pack", tr("catalogue.help_pack"), _pack)
    pack.add_argument("file", metavar="FILE", type=Path, help=tr("catalogue.help_file"))
    pack.add_argument("--out", metavar="DIR", type=Path, required=True, help=tr("cli.out"))
    pack.add_argument("--format", type=str.lower, choices=FORMATS, help=tr("catalogue.help_format"))
    pack.add_argument("--capacity", metavar="SIZE", default="dvd", help=tr("cli.capacity"))
    pack.add_argument("--iso", action="store_true", help=tr("catalogue.help_iso"))
    pack.add_argument("--archive", metavar="NAME", default="", help=tr("catalogue.help_archive"))
    pack.add_argument("--sender", metavar="NAME", default="", help=tr("catalogue.help_sender"))
    for command in (check, pack):
        command.add_argument("--receiver", metavar="NAME", default="", help=tr("catalogue.help_receiver"))


def catalogue(arguments: Namespace, progress: Progress) -> Outcome:
    outcome: Outcome = arguments.job(arguments, progress)
    return outcome


def _convert(arguments: Namespace, progress: Progress) -> Outcome:
    result = conversion.convert(arguments.file, arguments.out, STRUCTURES.get(arguments.structure), progress)
    found = result.reading.catalogue
    lines = [tr("catalogue.wrote", count=len(part.rows), path=part.files[0]) for part in result.parts]
    data = {
        "structure": None if found is None else found.structure.key,
        "rows": result.reading.rows,
        "files": [str(path) for part in result.parts for path in part.files],
    }
    return Outcome(result.findings, lines or [tr("catalogue.nothing_written")], data)


def _check(arguments: Namespace, progress: Progress) -> Outcome:
    found = inspect(arguments.paths, STRUCTURES.get(arguments.structure), progress)
    forms = handover.write_receipt(found, arguments.form, arguments.receiver) if arguments.form else []
    return Outcome(found.findings, [*_lines(found), *map(str, forms)], _data(found) | {"papers": list(map(str, forms))})


def _pack(arguments: Namespace, progress: Progress) -> Outcome:
    capacity = parse_capacity(arguments.capacity)
    draft = open_draft(arguments.file, STRUCTURES.get(arguments.structure), progress)
    name = arguments.format or (draft.format if draft.format in FORMATS else "xlsx")
    order = handover.Order(name, capacity, arguments.archive, arguments.sender, arguments.receiver, arguments.iso)
    result = handover.hand_over(draft, order, arguments.out, progress)
    if result.media_set is None or result.inspection is None:
        return Outcome(result.findings, [tr("catalogue.nothing_written")], {"media": [], "papers": []})
    media = [
        {
            "path": str(result.out / volume.name),
            "rows": volume.records,
            "image": str(volume.image_path(result.out)) if volume.image_sha256 else None,
        }
        for volume in result.media_set.volumes
    ]
    papers = [str(path) for path in (result.label, *result.forms)]
    lines = [*_lines(result.inspection), tr("catalogue.packed", count=len(media), path=result.out), *papers]
    return Outcome(result.findings, lines, _data(result.inspection) | {"media": media, "papers": papers})


def _lines(found: Inspection) -> Iterator[str]:
    for file in found.files:
        if file.structure:
            yield tr("catalogue.read", name=file.path.name, structure=file.structure.label, count=file.rows)
    for check, result in found.results.items():
        yield f"{check.label}: {result.label}"
    if found.results[Check.AUTHENTICITY] is Result.NOT_CHECKED:
        yield tr("catalogue.no_checksums")
    yield tr("catalogue.left_to_a_person")


def _data(found: Inspection) -> dict[str, object]:
    keys, summary = {file.structure.key for file in found.files if file.structure}, combined(found.summaries)
    return {
        "structure": keys.pop() if len(keys) == 1 else None,
        "rows": sum(file.rows for file in found.files),
        "checks": [
            {"check": check.value, "name": check.label.text("zh"), "result": result.value}
            for check, result in found.results.items()
        ],
        "years": list(summary.year_range),
        "references": list(summary.reference_range),
        "catalogues": [
            {"path": str(f.path), "format": f.format, "structure": f.structure and f.structure.key, "rows": f.rows}
            for f in found.files
        ],
    }
