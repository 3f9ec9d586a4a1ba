import random

import pytest

from neopack_core.model.settings import Register
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources.inventory import take_inventory
from neopack_core.steps.sources.picking import Filter, Picking


@pytest.mark.parametrize("seed", range(5))
def test_the_totals_follow_any_run_of_searches_and_ticks(office, seed):
    chance = random.Random(seed)
    for number in range(24):
        title = " ".join(chance.sample(["예산", "하천", "도로"], 2))
        office.add(size=number + 1, folder=1 + number % 4, 제목=title, 보존기간=("영구", "30년")[number % 2])
    items = take_inventory([office.register], Register(), Progress()).items
    picking, wanted = Picking(items), {item.entry.key for item in items}
    for _ in range(80):
        words, retention = chance.sample(["예산", "하천", "청사"], chance.randrange(3)), chance.choice(["", "영구"])
        picking.narrow(Filter(" ".join(words), retention=retention))
        assert {item.entry.key for shelf in picking.shown for item in shelf.shown} == {
            item.entry.key
            for item in items
            if all(word in item.title + item.folder.title for word in words)
            and retention in ("", item.folder.retention)
        }
        shelf, picked = chance.choice(picking.shown), chance.random() < 0.5
        if chance.random() < 0.5:
            picking.tick_shown(shelf, picked=picked)
            ticked = shelf.shown
        else:
            picking.tick(shelf, (ticked := [chance.choice(shelf.shown)])[0], picked=picked)
        (wanted.update if picked else wanted.difference_update)(item.entry.key for item in ticked)
        assert {item.entry.key for item in picking.picked()} == wanted
        assert (picking.records, picking.size_bytes) == (len(wanted), sum(i.size_bytes for i in picking.picked()))
        assert all(each.shown_picked == sum(map(picking.is_picked, each.shown)) for each in picking.shown)
