"""Decides which row each download belongs to. A file that two rows could take goes to neither."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from pathlib import Path

from neopack_core.model.codes import ComponentType
from neopack_core.plumbing import clock
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources import values
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.dates import parse_moment
from neopack_core.steps.sources.dating import day_in_name, saved_at, year_of
from neopack_core.steps.sources.downloads.naming import Name, contradicts, fits, read_name, stem_of, words
from neopack_core.steps.sources.downloads.scan import Download
from neopack_core.steps.sources.entry import Entry

# A directory called 3 or 12 is more likely a month, and a file called 2 a page, than a document of that number.
_LARGEST_COUNT = 31
_PICTURES = (".jpg", ".jpeg", ".png", ".tif", ".tiff", ".gif", ".bmp")


@dataclass(frozen=True, slots=True, eq=False)
class _Row:
    key: str
    offices: tuple[str, ...]
    title: str
    day: date | None
    has_attachments: bool


@dataclass(slots=True)
class Matches:
    """By entry key, its files with their roles where the names state them. A stray has the keys that it might be for."""

    files: dict[str, list[tuple[Download, ComponentType | None]]] = field(default_factory=lambda: defaultdict(list))
    strays: list[tuple[Download, tuple[str, ...]]] = field(default_factory=list)


def match_downloads(entries: Sequence[Entry], downloads: Sequence[Download], progress: Progress) -> Matches:
    matcher = _Matcher(entries)
    documents: dict[tuple[tuple[str, ...], str, str], list[Download]] = defaultdict(list)
    with_body = {each.parts for each in downloads if "본문" in words(each.name[:12])}
    for download in progress.over(Message("downloads.matching"), downloads):
        number, doubts = matcher.number_of(download, has_body=download.parts in with_body)
        if number:
            documents[download.parts, number.office, number.number].append(download)
        else:
            matcher.matches.strays.append((download, doubts))
    for (parts, office, serial), files in documents.items():
        progress.check()
        matcher.settle(files, parts, office, serial)
    return matcher.matches


@lru_cache(maxsize=4096)
def _directory_name(part: str) -> Name:
    return read_name(part)


class _Matcher:
    def __init__(self, entries: Sequence[Entry]) -> None:
        self.matches = Matches()
        self._rows: dict[str, list[_Row]] = defaultdict(list)
        for entry in entries:
            with suppress(values.BadValue):
                text = entry.values.get(Column.SERIAL, "")
                number = values.registration_number(text, entry.values.get(Column.DEPARTMENT_CODE) or text[:7])
                if not entry.values.get(Column.PART, "").strip("0-"):
                    self._rows[number.lstrip("0")].append(_row(entry))
        rows = [row for same in self._rows.values() for row in same]
        self._offices = {office for row in rows for office in row.offices}
        self._years = {row.day.year for row in rows if row.day}
        self._last_year = clock.now().year - 1
        self._titles = {row.title for row in rows}
        self._claims: dict[str, set[str]] = defaultdict(set)

    def number_of(self, download: Download, *, has_body: bool) -> tuple[Name | None, tuple[str, ...]]:
        """The name that gives its document number: its own, or its directory's. Else the rows that it might be for."""
        own = read_name(stem_of(download.name))
        outer = None
        for part in reversed(download.parts[1:]):
            name = _directory_name(part)
            is_bare = bool(name.number and not name.title and not year_of(part))
            if self._is_number(name) or (is_bare and (has_body or int(name.number) > _LARGEST_COUNT)):
                outer = name
                break
        is_enclosed = outer and any(_directory_name(p).role is ComponentType.ATTACHMENT for p in download.parts[1:])
        if outer and own.is_sure and own.number != outer.number and (is_enclosed or not own.is_marked):
            rivals = self._candidates(own.office, own.number) if own.office else []
            if rivals:  # a copy of another document, kept for reference, or a file in the wrong place
                return None, tuple(row.key for row in (*self._candidates(outer.office, outer.number), *rivals))
        if outer and not (own.is_sure and own.is_marked and self._candidates(own.office, own.number)):
            return outer, ()
        is_bare = bool(own.number and not own.title and not year_of(own.number))
        if is_bare and (
            own.role or (int(own.number) > _LARGEST_COUNT and not download.name.lower().endswith(_PICTURES))
        ):
            return own, ()
        return (own, ()) if self._is_number(own) else (None, ())

    def _is_number(self, name: Name) -> bool:
        return name.is_sure or any(fits(name.title, row.title) for row in self._rows.get(name.number, ()))

    def _candidates(self, office: str, number: str) -> list[_Row]:
        rows = self._rows.get(number, [])
        if not office:
            return rows
        exact = [row for row in rows if office in row.offices]
        if exact or office in self._offices:
            return exact or [row for row in rows if not row.offices]
        return [row for row in rows if not row.offices or any(map(office.endswith, row.offices))]

    def settle(self, files: list[Download], parts: tuple[str, ...], office: str, number: str) -> None:
        """``files`` lie together under one number. They are of one document, unless their bodies say otherwise."""
        offered = self._candidates(office, number)
        rows, is_dated = self._placed(offered, parts)
        names = [read_name(stem_of(file.name)) for file in files]
        outer = next((name for part in reversed(parts) if (name := _directory_name(part)).number == number), Name())
        if outer.title:
            rows = _narrowed(rows, lambda row: fits(outer.title, row.title))
        owners: dict[int, list[_Row]] = {}
        for index, name in enumerate(names):
            if name.role is ComponentType.BODY or (name.role is None and len(files) == 1):
                owners[index] = _closest(rows, files[index], name)
        is_confirmed = any(fits(names[i].title, row.title) for i, own in owners.items() for row in own)
        for index, own in owners.items():
            title = names[index].title
            is_vouched_for = is_dated or not names[index].is_marked or not names[index].number
            if title and (is_confirmed or not is_vouched_for):
                owners[index] = [row for row in own if not contradicts(title, row.title)]
        has_foreign = not all(owners.values())
        present = list(dict.fromkeys(row for own in owners.values() for row in own)) if owners else rows
        for index, (file, name) in enumerate(zip(files, names, strict=True)):
            if index in owners:
                own = owners[index]
            elif has_foreign:
                own = [row for row in present if fits(name.title, row.title) or row.day == _day_named(file)]
            else:
                own = _narrowed(_closest(present, file, name), lambda row: row.has_attachments)
            if len(own) == 1 and not self._is_anothers(own[0], name) and self._may_claim(own[0], office, name):
                self.matches.files[own[0].key].append((file, name.role))
            else:
                self.matches.strays.append((file, tuple(row.key for row in own or offered)))

    def _is_anothers(self, row: _Row, name: Name) -> bool:
        """A received document is often saved under its sender's number, which may be one of ours too."""
        is_titled = bool(name.number) and name.role is None and name.title in self._titles
        return is_titled and contradicts(name.title, row.title)

    def _may_claim(self, row: _Row, office: str, name: Name) -> bool:
        """A row that names no department cannot tell two departments' files of its number apart."""
        if row.offices or not office or fits(name.title, row.title):
            return True
        claims = self._claims[row.key]
        if not claims:
            claims.add(office)
        return office in claims

    def _placed(self, rows: list[_Row], parts: tuple[str, ...]) -> tuple[list[_Row], bool]:
        """Those that the directories' year and department allow, and whether there was a year."""
        for part in reversed(parts):
            if (office := words(part)) in self._offices:
                rows = [row for row in rows if not row.offices or office in row.offices]
                break
        for depth, part in reversed(list(enumerate(parts))):
            # Directories are often named for the day of the download: the top one, and any with a recent year.
            if (found := year_of(part)) and (found[0] in self._years or (depth and found[0] < self._last_year)):
                return [row for row in rows if _is_in_year(row.day, *found)], True
        return rows, False


def _row(entry: Entry) -> _Row:
    printed = re.fullmatch(r"(.*\D.*)-\d+", values.plain(entry.values[Column.SERIAL]))
    offices = _offices(printed[1] if printed else "", entry.values.get(Column.DEPARTMENT, ""))
    try:
        day = parse_moment(entry.values.get(Column.CREATED, "")).date()
    except values.BadValue:
        day = None
    title = words(entry.values.get(Column.TITLE, ""))
    return _Row(entry.key, offices, title, day, entry.details.attachments != range(1))


@lru_cache(maxsize=1024)
def _offices(*names: str) -> tuple[str, ...]:
    return tuple(words(name) for name in names if name)


def _is_in_year(day: date | None, year: int, is_school_year: bool) -> bool:
    return day is None or day.year == year or (is_school_year and day.year == year + 1 and day.month <= 2)


def _narrowed(rows: list[_Row], test: Callable[[_Row], bool]) -> list[_Row]:
    """Those that pass, if that tells the rows apart."""
    return (list(filter(test, rows)) or rows) if len(rows) > 1 else rows


def _closest(rows: list[_Row], file: Download, name: Name) -> list[_Row]:
    for test in _tests(file, name) if len(rows) > 1 else ():
        rows = _narrowed(rows, test)
    return rows


def _tests(file: Download, name: Name) -> Iterator[Callable[[_Row], bool]]:
    yield lambda row: name.title == row.title
    yield lambda row: fits(name.title, row.title)
    yield lambda row: row.day == _day_named(file)
    with suppress(OSError, OverflowError, ValueError):
        # Only the very day counts, since a file's time is mostly that of its download.
        saved = saved_at(Path(file.path)).date()
        yield lambda row: row.day == saved


def _day_named(file: Download) -> date:
    named = next(filter(None, map(day_in_name, (file.name, *reversed(file.parts[1:])))), None)
    return named.date() if named else date.min
