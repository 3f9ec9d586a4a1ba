"""Checks a SIARD file. Each finding has the number of the requirement that it breaks."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from importlib.resources.abc import Traversable

from neopack_core.formats.siard import digests
from neopack_core.formats.siard.archive import Archive, open_archive
from neopack_core.formats.siard.check_keys import KeyLedger
from neopack_core.formats.siard.check_rows import check_rows
from neopack_core.formats.siard.check_schemas import check_metadata, check_table_schema
from neopack_core.formats.siard.tally import Tally
from neopack_core.plumbing.findings import Finding, Refusal, error, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*(\.[A-Za-z0-9_]+)?")


def check_siard(file: Traversable, progress: Progress) -> list[Finding]:
    """Every fault of the archive. One that cannot be opened safely has that as its only finding."""
    try:
        with open_archive(file) as archive:
            return [
                *_check_layout(archive),
                *check_metadata(archive),
                *_check_digests(archive, progress),
                *_check_content(archive, progress),
            ]
    except Refusal as refusal:
        return [refusal.finding]


def _check_layout(archive: Archive) -> Iterator[Finding]:
    file, database = archive.file, archive.database
    if not file.name.lower().endswith(".siard"):
        yield error("G_4.1-5", file, Message("siard.extension"))
    marker = f"header/siardversion/{database.version}/"
    if database.version != "1.0" and marker not in archive.entries:
        yield error("P_4.2-4", file, Message("siard.missing_entry", name=marker))
    tables = {table.folder: table for table in database.tables()}
    schemas = {schema.folder for schema in database.schemas}
    tally = Tally(file)
    for name, count in Counter(entry.filename for entry in archive.listed).items():
        parts = name.rstrip("/").split("/")
        is_file = not name.endswith("/")
        table = tables.get("/".join(parts[:3]))
        if count > 1:
            tally.add("G_4.1-1", Message("siard.twice", name=name))
        if not name.startswith("header/siardversion/") and not all(map(_NAME.fullmatch, parts)):
            tally.add("P_4.2-6", Message("siard.bad_name", name=name))
        if parts[0] not in ("content", "header") or (is_file and len(parts) == 1):
            tally.add("P_4.2-1", Message("siard.stray", name=name))
        elif parts[0] == "header" or len(parts) == 1:
            continue
        elif is_file and len(parts) < 4:
            tally.add("P_4.2-2", Message("siard.stray", name=name))
        elif parts[1] not in schemas or (len(parts) > 2 and table is None):
            tally.add("P_4.3-1", Message("siard.undescribed", name=name))
        elif table and is_file and len(parts) == 4 and name not in (table.entry("xml"), table.entry("xsd")):
            tally.add("P_4.2-3", Message("siard.stray", name=name))
    yield from tally.findings()


def _check_digests(archive: Archive, progress: Progress) -> Iterator[Finding]:
    known = {digest for digest in archive.database.digests if digest.algorithm in digests.ALGORITHMS}
    end = min(entry.header_offset for entry in archive.listed if entry.filename.startswith("header/"))
    if not known:
        yield warning("M_5.1-1", archive.file, Message("siard.no_digest"))
    elif any(entry.header_offset > end for entry in archive.listed if entry.filename.startswith("content/")):
        yield error("M_5.1-1", archive.file, Message("siard.digest_misses"))
        return
    for algorithm in sorted({digest.algorithm for digest in known}):
        progress.start(Message("siard.hashing"), end, in_bytes=True)
        with archive.file.open("rb") as stream:
            found = digests.digest_of_start(stream, max(0, end), algorithm, progress)
        if not all(digests.spells(digest.value, found) for digest in known if digest.algorithm == algorithm):
            # Annex B says what the digest covers for version 2 only.
            report = warning if archive.database.version == "1.0" else error
            yield report("M_5.1-1", archive.file, Message("siard.wrong_digest", algorithm=algorithm))


def _check_content(archive: Archive, progress: Progress) -> Iterator[Finding]:
    size = sum(entry.file_size for name, entry in archive.entries.items() if name.startswith("content/"))
    progress.start(Message("siard.checking"), size, in_bytes=True)
    with closing(KeyLedger(archive.database)) as keys:
        for table in archive.database.tables():
            schema, findings = check_table_schema(archive, table)
            yield from findings
            yield from check_rows(archive, table, schema, keys, progress)
        progress.start(Message("siard.checking_keys"))
        yield from keys.findings(progress)
