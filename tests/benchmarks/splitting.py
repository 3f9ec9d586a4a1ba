"""How long planning 100,000 records takes beside packing them, and how often the split needs the fewest media."""

import random
import sys
import time

from measure import add_documents, scratch_office

from neopack_core.cli.commands import pack
from neopack_core.jobs import transfer as main_job
from neopack_core.steps.media.binpack import lower_bound
from neopack_core.steps.media.split import Group, split
from neopack_core.steps.packing import plan

INPUTS = 200


def realistic(seed):
    """A year of folders with log-normal documents and a few scans and films, and the room on a CD or a DVD."""
    chance = random.Random(seed)
    room = chance.choice((700_000_000, 4_600_000_000))

    def package():
        size = chance.lognormvariate(18.5, 1) if chance.random() < 0.02 else chance.lognormvariate(13.5, 1.5)
        return min(int(size), room // 2) + 12_000

    sizes = (min(2000, 1 + int(chance.lognormvariate(3, 1.1))) for _ in range(chance.randint(20, 600)))
    return [Group([15_000, *(package() for _ in range(records))], 12_000) for records in sizes], room


def fewest(groups, room):
    """No split can do with less: whole folders as they are, and a folder that must be cut as its packages."""
    return lower_bound([cost for g in groups for cost in ([g.total] if g.total <= room else g.costs)], room)


def timed(module, name, seconds):
    real = getattr(module, name)

    def stand_in(*arguments, **named):
        started = time.perf_counter()
        result = real(*arguments, **named)
        seconds[name] = time.perf_counter() - started
        return result

    setattr(module, name, stand_in)


def main():
    best = sum(len(split(*case)) == fewest(*case) for case in map(realistic, range(INPUTS)))
    print(f"split: {best} of {INPUTS} inputs need no more media than the lower bound")
    seconds = {}
    for module, name in ((pack, "pack"), (main_job, "plan_transfer"), (plan, "split")):
        timed(module, name, seconds)
    with scratch_office() as office:
        add_documents(office, 100_000, 5_000)
        office.packed("--no-verify", "--capacity", "100MB")
        print(f"  100,000 records in 5,000 folders on {len(office.splits)} media: pack {seconds['pack']:.1f} s")
    for name, words in (("split", "the split"), ("plan_transfer", "the split and every package's exact size")):
        print(f"  {words}: {seconds[name]:.2f} s, {seconds[name] / seconds['pack']:.1%}")
    return best < 0.95 * INPUTS or seconds["split"] > 0.05 * seconds["pack"]


if __name__ == "__main__":
    sys.exit(main())
