"""All that the history shows, for the window and the command line alike."""

from collections.abc import Collection
from dataclasses import dataclass

from neopack_core.jobs.correspondence.resend import Redo, pending
from neopack_core.ledger.due import Due, due
from neopack_core.ledger.model import State
from neopack_core.ledger.overview import Overview, overview


@dataclass(frozen=True, slots=True)
class History:
    """A search narrows only ``shown``."""

    shown: Overview
    redos: list[Redo]
    due: list[Due]


def look_up(words: str = "", states: Collection[State] = tuple(State), earlier: History | None = None) -> History:
    """An ``earlier`` look at the unchanged ledger spares a search the rest."""
    if earlier:
        return History(overview(words, states), earlier.redos, earlier.due)
    return History(overview(words, states), pending(), due())
