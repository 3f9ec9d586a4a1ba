"""``cache``."""

from argparse import ArgumentParser, Namespace

from neopack_core.cli.outcome import Outcome
from neopack_core.formats.documents import cache as copies
from neopack_core.plumbing.findings import warning
from neopack_core.plumbing.messages import Message, size_text, tr
from neopack_core.plumbing.progress import Progress


def declare_cache(parser: ArgumentParser) -> None:
    parser.add_argument("action", nargs="?", choices=("show", "clear"), default="show", help=tr("preservation.action"))


def cache(arguments: Namespace, progress: Progress) -> Outcome:
    is_clearing = arguments.action == "clear"
    removed = copies.Usage()
    if is_clearing:
        copies.release()  # this process has no job of its own
        removed = copies.clear()
    left, path = copies.usage(), copies.directory()
    lines = [tr("preservation.cleared", count=removed.copies, size=size_text(removed.size_bytes))] * is_clearing
    limit = size_text(copies.LIMIT_BYTES)
    lines += [tr("preservation.usage", count=left.copies, size=size_text(left.size_bytes), limit=limit), str(path)]
    in_use = [warning("cache-in-use", path, Message("preservation.in_use", count=left.copies))]
    data = {"path": str(path), "copies": left.copies, "size": left.size_bytes, "limit": copies.LIMIT_BYTES}
    return Outcome(in_use if is_clearing and left.copies else [], lines, {"cache": data | {"removed": removed.copies}})
