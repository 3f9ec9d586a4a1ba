import io
import shutil
import struct
import subprocess
import zipfile

import olefile
import pypdfium2
import pytest
from PIL import ImageOps, ImageStat

from neopack_core.formats.documents.failure import Defect, Failure, Flaw, Reason
from neopack_core.formats.documents.fonts import typefaces
from neopack_core.formats.documents.hwp import drawing as hwp
from neopack_core.formats.documents.hwp import gaps as hwp_gaps
from neopack_core.formats.documents.hwp import source as hwp_source
from neopack_core.formats.documents.losses import require_whole
from neopack_core.formats.documents.svg.drawing import Page
from neopack_core.formats.documents.text import read_text
from support import hwpx, preflight
from support.documents import components, preserved
from support.hwpx import document, paragraph
from support.needs import program, sample

SUCCESS = "문서보존포맷변환 성공"
PROSE = "한빛천 둔치의 산책로와 자전거 길을 고치고, 낡은 가로등 예순 개를 바꾼다."


@pytest.fixture
def drawn(tmp_path):
    def draw(content):
        (tmp_path / "original").write_bytes(content)
        draft = hwp.draw(tmp_path / "original", tmp_path / "copy.pdf")
        require_whole(draft)
        return draft

    return draw


def pages_of(path):
    """As Poppler reads them, with their spaces."""
    printed = subprocess.run([program("pdftotext"), "-raw", path, "-"], check=True, capture_output=True).stdout
    return [" ".join(page.split()) for page in printed.decode("utf-8").split("\f")[:-1]]


def ink(draft):
    picture = ImageOps.invert(pypdfium2.PdfDocument(draft.path.read_bytes())[0].render(3).to_pil().convert("L"))
    return picture.crop(picture.getbbox())


def test_a_document_of_several_pages_gets_a_valid_copy_with_each_page_s_words(office):
    content = document(
        paragraph("하천 정비 계획", hwpx.BOLD),
        paragraph(PROSE),
        paragraph("시·도별 예산(2026-1차)", is_new_page=True),
        paragraph(inside=hwpx.table("가람시", "1,250 million")),
        paragraph("끝.", hwpx.ITALIC, is_new_page=True),
    )
    office.add(본문=office.file("계획.hwpx", content))
    made = components(preserved(office))["계획.hwpx"]
    assert made.conversion == SUCCESS
    first, second, third = pages_of(made.copy.path)
    assert first.startswith("하천 정비 계획 한빛천 둔치의 산책로와")
    assert (second, third) == ("시·도별 예산(2026-1차) 가람시 1,250 million", "끝.")
    assert [round(side) for side in pypdfium2.PdfDocument(made.copy.path.read_bytes())[2].get_size()] == [595, 842]
    assert preflight.objections([made.copy.path]) == {}


def test_parts_named_with_backslashes_are_copied_checked_and_searched(office):
    with (
        zipfile.ZipFile(io.BytesIO(document(paragraph(PROSE)))) as old,
        zipfile.ZipFile(stream := io.BytesIO(), "w") as new,
    ):
        for entry in old.infolist():
            data = old.read(entry)
            entry.filename = entry.filename.replace("/", "\\")
            new.writestr(entry, data)
    assert b"Contents\\section0.xml" in stream.getvalue()
    office.add(본문=office.file("공고.hwpx", stream.getvalue()))
    made = components(preserved(office))["공고.hwpx"]
    assert (made.conversion, pages_of(made.copy.path)) == (SUCCESS, [PROSE])
    assert hwp_source.read(io.BytesIO(stream.getvalue())).paragraphs == (PROSE,)
    assert PROSE in "".join(text for _, text in read_text(made.original.path))


def test_a_defect_is_named_with_its_page_in_the_warning_and_the_history_also_from_the_cache(office):
    office.add(본문=office.file("a.hwpx", document(paragraph(PROSE), paragraph("\U000f0091 개요", is_new_page=True))))
    for _ in range(2):
        reviewed = preserved(office)
        assert "2쪽: 글꼴에 없는 기호를 네모로 표시 (U+F0091)" in components(reviewed)["a.hwpx"].conversion
        assert ["page 2: a symbol" in f.message.text("en") for f in reviewed.findings if f.code == "copy-defect"] == [
            True
        ]


@pytest.mark.parametrize("font", ["한컴 윤고딕 230", "Tom's Hand", "08서울체 M"])
def test_any_font_name_draws_its_text(drawn, font):
    draft = drawn(document(paragraph("점검 결과"), font=font))
    assert pages_of(draft.path) == ["점검 결과"]
    assert ink(draft).width > 150


def test_bold_is_darker_and_italic_leans(drawn):
    plain, bold, italic = (ink(drawn(document(paragraph("ㅣ", style)))) for style in range(3))
    assert ImageStat.Stat(bold).sum[0] > 1.3 * ImageStat.Stat(plain).sum[0]
    assert italic.width > plain.width + 3


def test_solid_borders_stay_solid_and_dotted_ones_dotted(drawn):
    def gaps_in_the_top_border(border):
        picture = ink(drawn(document(paragraph(inside=hwpx.table("", border=border)))))
        return sum(picture.getpixel((x, 2)) < 100 for x in range(4, picture.width - 4))

    assert gaps_in_the_top_border(hwpx.SOLID) == 0
    assert gaps_in_the_top_border(hwpx.DOTTED) > 50


def test_shadowed_text_has_its_shadow_and_is_read_once(drawn):
    plain = ink(drawn(document(paragraph("업무 보고"))))
    draft = drawn(document(paragraph("업무 보고", hwpx.SHADOWED)))
    assert (pages_of(draft.path), draft.defects) == (["업무 보고"], ())
    assert ink(draft).height > plain.height + 1


def test_a_footnote_keeps_its_marker_and_its_text(drawn):
    (text,) = pages_of(drawn(document(paragraph("경상 수입", inside=hwpx.note("기금은 뺀 값")))).path)
    assert text.count("1)") == 2 and "기금은 뺀 값" in text


def test_a_form_control_keeps_its_label(drawn):
    box = '<hp:checkBtn caption="R&amp;&amp;D 연계" value="CHECKED"><hp:sz width="9000" height="1500"/></hp:checkBtn>'
    assert pages_of(drawn(document(paragraph("구분"), paragraph(inside=box))).path) == ["구분 R&D 연계"]


def test_hancom_s_boxed_digits_are_drawn_and_read_as_digits(drawn):
    draft = drawn(document(paragraph("\U000f02b1 현황 \U000f02b2 대책")))
    assert (preflight.text_in(draft.path), draft.defects) == ("1현황2대책", ())


def test_hancom_s_quotation_marks_and_telephone_become_standard_characters(drawn):
    draft = drawn(document(paragraph("\U000f0852시장\U000f0853 \uf028120")))
    assert (preflight.text_in(draft.path), draft.defects) == ("“시장”☎120", ())


def test_text_that_the_layout_drops_is_on_an_added_page(drawn):
    formula = paragraph(inside=hwpx.equation("a+b", "단가 산식"))
    draft = drawn(document(paragraph(PROSE), paragraph(PROSE[::-1], is_new_page=True), formula))
    assert draft.defects == (Defect(Flaw.MISPLACED, (2,)),)
    assert pages_of(draft.path)[2].endswith("[2쪽 부근] 단가 산식")


def test_a_document_that_would_lose_much_gets_no_copy_but_can_be_viewed(drawn, tmp_path):
    with pytest.raises(Failure) as raised:
        drawn(document(paragraph("산식"), paragraph(inside=hwpx.equation("a+b", PROSE * 5))))
    assert (raised.value.reason, raised.value.detail) == (Reason.TEXT_LOST, PROSE[:20])
    assert pages_of(tmp_path / "copy.pdf")[0].startswith("산식")


def test_a_detour_on_which_rhwp_panics_costs_neither_the_next_nor_the_reason(drawn, monkeypatch):
    opened, real = [], hwp._opened

    def panicking(data):
        opened.append(data)
        if len(opened) == 2:
            raise BaseException("index out of bounds")
        return real(data)

    monkeypatch.setattr(hwp, "_opened", panicking)
    with pytest.raises(Failure) as raised:
        drawn(document(paragraph("산식"), paragraph(inside=hwpx.equation("a+b", PROSE * 5))))
    assert (raised.value.reason, len(opened)) == (Reason.TEXT_LOST, 3)


def test_a_letter_that_no_font_has_is_never_a_small_defect(drawn):
    with pytest.raises(Failure) as raised:
        drawn(document(paragraph(PROSE + "\U00030000")))
    assert (raised.value.reason, raised.value.detail) == (Reason.TEXT_LOST, "\U00030000")


def test_without_fonts_there_is_a_failure_and_no_blank_copy(drawn, monkeypatch):
    monkeypatch.setattr(typefaces, "_candidates", lambda *_, **__: ())
    with pytest.raises(Failure) as raised:
        drawn(document(paragraph(PROSE), font="어디에도 없는 글꼴"))
    typefaces.glyph_for.cache_clear()
    assert raised.value.reason is Reason.TEXT_LOST


def test_a_picture_that_is_missing_is_named_and_an_empty_frame_is_not(drawn):
    assert drawn(document(paragraph(PROSE), paragraph(inside=hwpx.picture("")))).defects == ()
    missing = document(paragraph(PROSE), paragraph(inside=hwpx.picture("image1"), is_new_page=True))
    assert drawn(missing).defects == (Defect(Flaw.PICTURE, (2,)),)


@pytest.mark.parametrize(("stated", "defects"), [(1, ()), (3, (Defect(Flaw.PAGE_COUNT, detail="1 / 3"),))])
def test_a_page_count_other_than_the_file_states_is_a_defect(drawn, tmp_path, stated, defects):
    path = shutil.copyfile(sample("documents/hwp5-distribution.hwp"), tmp_path / "stated.hwp")
    with olefile.OleFileIO(str(path), write_mode=True) as file:
        summary = bytearray(file.openstream("\x05HwpSummaryInformation").read())
        places = dict(struct.iter_unpack("<II", summary[56 : 56 + 8 * summary[52]]))
        struct.pack_into("<I", summary, 48 + places[14] + 4, stated)
        file.write_stream("\x05HwpSummaryInformation", bytes(summary))
    assert drawn(path.read_bytes()).defects == defects


@pytest.mark.parametrize(
    ("paragraphs", "pages", "lost"),
    [
        ([PROSE, "합계"], [PROSE[:20] + "- 1 -", "머리말" + PROSE[20:] + "합계"], []),
        ([PROSE, "해당 없음", "해당 없음"], [PROSE + "해당 없음"], ["해당 없음"]),
        ([PROSE, "가로등"], [PROSE], ["가로등"]),
        ([PROSE, "1,250"], [PROSE + "1,25"], ["1,250"]),
    ],
)
def test_a_letter_on_the_pages_answers_for_only_one_of_the_original(paragraphs, pages, lost):
    assert [gap.text for gap in hwp_gaps.find(paragraphs, [Page(text) for text in pages])] == lost
