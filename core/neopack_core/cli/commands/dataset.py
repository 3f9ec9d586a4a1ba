"""``dataset`` and its subcommands. SQLAlchemy is imported only by those that open a database."""

import getpass
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from neopack_core.cli.commands.pack import declare_pack, pack
from neopack_core.cli.outcome import Outcome
from neopack_core.cli.sources import assignments
from neopack_core.formats.siard.archive import describe
from neopack_core.formats.siard.preview import export_csv
from neopack_core.jobs.datasets import handover
from neopack_core.jobs.datasets.management import store
from neopack_core.jobs.datasets.management.items import SystemClass
from neopack_core.jobs.datasets.management.table import ManagementTable, check_table, facts_of, filled
from neopack_core.jobs.datasets.naming import find
from neopack_core.model.settings import Settings, load_settings
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Refusal, has_errors
from neopack_core.plumbing.messages import Message, size_text, tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media.capacity import parse_capacity
from neopack_core.steps.media.plain_files import write_plain_files
from neopack_core.steps.paperwork.papers import write_papers
from neopack_core.steps.sources.columns import FILE_COLUMNS, Column

if TYPE_CHECKING:
    from neopack_core.jobs.datasets.export.address import Address

T = TypeVar("T")
Job = Callable[[Namespace, Progress], Outcome]

PASSWORD_VARIABLE = "NEOPACK_DATABASE_PASSWORD"


def declare_dataset(parser: ArgumentParser) -> None:
    commands = parser.add_subparsers(metavar="COMMAND", required=True)

    def command(name: str, job: Job, about: str) -> ArgumentParser:
        made = commands.add_parser(name, help=about, description=about)
        made.set_defaults(dataset_command=job)
        return made

    command("tables", _tables, tr("dataset.cli_tables")).add_argument("url", metavar="URL", help=tr("dataset.cli_url"))

    each = command("export", _export, tr("dataset.cli_export"))
    each.add_argument("url", metavar="URL", help=tr("dataset.cli_url"))
    each.add_argument("--out", metavar="FILE.siard", type=Path, required=True, help=tr("dataset.out_file"))
    each.add_argument("--owner", metavar="TEXT", required=True, help=tr("siard.fact_owner"))
    each.add_argument("--timespan", metavar="TEXT", required=True, help=tr("siard.fact_timespan"))
    each.add_argument("--schema", metavar="NAME", action="append", default=[], help=tr("dataset.cli_schema"))
    each.add_argument("--table", metavar="NAME", action="append", default=[], help=tr("dataset.cli_table"))
    about = tr("dataset.cli_attachments")
    each.add_argument(
        "--attachments", metavar=("TABLE.COLUMN", "DIR"), nargs=2, action="append", default=[], help=about
    )
    each.add_argument("--server-path", metavar="PREFIX", default="", help=tr("dataset.cli_server_path"))
    for name in ("name", "description", "archiver"):
        each.add_argument(f"--{name}", metavar="TEXT", default="", help=tr(f"siard.fact_{name}"))
    each.add_argument("--contact", metavar="TEXT", default="", help=tr("dataset.contact"))

    each = command("csv", _csv, tr("dataset.cli_csv"))
    each.add_argument("siard", metavar="FILE.siard", type=Path)
    each.add_argument("--table", metavar="NAME", required=True, help=tr("dataset.table"))
    each.add_argument("--out", metavar="FILE.csv", type=Path, required=True, help=tr("dataset.out_file"))

    each = command("new", _new, tr("dataset.cli_new"))
    each.add_argument("form", metavar="FORM", type=Path, help=tr("dataset.cli_form"))
    each.add_argument("--class", dest="kind", type=str.upper, choices=list("ABCD"), help=tr("dataset.cli_class"))
    each.add_argument("--from", dest="url", metavar="URL", help=tr("dataset.cli_url"))

    each = command("check", _check, tr("dataset.cli_check"))
    each.add_argument("form", metavar="FORM", type=Path, help=tr("dataset.cli_form"))

    each = command("convert", _convert, tr("dataset.cli_convert"))
    each.add_argument("form", metavar="FORM", type=Path, help=tr("dataset.cli_form"))
    each.add_argument("--out", metavar="FILE.{toml,xlsx,pdf}", type=Path, required=True, help=tr("dataset.out_file"))

    each = command("pack", _pack, tr("dataset.cli_pack"))
    declare_pack(each)
    each.add_argument("--form", metavar="FORM", type=Path, required=True, help=tr("dataset.cli_form"))
    each.add_argument("--set", metavar="COLUMN=VALUE", action="append", default=[], help=tr("dataset.cli_set"))

    each = command("media", _media, tr("dataset.cli_media"))
    each.add_argument("siard", metavar="FILE.siard", type=Path)
    each.add_argument("--form", metavar="FORM", type=Path, required=True, help=tr("dataset.cli_form"))
    each.add_argument("--out", metavar="DIR", type=Path, required=True, help=tr("cli.out"))
    each.add_argument("--settings", metavar="FILE", type=Path, help=tr("cli.settings"))
    each.add_argument("--year", metavar="Y", type=int, default=clock.now().year, help=tr("cli.year"))
    each.add_argument("--round", metavar="N", type=int, default=0, help=tr("cli.round"))
    each.add_argument("--capacity", metavar="SIZE", default="dvd", help=tr("cli.capacity"))
    each.add_argument("--iso", action="store_true", help=tr("dataset.images"))


def dataset(arguments: Namespace, progress: Progress) -> Outcome:
    job: Job = arguments.dataset_command
    return job(arguments, progress)


def _connected(url: str, job: Callable[["Address"], T]) -> T:
    """The password is the URL's, the environment's, or asked for once the server has turned down none."""
    from neopack_core.jobs.datasets.export.address import Address
    from neopack_core.jobs.datasets.export.snapshot import LOGIN_REFUSED

    address = Address.parse(url)
    if not (address.file or address.url.password) and PASSWORD_VARIABLE in os.environ:
        address = address.with_password(os.environ[PASSWORD_VARIABLE])
    try:
        return job(address)
    except Refusal as refusal:
        if refusal.finding.code != LOGIN_REFUSED or address.url.password or not (sys.stdin and sys.stdin.isatty()):
            raise
    return job(address.with_password(getpass.getpass(f"{tr('dataset.password')}: ")))


def _tables(arguments: Namespace, progress: Progress) -> Outcome:
    from neopack_core.jobs.datasets.export.snapshot import survey

    found = _connected(arguments.url, survey)
    data = {"product": found.product, "tables": [{"schema": schema, "name": name} for schema, name in found.tables]}
    return Outcome(lines=[found.product, *map(".".join, found.tables)], data=data)


def _export(arguments: Namespace, progress: Progress) -> Outcome:
    from neopack_core.jobs.datasets.export.attachments import PathColumn
    from neopack_core.jobs.datasets.export.job import Request, export

    paths = [PathColumn(column, Path(root), arguments.server_path) for column, root in arguments.attachments]
    needed = (arguments.out, arguments.owner, arguments.timespan, arguments.schema, arguments.table, paths)
    optional = (arguments.name, arguments.description, arguments.archiver, arguments.contact)
    done = _connected(arguments.url, lambda address: export(Request(address, *needed, *optional), progress))
    tables = list(done.database.tables())
    data = {
        "file": str(done.path),
        "tables": [{"schema": table.schema, "name": table.name, "rows": table.rows} for table in tables],
        "attachments": done.attachments,
        "digest": done.database.digests[0].value,
    }
    lines = [
        *(f"{table.label}  {table.rows:,}" for table in tables),
        str(done.summary),
        tr("siard.saved", path=done.path),
    ]
    return Outcome(done.findings, lines, data)


def _csv(arguments: Namespace, progress: Progress) -> Outcome:
    tables = list(describe(arguments.siard).tables())
    table = tables[find(arguments.table, {index: [each.name, each.label] for index, each in enumerate(tables)})]
    rows = export_csv(arguments.siard, table, arguments.out, progress)
    return Outcome(lines=[tr("siard.saved", path=arguments.out)], data={"file": str(arguments.out), "rows": rows})


def _new(arguments: Namespace, progress: Progress) -> Outcome:
    if arguments.form.exists():
        raise Refusal("output-exists", arguments.form, Message("management.exists", path=arguments.form))
    table = ManagementTable(SystemClass(arguments.kind) if arguments.kind else None)
    if arguments.url:
        from neopack_core.jobs.datasets.export.snapshot import survey

        found = _connected(arguments.url, survey)
        table = filled(table, facts_of(found.product, found.name, found.usual, is_whole=True), {})
    store.save_table(table, arguments.form)
    explained = [str(table.system_class.consequence)] if table.system_class else []
    return Outcome(lines=[*explained, tr("siard.saved", path=arguments.form)], data={"file": str(arguments.form)})


def _check(arguments: Namespace, progress: Progress) -> Outcome:
    table, findings = store.load_table(arguments.form)
    findings += check_table(table)
    answers = [
        {"area": heading, "item": name, "text": answer.text, "files": list(map(str, answer.files))}
        for heading, section in table.numbered()
        for name, answer in section.answers.items()
        if answer
    ]
    lines = [] if has_errors(findings) else [tr("management.complete")]
    return Outcome(findings, lines, {"class": table.system_class, "answers": answers})


def _convert(arguments: Namespace, progress: Progress) -> Outcome:
    """An unfinished table is converted too, since that is how it is passed round to be finished."""
    table, findings = store.load_table(arguments.form)
    if arguments.out.exists() and arguments.out.samefile(arguments.form):
        raise Refusal("output-is-source", arguments.out, Message("siard.over_source", path=arguments.out))
    store.save_table(table, arguments.out)
    return Outcome(findings, [tr("siard.saved", path=arguments.out)], {"file": str(arguments.out)})


def _examined(siard: Path, form: Path, progress: Progress) -> handover.Dataset:
    table, findings = store.load_table(form)
    examined = handover.examine(siard, table, progress)
    return replace(examined, findings=[*findings, *examined.findings])


def _pack(arguments: Namespace, progress: Progress) -> Outcome:
    if len(arguments.sources) > 1:
        raise Refusal("usage", arguments.sources[1], Message("dataset.one_archive"))
    given = assignments(arguments.set)
    if own := next((column for column in given if column in (*FILE_COLUMNS, Column.RECORD_TYPE)), None):
        raise Refusal("usage", own, Message("dataset.own_column", name=own))
    examined = _examined(arguments.sources[0], arguments.form, progress)
    if has_errors(examined.findings):
        return Outcome(examined.findings, [tr("cli.nothing_written")], {"media": []})
    arguments.sources = [handover.write_register(examined, given, progress)]
    packed = pack(arguments, progress)
    return replace(packed, findings=[*examined.findings, *packed.findings])


def _media(arguments: Namespace, progress: Progress) -> Outcome:
    settings = load_settings(arguments.settings) if arguments.settings else Settings()
    capacity = parse_capacity(arguments.capacity, 100)
    examined = _examined(arguments.siard, arguments.form, progress)
    findings = list(examined.findings)
    if not has_errors(findings):
        plain_plan = handover.plan_plain(examined, settings, arguments.year, arguments.round, capacity, progress)
        findings += plain_plan.findings
    if has_errors(findings):
        return Outcome(findings, [tr("cli.nothing_written")], {"media": []})
    write_plain_files(plain_plan, arguments.out, progress, images=arguments.iso, paperwork=write_papers)
    media = [
        {"name": lot.name, "path": str(arguments.out / lot.name), "files": len(lot.pieces), "size": lot.size_bytes}
        for lot in plain_plan.media
    ]
    lines = [f"{arguments.out / lot.name}  {size_text(lot.size_bytes)}" for lot in plain_plan.media]
    return Outcome(findings, [*lines, tr("dataset.media_done", count=len(media))], {"media": media})
