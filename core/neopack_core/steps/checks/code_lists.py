"""A204 and A205: whether a department and a task exist, by the code lists that the clerk has imported."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice
from pathlib import Path

from neopack_core.formats.tables.reading import read_sheets
from neopack_core.model.identifiers import FolderId
from neopack_core.model.settings import Codes, Settings
from neopack_core.plumbing.findings import Finding, Place, Refusal, error, explain, warning
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources import values
from neopack_core.steps.sources.columns import Column, heading_key

NOT_CHECKED = "not-checked"

_DEPARTMENT_HEADINGS = ("기관코드", "처리과코드", "처리과기관코드")
_TASK_HEADINGS = ("단위과제id", "단위과제코드", "단위업무코드", "기능분류코드")
_NAME_HEADINGS = ("단위과제명", "단위업무명", "기능분류명", "전체기관명", "처리과명", "기관명", "최하위기관명")
_MOST_CHOICES = 3000
# The standard's stand-ins for a task that does not exist: publications and artefacts, and old systems' records.
_NO_TASK = ("0000000000", "99999999", "90000000000000000000000000000001")


@dataclass(frozen=True, slots=True)
class CodeLists:
    """Each list gives, by code, whether it is still in use. ``findings`` say which are not at hand, and why."""

    departments: Mapping[str, bool] | None
    tasks: Mapping[str, bool] | None
    findings: tuple[Finding, ...]

    def faults(self, folder: FolderId) -> Iterator[tuple[Column, Finding]]:
        if self.departments is not None:
            if (is_current := self.departments.get(folder.department.upper())) is None:
                yield (
                    Column.DEPARTMENT_CODE,
                    error("A204", folder, Message("checks.no_department", code=folder.department)),
                )
            elif not is_current:
                yield (
                    Column.DEPARTMENT_CODE,
                    warning("A204", folder, Message("checks.abolished", code=folder.department)),
                )
        if self.tasks is not None and folder.task.upper() not in self.tasks and folder.task not in _NO_TASK:
            yield Column.TASK_ID, error("A205", folder, Message("checks.no_task", code=folder.task))


def open_code_lists(codes: Codes) -> CodeLists:
    findings = []

    def opened(path: Path | None, headings: tuple[str, ...], code: str, absent: Message) -> Mapping[str, bool] | None:
        if path is None:
            findings.append(warning(NOT_CHECKED, code, absent))
            return None
        try:
            return _read(path, path.stat().st_mtime_ns, headings)[0]
        except (Refusal, OSError) as failure:
            findings.append(explain(failure, path))
            return None

    departments = opened(codes.departments, _DEPARTMENT_HEADINGS, "A204", Message("checks.departments_not_checked"))
    tasks = opened(codes.tasks, _TASK_HEADINGS, "A205", Message("checks.tasks_not_checked"))
    return CodeLists(departments, tasks, tuple(findings))


def code_choices(settings: Settings) -> Mapping[Column, Sequence[tuple[str, str]]]:
    """Codes with their names, to choose from. Of the whole government's list, only the agency's own departments."""
    choices = {}
    for column, path, headings in (
        (Column.DEPARTMENT_CODE, settings.codes.departments, _DEPARTMENT_HEADINGS),
        (Column.TASK_ID, settings.codes.tasks, _TASK_HEADINGS),
    ):
        with suppress(Refusal, OSError):  # which the review reports
            known, names = _read(path, path.stat().st_mtime_ns, headings) if path else ({}, {})
            listed = [(code, names.get(code, "")) for code, is_current in known.items() if is_current]
            if len(listed) > _MOST_CHOICES and column is Column.DEPARTMENT_CODE:
                agency = names.get(settings.agency.code) or settings.agency.name
                listed = [(code, name) for code, name in listed if agency in name]
            choices[column] = listed[:_MOST_CHOICES]
    return choices


@lru_cache(maxsize=2)
def _read(path: Path, modified_ns: int, headings: tuple[str, ...]) -> tuple[Mapping[str, bool], Mapping[str, str]]:
    """The government's list has some hundred thousand rows, so it is read once for as long as it is unchanged."""
    tidy = values.organisation_code if headings is _DEPARTMENT_HEADINGS else values.task_id
    for sheet in read_sheets(path):
        first = list(islice(sheet.rows, 50))
        for index, (_, cells) in enumerate(first):
            keys = [heading_key(cell) for cell in cells]
            if (column := next((keys.index(heading) for heading in headings if heading in keys), None)) is None:
                continue
            state = keys.index("존폐여부") if "존폐여부" in keys else len(keys) + 1
            name = next((keys.index(heading) for heading in _NAME_HEADINGS if heading in keys), len(keys) + 1)
            known: dict[str, bool] = {}
            names: dict[str, str] = {}
            for _, row in chain(first[index + 1 :], sheet.rows):
                try:
                    code = tidy("".join(row[column : column + 1])).upper()
                except values.BadValue:
                    continue  # a note or a total; a code that is lost with it is reported as unknown, never passed
                is_abolished = heading_key("".join(row[state : state + 1])) in ("폐지", "1")
                known[code] = known.get(code, False) or not is_abolished
                names[code] = "".join(row[name : name + 1])
            if known:
                return known, names
    raise Refusal("code-list", path, Message("checks.bad_code_list", headings=", ".join(headings)), Place(path))
