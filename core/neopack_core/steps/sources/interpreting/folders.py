"""Reads the folder's columns of an entry."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

from neopack_core.model.codes import Repository, Retention, Scheme, System
from neopack_core.model.identifiers import FolderId
from neopack_core.model.records import Folder
from neopack_core.model.settings import Register
from neopack_core.steps.sources import values
from neopack_core.steps.sources.columns import FOLDER_COLUMNS, Column
from neopack_core.steps.sources.entry import Entry
from neopack_core.steps.sources.interpreting.fields import Fault, Fields
from neopack_core.steps.sources.interpreting.origins import estimated, estimates_remark

# M73 and M74: what stands for the task of an old system's folder that has none.
_NO_OLD_TASK, _NO_OLD_TASK_NAME = "99999999", "구전자문서"
_FOR_THE_ARCHIVE = (Retention.YEARS_30, Retention.SEMI_PERMANENT, Retention.PERMANENT, Retention.NONE)


@dataclass(frozen=True, slots=True)
class FolderReading:
    """What a fault kept from being read is None."""

    system: System | None
    department: str | None
    years: range
    id: FolderId | None
    folder: Folder | None
    faults: tuple[Fault, ...]
    assumed: Mapping[Column, str]


def spelling(entry: Entry) -> Hashable:
    """Equal for entries whose folders read alike."""
    details = entry.details
    known = (id(details.folder_extra), details.folder_opened, details.folder_closed)
    return *map(entry.values.get, FOLDER_COLUMNS), *known, estimated(entry, of_folder=True)


def read_folder(entry: Entry, answers: Register) -> FolderReading:
    fields = Fields(entry)
    system = fields.read_or_assume(Column.SYSTEM, values.system, System.RECORDS_MANAGEMENT)
    system_name = values.system_name(fields.text(Column.SYSTEM)) if system is System.OTHER else ""
    if system is System.OTHER and not system_name:
        system_name = fields.assumed[Column.SYSTEM] = System.OTHER.value
    department = fields.read(Column.DEPARTMENT_CODE, values.organisation_code)
    department_name = fields.read(Column.DEPARTMENT, values.free_text)
    task = fields.read(Column.TASK_ID, values.task_id)
    year = fields.read(Column.YEAR, values.year)
    serial = fields.read(Column.FOLDER_SERIAL, lambda text: values.identifier_part(text, 6))
    volume = fields.read(Column.VOLUME, lambda text: values.small_number(text, 3), "")
    title = fields.read(Column.FOLDER_TITLE, values.free_text)
    task_name = _task_name(fields, task, title)
    end_year = fields.read(Column.END_YEAR, values.year)
    retention = fields.read(Column.RETENTION, lambda text: values.retention(text, answers.retention_30))
    scheme, repository = _scheme(fields, system, task), _repository(fields, retention)
    folder_id = folder = None
    if system and department and task and year and serial and volume is not None:
        folder_id = FolderId(system, department, task, year, serial, volume)
    if folder_id and department_name and title and task_name and end_year and retention and scheme and repository:
        # The source's exact times stand, unless the years were mended away from them. A task card outlasts a year,
        # so it may have been opened before the one that is sent.
        opened, closed = entry.details.folder_opened, entry.details.folder_closed
        folder = Folder(
            folder_id,
            title,
            department_name,
            task_name,
            end_year,
            retention,
            extra=entry.details.folder_extra,
            scheme=scheme,
            repository=repository,
            system_name=system_name,
            opened=opened if opened and opened.year <= folder_id.year else None,
            closed=closed if closed and closed.year == end_year else None,
            remarks=estimates_remark(estimated(entry, of_folder=True)),
        )
    years = range(year, max(year, end_year or year) + 1) if year else range(0)
    return FolderReading(system, department, years, folder_id, folder, tuple(fields.faults), fields.assumed)


def _task_name(fields: Fields, task: str | None, title: str | None) -> str | None:
    if task == _NO_OLD_TASK:
        return fields.read(Column.TASK, values.free_text, _NO_OLD_TASK_NAME)
    if title:
        return fields.read_or_assume(Column.TASK, values.free_text, title)
    return fields.read(Column.TASK, values.free_text)


def _scheme(fields: Fields, system: System | None, task: str | None) -> Scheme | None:
    """M27 gives a business system a BRM 단위과제, and a document system a 단위업무, whose code has 8 characters."""
    if system is System.OLD_E_DOCUMENT:
        return fields.read_or_assume(Column.SCHEME, values.scheme, Scheme.OFFICIAL_DOCUMENTS)
    if system is None or task is None or system.is_business:
        return fields.read(Column.SCHEME, values.scheme, Scheme.BRM)
    if len(task) == 8 or (system is System.E_DOCUMENT and len(task) < 8):
        return fields.read(Column.SCHEME, values.scheme, Scheme.RECORDS_SCHEDULE)
    return fields.read_or_assume(Column.SCHEME, values.scheme, Scheme.BRM if len(task) > 8 else Scheme.RECORDS_SCHEDULE)


def _repository(fields: Fields, retention: Retention | None) -> Repository | None:
    """What is kept for 30 years or more ends at the archive. For the rest, only its being sent there suggests so."""
    if retention is None or retention in _FOR_THE_ARCHIVE:
        return fields.read(Column.REPOSITORY, values.repository, Repository.ARCHIVE)
    return fields.read_or_assume(Column.REPOSITORY, values.repository, Repository.ARCHIVE)
