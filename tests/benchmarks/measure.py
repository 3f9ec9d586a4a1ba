"""What the benchmarks share: a scratch agency, and the time and peak memory of a whole process tree."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from neopack_core.signing.practice import make_practice_keys
from support.office import Office


@contextlib.contextmanager
def scratch_office():
    with tempfile.TemporaryDirectory() as name:
        os.environ["NEOPACK_HOME"] = str(Path(name, "home"))
        yield Office(Path(name, "office"), make_practice_keys(Path(name, "keys"))[0].parent)


def write_random(path, size_bytes):
    with path.open("wb") as stream:
        for start in range(0, size_bytes, 1 << 24):
            stream.write(os.urandom(min(1 << 24, size_bytes - start)))


def measure(*command):
    """Seconds, and the most megabytes that the process and its children held at once."""
    started, peak = time.perf_counter(), 0
    process = psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))
        time.sleep(0.02)
    if process.returncode:
        sys.exit(f"{command} ended with {process.returncode}")
    return time.perf_counter() - started, peak / 10**6


def neopack(*words):
    return measure(sys.executable, "-m", "neopack_core", *words)
