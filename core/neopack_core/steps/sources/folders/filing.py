"""Groups records into folders where their source has none: by department, task card and year."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache

from neopack_core.ledger.known import KnownFolder
from neopack_core.plumbing.names import fold
from neopack_core.steps.sources import values
from neopack_core.steps.sources.columns import FOLDER_COLUMNS, Column
from neopack_core.steps.sources.dates import parse_moment
from neopack_core.steps.sources.entry import Entry, Values
from neopack_core.steps.sources.layered import layered

KnownFolders = Sequence[KnownFolder]

# What one card's records of one year share. Some lists leave them out: that of received documents has no retention.
_SHARED = (Column.DEPARTMENT_CODE, Column.TASK_ID, Column.TASK, Column.RETENTION)
_APART = tuple(column for column in FOLDER_COLUMNS if column not in (Column.END_YEAR, Column.YEAR))
# Far above the serials that offices give out themselves, which count from 1 each year.
_SERIALS = range(100_000, 1_000_000)


def year_made(stated: Values) -> int | None:
    return _year(stated.get(Column.CREATED, ""))


@lru_cache(maxsize=4096)
def _year(text: str) -> int | None:
    with suppress(values.BadValue):
        return parse_moment(text).year
    return None


@lru_cache(maxsize=4096)
def plain(column: Column, text: str) -> str:
    """One spelling for the many of a value."""
    with suppress(values.BadValue):
        if column is Column.RETENTION:
            return values.retention(text, "")
        if column is Column.DEPARTMENT_CODE:
            return values.organisation_code(text)
        if column is Column.FOLDER_SERIAL:
            return values.identifier_part(text, 6)
        if column is Column.YEAR:
            return str(values.year(text))
    return "".join(fold(text).split())


def _first_year(stated: Values) -> str:
    return plain(Column.YEAR, stated[Column.YEAR]) if Column.YEAR in stated else str(year_made(stated) or "")


def grouping(stated: Values) -> tuple[str, ...]:
    """Equal for the records that are filed together. Those of another retention never are."""
    return (_first_year(stated), *(plain(column, stated.get(column, "")) for column in _APART))


def filed(entries: list[Entry], earlier: Mapping[str, Sequence[str]], known: KnownFolders) -> None:
    """Gives the entries, in place, the years and serials that they leave to neopack.

    A serial is made from the folder's title, so it depends on no other folder and on no order of rows. ``earlier`` has
    the titles that an edited entry had before, by its key: a corrected title keeps its serial.
    """
    cards: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for index, entry in enumerate(entries):
        if entry.to_derive and (stated := entry.values):
            names = (plain(column, stated.get(column, "")) for column in (Column.DEPARTMENT, Column.FOLDER_TITLE))
            cards[_first_year(stated), *names].append(index)
    if not cards:
        return
    serials = _Serials(entries, known)
    for (year, department, _), card in sorted(cards.items()):
        for folder, shared in _folders(entries, card):
            first = entries[folder[0]]
            added = {**shared, **_years([entries[index].values for index in folder])}
            stated = {**added, **first.values}
            if Column.FOLDER_SERIAL not in stated and Column.FOLDER_TITLE in stated and Column.YEAR in stated:
                is_renamed = all(earlier.get(entries[index].key) for index in folder)
                titles = (plain(Column.FOLDER_TITLE, title) for title in (earlier[first.key] if is_renamed else ()))
                given_up = [title for title in titles if (year, department, title) not in cards]
                added[Column.FOLDER_SERIAL] = serials.propose(stated, given_up, [entries[index] for index in folder])
            for index in folder:
                entries[index] = _with(entries[index], added, shared)


def _folders(entries: Sequence[Entry], card: list[int]) -> Iterator[tuple[list[int], Values]]:
    """A card's records of one year as folders, each with the values on which all that state them agree."""
    shared = {}
    for column in _SHARED if Column.FOLDER_TITLE in entries[card[0]].values else ():
        texts = {entries[index].values.get(column, "") for index in card} - {""}
        if len({plain(column, text) for text in texts}) == 1:
            shared[column] = min(texts)
    folders = defaultdict(list)
    for index in card:
        folders[grouping(_completed(entries[index].values, shared))].append(index)
    return ((folder, shared) for _, folder in sorted(folders.items()))


def _completed(stated: Values, shared: Values) -> Values:
    return layered(stated, {column: text for column, text in shared.items() if column not in stated})


def _years(records: Sequence[Values]) -> Values:
    first = _first_year(records[0])
    if not first.isdigit():
        return {}
    last = max(int(first), *(year_made(record) or 0 for record in records))
    stated_end = next((record[Column.END_YEAR] for record in records if Column.END_YEAR in record), None)
    return {Column.YEAR: first, Column.END_YEAR: stated_end or str(last)}


def _with(entry: Entry, added: Values, shared: Values) -> Entry:
    new = {c: text for c, text in added.items() if c not in entry.values and (c in shared or c in entry.to_derive)}
    proposed, derived = _origins(entry.proposed, entry.derived, tuple(new))
    return replace(entry, values=layered(entry.values, new), proposed=proposed, derived=derived)


@cache
def _origins(
    proposed: frozenset[Column], derived: frozenset[Column], new: tuple[Column, ...]
) -> tuple[frozenset[Column], frozenset[Column]]:
    made_up = {Column.FOLDER_SERIAL}.intersection(new)
    return proposed | made_up, derived.union(new) - made_up


def _is_same(known: KnownFolder, titles: Sequence[str], records: Sequence[Entry]) -> bool:
    """A title is not enough: a card's records of another retention, exported apart, are another folder of that title."""
    if plain(Column.FOLDER_TITLE, known.title) not in titles:
        return False
    if not (serials := known.serials):  # a production report names no records
        return True
    for record in records:
        with suppress(values.BadValue):
            if values.registration_number(record.values.get(Column.SERIAL, ""), known.id.department) in serials:
                return True
    return False


class _Serials:
    def __init__(self, entries: Sequence[Entry], known: KnownFolders) -> None:
        self._taken = {
            (_first_year(entry.values), entry.values[Column.FOLDER_SERIAL].lstrip("0"))
            for entry in entries
            if Column.FOLDER_SERIAL in entry.values
        }
        self._known: dict[tuple[str, str, str], list[KnownFolder]] = defaultdict(list)
        for folder in known:
            self._known[folder.id.department, str(folder.id.year), folder.id.serial].append(folder)

    def propose(self, stated: Values, titles: Sequence[str], records: Sequence[Entry]) -> str:
        own = [plain(Column.FOLDER_TITLE, title) for title in (*titles, stated[Column.FOLDER_TITLE])]
        code, year = plain(Column.DEPARTMENT_CODE, stated.get(Column.DEPARTMENT_CODE, "")), _first_year(stated)
        office = plain(Column.DEPARTMENT, stated.get(Column.DEPARTMENT, ""))
        attempt = 0
        while True:
            digest = hashlib.sha256(f"{own[0]}\0{attempt}".encode("utf-8", "replace")).digest()
            serial = str(_SERIALS[int.from_bytes(digest[:8]) % len(_SERIALS)])
            others = self._known.get((code, year, serial))
            place = (f"{year} {code or office}", serial)
            is_ours = not others or any(_is_same(other, own, records) for other in others)
            if is_ours and self._taken.isdisjoint(((year, serial), place)):
                self._taken.add(place)
                return serial
            attempt += 1
