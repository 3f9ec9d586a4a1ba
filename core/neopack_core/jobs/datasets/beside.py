"""What lies beside a SIARD file and belongs to it: the collected attachments, and the list of their hashes."""

import csv
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from neopack_core.formats.siard.archive import leads_outside
from neopack_core.formats.tables import writing as spreadsheet
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Finding, Refusal, error, explain, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media.checksums import sha256_of

_HEADINGS = ("table", "column", "value", "file", "size", "sha256")


def attachment_folder(siard: Path) -> Path:
    return siard.with_name(f"{siard.stem}_attachments")


def attachment_list(siard: Path) -> Path:
    return siard.with_name(f"{siard.stem}_attachments.csv")


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """The place in which ``folder`` is put together. Whatever is not renamed from there is removed."""
    staged = folder.with_name(folder.name + files.PARTIAL_SUFFIX)
    shutil.rmtree(files.long_path(staged), ignore_errors=True)
    try:
        yield staged
    finally:
        shutil.rmtree(files.long_path(staged), ignore_errors=True)


def write_list(siard: Path, rows: Iterable[Sequence[spreadsheet.Cell]]) -> None:
    """A file that was missing has its row too, with no hash. Paths start with ./ so that none looks like a formula."""
    spreadsheet.write_csv(attachment_list(siard), [_HEADINGS, *rows])


def checked_attachments(siard: Path, progress: Progress) -> tuple[list[str], list[Finding]]:
    """The paths of the collected files within their folder, and whatever has changed since they were collected."""
    listed, folder = attachment_list(siard), files.long_path(attachment_folder(siard))
    if not (listed.exists() or folder.exists()):
        return [], []
    try:
        with listed.open(encoding="utf-8-sig", newline="") as stream:
            rows = list(csv.DictReader(stream))
        hashes = {row["file"].removeprefix("./"): row["sha256"] for row in rows if row["file"]}
        if any(map(leads_outside, hashes)):
            raise ValueError(listed)
    except (ValueError, KeyError, csv.Error) as failure:
        raise Refusal("attachment-list", listed, Message("dataset.list_damaged", path=listed)) from failure
    findings = []
    if missing := sum(not row["file"] for row in rows):
        findings.append(warning("attachment-missing", listed, Message("dataset.never_collected", count=missing)))
    for name in progress.over(Message("dataset.checking_attachments"), list(hashes)):
        try:
            if sha256_of(folder / name, progress) != hashes[name]:
                findings.append(error("attachment-changed", name, Message("dataset.attachment_changed", name=name)))
        except OSError as failure:
            findings.append(explain(failure, attachment_folder(siard) / name))
    return list(hashes), findings
