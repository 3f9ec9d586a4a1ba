import pytest

from neopack_core.jobs.catalogue.review import MOST_LISTED, review_catalogue
from neopack_core.jobs.catalogue.structures import ITEM_1, ITEM_2, PHOTO, STRUCTURES, VOLUME
from neopack_core.jobs.catalogue.summary import summarise
from neopack_core.jobs.catalogue.verdicts import Check, Result, results_of
from neopack_core.plumbing.progress import Progress
from support.catalogues import catalogue_of, entries, entry


def review(rows, structure=ITEM_2):
    return review_catalogue(catalogue_of(rows, structure), Progress())


def faults(rows, structure=ITEM_2):
    return [(finding.code, finding.place.row) for finding in review(rows, structure).findings]


@pytest.mark.parametrize("structure", STRUCTURES.values(), ids=STRUCTURES)
def test_a_clean_catalogue_has_no_findings_and_an_empty_one_fails(structure):
    assert faults(entries(5, structure), structure) == []
    assert faults([], structure) == [("count", None)]


@pytest.mark.parametrize(
    ("change", "code", "check", "result"),
    [
        ({"TM": " "}, "required", Check.INTEGRITY, Result.FAILED),
        ({"DH": "0012-WS·2015-Y-０００１"}, "duplicate", Check.INTEGRITY, Result.FAILED),
        ({"JH": "5"}, "gap", Check.INTEGRITY, Result.WARNINGS),
        ({"YS": "3页"}, "type", Check.USABILITY, Result.FAILED),
        ({"YS": "10000"}, "length", Check.USABILITY, Result.FAILED),
        ({"TM": "长" * 351}, "length", Check.USABILITY, Result.FAILED),
        ({"TM": "长" * 176}, "bytes", Check.USABILITY, Result.WARNINGS),
        ({"TM": "a\x0bb"}, "character", Check.USABILITY, Result.FAILED),
        ({"TM": "题名　"}, "spaces", Check.USABILITY, Result.WARNINGS),
        ({"SJ": "20150229"}, "date", Check.USABILITY, Result.FAILED),
        ({"SJ": "42075"}, "date", Check.USABILITY, Result.FAILED),
        ({"ND": "15"}, "date", Check.USABILITY, Result.FAILED),
        ({"QZH": "12"}, "zeros", Check.USABILITY, Result.WARNINGS),
        ({"MJ": "机密"}, "classified", Check.SAFETY, Result.WARNINGS),
    ],
)
def test_a_fault_is_found_in_its_row_and_counts_against_its_check(change, code, check, result):
    rows = [entry(1), entry(2, **change)]
    assert faults(rows) == [(code, 3)]
    assert results_of(review(rows).findings) == dict.fromkeys(Check, Result.PASSED) | {check: result}


@pytest.mark.parametrize(
    "text", ["20160229", "19580000", "00000000", "1958", "195803", "2015-3-2", "2015.03", "2015年3月2日"]
)
def test_dates_may_be_partial_or_spelled_out(text):
    assert faults([entry(1, SJ=text, MJ="公开")]) == []


def test_a_volume_cannot_end_before_it_begins():
    assert faults([entry(1, VOLUME, ZZSJ="20141231"), entry(2, VOLUME, ZZSJ="20150000")], VOLUME) == [("date", 2)]


def test_numbering_may_run_through_a_year_or_start_again_for_each_period():
    through = [entry(number, BGQX="永久" if number % 2 else "30年") for number in range(1, 7)]
    anew = [
        entry(n, BGQX=period, DH=f"{period}{n}") for period, ns in (("永久", (1, 3)), ("30年", (1, 2, 3))) for n in ns
    ]
    assert (faults(through), faults(anew)) == ([], [("gap", 3)])
    groups = [
        entry(n, PHOTO, ZPZH=group, DH=f"{group}-{n}") for group, ns in (("1", (1, 2)), ("2", (1, 3))) for n in ns
    ]
    assert faults(groups, PHOTO) == [("gap", 5)]


def test_a_gap_shows_in_the_last_number_of_a_reference_unless_that_is_a_page():
    assert faults([entry(1, VOLUME), entry(9, VOLUME)], VOLUME) == [("gap", 3)]
    assert faults([entry(n, ITEM_1, YH=str(n)) for n in (1, 9)], ITEM_1) == []


def test_one_wrong_column_is_summed_up_and_every_row_is_still_marked():
    found = review([entry(number, KZBS="") for number in range(1, MOST_LISTED + 11)])
    assert (len(found.findings), found.errors, len(found.rows)) == (MOST_LISTED + 1, MOST_LISTED + 10, MOST_LISTED + 10)
    assert "10 more rows" in found.findings[-1].text()


def test_the_summary_counts_as_people_do():
    rows = [entry(1, DH="A-10", ND="2016"), entry(2, DH="A-9", ND="1998"), entry(3, DH="A-100")]
    summary = summarise(catalogue_of(rows), Progress())
    assert (summary.references, summary.years, summary.archives) == ("A-9 ~ A-100", "1998–2016", ["秦川市档案馆"])
