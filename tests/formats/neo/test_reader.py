import io
import re

import pytest

from neopack_core.formats.neo import scan
from neopack_core.formats.neo.reader import read_package
from neopack_core.formats.neo.verify import Criteria
from neopack_core.plumbing.findings import has_errors
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.package import judge_package
from support import archivist
from support.office import neopack, text_of_size


@pytest.fixture
def package(office):
    return office.add(size=200).packed().packages("DET")[0]


def rewrite(package, pattern, replacement):
    changed, count = re.subn(pattern, replacement, package.read_text(encoding="utf-8"), count=1, flags=re.DOTALL)
    assert count
    package.write_bytes(changed.encode())
    return neopack("verify", package)


def test_a_changed_byte_anywhere_in_the_signed_part_fails(package):
    data, criteria = package.read_bytes(), Criteria()
    start = data.index(b"<SignedObject")
    assert not has_errors(judge_package(package, criteria, Progress()).findings)
    with package.open("r+b", buffering=0) as stream:
        for at in range(start, start + len(archivist.signed_bytes(package))):
            stream.seek(at)
            stream.write(bytes([data[at] ^ 1]))
            assert has_errors(judge_package(package, criteria, Progress()).findings), at
            stream.seek(at)
            stream.write(data[at : at + 1])


def test_a_package_cut_anywhere_fails(package):
    data = package.read_bytes()
    for length in range(0, len(data) - 1, 97):
        package.write_bytes(data[:length])
        assert has_errors(judge_package(package, Criteria(), Progress()).findings), length


@pytest.mark.parametrize(
    ("pattern", "replacement", "code"),
    [
        ("문서 1<", "문서  1<", "signature"),
        (r"<LockSignatureBlock.*</LockSignatureBlock>", "", "D003"),
        (r"<SignatureBlock .*</SignatureBlock>", "", "D003"),
        (r'(<LockSignatureBlock.*?KDN="서명">)....', r"\1AAAA", "lock"),
        (r'signsSignatureBlock="[^"]*"', 'signsSignatureBlock="other"', "lock"),
        (r"(<SignedObject.*</SignedObject>)", r"\1\1", "damaged"),
        (r'(원시파일크기">)200', r"\g<1>201", "D001"),
        (r'(컴포넌트데이터">\n).', r"\1!", "D001"),
        ("2015-01-12T", "2015-02-30T", "B201"),
        (">일반문서<", ">잡문서<", "B202"),
        (r"<TitleCon.*</TitleCon>", "", "B204"),
        (">문서 1</MainTitle", "> </MainTitle", "B204"),
        ("<NARS", '<!DOCTYPE a [<!ENTITY b SYSTEM "secret.txt">]><NARS', "xml"),
        ("UTF-8", "UTF-7", "damaged"),
    ],
)
def test_each_kind_of_fault_has_its_code(package, pattern, replacement, code):
    result = rewrite(package, pattern, replacement)
    assert result.status == 1
    assert code in result.errors


def test_a_look_alike_in_a_comment_is_not_what_gets_verified(package):
    real = archivist.signed_bytes(package).decode()
    forged = f"<!--{real}-->" + real.replace("문서 1<", "위조<")
    assert rewrite(package, r"<SignedObject.*</SignedObject>", lambda _: forged).errors == ["signature"]


def test_where_the_chunks_end_makes_no_difference(package, monkeypatch):
    data = package.read_bytes().replace(b"<Version", b"<!-- <SignedObject> --><?x <ComponentData>?><Version")
    whole = scan.scan(io.BytesIO(data), "", Progress(), thorough=True)
    assert data[slice(*whole.signed[0])] == archivist.signed_bytes(package)
    for size in (1, 2, 3, 7, 64, 129):
        monkeypatch.setattr(scan, "SMALL_CHUNK_BYTES", size)
        assert scan.scan(io.BytesIO(data), "", Progress(), thorough=True) == whole


@pytest.mark.parametrize("wrapped", ["<![CDATA[{}]]>", "<!-- c -->{}", "{}"])
@pytest.mark.parametrize("line_end", ["\r\n", "&#13;\n", "\n\t  ", ""])
def test_content_comes_out_however_its_base64_is_laid_out(package, wrapped, line_end):
    rewrite(package, '(?<=컴포넌트데이터">)[^<]*', lambda match: wrapped.format(match[0].replace("\n", line_end)))
    read = read_package(package)
    assert b"".join(read.content(read.components[0].files[0])) == text_of_size(200, 1)


def test_a_payload_beyond_the_parsers_limit_is_read(office):
    [package] = office.add(size=12_000_000).packed().packages("DET")
    assert len(read_package(package).scan.skeleton) < 20_000
