import hashlib
import json
import shutil
import subprocess

import openpyxl
import pypdfium2
import pytest

from neopack_core.cli import main
from support.catalogues import entries, entry, rows_in, save_xlsx
from support.needs import program, sample


@pytest.fixture
def run(capsys):
    def run_(*words):
        status = main(["catalogue", *map(str, words), "--json"])
        return status, json.loads(capsys.readouterr().out)

    return run_


@pytest.fixture
def source(tmp_path):
    return save_xlsx(tmp_path / "目录.xlsx", entries(30))


def results(report):
    return [check["result"] for check in report["checks"]]


def codes(report):
    return {finding["code"] for finding in report["findings"]}


def text_of(pdf):
    with pypdfium2.PdfDocument(pdf) as document:
        return ["".join(page.get_textpage().get_text_range().split()) for page in document]


def test_convert_writes_the_format_that_the_ending_names(run, source, tmp_path):
    status, report = run("convert", source, "--out", out := tmp_path / "新" / "A.DBF")
    assert (status, report["structure"], report["rows"]) == (0, "item2", 30)
    assert report["files"] == [str(out), str(out.with_suffix(".DBT"))]
    assert rows_in(out) == entries(30)
    assert run("convert", source, "--out", tmp_path / "a.csv")[0] == 2
    assert run("convert", tmp_path / "absent.xls", "--out", out)[0] == 2


def test_a_lone_file_has_no_hashes_to_check(run, source):
    status, report = run("check", source)
    assert (status, results(report)) == (0, ["not-checked", "passed", "passed", "passed"])


def test_a_table_of_something_else_is_reported_with_its_rows_and_passes_no_check(run):
    status, report = run("check", sample("dbf/gbk.dbf"))
    assert (status, report["rows"], report["structure"], codes(report)) == (1, 28, None, {"structure"})
    assert "passed" not in results(report)


def test_findings_are_given_in_chinese(run, tmp_path):
    _, report = run("check", save_xlsx(tmp_path / "a.xlsx", [entry(1, TM="")]), "--lang", "zh")
    assert report["findings"][0]["message"] == "a.xlsx, Sheet, 第 2 行, 题名: 题名是必须著录项目，不能为空。请填写。"


def test_pack_writes_the_medium_its_label_and_the_filled_form(run, source, tmp_path):
    status, report = run("pack", source, "--out", tmp_path / "out", "--format", "dbf", "--iso", "--receiver", "=省馆䶮")
    (medium,), (label, pdf, xlsx) = report["media"], report["papers"]
    assert (status, results(report)) == (0, ["passed"] * 4)
    subprocess.run([program("7z"), "x", f"-o{tmp_path / 'disc'}", medium["image"]], check=True, capture_output=True)
    assert rows_in(tmp_path / "disc" / "catalogue.dbf") == entries(30)
    for received in (tmp_path / "disc", medium["image"], tmp_path / "out", tmp_path / "disc" / "catalogue.dbf"):
        assert results(run("check", received)[1]) == ["passed"] * 4
    cells = [cell for line in openpyxl.load_workbook(xlsx).active.rows for cell in line if cell.value]
    assert {cell.data_type for cell in cells} == {"s"}
    sheet = "".join("".join(cell.value.split()) for cell in cells)
    for text in (*text_of(label), *text_of(pdf), sheet):
        for fact in ("秦川市档案馆", "0012-WS·2015-Y-0001", "0012-WS·2015-Y-0030", "30条", "DBF"):
            assert fact in text
    for text in (*text_of(pdf), sheet):
        for words in ("档案目录数据交换、接收登记表", "=省馆䶮", "真实性检测", "病毒查杀和载体外观检测不在其内"):
            assert words in text


def test_a_catalogue_with_an_error_is_not_packed(run, tmp_path):
    status, report = run("pack", save_xlsx(tmp_path / "a.xlsx", [entry(1), entry(1)]), "--out", tmp_path / "out")
    assert (status, codes(report), (tmp_path / "out").exists()) == (1, {"duplicate"}, False)


def test_a_large_catalogue_goes_on_several_media_each_with_its_own_label(run, tmp_path):
    source, out = save_xlsx(tmp_path / "a.xlsx", entries(100)), tmp_path / "out"
    _, report = run("pack", source, "--out", out, "--format", "dbf", "--capacity", "150KB")
    first, second, *_ = media = [out / medium["path"] for medium in report["media"]]
    assert all(sum(file.stat().st_size for file in medium.iterdir()) <= 150_000 for medium in media)
    assert [row for medium in media for file in medium.glob("*.dbf") for row in rows_in(file)] == entries(100)
    assert f"Y-{report['media'][0]['rows'] + 1:04}" in text_of(report["papers"][0])[1]
    assert results(run("check", first)[1]) == ["passed", "warnings", "passed", "passed"]
    shutil.rmtree(second)
    assert results(run("check", out)[1])[1] == "failed"


@pytest.mark.parametrize("harm", ["changed", "relisted", "removed", "added", "emptied list", "no list"])
def test_the_receiver_finds_what_happened_to_a_medium(run, source, tmp_path, harm):
    disc = tmp_path / run("pack", source, "--out", tmp_path / "out", "--format", "xml")[1]["media"][0]["path"]
    file, listing = disc / "catalogue.xml", disc / "SHA256SUMS"
    if harm in ("changed", "relisted"):
        file.write_bytes(file.read_bytes().replace("防汛".encode(), "抗旱".encode(), 1))
    if harm == "relisted":
        listing.write_text(f"{hashlib.sha256(file.read_bytes()).hexdigest()}  catalogue.xml\n", encoding="utf-8")
    elif harm == "removed":
        file.unlink()
    elif harm == "added":
        save_xlsx(disc / "more.xlsx", [entry(31)])
    elif harm == "emptied list":
        listing.write_bytes(b"")
    elif harm == "no list":
        listing.unlink()
    status, report = run("check", disc, "--form", tmp_path / "receipt", "--receiver", "省档案馆")
    assert (status, results(report)[0]) == (1, "failed")
    assert "不合格Failed" in text_of(report["papers"][0])[0]
