"""A filled-in management table, what it lacks, and what a database can fill in."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate
from pathlib import Path

from neopack_core.jobs.datasets.management import items
from neopack_core.jobs.datasets.management.items import AREA_OF, AREAS, Area, Item, SystemClass
from neopack_core.plumbing.findings import Finding, error, explain, warning
from neopack_core.plumbing.messages import Message

_MAIN_TABLES = 10
_LONGEST_LIST = 30_000  # characters, since a cell of a spreadsheet takes 32,767


@dataclass(frozen=True, slots=True)
class Answer:
    text: str = ""
    files: tuple[Path, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.text.strip() or self.files)


@dataclass(frozen=True, slots=True)
class Section:
    """One area, filled in once. ``answers`` go by Korean name, and may hold items that the agency has added (6.1)."""

    area: Area
    answers: Mapping[str, Answer] = field(default_factory=dict)

    def answer(self, name: str) -> Answer:
        return self.answers.get(name) or Answer()

    def with_answer(self, name: str, answer: Answer) -> "Section":
        return Section(self.area, {**self.answers, name: answer})

    def without(self, name: str) -> "Section":
        return Section(self.area, {each: answer for each, answer in self.answers.items() if each != name})

    @property
    def added_names(self) -> list[str]:
        return [name for name in self.answers if all(item.name != name for item in self.area.items)]

    @property
    def lacking(self) -> list[Item]:
        return [item for item in self.area.items if item.is_required and not self.answer(item.name)]


@dataclass(frozen=True, slots=True)
class ManagementTable:
    system_class: SystemClass | None = None
    sections: tuple[Section, ...] = tuple(Section(area) for area in AREAS)

    @classmethod
    def of(cls, system_class: SystemClass | None, sections: Sequence[Section]) -> "ManagementTable":
        """With every area at least once, in the form's order."""
        ordered = ([s for s in sections if s.area is area] or [Section(area)] for area in AREAS)
        return cls(system_class, tuple(section for group in ordered for section in group))

    def sections_of(self, area: Area) -> list[Section]:
        return [section for section in self.sections if section.area is area]

    def text(self, item: Item) -> str:
        return self.sections_of(AREA_OF[item])[0].answer(item.name).text.strip()

    def numbered(self) -> Iterator[tuple[str, Section]]:
        """Each section with its heading, as Annex A numbers those that repeat."""
        for area in AREAS:
            group = self.sections_of(area)
            yield from ((f"{area.name}({n})" if len(group) > 1 else area.name, s) for n, s in enumerate(group, 1))

    @property
    def files(self) -> list[Path]:
        return list(dict.fromkeys(path for s in self.sections for a in s.answers.values() for path in a.files))


def check_table(table: ManagementTable) -> list[Finding]:
    findings = []
    if table.system_class is None:
        findings.append(warning("system-class", items.CLASS_NAME, Message("management.no_class")))
    elif not table.system_class.is_managed:
        findings.append(error("system-class", items.CLASS_NAME, table.system_class.consequence))
    for heading, section in table.numbered():
        for item in section.lacking:
            findings.append(error("required-item", heading, Message("management.required", item=item.label)))
    for path in table.files:
        try:
            path.open("rb").close()
        except OSError as failure:
            findings.append(explain(failure, path))
    return findings


def facts_of(
    product: str, database: str, tables: Sequence[tuple[str, str]], *, is_whole: bool | None
) -> dict[Item, str]:
    """The answers that a connection gives. ``tables`` are the chosen ones, each with its schema.

    ``is_whole`` is None for an archive, which does not say whether tables were left out of it.
    """
    has_one_schema = len({schema for schema, _ in tables}) == 1
    names = [name if has_one_schema else f"{schema}.{name}" for schema, name in tables]
    fitting = sum(length <= _LONGEST_LIST for length in accumulate(len(name) + 2 for name in names))
    rest = f" 외 {len(names) - fitting:,}개 (SIARD 파일 참조)" if fitting < len(names) else ""
    return {
        items.PRODUCT: product,
        items.DATABASE: database,
        items.MAIN_DATA: ", ".join(names[:_MAIN_TABLES]) + (" 등" if len(names) > _MAIN_TABLES else ""),
        items.SCOPE: {True: "전체", False: "일부 테이블", None: ""}[is_whole],
        items.SCOPE_TABLES: ", ".join(names[:fitting]) + rest,
    }


def filled(table: ManagementTable, facts: Mapping[Item, str], earlier: Mapping[Item, str]) -> ManagementTable:
    """Fills what is empty, or still holds the ``earlier`` facts. What the clerk typed stays.

    With several unit functions nothing says whose the tables are, so their scope is left alone.
    """
    sections = list(table.sections)
    for item, fact in facts.items():
        places = [index for index, section in enumerate(sections) if section.area is AREA_OF[item]]
        if len(places) == 1 and table.text(item) in ("", earlier.get(item)):
            section = sections[places[0]]
            sections[places[0]] = section.with_answer(item.name, replace(section.answer(item.name), text=fact))
    return replace(table, sections=tuple(sections))
