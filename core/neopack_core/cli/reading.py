"""``verify``, ``show`` and ``extract``."""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import asdict

from neopack_core.browse import extract as extracting
from neopack_core.browse.listing import Listing, list_path
from neopack_core.checks.medium import verify_path
from neopack_core.cli.outcome import Outcome
from neopack_core.messages import size_text, tr
from neopack_core.neo.verify import Criteria
from neopack_core.progress import Progress
from neopack_core.settings import Settings, load_settings


def _settings(arguments: Namespace) -> Settings:
    return load_settings(arguments.settings) if arguments.settings else Settings()


def verify(arguments: Namespace, progress: Progress) -> Outcome:
    result = verify_path(arguments.path, Criteria(_settings(arguments).archive.schema), progress)
    line = tr("cli.passed" if result.passed else "cli.failed", count=result.packages)
    return Outcome(result.findings, [line], {"packages": result.packages})


def show(arguments: Namespace, progress: Progress) -> Outcome:
    listing = list_path(arguments.path, _settings(arguments).register, progress)
    return Outcome(listing.findings, list(_lines(listing)), {"folders": [asdict(folder) for folder in listing.folders]})


def _lines(listing: Listing) -> Iterator[str]:
    for folder in listing.folders:
        yield f"{folder.id}  {folder.title}  [{folder.retention}]"
        for record in folder.records:
            yield f"  {record.id}  {record.created[:10]}  {record.title}  [{record.disclosure}]"
            yield from (f"      {f.name}  {'?' if f.size is None else size_text(f.size)}" for f in record.files)


def extract(arguments: Namespace, progress: Progress) -> Outcome:
    result = extracting.extract(arguments.path, arguments.out, progress)
    line = tr("cli.extracted", count=len(result.files), path=arguments.out)
    return Outcome(result.findings, [line], {"files": [str(path) for path in result.files]})
