"""What every source gives: records as text, before anything is judged.

Because each kind of source ends here, one interpreter reads them all and the clerk can mend any of them alike.
"""

import hashlib
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from neopack_core.model.records import Agent, Component, Folder, Metadata, Record
from neopack_core.plumbing.findings import Finding, Place
from neopack_core.steps.sources.card_facts import CardFacts
from neopack_core.steps.sources.columns import Column

Values = Mapping[Column, str]

# What a folder's records can tell, or neopack propose, where a source has no column for it.
DERIVABLE = frozenset((Column.YEAR, Column.END_YEAR, Column.FOLDER_SERIAL))


@dataclass(frozen=True, slots=True)
class Details:
    """What a source knows of a record beyond a register's columns.

    ``serial`` is a number that the source vouches for, in whatever form. The first of ``agents`` is the drafter.
    ``parties`` are others who took part, and follow the register's own agents. ``remarks`` go into the description.
    ``attachments`` is how many an export says that it has.
    """

    agents: tuple[Agent, ...] = ()
    components: tuple[Component, ...] = ()
    extra: Metadata | None = None
    serial: str = ""
    folder_extra: Metadata | None = None
    folder_opened: datetime | None = None
    folder_closed: datetime | None = None
    finished: tuple[Folder, Record] | None = None
    parties: tuple[Agent, ...] = ()
    remarks: tuple[str, ...] = ()
    card: CardFacts | None = None
    attachments: range | None = None


NO_DETAILS = Details()


@dataclass(frozen=True, slots=True)
class Entry:
    """One record as its source spells it. Empty values are left out, and file names are relative to ``base``.

    ``key`` comes from the content, not from the row number, so it survives rows being added around it.
    The ``proposed`` values are neopack's guesses, the ``derived`` ones follow from others, and the ``edited`` ones are
    the clerk's. The source leaves the columns in ``to_derive`` to the filing.
    """

    key: str
    place: Place
    base: Path
    values: Values
    faults: tuple[Finding, ...] = ()
    details: Details = NO_DETAILS
    proposed: frozenset[Column] = frozenset()
    edited: frozenset[Column] = frozenset()
    derived: frozenset[Column] = frozenset()
    to_derive: frozenset[Column] = frozenset()

    def at(self, column: Column) -> Place:
        return replace(self.place, field=column.value)


@dataclass(frozen=True, slots=True)
class UnknownHeading:
    """A heading that only the clerk can match to a column, with some values from under it.

    One that speaks of secrecy, access or disclosure ``must_be_settled``: it is matched, or knowingly passed over.
    """

    text: str
    examples: tuple[str, ...]
    suggestion: Column | None = None
    must_be_settled: bool = False


@dataclass(frozen=True, slots=True)
class Source:
    """``findings`` are about the source as a whole. ``files`` are all that were found in a directory.

    ``system`` names the office system of an export. A table that names no files ``wants_files``.
    """

    path: Path
    kind: str
    entries: tuple[Entry, ...] = ()
    findings: tuple[Finding, ...] = ()
    unknown_headings: tuple[UnknownHeading, ...] = ()
    missing_columns: tuple[Column, ...] = ()
    files: Collection[str] = ()
    system: str = ""
    wants_files: bool = False


class KeyMaker:
    """Keys for one source's entries. Entries that are alike are told apart by their order."""

    def __init__(self, source: Path) -> None:
        self._prefix = f"{source.name}\0"
        self._seen: Counter[str] = Counter()

    def key(self, content: str) -> str:
        key = hashlib.sha256((self._prefix + content).encode("utf-8", "replace")).hexdigest()[:20]
        self._seen[key] += 1
        return key if self._seen[key] == 1 else f"{key}-{self._seen[key]}"
