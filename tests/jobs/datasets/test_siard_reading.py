import csv
import random
import shutil
import subprocess
import sys
import zipfile

import pytest

from neopack_core.formats.siard import preview
from neopack_core.formats.siard.archive import describe
from neopack_core.formats.siard.check import check_siard
from neopack_core.formats.siard.recognise import is_siard
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.progress import Progress
from support.needs import sample

METADATA, MEMBERS = "header/metadata.xml", "content/schema0/table0/table0.xml"
TEAMS, KOREAN = "teams-postgres-2.2.siard", "siard_kr-korean-2.1.siard"


def errors(path):
    return {finding.code for finding in check_siard(path, Progress()) if finding.is_error}


def altered(tmp_path, name, old, new, source=TEAMS):
    """A sample with one entry changed, added (``old`` is None) or removed (``new`` is None), and without its digest."""
    with zipfile.ZipFile(sample(f"siard/{source}")) as original:
        entries = {each: original.read(each) for each in original.namelist()}
    start, _, rest = entries[METADATA].partition(b"<messageDigest>")
    entries[METADATA] = start + rest.partition(b"</messageDigest>")[2]
    if new is None:
        del entries[name]
    elif old is None:
        entries[name] = new
    else:
        assert old in entries[name]
        entries[name] = entries[name].replace(old, new, 1)
    with zipfile.ZipFile(tmp_path / "altered.siard", "w", zipfile.ZIP_DEFLATED) as copy:
        for each, content in entries.items():
            copy.writestr(each, content)
    return tmp_path / "altered.siard"


@pytest.mark.parametrize(
    ("name", "tables", "rows", "codes"),
    [
        ("ech-0165_oe.siard", 14, 11_352, set()),
        ("sample-2.1.siard", 2, 6, {"T_6.0-1"}),
        ("northwind-access-2.1.siard", 20, 511, set()),
        (TEAMS, 2, 13, set()),
        ("sql1999-1.0.siard", 1, 1, set()),
        (KOREAN, 2, 5, set()),
    ],
)
def test_the_samples_open_with_their_counts(name, tables, rows, codes):
    path = sample(f"siard/{name}")
    found = list(describe(path).tables())
    assert (len(found), sum(table.rows for table in found)) == (tables, rows)
    assert errors(path) == codes
    for table in found:
        last = max(0, table.rows - 1) // preview.PAGE_ROWS
        assert len(preview.read_page(path, table, last, Progress())) == table.rows - last * preview.PAGE_ROWS


@pytest.mark.parametrize(
    ("name", "old", "new", "code"),
    [
        ("readme.txt", None, b"x", "P_4.2-1"),
        ("content/schema0/x.txt", None, b"x", "P_4.2-2"),
        ("content/schema0/table0/x.txt", None, b"x", "P_4.2-3"),
        ("header/siardversion/2.2/", None, None, "P_4.2-4"),
        ("header/metadata.xsd", None, None, "P_4.2-5"),
        ("header/설명.txt", None, b"x", "P_4.2-6"),
        ("../outside.txt", None, b"x", "P_4.2-6"),
        ("content\\..\\..\\outside.txt", None, b"x", "P_4.2-6"),
        ("content/schema0/table9/table9.xml", None, b"x", "P_4.3-1"),
        (MEMBERS, None, None, "P_4.3-1"),
        (METADATA, b"<type>VARCHAR(50)", b"<type>DATE", "P_4.3-3"),
        (METADATA, b"<nullable>false", b"<nullable>true", "P_4.3-7"),
        (METADATA, b"<rows>", b"<rows>1", "P_4.3-10"),
        (METADATA, b"<dataOwner>(...)</dataOwner>", b"", "M_5.0-1"),
        (METADATA, b"<referencedTable>", b"<referencedTable>x", "M_5.9-1"),
        (MEMBERS, b"<c1>2</c1>", b"<c1>01</c1>", "T_6.0-1"),
        (MEMBERS, b"<c2>1</c2>", b"<c2>99</c2>", "T_6.0-1"),
        (MEMBERS, b"<c1>1</c1>", b"<c1>2147483648</c1>", "T_6.0-1"),
        (MEMBERS, b"Alice", b"A" * 51, "T_6.0-1"),
        (MEMBERS, b"<c3>Bob</c3>", b"<c3>Bob</c3><c9/>", "T_6.0-2"),
        (MEMBERS, b"</table>", b"", "T_6.0-2"),
        (MEMBERS, b"<table", b'<!DOCTYPE table [<!ENTITY a "b">]><table', "T_6.0-2"),
        ("content/schema0/table0/table0.xsd", None, None, "T_6.1-1"),
        (
            "content/schema0/table0/table0.xsd",
            b"<xs:element",
            b'<xs:include schemaLocation="a.xsd"/><xs:element',
            "T_6.1-1",
        ),
    ],
)
def test_a_fault_is_reported_under_its_requirement(tmp_path, name, old, new, code):
    assert code in errors(altered(tmp_path, name, old, new))


def test_an_invalid_row_is_named_by_its_number(tmp_path):
    findings = check_siard(altered(tmp_path, MEMBERS, b"<c3>David</c3>", b"<c3>David</c3><c9/>"), Progress())
    assert [finding.message.params["row"] for finding in findings if finding.is_error] == [4]


def test_a_changed_large_object_is_found(tmp_path):
    assert errors(altered(tmp_path, "content/schema0/table0/lob7/record0.bin", None, b"1234", KOREAN)) == {"T_6.4-5"}


def test_an_entry_that_inflates_too_far_is_refused_unread(tmp_path):
    path = altered(tmp_path, "content/schema0/table0/lob1/record0.bin", None, bytes(101_000_000))
    assert errors(path) == {"limit"}


def test_a_changed_byte_of_content_breaks_the_digest(tmp_path):
    data = bytearray(sample(f"siard/{TEAMS}").read_bytes())
    data[10] ^= 1  # the time of the first entry, which nothing else protects
    (tmp_path / "a.siard").write_bytes(data)
    assert errors(tmp_path / "a.siard") == {"M_5.1-1"}


def test_damage_anywhere_gives_findings_and_never_a_crash(tmp_path):
    original, chance = sample(f"siard/{TEAMS}").read_bytes(), random.Random(8)
    failed = 0
    for _ in range(150):
        data = bytearray(original)
        data[chance.randrange(len(data))] ^= 1 << chance.randrange(8)
        (tmp_path / "a.siard").write_bytes(data)
        failed += bool(errors(tmp_path / "a.siard"))
    assert failed > 100


def test_an_archive_is_known_by_its_content(tmp_path):
    shutil.copyfile(sample(f"siard/{TEAMS}"), tmp_path / "a.zip")
    assert is_siard(tmp_path / "a.zip")
    assert errors(tmp_path / "a.zip") == {"G_4.1-5"}
    assert not is_siard(sample("documents/sheet.xlsx"))


def test_a_table_becomes_csv_with_its_large_objects(tmp_path):
    path = sample(f"siard/{KOREAN}")
    table = next(describe(path).tables())
    assert preview.export_csv(path, table, tmp_path / "문서.csv", Progress()) == table.rows
    with (tmp_path / "문서.csv").open(encoding="utf-8-sig", newline="") as stream:
        first = list(csv.reader(stream))[1]
    assert first[2:5] == ["기록물  이관 <계획> & 결과\\끝", "2021-02-10", "2021-02-10 00:30:00"]
    assert (len(first[6]), (tmp_path / first[7]).stat().st_size) == (9, 4)


def test_csv_never_replaces_the_archive(tmp_path):
    path = shutil.copyfile(sample(f"siard/{TEAMS}"), tmp_path / "a.siard")
    with pytest.raises(Refusal):
        preview.export_csv(path, next(describe(path).tables()), path, Progress())
    assert errors(path) == set()


def test_reading_needs_no_database_library():
    code = "import sys, neopack_core.formats.siard.check, neopack_core.formats.siard.preview; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"sqlalchemy", "psycopg", "pymysql"} & set(loaded)
