import json
import sys

import pytest
from PIL import Image

from neopack_core.formats.documents.outcomes import summarize
from neopack_core.formats.documents.routes import Route
from support import archivist
from support.documents import components, copy_of, odt, preserved, saved, zipped

MINUTES = "한빛천 정비 계획을 아래와 같이 보고합니다. 기간은 삼월부터 유월까지이고 예산은 1200만 원입니다."
OTHER = "청사 난방 설비를 점검한 결과 배관 두 곳에서 물이 새어 곧 고치기로 하였습니다."
SUPPLIED = "문서보존포맷변환 미실시(사유: 인계자가 제공한 PDF/A 사본을 수록함); "


@pytest.fixture
def pdfa(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda content, route=Route.TEXT: copy_of(route, content, tmp_path)[0].read_bytes()


def warned(reviewed):
    return {o.component.name: [finding.code for finding in o.findings] for o in reviewed.copies if o.findings}


def test_the_clerks_own_copy_is_compared_with_its_original_and_is_never_our_conversion(office, pdfa):
    scan, other_scan = (saved(Image.linear_gradient("L").rotate(angle), "PNG") for angle in (0, 180))
    cases = {
        "same.txt": (MINUTES.encode(), pdfa(f"- 1 -\n{MINUTES}".encode())),
        "amended.txt": (MINUTES.encode(), pdfa(MINUTES.replace("1200", "1300").encode())),
        "other.txt": (MINUTES.encode(), pdfa(OTHER.encode())),
        "plain.txt": (MINUTES.encode(), pdfa(MINUTES.encode()).replace(b"pdfaid:part", b"pdfaid:none")),
        "scan.png": (scan, pdfa(scan, Route.PICTURES)),
        "wrong.png": (scan, pdfa(other_scan, Route.PICTURES)),
        "plan.dwg": (b"AC1027" + bytes(99), pdfa(OTHER.encode())),
    }
    for name, (original, copy) in cases.items():
        office.add(본문=office.file(name, original), 본문보존본=office.file(f"{name}.pdf", copy))
    reviewed = preserved(office, convert=False)
    assert {name: c.copy and c.conversion.removeprefix(SUPPLIED) for name, c in components(reviewed).items()} == {
        "same.txt": "원문과 대조하여 빠진 내용 없음",
        "amended.txt": "원문과 대조한 결과 일부 글자 없음(2)",
        "other.txt": None,
        "plain.txt": None,
        "scan.png": "원문과 대조하여 빠진 내용 없음",
        "wrong.png": None,
        "plan.dwg": "원문과 내용을 대조하지 못함",
    }
    assert [finding.code for finding in reviewed.findings].count("own-copy") == 5


def test_without_copies_no_failure_is_signed_and_the_archive_is_still_told_why(office, pdfa):
    office.add(본문=office.file("a.txt", MINUTES.encode()), 본문보존본=office.file("a.pdf", pdfa(OTHER.encode())))
    assert "own-copy" in office.pack().warnings
    assert archivist.texts(office.packages("DET")[0], "ComponentPreservationDescription") == [
        "문서보존포맷변환 미실시(사유: 원문만 이관하도록 선택함)"
    ]


def test_the_summary_groups_by_reason_and_a_file_that_the_converter_finds_damaged_is_d001(office, monkeypatch):
    monkeypatch.setenv("PATH", "")
    broken = odt(body="<text:p>닫히지 않은 문단")
    files = {"a.txt": b"a", "b.html": b"<p>b", "c.html": b"<p>c", "d.zip": zipped({"d": "d"}), "e.odt": broken}
    for name, content in files.items():
        office.add(본문=office.file(name, content))
    office.add(본문=office.file("f.odt", broken), 상태기재="인수할 때부터 열리지 않음")
    reviewed = preserved(office)
    assert summarize(reviewed.copies).as_json() == {
        "made": 1,
        "supplied": 0,
        "already": 0,
        "needless": 1,
        "missing": 4,
        "reasons": {"unsupported": 2, "damaged": 2},
    }
    assert "d.zip" not in warned(reviewed)
    assert [finding.is_error for finding in reviewed.findings if finding.code == "D001"] == [True, False]
    assert (len(reviewed.left_out), "e.odt" in components(reviewed)) == (1, False)
    assert [reviewed.allows_packing(skip_invalid=skips) for skips in (False, True)] == [False, True]


def test_the_agencys_converter_is_used_for_its_formats_under_the_same_checks(office, pdfa):
    made = office.directory / office.file("made.pdf", pdfa(MINUTES.encode()))
    script = (
        "import shutil, sys; open(sys.argv[2], 'w').close(); shutil.copy(sys.argv[1], sys.argv[3].partition('=')[2])"
    )
    command = [sys.executable, "-c", script, str(made), "{input}", "--out={output}"]
    office.configure(f'[converter]\ncommand = {json.dumps(command)}\nformats = [".TXT"]')
    names = {"a & $(b) {output}.txt": MINUTES, "lossy.txt": MINUTES + " 끝", "ours.csv": OTHER}
    for name, text in names.items():
        office.add(본문=office.file(name, text.encode()))
    reviewed = preserved(office)
    assert [component.conversion for component in components(reviewed).values()] == [
        "문서보존포맷변환 성공(기관의 변환 프로그램 사용)",
        *["문서보존포맷변환 성공"] * 2,
    ]
    assert warned(reviewed) == {"lossy.txt": ["converter"]}
    assert [(office.directory / name).read_text(encoding="utf-8") for name in names] == list(names.values())
