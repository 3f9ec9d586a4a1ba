import json

import openpyxl
import pytest

from support.office import neopack, record_id


@pytest.fixture
def job(office):
    office.add(제목="=1+1").add(생산일시="모름").add(folder=2)
    return office.directory / "job.json"


def mend(office, job, *options):
    return neopack("mend", office.register, "--settings", office.settings, "--job", job, *options)


def test_an_edit_lives_in_the_job_and_can_be_undone(office, job):
    before = office.register.read_bytes()
    assert mend(office, job, "--row", 3, "--set", "생산일자=2015.5.5").status == 0
    assert office.check().errors == ["A202"]
    assert office.check("--job", job).errors == []
    assert office.register.read_bytes() == before
    assert mend(office, job, "--undo").errors == ["A202"]


def test_a_folders_column_changes_on_all_its_records(office, job):
    mend(office, job, "--row", 3, "--set", "생산일시=2015-05-05")
    assert mend(office, job, "--only", record_id(1), "--set", "보존기간=30년").json["changed"] == 2
    folders = neopack("show", office.packed("--job", job).out).json["folders"]
    assert [(folder["retention"], len(folder["records"])) for folder in folders] == [("30년", 2), ("영구", 1)]


def test_an_edit_follows_its_row_and_is_missed_if_the_row_changes(office, job):
    mend(office, job, "--row", 3, "--set", "생산일시=2015-05-05")
    office.rows.reverse()
    office.add(folder=2)
    assert office.check("--job", job).errors == []
    office.rows[1]["제목"] = "다른 문서"
    office.save()
    result = office.check("--job", job)
    assert result.errors == ["A202"]
    assert "edits-unmatched" in result.warnings


def test_findings_and_the_corrected_register_export(office, job, tmp_path):
    office.check("--save-findings", tmp_path / "findings.xlsx")
    first = [cell.value for cell in openpyxl.load_workbook(tmp_path / "findings.xlsx").active[2]]
    assert (first[1], first[3:6]) == ("A202", ["register.csv", 3, "생산일시"])
    mend(office, job, "--row", 3, "--set", "생산일시=2015-05-05")
    office.check("--job", job, "--save-register", tmp_path / "mended.xlsx")
    shown = neopack("show", tmp_path / "mended.xlsx").json["folders"]
    assert shown == neopack("show", office.packed("--job", job).out).json["folders"]
    assert shown[0]["records"][0]["title"] == "=1+1"


@pytest.mark.parametrize("name", ["register.csv", "files/문서1.txt"])
def test_an_export_never_replaces_a_source(office, job, name):
    assert office.check("--save-register", office.directory / name).errors == ["output-in-source"]


def test_a_missing_column_is_one_finding_and_a_value_for_all_rows_cures_it(office):
    office.add().add()
    for row in office.rows:
        del row["기안자"]
    office.save()
    assert [finding["code"] for finding in office.check().findings("error")] == ["missing-column"]
    assert office.check("--default", "기안자=이기안").errors == []


@pytest.mark.parametrize(
    ("content", "code"), [(json.dumps({"format": 3}), "newer-format"), ("{", "damaged"), ("[]", "damaged")]
)
def test_a_job_that_cannot_be_read_is_left_alone(office, job, content, code):
    job.write_text(content, encoding="utf-8")
    assert mend(office, job, "--set", "기안자=가").errors == [code]
    assert job.read_text(encoding="utf-8") == content


def test_an_error_cell_is_one_finding_until_it_is_edited(office):
    assert [finding["code"] for finding in office.add(붙임="#N/A").check().findings("error")] == ["cell-error"]
    assert mend(office, office.directory / "job.json", "--set", "붙임=").errors == []
