import pytest

from neopack_core.findings import Refusal
from neopack_core.settings import load_settings, save_settings
from support.office import SETTINGS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp949"])
def test_settings_open_however_notepad_saved_them(office, encoding):
    clean = load_settings(office.settings)
    office.settings.write_bytes(SETTINGS.replace("\n", "\r\n").replace('"1234567"', "1234567").encode(encoding))
    assert load_settings(office.settings) == clean
    assert clean.signing.agency_key == office.directory / "keys" / "agency.p12"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[agency]\ncod = 1", "agency.cod"),
        ("[archive]\nline_end = 'cr'", "lf, crlf"),
        ('[signing]\nagency_key = "keys\\test.p12"', "backslash"),
        ('[signing]\nagency_key = "C:\\keys"', "line 2"),
        ("agency = 3", "wrong kind"),
        ("version = 99", "later version"),
    ],
)
def test_a_mistake_in_the_settings_is_named(office, text, said):
    office.settings.write_text(text, encoding="utf-8")
    with pytest.raises(Refusal, match=said):
        load_settings(office.settings)


def test_saved_settings_come_back_the_same(office, tmp_path):
    office.configure('[archive]\nencoding = "CP949"\n[register.columns]\n"문서 이름" = "제목"')
    settings = load_settings(office.settings)
    save_settings(settings, tmp_path / "elsewhere" / "copy.toml")
    assert load_settings(tmp_path / "elsewhere" / "copy.toml") == settings
