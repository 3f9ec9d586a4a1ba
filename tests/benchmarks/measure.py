"""What the benchmarks share: a scratch agency, and the time and peak memory of a whole process tree."""

import contextlib
import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from neopack_core.signing.practice import make_practice_keys
from support.office import USUAL, Office


@contextlib.contextmanager
def scratch_office():
    with tempfile.TemporaryDirectory() as name:
        os.environ["NEOPACK_HOME"] = str(Path(name, "home"))
        office = Office(Path(name, "office"), make_practice_keys(Path(name, "keys"))[0].parent)
        office.configure('[scanner]\nuse = "none"')  # the PC's virus scanner would take any time it likes
        yield office


def write_random(path, size_bytes, tail=b""):
    """Adds to the file."""
    with path.open("ab") as stream:
        for start in range(0, size_bytes, 1 << 24):
            stream.write(os.urandom(min(1 << 24, size_bytes - start)))
        stream.write(tail)


def measure(*command):
    """Seconds, and the most megabytes that the process and its children held at once."""
    started, peak = time.perf_counter(), 0
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    has_ended = threading.Event()

    def watch():
        nonlocal peak
        head = psutil.Process(process.pid)
        while not has_ended.wait(0.1):  # more often would take time from what is measured
            with contextlib.suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in (head, *head.children(recursive=True))))

    threading.Thread(target=watch).start()
    process.wait()
    has_ended.set()
    if process.returncode:
        sys.exit(f"{command} ended with {process.returncode}")
    return time.perf_counter() - started, peak / 10**6


def add_documents(office, count, size_bytes):
    """Twenty records to a folder, each with a file that passes for a PDF and whose content does not repeat."""
    head, tail = b"%PDF-1.4\n", b"\n%%EOF\n"
    for number in range(count):
        name = office.file(f"files/{number // 20}/문서 {number}.pdf", head)
        write_random(office.directory / name, size_bytes - len(head + tail), tail)
        office.rows.append(
            USUAL
            | {
                "철일련번호": f"{number // 20 + 1:06}",
                "철제목": f"청사 관리 {number // 20}",
                "등록번호": f"{number + 1:06}",
                "제목": f"청사 시설 점검 결과 보고 {number}",
                "생산일시": f"2015-{number % 12 + 1:02}-{number % 28 + 1:02} {number % 9 + 9}:{number % 59:02}",
                "기안자": f"직원{number % 37}",
                "본문": name,
            }
        )
    office.save()


def neopack(*words):
    return measure(sys.executable, "-m", "neopack_core", *words)
