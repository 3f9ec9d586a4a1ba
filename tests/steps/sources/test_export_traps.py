"""Exports and downloads that look right, and would put a file or a value in the wrong place."""

import io
import zipfile

import pytest

from neopack_core.plumbing import clock
from support.exports import Export, write_table
from support.office import neopack


def zipped(*names):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name in names:
            archive.writestr(name, f"{name}의 내용")
    return stream.getvalue()


def codes(result):
    return {finding["code"] for finding in result.json["findings"]}


@pytest.mark.parametrize(
    ("title", "other"),
    [("3월 급식비 지출", "4월 급식비 지출"), ("2015학년도 1학기 운영 계획", "2015학년도 2학기 운영 계획")],
)
def test_a_routine_title_of_another_month_or_term_is_another_document(office, title, other):
    export = Export(office).add(12, title, body=False)
    name = export.file(f"[가람중학교-12] (본문) {other}.txt").name
    assert export.files() == ({"2015-000012": []}, [name])


@pytest.mark.parametrize("directory", ["{}-01-01", "{}년 이관"])
def test_a_directory_named_for_the_download_gives_no_year(office, directory):
    export = Export(office).add(12, "운영 계획", body=False)
    name = export.file(directory.format(clock.now().year) + "/[가람중학교-12] (본문) 운영 계획.txt").name
    assert export.files() == ({"2015-000012": [name]}, [])


def test_a_document_enclosed_in_another_is_not_taken_from_it(office):
    export = Export(office).add(1, "운영 계획").add(2, "결과 보고", body=False)
    first = "[가람중학교-1] (본문) 운영 계획.txt"
    export.file("가람중학교-2/본문.txt")
    export.file("가람중학교-2/자료.zip", zipped(first))
    export.file("가람중학교-2/붙임/" + first)
    assert export.files() == ({"2015-000001": [first], "2015-000002": ["본문.txt", "자료.zip"]}, [first])


def test_a_zip_beside_its_body_is_an_attachment(office):
    export = Export(office).add(3, "사진 제출", body=False)
    export.file("가람중학교-3_사진 제출.txt")
    export.file("가람중학교-3_모음.zip", zipped("가.txt", "나.txt"))
    assert export.files() == ({"2015-000003": ["가람중학교-3_사진 제출.txt", "가람중학교-3_모음.zip"]}, [])


def test_a_file_saved_under_its_senders_number_is_not_given_to_our_own(office):
    export = Export(office).add(23, "체납 정리").add(40, "지침 통보", body=False, 결재유형="접수")
    name = export.file("가람중학교-23 지침 통보.txt").name
    held, strays = export.files()
    assert (len(held["2015-000023"]), strays) == (1, [name])


def test_two_views_of_a_document_are_one_record_with_or_without_its_time(office):
    export = Export(office).add(1, "운영 계획")
    other = write_table(office.directory / "다른 보기.csv", [export.rows[0] | {"등록일자": "2015-03-02 10:41"}])
    assert export.pack(other).status == 0
    [record] = neopack("show", office.out).json["folders"][0]["records"]
    assert record["created"].startswith("2015-03-02T10:41")


def test_titles_that_differ_in_a_dash_between_figures_take_their_own_rows(office):
    export = Export(office).add(1, "가", 과제카드명="1-1반").add(2, "나", 과제카드명="11반")
    export.table = [
        {"철제목": title, "처리과코드": "B100777", "단위과제ID": task}
        for title, task in (("1-1반", "ZZ1"), ("11반", "ZZ2"))
    ]
    tasks = {folder["title"]: folder["id"].split("-")[2] for folder in export.run("show").json["folders"]}
    assert tasks == {"1-1반": "ZZ1", "11반": "ZZ2"}


def test_a_saved_register_keeps_the_sender_and_lets_no_unfinished_document_through(office):
    export = Export(office).add(1, "지침", 결재유형="접수", more={"수신(발신)자": "나래교육청"})
    export.add(2, "초안", 처리상태="진행").add(3, "철회", 처리상태="결재취소")
    saved = office.directory / "고친 대장.xlsx"
    assert "unfinished-document" in codes(export.run("check", "--save-register", saved))
    assert neopack("pack", saved, "--settings", office.settings, "--out", office.out, "--no-pdfa").status == 0
    [package] = office.out.rglob("DET*.neo")
    assert "발신자: 나래교육청" in package.read_text("utf-8")


def test_naming_one_of_two_rows_settles_their_number_and_a_blank_title_is_refused(office):
    export = Export(office).add(1, "운영 계획").add(1, "결과 보고", 등록일자="2015-09-01")
    job = ("--job", office.directory / "job.json")
    assert export.run("mend", *job, "--renumber", "--row", 3).status == 0
    assert export.run("mend", *job, "--into", " ").status == 2


def test_a_cards_records_of_another_retention_that_are_exported_later_get_another_serial(office):
    def serials(export):
        return {folder["retention"]: folder["id"] for folder in export.run("show").json["folders"]}

    first = Export(office).add(1, "가", 보존기한="영구")
    sent = serials(first)
    assert first.pack().status == 0
    later = serials(Export(office).add(2, "나", 보존기한="30년"))
    assert later["30년"] != sent["영구"]
    assert serials(Export(office).add(1, "가", 보존기한="영구").add(2, "나", 보존기한="30년")) == sent | later


def test_a_bad_date_is_not_also_blamed_on_the_years_and_the_serial_that_come_from_it(office):
    assert Export(office).add(1, "가").add(2, "나", 등록일자="2015-13-01").run("check").errors == ["A202"]
