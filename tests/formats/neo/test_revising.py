import base64
import io
import re
import subprocess

import pytest

from neopack_core.cli.passwords import open_keys
from neopack_core.formats.neo import editing, nesting
from neopack_core.formats.neo.history import history_of
from neopack_core.formats.neo.modified import Revision, write_modified
from neopack_core.formats.neo.reader import read_package
from neopack_core.formats.neo.schema import SHIPPED_SCHEMA
from neopack_core.jobs.browse.documents import stored_pair
from neopack_core.model.settings import load_settings
from neopack_core.plumbing import clock
from neopack_core.plumbing.progress import Progress
from support import archivist, pki
from support.needs import program
from support.office import neopack, text_of_size
from support.producer import codes, reissue, verdict_of, with_prefix


@pytest.fixture
def package(office):
    return office.add(size=30_000).packed().packages("DET")[0]


@pytest.fixture
def revise(office, tmp_path):
    """Returns the result and the new file."""

    def run(source, *options):
        out = tmp_path / f"판{len(list(tmp_path.glob('*.neo'))) + 2}.neo"
        return neopack("revise", source, "--settings", office.settings, "--out", out, *options), out

    return run


@pytest.fixture
def revised(revise):
    def run(source, *options):
        result, out = revise(source, *options)
        assert result.status == 0, result.text
        return out

    return run


def test_a_package_revised_three_times_verifies_at_every_layer_and_extracts_whole(office, package, revised, tmp_path):
    office.file("덧붙임.txt", text_of_size(20_000, 9))
    layers = [package, revised(package, "--set", '제목=협의 <2차> & "결과"=끝')]
    layers.append(revised(layers[-1], "--add", office.directory / "덧붙임.txt", "--no-pdfa"))
    layers.append(
        last := revised(layers[-1], "--set", "공개구분=비공개(5호)", "--set", "보존기간=준영구", "--reason", "심의")
    )

    root, data = archivist.parse(last), last.read_bytes()
    for block, layer in zip(root.iter("SignatureBlock"), layers, strict=True):
        assert archivist.signed_bytes(layer) in data
        assert archivist.openssl_accepts(block, archivist.signed_bytes(layer))
    [lock] = root.iter("LockSignatureBlock")
    assert archivist.openssl_accepts(lock, base64.b64decode(root.findtext("SignatureBlock/Signature")))
    assert lock.get("signsSignatureBlock") == "Revision:4-Signature:1"
    assert (
        subprocess.run([program("xmllint"), "--noout", "--schema", SHIPPED_SCHEMA, last], check=False).returncode == 0
    )

    holders = [node.get("DocumentDataID") for node in root.iter("ComponentData") if node.text]
    links = {node.get("forContentsSeeElement") for node in root.iter("ComponentData") if not node.text}
    assert (len(holders), links) == (2, set(holders))
    assert len({node.get("DocumentDataID") for node in root.iter("ComponentData")}) == 6
    assert neopack("verify", last).status == neopack("extract", last, "--out", tmp_path / "x").status == 0
    extracted = {path.name: path.read_bytes() for path in (tmp_path / "x").iterdir()}
    assert extracted == {"문서1.txt": text_of_size(30_000, 1), "덧붙임.txt": text_of_size(20_000, 9)}
    [record] = neopack("show", last).json["folders"][0]["records"]
    assert (record["title"], record["disclosure"]) == ('협의 <2차> & "결과"=끝', "비공개")
    assert [[str(change.what) for change in step.changes] for step in history_of(read_package(last))] == [
        [],
        ["Title"],
        ["File"],
        ["Retention", "Disclosure", "Reasons to withhold", "Management history"],
    ]


def test_an_added_file_gets_its_preservation_copy_or_the_reason_for_none(office, package, revise, revised):
    files = [office.file("글.txt", "덧붙이는 글".encode()), office.file("소리.mp3", b"ID3" + bytes(2000))]
    result, out = revise(package, *(word for name in files for word in ("--add", office.directory / name)))
    assert (result.status, result.warnings) == (0, ["no-copy"])
    last = revised(out, "--set", "제목=새")
    read = read_package(last)
    text, sound = (stored_pair(read, component) for component in read.components[1:])
    assert (text.history, b"".join(text.copy.chunks())[:5]) == ("문서보존포맷변환 성공", b"%PDF-")
    assert (sound.copy, sound.history.startswith("문서보존포맷변환 미실시(사유: ")) == (None, True)
    assert neopack("verify", last).errors == []


def test_a_change_of_disclosure_or_access_is_entered_in_the_history(package, revised):
    closed = revised(
        package,
        "--set",
        "비공개사유=6,5",
        "--set",
        "공개구분=부분공개",
        "--set",
        "접근범위=목록열람",
        "--reason",
        "재심의",
    )
    latest = archivist.parse(revised(closed, "--set", "공개구분=공개", "--reason", "기한 경과")).find(".//RevisedNEO")
    events = [
        (
            event.findtext("EventType"),
            event.findtext("EventDescription"),
            [n.text for n in event.findall("ChangedElementCon/*")],
        )
        for event in latest.iter("ManagementHistoryCon")
    ]
    assert events == [
        ("공개재분류", "재심의", ["공개구분", "공개", "비공개사유", "없음"]),
        ("접근범위재책정", "재심의", ["접근범위", "전체열람"]),
        ("공개재분류", "기한 경과", ["공개구분", "부분공개", "비공개사유", "5호, 6호"]),
    ]
    assert latest.find(".//ExternalAccessReason") is None


def test_a_folder_is_revised_but_takes_no_file(office, package, revise, revised):
    [folder] = office.packages("DOC")
    out = revised(folder, "--set", "철제목=새 철", "--set", "기술내용=요약")
    assert (archivist.texts(out, "ObjectType")[0], read_package(out).title) == ("수정된기록물철", "새 철")
    assert read_package(out).listed_records == read_package(folder).listed_records
    remarks = archivist.texts(folder, "DescriptionText")
    for version, summary in ((out, ["요약"]), (revised(out, "--set", "기술내용="), [])):
        texts = [node.value for node in read_package(version).metadata.all("DescriptionCon/DescriptionText")]
        assert texts == [*summary, *remarks]
    assert revise(folder, "--add", office.register)[0].errors == ["not-revisable"]


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ((), "no-change"),
        (("--set", "제목=문서 1"), "no-change"),
        (("--set", "제목= "), "B204"),
        (("--set", "제목=가\v나"), "bad-character"),
        (("--set", "공개구분=비공개"), "B203"),
        (("--set", "공개구분=비공개(5호)"), "B203"),
        (("--set", "보존기간=30"), "A203"),
        (("--set", "보존기간=10년"), "retention-differs"),
        (("--set", "공개예정일시=2030-02-30"), "A202"),
        (("--set", "기록물건식별자=1"), "usage"),
        (("--set", "제목=가", "--set", "MainTitle=나"), "usage"),
        (("--add", "no such file"), "file-missing"),
    ],
)
def test_a_bad_request_writes_nothing(package, revise, options, code):
    result, out = revise(package, *options)
    assert (result.errors, out.exists()) == ([code], False)


def retention_of(path):
    metadata = read_package(path).metadata
    return editing.RETENTION.read(metadata), editing.RETENTION_REASON.read(metadata)


def test_a_folders_new_retention_goes_to_its_records(office, tmp_path):
    records, [folder] = office.add().add().add().packed().packages("DET"), office.packages("DOC")
    records.pop().unlink()
    options = ("--settings", office.settings, "--set", "보존기간=준영구", "--reason", "재평가", "--with-records")
    whole = records[1].read_bytes()
    records[1].write_bytes(whole.replace("문서 2".encode(), "문서 9".encode()))
    assert "not-revisable" in neopack("revise", folder, "--out", tmp_path / "new" / folder.name, *options).errors
    assert not (tmp_path / "new").exists()
    records[1].write_bytes(whole)
    result = neopack("revise", folder, "--out", tmp_path / "new" / folder.name, *options)
    assert (result.status, result.warnings, "2015-000003" in result.text) == (0, ["retention-differs"], True)
    assert result.json["records"] == [str(tmp_path / "new" / record.name) for record in records]
    assert [retention_of(path) for path in (tmp_path / "new").iterdir()] == [("준영구", "재평가")] * 3


def test_a_record_takes_a_new_retention_once_its_folder_has_it(office, package, revise):
    result, _ = revise(office.packages("DOC")[0], "--set", "보존기간=준영구")
    assert (result.status, result.warnings) == (0, ["retention-differs"])
    result, out = revise(package, "--set", "보존기간=준영구")
    assert (result.status, result.warnings, retention_of(out)) == (0, [], ("준영구", ""))


def test_a_person_at_a_terminal_is_asked_why(package, revised, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr("sys.stdin", Terminal("제3차 심의\n"))
    monkeypatch.setattr("sys.stderr", Terminal())
    assert archivist.texts(revised(package, "--set", "공개구분=비공개(5호)"), "EventDescription") == ["제3차 심의"]


def test_no_file_is_replaced(office, package):
    before = package.read_bytes()
    result = neopack("revise", package, "--settings", office.settings, "--out", package, "--set", "제목=새")
    assert (result.errors, package.read_bytes()) == (["file-exists"], before)


@pytest.mark.parametrize("spoil", [lambda data: data.replace(b"2015-01-12", b"2015-01-13"), lambda data: data[:-99]])
def test_a_package_that_fails_verification_is_not_revised(package, revise, spoil):
    package.write_bytes(spoil(package.read_bytes()))
    result, out = revise(package, "--set", "제목=새")
    assert (result.status, "not-revisable" in result.errors, out.exists()) == (1, True, False)


@pytest.mark.parametrize(
    ("pattern", "replacement", "code"),
    [
        ("문서 1<", "위조<", "signature"),
        ("<SignatureBlock .*?</SignatureBlock>", "", "D003"),
        ('SeeElement="Revision:1', 'SeeElement="Revision:2', "D001"),
    ],
)
def test_a_new_signature_cannot_cover_up_a_changed_earlier_version(package, revised, pattern, replacement, code):
    out, authority = revised(package, "--set", "제목=새"), pki.Authority()

    def respell(text):
        return re.sub(pattern, replacement, text, count=1, flags=re.DOTALL)

    out.write_bytes(respell(out.read_text("utf-8")).encode())
    verdict = verdict_of(reissue(out, [authority.agency], authority.system))
    assert (verdict.signatures[0].rule, verdict.passed, code in codes(verdict)) == ("exact", False, True)


@pytest.mark.parametrize(("rule", "encoding"), [("exact", "EUC-KR"), ("vers", "UTF-8"), ("c14n", "UTF-8")])
def test_another_producers_package_stays_verifiable_inside(package, revised, rule, encoding, monkeypatch):
    monkeypatch.setattr(nesting, "_LAYERS_AT_ONCE", 1)
    authority = pki.Authority()
    reissue(package, [authority.agency], authority.system, rule=rule, encoding=encoding, respell=with_prefix)
    out = revised(revised(package, "--set", "제목=𠮷 똠"), "--set", "보존기간=10년")
    verdict = verdict_of(out)
    assert (verdict.passed, verdict.signatures[-1].rule, read_package(out).title) == (True, rule, "𠮷 똠")


def test_an_inner_layer_can_be_had_with_the_prefixes_that_it_is_stored_with(package, revised, monkeypatch):
    authority = pki.Authority()
    reissue(package, [authority.agency], authority.system, rule="c14n", respell=with_prefix)
    scanned = read_package(revised(revised(package, "--set", "제목=둘"), "--set", "제목=셋")).scan
    monkeypatch.setattr(nesting, "_LAYERS_AT_ONCE", 1)
    first = nesting.parse_layers(scanned, bytes.decode, package, scanned.signed_in_skeleton[-1])
    assert {element.prefix for element in first.iter()} == {"neo"}


def test_revisions_go_on_beyond_the_parsers_depth(office, tmp_path):
    path, settings = office.add().packed().packages("DET")[0], load_settings(office.settings)
    keys = open_keys(settings, may_ask=False)
    for number in range(2, 71):
        earlier, path = read_package(path), tmp_path / f"{number % 2}.neo"
        with path.open("wb") as stream:
            write_modified(
                earlier, Revision({editing.TITLE: f"제{number}판"}), settings, keys, clock.now(), stream, Progress()
            )
    verdict, read = verdict_of(path), read_package(path)
    assert (verdict.passed, verdict.versions, len(verdict.signatures), read.title) == (True, 70, 71, "제70판")
    assert b"".join(read.content(read.components[0].files[0])) == text_of_size(100, 1)
