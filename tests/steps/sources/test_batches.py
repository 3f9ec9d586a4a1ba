import re
import sys
from xml.etree import ElementTree

import pytest

from support import archivist
from support.batch import CARD, FOLDER_ID, Batch
from support.office import neopack


@pytest.fixture
def batch(office):
    office.register = office.directory / "batch"
    return Batch(office.register)


def package(office, identifier):
    return next(
        p for p in office.packages("DET") if archivist.texts(p, "RecordID") == [f"04-1234568-2015-{identifier}"]
    )


def test_all_five_kinds_of_card_pack_and_verify(office, batch, tmp_path):
    batch.write()
    office.packed()
    serials = ("000023", "000023(01)", "000024", "MEM0001", "01123456812", "MTG0001")
    assert archivist.receive(office.out) == [
        {FOLDER_ID + "-001": [FOLDER_ID, *(f"04-1234568-2015-{s}" for s in serials)]}
    ]
    neopack("extract", office.out, "--out", tmp_path / "back")
    returned = {path.read_bytes() for path in (tmp_path / "back").rglob("*.*") if path.is_file()}
    assert returned == {*batch.files.values(), batch.path("A2").read_bytes()}


def test_no_value_of_a_card_vanishes(office, batch):
    batch.cards["A1", "DCT0001"]["head_info"]["not_in_the_standard"] = "낯선 값"
    batch.write()
    packed = "".join(path.read_text(encoding="utf-8") for path in office.packed().packages())
    as_digits = re.sub(r"(\d{4})-(\d\d)-(\d\d)T(\d\d):(\d\d):(\d\d)", r"\1\2\3\4\5\6", packed)
    values = {element.text for file in batch.directory.glob("*_A?_*") for element in ElementTree.parse(file).iter()}
    assert {value for value in values if value and value not in as_digits} == {"NNNNNYNN", "NNNNNNNN", "청사, 보수"}
    assert archivist.texts(package(office, "000023"), "SubjectWords") == ["청사", "보수"]


def test_values_go_to_their_own_elements(office, batch):
    batch.write()
    document = package(office.packed(), "000023")
    expected = {
        "CreatorType": ["기안자", "검토자", "결재자"],
        "PersonName": ["이기안", "조협조", "강결재"],
        "ExternalAccessControl": ["부분공개"],
        "ExternalAccessReason": ["6호"],
        "LimitedContents": ["2쪽 전화번호"],
        "InternalAccessScope": ["목록열람"],
        "RetentionPeriod": ["준영구"],
        "DateTimeEnforced": ["2015-03-05T09:00:00"],
        "ComponentTitle": ["계획.txt", "계획.txt", "근거.txt", "견적.txt", "의견.txt"],
        "ComponentVersion": ["1.0", "2.0", "1", "1", "1"],
        "SourceFileIdentifier": ["F2", "F3", "F1", "F4", "F5"],
        "RelationItemID": ["04-1234568-2015-000023-01", "ORD0001"],
        "ModificationElementValue": ["비공개", "5호"],
        "ModificationAgent": ["강결재", "서수정"],
        "ModificationVersion": ["2.0"],
        "SystemIDValue": ["DCT0001"],
    }
    assert {name: archivist.texts(document, name) for name in expected} == expected
    assert archivist.texts(package(office, "000024"), "CreatorType") == ["수신자"]
    assert archivist.texts(package(office, "000023-01"), "RecordType") == ["도면/지도류"]
    assert archivist.texts(office.packages("DOC")[0], "DateTimeClosed") == ["2015-12-31T23:59:59"]


def test_a_card_that_states_no_disclosure_is_never_taken_as_open(office, batch):
    batch.write()
    assert "proposed" in office.pack().warnings
    assert archivist.texts(package(office, "MTG0001"), "ExternalAccessControl") == ["비공개"]


@pytest.mark.parametrize(
    "style",
    [
        {"nested": True},
        {"encoding": "cp949", "declared": "EUC-KR"},
        {"declared": "EUC-KR"},
        {"by_name": True},
        {"respell": [("orign_", "origin_"), ("chng_hist", "chn_g_hist"), ("bis_clss", "bis_cls")]},
        {"respell": [("chng_", "chnng_"), ("open_limit_part", "open_ilmit_part"), ("Identifier", "identifier")]},
    ],
)
def test_every_way_to_write_a_batch_gives_the_same_records(office, batch, tmp_path, style):
    def records(of):
        del of.cards["A2", "MEM0001"]  # whose own XML is its file
        result = neopack("show", of.write(**style if of is batch else {}).path("start"))
        return result.json["folders"], result.errors

    assert records(batch) == records(Batch(tmp_path / "clean"))


def produced(batch):
    return batch.cards["A1", "DCT0001"]


BEFORE = {
    "a wrong total": ("A301", lambda b: b.start.update(a1_no=3)),
    "a wrong count in FILEEND": ("A301", lambda b: b.fileend.update(a4_no=0)),
    "a wrong count in the task card": ("A301", lambda b: b.cards["A0", CARD]["record_info"].update(record_reg_cnt=9)),
    "a wrong file size": ("D001", lambda b: produced(b)["attach_info"][0].update(file_size=1)),
    "another task card": ("A303", lambda b: produced(b)["manage_info"].update(folder_id="X")),
    "a bad date": ("A202", lambda b: produced(b)["manage_info"].update(creat_dtime="20151304140500")),
    "a bad code": ("A203", lambda b: produced(b)["manage_info"].update(open_div_cd=7)),
    "another department": ("C006", lambda b: produced(b)["manage_info"].update(org_cd="7654321")),
    "a name that leaves": (
        "outside-batch",
        lambda b: produced(b)["attach_info"][0].update(file_nm="..\\..\\settings.toml"),
    ),
    "an ID that leaves": ("outside-batch", lambda b: produced(b)["attach_info"][0].update(orign_id="/settings.toml")),
}
AFTER = {
    "no end file": ("A301", lambda b: b.path("end").unlink()),
    "no start file": ("A301", lambda b: b.path("start").unlink()),
    "no FILEEND": ("A301", lambda b: b.path("FILEEND").unlink()),
    "a missing file": ("C002", lambda b: (b.directory / "DCT0001" / "F4").unlink()),
    "a file that no card names": ("C002", lambda b: (b.directory / "DCT0001" / "F0").touch()),
    "a cut card": ("xml", lambda b: b.path("A3").write_bytes(b.path("A3").read_bytes()[:-20])),
    "an entity": ("xml", lambda b: b.path("A3").write_text('<!DOCTYPE r [<!ENTITY e SYSTEM "x">]><r>&e;</r>', "utf-8")),
    "endless nesting": ("xml", lambda b: b.path("A3").write_text("<a>" * 5000 + "</a>" * 5000, "utf-8")),
    "a huge card": ("limit", lambda b: b.path("A3").write_bytes(b" " * 20_000_001)),
}


@pytest.mark.parametrize("fault", BEFORE | AFTER)
def test_each_fault_of_a_batch_is_an_error_and_nothing_is_written(office, batch, fault):
    code, spoil = (BEFORE | AFTER)[fault]
    for step in (spoil, Batch.write) if fault in BEFORE else (Batch.write, spoil):
        step(batch)
    result = office.pack()
    assert result.status == 1
    assert code in result.errors
    assert not office.out.exists()


@pytest.mark.skipif(sys.platform == "win32", reason="making a link needs a privilege on Windows")
def test_a_link_cannot_lead_outside_the_batch(office, batch):
    link = batch.write().directory / "DCT0001" / "F4"
    link.rename(office.directory / "outside")
    link.symlink_to(office.directory / "outside")
    assert office.check().errors == ["outside-batch"]


def answers(office, *options):
    result = neopack("answer", office.register, "--out", office.out, *options)
    files = office.out.glob("send/*/*")
    return result, {re.fullmatch(r"1234568_(.*)_\d{14}\.xml", f.name)[1]: ElementTree.parse(f).getroot() for f in files}


def test_a_sound_batch_gets_its_receipt_and_acceptance(office, batch):
    batch.write()
    result, written = answers(office, "--accept")
    assert (result.status, sorted(written)) == (0, ["FAULT", "TRANS_ACCEPT"])
    assert written["FAULT"].findtext("fault/faultcode") == "0"
    assert [element.text for element in written["TRANS_ACCEPT"].iterfind("*/*")] == [
        "192.0.2.2",
        "82",
        "192.0.2.1",
        "81",
    ]


def test_a_faulty_batch_is_returned_and_never_accepted(office, batch):
    (batch.write().directory / "ORD0001" / "F7").unlink()
    result, written = answers(office, "--accept")
    assert (result.status, sorted(written)) == (1, ["FAULT", "RETURN_2016"])
    assert written["FAULT"].findtext("datafault_info/xmlfile_nm") == batch.path("A3").name
    assert written["RETURN_2016"].findtext("return_info/return_fileid") == CARD
    assert "파일이 없습니다: “지시.txt”" in written["RETURN_2016"].findtext("return_info/return_desc")


def test_a_clerk_can_return_a_card_and_a_long_reason_is_not_cut(office, batch):
    batch.write()
    _, written = answers(office, "--return", f"{CARD}=" + "흐" * 600, "--accept")
    assert [len(element.text) for element in written["RETURN_2016"].iter("return_desc")] == [500, 100]
    assert "TRANS_ACCEPT" not in written
