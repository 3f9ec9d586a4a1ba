"""Packs sizes into as few bins as a bounded search can find.

First-fit decreasing gives a start. While that is above the lower bound, a few bins at a time are emptied and refilled,
each with the subset that fills it best. The bound on the work is a count of steps, never the clock, so the same input
gives the same bins on every computer.
"""

import random
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

_MOST_STEPS = 1_500_000  # about a second
_STEPS_FOR_ONE_BIN = 400


@dataclass(slots=True)
class _Bin:
    room: int
    is_given: bool
    items: list[int]
    load: int = 0


def pack(sizes: Sequence[int], capacity: int, given: Sequence[int] = ()) -> list[list[int]]:
    """Indexes into ``sizes``, bin by bin. The first bins are the ``given`` ones, which have only that much room.

    Those cost nothing, and may stay empty. Every size must be at most ``capacity``.
    """
    bins = _first_fit_decreasing(sizes, capacity, given)
    fewest = len(given) + lower_bound(sizes, capacity, given)
    if len(bins) > fewest:
        bins = _Search(sizes, capacity).improve(bins, fewest)
    return [sorted(each.items) for each in bins]


def lower_bound(sizes: Sequence[int], capacity: int, given: Sequence[int] = ()) -> int:
    """No packing needs fewer new bins: Martello and Toth's L2, or the plain total where some room is given."""
    if given:
        return max(0, -(-(sum(sizes) - sum(given)) // capacity))
    ordered = sorted(sizes)
    sums = [0, *accumulate(ordered)]
    half = bisect_right(ordered, capacity // 2)
    best = 0
    for least in {0, *ordered[:half]}:
        alone = bisect_right(ordered, capacity - least)  # beside these, nothing of size ``least`` fits
        spare = (alone - half) * capacity - (sums[alone] - sums[half])
        small = sums[half] - sums[bisect_left(ordered, least)]
        best = max(best, len(ordered) - half + max(0, -(-(small - spare) // capacity)))
    return best


def _first_fit_decreasing(sizes: Sequence[int], capacity: int, given: Sequence[int]) -> list[_Bin]:
    """A tree of the most room below each node finds the first bin that fits in logarithmic time."""
    leaves = 1 << (len(sizes) + len(given)).bit_length()
    most = [0] * leaves + [*given] + [capacity] * (leaves - len(given))
    for node in range(leaves - 1, 0, -1):
        most[node] = max(most[2 * node], most[2 * node + 1])
    bins = [_Bin(room, True, []) for room in given]
    for item in sorted(range(len(sizes)), key=lambda index: -sizes[index]):
        node = 1
        while node < leaves:
            node = 2 * node + (most[2 * node] < sizes[item])
        if node - leaves == len(bins):
            bins.append(_Bin(capacity, False, []))
        bins[node - leaves].items.append(item)
        bins[node - leaves].load += sizes[item]
        most[node] -= sizes[item]
        while node := node // 2:
            most[node] = max(most[2 * node], most[2 * node + 1])
    return bins


class _Search:
    def __init__(self, sizes: Sequence[int], capacity: int) -> None:
        self._sizes, self._capacity = sizes, capacity
        self._random = random.Random(0)
        self._steps_left = min(_MOST_STEPS, 400 * len(sizes) ** 2)

    def improve(self, bins: list[_Bin], fewest: int) -> list[_Bin]:
        while len(bins) > fewest and self._steps_left > 0:
            self._steps_left -= len(bins)
            chosen = self._choose(bins)
            old = [bins[index] for index in chosen]
            new = self._refill(old)
            # An occasional step back, at no cost in bins, leads out of a dead end.
            if self._score(new) >= self._score(old) or (len(new) == len(old) and self._random.random() < 0.02):
                for index, refilled in zip(chosen, new, strict=False):
                    bins[index] = refilled
                for index in reversed(chosen[len(new) :]):
                    del bins[index]
        return bins

    def _choose(self, bins: Sequence[_Bin]) -> list[int]:
        """The emptiest new bin, some with room to spare, and one of any kind. In order, so the given ones lead."""
        everything = range(len(bins))
        emptiest = min((index for index in everything if not bins[index].is_given), key=lambda i: bins[i].load)
        spare = [each.room - each.load + 1 for each in bins]
        roomy = self._random.choices(everything, spare, k=self._random.randint(1, 4))
        return sorted({emptiest, *roomy, *self._random.choices(everything, k=self._random.randint(1, 2))})

    def _score(self, bins: Sequence[_Bin]) -> tuple[int, int]:
        """Fewer bins first; then loads as uneven as can be, which is the way to an empty one."""
        return -len(bins), sum(each.load * (2 * self._capacity if each.is_given else each.load) for each in bins)

    def _refill(self, old: Sequence[_Bin]) -> list[_Bin]:
        left = sorted((item for each in old for item in each.items), key=self._sizes.__getitem__)
        new = [_Bin(each.room, True, []) for each in old if each.is_given]
        for each in new:
            left = self._fill(each, left)
        while left:
            first = left.pop(-1 if self._random.random() < 0.5 else self._random.randrange(len(left)))
            new.append(_Bin(self._capacity, False, [first], self._sizes[first]))
            left = self._fill(new[-1], left)
        return new

    def _fill(self, target: _Bin, items: list[int]) -> list[int]:
        """Moves into ``target`` the subset of ``items`` (smallest first) that fills it best. Returns the rest."""
        sizes = [self._sizes[item] for item in items]
        sums = [0, *accumulate(sizes)]
        room = least = target.room - target.load
        path: list[int] = []
        best: list[int] = []
        below, steps = len(sizes), 0
        while least and steps < _STEPS_FOR_ONE_BIN + len(sizes):
            steps += 1
            fitting = bisect_right(sizes, room, 0, below)
            if fitting and room - sums[fitting] < least:
                below = fitting - 1
                path.append(below)
                room -= sizes[below]
                continue
            if room < least:
                least, best = room, path.copy()
            if not path:
                break
            last = path.pop()
            room += sizes[last]
            below = bisect_left(sizes, sizes[last])  # an equal size would only repeat this branch
        self._steps_left -= steps + len(sizes)
        target.items += [items[index] for index in best]
        target.load += sum(sizes[index] for index in best)
        taken = set(best)
        return [item for index, item in enumerate(items) if index not in taken]
