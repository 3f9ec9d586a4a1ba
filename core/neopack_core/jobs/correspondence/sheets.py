"""Writes forms as a spreadsheet template, and reads them back from any table that people save."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

from neopack_core.formats.archive_messages.table import Field
from neopack_core.formats.tables.reading import Sheet, read_sheets
from neopack_core.formats.tables.writing import Heading, Worksheet, write_xlsx
from neopack_core.jobs.correspondence.forms import Filled, Form, Typed, hint
from neopack_core.plumbing.findings import Finding, Place, Refusal, error, explain, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources.columns import heading_key

_HEADINGS_WITHIN_ROWS = 30
_COUNTERS = ("", "번호", "연번", "순번", "no")


def write_template(path: Path, forms: Sequence[Form], filled: Filled) -> None:
    """One sheet for each form, with drop-down lists and the rows of ``filled``."""
    write_xlsx(path, *(_worksheet(form, filled.get(form.code, [])) for form in forms))


def _worksheet(form: Form, rows: Sequence[Typed]) -> Worksheet:
    headings = [
        Heading(
            field.label,
            width=38 if (field.length or 0) >= 90 else max(14, 2 * len(field.label) + 2),
            choices=tuple(field.codes.values()),
            note="" if field.name in form.fixed else str(hint(field)),
            is_required=field.required,
        )
        for field in form.asked
    ]
    return Worksheet(form.label, headings, ([row.values.get(field.name, "") for field in form.asked] for row in rows))


def read_forms(paths: Sequence[Path], forms: Sequence[Form], progress: Progress) -> tuple[Filled, list[Finding]]:
    """Each sheet is told by its headings, whatever its name and their order."""
    filled: dict[str, list[Typed]] = {form.code: [] for form in forms}
    findings: list[Finding] = []
    for path in dict.fromkeys(paths):
        progress.start(Message("stage.reading", name=path.name))
        is_known = False
        try:
            for sheet in read_sheets(path):
                is_known |= _read_sheet(path, sheet, forms, filled, findings, progress)
        except (Refusal, OSError) as failure:
            findings.append(explain(failure, path))
        else:
            if not is_known:
                findings.append(error("not-a-form", path, Message("reports.not_a_form"), Place(path)))
    return filled, findings


def _read_sheet(
    path: Path, sheet: Sheet, forms: Sequence[Form], filled: Filled, findings: list[Finding], progress: Progress
) -> bool:
    """Adds to ``filled`` and ``findings``, and says whether the sheet is one of the forms."""
    top = list(islice(sheet.rows, _HEADINGS_WITHIN_ROWS))
    matches = [(form, index, _match(form, cells)) for index, (_, cells) in enumerate(top) for form in forms]
    best = max(matches, key=lambda match: len(set(match[2].values())), default=None)
    if best is None or len(best[2]) < 2 or sheet.is_hidden:
        if top and sheet.name:
            findings.append(
                warning("sheet-skipped", path, Message("reports.sheet_skipped"), Place(path, sheet=sheet.name))
            )
        return False
    form, index, columns = best
    line, headings = top[index]
    faults = list(_heading_faults(form, columns, headings, Place(path, line, sheet=sheet.name)))
    findings += faults
    if any(fault.is_error for fault in faults):
        return True
    labels, taken = {position: field.label for position, field in columns.items()}, []
    for number, cells in chain(top[index + 1 :], sheet.rows):
        progress.check()
        place = Place(path, number, sheet=sheet.name)
        values = {field.name: cells[position] for position, field in columns.items() if position < len(cells)}
        if sheet.is_text and any(cells[len(headings) :]):
            findings.append(error("A101", path, Message("reports.row_too_wide"), place))
        elif unreadable := sheet.cell_errors(number, cells, labels):
            findings += unreadable
        elif cells != headings and any(values.values()):
            filled[form.code].append(Typed(values, place))
            taken.append(number)
    findings += sheet.hidden_rows_warning(taken)
    return True


def _keys(label: str) -> set[str]:
    """A heading with or without its brackets or 코드, and with 연도 or 년도."""
    bare = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "", label)
    keys = {heading_key(name).replace("연도", "년도").lstrip("0123456789") for name in (label, bare)}
    return {key.removesuffix("코드") or key for key in keys} - {""}


def _match(form: Form, cells: Sequence[str]) -> dict[int, Field]:
    known = {key: field for field in form.fields for key in _keys(field.label)}
    found = ((position, sorted(_keys(cell[:80]) & known.keys())) for position, cell in enumerate(cells[:500]))
    return {position: known[keys[-1]] for position, keys in found if keys}


def _heading_faults(form: Form, columns: dict[int, Field], headings: Sequence[str], at: Place) -> Iterator[Finding]:
    counts = Counter(columns.values())
    for field in form.asked:
        if field.required and not counts[field]:
            yield error("A101", at.path, Message("reports.no_column", column=field.label, form=form.label), at)
        elif counts[field] > 1:
            yield error("A101", at.path, Message("reports.column_twice", column=field.label), at)
    unused = [text for n, text in enumerate(headings) if n not in columns and heading_key(text) not in _COUNTERS]
    if unused:
        yield warning("unused-columns", at.path, Message("reports.unused_columns", columns=", ".join(unused)), at)
