"""``show``."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from neopack_core.cli.outcome import Outcome
from neopack_core.cli.sources import assignments, declare_guide, guide_of
from neopack_core.formats.archive_messages.viewing import is_message_file
from neopack_core.formats.siard.recognise import is_siard
from neopack_core.jobs.browse.listing import Listing, list_path
from neopack_core.model.settings import Settings, load_settings
from neopack_core.plumbing.messages import size_text, tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources.guide import Guide


def declare_show(parser: ArgumentParser) -> None:
    parser.add_argument("path", metavar="PATH", type=Path, help=tr("cli.path"))
    parser.add_argument("--settings", metavar="FILE", type=Path, help=tr("cli.settings"))
    declare_guide(parser)


def show(arguments: Namespace, progress: Progress) -> Outcome:
    if is_message_file(arguments.path):
        from neopack_core.cli.commands.replies import show_message

        return show_message(arguments.path)
    if is_siard(arguments.path):
        return _show_tables(arguments.path)
    settings = load_settings(arguments.settings) if arguments.settings else Settings()
    guide = guide_of(arguments, [arguments.path], Guide())
    listing = list_path(arguments.path, settings.register, progress, assignments(arguments.default), guide)
    return Outcome(listing.findings, list(_lines(listing)), {"folders": [asdict(folder) for folder in listing.folders]})


def _show_tables(path: Path) -> Outcome:
    from neopack_core.formats.siard.archive import describe

    tables = list(describe(path).tables())
    lines = [f"{table.label}  {tr('browse.table_rows', count=table.rows)}" for table in tables]
    return Outcome([], lines, {"tables": [{"schema": t.schema, "name": t.name, "rows": t.rows} for t in tables]})


def _lines(listing: Listing) -> Iterator[str]:
    for folder in listing.folders:
        yield f"{folder.id}  {folder.title}  [{folder.retention}]"
        for record in folder.records:
            yield f"  {record.id}  {record.created[:10]}  {record.title}  [{record.disclosure}]"
            yield from (f"      {f.name}  {'?' if f.size is None else size_text(f.size)}" for f in record.files)
