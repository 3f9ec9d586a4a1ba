from unicodedata import normalize

import openpyxl
import pytest

from support.archivist import parse
from support.office import FOLDER_ID, neopack, record_id
from support.replies import folder_id


@pytest.fixture
def office(office):
    office.add().add(공개구분="비공개", 비공개사유="5,6", 공개예정일="2020-01-01")
    office.add(folder=2, 공개구분="부분공개", 비공개사유="6", 공개제한부분="2쪽").add(공개구분="비공개(7호)")
    office.job = office.directory / "job.json"
    return office


def review(office, *words):
    return neopack("disclosure", office.register, "--settings", office.settings, *words)


def decide(office, *words):
    return review(office, "--job", office.job, "--by", "박검토", *words)


def signed(office):
    """By serial: the disclosure and grounds, and each review's reason, person, day and earlier values."""
    found = {}
    for root in map(parse, office.packed("--job", office.job).packages("DET")):
        events = [
            (
                *(event.findtext(f".//Event{name}") for name in ("Type", "Description", "PersonName")),
                event.findtext("EventDateTime").replace("-", "")[:8],
                {each[0].text: each[1].text for each in event.iter("ChangedElementCon")},
            )
            for event in root.iter("ManagementHistoryCon")
        ]
        found[int(root.findtext(".//RecordID")[-6:])] = (root.findtext(".//ExternalAccessControl"), events)
    return found


def fill(path, rows):
    book = openpyxl.load_workbook(path)
    headings = [cell.value for cell in book.active[1]]
    for number, cells in rows.items():
        for heading, value in cells.items():
            book.active.cell(number, headings.index(heading) + 1).value = value
    book.save(path)
    return path


def test_what_is_not_open_is_listed_by_folder_and_warned_of_once(office):
    rows = [(r["folder"], r["id"], r["grounds"], r["due"]) for r in review(office).json["records"]]
    assert rows == [
        (FOLDER_ID, record_id(2), [5, 6], True),
        (FOLDER_ID, record_id(4), [7], True),
        (folder_id(2), record_id(3), [6], True),
    ]
    checked = office.check()
    assert (checked.status, checked.warnings) == (0, ["disclosure-unreviewed"])
    assert office.check("--only", record_id(1)).warnings == ["partial-folder"]


def test_a_change_and_a_confirmation_are_signed_and_the_register_is_not_touched(office):
    before = office.register.read_bytes()
    changed = decide(office, "--only", record_id(2), "--set", "공개", "--reason", "사업 종료", "--on", "2026-02-27")
    assert (changed.status, changed.json["changed"], decide(office, "--confirm").json["kept"]) == (0, 1, 2)
    assert office.check("--job", office.job).warnings == []
    found = signed(office)
    (kind, reason, person, day, earlier), kept = found[2][1][0], found[3][1][0]
    assert (found[2][0], kind, reason, person, day) == ("공개", "공개재분류", "사업 종료", "박검토", "20260227")
    assert (earlier["공개구분"], len(earlier)) == ("비공개", 3)
    assert (found[1], found[3][0], kept[2:]) == (("공개", []), "부분공개", ("박검토", "20260302", {}))
    assert office.register.read_bytes() == before


def test_a_second_decision_replaces_one_that_was_never_signed(office):
    for serial in (2, 4):
        decide(office, "--only", record_id(serial), "--set", "공개", "--reason", "착오")
    decide(
        office,
        "--only",
        record_id(2),
        "--set",
        "부분공개",
        "--grounds",
        "6",
        "--limited-part",
        "3쪽",
        "--reason",
        "성명",
    )
    decide(office, "--only", record_id(4), "--set", "비공개", "--grounds", "7")
    found = signed(office)
    assert (found[2][0], found[2][1][0][1], found[2][1][0][4]["공개구분"]) == ("부분공개", "성명", "비공개")
    assert (found[4][0], found[4][1][0][4]) == ("비공개", {})


def test_a_review_of_the_last_five_years_stands_and_an_older_one_is_kept_in_the_next(office):
    office.rows[1] |= {"재분류사유": "정기 재분류", "재분류자": "최옛날", "재분류일시": "2021-03-01"}
    office.rows[2] |= {"재분류사유": "정기 재분류", "재분류자": "최옛날", "재분류일시": "2021-03-02"}
    office.save()
    assert decide(office, "--confirm").json["kept"] == 2
    found = signed(office)
    assert found[2][1][0][1].endswith("2021-03-01 최옛날, 정기 재분류")
    assert found[3][1][0][1:4] == ("정기 재분류", "최옛날", "20210302")


@pytest.mark.parametrize(
    ("words", "code"),
    [
        (("--set", "공개", "--reason", "모두"), "usage"),
        (("--confirm", "--grounds", "5"), "usage"),
        (("--only", FOLDER_ID, "--set", "공개"), "B203"),
        (("--only", FOLDER_ID, "--set", "부분공개", "--reason", "일부"), "B203"),
        (("--only", FOLDER_ID, "--set", "비공개", "--grounds", "", "--reason", "정정"), "B203"),
        (("--only", FOLDER_ID, "--set", "비공개", "--grounds", "9", "--reason", "정정"), "A203"),
        (("--only", record_id(1), "--set", "비공개", "--grounds", "6", "--reason", "정정"), "nothing-to-do"),
        (("--confirm", "--on", "2026-03-03"), "A202"),
        (("--confirm", "--on", "2014-03-03"), "A202"),
    ],
)
def test_a_faulty_decision_changes_nothing(office, words, code):
    assert decide(office, *words).errors == [code]
    assert not office.job.exists()


def test_the_review_goes_through_a_spreadsheet(office, tmp_path):
    sheet = tmp_path / "검토.xlsx"
    review(office, "--save", sheet)
    assert review(office, "--save", sheet).errors == ["file-exists"]
    assert decide(office, "--load", sheet).errors == ["nothing-to-do"]
    from_a_mac = {"재분류결과": normalize("NFD", "유지"), "현재공개구분": normalize("NFD", "비공개")}
    partly = {"재분류결과": "부분 공개", "재분류사유": "성명만 가림", "비공개사유": 6, "공개제한부분": "1쪽"}
    result = decide(office, "--load", fill(sheet, {2: partly, 3: from_a_mac, 4: {"비공개사유": "7"}}))
    assert (result.json["changed"], result.json["kept"], result.warnings) == (1, 1, ["undecided"])
    now = review(office, "--job", office.job).json["records"]
    assert [(r["disclosure"], r["grounds"], r["limited_part"], r["due"]) for r in now] == [
        ("부분공개", [6], "1쪽", False),
        ("비공개", [7], None, False),
        ("부분공개", [6], "2쪽", True),
    ]
    assert decide(office, "--load", sheet).status == 0
    assert signed(office)[2][1][0][4]["공개구분"] == "비공개"


@pytest.mark.parametrize(
    ("cells", "code"),
    [
        ({"재분류결과": "공개"}, "B203"),
        ({"재분류결과": "보류"}, "A203"),
        ({"재분류결과": "유지", "현재공개구분": "공개"}, "A203"),
        ({"재분류결과": "유지", "제목": "문서 3"}, "unknown-id"),
        ({"재분류결과": "유지", "기록물건식별자": record_id(9)}, "unknown-id"),
        ({"재분류결과": "유지", "기록물건식별자": record_id(2)}, "B101"),
        ({"재분류결과": "유지", "공개제한부분": "#N/A"}, "cell-error"),
    ],
)
def test_one_faulty_row_is_named_and_no_row_is_taken(office, tmp_path, cells, code):
    review(office, "--save", tmp_path / "검토.xlsx")
    result = decide(office, "--load", fill(tmp_path / "검토.xlsx", {2: {"재분류결과": "유지"}, 3: cells}))
    assert [(fault["code"], fault["row"]) for fault in result.findings("error")] == [(code, 3)]
    assert not office.job.exists()
