from datetime import datetime

import pytest

from neopack_core.formats.archive_messages.table import encode_row, read_rows
from neopack_core.formats.archive_messages.transfer_list import TRANSLIST, TRANSLIST_END, Dispatch
from neopack_core.model.codes import System
from neopack_core.model.identifiers import RecordId
from neopack_core.model.settings import Archive, Sender
from neopack_core.plumbing.findings import Refusal

DISPATCH = Dispatch("1234567", 2016, 0, datetime(2016, 12, 1, 1, 23, 56))
END = DISPATCH.end_row(1, 12, Sender("행정안전부 운영지원과", "기록연구사", "똠방"))


def test_the_bytes_are_those_of_the_standards_tables():
    row = DISPATCH.list_row(RecordId(System.E_DOCUMENT, "1234568", 2015, "000023", "01"), "DET1.neo")
    assert encode_row(TRANSLIST, row, Archive()) == b"201600\x001\x0002-1234568-2015-000023(01)\x00DET1.neo\n"
    fields = (
        "1234567_TRANSLIST_201600_20161201012356.txt|201600|1|12|행정안전부 운영지원과|기록연구사|똠방|20161201012356"
    )
    expected = fields.replace("|", "\0")
    assert encode_row(TRANSLIST_END, END, Archive()) == (expected + "\n").encode()
    assert encode_row(TRANSLIST_END, END, Archive(line_end="crlf", encoding="cp949")) == (expected + "\r\n").encode(
        "cp949"
    )
    assert DISPATCH.end_name == "1234567_TRANSLIST_201600_END_20161201012356.inf"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp949"])
@pytest.mark.parametrize("ending", ["", "\n", "\r\n", "\0\r\n", "\r"])
def test_every_archives_habit_reads_alike(tmp_path, encoding, ending):
    (tmp_path / "end").write_bytes(("\0".join(END.values()) + ending).encode(encoding))
    assert read_rows(TRANSLIST_END, tmp_path / "end") == ([(1, END)], [])


@pytest.mark.parametrize("name", ["a\0b", "a\nb"])
def test_a_value_can_never_shift_a_field_or_a_row(name):
    with pytest.raises(Refusal, match="인계자 성명"):
        encode_row(TRANSLIST_END, {**END, "name": name}, Archive())


@pytest.mark.parametrize(("setting", "errors"), [("", []), ('[archive]\nlengths = "bytes"', ["A201"])])
def test_lengths_count_characters_or_bytes(office, setting, errors):
    office.settings.write_text(office.settings.read_text("utf-8").replace("김기록", "가" * 40) + setting, "utf-8")
    assert office.add().check().errors == errors
