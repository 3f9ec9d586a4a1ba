from datetime import datetime

import pytest

from neopack_core.steps.sources import values
from neopack_core.steps.sources.dates import parse_moment
from neopack_core.steps.sources.values import BadValue

YEARS = range(2015, 2016)


@pytest.mark.parametrize(
    "text",
    [
        "2015-03-24 14:05", "2015-03-24T14:05:00", "2015.3.24. 14:05", "2015. 3. 24.(화) 오후 2:05", "2015/03/24 2:05:00 PM",
        "2015년 3월 24일 화요일 14시 5분", "2015년 3월 24일 오후 2시 05분 00초", "201503241405", "20150324140500", "20150324 14:05",
        "２０１５－０３－２４ １４：０５", "2015-03-24 14:05:00.0", "2015-03-24T05:05:00Z", "2015-03-24T14:05:00+09:00",
        "'15. 3. 24. 14:05", "15년 3월 24일 14:05", "3/24/2015 14:05", "24.03.2015 14:05", "24-Mar-15 14:05",
        "March 24, 2015 2:05 pm", "42087.5868055556", "2015-03-24  오후 2:05:00",
    ],
)  # fmt: skip
def test_every_spelling_of_a_moment(text):
    assert parse_moment(text, YEARS) == datetime(2015, 3, 24, 14, 5)


@pytest.mark.parametrize(
    "text", ["2015-03-24", "2015.03.24.", "20150324", "150324", "15-03-24", "2015-03-24 오전 12:00", "42087"]
)
def test_no_time_of_day_means_midnight(text):
    assert parse_moment(text, YEARS) == datetime(2015, 3, 24)


@pytest.mark.parametrize(
    "text", ["207-01-12", "0207-01-12", "2015-02-30", "2015-03", "2015", "어제", "2015-03-24 25:00", "12345", "99.3.4"]
)
def test_what_is_no_date_is_refused(text):
    with pytest.raises(BadValue, match=r"values\.date"):
        parse_moment(text, YEARS)


@pytest.mark.parametrize("text", ["01/02/2015", "3.4.15"])
def test_an_ambiguous_date_is_never_guessed(text):
    with pytest.raises(BadValue, match=r"values\.ambiguous_date"):
        parse_moment(text, YEARS)


@pytest.mark.parametrize(
    "text",
    [
        "23",
        "000023",
        "23.0",
        "2.30E+01",
        "총무과-23",
        "총무과 – 23",
        "1234568000023",
        "1234568-23",
        "제23호",
        "２３",
        '="000023"',
    ],
)
def test_registration_numbers(text):
    assert values.registration_number(text, "1234568") == "000023"


@pytest.mark.parametrize("text", ["7654321000023", "총무과-23-1", "23-1", "1234567", "1.23457E+12", "이십삼"])
def test_what_could_be_another_number_is_refused(text):
    with pytest.raises(BadValue):
        values.registration_number(text, "1234568")


@pytest.mark.parametrize("text", ["5,6", "5호, 6호", "NNNNYYNN", "6·5", "제9조 제1항 제5호 및 제6호", "5.6"])
def test_reasons(text):
    assert values.reasons(text) == (5, 6)


@pytest.mark.parametrize(
    ("text", "word"), [("25", "30년"), ("30 년", "30년"), ("40", "영구"), ("5", "5년"), ("준 영구", "준영구")]
)
def test_retentions(text, word):
    assert values.retention(text, "") == word


def test_hangul_is_joined_but_a_names_own_hanja_is_kept():
    assert values.free_text("\u1112\u1161\u11ab \uf9e1") == "한 \uf9e1"
