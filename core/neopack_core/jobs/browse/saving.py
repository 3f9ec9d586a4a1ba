"""Saves every original below some items of the viewer's tree."""

from collections.abc import Sequence
from pathlib import Path

from neopack_core.jobs.browse.documents import plain_pair
from neopack_core.jobs.browse.extract import Extraction, extract_packages, record_directory, save_originals
from neopack_core.jobs.browse.shelf import Item, Kind, Shelf
from neopack_core.plumbing import files
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress


def save_all(shelf: Shelf, items: Sequence[Item], out: Path, progress: Progress) -> Extraction:
    """One record's files go straight into ``out``, and those of more into ``<folder>/<record>/``, as ``extract`` does."""
    flat = len(items) == 1 and items[0].kind not in (Kind.MEDIUM, Kind.FOLDER)
    records = [i for i in shelf.walk(items, progress.silent()) if i.kind in (Kind.RECORD, Kind.COMPONENT)]
    packed = extract_packages([item.file for item in records if item.file], out, progress, flat=flat)
    written, findings = list(packed.files), [*packed.findings, *(f for item in records for f in item.findings)]
    unpacked = [(item, item.folder, item.record) for item in records if item.folder and item.record and not item.file]
    others = [plain_pair(item.file) for item in items if item.kind is Kind.FILE and item.file]
    total = sum(record.size_bytes for *_, record in unpacked) + sum(pair.original.size_bytes or 0 for pair in others)
    files.require_space(out, total)
    progress.start(Message("stage.extracting"), total, in_bytes=True)
    for item, folder, record in unpacked:
        directory = out if flat else record_directory(out, str(folder.id), str(record.id))
        written += save_originals(shelf.pairs(item, progress), str(record.id), directory, findings, progress)
    written += save_originals(others, str(out), out, findings, progress)
    return Extraction(tuple(written), tuple(findings))
