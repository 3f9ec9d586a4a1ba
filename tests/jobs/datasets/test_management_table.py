import subprocess
from dataclasses import replace

import openpyxl
import pytest

from neopack_core.jobs.datasets.management import items, store
from neopack_core.jobs.datasets.management.items import AREAS, SystemClass
from neopack_core.jobs.datasets.management.table import Answer, ManagementTable, check_table, facts_of, filled
from support.management import ONE_FUNCTION, TWO_FUNCTIONS, answers_of, write_like_the_annex
from support.needs import program
from support.office import neopack

EXAMPLES = pytest.mark.parametrize("example", [ONE_FUNCTION, TWO_FUNCTIONS], ids=["A.1", "A.2"])


@pytest.fixture
def form(tmp_path):
    return write_like_the_annex(TWO_FUNCTIONS, tmp_path / "기준표.xlsx")


def texts(path):
    result = neopack("dataset", "check", path)
    assert result.json["findings"] == []
    return [answer["text"] for answer in result.json["answers"]]


def edited(path, change):
    book = openpyxl.load_workbook(path)
    change(book.active)
    book.save(path)
    return path


def row_of(page, label):
    return next(row for row in page.iter_rows() if row[1].value == label)


def printed(path):
    words = subprocess.run([program("pdftotext"), "-raw", path, "-"], capture_output=True, check=True).stdout
    return "".join(words.decode("utf-8").split())


def with_answer(table, item, answer):
    sections = [s.with_answer(item.name, answer) if item in s.area.items else s for s in table.sections]
    return replace(table, sections=tuple(sections))


def test_the_form_has_the_standards_areas_and_items():
    assert [len(area.items) for area in AREAS[:6]] == [3, 1, 7, 8, 4, 13]
    assert [sum(item.is_required for item in area.items) for area in AREAS] == [2, 1, 5, 3, 3, 7, 0]


@EXAMPLES
@pytest.mark.parametrize("extension", ["toml", "xlsx"])
def test_a_worked_example_is_read_whole_and_survives_saving(example, extension, tmp_path):
    form, saved = write_like_the_annex(example, tmp_path / "예시.xlsx"), tmp_path / f"저장.{extension}"
    assert texts(form) == answers_of(example)
    assert neopack("dataset", "convert", form, "--out", saved).status == 0
    assert store.load_table(saved) == store.load_table(form)


@EXAMPLES
def test_a_worked_example_is_printed_whole(example, tmp_path):
    form, paper = write_like_the_annex(example, tmp_path / "예시.xlsx"), tmp_path / "예시.pdf"
    assert neopack("dataset", "convert", form, "--out", paper).status == 0
    words = printed(paper)
    assert [answer for answer in answers_of(example) if "".join(answer.split()) not in words] == []


def test_an_answer_longer_than_a_page_is_printed_whole(tmp_path):
    names = [f"TB_{number:04}" for number in range(1500)]
    store.save_table(with_answer(ManagementTable(), items.SCOPE_TABLES, Answer(", ".join(names))), tmp_path / "a.pdf")
    words = printed(tmp_path / "a.pdf")
    assert [name for name in names if name not in words] == []


def test_repeated_sections_are_numbered_and_each_is_checked(form):
    def change(page):
        next(row for row in page.iter_rows() if row[3].value == "30년")[3].value = " "

    [finding] = neopack("dataset", "check", edited(form, change)).json["findings"]
    assert (finding["code"], finding["subject"]) == ("required-item", "6. 기록관리정보(2)")
    assert "Retention" in finding["message"]


def test_a_blank_table_lacks_every_required_item(tmp_path):
    assert neopack("dataset", "new", tmp_path / "새.xlsx", "--class", "b").status == 0
    result = neopack("dataset", "check", tmp_path / "새.xlsx")
    assert (result.status, result.json["class"], len(result.findings("error"))) == (1, "B", 21)
    assert neopack("dataset", "new", tmp_path / "새.xlsx").errors == ["output-exists"]


@pytest.mark.parametrize(
    ("typed", "kind", "errors"),
    [("유형 b", "B", []), ("Ａ 유형", "A", []), ("C", "C", ["system-class"]), ("D", "D", ["system-class"])],
)
def test_only_kinds_a_and_b_are_managed(typed, kind, errors, tmp_path):
    result = neopack("dataset", "check", write_like_the_annex(ONE_FUNCTION, tmp_path / "a.xlsx", typed))
    assert (result.json["class"], result.errors) == (kind, errors)


@pytest.mark.parametrize("typed", ["E", "Best", "A, B", "A 또는 B"])
def test_a_kind_is_never_guessed(typed, tmp_path):
    result = neopack("dataset", "check", write_like_the_annex(ONE_FUNCTION, tmp_path / "a.xlsx", typed))
    assert (result.status, result.errors) == (2, ["system-class"])


@pytest.mark.parametrize("extension", ["toml", "xlsx"])
def test_attachments_move_with_the_table_and_a_missing_one_is_found(form, extension, tmp_path):
    drawing = tmp_path / "가" / "산출물" / "ERD.txt"
    drawing.parent.mkdir(parents=True)
    drawing.write_bytes(b"x")
    table = with_answer(store.load_table(form)[0], AREAS[2].items[3], Answer("", (drawing,)))
    store.save_table(table, tmp_path / "가" / f"표.{extension}")
    moved = (tmp_path / "가").rename(tmp_path / "나")
    table, _ = store.load_table(moved / f"표.{extension}")
    assert (table.files, check_table(table)) == ([moved / "산출물" / "ERD.txt"], [])
    table.files[0].unlink()
    assert ["ERD.txt" in finding.text() for finding in check_table(table)] == [True]


def test_an_item_that_the_agency_added_is_kept(form, tmp_path):
    edited(form, lambda page: page.append([None, "백업 주기", None, "매일"]))
    assert neopack("dataset", "convert", form, "--out", tmp_path / "a.toml").warnings == ["added-item"]
    assert texts(tmp_path / "a.toml") == [*answers_of(TWO_FUNCTIONS), "매일"]


def test_two_answers_to_one_item_are_refused(form):
    edited(form, lambda page: page.append([None, "기관명", None, "다른 기관"]))
    assert neopack("dataset", "check", form).errors == ["item-twice"]


def test_an_answer_that_goes_on_in_the_next_rows_stays_one_answer(tmp_path):
    rows = [
        "영역,항목,내용",
        "2. 법규정보,법령/규정,가법",
        ",,나법",
        ",법령/규정,",
        "5. 업무정보,업무명,복무",
        ",,급여",
    ]
    (tmp_path / "a.csv").write_text("\n".join(rows), encoding="cp949")
    answers = neopack("dataset", "check", tmp_path / "a.csv").json["answers"]
    assert [(each["item"], each["text"]) for each in answers] == [("법령/규정", "가법\n나법"), ("업무명", "복무\n급여")]


def test_an_item_merged_over_several_rows_is_one_item(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ("항목", "내용"),
        ("법령/규정", "가법"),
        (None, "나법"),
        ("업무명", "복무"),
        (None, None),
        ("대상", "직원"),
    ):
        book.active.append(row)
    for cells in ("A2:A3", "A4:A5", "B4:B5"):
        book.active.merge_cells(cells)
    book.save(tmp_path / "a.xlsx")
    answers = neopack("dataset", "check", tmp_path / "a.xlsx").json["answers"]
    assert [(each["area"], each["text"]) for each in answers] == [
        ("2. 법규정보", "가법\n나법"),
        ("5. 업무정보", "복무"),
        ("5. 업무정보", "직원"),
    ]


def test_a_year_that_excel_made_a_number_is_its_digits(form):
    def change(page):
        row_of(page, "구축년도")[3].value = 2012

    assert store.load_table(edited(form, change))[0].text(items.BUILT) == "2012"


def test_text_stays_text_in_the_spreadsheet(tmp_path):
    store.save_table(with_answer(ManagementTable(), items.SYSTEM_NAME, Answer("=1+1")), tmp_path / "a.xlsx")
    cell = row_of(openpyxl.load_workbook(tmp_path / "a.xlsx").active, "시스템명")[2]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_the_first_saved_format_keeps_opening(tmp_path):
    saved = 'version = 1\nclass = "B"\n[system]\n"시스템명" = "민원"\n"EA 정보" = {text = "", files = ["a.pdf"]}\n'
    (tmp_path / "a.toml").write_text(saved + '[[business]]\n"업무명" = "가"\n' * 2, encoding="utf-8")
    table, _ = store.load_table(tmp_path / "a.toml")
    assert (table.system_class, table.text(items.SYSTEM_NAME)) == (SystemClass.SHARED_BUSINESS, "민원")
    assert (table.files, len(table.sections_of(AREAS[4]))) == ([tmp_path / "a.pdf"], 2)


@pytest.mark.parametrize(
    ("name", "content", "code"),
    [
        ("a.toml", "version = 2", "newer-format"),
        ("a.toml", "[agency]\ncode = '1'", "not-a-management-table"),
        ("a.toml", "version = 1\noffice = 3", "not-a-management-table"),
        ("a.csv", "제목,본문\n가,나", "not-a-management-table"),
        ("a.xlsx", "", "not-a-management-table"),
    ],
)
def test_another_kind_of_file_is_refused_with_the_reason(name, content, code, tmp_path):
    (tmp_path / name).write_text(content, encoding="utf-8")
    result = neopack("dataset", "check", tmp_path / name)
    assert (result.status, result.errors) == (2, [code])


def test_the_connection_fills_in_the_product_and_the_tables(sqlite, tmp_path):
    source = sqlite("CREATE TABLE 민원 (a); CREATE TABLE 처리 (a)")
    assert neopack("dataset", "new", tmp_path / "a.toml", "--from", source).status == 0
    table, _ = store.load_table(tmp_path / "a.toml")
    assert table.text(items.PRODUCT).startswith("SQLite 3.")
    assert (table.text(items.SCOPE), table.text(items.SCOPE_TABLES)) == ("전체", "민원, 처리")


def test_new_facts_replace_earlier_facts_but_never_what_was_typed():
    first = facts_of("X 1", "db", [("s", "a"), ("s", "b")], is_whole=True)
    table = with_answer(filled(ManagementTable(), first, {}), items.DATABASE, Answer("인사DB"))
    table = filled(table, facts_of("X 1", "other", [("s", "a")], is_whole=False), first)
    said = [table.text(item) for item in (items.DATABASE, items.SCOPE, items.SCOPE_TABLES)]
    assert said == ["인사DB", "일부 테이블", "a"]


def test_thousands_of_tables_still_fit_a_spreadsheet_and_the_rest_are_counted(tmp_path):
    tables = [("s", f"TB_LONG_TABLE_NAME_{number:05}") for number in range(3000)]
    store.save_table(filled(ManagementTable(), facts_of("X", "db", tables, is_whole=False), {}), tmp_path / "a.xlsx")
    listed = store.load_table(tmp_path / "a.xlsx")[0].text(items.SCOPE_TABLES)
    assert f"외 {3000 - listed.count('TB_'):,}개" in listed
