import pytest

from neopack_core.model.settings import load_settings, save_settings
from neopack_core.plumbing.findings import Refusal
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
        ('[converter]\ncommand = ["a", "{input}"]\nformats = ["hwp"]', "Put {input} and {output}"),
        ('[converter]\ncommand = ["a", "{input}", "--to={output}"]', "no formats"),
        ('[scanner]\ncommand = ["C:\\tools"]', "backslash"),
        ("version = 99", "later version"),
        ('version = "99"', "later version"),
        ('version = "one"', "version is not a number"),
    ],
)
def test_a_mistake_in_the_settings_is_named(office, text, said):
    office.settings.write_text(text, encoding="utf-8")
    with pytest.raises(Refusal, match=said):
        load_settings(office.settings)


def test_saved_settings_come_back_the_same(office, tmp_path):
    office.configure(
        '[archive]\nencoding = "CP949"\n[register.columns]\n"문서 이름" = "제목"\n[register.assumed]\n"접근범위" = "목록열람"'
    )
    settings = load_settings(office.settings)
    assert settings.register.assumed == {"접근범위": "목록열람"}
    save_settings(settings, tmp_path / "elsewhere" / "copy.toml")
    assert load_settings(tmp_path / "elsewhere" / "copy.toml") == settings


@pytest.mark.parametrize("version", ['"1"', "1.0", "1"])
def test_the_version_may_be_typed_like_any_other_value(office, version):
    clean = load_settings(office.settings)
    office.settings.write_text(f"version = {version}\n{SETTINGS}", encoding="utf-8")
    assert load_settings(office.settings) == clean


@pytest.mark.parametrize("space", ["\u00a0", "\u3000"])
def test_a_no_break_space_is_a_space(tmp_path, space):
    path = tmp_path / "settings.toml"
    (tmp_path / "my key.p12").touch()
    for around in (" ", space):
        text = f'[agency]\nname{around}={around}"한빛{space}기록관"\n[signing]\nagency_key = "my{space}key.p12"'
        path.write_text(text, encoding="utf-8")
        settings = load_settings(path)
        assert (settings.agency.name, settings.signing.agency_key) == ("한빛 기록관", tmp_path / "my key.p12")


def test_a_path_keeps_a_no_break_space_that_is_really_in_it(tmp_path):
    path = tmp_path / "settings.toml"
    path.write_text('[signing]\nagency_key = "my\u00a0key.p12"', encoding="utf-8")
    assert load_settings(path).signing.agency_key == tmp_path / "my\u00a0key.p12"


def test_a_name_keeps_its_hanja(tmp_path):
    (tmp_path / "settings.toml").write_text('[sender]\nname = "\uf9e1\u1100\u1161"', encoding="utf-8")
    assert load_settings(tmp_path / "settings.toml").sender.name == "\uf9e1가"
