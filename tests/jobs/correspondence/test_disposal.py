import os
import shutil
import subprocess
import zipfile
from pathlib import Path

import openpyxl
import pytest

from neopack_core.formats.documents import cache
from neopack_core.jobs.disposal.confirming import list_disposal
from neopack_core.jobs.disposal.listing import targets
from neopack_core.jobs.disposal.model import shown
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.recording.runs import record_burned
from support.batch import FOLDER_ID as CARD_FOLDER
from support.batch import Batch
from support.exports import Export
from support.needs import program
from support.office import FOLDER_ID, neopack, record_id
from support.replies import REVIEWER, folder_id, list_name


def listed(which="may_go", kind="source", *words):
    return sorted(Path(f["path"]).name for f in neopack("dispose", *words).json[which] if f["kind"] == kind)


def accept(archive, *folders, **more):
    archive.verdict(folders, **more)
    archive.read()


def destroy():
    for file in neopack("dispose").json["may_go"]:
        Path(file["path"]).unlink()


def everything_in(directory):
    return {path: path.read_bytes() for path in directory.rglob("*") if path.is_file()}


def test_nothing_may_go_before_the_archive_has_accepted_it(office, archive):
    archive.receipt(list_name(office.add().packed().out), 1, 1)
    archive.read()
    assert neopack("dispose").json["may_go"] == []
    assert neopack("dispose", "--confirm", "김기록").errors == ["nothing-to-do"]
    assert neopack("dispose", "--only", FOLDER_ID).errors == ["unknown-id"]


def test_only_the_accepted_folders_files_are_listed_and_none_is_touched(office, archive, tmp_path):
    office.add().add().add(folder=2).packed("--iso", pdfa=True)
    accept(archive, 1, returned=[2])
    before = everything_in(tmp_path), cache.usage()
    assert listed() == ["문서1.txt", "문서2.txt"]
    own = next(office.out.rglob(f"{FOLDER_ID}-001"))
    assert listed(kind="output") == sorted(path.name for path in everything_in(own))
    assert (len(listed(kind="cached")), cache.usage().copies) == (2, 3)
    assert (listed(kind="image"), listed("must_stay", "image")) == ([], ["2026_1.iso"])
    assert neopack("dispose", "--confirm", "김기록").errors == ["not-destroyed"]
    assert (everything_in(tmp_path), cache.usage()) == before


def test_a_record_that_was_returned_from_an_accepted_folder_stays(office, archive):
    office.add().add().packed()
    accept(archive, 1, more=[f"1|{record_id(2)}|202600|2|내용 확인 불가"])
    assert listed() == ["문서1.txt"]
    assert [name for name in listed(kind="output") if not name.startswith("DOC")] == ["DET0212345682015000001.neo"]


def test_an_accepted_record_of_a_returned_folder_stays(office, archive):
    office.add().packed()
    accept(archive, returned=[1], more=[f"1|{record_id(1)}|202600|1|이상 없음"])
    assert neopack("dispose").json["folders"] == []


@pytest.mark.parametrize(
    ("other", "options"),
    [({}, ()), ({}, ("--only", FOLDER_ID)), ({"생산일시": "모름"}, ("--skip-invalid",))],
    ids=["returned", "not picked", "faulty"],
)
def test_a_file_that_another_record_needs_stays(office, archive, other, options):
    shared = office.file("files/공통.txt", b"both have it")
    office.add(붙임=shared).add(folder=2, 제목="남는 건", 붙임="files/../files/공통.TXT", **other).pack(*options)
    accept(archive, 1)
    assert (listed(), listed("must_stay")) == (["문서1.txt"], ["공통.txt"])
    assert "남는 건" in neopack("dispose").json["must_stay"][0]["why"]


def test_a_shared_file_and_an_image_go_with_the_last_of_their_folders(office, archive):
    shared = office.file("files/공통.txt", b"both have it")
    office.add(붙임=shared).add(folder=2, 붙임=shared).packed("--iso")
    accept(archive, 1, 2)
    assert listed("may_go", "source", "--only", FOLDER_ID) == ["문서1.txt"]
    for file in neopack("dispose", "--only", FOLDER_ID).json["may_go"]:
        Path(file["path"]).unlink()
    assert neopack("dispose", "--only", FOLDER_ID, "--confirm", "김기록").json["confirmed"] == [FOLDER_ID]
    assert (listed(), listed(kind="image")) == (["공통.txt", "문서2.txt"], ["2026_1.iso"])


def test_a_source_that_changed_after_packing_stays(office, archive):
    office.add().add().packed()
    accept(archive, 1)
    os.utime(office.directory / "files/문서2.txt", (1, 1))
    assert (listed(), listed("must_stay")) == (["문서1.txt"], ["문서2.txt"])


def test_after_a_resend_the_first_runs_packages_go_but_not_the_file_that_was_replaced(office, archive, pass_days):
    first = office.add().packed().out
    archive.errors(list_name(first), (record_id(1), "D001"))
    archive.read()
    pass_days()
    office.rows[0]["본문"], office.out = office.file("files/고친 본문.txt", b"legible"), first.with_name("again")
    office.save()
    office.packed()
    accept(archive, 1)
    assert listed() == ["고친 본문.txt"]
    assert listed(kind="output").count("DET0212345682015000001.neo") == 2


def test_an_output_folder_that_holds_another_run_now_is_left_alone(office, archive, pass_days):
    office.add().add(folder=2).packed("--iso", "--only", FOLDER_ID)
    accept(archive, 1)
    shutil.rmtree(office.out)
    pass_days()
    office.packed("--iso", "--only", folder_id(2))
    result = neopack("dispose")
    assert ({file["kind"] for file in result.json["may_go"]}, result.warnings) == ({"source"}, ["output-gone"])


def test_a_batch_goes_with_its_cards(office, archive, tmp_path):
    batch = Batch(tmp_path / "업무").write()
    options = ("--settings", office.settings, "--out", office.out, "--no-pdfa")
    assert neopack("pack", batch.directory, *options).status == 0
    counts = "{file}|1|1|0|국가기록원|기록연구사|똠방|{stamp}"
    archive.send("TRANSRESULT", [f"0|{CARD_FOLDER}|202600|1|이상 없음"], counts)
    archive.read()
    cards = [path.name for path in batch.directory.glob("*_TRANS_A[1-4]_*")]
    assert listed() == sorted([*cards, *(f"F{n}" for n in range(1, 10))])


def test_a_directory_stands_for_its_files_only_if_it_holds_nothing_else(office, archive):
    names = ("모두/가/1.txt", "모두/나/2.txt", "일부/3.txt")
    for name in names:
        office.add(본문=office.file(name, name.encode()))
    office.file("일부/남의 것.txt", b"not sent")
    office.packed()
    accept(archive, 1)
    found = {Path(shown(target.path)): target.files for target in targets(list_disposal(Progress()))}
    assert found == {office.directory / "모두": 2, office.directory / names[2]: 1, office.out / "1234567": 6}


def test_the_list_is_printed_and_the_destruction_recorded(office, archive, tmp_path, pass_days):
    office.add(철제목="=청사 <b>관리").add(folder=2).packed("--iso")
    record_burned(office.out, "2026_1", "D:")
    accept(archive, 1, 2)
    for name in ("목록.pdf", "목록.xlsx"):
        assert neopack("dispose", "--save", tmp_path / name).status == 0
    assert neopack("dispose", "--save", office.register).errors == ["file-exists"]
    text = subprocess.run([program("pdftotext"), "-raw", tmp_path / "목록.pdf", "-"], capture_output=True, check=True)
    for part in ("=청사 <b>관리", FOLDER_ID, "/files", "medium 2026_1: 1 copy", "제44조"):
        assert part.replace(" ", "") in "".join(text.stdout.decode().split())
    rows = list(openpyxl.load_workbook(tmp_path / "목록.xlsx").active.values)[1:]
    assert [row[1] for row in rows] == [file["path"] for file in neopack("dispose").json["may_go"]]

    destroy()
    pass_days(3)
    for words in (
        ("--confirm", " "),
        ("--confirm", "김", "--on", "2026-03-01"),
        ("--confirm", "김", "--on", "2026-03-06"),
    ):
        assert neopack("dispose", *words).errors == ["bad-option"]
    assert neopack("dispose", "--confirm", "박확인", "--on", "2026-03-04").json["confirmed"] == [
        FOLDER_ID,
        folder_id(2),
    ]
    shown_now = neopack("history").json
    assert [(e["state"], e["destroyed"]) for e in shown_now["entries"]] == [
        ("accepted", {"by": "박확인", "on": "2026-03-04"})
    ] * 4
    assert (shown_now["due"], neopack("dispose").json["folders"]) == ([], [])


@pytest.mark.parametrize("settled_by", ["forgetting the trial", "a burned disc"])
def test_a_file_stays_while_it_is_unclear_which_of_two_runs_was_accepted(office, archive, pass_days, settled_by):
    office.add().add().packed()
    pass_days()
    office.file("files/문서2.txt", b"changed after the first run")
    office.out = office.out.with_name("again")
    office.packed()
    accept(archive, 1)
    assert (listed(), listed("must_stay")) == (["문서1.txt"], ["문서2.txt"])
    if settled_by == "a burned disc":
        record_burned(office.out, "2026_1", "D:")
    else:
        neopack("history", "--forget", 1)
    assert listed() == ["문서1.txt", "문서2.txt"]


def test_a_zip_of_downloads_may_go_when_all_its_files_were_accepted(office, archive):
    export = Export(office).add(1, "가", body=False).add(2, "나", body=False)
    held = {
        "다.zip": ["[가람중학교-1] (본문) 가.txt"],
        "남음.zip": ["[가람중학교-2] (본문) 나.txt", "[가람중학교-9] (본문) 라.txt"],
    }
    for name, members in held.items():
        with zipfile.ZipFile(export.downloads / name, "w") as stream:
            for member in members:
                stream.writestr(member, f"{member}의 내용")
    assert export.pack().status == 0
    (folder,) = export.run("show").json["folders"]
    archive.send(
        "TRANSRESULT", [f"0|{folder['id']}|{archive.round}|1|이상 없음"], f"{{file}}|1|1|0|{REVIEWER}|{{stamp}}"
    )
    assert archive.read().errors == []
    assert (listed(), listed("must_stay")) == (["다.zip"], ["남음.zip"])
    assert len(listed(kind="cached")) == 2
    assert neopack("cache", "clear").status == 0
    assert (listed(kind="cached"), list(cache.unzipped_directory().iterdir())) == ([], [])
