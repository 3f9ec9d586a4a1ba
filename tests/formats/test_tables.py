import tempfile
from pathlib import Path

import openpyxl
import psutil
import pytest

from neopack_core.formats.tables.writing import Heading, Worksheet, write_csv, write_xlsx
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.progress import Cancelled

TEXTS = ["=1+1", "0012345", "http://example.invalid", "<r>가</r>", "똠 & <b>"]


def test_text_stays_text_in_xlsx(tmp_path):
    write_xlsx(
        tmp_path / "a.xlsx",
        Worksheet("가", [Heading("값", choices=("예", "아니오"))], [[text] for text in [*TEXTS, 7]]),
    )
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["가"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [*((text, "s") for text in TEXTS), (7, "n")]
    assert sheet.data_validations.dataValidation[0].formula1 == '"예,아니오"'


def test_a_workbook_that_is_given_up_leaves_no_rows_behind(tmp_path, monkeypatch):
    def rows():
        yield ["제목"]
        raise Cancelled

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(Cancelled) as _caught:  # which keeps the workbook from being collected
        write_xlsx(tmp_path / "a.xlsx", Worksheet("가", [Heading("값")], rows()))
    assert list(tmp_path.iterdir()) == []
    if psutil.LINUX:  # where a deleted file may still be open
        assert not [fd for fd in Path("/proc/self/fd").iterdir() if str(tmp_path) in str(fd.resolve())]


def test_a_value_that_excel_would_cut_is_refused(tmp_path):
    with pytest.raises(Refusal, match="row 2, 값"):
        write_xlsx(tmp_path / "a.xlsx", Worksheet("가", [Heading("값")], [["가" * 32_768]]))
    assert list(tmp_path.iterdir()) == []


def test_csv_opens_in_korean_excel_and_runs_nothing(tmp_path):
    write_csv(tmp_path / "a.csv", [["똠", "=1+1", "-3.5", "@x", None, -2]])
    assert (tmp_path / "a.csv").read_bytes() == "\ufeff똠,'=1+1,-3.5,'@x,,-2\r\n".encode()
