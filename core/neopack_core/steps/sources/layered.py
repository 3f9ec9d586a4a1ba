"""An entry's values with some laid over them, without a copy: a folder's values are the same on all of its rows."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.entry import Values


class _Layered(Mapping[Column, str]):
    __slots__ = ("over", "under")

    def __init__(self, under: Values, over: Values) -> None:
        self.under, self.over = under, over

    def __getitem__(self, column: Column) -> str:
        return self.over.get(column) or self.under[column]

    def get(self, column: Column, default: Any = None) -> Any:
        return self.over.get(column) or self.under.get(column, default)

    def __contains__(self, column: object) -> bool:
        return column in self.under or column in self.over

    def __iter__(self) -> Iterator[Column]:
        return iter({**self.under, **self.over})

    def __len__(self) -> int:
        return len({**self.under, **self.over})

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        if isinstance(other, _Layered) and self.under is other.under:
            return self.over == other.over
        return super().__eq__(other)

    __hash__ = None  # type: ignore[assignment]


def layered(under: Values, over: Values) -> Values:
    """An empty value in ``over`` clears its column."""
    if not over:
        return under
    if not all(over.values()):
        return {column: text for column, text in {**under, **over}.items() if text}
    if isinstance(under, _Layered):
        return _Layered(under.under, _shared(tuple({**under.over, **over}.items())))
    return _Layered(under, _shared(tuple(over.items())))


@lru_cache(maxsize=16_384)
def _shared(items: tuple[tuple[Column, str], ...]) -> Values:
    return dict(items)
