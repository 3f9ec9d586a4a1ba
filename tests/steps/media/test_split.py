import itertools
import random

import pytest

from neopack_core.plumbing.findings import Refusal
from neopack_core.steps.media.binpack import lower_bound, pack
from neopack_core.steps.media.capacity import parse_capacity
from neopack_core.steps.media.split import Group, split


def first_fit_decreasing(sizes, capacity):
    loads = []
    for size in sorted(sizes, reverse=True):
        index = next((i for i, load in enumerate(loads) if load + size <= capacity), len(loads))
        loads[index : index + 1] = [sum(loads[index : index + 1]) + size]
    return len(loads)


def fewest_bins(sizes, capacity):
    """Exact, over every subset."""
    best = {0: (1, 0)}
    for taken in range(1, 1 << len(sizes)):
        before = ((best[taken ^ 1 << i], size) for i, size in enumerate(sizes) if taken >> i & 1)
        best[taken] = min((n, load + size) if load + size <= capacity else (n + 1, size) for (n, load), size in before)
    return best[(1 << len(sizes)) - 1][0]


def test_a_tight_input_takes_a_disc_less_than_first_fit_decreasing():
    sizes = [44, 24, 24, 22, 21, 17, 8, 8, 6, 6]
    assert (first_fit_decreasing(sizes, 61), len(pack(sizes, 61))) == (4, 3)


def test_small_inputs_reach_the_true_optimum():
    chance, improved = random.Random(1), 0
    for _ in range(120):
        sizes = [chance.randint(150, 550) for _ in range(chance.randint(6, 11))]
        fewest = fewest_bins(sizes, 1000)
        assert lower_bound(sizes, 1000) <= fewest == len(pack(sizes, 1000)), sizes
        improved += fewest < first_fit_decreasing(sizes, 1000)
    assert improved >= 5


@pytest.mark.parametrize("seed", range(8))
def test_discs_cut_into_pieces_are_put_back_together(seed):
    chance = random.Random(seed)
    sizes = []
    for _ in range(12):
        cuts = [0, *sorted(chance.sample(range(1, 4_680_000_000), chance.randint(2, 4))), 4_680_000_000]
        sizes += [b - a for a, b in itertools.pairwise(cuts)]
    chance.shuffle(sizes)
    bins = pack(sizes, 4_700_000_000)
    assert len(bins) == 12
    assert bins == pack(sizes, 4_700_000_000)


@pytest.mark.parametrize("keep_order", [False, True])
@pytest.mark.parametrize("seed", range(40))
def test_every_member_lands_once_and_no_medium_overflows(seed, keep_order):
    chance = random.Random(seed)
    groups = [
        Group([chance.randint(1, chance.choice((60, 900))) for _ in range(chance.randint(1, 8))], chance.randint(0, 40))
        for _ in range(chance.randint(1, 12))
    ]
    media = split(groups, 1000, keep_order=keep_order)
    placed = [(share.group, member) for medium in media for share in medium for member in share.members]
    everything = [(index, member) for index, group in enumerate(groups) for member in range(len(group.costs))]
    assert (placed if keep_order else sorted(placed)) == everything
    for medium in media:
        assert (
            0 < sum(groups[s.group].overhead + sum(groups[s.group].costs[m] for m in s.members) for s in medium) <= 1000
        )
    for index, group in enumerate(groups):
        where = [(number, share) for number, medium in enumerate(media) for share in medium if share.group == index]
        assert [number for number, _ in where] == list(range(where[0][0], where[0][0] + len(where)))
        assert 0 in where[0][1].members
        assert len(where) == 1 or group.total > 1000


def test_two_oversize_folders_share_a_medium_only_when_that_saves_one():
    big = Group([1, 40, 40, 40])
    assert len(split([big, big], 100)) == 3
    assert len(split([big, Group([58]), big, Group([58])], 100)) == 4


def test_the_standards_example():
    folders = [Group([10**8] * 10)] * 17
    assert len(split(folders, parse_capacity("5GB").size_bytes)) == 4


@pytest.mark.parametrize(
    ("text", "fill", "size"),
    [("5GB", 100, 5 * 10**9), ("700 mib", 100, 700 * 2**20), ("4.7gb", 50, 2_350_000_000), ("DVD", 100, 4_700_372_992)],
)
def test_capacities(text, fill, size):
    assert parse_capacity(text, fill).size_bytes == size


@pytest.mark.parametrize(
    ("text", "fill"), [("", 100), ("0", 100), ("-1GB", 100), ("floppy", 100), ("cd", 0), ("cd", 101)]
)
def test_nonsense_capacities_are_refused(text, fill):
    with pytest.raises(Refusal):
        parse_capacity(text, fill)
