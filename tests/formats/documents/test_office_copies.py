import io
import re
import sys
import zipfile

import pypdfium2
import pytest
import xlsxwriter
from PIL import Image

from neopack_core.formats.documents.failure import Failure, Reason
from neopack_core.formats.documents.office import libreoffice
from neopack_core.formats.documents.routes import Route
from neopack_core.plumbing import programs
from support import preflight
from support.documents import copy_of, odt, saved, zipped


@pytest.fixture
def convert(tmp_path, monkeypatch):
    """As on a computer without LibreOffice."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(libreoffice, "find", lambda: None)
    return lambda content, name="document": copy_of(Route.OFFICE, content, tmp_path, name)


def pages_of(copy):
    return list(pypdfium2.PdfDocument(copy.read_bytes()))


def texts(copy):
    return ["".join(page.get_textpage().get_text_range().split()) for page in pages_of(copy)]


def where(page, words):
    text = page.get_textpage()
    return text.get_charbox(text.search(words).get_next()[0])[:2]


def table(*rows):
    cells = ("".join(f"<table:table-cell><text:p>{cell}</text:p></table:table-cell>" for cell in row) for row in rows)
    return f"<table:table>{''.join(f'<table:table-row>{row}</table:table-row>' for row in cells)}</table:table>"


def framed(inside, attributes='text:anchor-type="as-char"'):
    return f"<text:p><draw:frame {attributes}><draw:text-box>{inside}</draw:text-box></draw:frame></text:p>"


def picture(name):
    frame = 'draw:frame text:anchor-type="as-char" svg:width="2cm" svg:height="2cm"'
    return f'<text:p><{frame}><draw:image xlink:href="{name}"/></draw:frame></text:p>'


def letter():
    """Its head and its foot are tables in frames, as Hancom Office writes them."""
    low = 'style:vertical-pos="bottom" style:vertical-rel="page-content" style:wrap="none"'
    styles = f'<style:style style:name="F" style:family="graphic"><style:graphic-properties {low}/></style:style>'
    level = '<text:list-level-style-number text:level="1" style:num-format="가, 나, 다, ..." style:num-suffix="."/>'
    styles += f'<text:list-style style:name="L">{level}</text:list-style>'
    items = "".join(f"<text:list-item><text:p>{item}</text:p></text:list-item>" for item in ("기간", "장소 &lt;b&gt;"))
    body = picture("seal.png") + framed(table(("수신", "내부결재"), ("제목", "한빛천 정비")))
    body += f'<text:list text:style-name="L">{items}</text:list>'
    body += framed(table(*((f"구간{number}", "둑 보수") for number in range(60))))
    body += framed(table(("시행", "총무과-12")), 'draw:style-name="F" text:anchor-type="char"')
    footer = "<style:footer><text:p>쪽<text:page-number/>/<text:page-count/></text:p></style:footer>"
    return odt(
        body=body, styles=styles, master=footer, parts={"seal.png": saved(Image.new("RGB", (9, 9), "red"), "PNG")}
    )


def workbook():
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.set_column(1, 1, 4)
        sheet.write_row(0, 0, ["예산", 1234567], book.add_format({"num_format": "#,##0"}))
        sheet.write(5, 0, "범위밖")
        sheet.set_row(5, options={"hidden": True})
        sheet.print_area("A1:B1")
    with zipfile.ZipFile(stream) as parts:  # with an end tag for each sheet, as Polaris Office writes
        return zipped({n: re.sub(rb"(<sheet [^>]*)/>", rb"\1></sheet>", parts.read(n)) for n in parts.namelist()})


def word_document():
    main, package = "http://schemas.openxmlformats.org/", "http://schemas.openxmlformats.org/package/2006/"
    runs = ("<w:t>첫째 쪽</w:t>", '<w:br w:type="page"/>', "<w:t>둘째 쪽</w:t>")
    body = "".join(f"<w:p><w:r>{run}</w:r></w:p>" for run in runs)
    link = f'Id="a" Type="{main}officeDocument/2006/relationships/officeDocument" Target="word/document.xml"'
    return zipped(
        {
            "[Content_Types].xml": f'<Types xmlns="{package}content-types"/>',
            "_rels/.rels": f'<Relationships xmlns="{package}relationships"><Relationship {link}/></Relationships>',
            "word/_rels/document.xml.rels": f'<Relationships xmlns="{package}relationships"/>',
            "word/document.xml": f'<w:document xmlns:w="{main}wordprocessingml/2006/main"><w:body>{body}</w:body></w:document>',
        }
    )


def test_a_letter_a_workbook_and_a_word_document_get_valid_copies_from_the_bundle_alone(convert):
    (copy, defects), (sheet, named), (word, _) = (
        convert(letter(), "a"),
        convert(workbook(), "b"),
        convert(word_document()),
    )
    assert preflight.objections([copy, sheet, word]) == {}
    assert (defects, named) == ({}, {"simplified": ()})
    first, second = texts(copy)
    assert first.startswith("수신내부결재제목한빛천정비가.기간나.장소<b>구간0둑보수")
    assert first.endswith("쪽1/2")
    assert second.endswith("구간59둑보수시행총무과-12쪽2/2")
    assert (first + second).count("둑보수") == 60
    front, back = pages_of(copy)
    assert front.render().to_pil().convert("RGB").getpixel((80, 80)) == (255, 0, 0)
    assert where(front, "내부결재")[0] == pytest.approx(298, abs=3)
    assert where(back, "시행")[1] < 100 < where(back, "구간59")[1]
    assert all(words in "".join(texts(sheet)) for words in ("예산", "1,234,567", "범위밖"))
    assert texts(word) == ["첫째쪽", "둘째쪽"]


def test_what_an_odt_copy_lacks_is_named_with_its_page(convert, tmp_path):
    (outside := tmp_path / "outside.png").write_bytes(saved(Image.new("RGB", (9, 9), "red"), "PNG"))
    note = '<text:note text:note-class="footnote"><text:note-citation>1</text:note-citation><text:note-body><text:p>근거</text:p></text:note-body></text:note>'
    copy, defects = convert(odt(body=f"<text:p>본문{note}</text:p>" + "<text:p>줄</text:p>" * 60 + picture(outside)))
    assert defects == {"simplified": (1,), "picture": (2,)}
    assert texts(copy)[1].endswith("1근거")


@pytest.mark.parametrize(
    "body", ["<text:p>계획 \U00013000</text:p>", "<text:p>가</text:p><text:section>문단 밖의 글</text:section>"]
)
def test_an_odt_that_would_lose_a_letter_gets_no_copy(convert, body):
    with pytest.raises(Failure) as raised:
        convert(odt(body=body))
    assert raised.value.reason is Reason.TEXT_LOST


@pytest.mark.parametrize("place", ["neopack/LibreOffice/program", "LibreOfficePortable/App/libreoffice/program"])
def test_a_portable_libreoffice_beside_the_program_is_found(tmp_path, monkeypatch, place):
    (program := tmp_path / place / "soffice.exe").parent.mkdir(parents=True)
    program.touch()
    monkeypatch.setattr(sys, "_MEIPASS", str(tmp_path / "neopack" / "_internal"), raising=False)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "neopack" / "neopack.exe"))
    assert (programs.program_directory().name, libreoffice.find()) == ("neopack", str(program))
