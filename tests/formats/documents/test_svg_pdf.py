import base64

import pikepdf
import pypdfium2
import pytest
from PIL import Image

from neopack_core.formats.documents.failure import Defect, Flaw
from neopack_core.formats.documents.losses import require_whole
from neopack_core.formats.documents.svg.drawing import Book
from support import preflight
from support.documents import saved

GREEN = '<rect width="200" height="200" fill="#00ff00"/>'
CELL = '<clipPath id="cell"><rect width="200" height="30"/></clipPath>'


def book_of(*bodies):
    book = Book()
    for body in bodies:
        book.add(f'<svg xmlns="http://www.w3.org/2000/svg" width="200" height="200">{body}</svg>')
    return book


def finished(book, folder):
    require_whole(draft := book.save(folder / "copy.pdf"))
    return draft


def looks(draft, number=0):
    return pypdfium2.PdfDocument(draft.path.read_bytes())[number].render(4 / 3).to_pil().convert("RGB")


def image(picture, kind="PNG", more=""):
    data = base64.b64encode(saved(picture, kind)).decode()
    return f'<image width="200" height="200" preserveAspectRatio="none" href="data:image/x;base64,{data}" {more}/>'


def test_fills_and_pictures_keep_their_colours_without_transparency(tmp_path):
    stops = '<stop offset="0%" stop-color="#ff0000"/><stop offset="100%" stop-color="#0000ff"/>'
    grey = f'<filter id="f"><feColorMatrix values="{".3 .6 .1 0 0 " * 3} 0 0 0 1 0"/></filter>'
    tile = '<pattern id="p" width="8" height="8"><rect width="4" height="8" fill="#000000"/></pattern>'
    means = {
        f'<linearGradient id="g">{stops}</linearGradient><rect width="200" height="200" fill="url(#g)"/>': (
            128,
            0,
            128,
        ),
        f'{tile}<rect width="200" height="200" fill="url(#p)"/>': (128, 128, 128),
        GREEN + '<rect width="200" height="200" fill="#ff0000" opacity="0.5"/>': (128, 128, 0),
        GREEN + image(Image.new("RGBA", (9, 9), (255, 0, 0, 0))): (0, 255, 0),
        GREEN + image(Image.new("RGBA", (9, 9), (255, 0, 0, 128))): (128, 128, 0),
        image(Image.new("RGB", (9, 9), "red"), more='opacity="0.5"'): (255, 128, 128),
        image(Image.new("CMYK", (9, 9), (0, 255, 255, 0)), "JPEG"): (255, 0, 0),
        grey + image(Image.new("RGB", (9, 9), "red"), "GIF", 'filter="url(#f)"'): (76, 76, 76),
        '<path d="M0 0H200V100H0Z" transform="rotate(90,100,100)"/>': (128, 128, 128),
    }
    draft = finished(book_of(*means), tmp_path)
    for number, mean in enumerate(means.values()):
        assert looks(draft, number).resize((1, 1), Image.Resampling.BOX).getpixel((0, 0)) == pytest.approx(mean, abs=20)
    assert (draft.defects, preflight.objections([draft.path])) == ((), {})


def test_a_picture_on_every_page_is_stored_once(tmp_path):
    draft = finished(book_of(*[image(Image.new("RGB", (9, 9), "red"))] * 3), tmp_path)
    with pikepdf.open(draft.path) as pdf:
        assert len({page.Resources.XObject.X0.objgen for page in pdf.pages}) == 1


@pytest.mark.parametrize(
    ("body", "flaw"),
    [
        ('<image width="9" height="9" href="data:image/png;base64,AAAA"/>', Flaw.PICTURE),
        ('<image width="9" height="9" href="elsewhere.png"/>', Flaw.PICTURE),
        ("<foreignObject/>", Flaw.PICTURE),
        ('<text x="9" y="50">가나다라마바</text><text x="12" y="52">하파타카차자</text>', Flaw.OVERLAP),
    ],
)
def test_what_is_amiss_is_named_with_its_page(tmp_path, body, flaw):
    assert finished(book_of("", body), tmp_path).defects == (Defect(flaw, (2,)),)


def test_a_page_grows_to_show_text_that_runs_off_it(tmp_path):
    draft = finished(book_of('<text x="9" y="300">넘친 글</text>'), tmp_path)
    assert draft.defects == (Defect(Flaw.ENLARGED, (1,)),)
    assert looks(draft).crop((0, 280, 200, 305)).getextrema()[0][0] < 100


def test_text_under_a_shape_can_be_seen(tmp_path):
    draft = finished(book_of('<text x="9" y="50">가려진 글</text>' + GREEN), tmp_path)
    assert draft.defects == (Defect(Flaw.UNCOVERED, (1,)),)
    assert looks(draft).getextrema()[1][0] < 100
    assert preflight.text_in(draft.path) == "가려진글"


def test_text_outside_its_cell_counts_only_once_there_is_room_to_show_it(tmp_path):
    lines = '<text x="9" y="60">빈 곳</text><text x="9" y="100">찬 곳</text>'
    book = book_of(f'{CELL}<g clip-path="url(#cell)">{lines}</g><text x="9" y="100">다른 글</text>')
    assert book.pages[0].hidden == ["빈 곳", "찬 곳"]
    book.reveal(lambda line: True)
    assert book.pages[0].hidden == ["찬 곳"]
    assert sorted(preflight.text_in(finished(book, tmp_path).path)) == sorted("빈곳다른글")


def test_like_lines_that_touch_are_each_read(tmp_path):
    lines = "".join(f'<text x="5" y="{20 + 10 * row}" font-size="12">|빈칸|빈칸|빈칸|빈칸|</text>' for row in range(9))
    draft = finished(book_of(lines), tmp_path)
    assert pypdfium2.PdfDocument(draft.path.read_bytes())[0].get_textpage().get_text_range().count("빈칸") == 36
