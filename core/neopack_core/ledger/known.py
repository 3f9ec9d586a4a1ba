"""The folders that the ledger knows, so that a number proposed for a new folder is never one of theirs."""

from typing import NamedTuple

from neopack_core.ledger import queries, store
from neopack_core.ledger.model import key_of
from neopack_core.model.identifiers import FolderId, RecordId


class KnownFolder(NamedTuple):
    """``records`` are the identifiers of its records as one text, since a ledger may have a million and few are read."""

    id: FolderId
    title: str
    records: str = ""

    @property
    def serials(self) -> set[str]:
        return {record.serial for record in map(RecordId.parse, self.records.split()) if record}


def known_folders() -> list[KnownFolder]:
    """Each folder that was ever requested, sent or reported, once for each title that it had. The latest come last.

    Empty where there is no ledger, and none is made. A ledger that cannot be read is a ``Refusal``.
    """
    if not store.ledger_file().exists():
        return []
    with store.reading() as ledger:
        named, records = queries.folder_titles(ledger), queries.record_numbers(ledger)
    return [
        KnownFolder(folder, title, records.get(key_of(identifier), ""))
        for identifier, title in named
        if (folder := FolderId.parse(identifier))
    ]
