"""``verify``."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from neopack_core.cli.outcome import Outcome
from neopack_core.formats.neo.verify import criteria_for
from neopack_core.model.settings import Settings, load_settings
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.medium import Verification, verify_paths
from neopack_core.steps.checks.sets import read_sightings, write_sightings


def declare_verify(parser: ArgumentParser) -> None:
    parser.add_argument("paths", metavar="PATH", type=Path, nargs="+", help=tr("medium.help_paths"))
    parser.add_argument("--settings", metavar="FILE", type=Path, help=tr("cli.settings"))
    parser.add_argument("--trust", metavar="CERT", type=Path, action="append", default=[], help=tr("medium.help_trust"))
    parser.add_argument("--set", metavar="FILE", type=Path, help=tr("medium.help_set"))


def verify(arguments: Namespace, progress: Progress) -> Outcome:
    settings = load_settings(arguments.settings) if arguments.settings else Settings()
    earlier = read_sightings(arguments.set) if arguments.set else None
    result = verify_paths(arguments.paths, criteria_for(settings, arguments.trust), progress, earlier=earlier)
    if arguments.set:
        write_sightings(arguments.set, result.media.media)
    verdict = tr("medium.sound_so_far") if earlier is not None and result.lacks_only_media else str(result.verdict)
    return Outcome(result.findings, [*map(str, filter(None, [result.standing])), verdict], _as_data(result))


def _as_data(result: Verification) -> dict[str, object]:
    return {
        "packages": result.packages,
        "files": result.files,
        "messages": result.messages,
        "archives": result.archives,
        "media": [
            {"name": each.name, "number": each.number, "total": each.total or None, "run": each.run, "path": each.where}
            for each in result.media.media
            if each.name
        ],
        "missing": list(result.media.missing),
        "verdicts": [
            {"file": str(each.file), "id": each.id, **(each.verdict.as_json() if each.verdict else {})}
            | {"passed": not any(finding.is_error for finding in each.findings)}
            for each in result.judged
        ],
    }
