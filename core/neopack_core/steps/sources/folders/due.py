"""Which records are due at the archive (공공기록물 관리에 관한 법률 시행령 제26조⑤, 제40조①)."""

from contextlib import suppress

from neopack_core.model.codes import Retention
from neopack_core.steps.sources import values
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.interpreting.records import Item

_LONG = (Retention.YEARS_30, Retention.SEMI_PERMANENT, Retention.PERMANENT)
# The amendment of 2026-08-25 made ten years five, but not for what was five years old by then (부칙 제17조①).
_LAST_UNDER_TEN_YEARS = 2020


def due_year(closed: int) -> int:
    """Retention begins to run with the year after a folder closed. It goes in the year after the waiting has ended."""
    return closed + 1 + (10 if closed <= _LAST_UNDER_TEN_YEARS else 5)


def is_due(item: Item, year: int) -> bool:
    """What cannot be told yet counts as due, so that nothing is left behind for a gap in the folder table."""
    stated = item.entry.values
    with suppress(values.BadValue):
        if values.retention(stated.get(Column.RETENTION, ""), Retention.YEARS_30) not in _LONG:
            return False
    with suppress(values.BadValue):
        return due_year(values.year(stated.get(Column.END_YEAR, ""))) <= year
    return True
