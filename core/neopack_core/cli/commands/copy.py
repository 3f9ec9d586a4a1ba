"""``copy``."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from neopack_core.cli.outcome import Outcome
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message, size_text, tr
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.burning.burn import SPOILED
from neopack_core.steps.burning.stick import copy_media
from neopack_core.steps.media.media_set import output_folder_of


def declare_copy(parser: ArgumentParser) -> None:
    parser.add_argument("source", metavar="SPLIT", type=Path, help=tr("burn.help_split"))
    parser.add_argument("--to", "--out", metavar="DIR", type=Path, required=True, help=tr("burn.help_to"))
    parser.add_argument("--medium", metavar="N", action="append", default=[], help=tr("burn.help_medium"))


def copy(arguments: Namespace, progress: Progress) -> Outcome:
    source = files.long_path(arguments.source)
    source.stat()
    if (out := output_folder_of(source)) is None:
        raise Refusal("not-an-output", source, Message("media.not_an_output", path=source))
    names = arguments.medium if source == out else [source.name.removesuffix(".iso")]
    try:
        copied = copy_media(out, names, arguments.to, progress)
    except Refusal as refusal:
        if refusal.finding.code not in SPOILED:
            raise
        return Outcome([refusal.finding], data={"copied": [], "verified": False})
    lines = [tr("burn.copied", name=v.name, size=size_text(v.size_bytes), path=root) for v, root in copied.media]
    media = [{"name": v.name, "path": str(root), "size": v.size_bytes} for v, root in copied.media]
    return Outcome(copied.findings, [*lines, tr("burn.remove_safely")], {"copied": media, "verified": True})
