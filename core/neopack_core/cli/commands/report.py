"""``report``."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from neopack_core.cli.outcome import Outcome
from neopack_core.cli.passwords import open_keys
from neopack_core.cli.sources import declare_sources, open_sources
from neopack_core.formats.archive_messages import kinds
from neopack_core.formats.signing.keys import Keys
from neopack_core.jobs.correspondence.discs import prepare_disc
from neopack_core.jobs.correspondence.drafts import Draft, Order
from neopack_core.jobs.correspondence.forms import Filled, Form, Typed
from neopack_core.jobs.correspondence.office import last_filled
from neopack_core.jobs.correspondence.reports import (
    REPORTS,
    check_for_report,
    draft_report,
    forms_for,
    is_from_records,
    prefilled,
)
from neopack_core.jobs.correspondence.request import DEFERRALS, deferral
from neopack_core.jobs.correspondence.sheets import read_forms, write_template
from neopack_core.jobs.correspondence.writing import write_report
from neopack_core.model.settings import Settings, load_settings
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Finding, Refusal
from neopack_core.plumbing.messages import Message, tr
from neopack_core.plumbing.progress import Progress


def declare_report(parser: ArgumentParser) -> None:
    choices = parser.add_subparsers(dest="report", metavar="|".join(REPORTS), required=True)
    for name, kind in REPORTS.items():
        command = choices.add_parser(name, help=str(kind.title), description=str(kind.title))
        if is_from_records(kind):
            declare_sources(command)
            command.add_argument("--skip-invalid", action="store_true", help=tr("reports.help_skip_invalid"))
            command.add_argument("--details", metavar="FILE", type=Path, help=tr("reports.help_details"))
        else:
            command.add_argument("sources", metavar="SOURCE", type=Path, nargs="*", help=tr("reports.help_sheets"))
            command.add_argument("--settings", metavar="FILE", type=Path, help=tr("cli.settings"))
        if kind is kinds.TRANSREQ:
            command.add_argument(
                "--defer", metavar="ID[:YEAR]=REASON", action="append", default=[], help=tr("reports.help_defer")
            )
            command.add_argument("--no-pdfa", action="store_true", help=tr("reports.help_no_pdfa"))
        goal = command.add_mutually_exclusive_group(required=True)
        goal.add_argument("--out", metavar="DIR", type=Path, help=tr("cli.out"))
        goal.add_argument("--template", metavar="FILE.xlsx", type=Path, help=tr("reports.help_template"))
        command.add_argument("--year", metavar="Y", type=int, default=clock.now().year, help=tr("reports.help_year"))
        command.add_argument("--round", metavar="N", type=int, default=0, help=tr("cli.round"))
        command.add_argument("--iso", action="store_true", help=tr("reports.help_iso"))


def report(arguments: Namespace, progress: Progress) -> Outcome:
    kind = REPORTS[arguments.report]
    if arguments.template and arguments.template.exists():
        raise Refusal("file-exists", arguments.template, Message("reports.template_exists", path=arguments.template))
    if is_from_records(kind):
        return _from_records(kind, arguments, progress)
    if arguments.template:
        return _template(arguments.template, forms_for(kind), last_filled(kind))
    if not arguments.sources or not arguments.settings:
        raise Refusal("usage", "neopack report", Message("reports.needs_sheet", name=arguments.report))
    order = _order(arguments)
    filled, findings = _read(arguments.sources, forms_for(kind), progress)
    return _write(draft_report(kind, order, None, filled, progress, findings), (), arguments, progress)


def _order(arguments: Namespace) -> Order:
    return Order(load_settings(arguments.settings), arguments.year, arguments.round, tuple(arguments.sources))


def _read(paths: Sequence[Path], forms: Sequence[Form], progress: Progress) -> tuple[Filled, list[Finding]]:
    for path in paths:
        path.stat()  # a mistyped name means that the command could not run
    return read_forms(paths, forms, progress)


def _from_records(kind: kinds.Kind, arguments: Namespace, progress: Progress) -> Outcome:
    order, forms = _order(arguments), forms_for(kind)
    filled, faults = _read([arguments.details] if arguments.details else [], forms, progress)
    if kind is kinds.TRANSREQ:
        filled[DEFERRALS.code].extend(map(_deferral, arguments.defer))
        order = replace(order, keys=_keys_at_hand(order.settings), copies=not arguments.no_pdfa)
    reviewed = check_for_report(*open_sources(arguments, order.settings, progress), order.settings, progress)
    if not reviewed.allows_packing(skip_invalid=arguments.skip_invalid):
        return Outcome([*reviewed.findings, *faults], [tr("cli.nothing_written")], {"files": []})
    if arguments.template:
        return replace(
            _template(arguments.template, forms, prefilled(kind, order, reviewed, progress)), findings=reviewed.findings
        )
    draft = draft_report(kind, order, reviewed, filled, progress, faults)
    return _write(draft, reviewed.findings, arguments, progress)


def _keys_at_hand(settings: Settings) -> Keys | None:
    """A request signs nothing, so nobody is asked for a password."""
    try:
        return open_keys(settings, may_ask=False)
    except (Refusal, OSError):
        return None


def _deferral(text: str) -> Typed:
    which, _, reason = text.partition("=")
    identifier, _, year = which.partition(":")
    return deferral(identifier, reason, year)


def _template(path: Path, forms: Sequence[Form], filled: Filled) -> Outcome:
    path.absolute().parent.mkdir(parents=True, exist_ok=True)
    write_template(path, forms, filled)
    return Outcome(lines=[tr("reports.template_written", path=path)], data={"files": [str(path.absolute())]})


def _write(draft: Draft, known: Sequence[Finding], arguments: Namespace, progress: Progress) -> Outcome:
    findings = [*known, *draft.findings]
    if not draft.is_sound:
        return Outcome(findings, [tr("cli.nothing_written")], {"files": []})
    written = write_report(draft, arguments.out, progress)
    paths, rows = [str(path) for path in written.paths], {part: len(lines) for part, lines in draft.lines.items()}
    lines = [*paths, tr("reports.written", kind=draft.kind.title, count=sum(rows.values()))]
    lines += [str(draft.note)] if draft.note else []
    lines += (tr("reports.attach", path=paper) for paper in written.papers)
    findings += written.findings
    data: dict[str, object] = {"files": paths, "rows": rows, "papers": [str(paper) for paper in written.papers]}
    if arguments.iso:
        disc, faults = prepare_disc(written, progress)
        findings += faults
        lines.append(tr("reports.disc_ready", path=disc))
        data["disc"] = str(disc)
    return Outcome(findings, lines, data)
