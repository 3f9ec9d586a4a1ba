import os
import subprocess
import sys
import zipfile

from neopack_core import __version__
from neopack_core.plumbing import log
from neopack_core.plumbing.home import data_directory
from support.office import neopack

WATCHED = """
import os, socket, sys

def watch(event, arguments):
    opens = event == "socket.__new__" and arguments[1] in (socket.AF_INET, socket.AF_INET6)
    if opens or event.startswith(("socket.get", "socket.sendto")) and event != "socket.gethostname":
        with open(os.environ["NETWORK_EVENTS"], "a", encoding="utf-8") as stream:
            print(event, file=stream)

sys.addaudithook(watch)
"""


def test_the_support_file_has_the_log_and_no_content_or_password(office, monkeypatch, tmp_path):
    monkeypatch.delenv("NEOPACK_DEBUG")
    monkeypatch.setenv("NEOPACK_AGENCY_PASSWORD", "s3cret!")
    office.add(제목="비밀 제목", 붙임="비밀 붙임.hwp").check()
    monkeypatch.setattr("neopack_core.jobs.transfer.review", lambda *_: int("비밀 s3cret!"))
    assert office.check().errors == ["internal"]
    neopack("support", tmp_path / "support.zip")
    with zipfile.ZipFile(tmp_path / "support.zip") as archive:
        text = "".join(archive.read(name).decode() for name in archive.namelist())
    for wanted in (f"neopack {__version__}", "lxml", "values.file_missing×1", "failed ValueError", "commands/check.py"):
        assert wanted in text
    assert not any(secret in text for secret in ("비밀", "s3cret", "우리 기관"))


def test_the_log_never_outgrows_its_bound(monkeypatch):
    monkeypatch.setattr(log, "_MOST_BYTES", 1000)
    for _ in range(200):
        log.note("an event of some length")
    sizes = [file.stat().st_size for file in (data_directory() / "logs").iterdir()]
    assert len(sizes) == 4
    assert max(sizes) <= 1000


def test_a_whole_run_opens_no_network_connection(tmp_path):
    """Every Python process of the run, converters included, reports each network socket and each name look-up."""
    (tmp_path / "sitecustomize.py").write_text(WATCHED, encoding="utf-8")
    events = tmp_path / "events"
    search_path = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    environment = os.environ | {"PYTHONPATH": search_path, "NETWORK_EVENTS": str(events)}

    def run(*words):
        subprocess.run([sys.executable, *map(str, words)], env=environment, check=True, capture_output=True)

    run("-m", "neopack_core", "demo", tmp_path / "demo")
    run("-m", "neopack_core", "verify", tmp_path / "demo" / "out", "--trust", tmp_path / "demo" / "keys" / "root.cer")
    assert not events.exists(), events.read_text(encoding="utf-8")
    run("-c", "import socket; socket.socket().close()")
    assert events.exists(), "the watch itself must work"
