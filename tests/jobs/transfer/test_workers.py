import multiprocessing
import os
import pickle
import subprocess
import sys

import psutil
import pytest

from neopack_core.formats.signing.keyfiles import load_key
from neopack_core.plumbing import processes
from neopack_core.plumbing.findings import explain
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Cancelled, Progress
from neopack_core.steps.packing.plan import PlannedPackage
from support import archivist
from support.office import neopack, record_id
from support.work import Fragile, doubled, full_disk, pid_of


@pytest.fixture(autouse=True)
def few_are_many(monkeypatch):
    monkeypatch.setattr(processes, "MANY_FILES", 1)
    monkeypatch.setattr(processes, "_PROCESSES", 2)
    monkeypatch.setattr(processes, "_BATCH_FILES", 3)


def in_turn(work, items, progress=None):
    return list(processes.map_in_workers(work, items, [1] * len(items), progress or Progress()))


def test_other_processes_do_the_work_in_order_and_report_their_progress():
    seen = []
    progress = Progress(seen.append)
    progress.start(Message("stage.writing"), 400)
    results = in_turn(pid_of, range(40), progress)
    assert [item for item, _ in results] == list(range(40))
    assert os.getpid() not in {pid for _, pid in results}
    assert seen[-1].done == 400


def test_the_work_of_a_lost_process_is_done_all_the_same():
    assert in_turn(Fragile(), range(100)) == list(range(100))


def test_kept_workers_take_the_next_job_and_end_with_the_block():
    seen = []
    with processes.keeping_workers():
        first = {pid for _, pid in in_turn(pid_of, range(90))}
        children = {child.pid for child in multiprocessing.active_children()}
        assert in_turn(doubled, range(90)) == list(range(0, 180, 2))
        (progress := Progress(seen.append)).start(Message("stage.writing"), 900)
        assert first | {pid for _, pid in in_turn(pid_of, range(90), progress)} <= children
    assert (seen[-1].done, [pid for pid in children if psutil.pid_exists(pid)]) == (900, [])


def test_a_kept_worker_may_be_lost_between_two_jobs():
    with processes.keeping_workers():
        psutil.Process(in_turn(pid_of, range(9))[0][1]).kill()
        assert in_turn(doubled, range(90)) == in_turn(doubled, range(90)) == list(range(0, 180, 2))


def test_cancel_leaves_no_process_behind():
    progress = Progress()
    results = processes.map_in_workers(pid_of, range(1000), [1] * 1000, progress)
    _, pid = next(results)
    progress.cancel()
    with pytest.raises(Cancelled):
        list(results)
    assert not psutil.pid_exists(pid)


def test_workers_write_what_an_archivist_accepts_and_find_a_changed_byte(office, monkeypatch):
    monkeypatch.setattr(
        "neopack_core.plumbing.processes.log.note", lambda event: "lost" in event and pytest.fail(event)
    )
    for number in range(12):
        office.add(folder=1 + number % 3)
    office.packed("--iso")
    archivist.receive(office.out)
    assert office.pack().json["kept"] == 15
    assert neopack("verify", next(office.out.rglob("*.iso"))).json["packages"] == 15
    package = office.packages("DET")[0]
    package.write_bytes(package.read_bytes().replace("문서 1".encode(), "문서 7".encode()))
    result = neopack("verify", package.parent.parent)
    assert [(f["code"], f["subject"]) for f in result.findings("error")] == [("signature", record_id(1))]


def test_a_worker_signs_nothing_that_fails_the_schema(office, monkeypatch):
    real = PlannedPackage.rendered

    def spoiled(package, composer):
        pieces = real(package, composer)
        if str(package.id) == record_id(5):
            pieces[0] = pieces[0].replace("일반문서".encode(), "잡된문서".encode())
        return pieces

    for _ in range(8):
        office.add()
    monkeypatch.setattr(PlannedPackage, "rendered", spoiled)
    result = office.pack("--no-verify")
    assert ("B202", record_id(5)) in [(f["code"], f["subject"]) for f in result.findings("error")]
    assert len(office.packages("DET")) == 7


def test_a_fault_of_the_output_in_a_worker_keeps_its_cause_and_its_file(tmp_path):
    with pytest.raises(OSError) as caught:
        in_turn(full_disk, [tmp_path / "a.neo"])
    assert (explain(caught.value).code, explain(caught.value).subject) == ("disk-full", str(tmp_path / "a.neo"))


def test_a_key_cannot_be_pickled_by_chance(key_directory):
    with pytest.raises(TypeError):
        pickle.dumps(load_key(key_directory / "agency.p12", ""))


def test_the_schema_may_first_be_needed_by_many_threads_at_once():
    script = """
import threading
from concurrent.futures import ThreadPoolExecutor
from neopack_core.formats.neo import schema
together = threading.Barrier(8)
list(ThreadPoolExecutor(8).map(lambda _: (together.wait(), schema.load_schema(schema.SHIPPED_SCHEMA)), range(8)))
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("victim", ["parent", "worker"])
def test_a_kill_while_workers_write_loses_nothing(office, victim):
    for number in range(60):
        office.add(size=300_000, folder=1 + number // 20)
    script = "from neopack_core import cli; from neopack_core.plumbing import processes as w; w.MANY_FILES, w._PROCESSES = 1, 2; exit(cli.main())"
    words = ("pack", office.register, "--settings", office.settings, "--out", office.out, "--year", 2026, "--no-pdfa")
    process = psutil.Popen([sys.executable, "-c", script, *map(str, words)], stdout=subprocess.DEVNULL)
    while not next(office.out.rglob("*.neo"), None):
        assert process.poll() is None
    children = [child for child in process.children(recursive=True) if "spawn_main" in " ".join(child.cmdline())]
    (process if victim == "parent" else children[-1]).kill()
    assert (process.wait() == 0) == (victim == "worker")
    assert not [child for child in psutil.wait_procs(children, timeout=5)[1] if child.status() != "zombie"]
    office.packed()
    archivist.receive(office.out)
