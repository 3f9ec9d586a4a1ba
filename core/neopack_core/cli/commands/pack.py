"""``pack``."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from neopack_core.cli.commands.check import declare_transfer, pick_transfer
from neopack_core.cli.outcome import Outcome
from neopack_core.cli.passwords import open_keys
from neopack_core.cli.screening import declare_screening, screening_lines
from neopack_core.formats.documents.outcomes import summarize
from neopack_core.jobs import transfer as main_job
from neopack_core.model.settings import load_settings
from neopack_core.plumbing import clock
from neopack_core.plumbing.messages import size_text, tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.review import LeftOut
from neopack_core.steps.checks.screens import declared_scan
from neopack_core.steps.media.capacity import parse_capacity
from neopack_core.steps.media.layout import HANDOVER
from neopack_core.steps.media.media_set import Volume
from neopack_core.steps.packing.build import Report
from neopack_core.steps.packing.plan import Options
from neopack_core.steps.screening.model import Screening


def declare_pack(parser: ArgumentParser) -> None:
    declare_transfer(parser)
    parser.set_defaults(is_practice=False)
    parser.add_argument("--out", metavar="DIR", type=Path, required=True, help=tr("cli.out"))
    parser.add_argument("--year", metavar="Y", type=int, default=clock.now().year, help=tr("cli.year"))
    parser.add_argument("--round", metavar="N", type=int, default=0, help=tr("cli.round"))
    parser.add_argument("--capacity", metavar="SIZE", default="dvd", help=tr("cli.capacity"))
    parser.add_argument("--fill", metavar="PERCENT", type=_percent, default=100, help=tr("cli.fill"))
    parser.add_argument("--keep-order", action="store_true", help=tr("cli.keep_order"))
    parser.add_argument("--skip-invalid", action="store_true", help=tr("cli.skip_invalid"))
    parser.add_argument("--no-pdfa", action="store_true", help=tr("cli.no_pdfa"))
    parser.add_argument("--no-verify", action="store_true", help=tr("cli.no_verify"))
    declare_screening(parser)
    parser.add_argument("--scanned-with", metavar="PRODUCT", default="", help=tr("screening.help_product"))
    parser.add_argument("--scan-definitions", metavar="DATE", default="", help=tr("screening.help_definitions"))
    parser.add_argument("--iso", action="store_true", help=tr("transfer.help_iso"))


def _percent(text: str) -> float:
    return float(text.removesuffix("%"))


def pack(arguments: Namespace, progress: Progress) -> Outcome:
    declared = (arguments.scanned_with, arguments.scan_definitions)
    options = Options(
        year=arguments.year,
        round=arguments.round,
        capacity=parse_capacity(arguments.capacity, arguments.fill),
        keep_order=arguments.keep_order,
        skip_invalid=arguments.skip_invalid,
        verify=not arguments.no_verify,
        images=arguments.iso,
        copies=not arguments.no_pdfa,
        is_practice=arguments.is_practice,
        screens=not arguments.no_screening,
        declared_scan=declared_scan(*declared) if any(declared) else None,
    )
    settings = load_settings(arguments.settings)
    keys = open_keys(settings, may_ask=True)
    inventory, picked = pick_transfer(arguments, settings, progress)
    report = main_job.run(inventory, picked, settings, keys, options, arguments.out, progress)
    lines = list(_summary(report)) if report.plan.media else [tr("cli.nothing_written")]
    return Outcome(report.findings, lines, _as_data(report))


def _summary(report: Report) -> Iterator[str]:
    for record in (*report.left_out, *report.failed):
        yield tr("cli.left_out", id=record.id, title=record.title, codes=", ".join(f.code for f in record.reasons))
    for medium, path in zip(report.plan.media, report.splits, strict=False):
        size = size_text(medium.size_bytes)
        yield tr(
            "cli.medium",
            name=medium.name,
            folders=len(medium.directories),
            records=medium.records,
            size=size,
            path=path,
        )
    for volume in _volumes(report):
        if volume.image_sha256:
            yield f"{volume.image_path(report.out)}  {size_text(volume.image_bytes)}  SHA-256 {volume.image_sha256}"
    yield tr("transfer.papers_in", path=report.out / HANDOVER)
    left_out, failed = len(report.left_out), len(report.failed)
    yield tr("transfer.sum", picked=report.picked, packed=report.packed, left_out=left_out, failed=failed)
    if (files := report.count_files()).found:
        yield str(files.statement)
    yield from map(str, summarize(report.plan.review.copies).lines())
    yield from screening_lines(_screening(report))
    yield from map(str, report.still_to_do())
    if report.kept:
        yield tr("transfer.kept", count=report.kept)
    yield str(report.verdict)


def _screening(report: Report) -> Screening:
    return replace(report.plan.review.screening, scan=report.plan.scan)


def _volumes(report: Report) -> Sequence[Volume]:
    return report.media_set.volumes if report.media_set else ()


def _listed(records: Sequence[LeftOut]) -> list[dict[str, object]]:
    return [{"id": r.id, "title": r.title, "codes": [finding.code for finding in r.reasons]} for r in records]


def _as_data(report: Report) -> dict[str, object]:
    files = report.count_files()
    return _screening(report).as_json() | {
        "copies": summarize(report.plan.review.copies).as_json(),
        "files": {"found": files.found, "packed": files.packed, "left_out": len(files.left_out)},
        "picked": report.picked,
        "packed": report.packed,
        "left_out": _listed(report.left_out),
        "failed": _listed(report.failed),
        "verified": bool(report.verification and report.verification.passed),
        "kept": report.kept,
        "images": [
            {"name": v.name, "path": str(v.image_path(report.out)), "size": v.image_bytes, "sha256": v.image_sha256}
            for v in _volumes(report)
            if v.image_sha256
        ],
        "media": [
            {
                "name": m.name,
                "path": str(path),
                "folders": len(m.directories),
                "records": m.records,
                "size": m.size_bytes,
            }
            for m, path in zip(report.plan.media, report.splits, strict=False)
        ],
    }
