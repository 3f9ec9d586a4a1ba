"""The table as a spreadsheet laid out like Annex A: one row for each item."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path

from neopack_core.formats.tables.reading import read_sheets
from neopack_core.formats.tables.writing import Heading, Worksheet, write_xlsx
from neopack_core.jobs.datasets.management.items import AREA_OF, AREAS, CLASS_NAME, Item, SystemClass
from neopack_core.jobs.datasets.management.table import Answer, ManagementTable, Section
from neopack_core.plumbing.findings import Finding, Place, Refusal, warning
from neopack_core.plumbing.messages import Message
from neopack_core.steps.sources.columns import heading_key
from neopack_core.steps.sources.links import Links
from neopack_core.steps.sources.locate import split_paths

TITLE = "행정정보 데이터세트 관리기준표"
HEADINGS = _AREA, _ITEM, _CONTENT, _NEED, _FILES = "영역", "항목", "내용", "구분", "첨부파일"

_LONGEST_NAME = 60
_ITEMS = {heading_key(name): item for item in AREA_OF for name in (item.name, *item.others)}


def spell_path(path: Path, base: Path) -> str:
    """Relative where it lies below ``base``, so that the folder can be moved whole."""
    path, base = path.absolute(), base.absolute()
    return (path.relative_to(base) if path.is_relative_to(base) else path).as_posix()


def lines_of(section: Section) -> Iterator[tuple[str, Answer, str]]:
    """Each item's name, its answer, and M or O."""
    yield from ((item.name, section.answer(item.name), "M" if item.is_required else "O") for item in section.area.items)
    yield from ((name, section.answer(name), "O") for name in section.added_names)


def write_sheet(table: ManagementTable, path: Path) -> None:
    rows = [("", CLASS_NAME, str(table.system_class or ""), "", "")]
    for heading, section in table.numbered():
        for name, answer, need in lines_of(section):
            rows.append((heading, name, answer.text, need, "|".join(spell_path(p, path.parent) for p in answer.files)))
    headings = [
        Heading(text, width, wraps=text == _CONTENT) for text, width in zip(HEADINGS, (20, 26, 70, 6, 36), strict=True)
    ]
    write_xlsx(path, Worksheet("관리기준표", headings, rows, TITLE))


def read_sheet(path: Path) -> tuple[ManagementTable, list[Finding]]:
    """The first sheet that has the form's headings."""
    for sheet in read_sheets(path):
        for _, cells in () if sheet.is_hidden else sheet.rows:
            keys = [heading_key(cell) for cell in cells]
            if _ITEM in keys and _CONTENT in keys:
                reader = _Reader(path, keys)
                numbers = []
                for number, row in sheet.rows:
                    for fault in sheet.cell_errors(number, row):
                        raise Refusal(fault.code, fault.subject, fault.message, fault.place)
                    if _FILES in keys and (at := keys.index(_FILES)) < len(row):
                        row[at], remarks = Links(sheet).followed(number, at, row[at])
                        reader.findings += remarks
                    reader.read(Place(path, number, sheet=sheet.name), row)
                    numbers.append(number)
                findings = [*reader.findings, *sheet.hidden_rows_warning(numbers)]
                return ManagementTable.of(reader.system_class, reader.sections), findings
    raise Refusal("not-a-management-table", path, Message("management.no_headings", path=path))


def with_own_item(section: Section, typed: str) -> Section:
    """Adds an item of the agency's own (6.1), under a name by which a spreadsheet of the table will be read back."""
    name = " ".join(unicodedata.normalize("NFC", typed).split())
    if not 0 < len(name) <= _LONGEST_NAME:
        raise Refusal("item-name", name, Message("management.name_needed", most=_LONGEST_NAME))
    if _item(name) or heading_key(name) in map(heading_key, (CLASS_NAME, _ITEM, *section.answers)):
        raise Refusal("item-name", name, Message("management.name_taken", item=name))
    return section.with_answer(name, Answer())


def _item(label: str) -> Item | None:
    plain = re.sub(r"\(.*\)", "", unicodedata.normalize("NFKC", label), flags=re.DOTALL)
    return _ITEMS.get(heading_key(label)) or _ITEMS.get(heading_key(plain))


def _system_class(text: str, place: Place) -> SystemClass | None:
    letters = set(re.findall("(?<![A-Z])[A-Z](?![A-Z])", unicodedata.normalize("NFKC", text).upper()))
    if text and not (len(letters) == 1 and letters <= set(SystemClass)):
        raise Refusal("system-class", place.path, Message("management.bad_class", value=text), place)
    return SystemClass(letters.pop()) if text else None


class _Reader:
    def __init__(self, path: Path, keys: Sequence[str]) -> None:
        self._base, self._keys = path.absolute().parent, list(keys)
        self._heading = ""
        self._above: tuple[int | None, Item, Answer] | None = None
        self.system_class: SystemClass | None = None
        self.sections: list[Section] = []
        self.findings: list[Finding] = []

    def _cells(self, row: Sequence[str], heading: str) -> list[str]:
        """Those under a heading, which may be merged over several columns."""
        if heading not in self._keys:
            return []
        start = self._keys.index(heading)
        end = next((i for i in range(start + 1, len(self._keys)) if self._keys[i] not in ("", heading)), len(row))
        return [unicodedata.normalize("NFC", cell) for cell in row[start:end] if cell]

    def read(self, place: Place, row: Sequence[str]) -> None:
        label = "".join(self._cells(row, _ITEM)[-1:])
        text = "\n".join(self._cells(row, _CONTENT)).replace("\r\n", "\n").replace("\r", "\n")
        paths = split_paths("|".join(self._cells(row, _FILES)))
        answer = Answer(text, tuple(self._base / path.replace("\\", "/") for path in paths if path))
        heading = heading_key("".join(self._cells(row, _AREA)))
        if heading_key(label) == heading_key(CLASS_NAME):
            self.system_class = _system_class(text, place)
        elif heading_key(label) == _ITEM or self._goes_on(place, label, heading, answer):
            return  # the headings again, at the top of a page, or more of the last answer
        elif item := _item(label):
            self._take(place, item, heading, answer)
            self._above = (place.row, item, answer)
        elif answer:
            name = label or f"{place.row}행"
            self.sections = self.sections or [Section(AREAS[-1])]
            if name in self.sections[-1].answers:
                name = f"{name} ({place.row}행)"
            self.sections[-1] = self.sections[-1].with_answer(name, answer)
            self.findings.append(warning("added-item", place.path, Message("management.added", item=name), place))

    def _goes_on(self, place: Place, label: str, heading: str, answer: Answer) -> bool:
        """Adds the row to the answer right above it, if it has that item's name or none. A merged cell repeats."""
        if self._above is None or heading not in ("", self._heading):
            return False
        number, item, above = self._above
        if (number or 0) + 1 != place.row or (label and _item(label) is not item):
            return False
        whole = self.sections[-1].answer(item.name)
        text = "\n".join(filter(None, (whole.text, "" if answer.text == above.text else answer.text)))
        paths = tuple(dict.fromkeys((*whole.files, *answer.files)))
        self.sections[-1] = self.sections[-1].with_answer(item.name, Answer(text, paths))
        self._above = (place.row, item, answer)
        return True

    def _take(self, place: Place, item: Item, heading: str, answer: Answer) -> None:
        area = AREA_OF[item]
        index = max((i for i, section in enumerate(self.sections) if section.area is area), default=None)
        is_next = index is not None and (
            item.name in self.sections[index].answers or heading not in ("", self._heading)
        )
        self._heading = heading or self._heading
        section = Section(area) if index is None or (area.repeats and is_next) else self.sections.pop(index)
        if (earlier := section.answer(item.name)) and answer and earlier != answer:
            raise Refusal("item-twice", place.path, Message("management.twice", item=item.label), place)
        self.sections.append(section.with_answer(item.name, answer or earlier))
