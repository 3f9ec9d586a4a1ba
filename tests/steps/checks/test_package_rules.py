import re

import pytest

from support.office import neopack


@pytest.mark.parametrize(
    ("code", "prefix", "pattern", "replacement"),
    [
        ("A201", "DET", "-2015-000001</RecordID", "-15-1</RecordID"),
        ("A206", "DOC", "2015-12-31T", "2014-12-31T"),
        ("B202", "DET", ">영구<", ">만년<"),
        ("B203", "DET", ">공개</External", ">비공개</External"),
        ("B203", "DET", "<PersonName .*?</PersonName>", ""),
        ("C001", "DET", '(?<=등록일시">)2015', "2014"),
        ("C002", "DET", "<Component .*</Component>", ""),
        ("C002", "DET", r"(전자파일개수</ExtentType>\s*<Size[^>]*>)1", r"\g<1>2"),
        ("C003", "DET", "<ComponentPreservationHistoryCon .*</ComponentPreservationHistoryCon>", ""),
        ("C005", "DET", ">기안자<", ">수신자<"),
        ("C006", "DET", "1234568(?=-2015-000001</RecordID)", "7654321"),
        ("D001", "DET", '(?<=컴포넌트데이터">\n).{8}', "JVBERi0x"),
        ("D002", "DET", r'(원시파일크기">)100(.*컴포넌트데이터">)[^<]*', r"\g<1>0\2"),
    ],
)
def test_verify_finds_each_objection_in_a_finished_package(office, code, prefix, pattern, replacement):
    [package] = office.add(등록일시="2015-01-13").packed().packages(prefix)
    assert neopack("verify", package).errors == []
    text, count = re.subn(pattern, replacement, package.read_text(encoding="utf-8"), flags=re.DOTALL)
    assert count == 1
    package.write_bytes(text.encode())
    assert neopack("verify", package).errors == [code, "signature"]
