"""What a sheet holds beside plain values, in every format that people save."""

import io
import struct
import subprocess
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

from neopack_core.formats.tables import xlsb_marks
from neopack_core.formats.tables.marks import NO_VALUE, file_of
from neopack_core.formats.tables.reading import read_sheets
from neopack_core.formats.tables.workbook_parts import Parts
from neopack_core.jobs.catalogue.draft import open_draft
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources.links import Links
from support.catalogues import entry, save_xlsx
from support.needs import program


def only_sheet(path, **options):
    sheet = next(read_sheets(path, **options))
    return sheet, dict(sheet.rows)


def errors(sheet, rows):
    found = (finding for number, cells in rows.items() for finding in sheet.cell_errors(number, cells))
    return {finding.message.params["cell"]: finding.message.params["value"] for finding in found}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """One workbook as openpyxl leaves it, and as LibreOffice calculates and saves it."""
    directory = tmp_path_factory.mktemp("cells")
    for name in ("문서/회의 록.txt", "문서/붙임.txt"):
        (directory / name).parent.mkdir(exist_ok=True)
        (directory / name).write_text("내용", encoding="utf-8")
    book = openpyxl.Workbook()
    sheet = book.active
    for row in (
        ["제목", "값", "파일"],
        ["가", "=NA()", "열기"],
        ["나", "=1/0", '=HYPERLINK("문서/붙임.txt","보기")'],
        ["다", '=IF(1=1,"","x")', "문서/붙임.txt"],
        ["라", "=1+1", "누리집"],
        ["마", "=#REF!"],
    ):
        sheet.append(row)
    sheet["E8"] = "=NA()"
    sheet["C2"].hyperlink = sheet["C4"].hyperlink = "문서/회의%20록.txt"
    sheet["C5"].hyperlink = "https://example.org/a.txt"
    for number in (3, 4, 6, 7):
        sheet.row_dimensions[number].hidden = True
    book.save(raw := directory / "raw.xlsx")
    profile = f"-env:UserInstallation={(directory / 'profile').as_uri()}"
    book.save(source := directory / "book.xlsm")
    for kind in ("xlsx", "xls", "ods", "csv:Text - txt - csv (StarCalc):44,34,76"):
        command = [program("soffice"), profile, "--headless", "--convert-to", kind, "--outdir", directory, source]
        subprocess.run(command, check=True, capture_output=True)
    return raw


@pytest.mark.parametrize("verbatim", [False, True])
@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods", "csv"])
def test_an_error_names_its_cell_and_a_calculated_formula_is_its_value(saved, kind, verbatim):
    sheet, rows = only_sheet(saved.with_name(f"book.{kind}"), verbatim=verbatim)
    assert errors(sheet, rows) == {"B2": "#N/A", "B3": "#DIV/0!", "B6": "#REF!", "E8": "#N/A"}
    assert (rows[4][1], rows[5][1]) == ("", "2")
    assert sheet.cell_errors(2, rows[2], {0: "제목"}) == []
    assert sheet.cell_errors(2, rows[2], {1: "값"})[0].place.field == "값"


@pytest.mark.parametrize("name", ["raw.xlsx", "book.xlsx", "book.xls", "book.ods"])
def test_hidden_rows_are_named_and_links_followed(saved, name):
    sheet, rows = only_sheet(saved.with_name(name))
    assert "(3): 3-4, 6." in sheet.hidden_rows_warning(rows)[0].text()
    assert sheet.hidden_rows_warning([2, 5]) == []
    followed = {number: Links(sheet).followed(number, 2, rows[number][2]) for number in (2, 3, 4, 5)}
    paths = [saved.parent / text.replace("\\", "/") for text, _ in followed.values()]
    assert paths == [saved.parent / each for each in ("문서/회의 록.txt", "문서/붙임.txt", "문서/붙임.txt", "누리집")]
    assert [(n, finding.code) for n, (_, found) in followed.items() for finding in found] == [(4, "link-differs")]


def test_one_link_never_replaces_several_names(saved):
    sheet, _ = only_sheet(saved)
    assert Links(sheet).followed(2, 2, "없음1.txt|없음2.txt") == ("없음1.txt|없음2.txt", [])


@pytest.mark.parametrize("verbatim", [False, True])
def test_a_formula_that_was_never_calculated_is_an_error(saved, tmp_path, verbatim):
    sheet, rows = only_sheet(saved, verbatim=verbatim)
    assert errors(sheet, rows) == dict.fromkeys(["B2", "B3", "B4", "B5", "B6", "E8"], NO_VALUE)
    with xlsxwriter.Workbook(tmp_path / "zero.xlsx") as book:
        book.add_worksheet().write_row(0, 0, ["가", "=A1", 0])
    old = xlwt.Workbook()
    old.add_sheet("a").write(0, 1, xlwt.Formula("A1"))
    old.save(tmp_path / "empty.xls")
    with zipfile.ZipFile(saved.with_name("book.ods")) as source, zipfile.ZipFile(tmp_path / "bare.ods", "w") as target:
        for name in source.namelist():
            content = source.read(name)
            if name == "content.xml":
                row = b'<table:table-row><table:table-cell/><table:table-cell table:formula="of:=1"/></table:table-row>'
                end = b"</table:table-row>"
                content = content[: content.index(b"<table:table-row")] + row + content.rpartition(end)[2]
            target.writestr(name, content)
    for name in ("zero.xlsx", "empty.xls", "bare.ods"):
        assert errors(*only_sheet(tmp_path / name, verbatim=verbatim)) == {"B1": NO_VALUE}, name


def test_parts_are_found_however_their_names_are_spelled(saved, tmp_path):
    with zipfile.ZipFile(saved.with_name("book.xlsx")) as source, zipfile.ZipFile(tmp_path / "a.xlsx", "w") as target:
        for name in source.namelist():
            target.writestr(name.replace("/", "\\").replace("sheet1", "Sheet1"), source.read(name))
    assert errors(*only_sheet(tmp_path / "a.xlsx"))["B2"] == "#N/A"


def test_a_binary_workbook_has_errors_hidden_rows_and_links_too():
    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    def record(kind, body):
        return (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])) + bytes([len(body)]) + body

    def relation(kind, target):
        return f'<Relationships><Relationship Id="r" Type="/{kind}" Target="{target}"/></Relationships>'

    with zipfile.ZipFile(data := io.BytesIO(), "w") as book:
        book.writestr("xl/workbook.bin", record(156, bytes(8) + text("r") + text("대장")))
        book.writestr("xl/_rels/workbook.bin.rels", relation("worksheet", "a.bin"))
        book.writestr("xl/_rels/a.bin.rels", relation("hyperlink", "가%20나.hwp"))
        cells = record(0, struct.pack("<I7xB", 4, 0x10)) + record(3, struct.pack("<I4xB", 2, 42))
        book.writestr("xl/a.bin", cells + record(494, struct.pack("<4I", 4, 4, 1, 1) + text("r")))
    marks = xlsb_marks.examine(Parts(data.getvalue()))["대장"].marks
    assert (marks.texts, marks.hidden, marks.links) == ({4: {2: "#N/A"}}, {4}, {(4, 1): "가 나.hwp"})


def test_a_web_page_has_hidden_rows_and_links_too(tmp_path):
    page = '<table><tr><td>가<td><a href="a%20b.txt">열기</a><tr style="display:none"><td>나<td>#N/A</table>'
    (tmp_path / "a.xls").write_text(page, encoding="utf-8")
    sheet, rows = only_sheet(tmp_path / "a.xls")
    assert (Links(sheet).followed(1, 1, "열기")[0], sheet.is_row_hidden(2)) == ("a b.txt", True)
    assert errors(sheet, rows) == {"B2": "#N/A"}


@pytest.mark.parametrize(
    ("target", "path"),
    [
        ("file:///C:\\문서\\a%20b.hwp", "C:\\문서\\a b.hwp"),
        ("file:///\\\\nas\\공유\\a.hwp", "\\\\nas\\공유\\a.hwp"),
        ("file://nas/share/a.hwp", "//nas/share/a.hwp"),
        ("file:///srv/a.hwp", "/srv/a.hwp"),
        ("D:\\a.hwp", "D:\\a.hwp"),
        ("..\\100%.hwp", "..\\100%.hwp"),
        ("mailto:a@example.org", ""),
        ("#Sheet2!A1", ""),
    ],
)
def test_a_link_is_a_path_only_if_it_leads_to_a_file(target, path):
    assert file_of(target) == path


@pytest.mark.parametrize(
    ("tail", "said"),
    [('"두\n줄",x\n다,라\0마\n', "row 4: Cell B4"), ("\0" * 300_000, "row 3: Cell A3")],
    ids=["one", "run"],
)
def test_a_nul_names_its_row(tmp_path, tail, said):
    (tmp_path / "a.csv").write_text("제목,값\n가," + "나" * 2000 + "\n" + tail, encoding="utf-8", newline="")
    with pytest.raises(Refusal, match=said):
        only_sheet(tmp_path / "a.csv")


def test_a_catalogue_loses_no_faulty_cell_and_names_its_hidden_rows(tmp_path):
    path = save_xlsx(tmp_path / "a.xlsx", [entry(1, FZ="#N/A"), entry(2, FZ="=VLOOKUP(A3,目录!A:B,2)"), entry(3)])
    book = openpyxl.load_workbook(path)
    book.active.row_dimensions[4].hidden = True
    book.save(path)
    found = [(finding.code, finding.place.row) for finding in open_draft(path, None, Progress()).findings]
    assert found == [("hidden-rows", 4), ("cell-error", 2), ("cell-error", 3)]
