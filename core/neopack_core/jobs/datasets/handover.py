"""Readies a checked archive, its attachments and its management table for the media: as a record, or as plain files."""

import os
import shutil
import zipfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from neopack_core.formats.siard.archive import describe
from neopack_core.formats.siard.check import check_siard
from neopack_core.formats.siard.model import Database
from neopack_core.formats.tables import writing as spreadsheet
from neopack_core.jobs.datasets import beside
from neopack_core.jobs.datasets.management import items, store
from neopack_core.jobs.datasets.management.table import Answer, ManagementTable, Section, check_table
from neopack_core.jobs.datasets.record import DatasetRecord, record_of, title_of
from neopack_core.model.settings import Settings
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Finding, Refusal
from neopack_core.plumbing.home import data_directory
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.names import FreeNames
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media.capacity import Capacity
from neopack_core.steps.media.checksums import digest_of_values
from neopack_core.steps.media.media_set import Cover
from neopack_core.steps.media.plain_files import Bundle, Piece, PlainPlan, plan_plain_files
from neopack_core.steps.sources.columns import REQUIRED, Column
from neopack_core.steps.sources.registers.reading import ESTIMATES

_TABLE_NAME = "관리기준표"


@dataclass(frozen=True, slots=True)
class Dataset:
    """``attachments`` are paths within the folder beside the archive."""

    siard: Path
    database: Database
    table: ManagementTable
    attachments: Sequence[str]
    findings: Sequence[Finding]

    @property
    def title(self) -> str:
        return title_of(self.database, self.table)

    def record(self, given: Mapping[Column, str]) -> DatasetRecord:
        return record_of(self.database, self.table, given)


def examine(
    siard: Path, table: ManagementTable, progress: Progress, checked: Sequence[Finding] | None = None
) -> Dataset:
    """Checks all three parts. ``checked`` is the outcome of ``check_siard``, if that has just been run."""
    database = describe(siard)
    attachments, findings = beside.checked_attachments(siard, progress)
    findings += check_siard(siard, progress) if checked is None else checked
    return Dataset(siard.absolute(), database, table, attachments, [*check_table(table), *findings])


def _made_once(folder: Path, make: Callable[[Path], object]) -> Path:
    """The folder's name says what it was made from, so that a repeated run finds the same bytes and can resume.

    It is made again if anything in it has been touched, since whatever lies there goes on the media.
    """
    stamp = folder.with_suffix(".made")

    def state() -> bytes:
        return _mark(sorted(folder.iterdir())).encode("ascii")

    if folder.is_dir():
        if stamp.is_file() and stamp.read_bytes() == state():
            return folder
        shutil.rmtree(files.long_path(folder))
    with beside.staging(folder) as staged:
        staged.mkdir()
        make(staged)
        files.rename(staged, folder)
    files.write_bytes(stamp, state())
    return folder


def _mark(paths: Sequence[Path], *more: object) -> str:
    return digest_of_values((*((str(p), p.stat().st_size, p.stat().st_mtime_ns) for p in paths), *more))[:8]


def _table_files(dataset: Dataset, work: Path, progress: Progress) -> list[Path]:
    """The table as XLSX and PDF, and copies of its attachments."""
    table = dataset.table

    def make(folder: Path) -> None:
        names = FreeNames(folder)
        sheet, printed = names.take(f"{_TABLE_NAME}.xlsx"), names.take(f"{_TABLE_NAME}.pdf")
        copies = {path: names.take(path.name) for path in table.files}
        for path in progress.over(Message("dataset.preparing"), table.files):
            shutil.copyfile(path, copies[path])
        sections = [
            Section(s.area, {n: Answer(a.text, tuple(copies[p] for p in a.files)) for n, a in s.answers.items()})
            for s in table.sections
        ]
        for path in (sheet, printed):
            store.save_table(ManagementTable.of(table.system_class, sections), path)

    folder = _made_once(work / f"table_{_mark(table.files, store.as_toml(table, work))}", make)
    return sorted(folder.iterdir(), key=lambda path: (path.stem != _TABLE_NAME, path.name))


def _attachment_zip(dataset: Dataset, work: Path, progress: Progress) -> Path:
    """A record's files have names but no folders, and the paths are what ties these to their rows."""
    source = files.long_path(beside.attachment_folder(dataset.siard))

    def make(folder: Path) -> None:
        with (
            files.atomic_write(folder / f"{source.name}.zip") as stream,
            zipfile.ZipFile(stream, "w", strict_timestamps=False) as container,
        ):
            for name in progress.over(Message("dataset.preparing"), dataset.attachments):
                container.write(source / name, name)

    mark = _mark([beside.attachment_list(dataset.siard)])
    return _made_once(work / f"attachments_{mark}", make) / f"{source.name}.zip"


def work_folder(siard: Path) -> Path:
    """Beside the archive, or in neopack's own folder if the archive is on a disc."""
    base = siard.parent if os.access(siard.parent, os.W_OK) else data_directory()
    return base / f"{siard.stem}_transfer"


def write_register(dataset: Dataset, given: Mapping[Column, str], progress: Progress) -> Path:
    """A register of one record of type 데이터세트, for the main job."""
    known = dataset.record(given)
    record = dict(known.values)
    if lacking := [column for column in REQUIRED if not record.get(column, "").strip()]:
        raise Refusal("record-incomplete", lacking[0], Message("dataset.record_lacks", names=", ".join(lacking)))
    work = work_folder(dataset.siard)
    work.mkdir(parents=True, exist_ok=True)
    attached = _table_files(dataset, work, progress)
    if dataset.attachments:
        attached.append(_attachment_zip(dataset, work, progress))
    if beside.attachment_list(dataset.siard).exists():
        attached.append(beside.attachment_list(dataset.siard))
    record |= {Column.BODY: str(dataset.siard), Column.ATTACHMENTS: "|".join(map(str, attached))}
    row = {column.value: str(record[column]) for column in Column if column in record}
    if known.estimated:
        row[ESTIMATES] = ", ".join(column for column in Column if column in known.estimated)
    cells = list(row.values())
    register = work / f"register_{_mark([], *row, *cells)}.xlsx"
    if not register.exists():
        headings = [spreadsheet.Heading(heading) for heading in row]
        spreadsheet.write_xlsx(register, spreadsheet.Worksheet("목록", headings, [cells]))
    return register


def plan_plain(
    dataset: Dataset, settings: Settings, year: int, round_number: int, capacity: Capacity, progress: Progress
) -> PlainPlan:
    """The files as they are, unsigned."""
    siard, work, sender = dataset.siard, work_folder(dataset.siard), settings.sender
    work.mkdir(parents=True, exist_ok=True)
    pieces = [Piece(siard.name, siard, records=1)]
    pieces += (Piece(f"{_TABLE_NAME}/{path.name}", path) for path in _table_files(dataset, work, progress))
    if (listed := beside.attachment_list(siard)).exists():
        folder = beside.attachment_folder(siard)
        pieces.append(Piece(listed.name, listed))
        pieces += (Piece(f"{folder.name}/{name}", files.long_path(folder / name)) for name in dataset.attachments)
    cover = Cover(
        dataset.title,
        settings.agency.name or dataset.table.text(items.AGENCY),
        year,
        round_number,
        settings.agency.code,
        sender.department,
        sender.position,
        sender.name,
    )
    return plan_plain_files("dataset", cover, [Bundle(dataset.title, pieces)], capacity)
