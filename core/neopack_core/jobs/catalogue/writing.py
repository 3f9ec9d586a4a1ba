"""Writes a catalogue in any format. Files get their names only after they have been read back and found equal."""

import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from neopack_core.jobs.catalogue import dbf_writer, excel_writer, xml_writer
from neopack_core.jobs.catalogue.formats import FORMATS, Format
from neopack_core.jobs.catalogue.model import Catalogue, Row, pack, unpack
from neopack_core.jobs.catalogue.reading import rows_as_stored
from neopack_core.jobs.catalogue.review import as_findings, find_faults
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Finding, Refusal, has_errors, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress


@dataclass(frozen=True, slots=True)
class Part:
    """One file of a catalogue, with its memo file if it has one, and the indexes of its rows."""

    files: Sequence[Path]
    rows: Sequence[int]


@dataclass(frozen=True, slots=True)
class Written:
    """There are no ``parts`` if the format cannot hold some value."""

    parts: Sequence[Part]
    findings: Sequence[Finding]


def format_of(out: Path) -> Format:
    if (found := FORMATS.get(out.suffix.lower().lstrip("."))) is None:
        raise Refusal("bad-option", out, Message("catalogue.unknown_format", path=out))
    return found


def write_catalogue(catalogue: Catalogue, out: Path, progress: Progress, room_bytes: int | None = None) -> Written:
    """What one file cannot hold continues in ``NAME.part2.EXT`` and so on."""
    target = format_of(out)
    progress.start(Message("catalogue.measuring"), len(catalogue))
    findings = as_findings(catalogue, find_faults(catalogue, target.faults_of, progress))
    if has_errors(findings):
        return Written((), findings)
    widths = dbf_writer.field_widths(catalogue, progress.silent()) if target.name == "dbf" else []
    shares = target.parts(catalogue, widths, room_bytes) or [range(0)]
    parts = [Part(_files(out, number), rows) for number, rows in enumerate(shares, 1)]
    _protect_sources(catalogue, parts)
    staging = out.with_name(out.name + files.PARTIAL_SUFFIX)
    staging.mkdir(parents=True, exist_ok=True)
    try:
        for part in parts:
            draft = staging / part.files[0].name
            _write(draft, target, catalogue, part.rows, widths, progress)
            _read_back(draft, target, catalogue, part.rows, progress)
        for path in reversed([path for part in parts for path in part.files]):
            files.rename(staging / path.name, path)
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    if len(parts) > 1:
        message = Message("catalogue.continued", count=len(parts), name=parts[1].files[0].name)
        findings.append(warning("continued", out, message))
    if (stale := _files(out, len(parts) + 1)[0]).exists():
        findings.append(warning("stale-part", stale, Message("catalogue.stale_part", path=stale)))
    return Written(parts, findings)


def _files(out: Path, number: int) -> list[Path]:
    path = out if number == 1 else out.with_stem(f"{out.stem}.part{number}")
    return [path, dbf_writer.memo_path(path)] if path.suffix.lower() == ".dbf" else [path]


def _protect_sources(catalogue: Catalogue, parts: Sequence[Part]) -> None:
    sources = {origin.path for origin in catalogue.origins}
    sources |= {dbf_writer.memo_path(path) for path in sources if path.suffix.lower() == ".dbf"}
    for path in (path for part in parts for path in part.files):
        if path.is_dir():
            raise Refusal("not-a-file", path, Message("common.not_a_file", path=path))
        if path.exists() and any(source.exists() and path.samefile(source) for source in sources):
            raise Refusal("bad-option", path, Message("catalogue.is_the_source", path=path))


def _write(
    path: Path, target: Format, catalogue: Catalogue, indexes: Sequence[int], widths: Sequence[int], progress: Progress
) -> None:
    structure = catalogue.structure
    rows: Iterator[Row] = map(catalogue.row, progress.over(Message("catalogue.writing", name=path.name), indexes))
    if target.name == "dbf":
        dbf_writer.write_dbf(path, structure, widths, rows, len(indexes))
    elif target.name == "xml":
        xml_writer.write_xml(path, structure, rows, len(indexes))
    elif target.name == "xlsx":
        excel_writer.write_xlsx(path, structure, rows)
    else:
        excel_writer.write_xls(path, structure, rows)


def _read_back(path: Path, target: Format, catalogue: Catalogue, indexes: Sequence[int], progress: Progress) -> None:
    fields = catalogue.structure.fields
    with rows_as_stored(path, target.name, progress) as stored:
        for index in progress.over(Message("catalogue.reading_back", name=path.name), indexes):
            row, meant = next(stored, []), catalogue.packed[index]
            found = pack([*row, *[""] * (len(fields) - len(row))])
            if found != meant and found != pack(map(target.kept, fields, unpack(meant))):
                message = Message("catalogue.differs", format=target.name.upper())
                raise Refusal("read-back", path.name, message, catalogue.place(index))
        if next(stored, None) is not None:
            raise Refusal("read-back", path.name, Message("catalogue.differs", format=target.name.upper()))
