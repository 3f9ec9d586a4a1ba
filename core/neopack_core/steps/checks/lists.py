"""Checks that one folder directory's list, END file and packages agree (A301, A303, A304, C004)."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from importlib.resources.abc import Traversable

from neopack_core.formats.archive_messages.table import Row, read_rows
from neopack_core.formats.archive_messages.transfer_list import (
    END_NAME,
    FOLDER,
    LIST_NAME,
    RECORD,
    TRANSLIST,
    TRANSLIST_END,
)
from neopack_core.model.identifiers import folder_number, package_spelling
from neopack_core.plumbing.findings import Finding, Place, Refusal, error, explain
from neopack_core.plumbing.messages import Message
from neopack_core.steps.checks.package import Judged
from neopack_core.steps.media.discovery import FolderDirectory


def directory_faults(folder: FolderDirectory, packages: Sequence[Judged]) -> Iterator[Finding]:
    directory = folder.directory
    lists = [file for file in folder.files if LIST_NAME.fullmatch(file.name)]
    ends = [file for file in folder.files if END_NAME.fullmatch(file.name)]
    if len(ends) != 1:
        yield error("A301", directory, Message("medium.end_files", count=len(ends)), Place.of(directory))
    if len(lists) != 1:
        yield error("A303", directory, Message("medium.list_files", count=len(lists)), Place.of(directory))
        return
    try:
        numbered, faults = read_rows(TRANSLIST, lists[0])
        rows = [row for _, row in numbered]
        yield from _placed(faults, lists[0])
        yield from _placed(_name_faults(folder, lists[0], rows), lists[0])
        yield from _placed(_row_faults(folder, rows, packages), lists[0])
        for end in ends[:1]:
            yield from _placed(_end_faults(end, lists[0], rows), end)
    except (Refusal, OSError) as failure:
        yield explain(failure, directory)


def _placed(findings: Iterator[Finding] | Sequence[Finding], file: Traversable) -> Iterator[Finding]:
    return (Finding(f.code, f.severity, f.subject, f.message, Place.of(file)) for f in findings)


def _name_faults(folder: FolderDirectory, list_file: Traversable, rows: Sequence[Row]) -> Iterator[Finding]:
    """The agency, the year and the round stand in the list's name, in its rows and in the directories above it."""
    name = LIST_NAME.fullmatch(list_file.name)
    assert name is not None
    year, round_number = name["round"][:4], name["round"][4:]
    for other in {row["round"] for row in rows} - {name["round"]}:
        yield error("A203", list_file, Message("medium.other_round", found=other, expected=name["round"]))
    if not rows:
        yield error("A301", list_file, Message("medium.empty_list"))
    above, expected = folder.path[:-2][-5:], (name["agency"], "send", "transfer", year, round_number)
    is_misplaced = len(above) == len(expected) and above[1:3] == expected[1:3] and above != expected
    if is_misplaced or (folder.split and not folder.split.startswith(year)):
        yield error("layout", list_file, Message("medium.misplaced", expected="/".join(expected) + f"/{year}_n"))


def _row_faults(folder: FolderDirectory, rows: Sequence[Row], packages: Sequence[Judged]) -> Iterator[Finding]:
    by_name: Mapping[str, Judged] = {package.file.name.casefold(): package for package in packages}
    for identifier, count in Counter(package_spelling(row["id"]) for row in rows).items():
        if count > 1:
            yield error("B101", identifier, Message("medium.listed_twice", id=identifier))
    for row in rows:
        identifier, is_folder = package_spelling(row["id"]), row["kind"] == FOLDER
        package = by_name.get(row["file"].casefold())
        if package is None:
            yield error("A304", identifier, Message("medium.package_missing", name=row["file"]))
        elif package.id and (package.id != identifier or package.is_folder != is_folder):
            code = "C004" if is_folder and package.is_folder else "A303"
            yield error(code, identifier, Message("medium.other_package", name=row["file"], found=package.id))
        elif not row["file"].startswith("DOC" if is_folder else "DET"):
            yield error("A203", identifier, Message("medium.package_prefix", name=row["file"]))
    listed = {row["file"].casefold() for row in rows}
    for name, package in by_name.items():
        if name not in listed:
            yield error("A303", package.id or package.file, Message("medium.unlisted", name=package.file.name))
        if package.id and folder_number(package.folder_id) != folder.directory.name:
            message = Message("medium.other_folder", name=package.file.name, id=package.folder_id)
            yield error("C004", package.id, message)


def _end_faults(end: Traversable, list_file: Traversable, rows: Sequence[Row]) -> Iterator[Finding]:
    numbered, faults = read_rows(TRANSLIST_END, end)
    yield from faults
    if len(numbered) != 1:
        if not faults:
            yield error("A101", end, Message("medium.end_rows", count=len(numbered)))
        return
    stated = numbered[0][1]
    own_list = end.name.upper().replace("_END_", "_").removesuffix(".INF") + ".TXT"
    if not stated["list"].upper() == own_list == list_file.name.upper() or f"_{stated['round']}_" not in own_list:
        yield error("A301", end, Message("medium.other_list", name=list_file.name))
    for field, kind in (("folders", FOLDER), ("records", RECORD)):
        count = sum(row["kind"] == kind for row in rows)
        if stated[field].lstrip("0") != str(count).lstrip("0"):
            label = TRANSLIST_END.field(field).label
            yield error("A301", end, Message("medium.wrong_count", field=label, stated=stated[field], found=count))
