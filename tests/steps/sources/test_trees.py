"""A shared drive, sorted by year and department."""

import io
import os
import zipfile
from datetime import datetime

import pytest

from neopack_core.steps.sources.trees.levels import propose_levels, spell_levels, survey_levels
from support.exports import write_table
from support.office import neopack

DEFAULTS = {
    "처리과코드": "1234568",
    "단위과제ID": "AA000120",
    "보존기간": "영구",
    "기안자": "이기안",
    "공개구분": "공개",
}
FOOT = "기안자 이기안\n시행 총무과-140 (2015. 3. 4.) 접수 {}\n"


@pytest.fixture
def drive(office):
    return office.directory / "공유"


def show(office, source, *options):
    table = write_table(office.directory / "철.csv", [DEFAULTS])
    return neopack("show", source, "--folders", table, "--default", "처리과명=총무과", *options)


def odt(created):
    made = io.BytesIO()
    with zipfile.ZipFile(made, "w") as archive:
        archive.writestr("meta.xml", f"<meta:creation-date>{created}</meta:creation-date>")
    return made.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "saved", "date"),
    [
        ("2015. 6. 1. 보고.txt", FOOT.format("").encode(), 2015, "2015-06-01"),
        ("150602 보고.txt", b"text", 2015, "2015-06-02"),
        ("보고.txt", FOOT.format("").encode("cp949"), 2015, "2015-03-04"),
        ("보고.txt", FOOT.format("세정과-77 (2015.03.05)").encode(), 2015, "2015-03-05"),
        ("보고.odt", odt("2015-04-07T10:00:00"), 2015, "2015-04-07"),
        ("보고.odt", odt("2009-04-07T10:00:00"), 2015, "2015-08-15"),
        ("보고.txt", b"text", 2024, "2015-01-01"),
        ("20141230 보고.txt", b"text", 2024, "2015-01-01"),
    ],
)
def test_a_date_comes_from_the_name_the_letter_the_properties_or_the_time(office, drive, name, content, saved, date):
    moment = datetime(saved, 8, 15, 12).timestamp()
    os.utime(office.directory / office.file(f"공유/2015년/서무/{name}", content), (moment, moment))
    for source, *options in ((drive, "--levels", "생산년도/철제목"), (drive / "2015년" / "서무",)):
        (folder,) = show(office, source, *options).json["folders"]
        assert (folder["id"].split("-")[3], folder["records"][0]["created"][:10]) == ("2015", date)


@pytest.mark.parametrize(
    ("paths", "levels"),
    [
        (["2015/총무과/서무/가.txt", "2016년/세정과/지방세/나/본문.txt"], "생산년도/처리과명/철제목"),
        (["총무과/2015학년도/인사/가.txt"], "처리과명/생산년도/철제목"),
        (["영구/학적/가.txt", "30년/급식/나.txt"], "보존기간/철제목"),
        (["서무/운영 계획/본문.txt", "예산/요구서/본문.txt"], "철제목"),
        (["운영 계획/본문.txt", "감사 결과/보고.txt", "가.txt"], ""),
        (["가.txt"], ""),
    ],
)
def test_levels_are_proposed_from_their_names(office, drive, paths, levels):
    for path in paths:
        office.file(f"공유/{path}", b"text")
    assert spell_levels(propose_levels(survey_levels(drive))) == levels
    assert (f"--levels {levels}" in show(office, drive).text) == bool(levels)


def test_whatever_is_no_record_is_named_at_any_depth(office, drive):
    for name in ("옛것/2015/서무/가/본문.txt", "옛것/2015/서무/가/원본.lnk", "옛것/2015/메모.txt"):
        office.file(f"공유/{name}", b"text")
    (drive / "옛것/2015/서무/가/빈 곳/더 빈 곳").mkdir(parents=True)
    shown = show(office, drive, "--levels", "-/생산년도/철제목")
    assert shown.warnings == ["above-levels", "empty-folder", "shortcut"]
    assert [[file["name"] for file in r["files"]] for f in shown.json["folders"] for r in f["records"]] == [
        ["본문.txt"]
    ]
    assert "B204" in shown.errors  # the note, which is in no folder, is still a record


@pytest.mark.parametrize("levels", ["연도/철제목", "철제목/철제목", "본문"])
def test_a_level_that_is_no_column_is_refused(office, drive, levels):
    office.file("공유/가/나.txt", b"text")
    assert (show(office, drive, "--levels", levels).status, show(office, drive).status) == (2, 0)
