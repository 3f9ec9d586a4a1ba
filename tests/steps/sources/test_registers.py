import csv
import io
import subprocess
import unicodedata
import zipfile
from datetime import datetime

import openpyxl
import pytest

from neopack_core.formats.tables import reading as tables
from neopack_core.steps.sources.columns import Column
from support.needs import program
from support.office import neopack


@pytest.fixture
def office(office):
    shared = {"처리과코드": "0012345", "본문": office.file("문서/회의록.txt", b"minutes")}
    office.add(제목="똠, 첫째", **shared).add(제목="둘째", **shared).add(folder=2, 제목="셋째", **shared)
    return office


@pytest.fixture
def clean(office):
    folders = neopack("show", office.register).json["folders"]
    assert folders[0]["id"] == "02-0012345-AA000120-2015-000001"
    assert [record["title"] for folder in folders for record in folder["records"]] == ["똠, 첫째", "둘째", "셋째"]
    return folders


def grid(office):
    return [list(office.rows[0]), *(list(row.values()) for row in office.rows)]


def as_text(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def shown(path, *options):
    result = neopack("show", path, *options)
    assert result.errors == [], result.text
    return result.json["folders"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp949"])
@pytest.mark.parametrize("separator", [",", "\t", ";"])
def test_every_encoding_and_separator(office, clean, encoding, separator):
    office.register.write_bytes(as_text(grid(office), separator).encode(encoding))
    assert shown(office.register) == clean


def replaced(rows, old, new):
    assert any(old in row for row in rows)
    return [[new if cell == old else cell for cell in row] for row in rows]


SHAPES = {
    "a title above": lambda rows: [["2015년 기록물 등록대장"], [], ["작성: 총무과", "", "2016. 3."], *rows],
    "empty rows": lambda rows: [rows[0], [], rows[1], [""] * 5, *rows[2:], []],
    "reordered and extra columns": lambda rows: [
        [str(n or "연번"), *reversed(row), "비고"] for n, row in enumerate(rows)
    ],
    "marked headings": lambda rows: [[f"* {h[0]} \n{h[1:]} (필수)" for h in rows[0]], *rows[1:]],
    "other headings": lambda rows: replaced(replaced(rows, "등록번호", "생산(접수)등록번호"), "기안자", "담당자"),
    "the header again": lambda rows: [*rows[:2], rows[0], *rows[2:]],
    "a total and a note": lambda rows: [*rows, ["합계", "3"], ["※ 이상 3건"]],
    "lost zeros": lambda rows: replaced(replaced(replaced(rows, "0012345", "12345.0"), "000001", "1"), "02", "2"),
    "full-width digits": lambda rows: replaced(replaced(rows, "2015", "２０１５"), "0012345", "００１２３４５"),
    "folder cells once merged": lambda rows: [*rows[:2], [""] * 9 + rows[2][9:], rows[3]],
    "backslashes and case": lambda rows: replaced(rows, "문서/회의록.txt", ".\\문서\\회의록.TXT"),
    "decomposed paths": lambda rows: replaced(rows, "문서/회의록.txt", unicodedata.normalize("NFD", "문서/회의록.txt")),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_records(office, clean, shape):
    office.register.write_bytes(as_text(SHAPES[shape](grid(office))).encode())
    assert shown(office.register) == clean


def test_a_name_that_is_decomposed_on_the_disk_matches_and_its_twin_is_reported(office, clean):
    composed = office.directory / "문서" / "회의록.txt"
    composed.rename(composed.with_name(unicodedata.normalize("NFD", composed.name)))
    assert shown(office.register) == clean
    composed.write_bytes(b"another")
    assert office.check().warnings == ["twin-files"]


@pytest.fixture
def workbook(office):
    """As Excel holds it: an instruction sheet first, a title, real numbers and dates, and merged folder cells."""
    book = openpyxl.Workbook()
    book.active.append(["작성 요령", "제목과 생산일시는 꼭 적습니다"])
    sheet = book.create_sheet("대장")
    sheet["C2"] = "기록물 등록대장"
    for number, row in enumerate(replaced(grid(office), "2015-01-12 09:30", datetime(2015, 1, 12, 9, 30)), 4):
        for column, cell in enumerate(row, 2):
            sheet.cell(number, column, int(cell) if str(cell).isdigit() else cell)
    for column in range(2, 11):
        sheet.merge_cells(start_row=5, end_row=7 if column < 6 else 6, start_column=column, end_column=column)
    book.save(path := office.directory / "대장.xlsx")
    return path


def test_a_workbook_gives_the_same_records_whatever_it_is_called(workbook, clean):
    assert shown(workbook) == clean
    assert shown(workbook.rename(workbook.with_suffix(".csv"))) == clean


@pytest.mark.parametrize("kind", ["xls", "ods", "html"])
def test_what_libreoffice_saves_gives_the_same_records(workbook, clean, tmp_path, kind):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [program("soffice"), profile, "--headless", "--convert-to", kind, "--outdir", workbook.parent, workbook]
    subprocess.run(command, check=True, capture_output=True)
    assert shown(workbook.with_suffix("." + kind)) == clean


def test_a_finding_names_the_sheet_the_row_that_excel_shows_and_the_column(office, workbook):
    book = openpyxl.load_workbook(workbook)
    book["대장"]["K7"] = "모름"
    book.save(workbook)
    assert "\n대장.xlsx, 대장, row 7, 생산일시: " in neopack("show", workbook).text


def test_unknown_headings_are_matched_in_the_settings(office, clean):
    office.register.write_bytes(as_text(replaced(grid(office), "제목", "문서 이름")).encode())
    result = office.check()
    assert (result.errors, result.warnings) == (["missing-column"], ["unused-column"])
    office.configure('[register.columns]\n"문서이름" = "제목"')
    assert shown(office.register, "--settings", office.settings) == clean


def test_numbered_columns_of_attachments_are_all_read(office):
    office.add(folder=3, 붙임1=office.file("a.txt", b"a"), 붙임2=office.file("b.txt", b"b"))
    assert [file["name"] for file in shown(office.register)[2]["records"][0]["files"]] == [
        "문서4.txt",
        "a.txt",
        "b.txt",
    ]


@pytest.mark.parametrize(
    ("columns", "setting", "key", "word"),
    [
        ({"보존기간": "30"}, 'retention_30 = "30년"', "retention", "30년"),
        ({"보존기간": "30"}, 'retention_30 = "준영구"', "retention", "준영구"),
        ({"공개구분": "2", "비공개사유": "5"}, 'disclosure_2 = "비공개"', "disclosure", "비공개"),
        ({"공개구분": "3", "비공개사유": "5"}, 'disclosure_2 = "비공개"', "disclosure", "부분공개"),
    ],
)
def test_an_ambiguous_code_waits_for_the_clerks_word(office, columns, setting, key, word):
    assert office.add(folder=3, **columns).check().errors == ["A203"]
    office.configure(f"[register]\n{setting}")
    folder = shown(office.register, "--settings", office.settings)[2]
    assert (folder | folder["records"][0])[key] == word


def stray_cell(office):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "제목", "?"
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def another_zip(office):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("a.txt", "a")
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (lambda office: b"", "no-records"),
        (lambda office: as_text(grid(office)[:1]).encode(), "no-records"),
        (lambda office: as_text(grid(office)).replace('"똠, 첫째"', "똠, 첫째").encode(), "A101"),
        (lambda office: as_text(grid(office)).replace("둘째", '"둘째').encode(), "bad-quotes"),
        (lambda office: as_text([[*row, row[-2]] for row in grid(office)]).encode(), "column-twice"),
        (lambda office: as_text(grid(office)).encode() + b"\xff\xff", "encoding"),
        (lambda office: b"PK\x03\x04 cut", "not-a-table"),
        (lambda office: b"\xd0\xcf\x11\xe0 cut", "not-a-table"),
        (another_zip, "not-a-table"),
        (stray_cell, "limit"),
        (lambda office: b"a,b\n" * 2_000_001, "limit"),
    ],
)
def test_what_cannot_be_read_is_named(office, content, code):
    office.register.write_bytes(content(office))
    result = office.check()
    assert result.status == 1
    assert code in result.errors


def test_a_file_beyond_the_limit_is_refused_unread(office):
    with office.register.open("wb") as stream:
        stream.truncate(tables.LIMIT_BYTES + 1)
    assert office.check().errors == ["limit"]


def test_a_blank_register_has_its_lists_and_is_read_once_it_is_filled(office, clean):
    path = office.directory / "blank.xlsx"
    assert neopack("template", path).status == 0
    book = openpyxl.load_workbook(path)
    assert any("준영구" in (rule.formula1 or "") for rule in book.active.data_validations.dataValidation)
    for row in office.rows:
        book.active.append([row.get(column) for column in Column])
    book.save(path)
    assert shown(path) == clean
    assert neopack("template", path).errors == ["file-exists"]
