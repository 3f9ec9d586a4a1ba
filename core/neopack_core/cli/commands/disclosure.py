"""``disclosure``."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import groupby
from pathlib import Path

from neopack_core.cli.outcome import Outcome
from neopack_core.cli.sources import declare_sources, open_sources
from neopack_core.jobs.correspondence.disclosure_sheet import load_sheet, save_sheet
from neopack_core.model.codes import Disclosure
from neopack_core.model.settings import load_settings
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Refusal, warning
from neopack_core.plumbing.messages import Message, tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.disclosure import Case, Decided, Decision, cases_in, decide
from neopack_core.steps.sources.saved_job import Job, load_job, save_job


def declare_disclosure(parser: ArgumentParser) -> None:
    declare_sources(parser)
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--save", metavar="FILE.xlsx", type=Path, help=tr("disclosure.help_save"))
    action.add_argument("--load", metavar="FILE", type=Path, help=tr("disclosure.help_load"))
    action.add_argument("--confirm", action="store_true", help=tr("disclosure.help_confirm"))
    action.add_argument("--set", choices=[each.value for each in Disclosure], help=tr("disclosure.help_set"))
    parser.add_argument("--grounds", metavar="5,6", help=tr("disclosure.help_grounds"))
    parser.add_argument("--limited-part", metavar="TEXT", help=tr("disclosure.help_limited_part"))
    parser.add_argument("--open-from", metavar="DATE", help=tr("disclosure.help_open_from"))
    parser.add_argument("--reason", metavar="TEXT", default="", help=tr("disclosure.help_reason"))
    parser.add_argument("--by", metavar="NAME", default="", help=tr("disclosure.help_by"))
    parser.add_argument("--on", metavar="YYYY-MM-DD", type=date.fromisoformat, help=tr("disclosure.help_on"))


def disclosure(arguments: Namespace, progress: Progress) -> Outcome:
    is_deciding = bool(arguments.load or arguments.confirm or arguments.set)
    _check_options(arguments, is_deciding=is_deciding)
    settings = load_settings(arguments.settings)
    is_new = is_deciding and not arguments.job.exists()
    inventory, picked = open_sources(
        Namespace(**vars(arguments) | {"job": None}) if is_new else arguments, settings, progress
    )
    cases, findings = cases_in(picked), list(inventory.findings)
    if count := sum(item.record is None for item in picked):
        findings.append(warning("not-reviewed", "", Message("disclosure.unreadable", count=count)))
    if not is_deciding:
        lines = list(_lines(cases))
        if arguments.save:
            save_sheet(cases, arguments.save)
            lines.append(tr("disclosure.saved", path=arguments.save))
        return Outcome(findings, lines, {"records": list(map(_as_data, cases))})
    decided = _decide(arguments, cases, progress)
    if decided.step:
        job = Job(arguments.job) if is_new else load_job(arguments.job)
        save_job(
            replace(
                job, sources=tuple(arguments.sources), steps=(*job.steps, decided.step), guide=inventory.opened.guide
            )
        )
    lines = [str(decided.summary), tr("disclosure.use_job", path=arguments.job)] if decided.step else []
    return Outcome([*findings, *decided.findings], lines, {"kept": decided.kept, "changed": decided.changed})


def _check_options(arguments: Namespace, *, is_deciding: bool) -> None:
    """A forgotten ``--only`` must not open every record."""
    limits = (arguments.grounds, arguments.limited_part, arguments.open_from)
    if arguments.save and arguments.save.exists():
        raise Refusal("file-exists", arguments.save, Message("cli.exists", path=arguments.save))
    if is_deciding and not (arguments.job and arguments.by):
        raise Refusal("usage", "neopack disclosure", Message("disclosure.needs_job"))
    if not (arguments.set and arguments.only) and (arguments.set or any(each is not None for each in limits)):
        raise Refusal("usage", "neopack disclosure", Message("disclosure.needs_only"))


def _decide(arguments: Namespace, cases: Sequence[Case], progress: Progress) -> Decided:
    day = arguments.on or clock.now().date()
    if arguments.load:
        arguments.load.stat()  # a mistyped name means that the command could not run
        return load_sheet(arguments.load, cases, arguments.by, day, progress)
    chosen = [case for case in cases if arguments.set or case.is_due]
    if arguments.set and not chosen:
        raise Refusal("nothing-to-do", "", Message("disclosure.none"))
    limits = (arguments.grounds, arguments.limited_part, arguments.open_from)
    decision = Decision(arguments.set and Disclosure(arguments.set), *limits, arguments.reason)
    return decide([(case, decision) for case in chosen], arguments.by, day)


def _lines(cases: Sequence[Case]) -> Iterator[str]:
    for folder, own in groupby(cases, lambda case: (case.item.folder_id, case.folder_title)):
        yield "  ".join(map(str, folder))
        for case in own:
            terms = " ".join(filter(None, case.terms))
            yield "    " + "  ".join(
                map(str, (case.record.id, case.record.title, f"[{terms}]", case.status, *case.hints))
            )
    yield tr("disclosure.count", count=len(cases), due=sum(case.is_due for case in cases))


def _as_data(case: Case) -> dict[str, object]:
    record, last = case.record, case.record.reclassification
    return {
        "id": str(record.id),
        "folder": str(case.item.folder_id),
        "title": record.title,
        "disclosure": record.disclosure.value,
        "grounds": record.reasons,
        "limited_part": case.terms[2] or None,
        "open_from": case.terms[3] or None,
        "due": case.is_due,
        "reviewed": last and {"by": last.person, "at": last.when.isoformat(), "reason": last.reason},
    }
