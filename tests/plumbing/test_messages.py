import ast
import re
import string
import tomllib

import pytest

from neopack_core.plumbing.messages import Message, set_language, system_language
from neopack_gui.system_libraries import why_qt_cannot_start
from neopack_resources import ROOT
from support.needs import PROJECT, need

CATALOGUES = {path.stem: tomllib.loads(path.read_text(encoding="utf-8")) for path in (ROOT / "messages").glob("*.toml")}
ENTRIES = {f"{area}.{name}": entry for area, entries in CATALOGUES.items() for name, entry in entries.items()}
NODES = [
    node
    for package in ("core", "gui")
    for path in (PROJECT / package).rglob("*.py")
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
]


def parameters(value):
    text = value if isinstance(value, str) else " ".join(value)
    return {name for _, name, _, _ in string.Formatter().parse(text) if name}


def test_every_message_is_in_korean_and_english_with_the_same_parameters():
    for key, entry in ENTRIES.items():
        assert {"ko", "en"} <= set(entry), key
        assert all(parameters(value) == parameters(entry["en"]) for value in entry.values()), key
        assert all(type(value) is type(entry["en"]) for value in entry.values()), key


def test_no_message_is_left_in_the_other_language():
    """A word or two may be shared, such as a name or a standard's term."""

    def prose(value):
        return re.sub(r"\{.*?\}", "", value if isinstance(value, str) else " ".join(value))

    hangul, sentence = re.compile("[가-힣]"), re.compile(r"\b[a-z]{2,} [a-z]{2,} [a-z]{2,}\b")
    untranslated = [
        key
        for key, entry in ENTRIES.items()
        if (re.search(r"(?<!\.)\b[A-Z]?[a-z]{3,}\b", prose(entry["ko"])) and not hangul.search(prose(entry["ko"])))
        or (entry["ko"] == entry["en"] and sentence.search(prose(entry["ko"])))
        or (hangul.search(prose(entry["en"])) and not re.search("[A-Za-z]", prose(entry["en"])))
    ]
    assert untranslated == []


def test_no_window_shows_words_that_bypass_the_messages():
    shows = re.compile(
        r"label|button|say|Q(Label|PushButton|CheckBox|RadioButton)|set(Text|WindowTitle)|add(Tab|Action)"
    )
    windows = [ast.parse(path.read_text(encoding="utf-8")) for path in (PROJECT / "gui").rglob("*.py")]
    words = {
        text.value
        for call in (node for tree in windows for node in ast.walk(tree) if isinstance(node, ast.Call))
        if shows.fullmatch(name := getattr(call.func, "id", getattr(call.func, "attr", "")))
        for argument in (call.args[:1] if name in ("label", "button") else call.args)
        for text in (argument.values if isinstance(argument, ast.JoinedStr) else [argument])
        if isinstance(text, ast.Constant) and re.search("[A-Za-z가-힣]{3}", str(text.value))
    }
    assert {word.strip(" -") for word in words} <= {"neopack", "XML"}


def test_every_message_in_the_code_exists_and_is_given_its_parameters():
    calls = [n for n in NODES if isinstance(n, ast.Call) and getattr(n.func, "id", "") in ("tr", "Message") and n.args]
    assert len(calls) > 200
    for call in calls:
        first = call.args[0]
        for choice in (first.body, first.orelse) if isinstance(first, ast.IfExp) else (first,):
            if isinstance(choice, ast.Constant):
                given = {keyword.arg for keyword in call.keywords}
                needed = parameters(ENTRIES[choice.value]["en"])
                assert None in given or needed <= given, choice.value


def test_no_message_is_left_unused():
    """A key may also be made from a prefix, as in f"area.kind_{name}"."""
    texts = {node.value for node in NODES if isinstance(node, ast.Constant) and isinstance(node.value, str)}
    prefixes = tuple(text for text in texts if re.fullmatch(r"[a-z_]+\.\w+_", text))
    assert [key for key in ENTRIES if key not in texts and not key.startswith(prefixes)] == []


def test_a_message_is_worded_when_it_is_shown():
    message = Message("lists.at_line", line=3, fault=Message("lists.field_count", found=2, expected=4))
    assert message.problem() == "Line 3: There are 2 fields where the standard has 4."
    set_language("ko")
    assert message.problem() == "3번째 줄: 항목이 4개여야 하는데 2개입니다."


def test_braces_in_a_value_stay_text():
    assert "{path}{0}" in str(Message("common.file_missing", path="{path}{0}"))


@pytest.mark.parametrize(("value", "language"), [("ko_KR.UTF-8", "ko"), ("de_DE.UTF-8", "en")])
def test_the_language_follows_the_system(monkeypatch, value, language):
    monkeypatch.setattr("sys.platform", "linux")
    monkeypatch.delenv("NEOPACK_LANG")
    monkeypatch.setenv("LANGUAGE", value)
    assert system_language() == language


def test_the_window_tests_were_not_left_out():
    obstacle = why_qt_cannot_start()
    need(obstacle is None, f"The window tests did not run. {obstacle}")


def test_a_missing_qt_library_is_named_by_its_package(monkeypatch):
    monkeypatch.setattr("sys.platform", "linux")
    monkeypatch.setattr("neopack_gui.system_libraries._loads", lambda library: "EGL" not in library)
    assert str(why_qt_cannot_start()).endswith("sudo apt install libegl1")
