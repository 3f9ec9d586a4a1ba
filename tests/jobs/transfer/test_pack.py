import random
import shutil
import subprocess
import time
from collections import namedtuple

import pytest

from support import archivist
from support.needs import program
from support.office import FOLDER_ID, neopack, record_id


def test_the_sample_register_packs_and_every_file_comes_back(sample_office, tmp_path):
    office = sample_office.packed()
    assert len(office.packages()) == 13
    assert sum(map(len, archivist.receive(office.out)[0].values())) == 13
    assert neopack("show", office.out).json["folders"] == neopack("show", office.register).json["folders"]
    assert neopack("extract", office.out, "--out", tmp_path / "back").status == 0
    returned = [path for path in (tmp_path / "back").rglob("*") if path.is_file()]
    assert len(returned) == 16
    assert all(path.read_bytes() == (office.directory / "documents" / path.name).read_bytes() for path in returned)


@pytest.mark.parametrize("seed", range(10))
def test_every_record_lands_once_and_planned_sizes_are_the_written_ones(office, seed):
    chance = random.Random(seed)
    if seed % 2:
        office.configure('[archive]\nline_end = "lf"\nsigned_bytes = "vers"')
    count = chance.randint(5, 30)
    for _ in range(count):
        office.add(size=chance.randint(1, 40_000), folder=chance.randint(1, 5), 제목="가&<" * chance.randint(1, 50))
    capacity = chance.randint(90_000, 300_000)
    result = office.pack("--capacity", capacity, *(["--keep-order"] if seed % 3 == 0 else []))
    assert result.status == 0, result.text
    landed = [identifier for medium in archivist.receive(office.out) for rows in medium.values() for identifier in rows]
    assert sorted(i for i in landed if "AA000120" not in i) == [record_id(serial + 1) for serial in range(count)]
    sizes = [archivist.size_of(split) for split in office.splits]
    assert sizes == [medium["size"] for medium in result.json["media"]]
    assert max(sizes) <= capacity


def test_a_medium_can_be_filled_to_the_byte(office):
    size = office.add().add(folder=2).pack().json["media"][0]["size"]
    for capacity, media in ((size, 1), (size - 1, 2)):
        shutil.rmtree(office.out)
        assert len(office.packed("--capacity", capacity).splits) == media


def test_the_standards_example_at_a_thousandth_of_its_size(office):
    for folder in range(1, 18):
        office.add(size=715_000, folder=folder)
    office.packed("--capacity", "5MB", "--year", 2016)
    assert round(archivist.size_of(office.out) / 10**6) == 17
    assert [split.name for split in office.splits] == ["2016_1", "2016_2", "2016_3", "2016_4"]


def test_a_folder_too_big_for_one_medium_continues_on_the_next(office):
    for _ in range(5):
        office.add(size=30_000)
    media = archivist.receive(office.packed("--capacity", "130KB", "--round", 2).out, instalment="02")
    assert [list(medium) for medium in media] == [[FOLDER_ID + "-001"]] * 3
    assert [FOLDER_ID in medium[FOLDER_ID + "-001"] for medium in media] == [True, False, False]
    for split in office.splits:
        alone = neopack("verify", split)
        assert alone.status == 0
        assert "A302" in alone.warnings


def test_sha256sum_reads_the_checksum_list(office):
    office.add().packed()
    command = [program("sha256sum"), "-c", "handover/2026_1/SHA256SUMS"]
    done = subprocess.run(command, cwd=office.out, capture_output=True, check=True)
    assert len(done.stdout.splitlines()) == 4


def test_what_fits_only_before_base64_is_named_before_anything_is_written(office):
    result = office.add().add(size=360_000, 제목="큰 영상").pack("--capacity", "470KB")
    assert (result.status, result.errors) == (1, ["too-big"])
    assert "큰 영상" in result.text
    assert not office.out.exists()


def test_skip_invalid_packs_the_rest_and_the_counts_add_up(office):
    office.add().add(생산일시="2015-02-30").add(size=360_000).add()
    result = office.pack("--capacity", "470KB", "--skip-invalid")
    assert (result.status, result.json["picked"], result.json["packed"], result.json["verified"]) == (1, 4, 2, True)
    assert [(record["title"], record["codes"]) for record in result.json["left_out"]] == [
        ("문서 2", ["A202"]),
        ("문서 3", ["too-big"]),
    ]
    assert archivist.texts(office.packages("DOC")[0], "TargetObjectID") == [record_id(1), record_id(4)]


def test_only_picks_folders_and_records_and_ignores_faults_elsewhere(office):
    office.add().add(folder=2).add(folder=2).add(folder=3, 공개구분="몰라")
    result = office.pack("--only", FOLDER_ID, "--only", record_id(3))
    assert (result.status, result.json["packed"]) == (0, 2)
    assert "partial-folder" in result.warnings
    assert office.pack("--only", record_id(99)).errors == ["unknown-id"]


def test_too_little_free_space_is_found_beforehand(office, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: namedtuple("Usage", "free")(10_000))
    assert office.add().pack().errors == ["no-space"]
    assert not office.out.exists()


def test_a_source_inside_the_output_is_refused(office):
    office.out = office.directory
    office.add(본문=office.file("handover/a.txt", b"record"))
    assert office.pack().errors == ["output-in-source"]


def test_a_read_only_source_packs_and_is_left_as_it_was(office):
    office.add()
    before = {path: (path.stat().st_mtime_ns, path.read_bytes()) for path in office.directory.rglob("*.*")}
    for path in before:
        path.chmod(0o444)
    office.packed()
    assert {path: (path.stat().st_mtime_ns, path.read_bytes()) for path in office.directory.rglob("*.*")} == before


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="Windows cannot change the zone of one process")
def test_the_computers_time_zone_changes_no_date(office, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "America/Los_Angeles")
        time.tzset()
        office.add(생산일시="2015-01-01 00:30").packed()
    time.tzset()
    assert archivist.texts(office.packages("DET")[0], "DateTimeCreated") == ["2015-01-01T00:30:00"]
