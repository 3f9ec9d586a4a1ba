import hashlib
import json
import os
import subprocess
import sys

from neopack_core.formats.documents import cache
from neopack_core.model.records import Content
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.copies.converting import make_copies
from support.documents import components, preserved
from support.office import neopack


def copies(office):
    return [component.copy for component in components(preserved(office)).values()]


def test_a_copy_is_made_once_for_the_same_content_and_keeps_its_size_and_time(office):
    office.add(본문=office.file("가.txt", b"same")).add(본문=office.file("나.txt", b"same"))
    first = copies(office)
    cache.release()
    assert first[0] == first[1]
    assert copies(office) == first
    assert neopack("cache").json["cache"]["copies"] == 1


def test_a_copy_that_was_damaged_in_the_cache_is_made_again(office):
    (copy,) = copies(office.add())
    copy.path.write_bytes(bytes(copy.size_bytes))
    assert copies(office)[0].path.read_bytes().startswith(b"%PDF")


def test_a_run_larger_than_the_cache_keeps_its_copies_until_it_ends(office, monkeypatch):
    monkeypatch.setattr(cache, "LIMIT_BYTES", 1)
    needed = copies(office.add().add())
    other = subprocess.run(
        [sys.executable, "-m", "neopack_core", "cache", "clear", "--json"], capture_output=True, check=True
    )
    assert [finding["code"] for finding in json.loads(other.stdout)["findings"]] == ["cache-in-use"]
    assert all(copy.path.is_file() for copy in needed)
    cache.release()
    office.rows.pop(0)
    office.save()
    assert copies(office) == needed[1:]
    assert not needed[0].path.exists()


def test_the_copies_unused_for_longest_go_first(office):
    made = copies(office.add().add().add())
    cache.release()
    for age, copy in zip((2, 1, 3), made, strict=True):
        os.utime(copy.path.with_suffix(".json"), (age, age))
    cache.trim(cache.usage().size_bytes - 1)
    assert [copy.path.exists() for copy in made] == [True, False, True]


def test_clearing_leaves_nothing_of_any_record_even_after_a_crash(office):
    copies(office.add())
    script = (
        "import os; from neopack_core.formats.documents.cache import *; (new_scratch() / 'x.pdf').touch(); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
    result = neopack("cache", "clear")
    assert (result.status, result.json["cache"]["removed"], result.json["cache"]["size"]) == (0, 1, 0)
    assert {path.name for path in cache.directory().rglob("*") if path.is_file()} <= {"lock"}


def test_an_interrupted_job_converts_and_counts_only_what_is_left(office):
    originals = []
    for number in range(3):
        path = office.directory / office.file(f"{number}.txt", f"회의록 {number}".encode())
        originals.append(Content(path, path.stat().st_size, path.stat().st_mtime_ns, "txt", media_type="text/plain"))
    made = make_copies(originals[:2], Progress())[originals[0].path].path.stat()
    seen = []
    outcomes = make_copies(originals, Progress(seen.append))
    assert {status.total for status in seen if status.stage.key == "preservation.converting"} == {1}
    assert outcomes[originals[0].path].path.stat().st_mtime_ns == made.st_mtime_ns


def test_a_copy_cached_by_the_first_release_is_made_again_and_can_be_cleared(office):
    office.add(본문=office.file("a.txt", content := "회의록".encode()))
    key = hashlib.sha256(b"1" + content).hexdigest()
    (folder := cache.directory() / "copies" / key[:2]).mkdir(parents=True)
    (folder / f"{key}.pdf").write_bytes(b"worse")
    note = {"version": 1, "method": "converted", "sha256": hashlib.sha256(b"worse").hexdigest()}
    (folder / f"{key}.json").write_text(json.dumps(note), encoding="ascii")
    assert components(preserved(office))["a.txt"].copy.path.read_bytes().startswith(b"%PDF")
    cache.release()
    assert cache.clear().copies == 2
