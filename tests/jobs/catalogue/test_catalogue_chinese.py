import string
import tomllib

from neopack_core.plumbing.messages import LANGUAGES, Message, set_language, tr
from neopack_resources import ROOT


def load(name):
    return tomllib.loads((ROOT / "messages" / f"{name}.toml").read_text(encoding="utf-8"))


def parameters(value):
    return {name for _, name, _, _ in string.Formatter().parse("".join(value)) if name}


def test_every_message_of_the_catalogue_job_is_in_chinese():
    for area in ("catalogue", "catalogue_form", "catalogue_window"):
        assert [name for name, entry in load(area).items() if "zh" not in entry] == []


def test_the_borrowed_messages_exist_and_have_the_same_shape_in_chinese():
    for area, entries in load("overlays/zh").items():
        originals = load(area)
        for name, chinese in entries.items():
            english = originals[name]["en"]
            assert (type(chinese), parameters(chinese)) == (type(english), parameters(english)), (area, name)


def test_what_has_no_chinese_is_said_in_english_and_the_product_offers_two_languages():
    set_language("zh")
    assert tr("common.row", row=3) == "第 3 行"
    assert tr("stage.writing") == Message("stage.writing").text("en")
    assert list(LANGUAGES) == ["ko", "en"]
