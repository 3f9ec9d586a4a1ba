"""Reads a catalogue from a file of any format: finds its headings, tells its structure, and puts its fields in order."""

from array import array
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path

from neopack_core.formats.tables.reading import read_sheets
from neopack_core.formats.tables.workbooks import MOST_ROWS, too_many_rows
from neopack_core.jobs.catalogue import headings, safety
from neopack_core.jobs.catalogue.dbf_reader import read_dbf
from neopack_core.jobs.catalogue.model import Catalogue, Origin, Table, joined, pack
from neopack_core.jobs.catalogue.structures import Structure
from neopack_core.jobs.catalogue.xml_reader import read_xml
from neopack_core.plumbing.findings import Finding, Place, Refusal, error, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress

_ROWS_ABOVE_HEADINGS = 30
_COUNTERS = ("序号", "顺序号", "XH", "ID", "NO")

Rows = Iterator[tuple[int, Sequence[str]]]


@dataclass(frozen=True, slots=True)
class Reading:
    """Without a ``catalogue``, an error among the findings says why. ``rows`` counts what was read even then."""

    path: Path
    format: str | None
    catalogue: Catalogue | None
    rows: int
    findings: Sequence[Finding]


def read_catalogue(path: Path, structure: Structure | None, progress: Progress) -> Reading:
    """Sheets of one structure are one catalogue. What is wrong with the file's content is a finding."""
    progress.start(Message("stage.reading", name=path.name))
    findings: list[Finding] = []
    format_name = None
    try:
        format_name = safety.sniff(path)
        # A structure that was asked for is forced on a sheet only if no sheet has it by its own headings.
        for is_forced in (False, True) if structure else (False,):
            findings.clear()
            with closing(_tables(path, format_name, findings, progress)) as tables:
                catalogue, rows = _gather(path, tables, structure, is_forced, findings, progress)
            if catalogue is not None:
                break
        findings += safety.find_macros(path, format_name)
    except Refusal as refusal:
        return Reading(path, format_name, None, 0, [refusal.finding])
    return Reading(path, format_name, catalogue, rows, findings)


@contextmanager
def rows_as_stored(path: Path, format_name: str, progress: Progress) -> Iterator[Iterator[Sequence[str]]]:
    """The rows of a file that we wrote, one at a time and uninterpreted."""
    with closing(_tables(path, format_name, [], progress)) as tables:
        table = next(tables, Table(iter(())))
        yield (cells for _, cells in islice(table.rows, 1 if table.headings is None else 0, None))


def _tables(path: Path, format_name: str, findings: list[Finding], progress: Progress) -> Generator[Table, None, None]:
    if format_name == "dbf":
        yield from read_dbf(path, findings)
    elif format_name == "xml":
        yield from read_xml(path, findings, progress)
    else:
        for sheet in read_sheets(path, ("gb18030",), verbatim=True):
            yield Table(sheet.rows, None, sheet.name, sheet.is_hidden, sheet.hidden_rows_warning)


def _gather(
    path: Path,
    tables: Iterator[Table],
    structure: Structure | None,
    is_forced: bool,
    findings: list[Finding],
    progress: Progress,
) -> tuple[Catalogue | None, int]:
    parts: list[Catalogue] = []
    passed_over: list[tuple[str | None, Sequence[str], int]] = []
    for table in tables:
        names, rows = (table.headings, table.rows) if table.headings is not None else _find_headings(table.rows)
        fitting = headings.detect(names)
        if structure is None and len(fitting) == 1 and not table.is_hidden:
            structure = fitting[0]
        if is_forced and structure and headings.could_be(structure, names):
            fitting = [structure]
        if structure and structure in fitting and not table.is_hidden:
            parts.append(_read_rows(Origin(0, path, table.name), structure, names, rows, findings, progress))
            findings += table.warn_of_hidden_rows(parts[-1].numbers)
            if sum(map(len, parts)) > MOST_ROWS:
                raise too_many_rows(path)
        elif names:
            count = 0
            for _ in rows:
                count += 1
                progress.advance()
            passed_over.append((table.name, names, count))
    if parts:
        for name, _, count in passed_over:
            findings.append(
                warning("left-out", path, Message("catalogue.sheet_left_out", name=name or "", count=count))
            )
        catalogue = joined(parts)
        return catalogue, len(catalogue)
    _, names, count = max(passed_over, key=itemgetter(2), default=(None, (), 0))
    shown = ", ".join(name[:30] for name in islice(filter(None, names), 12)) or "-"
    if structure:
        message = Message("catalogue.not_that_structure", count=count, headings=shown, structure=structure.label)
    elif len(fitting := headings.detect(names)) > 1:
        message = Message("catalogue.which_structure", first=fitting[0].label, second=fitting[1].label)
    else:
        message = Message("catalogue.no_structure", count=count, headings=shown)
    findings.append(error("structure", path, message, Place(path)))
    return None, count


def _find_headings(rows: Rows) -> tuple[Sequence[str], Rows]:
    """The first row that names the most fields, and the rows below it."""
    top = list(islice(rows, _ROWS_ABOVE_HEADINGS))
    if not top:
        return (), rows
    counts = [len(set(filter(headings.is_heading, cells))) for _, cells in top]
    # Not simply the fullest, which may be the pinyin under the Chinese names, or the headings of the next page.
    at = next(index for index, count in enumerate(counts) if 3 * count >= 2 * max(counts))
    return top[at][1], chain(top[at + 1 :], rows)


def _read_rows(
    origin: Origin, structure: Structure, names: Sequence[str], rows: Rows, findings: list[Finding], progress: Progress
) -> Catalogue:
    path, positions = origin.path, {}
    for column, (position, *rivals) in headings.claims(structure, names).items():
        if rivals:
            message = Message("catalogue.two_columns", first=names[position], second=names[rivals[0]])
            raise Refusal("columns", path, message, Place(path, None, structure.fields[column].title, origin.sheet))
        positions[column] = position
    width = len(names)
    pick = itemgetter(*(positions.get(column, -1) for column in range(len(structure.fields))))
    unwatched = {*positions.values(), *(at for at, name in enumerate(names) if name.strip().upper() in _COUNTERS)}
    watched = [at for at in range(width) if at not in unwatched]
    strays: dict[int, int] = {}  # by column of the file, the first row in which it holds what no field takes
    packed, numbers, probe = [], array("L"), min(positions)
    for number, cells in rows:
        for at in chain(watched, range(width, len(cells))):
            if at < len(cells) and cells[at].strip():
                strays.setdefault(at, number)
        row = pick([*cells, *[""] * max(1, width - len(cells))])
        is_repeat = headings.is_heading(row[probe]) and all(headings.is_heading(row[column]) for column in positions)
        if any(map(str.strip, row)) and not is_repeat:
            packed.append(pack(row))
            numbers.append(number)
            if len(packed) > MOST_ROWS:
                break
        progress.advance()
    for at, number in sorted(strays.items()):
        name = names[at].strip() if at < width and names[at].strip() else f"#{at + 1}"
        message = Message("catalogue.column_left_out", name=name)
        findings.append(warning("left-out", path, message, Place(path, number, name, origin.sheet)))
    if absent := [
        each.title for column, each in enumerate(structure.fields) if each.is_required and column not in positions
    ]:
        message = Message("catalogue.columns_absent", names="、".join(absent))
        findings.append(warning("column-absent", path, message, Place(path, sheet=origin.sheet)))
    return Catalogue(structure, packed, numbers, [origin])
