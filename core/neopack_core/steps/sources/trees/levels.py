"""What the levels of a shared drive mean: as the clerk spells it, and as their names suggest."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from neopack_core.model.codes import Retention
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.names import fold, is_clutter
from neopack_core.steps.sources.columns import FILE_COLUMNS, Column, match_headings
from neopack_core.steps.sources.dating import day_in_name, year_of

# None passes over a level.
Levels = tuple[Column | None, ...]

OFFERED = (Column.YEAR, Column.DEPARTMENT, Column.TASK, Column.FOLDER_TITLE, Column.RETENTION, Column.DRAFTER)
DEEPEST = 6

_SAMPLED_DIRECTORIES, _SAMPLED_ENTRIES = 60, 500
_ONLY_A_YEAR = re.compile(r"\d{4}\s?(?:년도?|학년도)?")
_DEPARTMENT = re.compile(r".{2,12}(?:[과실팀국부소]|담당관|센터|학교|지원청)")
_NO_DEPARTMENT = re.compile("결과$|성과$|기록부$|명부$|장부$|첨부$|기타$")
_OF_A_RECORD = re.compile(r"\W*(?:본문|붙임|첨부)")


@dataclass(frozen=True, slots=True)
class Level:
    """A sample of the directories at one depth, and of the names of the files in them."""

    names: Sequence[str]
    files: Sequence[str]


def parse_levels(text: str) -> Levels:
    """From ``생산년도/처리과명/철제목``."""
    levels: list[Column | None] = []
    for word in filter(None, (part.strip() for part in re.split(r"[/\\]", text))):
        column = next(iter(match_headings([word], {}).positions), None)
        if word != "-" and (column is None or column in levels or column in FILE_COLUMNS):
            raise Refusal("bad-option", text, Message("sources.bad_level", name=word, columns=", ".join(OFFERED)))
        levels.append(column)
    return tuple(levels)


def spell_levels(levels: Levels) -> str:
    return "/".join(column or "-" for column in levels)


def survey_levels(path: Path) -> list[Level]:
    """Looks at a sample only, so that it is quick on a whole drive."""
    levels: list[Level] = []
    here = [entry for entry in _entries(str(files.long_path(path))) if entry.is_dir(follow_symlinks=False)]
    while here and len(levels) < DEEPEST:
        here = here[:: len(here) // _SAMPLED_DIRECTORIES + 1]
        inner = [entry for directory in here for entry in _entries(directory.path)]
        held = [fold(entry.name) for entry in inner if not entry.is_dir(follow_symlinks=False)]
        levels.append(Level(list(dict.fromkeys(fold(directory.name) for directory in here)), held))
        here = [entry for entry in inner if entry.is_dir(follow_symlinks=False)]
    return levels


def _entries(directory: str) -> Iterator[os.DirEntry[str]]:
    with suppress(OSError), os.scandir(directory) as scan:
        sample = sorted(islice(scan, _SAMPLED_ENTRIES), key=lambda entry: entry.name)
        yield from (entry for entry in sample if not is_clutter(entry.name))


def propose_levels(found: Sequence[Level]) -> Levels:
    """None, for a directory that looks like one folder."""
    levels: list[Column | None] = []
    for depth, level in enumerate(found):
        meaning = _meaning(level)
        if meaning and meaning not in levels:
            levels.append(meaning)
            continue
        is_of_records = _mostly(level.names, day_in_name) or _mostly(level.files, _OF_A_RECORD.match, share=0.3)
        has_deeper = depth + 1 < len(found) and len(found[depth + 1].names) > len(level.files)
        if is_of_records or Column.FOLDER_TITLE in levels or not (levels or has_deeper):
            break
        levels.append(Column.FOLDER_TITLE)
    return tuple(levels)


def _meaning(level: Level) -> Column | None:
    if _mostly(level.names, lambda name: _ONLY_A_YEAR.fullmatch(name) and year_of(name)):
        return Column.YEAR
    if _mostly(level.names, lambda name: name.replace(" ", "") in tuple(Retention)):
        return Column.RETENTION
    if _mostly(level.names, lambda name: _DEPARTMENT.fullmatch(name) and not _NO_DEPARTMENT.search(name)):
        return Column.DEPARTMENT
    return None


def _mostly(names: Sequence[str], test: Callable[[str], object], share: float = 0.6) -> bool:
    return bool(names) and sum(bool(test(name)) for name in names) >= share * len(names)
