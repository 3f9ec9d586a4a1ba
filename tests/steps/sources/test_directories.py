import os
from datetime import UTC, datetime

import pytest

from support import archivist
from support.office import neopack

DEFAULTS = [
    word
    for value in (
        "처리과코드=1234568",
        "처리과명=총무과",
        "단위과제ID=AA000120",
        "보존기간=영구",
        "기안자=이기안",
        "공개구분=공개",
    )
    for word in ("--default", value)
]


@pytest.fixture
def office(office):
    for name in ("2 보고.txt", "10 계획 2014.3.4.txt", "회의/붙임/가.txt", "회의/본문.txt", ".계약.txt", "README"):
        office.file(f"청사 관리/{name}", name.encode())
        moment = datetime(2014, 12, 31, 15, 30, tzinfo=UTC).timestamp()
        os.utime(office.directory / "청사 관리" / name, (moment, moment))
    office.register = office.directory / "청사 관리"
    return office


def test_titles_and_dates_are_proposed_and_the_clerk_gives_the_rest(office):
    assert office.check().errors == ["B204"]
    result = office.pack(*DEFAULTS)
    assert (result.status, result.warnings) == (0, ["B203", "assumed", "proposed", "wrong-extension"])
    [folder] = neopack("show", office.out).json["folders"]
    assert (folder["id"], folder["title"]) == ("03-1234568-AA000120-2014-000001", "청사 관리")
    assert [(r["title"], r["created"], [f["name"] for f in r["files"]]) for r in folder["records"]] == [
        ("2 보고", "2015-01-01T00:30:00", ["2 보고.txt"]),
        ("10 계획 2014.3.4", "2014-03-04T00:00:00", ["10 계획 2014.3.4.txt"]),
        (".계약", "2015-01-01T00:30:00", [".계약.txt"]),
        ("README", "2015-01-01T00:30:00", ["README"]),
        ("회의", "2015-01-01T00:30:00", ["본문.txt", "가.txt"]),
    ]


def test_clutter_is_left_out_and_listed(office):
    names = ["Thumbs.db", "desktop.ini", ".DS_Store", "._a.pdf", "회의/~$a.docx"]
    for name in names:
        office.file(f"청사 관리/{name}", b"x")
    result = office.check(*DEFAULTS)
    assert result.json["picked"] == 5
    assert sum(finding["code"] == "clutter" for finding in result.json["findings"]) == len(names)


def test_only_an_empty_folder_gives_a_reason_and_no_output(office):
    office.register = office.directory / "빈 폴더"
    (office.register / "더 빈 폴더").mkdir(parents=True)
    result = office.pack(*DEFAULTS)
    assert (result.status, result.errors) == (1, ["no-records"])
    assert not office.out.exists()


def test_output_inside_the_source_is_refused(office):
    office.out = office.register / "out"
    assert office.pack(*DEFAULTS).errors == ["output-in-source"]


def test_sources_of_several_kinds_go_together_and_no_number_is_proposed_twice(office):
    directory, office.register = office.register, office.directory / "register.csv"
    office.add().file("둘째 철/2015-05-05 문서.txt", b"x")
    sources = (directory, office.register, office.directory / "둘째 철")
    result = neopack(
        "pack", *sources, "--settings", office.settings, "--out", office.out, "--year", 2026, "--no-pdfa", *DEFAULTS
    )
    assert (result.status, result.json["packed"]) == (0, 7)
    assert len(archivist.receive(office.out)[0]) == 3
