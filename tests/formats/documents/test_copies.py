import io

import pikepdf
import pygfried
import pypdfium2
import pytest
from PIL import Image

from neopack_core.formats.documents import identify
from neopack_core.formats.documents.failure import Failure, Reason
from neopack_core.formats.documents.identify import identify_all
from neopack_core.formats.documents.losses import require_whole
from neopack_core.formats.documents.routes import Draft
from neopack_core.plumbing.progress import Progress
from support import documents, preflight
from support.documents import components, preserved, saved
from support.needs import program, sample

SUCCESS = "문서보존포맷변환 성공"


def given(office, files):
    for name, content in files.items():
        office.add(본문=office.file(name, content))
    return office


def warned(reviewed):
    return [finding.code for finding in reviewed.findings if finding.code in ("no-copy", "own-copy", "page-images")]


def page(component, number=0):
    return pypdfium2.PdfDocument(component.copy.path.read_bytes())[number].render().to_pil().convert("RGB")


def test_every_sample_gets_a_valid_copy_but_the_locked_one_and_the_one_that_is_pdfa(office):
    program("soffice")
    reviewed = preserved(given(office, {path.name: path.read_bytes() for path in sample("documents").iterdir()}))
    made = components(reviewed)
    locked, already = made.pop("password.pdf"), made.pop("pdfa1b.pdf")
    assert (locked.copy, locked.conversion) == (None, "문서보존포맷변환 실패(사유: 비밀번호 포함 문서)")
    assert (already.copy, already.original.format_version) == (None, "1b")
    assert already.conversion == "문서보존포맷변환 미실시(사유: 원문이 PDF/A-1이므로 별도 사본 없음)"
    assert warned(reviewed) == ["no-copy"]
    assert len(made) == 9
    assert {name: each.conversion for name, each in made.items() if each.conversion != SUCCESS} == {
        "hwp5-equation.hwp": f"{SUCCESS}(1쪽: 제자리에 놓지 못한 글을 끝에 덧붙인 쪽에 수록)"  # rhwp drops its caption
    }
    assert "수식A" in preflight.text_in(made["hwp5-equation.hwp"].copy.path)
    plain = sample("documents/simple.pdf")
    assert list(preflight.objections([plain, *(component.copy.path for component in made.values())])) == [plain]
    for name, words in {
        "hwp3.hwp": "테스트",
        "hwp5-distribution.hwp": "컨텐츠분석툴킷",
        "hwp5-equation.hwp": "2ab",
        "hwpx-table.hwpx": "기말고사",
        "lorem.docx": "Loremipsum",
        "sheet.xlsx": "6ff4173b-42a5-4784-9b19-f49caff4d93d",  # which its cell is too narrow for
    }.items():
        assert words in preflight.text_in(made[name].copy.path), name
    assert page(made["hwp3.hwp"]).size == (596, 842)
    assert len(pikepdf.open(made["multipage.tiff"].copy.path).pages) == 3


def test_formats_are_told_by_content_and_no_copy_is_made_unless_wanted(office):
    names = {"a.hwp": "hwp3.hwp", "b.hwp": "hwp5-table.hwp", "c.hwp": "hwpx-table.hwpx", "d.hwp": "simple.pdf"}
    given(office, {name: sample(f"documents/{real}").read_bytes() for name, real in names.items()})
    made = components(preserved(office, convert=False)).values()
    assert [component.original.format_version for component in made] == ["3", "5", "5.0.5.0", "1.4"]
    assert {(component.copy, component.conversion) for component in made} == {(None, "")}


def test_a_plain_pdf_is_named_as_siegfried_names_it(office):
    versions = ("1.2", "1.3", "1.5", "1.6", "1.7")
    pdf = documents.drawn_pdf(lambda canvas: canvas.line(0, 0, 9, 9))
    given(office, {f"{version}.pdf": b"%PDF-" + version.encode() + pdf[8:] for version in versions})
    originals = [component.original for component in components(preserved(office, convert=False)).values()]
    known = identify_all(originals, Progress())
    assert [known[c.path].puid for c in originals] == [pygfried.identify(str(c.path)) for c in originals]


def test_text_and_pictures_of_every_kind_keep_their_content(office):
    words = "똠방각하 漢字 회의록 (1) <b>\\"
    clear = Image.new("RGBA", (40, 20), (0, 0, 0, 0))
    clear.paste((255, 0, 0, 255), (0, 0, 20, 20))
    deep = Image.new("I;16", (40, 20), 30000)
    deep.paste(Image.new("I;16", (20, 20), 60000))
    turned = Image.Exif()
    turned[0x0112] = 6
    photograph = saved(Image.new("RGB", (400, 200), "blue"), "JPEG", exif=turned)
    files = {f"{code}.txt": (words + "\r\n").encode(code) for code in ("utf-8", "utf-8-sig", "cp949", "utf-16")} | {
        "long.txt": ("가나다라 " * 40 + "\n").encode() * 60 + "\f끝".encode(),
        "clear.png": saved(clear, "PNG"),
        "deep.tif": saved(deep, "TIFF"),
        "fax.tif": saved(Image.new("1", (64, 64), 1), "TIFF", compression="group4", dpi=(204, 98)),
        "print.jpg": saved(Image.new("CMYK", (40, 20), (255, 0, 0, 0)), "JPEG"),
        "turned.jpg": photograph,
        "palette.gif": saved(clear, "GIF"),
        "banner.png": saved(Image.new("L", (30000, 2)), "PNG"),
    }
    made = components(preserved(given(office, files)))
    assert {name: c.conversion for name, c in made.items()} == dict.fromkeys(files, SUCCESS)
    assert preflight.objections([component.copy.path for component in made.values()]) == {}
    assert {preflight.text_in(made[name].copy.path) for name in list(files)[:4]} == {words.replace(" ", "")}
    assert preflight.text_in(made["long.txt"].copy.path) == "가나다라" * 2400 + "끝"
    assert [page(made["clear.png"]).getpixel((x, 5)) for x in (3, 25)] == [(255, 0, 0), (255, 255, 255)]
    assert [page(made["deep.tif"]).getpixel((x, 5))[0] // 10 for x in (3, 25)] == [25, 12]
    assert page(made["turned.jpg"]).size == (200, 400)
    assert photograph in made["turned.jpg"].copy.path.read_bytes()


def test_a_pdf_that_cannot_conform_becomes_page_images_and_the_history_says_so(office):
    def veiled(canvas):
        canvas.drawString(70, 700, "under a veil")
        canvas.setFillColorRGB(1, 0, 0, alpha=0.5)
        canvas.rect(50, 650, 300, 100, fill=1)

    files = {"veil.pdf": documents.drawn_pdf(veiled), "bare.pdf": documents.korean_pdf_without_its_font("회의록")}
    reviewed = preserved(given(office, files))
    made = components(reviewed)
    assert all(c.conversion.startswith(SUCCESS) and "이미지" in c.conversion for c in made.values())
    assert warned(reviewed) == ["page-images"] * 2
    assert preflight.objections([component.copy.path for component in made.values()]) == {}
    assert page(made["veil.pdf"]).getpixel((300, 170))[1] in range(120, 136)
    assert page(made["bare.pdf"]).convert("L").getextrema()[0] < 60


def test_korean_office_documents_keep_their_text_with_our_fonts(office):
    program("soffice")
    files = {"공문.odt": documents.odt("한빛천 정비 계획"), "없는 글자.odt": documents.odt("계획 \U00013000")}
    made = components(preserved(given(office, files)))
    assert preflight.text_in(made["공문.odt"].copy.path) == "한빛천정비계획"
    assert preflight.objections([made["공문.odt"].copy.path]) == {}
    assert made["없는 글자.odt"].conversion == "문서보존포맷변환 실패(사유: 변환 결과에서 일부 글자 누락)"


def test_what_cannot_be_converted_is_a_warning_with_its_reason(office, monkeypatch):
    with pikepdf.new() as pdf:
        pdf.add_blank_page()
        pdf.attachments["붙임.txt"] = b"inside"
        pdf.save(carrier := io.BytesIO())
    monkeypatch.setenv("PATH", "")
    cases = {
        "소리.mp3": (b"ID3" + bytes(50), "변환 대상이 아닌 파일 형식"),
        "page.html": (b"<p>hello</p>", "변환 대상이 아닌 파일 형식"),
        "공문.rtf": (rb"{\rtf1 a}", "변환 프로그램(LibreOffice) 미설치"),
        "emoji.txt": ("좋음 \U0001f9a9".encode(), "변환 결과에서 일부 글자 누락"),
        "odd.txt": (b"caf\xe9 \xff\xff", "문자 인코딩을 알 수 없는 문서"),
        "big.txt": (b"a" * 5_000_001, "변환 가능 크기 초과"),
        "carrier.pdf": (carrier.getvalue(), "첨부파일 또는 동적 서식을 포함한 PDF"),
    }
    reviewed = preserved(given(office, {name: content for name, (content, _) in cases.items()}))
    untried = ("소리.mp3", "page.html", "공문.rtf", "big.txt")
    assert {name: (c.copy, c.conversion) for name, c in components(reviewed).items()} == {
        name: (None, f"문서보존포맷변환 {'미실시' if name in untried else '실패'}(사유: {why})")
        for name, (_, why) in cases.items()
    }
    assert warned(reviewed) == ["no-copy"] * len(cases)
    assert reviewed.allows_packing(skip_invalid=False)


@pytest.mark.parametrize(
    ("expected", "reason"), [({"pages": 2}, Reason.PAGES_LOST), ({"pictures": 1}, Reason.PICTURES_LOST)]
)
def test_a_missing_page_or_picture_is_noticed(expected, reason):
    with pytest.raises(Failure) as raised:
        require_whole(Draft(sample("documents/simple.pdf"), **expected))
    assert raised.value.reason is reason


def test_a_big_file_is_identified_by_its_ends(office):
    pdf = documents.drawn_pdf(lambda canvas: canvas.line(0, 0, 9, 9))
    given(office, {"big.pdf": b"%PDF-1.6\n%" + b"x" * 17_000_000 + pdf[8:]})
    (component,) = components(preserved(office, convert=False)).values()
    assert component.original.format_version == "1.6"


@pytest.mark.parametrize(
    ("stream", "is_special"),
    [(b"<</Type/Metadata>>", True), (b"<</Subtype/Image>>", False), (b"<</Filter/FlateDecode>>", False)],
)
def test_a_pdf_is_of_a_special_kind_only_by_a_mark_that_can_be_read(stream, is_special):
    picture = b"1 0 obj<</Subtype/Image/Filter/DCTDecode>>stream\nabc\nendstream endobj "
    assert identify._is_special(picture + b"2 0 obj" + stream + b"stream\npdfaid\nendstream endobj") is is_special
    assert identify._is_special(picture + b"trailer<</Collection 1>>")
