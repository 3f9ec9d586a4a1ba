import gzip
import random
import zipfile
from datetime import date, time

import openpyxl
import pytest
import xlwt

from neopack_core.jobs.catalogue.conversion import convert
from neopack_core.jobs.catalogue.dbf_reader import read_dbf
from neopack_core.jobs.catalogue.formats import FORMATS
from neopack_core.jobs.catalogue.structures import AUDIOVISUAL, ITEM_1, ITEM_2, PHOTO, STRUCTURES
from neopack_core.jobs.catalogue.writing import write_catalogue
from neopack_core.plumbing.progress import Progress
from support.catalogues import catalogue_of, entries, entry, read, rows_in, save_dbf, save_xlsx
from support.needs import sample

TITLES = [field.title for field in ITEM_2.fields]
VARIANTS = {"文件编号": "文号", "附注": "备注", "题名": "文件题名", "文件形成时间": "日期"}


def codes(reading):
    return [finding.code for finding in reading.findings]


@pytest.mark.parametrize(
    "headings",
    [
        TITLES,
        [field.name.lower() for field in ITEM_2.fields],
        [f"{title} *" for title in TITLES],
        [f"！{' '.join(title)}" for title in TITLES],
        [f"{field.title}\n（{field.name}）" for field in ITEM_2.fields],
        [VARIANTS.get(title, title) for title in TITLES],
        [title.replace("文件形成时间", "文件日期") for title in TITLES],
    ],
)
def test_headings_are_known_as_people_write_them_under_a_title(tmp_path, headings):
    rows = [entry(1, FZ="附图"), entry(2)]
    path = save_xlsx(
        tmp_path / "a.xlsx", rows, headings, above=[["归档文件目录"], [], ["全宗号", "0012", "年度", "2015"]]
    )
    assert (rows_in(path), codes(read(path))) == (rows, [])
    assert read(path).catalogue.place(0).row == 5


@pytest.mark.parametrize("structure", STRUCTURES.values(), ids=STRUCTURES)
def test_the_required_columns_in_any_order_tell_the_structure(tmp_path, structure):
    row = {f.name: entry(1, structure)[f.name] for f in reversed(structure.fields) if f.is_required}
    path = save_xlsx(tmp_path / "a.xlsx", [row])
    assert read(path).catalogue.structure is structure
    assert rows_in(path) == [{field.name: row.get(field.name, "") for field in structure.fields}]


def test_columns_that_fit_two_structures_need_the_clerk_s_word(tmp_path):
    path = save_xlsx(
        tmp_path / "a.xlsx",
        [dict.fromkeys(("DH", "TM", "ZRZ", "SJ", "YH", "QZH", "ND", "JH", "YS", "WJZK", "JMHK", "BGQX"), "1")],
    )
    assert read(path).catalogue.structure is ITEM_2
    path = save_xlsx(path, [dict.fromkeys(("DH", "QZH", "ND", "JH", "TM", "YS", "RW"), "1")])
    assert "as well as" in read(path).findings[0].text()
    assert read(path, ITEM_1).catalogue.structure is ITEM_1


def test_repeated_headings_are_not_rows_and_unknown_columns_are_named(tmp_path):
    rows = [entry(1) | {"序号": 1, "库房": "三号"}, {name: name for name in entry(1)}, entry(2)]
    path = save_xlsx(tmp_path / "a.xlsx", rows, [*TITLES, "序号", "库房"])
    assert rows_in(path) == entries(2)
    assert [(finding.code, finding.place.field) for finding in read(path).findings] == [("left-out", "库房")]


def test_two_columns_for_one_field_are_not_guessed_between(tmp_path):
    assert codes(read(save_xlsx(tmp_path / "a.xlsx", [entry(1) | {"题名": "另一个"}]))) == ["columns"]


def test_sheets_of_one_structure_are_joined_and_others_are_named(tmp_path):
    book = openpyxl.Workbook()
    for name, row in (("一", entry(1)), ("照片", entry(1, PHOTO)), ("二", entry(2))):
        sheet = book.create_sheet(name)
        sheet.append(list(row))
        sheet.append(list(row.values()))
    book.save(path := tmp_path / "a.xlsx")
    assert (rows_in(path), codes(read(path))) == (entries(2), ["left-out"])
    assert read(path).catalogue.place(1).sheet == "二"
    assert list(read(path, PHOTO).catalogue) == [tuple(entry(1, PHOTO).values())]


@pytest.mark.parametrize("ending", ["xlsx", "xls"])
@pytest.mark.parametrize(
    ("name", "stored", "style", "typed"),
    [
        ("SLSJ", 20150312, "General", "20150312"),
        ("SLSJ", 20150312, "yyyy-mm-dd", "20150312"),
        ("SLSJ", date(2015, 3, 12), "yyyy-mm-dd", "20150312"),
        ("SLSJ", 42075, 'yyyy"年"m"月"d"日"', "20150312"),
        ("SLSJ", 42064, 'yyyy"年"m"月"', "201503"),
        ("QZH", 12, "0000", "0012"),
        ("WJDX", 1.5, "0.00", "1.50"),
        ("WJDX", 1.234, "0.0", "1.234"),
        ("SC", time(1, 2, 3), "hh:mm:ss", "01:02:03"),
    ],
)
def test_what_excel_stored_as_a_number_is_read_as_typed(tmp_path, ending, name, stored, style, typed):
    row, path = entry(1, AUDIOVISUAL), tmp_path / f"a.{ending}"
    book = openpyxl.Workbook() if ending == "xlsx" else xlwt.Workbook()
    sheet = book.active if ending == "xlsx" else book.add_sheet("a")
    for column, (key, value) in enumerate((row | {name: stored}).items()):
        code = style if key == name else "General"
        if ending == "xlsx":
            sheet.cell(1, column + 1, key)
            sheet.cell(2, column + 1, value).number_format = code
        else:
            sheet.write(0, column, key)
            sheet.write(1, column, value, xlwt.easyxf(num_format_str=code))
    book.save(path)
    assert rows_in(path) == [row | {name: typed}]


def test_text_that_was_taken_for_a_formula_and_merged_cells_are_read(tmp_path):
    book = openpyxl.load_workbook(path := save_xlsx(tmp_path / "a.xlsx", rows := [entry(1, TM="=重要=通知"), entry(2)]))
    book.active.merge_cells("AC2:AC3")
    book.save(path)
    assert rows_in(path) == rows


@pytest.mark.parametrize(("encoding", "language"), [("gbk", 0x03), ("gb18030", 0x4D), ("utf-8", 0x4D), ("gbk", 0)])
def test_a_dbf_s_text_tells_its_encoding_whatever_its_language_byte(tmp_path, encoding, language):
    rows = [entry(1, FZ="目录", JGWT="刘堃" if encoding == "gbk" else "刘䶮𠮷")]
    assert rows_in(save_dbf(tmp_path / "a.dbf", rows, encoding, language)) == rows


def test_a_character_field_of_350_bytes_is_read_whole(tmp_path):
    assert rows_in(save_dbf(tmp_path / "a.dbf", rows := [entry(1, TM="长" * 175)], width=350)) == rows


def test_a_character_that_a_field_s_end_has_cut_is_never_passed_on(tmp_path):
    source = save_dbf(tmp_path / "a.dbf", [entry(1, TM="a" + "长" * 60)], "utf-8")
    result = convert(source, tmp_path / "a.xml", None, Progress())
    assert ({finding.place.field for finding in result.findings}, result.parts) == ({"题名"}, ())


@pytest.mark.parametrize(("name", "count"), [("dbase_83.dbf", 67), ("memotest.dbf", 2), ("gbk.dbf", 28)])
def test_other_dbf_files_are_read_and_then_reported_as_none_of_the_structures(name, count):
    reading = read(sample(f"dbf/{name}"))
    assert (reading.rows, reading.catalogue, codes(reading)[-1]) == (count, None, "structure")
    assert f"{count} rows were read, but they are not one of the five" in reading.findings[-1].text()


def test_memos_of_other_programs_are_read():
    def rows(name):
        return [cells for table in read_dbf(sample(f"dbf/{name}"), []) for _, cells in table.rows]

    assert rows("memotest.dbf") == [["Alice", "19870301", "Alice memo"], ["Bob", "19801112", "Bob memo"]]
    assert rows("dbase_83.dbf")[0][11].startswith("Our Original assortment...")
    assert rows("gbk.dbf")[0][0] == "201500256-059K-001-001牡丹江林口朝阳"


def test_a_dbf_that_lost_its_end_or_its_memos_is_not_converted(tmp_path):
    write_catalogue(catalogue_of(entries(3)), table := tmp_path / "a.dbf", Progress())
    table.write_bytes(table.read_bytes()[:-50])
    result = convert(table, tmp_path / "a.xml", None, Progress())
    assert (codes(result), result.parts) == (["count"], ())
    (tmp_path / "a.dbt").write_bytes(bytes(1024))
    assert codes(read(table)) == ["damaged"]
    (tmp_path / "a.dbt").unlink()
    assert codes(read(table)) == ["memo"]


@pytest.mark.parametrize(("encoding", "declared"), [("utf-8", "GB2312"), ("gb18030", "GB2312"), ("utf-16", "UTF-16")])
@pytest.mark.parametrize(
    ("layout", "field"),
    [("<记录>{}</记录>", "<{0}>{1}</{0}>"), ("<z:row {}/>", '{0}="{1}" '), ("<r>{}</r>", '<f name="{0}">{1}</f>')],
)
def test_the_usual_xml_layouts_are_read(tmp_path, encoding, declared, layout, field):
    rows = [entry(1), entry(2, FZ="䶮")]
    body = "\n".join(layout.format("".join(field.format(*pair) for pair in row.items() if pair[1])) for row in rows)
    text = f'<?xml version="1.0" encoding="{declared}"?><根 xmlns:z="z" 年度="2015"><数据>{body}</数据></根>'
    (path := tmp_path / "a.xml").write_bytes(text.encode(encoding))
    assert (rows_in(path), codes(read(path))) == (rows, [])


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "xml"),
        ("<a><r><TM>一</TM><TM>二</TM></r></a>", "xml"),
        ("<a><r><TM>一<b>二</b></TM></r></a>", "xml"),
        ('<catalogue version="2"/>', "newer-format"),
    ],
)
def test_xml_that_cannot_be_read_without_loss_is_refused(tmp_path, text, code):
    (path := tmp_path / "a.xml").write_text(text, encoding="utf-8")
    assert codes(read(path)) == [code]


def test_macros_compression_and_encryption_are_found_under_any_name(tmp_path):
    with zipfile.ZipFile(book := save_xlsx(tmp_path / "a.xlsx", entries(1)), "a") as archive:
        archive.writestr("xl/vbaProject.bin", b"")
    assert (codes(read(book)), rows_in(book)) == (["macros"], entries(1))
    data = (table := save_dbf(tmp_path / "a.dbf", entries(1))).read_bytes()
    with zipfile.ZipFile(book, "w") as archive:
        archive.writestr("a.dbf", data)
    assert codes(read(book)) == ["compressed"]
    table.write_bytes(gzip.compress(data))
    assert codes(read(table)) == ["compressed"]
    table.write_bytes(data[:15] + b"\x01" + data[16:])
    assert codes(read(table)) == ["encrypted"]


@pytest.mark.parametrize("ending", FORMATS)
def test_a_damaged_file_gives_rows_or_a_finding_and_never_a_crash(tmp_path, ending):
    write_catalogue(catalogue_of(entries(3)), path := tmp_path / f"a.{ending}", Progress())
    whole, chance = path.read_bytes(), random.Random(ending)
    for _ in range(60):
        data = bytearray(whole[: chance.choice((len(whole), chance.randrange(1, len(whole))))])
        for _ in range(3):
            data[chance.randrange(len(data))] = chance.randrange(256)
        path.write_bytes(data)
        reading = read(path)
        assert reading.catalogue is not None or any(finding.is_error for finding in reading.findings)
