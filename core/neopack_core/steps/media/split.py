"""Shares groups of files among media, keeping each group whole unless it alone is too big."""

from collections.abc import Sequence
from dataclasses import dataclass

from neopack_core.steps.media.binpack import pack


@dataclass(frozen=True, slots=True)
class Group:
    """A folder. ``overhead`` is spent on each medium that it touches, and its first member must be on the first."""

    costs: Sequence[int]
    overhead: int = 0

    @property
    def total(self) -> int:
        return sum(self.costs) + self.overhead


@dataclass(frozen=True, slots=True)
class Share:
    """The members of one group that lie on one medium."""

    group: int
    members: Sequence[int]
    cost: int


Media = list[list[Share]]


def split(groups: Sequence[Group], room: int, *, keep_order: bool = False) -> Media:
    """Each member, with its group's overhead, must fit in ``room``. A group that is cut lies on consecutive media."""
    in_order = _in_order(groups, room)
    if keep_order:
        return in_order
    candidates = [in_order, _tightly(groups, room, chained=False)]
    if sum(group.total > room for group in groups) > 1:
        candidates.append(_tightly(groups, room, chained=True))
    # Among equals, the fewest cuts, and then the register's own order, which is the easiest to look things up in.
    return min(candidates, key=lambda media: (len(media), sum(map(len, media))))


def _share(groups: Sequence[Group], index: int, members: Sequence[int]) -> Share:
    group = groups[index]
    return Share(index, members, group.overhead + sum(group.costs[member] for member in members))


def _load(medium: Sequence[Share]) -> int:
    return sum(share.cost for share in medium)


def _in_order(groups: Sequence[Group], room: int) -> Media:
    media: Media = []
    free = 0
    for index, group in enumerate(groups):
        wanted = group.total if group.total <= room else group.overhead + sum(group.costs[:2])
        if wanted > free or not media:
            media.append([])
            free = room
        free -= group.overhead
        start = 0
        for member, cost in enumerate(group.costs):
            if cost > free:
                media[-1].append(_share(groups, index, range(start, member)))
                media.append([])
                start, free = member, room - group.overhead
            free -= cost
        media[-1].append(_share(groups, index, range(start, len(group.costs))))
    return media


def _tightly(groups: Sequence[Group], room: int, *, chained: bool) -> Media:
    """Cuts the oversize groups first, and packs the others around them.

    If ``chained``, an oversize group begins on the medium where the one before it ends.
    """
    media: Media = []
    whole = []
    for index, group in enumerate(groups):
        if group.total <= room:
            whole.append(index)
            continue
        lead = group.overhead + group.costs[0]
        if not (chained and media and _load(media[-1]) + lead <= room):
            media.append([])
        costs = group.costs[1:]
        first, *others = pack(costs, room - group.overhead, [room - _load(media[-1]) - lead])
        media[-1].append(_share(groups, index, [0, *(member + 1 for member in first)]))
        shares = (_share(groups, index, [member + 1 for member in members]) for members in others)
        media += ([share] for share in sorted(shares, key=lambda share: -share.cost))
    cut = len(media)
    bins = pack([groups[index].total for index in whole], room, [room - _load(medium) for medium in media])
    media += ([] for _ in bins[cut:])
    for medium, items in zip(media, [*bins[:cut], *sorted(bins[cut:])], strict=True):
        medium.extend(_share(groups, whole[item], range(len(groups[whole[item]].costs))) for item in items)
    return media
