"""Every number here is made up."""

import io
import json
import random
import subprocess
import unicodedata
import zipfile
from datetime import date

import openpyxl
import pikepdf
import pytest
import xlwt
from PIL import Image

from neopack_core.formats.documents.text import Reader, read_text, reader_of
from neopack_core.plumbing.home import data_directory
from neopack_core.steps.screening.hits import search_file
from neopack_core.steps.screening.numbers import find_numbers
from support.documents import drawn_pdf, odt
from support.needs import program, sample
from support.office import record_id
from support.papers import text_of

TODAY = date(2026, 6, 1)
NUMBER = "850315-1234567"  # its check digit is wrong, as a number issued since October 2020 may be


def found(*pieces):
    return [masked for _, masked in find_numbers([(None, piece) for piece in pieces], TODAY)]


@pytest.mark.parametrize(
    "text",
    [
        f"홍길동({NUMBER})",
        f"주민등록번호:{NUMBER}입니다",
        "210704-4987654",
        "외국인 920229-6123456",
        "850315 – 1234567",
        "850315\n-\n1234567",
        "８５０３１５－１２３４５６７",
        "1,홍길동,8503151234566,서울",
        "2107044987654",
        "주민등록번호 8503151234567",
        "성명,주민등록번호,금액\n" + "이름,,1200\n" * 30 + "홍길동,8503151234567,300",
        unicodedata.normalize("NFD", "주민등록번호 8503151234567"),
        "주민번호\n850315\n1234567",
        f"주민(법인)등록번호 {NUMBER}",
        f"성명\n주민등록번호\n계좌번호\n{NUMBER}",
        "주민등록번호 110111-3123457",
    ],
)
def test_a_personal_number_is_found_however_it_is_written(text):
    assert len(found(text)) == 1


@pytest.mark.parametrize(
    "text",
    [
        "2015-03-15 20150315-1234567 150315-150320 20150315123456",
        "02-1234-5678 010-1234-5678 +82-10-1234-5678",
        "123-45-67890 110-123-456789 850315-01-234567 1002-850315-1234567",
        f"계좌번호: {NUMBER}",
        f"국민은행 {NUMBER}",
        "법인등록번호\n134511-1234567",
        "(주)가람 110111-1234569",
        "(주)가람 120111-1234567",
        "851315-1234567 850230-1234567 930229-1234567 850315-0234567",
        "300101-3234567",
        "850315-1******",
        "850315\n1234566",
        "8801011234564 9788912345678 1701011234567",
        "0.8503151234566 a8503151234566f",
    ],
)
def test_other_numbers_raise_no_alarm(text):
    assert found(text) == []


def test_a_number_is_found_once_wherever_the_text_is_cut():
    text = f"{'가' * 90} {NUMBER} {'나' * 90} {NUMBER}8"
    assert {len(found(text[:cut], text[cut:])) for cut in range(len(text))} == {1}


def zipped(name, xml):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr(name, xml)
    return stream.getvalue()


def saved(book):
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def test_each_format_is_searched_and_the_number_is_shown_nowhere(office):
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    new.active.append(["홍길동", 8503151234566])
    old.add_sheet("명단").write(3, 2, NUMBER)
    cell = "<hp:tc><hp:p><hp:run><hp:t>850315-12</hp:t></hp:run><hp:run><hp:t>34567</hp:t></hp:run></hp:p></hp:tc>"
    documents = {
        "a.txt": f"주민등록번호 {NUMBER}".encode("cp949"),
        "b.txt": NUMBER.encode("utf-16"),
        "c.pdf": drawn_pdf(
            lambda page: (page.drawString(9, 9, "x"), page.showPage(), page.drawString(70, 700, NUMBER))
        ),
        "d.odt": odt("850315-<text:span>1234567</text:span>"),
        "e.xlsx": saved(new),
        "f.xls": saved(old),
        "g.hwpx": zipped("Contents/section0.xml", f"<hs:sec>{cell}<hp:tc><hp:p><hp:t>7</hp:t></hp:p></hp:tc></hs:sec>"),
        "h.docx": zipped("word/document.xml", "<w:p><w:t>850315</w:t><w:noBreakHyphen/><w:t>1234567</w:t></w:p>"),
    }
    for name, content in documents.items():
        office.add(본문=office.file(name, content))
    result = office.pack()
    warned = [finding for finding in result.json["findings"] if finding["code"] == "personal-data"]
    assert (result.status, result.json["screening"]) == (0, {"searched": 8, "not_searched": 0, "found": 8})
    assert [(each["subject"], each["severity"]) for each in warned] == [(record_id(n), "warning") for n in range(1, 9)]
    assert all(name in finding["message"] for name, finding in zip(documents, warned, strict=True))
    assert "c.pdf (page 2)" in warned[2]["message"]
    kept = b"".join(path.read_bytes() for path in data_directory().rglob("*") if path.is_file()).decode("latin-1")
    shown = json.dumps(result.json["findings"]) + text_of(office.out, "report.pdf")
    assert "850315-*******" in shown
    assert not any(part in shown + kept for part in ("-1234567 ", NUMBER, "8503151234"))


def test_a_word_document_of_the_old_format_is_searched(office, tmp_path):
    (source := tmp_path / "명단.odt").write_bytes(odt(f"홍길동 {NUMBER}"))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run([program("soffice"), profile, "--convert-to", "doc", "--outdir", tmp_path, source], check=True)
    assert f"홍길동 {NUMBER}" in "".join(text for _, text in read_text(source.with_suffix(".doc")))


@pytest.mark.parametrize(
    ("name", "words"), [("hwp5-table.hwp", "ABC\n123\nDEF"), ("hwp5-distribution.hwp", "컨텐츠 분석 툴킷")]
)
def test_hwp_is_read_with_its_tables_and_when_it_is_for_distribution(name, words):
    assert words in "".join(text for _, text in read_text(sample("documents") / name))


def test_only_open_records_are_searched_and_the_search_can_be_turned_off(office):
    name = office.file("명단.txt", NUMBER.encode())
    office.add(본문=name, 공개구분="비공개", 비공개사유="6").add(본문=name, 공개구분="부분공개", 비공개사유="6")
    assert "personal-data" not in office.check().warnings
    office.add(본문=name)
    assert "personal-data" in office.check().warnings
    assert "personal-data" not in office.check("--no-screening").warnings
    result = office.pack("--no-screening")
    assert ("personal-data" in result.warnings, result.json["screening"]) == (False, None)
    assert "notsearchedforpersonalnumbers" in text_of(office.out, "report.pdf")


def test_a_number_in_a_title_or_a_name_is_masked_too(office):
    result = office.add(제목=f"홍길동 {NUMBER}", 본문=office.file(f"{NUMBER}.txt", b"x")).check()
    said = [finding["message"] for finding in result.json["findings"] if finding["code"] == "personal-data"]
    assert [(NUMBER in message, "850315-*******" in message) for message in said] == [(False, True)] * 2


def test_files_that_cannot_be_searched_are_counted_and_named(office):
    scan = drawn_pdf(lambda page: page.rect(9, 9, 90, 90))
    office.add().add(본문=office.file("scan.pdf", scan)).add(본문=office.file("all.zip", zipped("a.txt", NUMBER)))
    assert office.pack().json["screening"] == {"searched": 1, "not_searched": 2, "found": 0}
    assert f"{record_id(2)}scan.pdf{record_id(3)}all.zip" in text_of(office.out, "report.pdf")


def test_worker_processes_find_what_one_process_finds(office, monkeypatch):
    office.add().add(본문=office.file("명단.txt", NUMBER.encode())).add(본문=office.file("잘린.pdf", b"%PDF-1.4 cut"))
    alone = office.check().json
    monkeypatch.setattr("neopack_core.plumbing.processes.MANY_FILES", 1)
    monkeypatch.setattr("neopack_core.steps.checks.review.examine", None)
    assert {"D001", "personal-data"} <= {finding["code"] for finding in alone["findings"]}
    assert office.check().json == alone


@pytest.mark.parametrize("has_text", [False, True])
def test_a_large_scan_is_passed_over_unless_a_page_has_text(tmp_path, has_text):
    noise = Image.frombytes("L", (900, 900), random.Random(1).randbytes(810_000))
    noise.save(scan := io.BytesIO(), "PDF", quality=95)
    with pikepdf.open(scan) as pdf, pikepdf.open(io.BytesIO(drawn_pdf(lambda p: p.drawString(9, 9, NUMBER)))) as typed:
        pdf.pages.extend(typed.pages if has_text else ())
        pdf.save(path := tmp_path / "scan.pdf")
    assert path.stat().st_size > 500_000
    assert (reader_of(path) is Reader.NATIVE, search_file(path, TODAY).count) == (has_text, int(has_text))
