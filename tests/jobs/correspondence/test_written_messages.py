"""Every expected row is spelled out from the standard's table, with | for the separator."""

import openpyxl
import pytest

from support.office import FOLDER_ID, neopack, record_id
from support.replies import folder_id, spelled, states

STAMP = "20260302090000"

RETENTION = """신청일자,신청구분(신규/변경),단위과제생산년도,처리과코드(주관부서),기능유형,기능별단계,기능분류코드,기능분류명,\
상위기능분류코드,기능분류체계,목적별단계,목적분류코드,목적분류명,상위목적분류코드,목적분류체계,단위과제생성일자,단위과제폐지일자,\
보존기간책정일자,처리과보존기간코드,처리과보존기간책정사유,기록관보존기간코드,기록관보존기간책정사유,법적근거,단위과제설명
2007-10-02,변경,2007,1310511,공통,6,BISaa0014,보안업무 심사분석,BISaa0010,지방행정>재정지원,5,BISbb0014,보안,BISbb0010,\
행정자치>홍보관리,2006. 10. 1.,20070928,2007/08/01,10년,재조정,준영구,증빙,공공기록물법,보안 심사
,신규,2026,1310511,,,BISaa0015,,,,,,,,,,,,,,30년,,,
"""

STATUS = {
    "SUP_MNG": (
        "기록관제품명,설치부서명,설치일자,인력배치현황,기록관업무의직제규정반영유무,기록관운영규정제정유무,보존서고면적\n"
        "RMS,기록정보화과,2004-01-01,10명,유,없음,80평",
        "2026|1234567|RMS|기록정보화과|20040101|10|1|2|80",
    ),
    "SUP_MP": (
        "성명,직급명,업무분장,전화번호,이메일\n홍길동,기록연구사,기록관리,042-4888-9999,hkd@example.org",
        "2026|1234567|홍길동|기록연구사|기록관리|042-4888-9999|hkd@example.org",
    ),
    "SUP_EQP": (
        "기록물관리기관구분,보존서고구분,서고위치,총서가길이(Km),기록물점유길이(Km),보존장비분류,보존장비형태,보존장비제품명,수량,도입일자\n"
        '기록관,이동식 전자기록물,2,"1,200.5",80.50,소화기,소화기,항균소화기,1,20070809',
        "2026|1234567|03|04|02|1200.5|80.5|03|소화기|항균소화기|1|20070809",
    ),
    "SUP_PSYS": (
        "생산시스템구분,시스템세부구분,보고일자\n전자문서시스템,S/W,2007-05-31",
        "2026|02|1234567|01|20070531",
    ),
    "SUP_ITMM": (
        "전산장비명,전산제품명,수량,도입일자\n기록관리시스템 서버,HP,2,2006-01-01",
        "2026|1234567|기록관리시스템 서버|HP|2|20060101",
    ),
    "SUP_SLNK": ("연동시스템,연동여부\n업무관리시스템,미연동", "2026|1234567|업무관리시스템|20260302|2"),
}


def report(office, name, *words):
    return neopack("report", name, *words, "--settings", office.settings, "--out", office.out)


def sheet(office, text, name="sheet.csv"):
    return office.directory / office.file(name, text.encode())


def written(office):
    paths = (path for path in office.out.rglob("*") if path.is_file())
    return {path.relative_to(office.out).as_posix(): path.read_bytes() for path in paths}


@pytest.mark.parametrize(
    ("setting", "habits", "copies"),
    [
        ("", {}, True),
        ('[archive]\nencoding = "cp949"\nline_end = "crlf"', {"encoding": "cp949", "ending": "\r\n"}, False),
    ],
)
def test_a_request_with_a_deferral(office, setting, habits, copies):
    office.add(100).add(250).add(전자기록물여부="비전자", 본문="", 쪽수="3")
    office.add(70, folder=2, 권호수="2", 보존기간="준영구", 종료년도="2016").configure(setting)
    result = report(
        office,
        "request",
        office.register,
        "--round",
        1,
        *([] if copies else ["--no-pdfa"]),
        "--defer",
        f"{folder_id(2)}(002):2028=똠: 소송=진행",
    )
    assert result.status == 0, result.text
    name, request = f"1234567_TRANSREQ_202601_{STAMP}.txt", written(office)
    assert states()[FOLDER_ID] == states()[record_id(1)] == "requested"
    assert neopack("verify", office.out).status == 0
    office.out = office.out.with_name("packed")
    office.packed("--round", 1, pdfa=copies)
    first, second = (sum(p.stat().st_size for p in path.iterdir()) for path in sorted(office.out.rglob("neo")))
    assert request == {
        f"1234567/send/transfer/{name}": spelled(
            f"02|1234568|AA000120|2015|000001||2015|40|1||2026|{first}|2|1",
            f"02|1234568|AA000120|2015|000002|002|2016|30|4|똠: 소송=진행|2028|{second}|1|0",
            **habits,
        ),
        f"1234567/send/transfer/1234567_TRANSREQ_202601_END_{STAMP}.inf": spelled(
            f"{name}|2|가람시청 총무과|기록연구사|김기록|{STAMP}", **habits
        ),
    }


@pytest.mark.parametrize(
    ("deferral", "code"),
    [
        (FOLDER_ID, "A207"),
        (f"{FOLDER_ID}=  ", "A207"),
        (f"{FOLDER_ID}={'가' * 251}", "A201"),
        (f"{FOLDER_ID}:2020=소송", "A202"),
        (f"{folder_id(9)}=소송", "unknown-id"),
    ],
)
def test_a_faulty_deferral_writes_nothing(office, deferral, code):
    result = report(office.add(), "request", office.register, "--defer", deferral)
    assert (result.status, result.errors) == (1, [code])
    assert not office.out.exists()
    assert states() == {}


@pytest.mark.parametrize("character", ["\0", "\n", "\r", "\r\n", "\x0b", "\x1a", "\x85", "\u2028"])
def test_no_character_shifts_a_field_or_a_row(office, character):
    result = report(office.add(), "request", office.register, "--defer", f"{FOLDER_ID}=소송{character}진행")
    assert (result.status, office.out.exists()) == (1, False)
    assert "이관연기 사유" in result.text


def test_a_production_report(office):
    attachment = office.file("files/붙임.txt", b"attached")
    office.add(100, 붙임=attachment, 시행일자="2015-01-13", 공개구분="부분공개", 비공개사유="1,5", 접근범위="목록열람")
    office.add(등록번호="1", 분리등록번호="1", 전자기록물여부="비전자", 본문="", 쪽수="2", 기록유형="도면류")
    office.add(50, 생산유형="접수", 공개구분="비공개", 비공개사유="8", 기안자="박접수")
    headings = "기록물철식별자,내용요약,인수인계구분,인수인계 처리과코드,인수인계일자"
    details = sheet(office, f"{headings}\n{FOLDER_ID},청사 보수,인수,1234569,2016-01-01")
    result = report(office, "production", office.register, "--details", details)
    assert result.status == 0, result.text
    place, folder = "1234567/send/product/1234567_PROD", "02|1234568|AA000120|2015|000001|001"
    assert written(office) == {
        f"{place}_MST_{STAMP}.txt": spelled(f"{folder}|청사 관리|1|2015|40|이기안, 박접수|청사 보수"),
        f"{place}_TAKE_{STAMP}.txt": spelled(f"{folder}|000001|1|1234569|20160101"),
        f"{place}_DTL_{STAMP}.txt": spelled(
            f"02|1234568|1|201501120930|1234568000001||문서 1||이기안|20150113|1|{FOLDER_ID}-001||3|YNNNYNNN|02",
            f"02|1234568|3|201501120930|1234568000001|01|문서 2||이기안||2|{FOLDER_ID}-001||1|NNNNNNNN|01",
            f"02|1234568|2|201501120930|1234568000003||문서 3||박접수||1|{FOLDER_ID}-001||2|NNNNNNNY|01",
        ),
        f"{place}_DFILE_{STAMP}.txt": spelled(
            "02|1234568|1|201501120930|1234568000001|01|01|000001|0000000000100",
            "02|1234568|1|201501120930|1234568000001|02|02|000001|0000000000008",
            "02|1234568|2|201501120930|1234568000003|01|01|000001|0000000000050",
        ),
        f"{place}_END_{STAMP}.inf": b"",
    }


def test_publications_and_artefacts_are_reported_under_their_own_numbers(office):
    own = {"시스템구분": "03", "단위과제ID": "0000000000"}
    office.add(기록유형="간행물", **own).add(folder=2, 기록유형="행정박물", 전자기록물여부="비전자", 본문="", **own)
    assert {"type-assumed", "no-publication"} <= set(report(office, "production", office.register).warnings)
    office.out = office.out.with_name("again")
    folder = "03-1234568-0000000000-2015-00000"
    rows = f"{folder}1,통계집,11-1234567-000001-10,\n{folder}2,관인류,,청동 3*3*7"
    details = sheet(office, f"기록물철식별자,기록물유형,발간등록번호,내용요약\n{rows}")
    assert report(office, "production", office.register, "--details", details).warnings == []
    assert next(office.out.rglob("*_MST_*")).read_bytes() == spelled(
        "03|1234568|0000000000|2015|000001|001|청사 관리|7B|2015|99|이기안|",
        "03|1234568|0000000000|2015|000002|001|청사 관리|8A|2015|99|이기안|청동 3*3*7",
    )
    assert next(office.out.rglob("*_DTL_*")).read_bytes() == spelled(
        f"03|1234568|0|201501120930|11-1234567-000001-10000001||문서 1||이기안||1|{folder}1-001||1|NNNNNNNN|01",
        f"03|1234568|0|201501120930|12345682015000002||문서 2||이기안||2|{folder}2-001||1|NNNNNNNN|01",
    )


def test_a_production_report_needs_no_keys_and_takes_every_retention_period(office):
    office.add(보존기간="1년").settings.write_text(office.settings.read_text("utf-8").split("[signing]")[0], "utf-8")
    result = report(office, "production", office.register)
    assert (result.status, result.warnings) == (0, [])


def test_a_retention_report(office):
    result = report(office, "retention", sheet(office, RETENTION.replace("보안 심사", "보안\xa0심사")))
    assert (result.status, result.warnings) == (0, [])
    assert written(office) == {
        f"1234567/send/classify/1234567_UNITBS_REQ_{STAMP}.txt": spelled(
            "20071002|02|2007|1310511|공통|6|BISaa0014|보안업무 심사분석|BISaa0010|지방행정>재정지원|5|BISbb0014|보안|BISbb0010"
            "|행정자치>홍보관리|20061001|20070928|20070801|10|재조정|30|증빙|공공기록물법|보안 심사",
            "20260302|01|2026|1310511|||BISaa0015||||||||||99999999||||25|||",
        ),
        f"1234567/send/classify/1234567_UNITBS_END_{STAMP}.inf": b"",
    }


def test_a_status_report(office):
    result = report(office, "status", *(sheet(office, text, f"{n}.csv") for n, (text, _) in enumerate(STATUS.values())))
    assert (result.status, result.warnings) == (0, [])
    place = "1234567/send/support/1234567"
    expected = {f"{place}_{code}_{STAMP}.txt": spelled(row) for code, (_, row) in STATUS.items()}
    assert written(office) == expected | {f"{place}_SUP_END_{STAMP}.inf": b""}


@pytest.mark.parametrize(
    ("old", "new", "code", "row", "field"),
    [
        ("준영구", "30", "A203", 2, "기록관보존기간코드"),
        ("변경", "폐지", "A203", 2, "신청구분(신규/변경)"),
        ("2007/08/01", "2007/13/01", "A202", 2, "보존기간책정일자"),
        ("보안 심사", "가" * 601, "A201", 2, "단위과제설명"),
        (",30년,", ",,", "A201", 3, "기록관보존기간코드"),
        ("BISaa0015", "BISaa0014", "B101", 3, None),
        ("20070928", "20050928", "A206", 2, None),
        (",기능분류코드,", ",비고,", "A101", 1, None),
    ],
)
def test_a_fault_in_a_sheet_is_named_by_its_cell(office, old, new, code, row, field):
    result = report(office, "retention", sheet(office, RETENTION.replace(old, new)))
    assert [(f["code"], f["row"], f["field"]) for f in result.findings("error")] == [(code, row, field)]
    assert not office.out.exists()


def test_the_template_has_drop_down_lists_and_next_years_starts_from_this_years(office, tmp_path, pass_days):
    assert neopack("report", "status", "--template", tmp_path / "a.xlsx").status == 0
    assert report(office, "status", tmp_path / "a.xlsx").errors == ["no-records"]
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert len(book.worksheets[5].data_validations.dataValidation) >= 1
    book.worksheets[5]["A2"], book.worksheets[5]["B2"] = "=업무관리", "연동"
    book.worksheets[5]["A2"].data_type = "s"
    book.save(tmp_path / "a.xlsx")
    assert report(office, "status", tmp_path / "a.xlsx").status == 0
    assert neopack("report", "status", "--template", tmp_path / "a.xlsx").status == 2, "it would lose what was typed"
    pass_days(365)
    neopack("report", "status", "--template", tmp_path / "b.xlsx")
    assert report(office, "status", tmp_path / "b.xlsx").warnings == ["earlier-report"]
    assert [path.read_bytes() for path in sorted(office.out.rglob("*SLNK*"))] == [
        spelled(f"{year}|1234567|=업무관리|{year}0302|1") for year in (2026, 2027)
    ]


def test_a_report_goes_to_a_disc_image_that_verifies(office):
    result = report(office.add(), "request", office.register, "--iso")
    (image,) = office.out.rglob("*.iso")
    verified = neopack("verify", image)
    assert (result.status, verified.status, verified.json["messages"]) == (0, 0, 1)
    assert len(neopack("history").json["sendings"][0]["media"]) == 1


def test_a_report_that_fails_midway_leaves_no_file_and_no_entry(office):
    office.add()
    (office.out / f"1234567/send/product/1234567_PROD_DTL_{STAMP}.txt.neopack-part").mkdir(parents=True)
    assert report(office, "production", office.register).status == 2
    assert (written(office), neopack("history").json["sendings"]) == ({}, [])
