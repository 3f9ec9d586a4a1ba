"""The folders that the ledger knows, so that a number proposed for a new folder is never one of theirs."""

from neopack_core.ledger import queries, store
from neopack_core.model.identifiers import FolderId


def known_folders() -> list[tuple[FolderId, str]]:
    """Each folder that was ever requested, sent or reported, once for each title that it had. The latest come last.

    Empty where there is no ledger, and none is made. A ledger that cannot be read is a ``Refusal``.
    """
    if not store.ledger_file().exists():
        return []
    with store.reading() as ledger:
        named = queries.folder_titles(ledger)
    return [(folder, title) for identifier, title in named if (folder := FolderId.parse(identifier))]
