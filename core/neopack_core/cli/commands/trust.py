"""``trust``."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from neopack_core.cli.outcome import Outcome
from neopack_core.formats.signing import store
from neopack_core.plumbing.messages import tr
from neopack_core.plumbing.progress import Progress


def declare_trust(parser: ArgumentParser) -> None:
    parser.set_defaults(files=[], fingerprints=[])
    actions = parser.add_subparsers(metavar="ACTION")
    actions.add_parser("list", help=tr("trust.help_list"), description=tr("trust.help_list"))
    add = actions.add_parser("add", help=tr("trust.help_add"), description=tr("trust.help_add"))
    add.add_argument("files", metavar="FILE", type=Path, nargs="+", help=tr("trust.help_files"))
    remove = actions.add_parser("remove", help=tr("trust.help_remove"), description=tr("trust.help_remove"))
    remove.add_argument("fingerprints", metavar="SHA256", nargs="+", help=tr("trust.help_fingerprint"))


def trust(arguments: Namespace, progress: Progress) -> Outcome:
    if arguments.files:
        store.add_entries(store.read_entries(arguments.files))
    for entry in [store.entry_named(fingerprint) for fingerprint in arguments.fingerprints]:
        store.remove_entry(entry)
    entries = store.list_entries()
    lines = [line for entry in entries for line in (_line(entry), f"    SHA-256 {entry.fingerprint}")]
    listed = [
        {"kind": e.kind, "name": e.name, "until": e.until and e.until.isoformat(), "sha256": e.fingerprint}
        for e in entries
    ]
    return Outcome(list(store.store_faults(entries)), lines or [tr("trust.empty")], {"trusted": listed})


def _line(entry: store.Entry) -> str:
    return f"{entry.kind_label}  {entry.name}" + (f"  ~{entry.until:%Y-%m-%d}" if entry.until else "")
