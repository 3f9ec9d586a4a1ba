"""Each stated limit refuses, by name, in a process that has 1 GB. benchmarks/limits.py times the same with wide rows."""

import re
import shutil
import sys

import pytest

from neopack_core.formats.documents.failure import Failure, Reason
from neopack_core.formats.documents.routes import route_for
from neopack_core.plumbing.findings import explain
from support.beyond import CASES, run_capped
from support.office import Office

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can cap a process's memory from within")


def test_every_stated_limit_refuses_within_one_gigabyte(tmp_path, key_directory):
    office = Office(tmp_path / "office", key_directory)
    outcomes = run_capped({name: make(office, office.directory / name, 2) for name, (make, _) in CASES.items()})
    shutil.rmtree(office.directory)
    failed = {}
    for name, (_, said) in CASES.items():
        status, text, _ = outcomes.get(name, (None, "the process died", 0))
        if status not in (1, 2) or not re.search(said, text):
            failed[name] = (status, text)
    assert failed == {}


def test_a_lack_of_memory_is_named():
    assert explain(MemoryError()).code == "out-of-memory"


def test_a_directory_of_too_many_files_is_refused(office, monkeypatch):
    """With the limit lowered: making a million files takes minutes, which is left to the benchmark."""
    monkeypatch.setattr("neopack_core.steps.sources.walking.MOST_FILES", 2)
    for number in range(3):
        office.file(f"회의/{number}.txt", b"minutes")
    office.register = office.directory / "회의"
    assert "limit" in office.check().errors


@pytest.mark.parametrize(("media_type", "size_bytes"), [("application/pdf", 10**9), ("text/plain", 5 * 10**6)])
def test_a_file_beyond_the_converters_limit_is_refused_by_its_size_alone(media_type, size_bytes):
    assert route_for(media_type, "a", size_bytes)
    with pytest.raises(Failure) as refused:
        route_for(media_type, "a", size_bytes + 1)
    assert refused.value.reason is Reason.TOO_LARGE
