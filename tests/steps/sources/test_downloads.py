"""Which row a downloaded file goes to."""

import json
import os
import unicodedata
import zipfile
from datetime import datetime

import pytest

from support.exports import Export

BODY = "[가람중학교-497] (본문) 운영 계획.txt"


@pytest.fixture
def export(office):
    return Export(office).add(497, "운영 계획", body=False)


@pytest.mark.parametrize(
    "name",
    [
        BODY,
        "(가람중학교-497 (본문)) 운영 계획.txt",
        "_가람중학교-497_ _본문_ 운영 계획.txt",
        "가람중학교-497.txt",
        "가람중학교 - 0497_운영 계획.txt",
        "［가람중학교－４９７］（본문）운영 계획.txt",
        "[경기 가람중학교-497] (본문) 가람교육지원청 중등교육과 운영 계획.txt",
        "20150302_가람중학교-497_공문.txt",
        unicodedata.normalize("NFD", BODY),
        "3월/가람중학교-497_운영 계획/공문.txt",
        "2015년/497/본문.txt",
        "2014학년도 이후/../[497] 공문.txt",
        "497_운영 계획.txt",
        "운영 계획(가람중학교-497).txt",
        "B100777000497.txt",
    ],
)
def test_a_number_is_found_however_it_is_written(export, name):
    export.file(os.path.normpath(name))
    held, strays = export.files()
    assert (len(held["2015-000497"]), strays) == (1, [])


@pytest.mark.parametrize(
    "name",
    [
        "[가람중학교-4971] (본문) 운영 계획.txt",
        "[가람중학교-49] (본문) 운영 계획.txt",
        "[나래중학교-497] (본문) 운영 계획.txt",
        "2016/" + BODY,
        "[가람중학교-497] (본문) 수학여행 결과 보고.txt",
        "회신 (가람중학교-497 관련).txt",
        "참고 자료(가람중학교-497).txt",
        "[가람중학교-5] (첨부) 가람중학교-497 사본.txt",
        "497명 명단.txt",
        "497 번지 민원.txt",
        "497.jpg",
    ],
)
def test_what_is_not_its_own_is_never_taken(export, name):
    export.file(name)
    assert export.files() == ({"2015-000497": []}, [name.rpartition("/")[2]])


def test_a_year_or_a_month_is_no_document_number(office):
    export = Export(office).add(2015, "가", body=False).add(3, "나", body=False)
    for name in ("2015/메모.txt", "2015 계획.txt", "3/메모2.txt", "3.txt"):
        export.file(name)
    assert export.files()[0] == {"2015-002015": [], "2015-000003": []}


def test_title_date_and_directory_settle_a_tie_and_the_rest_is_asked(export):
    export.add(497, "다음 해 계획", body=False, 등록일자="2016-03-07", 첨부파일여부="Y").rows[0]["첨부파일여부"] = "Y"
    export.file(BODY), export.file("[가람중학교-497] (본문) 다음 해 계획.txt")
    export.file("[가람중학교-497] (첨부) 어느 해의 것.txt"), export.file("2015/[가람중학교-497] (첨부) 가.txt")
    noon = datetime(2016, 3, 7, 12).timestamp()
    os.utime(export.file("[가람중학교-497] (첨부) 나.txt"), (noon, noon))
    held, strays = export.files()
    assert [[name[12:] for name in names] for names in held.values()] == [
        ["(본문) 운영 계획.txt", "(첨부) 가.txt"],
        ["(본문) 다음 해 계획.txt", "(첨부) 나.txt"],
    ]
    assert strays == ["[가람중학교-497] (첨부) 어느 해의 것.txt"]


def test_another_years_document_makes_the_attachments_of_its_number_doubtful(export):
    for name in (BODY, "[가람중학교-497] (본문) 수학여행 결과 보고.txt", "[가람중학교-497] (첨부) 명단.txt"):
        export.file(name)
    held, strays = export.files()
    assert (held, len(strays)) == ({"2015-000497": [BODY]}, 2)


def test_a_second_download_is_left_out_only_if_it_is_the_same(export, office):
    export.rows[0]["첨부파일여부"] = "Y"
    export.file(BODY, b"body"), export.file(BODY.replace(".txt", " (1).txt"), b"body")
    export.file("[가람중학교-497] (첨부) 표.txt", b"one"), export.file("[가람중학교-497] (첨부) 표 (1).txt", b"two")
    export.file("메모.txt"), export.file("Thumbs.db")
    result = export.pack()
    assert [f["subject"][-7:] for f in result.json["findings"] if f["code"] == "duplicate-file"] == ["(1).txt"]
    assert export.files()[0]["2015-000497"][0] == BODY
    assert json.dumps(result.json["files"], sort_keys=True) == '{"found": 6, "left_out": 3, "packed": 3}'


class Cp949Info(zipfile.ZipInfo):
    """A member as Korean Windows names it."""

    def _encodeFilenameFlags(self):
        return self.filename.encode("cp949"), self.flag_bits


def zipped(path, *names):
    with zipfile.ZipFile(path, "w") as archive:
        for name in names:
            archive.writestr(Cp949Info(name, (2015, 3, 2, 9, 0, 0)), name)


def test_a_zip_that_wraps_documents_is_opened_and_one_that_is_attached_is_not(export):
    export.add(5, "똠방 소식", body=False, 첨부파일여부="Y")
    zipped(export.downloads / "가람중학교-497.zip", "../본문.txt", "__MACOSX/._본문.txt")
    zipped(export.downloads / "일괄저장.zip", "[가람중학교-5] (본문) 똠방 소식.txt")
    zipped(export.downloads / "[가람중학교-5] (첨부) 서식.zip", "[가람중학교-497] (본문) 옛 문서.txt")
    held, strays = export.files()
    assert held == {
        "2015-000497": ["본문.txt"],
        "2015-000005": ["[가람중학교-5] (본문) 똠방 소식.txt", "[가람중학교-5] (첨부) 서식.zip"],
    }
    assert (strays, export.pack().status, export.pack().json["kept"]) == ([], 0, 3)


def test_a_damaged_zip_is_an_error(export):
    zipped(path := export.downloads / "가람중학교-497.zip", "본문.txt")
    content = path.read_bytes()
    path.write_bytes(content.replace("본문.txt".encode(), b"0123456789"))
    assert "D001" in export.run("check").errors


@pytest.mark.parametrize(
    ("names", "promise", "code"),
    [
        ([BODY], "Y", "C002"),
        (["[가람중학교-497] (첨부) 표.txt"], "Y", "C002"),
        (["메모.txt"], "N", "C002"),
        (["[가람중학교-497] (본문) 운영 계획.ozd"], "N", "viewer-only"),
    ],
)
def test_what_is_missing_stops_the_record(export, names, promise, code):
    export.rows[0]["첨부파일여부"] = promise
    for name in names:
        export.file(name)
    assert [finding["code"] for finding in export.run("check").findings("error")] == [code]


def test_the_export_among_its_downloads_is_no_stray_and_the_output_may_not_go_there(export, office):
    export.file(BODY)
    export.path = export.downloads / "문서등록대장.csv"
    assert export.files()[1] == []
    office.out = export.downloads / "결과"
    assert export.pack().errors == ["output-in-source"]
