"""Faults that show only across values: a 档号 used twice, gaps in the numbering, and fields that contradict each other."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from neopack_core.jobs.catalogue.model import Catalogue, Row
from neopack_core.jobs.catalogue.structures import Structure
from neopack_core.jobs.catalogue.values import Fault, parse_date
from neopack_core.plumbing.findings import Severity
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress

Located = tuple[int, int, Fault]  # with its row and column
_Numbered = tuple[int, int, Row]  # a number, its row, and the values that can tell its series from another

_LAST_NUMBER = re.compile("(?<![0-9])[0-9]{1,9}$")


def faults_across(catalogue: Catalogue, progress: Progress) -> Iterator[Located]:
    structure = catalogue.structure
    reference, counter = structure.reference, structure.column("JH", "ZH")
    fonds, page, begin, end = map(structure.column, ("QZH", "YH", "QSSJ", "ZZSJ"))
    dividers = _dividers(structure)
    first_use: dict[str, int] = {}
    known: dict[Row, Row] = {}
    series: dict[Row, list[_Numbered]] = defaultdict(list)
    for index, row in enumerate(catalogue):
        progress.advance()
        code = unicodedata.normalize("NFKC", row[reference]).strip()
        if begin is not None and end is not None and _is_later(row[begin], row[end]):
            message = Message("catalogue.ends_before_start", start=row[begin], end=row[end])
            yield index, end, Fault("date", Severity.ERROR, message)
        if fonds is not None and code.startswith("0") and (lost := _with_zeros(row[fonds], code)):
            message = Message("catalogue.zeros_lost", value=row[fonds], padded=lost)
            yield index, fonds, Fault("zeros", Severity.WARNING, message)
        if code and (first := first_use.setdefault(code, index)) != index:
            message = Message("catalogue.duplicate", value=code, first=catalogue.place(first))
            yield index, reference, Fault("duplicate", Severity.ERROR, message)
        if counter is not None:
            if number := _LAST_NUMBER.fullmatch(row[counter].strip()):
                keys = tuple(row[column].strip() for column in dividers)
                keys = known.setdefault(keys, keys)
                series[keys[:2]].append((int(number[0]), index, keys[2:]))
        # Before the reform of filing, a document's 档号 may end with its page, and pages leap.
        elif (number := _LAST_NUMBER.search(code)) and (page is None or number[0].lstrip("0") != row[page].lstrip("0")):
            series[(code[: number.start()],)].append((int(number[0]), index, ()))
    references = set(first_use.values())
    for members in series.values():
        for run in _runs(members, references):
            for (before, _, _), (after, index, _) in pairwise(sorted(run)):
                if after - before > 1:
                    missing = f"{before + 1}" if after - before == 2 else f"{before + 1}–{after - 1}"
                    message = Message("catalogue.gap", missing=missing, before=before, after=after)
                    yield index, reference if counter is None else counter, Fault("gap", Severity.WARNING, message)


def _dividers(structure: Structure) -> list[int]:
    columns = map(structure.column, ("QZH", "ND", "BGQX", "JGWT", "ZPZH"))
    return [column for column in columns if column is not None]


def _runs(members: Sequence[_Numbered], references: set[int], depth: int = 0) -> Iterator[Sequence[_Numbered]]:
    """A year may be numbered through, or anew for each retention period, office or group. Numbers that recur tell which.

    Only the rows in ``references`` count, since a row that was entered twice says nothing about that.
    """
    numbers = [number for number, index, _ in members if index in references]
    if len(set(numbers)) == len(numbers) or depth == len(members[0][2]):
        yield members
        return
    divided: dict[str, list[_Numbered]] = defaultdict(list)
    for member in members:
        divided[member[2][depth]].append(member)
    for part in divided.values():
        yield from _runs(part, references, depth + 1)


def _is_later(first: str, second: str) -> bool:
    for one, other in zip(parse_date(first) or (), parse_date(second) or (), strict=False):
        if one != other or not one:
            return one > other > 0
    return False


def _with_zeros(fonds: str, code: str) -> str:
    """The 全宗号 as the 档号 spells it, if the two differ only by leading zeros."""
    match = re.match("0[0-9]+(?=[^0-9])", code)
    return match[0] if match and fonds and len(match[0]) > len(fonds) and match[0] == fonds.zfill(len(match[0])) else ""
