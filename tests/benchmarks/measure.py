"""What the benchmarks share: a scratch agency, and the time and peak memory of a whole process tree."""

import contextlib
import itertools
import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from neopack_core.formats.signing.practice import make_practice_keys
from support.office import USUAL, Office

os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program does not compile itself at each start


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
        head, children = psutil.Process(process.pid), []
        for tick in itertools.takewhile(lambda _: not has_ended.wait(0.1), itertools.count()):
            with contextlib.suppress(psutil.Error):
                if tick % 5 == 0:  # this reads every process of the machine, which takes time from what is measured
                    children = head.children(recursive=True)
                peak = max(peak, sum(each.memory_info().rss for each in (head, *children)))

    threading.Thread(target=watch).start()
    process.wait()
    has_ended.set()
    if process.returncode:
        sys.exit(f"{command} ended with {process.returncode}")
    return time.perf_counter() - started, peak / 10**6


def _around_a_picture(size_bytes):
    """What comes before and after the picture's bytes in a PDF of that size."""
    length = size_bytes - 1000
    picture = f"/Subtype/Image/Width 1000/Height {length // 1000}/BitsPerComponent 8/ColorSpace/DeviceGray"
    objects = [
        "<</Type/Catalog/Pages 2 0 R>>",
        "<</Type/Pages/Count 1/Kids[3 0 R]>>",
        "<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Contents 4 0 R/Resources<</XObject<</I 5 0 R>>>>>>",
        "<</Length 24>>stream\n595 0 0 842 0 0 cm /I Do\nendstream",
    ]
    head, table = "%PDF-1.4\n", "xref\n0 6\n0000000000 65535 f \n"
    for number, body in enumerate([*objects, None], 1):
        table += f"{len(head):010} 00000 n \n"
        head += f"{number} 0 obj\n" + (f"{body}\nendobj\n" if body else f"<<{picture}/Length {length}>>stream\n")
    end = f"{table}trailer\n<</Size 6/Root 1 0 R>>\nstartxref\n{{:010}}\n%%EOF\n"
    end = end.format(size_bytes - len(end.format(0)))
    return head.encode(), ("\nendstream\nendobj\n".ljust(1000 - len(head + end) - 1) + "\n" + end).encode()


def add_documents(office, count, size_bytes):
    """Twenty records to a folder, each with a PDF of one picture, whose content does not repeat."""
    head, tail = _around_a_picture(size_bytes)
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
