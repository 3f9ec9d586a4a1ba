import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTCollection

from neopack_core.formats.documents.fonts import installed as installed_fonts
from neopack_core.formats.documents.fonts.typefaces import Style, glyph_for


def font(name, *, rights=0, is_bold=False):
    """It has 가, and an empty glyph for 똠."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0)), pen.lineTo((0, 900)), pen.lineTo((900, 0)), pen.closePath()
    glyphs = {".notdef": TTGlyphPen(None).glyph(), "ga": pen.glyph(), "empty": TTGlyphPen(None).glyph()}
    builder = FontBuilder(2000)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({ord("가"): "ga", ord("똠"): "empty"})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (1800, 0)))
    builder.setupHorizontalHeader()
    builder.setupNameTable({"familyName": {"en": "Hanbit", "ko": "한빛 명조"}, "psName": name}, mac=False)
    builder.setupOS2(fsType=rights, fsSelection=0x20 * is_bold)
    return builder.font


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(installed_fonts, "_folders", lambda: [tmp_path])
    installed_fonts._index.cache_clear(), glyph_for.cache_clear()
    yield tmp_path
    installed_fonts._index.cache_clear(), glyph_for.cache_clear()


@pytest.mark.parametrize(
    ("rights", "is_used"), [(0, True), (4, True), (8, True), (6, True), (2, False), (0x108, False), (0x200, False)]
)
def test_the_computer_s_font_is_used_where_its_licence_flags_allow(folder, rights, is_used):
    font("Hanbit", rights=rights).save(folder / "HANBIT.TTF")
    assert glyph_for(Style("한빛명조"), "가").face.name == ("Hanbit" if is_used else "NotoSerifKR-Regular")


def test_a_true_bold_is_taken_from_a_collection_and_only_the_slant_is_added(folder):
    collection = TTCollection()
    collection.fonts = [font("Hanbit"), font("Hanbit-Bold", is_bold=True)]
    collection.save(folder / "hanbit.ttc")
    (folder / "damaged.ttf").write_bytes(b"\0\1\0\0 cut short")
    glyph = glyph_for(Style("hanbit", is_bold=True, is_italic=True), "가")
    assert (glyph.face.name, glyph.advance, glyph.needs_stroke, glyph.needs_slant) == ("Hanbit-Bold", 900, False, True)


@pytest.mark.parametrize("letter", ["나", "똠"])
def test_a_letter_that_the_font_lacks_or_leaves_blank_comes_from_ours(folder, letter):
    font("Hanbit").save(folder / "hanbit.ttf")
    assert glyph_for(Style("한빛 명조"), letter).face.name == "NotoSerifKR-Regular"


@pytest.mark.parametrize(("family", "face"), [("맑은 고딕", "Sans"), ("휴먼명조", "Serif"), ("MS Sans Serif", "Sans")])
def test_the_nearest_bundled_face_stands_in(folder, family, face):
    assert glyph_for(Style(family), "가").face.name == f"Noto{face}KR-Regular"
