import io
import os

import pikepdf
import pypdfium2
import pytest
from pikepdf import Dictionary, Name
from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics, ttfonts

from neopack_core.formats.documents.routes import Route
from support import preflight
from support.documents import copy_of, drawn_pdf, saved

pdfmetrics.registerFont(ttfonts.TTFont("Vera", "Vera.ttf"))


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def report(*, veiled=()):
    def draw(canvas):
        for number in (1, 2, 3):
            canvas.setFont("Vera", 14)
            canvas.drawString(70, 700, f"Minutes of meeting {number}")
            if number in veiled:
                canvas.setFillColorRGB(1, 0, 0, alpha=0.5)
                canvas.rect(50, 650, 300, 100, fill=1)
            canvas.showPage()

    return drawn_pdf(draw, initialFontName="Vera")


def edited(content, edit):
    with pikepdf.open(io.BytesIO(content)) as pdf:
        edit(pdf)
        pdf.save(stream := io.BytesIO())
    return stream.getvalue()


def as_hancom_writes(pdf):
    for item in pdf.objects:
        for key in ("/BaseFont", "/FontName"):
            if isinstance(item, Dictionary) and key in item:
                item[key] = pikepdf.Object.parse(b"/AAAAAA+#B9#D9#C5#C1")  # 바탕 in CP949
    shapes = Dictionary(A=pdf.make_stream(b"1000 0 0 0 800 800 d1 0 0 800 800 re f"))
    font = Dictionary(Type=Name.Font, Subtype=Name.Type3, CharProcs=shapes, FirstChar=65, LastChar=65, Widths=[1000])
    font.FontBBox, font.FontMatrix = [0, 0, 800, 800], [0.001, 0, 0, 0.001, 0, 0]
    font.Encoding = Dictionary(Differences=[65, Name.A])
    pdf.pages[0].Resources.Font.T3 = pdf.make_indirect(font)
    pdf.pages[0].contents_add(b"BT /T3 20 Tf 70 600 Td [(A) 40000.5 -40000.5] TJ ET")


def test_no_pdf_loses_its_text_and_only_a_page_that_cannot_conform_becomes_a_picture(tmp_path):
    def turn(pdf):
        pdf.pages[1].Rotate = 90

    def comment(pdf):
        note = Dictionary(Type=Name.Annot, Subtype=Name.Text, Rect=[300, 700, 320, 720], Contents="재검토 바람")
        pdf.pages[0].Annots = [pdf.make_indirect(note)]

    cases = {
        "commented": (edited(report(), comment), {"page_images": (1,)}),
        "hancom": (edited(report(), as_hancom_writes), {}),
        "veiled": (report(veiled=[2]), {"page_images": (2,)}),
        "turned": (edited(report(veiled=[2]), turn), {"page_images": (2,)}),
        "fontless": (drawn_pdf(lambda c: c.drawString(70, 700, "Minutes of meeting 2")), {"font_substituted": (1,)}),
    }
    made = {name: copy_of(Route.PDF, content, tmp_path, name) for name, (content, _) in cases.items()}
    assert {name: defects for name, (_, defects) in made.items()} == {name: d for name, (_, d) in cases.items()}
    assert preflight.objections([copy for copy, _ in made.values()]) == {}
    for name, (copy, _) in made.items():
        assert "Minutesofmeeting2" in preflight.text_in(copy), name
    with pikepdf.open(made["commented"][0]) as pdf:
        assert [str(note.Contents) for note in pdf.pages[0].Annots] == ["재검토 바람"]
    with pikepdf.open(made["veiled"][0]) as pdf:
        assert ["/XObject" in page.Resources for page in pdf.pages] == [False, True, False]
    for name, place in (("veiled", (70, 700)), ("turned", (700, 525))):
        text = pypdfium2.PdfDocument(made[name][0].read_bytes())[1].get_textpage()
        left, bottom, right, top = text.get_charbox(0)
        assert ((left + right) / 2, (bottom + top) / 2) == pytest.approx(place, abs=9)


def test_a_scan_is_not_drawn_again(tmp_path):
    scan = saved(Image.frombytes("L", (300, 400), os.urandom(120_000)), "JPEG")
    content = drawn_pdf(lambda canvas: canvas.drawImage(ImageReader(io.BytesIO(scan)), 0, 0, 595, 842))
    copy, defects = copy_of(Route.PDF, content, tmp_path)
    with pikepdf.open(copy) as pdf:
        (image,) = (picture for _, picture in pdf.pages[0].Resources.XObject.items())
        assert image.read_bytes(pikepdf.StreamDecodeLevel.all) == Image.open(io.BytesIO(scan)).tobytes()
    assert defects == {}
