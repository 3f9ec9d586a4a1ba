import openpyxl
import pytest

from neopack_core.formats.siard.model import Database
from neopack_core.jobs.datasets.management.table import ManagementTable
from neopack_core.jobs.datasets.record import record_of
from neopack_core.steps.sources.columns import Column
from support.management import ONE_FUNCTION, write_like_the_annex
from support.office import neopack

TIMES = YEAR, END, CREATED = Column.YEAR, Column.END_YEAR, Column.CREATED


def times(timespan, given=(), archived="2026-03-02Z"):
    database = Database(name="민원", owner="가람시청", timespan=timespan, schemas=(), archived=archived)
    record = record_of(database, ManagementTable(), dict(given))
    return " ".join(record.values.get(column, "-") + "?" * (column in record.estimated) for column in TIMES)


@pytest.mark.parametrize(
    ("timespan", "expected"),
    [
        ("2016-2025", "2016 2025 2025-12-31?"),
        ("2013", "2013 2013 2013-12-31?"),
        ("２０１６년 ～ ２０２０년", "2016 2020 2020-12-31?"),
        ("2016. 3. 1. ~ 2020. 6. 30.", "2016 2020 2020-06-30"),
        ("2016-03-01/2020-06-30", "2016 2020 2020-06-30"),
        ("20160301-20200630", "2016 2020 2020-06-30"),
        ("2016년 3월부터 2020년 2월까지", "2016 2020 2020-02-29?"),
        ("2016년 ~ 현재", "2016 2026 2026-03-02"),
        ("2016~", "2016 2026 2026-03-02"),
        ("2016-2030", "2016 2026 2026-03-02"),
        ("2020년까지", "2020? 2020 2020-12-31?"),
        ("(...)", "2026? 2026? 2026-03-02"),
        ("최근 5년", "2026? 2026? 2026-03-02"),
        ("2016~25", "2026? 2026? 2026-03-02"),
        ("2010-12년", "2026? 2026? 2026-03-02"),
        ("2016.02.30", "2026? 2026? 2026-03-02"),
        ("2030", "2026? 2026? 2026-03-02"),
    ],
)
def test_the_years_come_from_the_time_span_and_a_guess_is_marked(timespan, expected):
    assert times(timespan) == expected


def test_what_the_clerk_states_is_no_estimate_and_the_rest_follows_it():
    assert times("2016-2025", {CREATED: "2025-12-31"}) == "2016 2025 2025-12-31"
    assert times("(...)", {YEAR: "2010", END: "2015"}) == "2010 2015 2015-12-31?"
    assert times("(...)", {CREATED: "2019-05-06"}) == "2019? 2019? 2019-05-06"
    assert times("(...)", archived="") == "- - -"


def test_a_table_with_an_error_cell_or_a_hidden_row_says_so(tmp_path):
    book = openpyxl.load_workbook(form := write_like_the_annex(ONE_FUNCTION, tmp_path / "기준표.xlsx"))
    book.active.row_dimensions[6].hidden = True
    book.save(form)
    assert neopack("dataset", "check", form).warnings == ["hidden-rows"]
    book.active["D5"] = "#N/A"
    book.save(form)
    result = neopack("dataset", "check", form)
    assert (result.status, "D5" in result.text) == (2, True)
