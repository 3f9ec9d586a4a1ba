import io

import pikepdf

from support.office import record_id
from support.papers import poppler, text_of


def locked_pdf():
    with pikepdf.new() as pdf:
        pdf.add_blank_page()
        pdf.save(stream := io.BytesIO(), encryption=pikepdf.Encryption(user="secret", owner="secret"))
    return stream.getvalue()


def papers(office):
    return {path.name for path in (office.out / "handover").glob("*.pdf")}


def test_a_clerk_with_nothing_to_declare_gets_no_extra_page(office):
    assert papers(office.add().packed()) == {"labels.pdf", "certificate.pdf", "report.pdf"}
    assert poppler("pdftotext", office.out / "handover" / "certificate.pdf", "-").count("\f") == 1


def test_encrypted_files_are_listed_with_a_form_on_a_page_of_its_own(office):
    office.add().add(제목="인사 <b>평가</b>", 붙임=office.file("평가.pdf", locked_pdf()))
    office.add(본문=office.file("보안.hwp", b"SCDSA004" + bytes(200))).add(본문="평가.pdf", 생산일시="어제")
    result = office.pack("--skip-invalid", "--lang", "ko")
    assert result.json["encrypted"] == [
        {"id": record_id(2), "name": "평가.pdf"},
        {"id": record_id(3), "name": "보안.hwp"},
    ]
    listed, form, _ = poppler("pdftotext", "-raw", office.out / "handover" / "encrypted-records.pdf", "-").split("\f")
    assert f"1{record_id(2)}인사<b>평가</b>평가.pdf2026_12{record_id(3)}" in "".join(listed.split())
    assert "제31조의2" in listed
    assert all(words in form for words in ("암호 해제 정보", "평가.pdf", "보안.hwp"))
    assert "암호화기록물목록과해제정보(파일2개)" in text_of(office.out, "certificate.pdf")


def test_what_travels_apart_is_listed_by_box_and_each_box_has_a_label(office):
    office.add(별송="도면|모형", 별송수량="3장|1점", 상자번호="10|2").add().add(
        별송="책자", 별송수량="2권", 상자번호="2"
    )
    office.add(별송="현수막", 별송수량="1점").add(본문="", 전자기록물여부="비전자", 상자번호="10", 쪽수=4)
    office.packed("--lang", "ko")
    listed = text_of(office.out, "box-list.pdf")
    order = ["상자번호2", "모형1점", "책자2권", "상자번호10", "도면3장", "기록물원본", "상자미정", "현수막1점"]
    assert sorted(order, key=listed.index) == order
    assert record_id(2) not in listed
    labels = text_of(office.out, "box-labels.pdf")
    assert all(
        words in labels
        for words in ("상자번호2모두2상자중1번째", "상자번호10", "2건:모형,책자", "2건:도면,기록물원본", "보존기간영구")
    )
    assert "상자별별송목록(5건)" in text_of(office.out, "certificate.pdf")


def test_the_report_lists_what_was_assumed_and_explains_the_packages(office):
    report = text_of(office.add(생산유형="").add(생산유형="").packed().out, "report.pdf")
    assert "생산유형isnotstatedfor2record(s)" in report.partition("Valuesthatwereassumed")[2]
    assert "All3packageswerereadbackandverified:oneforeachrecord(2)andoneforeachfolder(1)" in report


def test_the_files_found_are_those_packed_and_those_left_out(office):
    for name in ("총무과-1 (본문) 계획.txt", "총무과-1 (첨부) 명세.txt", "임자 없는 파일.txt"):
        office.file(f"받은 파일/{name}", name.encode())
    result = office.add(본문="").pack("--files", office.directory / "받은 파일")
    assert result.json["files"] == {"found": 3, "packed": 2, "left_out": 1}
    report = text_of(office.out, "report.pdf")
    assert "Filesfound3=packed2+leftout1" in report
    assert "임자없는파일.txt" in report.partition("Filesfoundandnotpacked(1)")[2]
