import hashlib
import platform

import openpyxl
import pypdfium2
import pytest
import zxingcpp

from neopack_core import __version__
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.burning.burn import prepare_images
from neopack_core.steps.paperwork.forms import Column, Grid, Text
from neopack_core.steps.paperwork.pdf import write_pdf
from support.media import THREE_MEDIA, images, three_media
from support.office import Office, record_id
from support.papers import poppler, text_of

FOLDER = "02-1234568-AA000120-2015-000001-001"
TITLE = "=1+1 <b>똠</b> & 漢字"


@pytest.fixture(scope="module")
def out(tmp_path_factory, key_directory):
    """Three media with their papers in Korean, and a record that was left out."""
    office = Office(tmp_path_factory.mktemp("papers") / "office", key_directory)
    office.add(size=70_000, 제목=TITLE, 쪽수=3).add(size=70_000, 쪽수=4, 공개구분="비공개", 비공개사유="5,6").add(
        size=70_000
    )
    office.add(folder=2, 제목="<i>잃어버린</i> 문서", 본문="없음.txt")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NEOPACK_HOME", str(tmp_path_factory.mktemp("home")))
        assert office.pack(*THREE_MEDIA, "--iso", "--skip-invalid", "--lang", "ko").json["packed"] == 3
    return office.out


def sha256(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def test_every_font_is_embedded_and_no_character_is_lost(out):
    for name in ("labels.pdf", "certificate.pdf", "report.pdf"):
        fonts = poppler("pdffonts", out / "handover" / name).splitlines()[2:]
        assert {line.split()[-5] for line in fonts} == {"yes"}
        assert "[U+" not in text_of(out, name)


def test_each_medium_has_a_label_and_an_insert_whose_codes_a_scanner_reads(out):
    with pypdfium2.PdfDocument(out / "handover" / "labels.pdf") as labels:
        for number, (page, image) in enumerate(zip(labels, images(out), strict=True), 1):
            said = [code.text for code in zxingcpp.read_barcodes(page.render(scale=150 / 72).to_pil(), zxingcpp.QRCode)]
            assert said[0].splitlines() == [
                "neopack-label/1",
                "agency=1234567 가람시청",
                "year=2026 round=00",
                f"medium=2026_{number} {number}/3",
                f"folders=1 records=1 files={3 + (number == 1)}",
                f"bytes={image.stat().st_size}",
                f"image={sha256(image)}",
            ]
            assert said == [said[0]] * 2
            printed = page.get_textpage().get_text_bounded()
            assert all(words in printed for words in ("가람시청", "2026년", f"{number} / 3", "1철 1건", sha256(image)))


def test_the_certificate_names_the_tool_the_computer_and_each_image(out):
    text = text_of(out, "certificate.pdf")
    wanted = [
        "전자기록물인수·인계확인서",
        f"neopack{__version__}",
        platform.node(),
        "SHA-256",
        "인계자",
        "인수자",
        "김기록",
        "1철3건",
    ]
    wanted += (fact for image in images(out) for fact in (image.name, f"{image.stat().st_size:,}", sha256(image)))
    assert [words for words in wanted if words not in text] == []


def test_images_that_are_made_later_reach_the_papers(office):
    three_media(office)
    assert sha256(office.out / "handover" / "2026_2" / "SHA256SUMS") in text_of(office.out, "certificate.pdf")
    prepare_images(office.out, Progress(), ["2"])
    [image] = images(office.out)
    assert all(sha256(image) in text_of(office.out, name) for name in ("certificate.pdf", "labels.pdf"))


def test_the_transfer_list_says_which_medium_each_is_on_and_keeps_a_title_as_text(out):
    folders, records = openpyxl.load_workbook(out / "handover" / "transfer-list.xlsx")
    headings, row = folders.values
    assert headings == ("분류번호", "제목", "건수", "쪽수", "기록물형태", "비고", "매체")
    assert (row[:5], row[6]) == ((FOLDER, "청사 관리", 3, 7, "일반문서"), "2026_1, 2026_2, 2026_3")
    headings, *rows = records.values
    assert headings == ("등록번호", "제목", "쪽수", "기록물형태", "철 분류번호", "공개구분", "비고", "매체")
    assert [row[:3] for row in rows] == [
        (record_id(1), TITLE, 3),
        (record_id(2), "문서 2", 4),
        (record_id(3), "문서 3", None),
    ]
    assert (rows[1][4:7], records["B2"].data_type) == ((FOLDER, "비공개", "비공개사유 5·6호"), "s")
    for identifier, *_, medium in rows:
        assert list(out.glob(f"*/send/transfer/*/*/{medium}/*/neo/DET{identifier.replace('-', '')}.neo"))


def test_the_report_counts_and_says_what_was_left_out_and_why(out):
    text = text_of(out, "report.pdf")
    wanted = ("실패한기록물4310", record_id(4), "<i>잃어버린</i>문서", "[C002파일누락]", "없음.txt", "연습용인증서")
    assert [words for words in wanted if words not in text] == []


def test_a_list_too_long_for_paper_is_whole_in_a_spreadsheet(office, monkeypatch):
    monkeypatch.setattr("neopack_core.steps.packing.paperwork._PRINTED_ROWS", 2)
    office.add().add(본문="a").add(본문="b").add(본문="c").pack("--skip-invalid")
    assert "report.xlsx" in text_of(office.out, "report.pdf")
    omitted = openpyxl.load_workbook(office.out / "handover" / "report.xlsx").worksheets[0]
    assert [cell.value for cell in omitted["A"][1:]] == [record_id(serial) for serial in (2, 3, 4)]


def test_no_page_ends_in_a_tables_headings_and_a_row_longer_than_a_page_is_kept(tmp_path):
    def pages(lines, row):
        blocks = [*(Text(f"줄 {n}") for n in range(lines)), Grid([Column("머리글")], [[row]])]
        write_pdf(tmp_path / "a.pdf", blocks, title="표", footer="")
        with pypdfium2.PdfDocument(tmp_path / "a.pdf") as document:
            return [page.get_textpage().get_text_range() for page in document]

    for lines in range(20, 42):
        assert all(("머리글" in page) == ("내용" in page) for page in pages(lines, "내용 " * 150)), lines
    assert "".join(pages(30, "내용 " * 4000)).count("내") == 4000
