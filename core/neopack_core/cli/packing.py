"""``check`` and ``pack``."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path

from neopack_core import clock
from neopack_core.checks.review import LeftOut, Review, review
from neopack_core.cli.outcome import Outcome
from neopack_core.cli.passwords import open_keys
from neopack_core.findings import Finding, Refusal, explain, warning
from neopack_core.media.capacity import parse_capacity
from neopack_core.messages import Message, size_text, tr
from neopack_core.progress import Progress
from neopack_core.settings import Settings, load_settings
from neopack_core.signing.keyfiles import PASSWORD_NEEDED
from neopack_core.signing.keys import check_keys
from neopack_core.sources.inventory import take_inventory
from neopack_core.transfer.build import Report, build
from neopack_core.transfer.plan import Options, plan_transfer


def check(arguments: Namespace, progress: Progress) -> Outcome:
    settings = load_settings(arguments.settings)
    reviewed = _review(arguments.sources, arguments.only, settings, progress)
    line = tr("cli.checked", picked=len(reviewed.picked), ready=reviewed.ready, folders=len(reviewed.folders))
    data = {"picked": len(reviewed.picked), "ready": reviewed.ready}
    return Outcome([*reviewed.findings, *_key_findings(settings)], [line], data)


def pack(arguments: Namespace, progress: Progress) -> Outcome:
    options = Options(
        year=arguments.year,
        round=arguments.round,
        capacity=parse_capacity(arguments.capacity, arguments.fill),
        keep_order=arguments.keep_order,
        skip_invalid=arguments.skip_invalid,
        verify=not arguments.no_verify,
    )
    return run_transfer(arguments.sources, arguments.only, arguments.settings, options, arguments.out, progress)


def run_transfer(
    sources: Sequence[Path], only: Sequence[str], settings_file: Path, options: Options, out: Path, progress: Progress
) -> Outcome:
    settings = load_settings(settings_file)
    keys = open_keys(settings, may_ask=True)
    plan = plan_transfer(_review(sources, only, settings, progress), settings, keys, options, progress)
    if not plan.media:
        data = {
            "picked": len(plan.review.picked),
            "packed": 0,
            "left_out": _listed(plan.left_out),
            "failed": [],
            "media": [],
        }
        return Outcome(plan.findings, [tr("cli.nothing_written")], data)
    report = build(plan, out, progress)
    return Outcome(report.findings, list(_summary(report)), _as_data(report))


def _review(sources: Sequence[Path], only: Sequence[str], settings: Settings, progress: Progress) -> Review:
    for source in sources:
        source.stat()  # a mistyped name means that the command could not run
    inventory = take_inventory(sources, settings.register, progress)
    return review(inventory, inventory.named(only) if only else inventory.items, settings, progress)


def _key_findings(settings: Settings) -> list[Finding]:
    """Records are often checked before the keys are at hand, so a key that cannot be reached only warns."""
    try:
        return check_keys(open_keys(settings, may_ask=False), clock.now())
    except (Refusal, OSError) as failure:
        cause = explain(failure)
        if cause.code in (PASSWORD_NEEDED, "key-missing", "file-missing"):
            return [warning("keys-not-checked", cause.subject, Message("cli.keys_not_checked", cause=cause.message))]
        return [cause]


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
    left_out, failed = len(report.left_out), len(report.failed)
    yield tr("transfer.sum", picked=report.picked, packed=report.packed, left_out=left_out, failed=failed)
    if report.kept:
        yield tr("transfer.kept", count=report.kept)
    yield str(report.verdict)


def _listed(records: Sequence[LeftOut]) -> list[dict[str, object]]:
    return [{"id": r.id, "title": r.title, "codes": [finding.code for finding in r.reasons]} for r in records]


def _as_data(report: Report) -> dict[str, object]:
    return {
        "picked": report.picked,
        "packed": report.packed,
        "left_out": _listed(report.left_out),
        "failed": _listed(report.failed),
        "verified": bool(report.verification and report.verification.passed),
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
