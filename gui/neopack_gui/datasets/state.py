"""What the dataset wizard's pages hand to one another."""

from contextlib import suppress
from dataclasses import dataclass, field
from enum import IntEnum
from pathlib import Path

from neopack_core.jobs.datasets.export.address import Address
from neopack_core.jobs.datasets.export.attachments import PathColumn
from neopack_core.jobs.datasets.export.product import TableName
from neopack_core.jobs.datasets.export.snapshot import Survey
from neopack_core.jobs.datasets.management import store
from neopack_core.jobs.datasets.management.items import Item
from neopack_core.jobs.datasets.management.table import ManagementTable, filled
from neopack_core.plumbing.findings import Finding, Refusal


class Page(IntEnum):
    CLASS = 0
    SOURCE = 1
    SCOPE = 2
    FORM = 3
    EXPORT = 4
    PREVIEW = 5
    MEDIA = 6


@dataclass
class DatasetState:
    """With no ``address``, ``siard`` is an archive that the clerk already had, or None for the table alone."""

    table: ManagementTable = field(default_factory=ManagementTable)
    saved: ManagementTable | None = None  # as it was last opened or saved
    draft: Path = field(default_factory=store.new_draft)
    facts: dict[Item, str] = field(default_factory=dict)
    address: Address | None = None
    survey: Survey | None = None
    tables: list[TableName] = field(default_factory=list)
    path_columns: list[PathColumn] = field(default_factory=list)
    siard: Path | None = None
    checked: list[Finding] | None = None

    def learn(self, facts: dict[Item, str]) -> None:
        self.table, self.facts = filled(self.table, facts, self.facts), facts

    @property
    def has_answers(self) -> bool:
        """Whether the table holds more than what the database said."""
        return any(
            answer and (answer.files or answer.text not in self.facts.values())
            for section in self.table.sections
            for answer in section.answers.values()
        )

    def keep_draft(self) -> None:
        """A table that holds only what the database said must not displace one that the clerk typed."""
        if self.has_answers:
            with suppress(OSError, Refusal):
                store.save_table(self.table, self.draft)
