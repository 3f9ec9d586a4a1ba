"""Tries worker processes, the folders that neopack writes to, the ledger and the database drivers."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from neopack_core.jobs.datasets.export.drivers import check_drivers
from neopack_core.jobs.doctor.lines import Grade, Line
from neopack_core.ledger import queries, store
from neopack_core.model.remembered import recall_preferences
from neopack_core.plumbing import files, processes
from neopack_core.plumbing.findings import Refusal, explain
from neopack_core.plumbing.home import data_directory
from neopack_core.plumbing.messages import Message, size_text
from neopack_core.plumbing.progress import Progress
from neopack_core.plumbing.uncached import read_uncached
from neopack_core.steps.burning.stick import FAT, file_system
from neopack_core.steps.media.capacity import DISCS

# Over Windows' 260 characters, with no name over Linux's 255 bytes.
LONG_PATH = Path(*["기록물 똠 " + "가" * 60] * 4)
_WORKING_ROOM_BYTES = 2_000_000_000


def try_workers(progress: Progress) -> Iterator[Line]:
    if (os.cpu_count() or 1) == 1:
        yield Line("workers", "one core", Grade.NOTE, Message("doctor.one_core"))
        return
    count = processes.MANY_FILES
    if os.getpid() in set(processes.map_in_workers(_process_id, range(count), [1] * count, progress)):
        yield Line("workers", "spawn", Grade.WARNING, Message("doctor.workers_lost"))
    else:
        yield Line("workers", "spawn", Grade.GOOD, Message("doctor.workers_good"), f"{os.cpu_count()} cores")


def _process_id(item: int, progress: Progress) -> int:
    return os.getpid()


def try_folders(out: Path | None) -> Iterator[Line]:
    """``out`` is where transfers will be written: by default, where the wizard last wrote one."""
    preferences = recall_preferences()
    out = out or Path(preferences.output_parent or Path.home())
    # A disc's packages, and its image beside them.
    disc_bytes = 2 * DISCS.get(preferences.capacity, DISCS["dvd"])
    places = {"data": data_directory(), "temporary": Path(tempfile.gettempdir()), "output": out}
    for name, path in places.items():
        folder = Message(f"doctor.folder_{name}")
        try:
            if name == "data":
                path.mkdir(parents=True, exist_ok=True)
            _write_and_read(path)
        except (OSError, Refusal) as failure:
            cause = explain(failure, path)
            message = Message("doctor.folder_failed", folder=folder, cause=cause.message)
            yield Line("paths", name, Grade.ERROR, message, cause.code)
            continue
        yield Line("paths", name, Grade.GOOD, Message("doctor.folder_good", folder=folder, path=path))
        yield _room(name, folder, path, disc_bytes if name == "output" else _WORKING_ROOM_BYTES)


def _write_and_read(parent: Path) -> None:
    content = os.urandom(5000)
    with tempfile.TemporaryDirectory(prefix="neopack-", dir=files.long_path(parent)) as top:
        (folder := Path(top, LONG_PATH)).mkdir(parents=True)
        files.write_bytes(path := folder / "회의록 (붙임 1).hwp", content)
        if [*folder.iterdir()] != [path] or b"".join(read_uncached(str(path))) != content:
            raise Refusal("read-back", parent, Message("doctor.folder_alters", path=parent))


def _room(name: str, folder: Message, path: Path, wanted_bytes: int) -> Line:
    free, kind = shutil.disk_usage(path).free, file_system(path)
    grade, message = Grade.GOOD, Message("doctor.room_good", folder=folder, free=size_text(free))
    if free < wanted_bytes:
        message = Message("doctor.room_short", folder=folder, free=size_text(free), wanted=size_text(wanted_bytes))
        grade = Grade.WARNING
    elif name == "output" and kind in FAT:
        grade, message = Grade.WARNING, Message("doctor.room_fat", path=path)
    return Line("space", name, grade, message, f"{size_text(free)} {kind}")


def try_ledger() -> Iterator[Line]:
    with store.reading() as ledger:
        count = len(queries.sendings(ledger))
    yield Line("ledger", "open", Grade.GOOD, Message("doctor.ledger_good", count=count))


def try_databases() -> Iterator[Line]:
    for driver in check_drivers():
        grade = Grade.GOOD if driver.is_ready else Grade.ERROR if driver.is_broken else Grade.NOTE
        yield Line("databases", driver.name, grade, driver.message)
