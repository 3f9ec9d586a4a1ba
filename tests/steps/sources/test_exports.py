"""What K-에듀파인 and 온나라 export, read as they mean it."""

import random

import openpyxl
import pytest
from lxml import etree

from support.exports import EDUFINE, ONNARA, Export, write_table
from support.office import neopack


@pytest.fixture
def export(office):
    return Export(office)


def texts(package, name):
    return [element.text for element in etree.parse(package).iter(f"{{*}}{name}")]


def folders(result):
    return [(folder["title"], folder["retention"], len(folder["records"])) for folder in result.json["folders"]]


@pytest.mark.parametrize("seed", range(6))
def test_any_subset_of_the_columns_in_any_order_is_recognised(export, seed):
    chance = random.Random(seed)
    usual, needed = (EDUFINE, ("기안(접수)자", "등록일자")) if seed % 2 else (ONNARA, ("보고자", "보고일자"))
    kept = list({"문서번호", "제목", "공개구분", *needed, *chance.sample(sorted(usual), 4)})
    kept.sort()
    chance.shuffle(kept)
    row = usual | {"문서번호": "총무과-23" if seed % 2 else "23", "제목": "운영 계획"}
    export.rows = [{heading: row[heading] for heading in kept}]
    export.table[0] |= {"처리과명": "총무과", "철제목": "학사 일정", "보존기간": "30년"}
    (folder,) = export.run("show").json["folders"]
    assert [record["id"] for record in folder["records"]] == ["04-B100777-2015-000023"]


def test_a_complete_register_stays_one_whatever_other_headings_it_has(office):
    result = office.add(처리상태="진행", 결재유형="생산", 첨부파일여부="Y").check()
    assert (result.errors, "unused-column" in result.warnings) == ([], True)


def test_nothing_in_an_export_is_dropped(export, office):
    distinct = {
        "수신(발신)자": "가람교육지원청",
        "게시여부": "게시값",
        "연계유형": "연계값",
        "목록공개여부": "목록값",
        "비고": "덧붙인 열",
    }
    export.add(1, "보낸 문서", 최초발송일자="2015-03-09", 쪽수="7", more=distinct)
    export.add(2, "받은 문서", 결재유형="접수", 최초발송일자="2015-02-27", more=distinct)
    assert export.pack().status == 0
    sent, received = sorted(office.packages("DET"), key=lambda package: texts(package, "RecordID"))
    shared = {"처리상태: 종료", "게시여부: 게시값", "연계유형: 연계값", "목록공개여부: 목록값", "비고: 덧붙인 열"}
    assert shared | {"수신자: 가람교육지원청", "문서번호: 가람중학교-1"} <= set(texts(sent, "DescriptionText"))
    assert (texts(sent, "PersonName"), texts(sent, "DateTimeEnforced")) == (
        ["이기안", "박결재"],
        ["2015-03-09T00:00:00"],
    )
    assert ("7" in texts(sent, "Size"), texts(sent, "ClassificationName")) == (True, ["학사운영"])
    described = set(texts(received, "DescriptionText"))
    assert shared | {"발신자: 가람교육지원청", "결재권자: 박결재", "최초발송일자: 2015-02-27"} <= described
    assert (texts(received, "CreatorType"), texts(received, "DateTimeEnforced")) == (["수신자"], [])


def test_onnaras_headings_mean_what_onnara_means(export):
    export.add_onnara(23, "운영 계획", 붙임="2").add_onnara(
        102, "지침", 문서구분="접수", 생산등록번호="자치행정과-8841", 문서비공개사유="내부 검토", 공개구분="부분공개(5)"
    )
    for name in ("총무과-23/본문.txt", "총무과-23/붙임1.txt", "총무과-102_지침.txt", "자치행정과-23 공문.txt"):
        export.file(name)
    export.table[0] |= {"철제목": "서무", "보존기간": "영구"}
    assert export.files() == (
        {"2015-000023": ["본문.txt", "붙임1.txt"], "2015-000102": ["총무과-102_지침.txt"]},
        ["자치행정과-23 공문.txt"],
    )
    (fault,) = export.run("check").findings("error")
    assert (fault["code"], "2 attachment(s), and 1 were found" in fault["message"]) == ("C002", True)


def test_each_department_of_a_workbook_gets_its_own_code(export, office):
    book = openpyxl.Workbook()
    book.active["A1"] = "작성 요령"
    for department in ("총무과", "세정과"):
        sheet = book.create_sheet(department)
        sheet.append(list(ONNARA))
        sheet.append(list((ONNARA | {"문서번호": 5, "제목": "보냄", "생산등록번호": f"{department}-5"}).values()))
        sheet.append(
            list((ONNARA | {"문서번호": 6, "제목": "받음", "문서구분": "접수", "생산등록번호": "도청-9"}).values())
        )
    book.save(path := office.directory / "대장.xlsx")
    table = [{"처리과명": "총무과", "처리과코드": "1234568"}, {"처리과명": "세정과", "처리과코드": "1234569"}]
    defaults = ("--default", "철제목=서무", "--default", "보존기간=영구", "--default", "단위과제ID=AA000120")
    shown = neopack("show", path, "--folders", write_table(export.folders, table), *defaults)
    assert [(folder["id"][:10], len(folder["records"])) for folder in shown.json["folders"]] == [
        ("04-1234568", 2),
        ("04-1234569", 2),
    ]
    assert shown.warnings == ["sheet-skipped"]


def test_a_document_in_two_exports_is_one_record(export, office):
    received = {key: text for key, text in export.add(1, "가").add(2, "나").rows[1].items() if "과제" not in key}
    del received["보존기한"]
    other = write_table(office.directory / "접수.csv", [received | {"공람여부": "Y"}])
    shown = export.run("check", other)
    assert (shown.json["ready"], shown.errors, "repeated-rows" in shown.warnings) == (2, [], True)


def test_an_unfinished_document_is_held_back(export):
    result = export.add(1, "끝난 문서").add(2, "하던 문서", 처리상태="진행").pack("--skip-invalid")
    assert (result.json["packed"], [each["codes"] for each in result.json["left_out"]]) == (
        1,
        [["unfinished-document"]],
    )


def test_a_repeated_number_is_settled_and_the_original_kept(export, office):
    export.add(7, "개편 뒤의 문서", 등록일자="2015-09-01").add(7, "개편 전의 문서")
    assert export.run("check").errors == ["B101"]
    job = ("--job", office.directory / "job.json")
    assert export.run("mend", *job, "--renumber").errors == []
    assert (
        neopack("pack", export.path, *job, "--settings", office.settings, "--out", office.out, "--no-pdfa").status == 0
    )
    by_id = {texts(package, "RecordID")[0][-6:]: package for package in office.packages("DET")}
    assert (texts(by_id["000007"], "MainTitle"), texts(by_id["900007"], "MainTitle")) == (
        ["개편 전의 문서"],
        ["개편 뒤의 문서"],
    )
    assert any("원등록번호" in text and "가람중학교-7" in text for text in texts(by_id["900007"], "DescriptionText"))
    assert texts(by_id["900007"], "ComponentTitle") == ["[가람중학교-7] (본문) 개편 뒤의 문서.txt"]


def test_folders_are_by_card_year_and_retention(export):
    export.add(1, "가").add(2, "나").add(3, "다", 보존기한="영구").add(4, "라", 과제카드명="급식").add(
        1, "마", 등록일자="2016-01-05"
    )
    shown = export.run("show")
    assert folders(shown) == [
        ("학사 일정", "30년", 2),
        ("학사 일정", "영구", 1),
        ("급식", "30년", 1),
        ("학사 일정", "30년", 1),
    ]
    assert len({folder["id"] for folder in shown.json["folders"]}) == 4


def ids(result):
    return {folder["title"]: folder["id"] for folder in result.json["folders"]}


def test_a_serial_depends_on_no_order_no_other_folder_and_no_earlier_run(export, office):
    first = ids(export.add(1, "가", 과제카드명="학적").add(2, "나", 과제카드명="급식").run("show"))
    assert export.pack().status == 0
    export.add(3, "다", 과제카드명="가정통신").rows.reverse()
    assert ids(export.run("show")).items() >= first.items()
    job = ("--job", office.directory / "job.json")
    for title in ("학적부", "학적 관리"):
        assert export.run("mend", *job, "--only", first["학적"], "--set", f"철제목={title}").errors == []
    assert export.run("check", *job, "--only", first["학적"]).json["ready"] == 1


def test_a_serial_that_the_ledger_knows_for_another_folder_is_not_proposed(export, office):
    proposed = ids(export.add(1, "가").run("show"))["학사 일정"]
    taken = {
        "시스템구분": "04",
        "처리과코드": "B100777",
        "단위과제ID": "ZZ100010",
        "철일련번호": proposed[-6:],
        "등록번호": "9",
    }
    office.add(**taken).packed()
    assert ids(export.run("show"))["학사 일정"][-6:] != proposed[-6:]


def test_the_table_fills_before_the_defaults_and_never_overrules_a_source(export):
    export.add(1, "가", 보존기한="").add(2, "나", 과제카드명="급식").add(3, "다", 과제카드명="행사", 보존기한="")
    export.table += [
        {"철제목": "학사 일정", "보존기간": "영구"},
        {"철제목": "급식", "보존기간": "10년"},
        {"철제목": "급싴", "보존기간": "영구"},
    ]
    shown = export.run("show", "--default", "보존기간=준영구")
    assert folders(shown) == [("학사 일정", "영구", 1), ("급식", "30년", 1), ("행사", "준영구", 1)]
    assert (shown.errors, shown.warnings) == (["folder-conflict"], ["unused-folder-row"])


def test_a_row_for_one_year_goes_before_a_row_for_all(export):
    export.add(1, "가").add(1, "나", 등록일자="2016-04-01").table.append(
        {"생산년도": "2016년", "단위과제ID": "ZZ200020"}
    )
    assert [folder["id"][11:24] for folder in export.run("show").json["folders"]] == ["ZZ100010-2015", "ZZ200020-2016"]


def test_two_rows_that_disagree_fill_nothing(export):
    export.add(1, "가").table.append({"단위과제ID": "ZZ200020"})
    assert export.run("check").errors == ["folder-conflict", "missing-column"]


def test_the_saved_table_has_a_row_for_each_folder_and_reads_back(export, office):
    export.add(1, "가").add(2, "나", 과제카드명="급식").add(3, "다")
    export.run("check", "--save-folders", saved := office.directory / "표.xlsx")
    assert openpyxl.load_workbook(saved).active.max_row == 3
    assert ids(neopack("show", export.path, "--folders", saved)) == ids(export.run("show"))


def test_no_edit_merges_folders_or_shortens_a_retention_on_the_side(export, office):
    export.add(1, "졸업 대장", 과제카드명="학적", 보존기한="영구").add(2, "식단", 과제카드명="급식", 보존기한="10년")
    job = ("--job", office.directory / "job.json")
    assert export.run("mend", *job, "--set", "철일련번호=1").errors == ["would-merge"]
    assert export.run("mend", *job, "--set", "철제목=서무", "--set", "보존기간=10년").errors == ["would-merge"]
    assert export.run("mend", *job, "--search", "졸업", "--into", "급식").errors == ["would-shorten"]
    assert not job[1].exists()
    assert "retention-shortened" in export.run("mend", *job, "--set", "보존기간=30년").warnings


def test_records_are_sorted_into_a_folder_and_take_on_its_values(export, office):
    export.add(1, "졸업 대장", 과제카드명="학적", 보존기한="영구").add(
        2, "학적 지침", 과제카드명="", 보존기한="", 과제명=""
    )
    job = ("--job", office.directory / "job.json")
    assert export.run("mend", *job, "--search", "가람중학교-2", "--into", "학적").errors == []
    assert export.pack(*job).status == 0
    assert folders(neopack("show", office.out)) == [("학적", "영구", 2)]


@pytest.mark.parametrize(
    ("closed", "retention", "year", "is_due"),
    [(2015, "30년", 2026, True), (2016, "영구", 2026, False), (2015, "10년", 2030, False), (2021, "준영구", 2027, True), (2021, "영구", 2026, False)],
)  # fmt: skip
def test_what_is_due(export, closed, retention, year, is_due):
    export.add(1, "가", 등록일자=f"{closed}-12-31", 보존기한=retention)
    assert export.run("check", "--due", year).json["picked"] == is_due


def test_an_unknown_heading_is_suggested_from_its_values(office):
    office.add().register.write_text(office.register.read_text("utf-8").replace("보존기간", "구분2"), "utf-8")
    assert "보존기간 is missing, and “구분2” seems to hold it" in office.check().text
