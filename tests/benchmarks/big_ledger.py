"""Reads four replies for 10,000 and for 100,000 records. Fails if ten times the records take 15 times as long."""

import sys
import time

from measure import scratch_office

from neopack_core.formats.archive_messages import kinds
from neopack_core.jobs.correspondence.history import look_up
from neopack_core.jobs.correspondence.replies import Fate, read_replies
from neopack_core.jobs.disposal.confirming import list_disposal
from neopack_core.ledger import changes, store
from neopack_core.ledger.holdings import Claim, Use, note_claims
from neopack_core.ledger.model import Entry, Medium, Sending, State
from neopack_core.ledger.overview import overview
from neopack_core.plumbing import clock
from neopack_core.plumbing.progress import Progress
from support.office import record_id
from support.replies import Archive, folder_id

IN_A_FOLDER = 20


def seconds(job):
    started = time.process_time()
    job()
    return time.process_time() - started


def run(records):
    with scratch_office() as office:
        now, folders = clock.now(), range(records // IN_A_FOLDER)
        names = [(folder_id(n), n) for n in folders] + [(record_id(n), n // IN_A_FOLDER) for n in range(records)]
        entries = [
            Entry(name, "청사 보수", folder_id(n), "", State.PACKED, 2026, ("2026_1",), "x") for name, n in names
        ]
        with store.writing() as ledger:
            sending = Sending(kinds.TRANSLIST, "1234567", 2026, 0, now, office.out, ())
            number = changes.add_sending(ledger, sending, [Medium("2026_1", len(folders), records, 0, "")], entries)
            claims = (Claim(record_id(n), Use.SOURCE, office.directory / f"{n}.hwp") for n in range(records))
            note_claims(ledger, number, claims)
        office.out.mkdir(exist_ok=True)
        archive, sent = Archive(office.directory / "replies"), f"1234567_TRANSLIST_202600_{clock.stamp(now)}.txt"
        archive.receipt(sent, len(folders), records)
        archive.errors(sent, *((record_id(n), "D001") for n in range(0, records, 10)))
        archive.errors(sent, *(("", "A301") for _ in folders))
        archive.verdict(folders)

        def read():
            assert read_replies(archive.disc, Progress()).count(Fate.APPLIED) == 4

        return (
            seconds(read),
            seconds(look_up),
            seconds(lambda: overview(record_id(7))),
            seconds(lambda: list_disposal(Progress())),
        )


small, large = run(10_000), run(100_000)
for name, few, many in zip(
    ("reading the replies", "the whole history", "one search", "what may be destroyed"), small, large, strict=True
):
    print(f"{name}: {few:.2f} s and {many:.2f} s of processor time, {many / few:.1f} times")
sys.exit(sum(large) / sum(small) >= 15)
