"""What is packed against what was requested, and what a request and a report state against what is sent."""

from datetime import date

import openpyxl
import pytest

from support.archivist import table
from support.batch import FOLDER_ID as CARD_FOLDER
from support.batch import Batch
from support.office import FOLDER_ID, neopack, record_id
from support.replies import folder_id, states


def request(office, *words):
    out = office.out.with_name("요청")
    result = neopack(
        "report", "request", office.register, "--settings", office.settings, "--out", out, "--no-pdfa", *words
    )
    assert result.status == 0, result.text
    return result


def change_first_folder(office, **columns):
    for row in office.rows:
        row.update(columns if row["철일련번호"] == "000001" else {})
    office.save()


@pytest.fixture
def requested(office):
    request(office.add().add().add(folder=2, 철제목="하천 정비"))
    return office


@pytest.mark.parametrize(
    ("column", "value", "before"),
    [
        ("종료년도", "2016", "2015"),
        ("보존기간", "준영구", "영구"),
        ("시스템구분", "03", "전자문서시스템"),
        ("처리과코드", "1234569", "1234568"),
        ("단위과제ID", "AA000121", "AA000120"),
        ("생산년도", "2014", "2015"),
        ("철일련번호", "000007", "000001"),
        ("권호수", "2", "-"),
        ("권호수", "1", "-"),
    ],
)
def test_a_folder_that_differs_from_its_request_stops_the_run(requested, column, value, before):
    change_first_folder(requested, **{column: value})
    result = requested.pack()
    [fault] = result.findings("error")
    assert (result.status, fault["code"], fault["field"], fault["row"]) == (1, "C004", column, 2)
    assert f"says {before}." in fault["message"]
    assert not requested.out.exists()


def test_it_can_be_left_out_or_requested_again(requested, pass_days):
    change_first_folder(requested, 보존기간="준영구")
    assert (requested.check().errors, requested.check().json["ready"]) == (["C004"], 1)
    result = requested.pack("--skip-invalid")
    assert [(each["id"], each["codes"]) for each in result.json["left_out"]] == [
        (record_id(n), ["C004"]) for n in (1, 2)
    ]
    assert (result.json["packed"], len(requested.packages()), states()[FOLDER_ID]) == (1, 2, "requested")
    assert requested.check("--only", FOLDER_ID).json["ready"] == 0
    pass_days()
    request(requested, "--only", FOLDER_ID)
    assert (requested.check().errors, requested.check().warnings) == ([], [])


def test_another_count_and_a_folder_that_was_never_requested_only_warn(requested):
    result = requested.add().add(folder=3).pack()
    said = {(f["code"], f["subject"]) for f in result.findings("warning") if "request" in f["code"]}
    assert (result.status, said) == (0, {("request-count", FOLDER_ID), ("not-requested", folder_id(3))})


def test_next_years_folder_of_the_same_title_is_not_taken_for_a_renamed_one(requested):
    change_first_folder(requested, 생산년도="2016", 종료년도="2016", 생산일시="2016-01-12 09:30")
    assert (requested.check().errors, requested.check().warnings) == ([], ["not-requested"])


def test_a_volume_that_is_split_off_is_not_taken_for_a_renamed_folder(requested):
    requested.rows[1]["철일련번호"] = "000009"
    requested.save()
    assert requested.check("--only", folder_id(9)).warnings == ["not-requested"]


def test_a_withdrawn_request_binds_nothing(requested):
    neopack("history", "--withdraw", FOLDER_ID)
    change_first_folder(requested, 보존기간="준영구")
    assert (requested.check().errors, requested.check().warnings) == ([], ["not-requested"])


def test_without_the_keys_a_request_misses_the_size_by_the_certificates_alone(office):
    settings = office.add(30_000).settings.read_text("utf-8")
    office.settings.write_text(settings.split("[signing]")[0], "utf-8")
    stated = int(table(office.out.with_name("요청") / request(office).json["files"][0])[0][11])
    office.settings.write_text(settings, "utf-8")
    assert abs(stated - sum(path.stat().st_size for path in office.packed().packages())) < 200


@pytest.mark.parametrize(("until", "warnings"), [(2026, []), (2027, []), (2028, ["long-deferral"])])
def test_a_deferral_of_more_than_a_year_warns(office, until, warnings):
    result = request(office.add(), "--defer", f"{FOLDER_ID}:{until}=소송")
    assert (result.warnings, result.json["papers"]) == (warnings, [])


def test_a_second_deferral_warns_and_from_2027_comes_with_the_form(office, archive, pass_days):
    request(office.add().add(folder=2, 철제목="=하천").add(folder=3))
    archive.review(approved=[3], deferred=[1])
    assert archive.read().status == 0
    pass_days(365)
    result = request(office, "--defer", f"{FOLDER_ID}:2028=소송", "--defer", f"{folder_id(2)}:2028=감사 중")
    assert [f["subject"] for f in result.findings("warning") if f["code"] == "long-deferral"] == [FOLDER_ID]
    title, headings, *rows = openpyxl.load_workbook(result.json["papers"][0]).active.values
    assert "별지 제1호의2" in title[0] and "가람시청" in title[0] and headings[6] == "이관희망시기"
    assert rows == [
        (1, "1234568", f"{FOLDER_ID}-001", None, "청사 관리", "2015", "2028", "소송"),
        (2, "1234568", f"{folder_id(2)}-001", None, "=하천", "2015", "2028", "감사 중"),
    ]
    assert neopack("verify", office.out.with_name("요청")).status == 0


def test_what_is_due_follows_the_year(office, archive, pass_days):
    def due():
        return [(each["duty"], each["folders"]) for each in neopack("history").json["due"]]

    request(office.add().add(folder=2))
    assert due() == [("unanswered", [FOLDER_ID, folder_id(2)])]
    archive.review(approved=[1], deferred=[2])
    archive.read()
    assert due() == [("pack", [FOLDER_ID])]
    pass_days()
    office.packed("--approved")
    assert due() == [("unanswered", [FOLDER_ID])]
    archive.verdict([1])
    archive.read()
    assert due() == [("destroy", [FOLDER_ID])]
    pass_days((date(2028, 1, 1) - date(2026, 3, 3)).days)
    for _ in range(2):
        neopack(
            "report", "production", office.register, "--settings", office.settings, "--out", office.out.parent / "p"
        )
    assert due() == [("deferral-ends", [folder_id(2)]), ("destroy", [FOLDER_ID]), ("unanswered", [])]


def production(office, source, *words):
    result = neopack("report", "production", source, "--settings", office.settings, "--out", office.out, *words)
    assert result.status == 0, result.text
    return result, {part: table(next(office.out.rglob(f"*_PROD_{part}_*"))) for part in ("MST", "TAKE", "DTL", "DFILE")}


def handover(direction, department, when):
    named = {"div_cd": direction, "creat_yyyy": when, "org_cd": department, "org_nm": "회계과"}
    named |= {"bis_clss_cd": "BIS0009", "folder_id": "PJC0009", "folder_title": "옛 청사 관리"}
    return {f"take_takovr_{name}": value for name, value in named.items()}


@pytest.fixture
def batch(tmp_path):
    made = Batch(tmp_path / "업무")
    card = made.cards["A0", "PJC0001"]
    card["head_info"] |= {"folder_type_div_cd": 2, "creat_purps": "청사를\n돌본다"}
    card["take_takovr_info"] = [handover(1, "1234570", "20140301090000"), handover(2, "1234571", "20151130170000")]
    return made.write()


def test_a_production_report_states_what_the_cards_do(office, batch):
    rows = production(office, batch.directory)[1]
    assert [row[7:] for row in rows["MST"]] == [["2", "2015", "30", "오담당", "청사를 돌본다"]]
    assert [row[6:] for row in rows["TAKE"]] == [
        ["000001", "1", "1234570", "20140301"],
        ["000002", "2", "1234571", "20151130"],
    ]
    assert {row[6]: row[2] for row in rows["DTL"]} == {
        **dict.fromkeys(("똠 청사 보수 계획", "지붕 도면", "안전 지침 통보"), "1"),
        "누수 보고": "2",
        "청사 점검 지시": "3",
        "청사 이전 안건": "4",
    }
    assert [row[4] for row in rows["DTL"] if row[2] == "2"] == ["MEM0001"]
    assert sorted((row[2], row[6]) for row in rows["DFILE"]) == [
        *(("1", kind) for kind in ("01", "01", "01", "02", "03", "04")),
        *(("2", "01"), ("3", "02"), ("4", "05"), ("4", "09")),
    ]


def test_the_form_shows_the_last_take_over_and_the_clerk_can_correct_it(office, batch, tmp_path):
    neopack("report", "production", batch.directory, "--settings", office.settings, "--template", tmp_path / "f.xlsx")
    book = openpyxl.load_workbook(tmp_path / "f.xlsx")
    assert [cell.value for cell in book.active[2]][1::6] == [CARD_FOLDER, "1234571"]
    book.active["H2"] = "1234572"
    book.save(tmp_path / "f.xlsx")
    rows = production(office, batch.directory, "--details", tmp_path / "f.xlsx")[1]
    assert [row[8] for row in rows["TAKE"]] == ["1234570", "1234572"]


def test_special_kinds_and_the_approvers_position_are_reported(office):
    [row] = production(office, office.add(특수기록물유형="YNYNY", 결재자직위="행정과장").register)[1]["DTL"]
    assert (row[7], row[12]) == ("행정과장", "YNYNY")


def test_finished_packages_are_reported_as_the_records_that_they_were_made_from(office):
    closed = {"공개구분": "비공개", "비공개사유": "5,6", "접근범위": "열람불가", "시행일자": "2015-01-13"}
    office.add(붙임=office.file("files/붙임.txt", b"attached"), 결재자="강결재", 결재자직위="과장", **closed)
    packages = office.add(생산유형="접수", 기록유형="도면류").packed().out
    office.out = packages.with_name("목록에서")
    expected = production(office, office.register)[1]
    office.out = packages.with_name("패키지에서")
    assert production(office, packages)[1] == expected
