import csv
import random
import re
import subprocess
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from lxml import etree

from neopack_core.jobs.catalogue import dbf_writer, formats
from neopack_core.jobs.catalogue.conversion import convert
from neopack_core.jobs.catalogue.structures import ITEM_2, STRUCTURES, Kind
from neopack_core.jobs.catalogue.writing import write_catalogue
from neopack_core.jobs.catalogue.xml_writer import schema_text
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.progress import Progress
from neopack_resources import ROOT
from support.catalogues import catalogue_of, entries, entry, rows_in, save_xlsx
from support.needs import SHARED, need, program

SCHEMA = ROOT / "schemas" / "shaanxi-catalogue-1.xsd"
PIECES = [
    *"档案目录陕西䶮𠮷😀한€·〔〕 　\t\n&<>\"'=+-@%\\0127aZ",
    "\r\n",
    "\r",
    "_x0041_",
    "_x005F_",
    "]]>",
    "&amp;",
    "<r>",
    "</r>",
]
WHOLE = ["=1+1", "007", "1E5", "1.50", "TRUE", "2015-03-12", "#N/A", "<r>a</r>", " a", "'x", "档号"]


def any_value(chance, field):
    if chance.random() < 0.15 and not field.is_required:
        return ""
    if field.kind is Kind.NUMBER:
        return "".join(chance.choices("0123456789", k=chance.randint(1, field.length)))
    if chance.random() < 0.2:
        return chance.choice(WHOLE)[: field.length]
    length = chance.choice((field.length, chance.randint(1, field.length)))
    text = "".join(chance.choices(PIECES, k=length))[:length]
    return text if dbf_writer.is_memo(field) else text.rstrip(" ")


def write(rows, out, structure=ITEM_2):
    return write_catalogue(catalogue_of(rows, structure), out, Progress())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("structure", STRUCTURES.values(), ids=STRUCTURES)
def test_each_structure_passes_through_all_four_formats_unchanged(tmp_path, structure, seed):
    chance = random.Random(f"{structure.key}{seed}")
    rows = [{field.name: any_value(chance, field) for field in structure.fields} for _ in range(40)]
    first, *others = (tmp_path / f"目录.{name}" for name in chance.sample(list(formats.FORMATS), 4))
    write(rows, first, structure)
    for source, out in zip((first, *others), others, strict=False):
        assert convert(source, out, None, Progress()).reading.catalogue.structure is structure
        assert rows_in(out) == rows


def test_the_structures_are_the_standard_s():
    text = SHARED / "specs" / "shaanxi-catalogue-exchange.txt"
    need(text.is_file(), "../shared/specs is absent")
    lines = re.findall(
        r"^\d+\t(\w+)[ *]*\t(\w+)\t(\w+)\t(\d+)(\t非空)?", text.read_text(encoding="utf-8"), re.MULTILINE
    )
    assert lines == [
        (f.title, f.name, "数字型" if f.kind is Kind.NUMBER else "字符型", str(f.length), "\t非空" * f.is_required)
        for structure in STRUCTURES.values()
        for f in structure.fields
    ]


@pytest.mark.parametrize(("name", "options"), [("a.dbf", ["--infilter=dBase:85"]), ("a.xls", [])])
def test_libreoffice_reads_a_title_of_350_characters_with_rare_ones(tmp_path, name, options):
    if name.endswith(".dbf"):
        drivers = Path(program("soffice")).resolve().parents[1].glob("*/*dbaselo.*")
        need(any(drivers), "libreoffice-base-drivers is not installed")
    rows = [entry(n, TM="䶮𠮷" + "陕西省档案" * 69 + f"{n:03}", JGWT="刘䶮", ZRZ="=1+1") for n in range(1, 31)]
    write(rows, tmp_path / name)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    to_csv = ["--convert-to", "csv:Text - txt - csv (StarCalc):44,34,76"]
    subprocess.run([program("soffice"), profile, "--headless", *options, *to_csv, name], cwd=tmp_path, check=True)
    with (tmp_path / "a.csv").open(encoding="utf-8", newline="") as stream:
        _, *found = csv.reader(stream)
    assert len(rows[0]["TM"]) == 350
    assert found == [list(row.values()) for row in rows]


def test_a_dbf_is_dbase_iii_with_the_standard_s_lengths_unless_a_value_needs_more(tmp_path):
    write([entry(1, KZBS="控制使用范围")], tmp_path / "a.dbf")
    data = (tmp_path / "a.dbf").read_bytes()
    fields = {
        data[at : at + 11].rstrip(b"\0").decode(): (chr(data[at + 11]), data[at + 16]) for at in range(32, 960, 32)
    }
    assert data[0] == 0x83
    assert list(fields) == [field.name for field in ITEM_2.fields]
    assert [fields[name] for name in ("DH", "JH", "TM", "KZBS")] == [("C", 50), ("N", 4), ("M", 10), ("C", 12)]


@pytest.mark.parametrize("structure", STRUCTURES.values(), ids=STRUCTURES)
def test_our_xml_passes_the_shipped_schema_and_a_faulty_one_does_not(tmp_path, structure):
    assert SCHEMA.read_text(encoding="utf-8") == schema_text()
    schema = etree.XMLSchema(etree.parse(SCHEMA))
    write(entries(2, structure), tmp_path / "good.xml", structure)
    write([entry(1, structure, KZBS="九" * 9)], tmp_path / "bad.xml", structure)
    schema.assertValid(etree.parse(tmp_path / "good.xml"))
    assert not schema.validate(etree.parse(tmp_path / "bad.xml"))


def test_in_xlsx_text_stays_text(tmp_path):
    write([entry(1, TM="=1+1", YS="007")], tmp_path / "a.xlsx")
    headings, cells = openpyxl.load_workbook(tmp_path / "a.xlsx").active.rows
    found = {heading.value: (cell.value, cell.data_type) for heading, cell in zip(headings, cells, strict=True)}
    assert list(found) == [field.title for field in ITEM_2.fields]
    assert [found[name] for name in ("题名", "全宗号", "页数", "件号")] == [
        ("=1+1", "s"),
        ("0012", "s"),
        ("007", "s"),
        (1, "n"),
    ]


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("a.dbf", {"YS": "三"}),
        ("a.dbf", {"DH": "档" * 128}),
        ("a.dbf", {"TM": "a\x1ab"}),
        ("a.xml", {"TM": "a\x0bb"}),
        ("a.xlsx", {"TM": "长" * 32_768}),
        ("a.xlsx", {"TM": "_x0041_x0042_"}),
        ("a.xls", {"TM": "𠮷" * 16_384}),
    ],
)
def test_a_value_that_a_format_cannot_hold_is_a_finding_and_nothing_is_written(tmp_path, name, change):
    (finding,) = write([entry(1), entry(2, **change)], tmp_path / name).findings
    assert (finding.code, finding.is_error, finding.place.row) == ("cannot-hold", True, 3)
    assert list(tmp_path.iterdir()) == []


def test_spaces_that_a_dbf_cannot_keep_are_reported(tmp_path):
    written = write([entry(1, BGQX="永久 ", TM="题名 ")], tmp_path / "a.dbf")
    assert [(finding.code, finding.place.field) for finding in written.findings] == [("padding", "保管期限")]
    assert rows_in(tmp_path / "a.dbf") == [entry(1, TM="题名 ")]


def test_a_value_that_is_too_long_is_reported_and_written_whole(tmp_path):
    rows = [entry(1, TM="长" * 351, BGQX="长" * 11)]
    result = convert(save_xlsx(tmp_path / "a.xlsx", rows), tmp_path / "a.dbf", None, Progress())
    assert [finding.code for finding in result.findings] == ["length", "length"]
    assert rows_in(tmp_path / "a.dbf") == rows


def test_an_xls_file_takes_65535_rows_and_no_more():
    many = replace(one := catalogue_of([entry(1)]), packed=one.packed * 65_536)
    assert [len(rows) for rows in formats.FORMATS["xls"].parts(many, [], None)] == [65_535, 1]


@pytest.mark.parametrize("name", formats.FORMATS)
def test_rows_that_one_file_cannot_hold_continue_in_another(tmp_path, name):
    rows = entries(120)
    written = write_catalogue(catalogue_of(rows), out := tmp_path / f"a.{name}", Progress(), room_bytes=70_000)
    assert [part.files[0].name for part in written.parts[:2]] == [f"a.{name}", f"a.part2.{name}"]
    assert all(sum(path.stat().st_size for path in part.files) <= 70_000 for part in written.parts)
    assert [row for part in written.parts for row in rows_in(part.files[0])] == rows
    assert [finding.code for finding in write(rows, out).findings] == ["stale-part"]


def test_the_source_is_never_overwritten(tmp_path):
    before = (source := save_xlsx(tmp_path / "a.xlsx", entries(1))).read_bytes()
    with pytest.raises(Refusal, match="never overwrites"):
        convert(source, tmp_path / "." / "a.xlsx", None, Progress())
    assert source.read_bytes() == before


def test_a_file_that_reads_back_wrong_does_not_replace_the_earlier_one(tmp_path, monkeypatch):
    write(entries(1), out := tmp_path / "a.xml")
    monkeypatch.setattr("neopack_core.jobs.catalogue.xml_writer._escaped", lambda value: value.replace("防汛", "防"))
    with pytest.raises(Refusal, match="did not read back"):
        write(entries(2), out)
    assert (list(tmp_path.iterdir()), rows_in(out)) == ([out], entries(1))
