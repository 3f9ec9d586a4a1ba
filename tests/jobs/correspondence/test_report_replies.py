import pytest

from support.office import neopack, record_id
from support.replies import folder_fields, folder_id

STAMP = "20260302090000"
TASKS = """기능분류코드,기능분류명,신청구분,단위과제생산년도,처리과코드,기록관보존기간코드
BISaa0014,보안업무,신규,2026,1310511,10년

BISaa0015,홍보관리,신규,2026,1310511,5년
"""


def send(office, name, text=None):
    source = office.directory / office.file(f"{name}.csv", text.encode()) if text else office.register
    result = neopack("report", name, source, "--settings", office.settings, "--out", office.out)
    assert result.status == 0, result.text


def report_states():
    return [sending["state"] for sending in neopack("history").json["sendings"]]


@pytest.fixture
def production(office):
    send(office.add().add().add(folder=2), "production")


@pytest.mark.usefixtures("production")
def test_a_line_number_is_the_row_as_it_was_sent(office, archive, pass_days):
    office.rows.reverse()
    office.save()
    rows = [f"2026|1234567|03|2|A202 등록일시 오류|{STAMP}", "2026|1234567|01|00000002|제목 누락|"]
    archive.send("PROD_ACCEPT", rows, topic="product")
    result = archive.read()
    assert [finding["subject"] for finding in result.findings("error")] == [record_id(2), folder_id(2)]
    assert result.findings("error")[0]["code"] == "A202"
    assert (report_states(), [redo["kind"] for redo in result.json["resend"]]) == (["in-error"], ["PROD"])
    pass_days()
    send(office, "production")
    assert neopack("history").json["resend"] == []


@pytest.mark.usefixtures("production")
@pytest.mark.parametrize(
    ("row", "code"),
    [
        (f"2026|1234567|03|4|오류|{STAMP}", "A301"),
        ("2026|1234567|03|1|오류|20260101000000", "unknown-transfer"),
        ("2020|1234567|03|1|오류|", "unknown-transfer"),
        ("2026|1234567|09|1|오류|", "A203"),
        ("2026|7654321|03|1|오류|", "A203"),
    ],
)
def test_a_notice_with_one_row_that_fits_nothing_is_not_applied(archive, row, code):
    archive.send("PROD_ACCEPT", [f"2026|1234567|03|1|오류|{STAMP}", row], topic="product")
    assert (archive.read().errors, report_states()) == ([code], ["packed"])


@pytest.mark.usefixtures("production")
@pytest.mark.parametrize(("verdict", "state", "subjects"), [("1|", "accepted", []), ("2|중복", "returned", [2])])
def test_a_production_report_is_accepted_or_returned(archive, verdict, state, subjects):
    archive.send("PROD_RESULT", [f"{folder_fields(1, '001')}|청사 관리|40|1|1|"], topic="product")
    assert (archive.read().status, report_states()) == (0, ["received"])
    archive.send("PROD_RESULT", [f"{folder_fields(2, '001')}|청사 관리||7A|{verdict}"], topic="product")
    assert [finding["subject"] for finding in archive.read().findings("error")] == list(map(folder_id, subjects))
    assert report_states() == [state]


@pytest.mark.usefixtures("production")
def test_a_result_read_late_is_about_the_report_that_had_been_sent_by_then(office, archive, pass_days):
    archive.send("PROD_RESULT", [f"{folder_fields(1, '001')}|청사 관리|40|1|2|중복"], topic="product")
    archive.send("PROD_ACCEPT", ["2026|1234567|03|1|오류|"], topic="product")
    pass_days()
    send(office, "production")
    assert (archive.read().status, report_states()) == (0, ["packed", "returned"])


def test_an_objection_to_a_task_names_its_row_in_the_clerks_sheet(office, archive):
    send(office, "retention", TASKS)
    for file in archive.send("UNITBS_ACCEPT", [f"2026|1234567|01|2|코드 없음|{STAMP}"], topic="classify")[1:]:
        file.rename(file.with_name(file.name.replace("_", " _", 1)))  # as the standard prints it
    (finding,) = archive.read().findings("error")
    assert (finding["subject"], finding["row"]) == ("BISaa0015", 4)
    assert finding["file"].endswith("retention.csv")


def test_an_adjusted_retention_period_is_told(office, archive):
    send(office, "retention", TASKS)
    rows = ["20260401|BISaa0014|01|30|20260331|증빙 가치", "20260401|BISaa0015|02|05|20260331|"]
    archive.send("UNITBS_RESULT", rows, topic="classify")
    result = archive.read()
    assert [(f["code"], f["subject"]) for f in result.json["findings"]] == [("adjusted", "BISaa0014")]
    assert "준영구 — 증빙 가치" in result.text
    assert report_states() == ["accepted"]


@pytest.mark.parametrize(
    ("rows", "state"), [([], "received"), ([f"2026|1234567|07|2|없는 시스템|{STAMP}"], "in-error")]
)
def test_a_status_report_is_received_or_objected_to(office, archive, rows, state):
    send(office, "status", "연동시스템,연동여부\n업무관리시스템,연동\n자료관,미연동")
    archive.send("SUP_ACCEPT", rows, topic="support")
    assert ("자료관" in archive.read().text, report_states()) == (bool(rows), [state])
