"""Every value of a batch reaches its place in the package, and nothing is signed that a card does not bear out."""

import re
import unicodedata

import pytest
from lxml import etree

from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources.batch.layouts import LAYOUTS
from neopack_core.steps.sources.batch.reader import BatchReader, find_batches
from support import archivist
from support.batch import CARD, Batch
from support.full_batch import FullBatch
from support.office import Office, neopack

SERIALS = {"DCT0001": "000023", "DCT0002": "000024", "ORD0001": "01123456812"}
CREATOR = {
    "agent_nm": "PersonName", "agent_id": "PersonCode", "agent_pos_rank_nm": "PositionName",
    "agent_org_nm": "SectionName", "agent_org_cd": "SectionCode",
}  # fmt: skip
FILE = {
    "orign_id": "SourceFileIdentifier", "file_nm": "ComponentTitle", "file_size": "SourceFileExtent",
    "ver": "ComponentVersion",
}  # fmt: skip
OWN = {
    "record_id": "SystemIDValue", "record_title": "MainTitle", "keywd": "SubjectWords", "rel_trgt_id": "RelationItemID",
    "rel_descr": "RelationDescription", "part_open_rsn": "LimitedContents", "open_limit_date": "ExternalAccessDue",
    "creat_dtime": "DateTimeCreated", "reg_dtime": "DateTimeRegistered", "org_cd": "CreationSectionCode",
    "elec_type_cd": ("IsDigitalRecord", "전자기록물"), "open_div_cd": ("ExternalAccessControl", "부분공개"),
    "open_limit_part": ("ExternalAccessReason", "6호, 7호"), "folder_id": ("FileID", f"04-1234568-BIS0001-2015-{CARD}"),
}  # fmt: skip
# By card or kind, and section: the element that holds a value, and its spelling if that changes. What is not here
# must be in the description of its section.
PLACES = {
    ("A0", "identifier"): {"folder_id": "SystemIDValue"},
    ("A0", "head_info"): {"folder_title": "MainTitle", "org_cd": "CreationSectionCode", "org_nm": "CreationSectionName"},
    ("A0", "manage_info"): {
        "presv_term_cd": ("RetentionPeriod", "30년"), "read_range": ("InternalAccessScope", "열람불가"),
        "bis_clss_cd": "ClassificationID",
    },
    ("A0", "rel_info"): {"rel_trgt_id": "RelationItemID", "target_nm": "RelationDescription"},
    ("A0", "start_end_info"): {
        "folder_start_dtime": "DateTimeCreated", "folder_close_dtime": "DateTimeClosed",
        "creat_user_id": "PersonCode", "creat_user_nm": "PersonName",
    },
    ("A0", "take_takovr_info"): {"take_takovr_folder_id": "RelationItemID", "take_takovr_folder_title": "RelationDescription"},
    ("DCT0001", "head_info"): {"record_detl_type_cd": ("RecordType", "사진필름류"), "prod_type_cd": ("CreationType", "생산")},
    ("DCT0001", "manage_info"): {"doc_no": ("RecordID", "04-1234568-2015-000023"), "read_range": ("InternalAccessScope", "목록열람")},
    ("DCT0001", "agent_info"): CREATOR,
    ("DCT0002", "head_info"): {"record_detl_type_cd": ("RecordType", "일반문서"), "prod_type_cd": ("CreationType", "접수")},
    ("DCT0002", "manage_info"): {"doc_no": ("RecordID", "04-1234568-2015-000024"), "read_range": ("InternalAccessScope", "전체열람")},
    ("A1", "oper_info"): {"oper_dtime": "DateTimeEnforced"},
    ("A1", "enf_info"): CREATOR,
    ("A1", "dtch_reg_info"): OWN | {
        "dtch_reg_no": ("RecordID", "04-1234568-2015-000023-07"), "record_detl_type_cd": ("RecordType", "도면/지도류"),
        "elec_type_cd": ("IsDigitalRecord", "비전자기록물"), "record_page_cnt": "Size", "read_range": ("InternalAccessScope", "열람불가"),
        "open_div_cd": ("ExternalAccessControl", "비공개"), "open_limit_part": ("ExternalAccessReason", "3호"),
    },
    ("A2", "head_info"): {"record_detl_type_cd": ("AlternativeType", "메모보고")},
    ("A2", "req_person_info"): CREATOR,
    ("A2", "req_info"): {"duty_act_dtime": "DateTimeCreated"},
    ("A3", "head_info"): {"doc_no": ("RecordID", "04-1234568-2015-01123456812")},
    ("A3", "order_info"): CREATOR | {"duty_act_dtime": "DateTimeCreated"},
    ("A4", "req_person_info"): CREATOR | {"duty_act_dtime": "DateTimeCreated"},
    ("any", "duty_basis_info"): {"duty_basis_id": "RelationItemID", "duty_basis_title": "RelationDescription"},
    ("any", "open_info"): {
        "chng_user_nm": "ModificationAgent", "chng_dtime": "ModificationDateTime", "part_open_rsn": "ModificationElementValue",
        "open_limit_date": "ModificationElementValue", "open_div_cd": ("ModificationElementValue", "비공개"),
    },
}  # fmt: skip


def package_of(office, card):
    if card == CARD:
        return office.packages("DOC")[0]
    wanted = [f"04-1234568-2015-{SERIALS.get(card, card)}"]
    return next(path for path in office.packages("DET") if archivist.texts(path, "RecordID") == wanted)


def place_of(kind, card, section, name):
    if "attach" in section:
        return FILE.get(name.removesuffix("_sub"))
    common = OWN if kind != "A0" and section in ("identifier", "head_info", "manage_info") else {}
    places = [PLACES.get((key, section), {}) for key in (card, kind, "any")]
    return next((each[name] for each in (*places, common) if name in each), None)


def as_signed(text):
    return re.sub(r"^(20\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$", r"\1-\2-\3T\4:\5:\6", text)


@pytest.fixture
def batch(office):
    office.register = office.directory / "batch"
    return Batch(office.register)


@pytest.fixture(scope="module")
def full(tmp_path_factory, key_directory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NEOPACK_HOME", str(tmp_path_factory.mktemp("home")))
        office = Office(tmp_path_factory.mktemp("full") / "기관", key_directory)
        office.register = office.directory / "batch"
        batch = FullBatch(office.register).write()
        return office, batch, office.pack()


def test_every_element_of_the_standard_reaches_its_place(full):
    office, batch, result = full
    assert result.status == 0, result.text
    declared = {(k, s.name, e.name) for k in LAYOUTS if k[0] == "A" for s in LAYOUTS[k] for e in s.elements}
    assert {(kind, section, name) for kind, _, section, name in batch.values} == declared
    roots = {card: archivist.parse(package_of(office, card)) for card in (*(c for _, c in batch.cards), "000023-07")}
    astray = []
    for (kind, card, section, name), value in batch.values.items():
        root = roots["000023-07" if section == "dtch_reg_info" else card]
        if place := place_of(kind, card, section, name):
            element, spelled = place if isinstance(place, tuple) else (place, as_signed(value))
            is_there = spelled in [node.text for node in root.iter(element)]
        else:
            line = re.compile(rf"^[가-힣][^(\n]*\({name}\): {re.escape(value)}( \(.*\))?$", re.MULTILINE)
            is_there = any(line.search(node.text) for node in root.iter("DescriptionText"))
        if not is_there:
            astray.append((card, section, name, value, place))
    assert astray == []


def test_a_full_batch_conforms_and_only_what_no_card_states_is_assumed(full, tmp_path):
    office, _, result = full
    told = {(f["code"], f["field"]) for f in result.findings("warning") if f["code"] in ("assumed", "proposed")}
    assert told == {("assumed", "단위과제명"), ("proposed", "공개구분")}
    assert neopack("answer", office.register, "--out", tmp_path, "--accept").errors == []
    assert archivist.texts(package_of(office, "MEM0001"), "InternalAccessScope") == ["열람불가"]  # as its task card
    assert archivist.texts(package_of(office, "MEM0001"), "DateTimeRegistered") == []


def creators(path):
    parts = ("CreatorType", "PersonName", "CorporateName", "SectionName")
    return [tuple(map(creator.findtext, parts)) for creator in archivist.parse(path).iter("CreatorCon")]


def test_nobody_from_another_office_is_signed_as_our_staff(office, batch):
    elsewhere = {"agent_org_cd": "7000001", "agent_org_nm": "국무총리실"}
    batch.cards["A3", "ORD0001"]["order_info"] |= elsewhere
    route = batch.cards["A1", "DCT0001"]["agent_info"]
    route[2] |= elsewhere
    route.append({"agent_type_cd": "04", "agent_sno": 4, "agent_nm": "모협조", "agent_org_nm": "가람도청"})
    batch.write()
    office.packed()
    issuer = ("기안자", "구지시", None, "국무총리실")
    assert creators(package_of(office, "ORD0001")) == [issuer]
    assert [each for each in creators(package_of(office, CARD)) if each[1] == "구지시"] == [issuer]
    people = creators(document := package_of(office, "DCT0001"))
    assert [(name, bool(agency), section) for _, name, agency, section in people] == [
        ("이기안", True, "총무과"),
        ("조협조", False, "국무총리실"),
        ("강결재", True, "총무과"),
    ]
    assert "모협조" in "".join(archivist.texts(document, "DescriptionText"))
    assert [each[:2] for each in creators(package_of(office, "DCT0002"))] == [("수신자", "배접수")]


def test_a_directive_whose_issuer_has_no_office_gets_a_drafter_that_is_called_a_guess(office, batch):
    batch.cards["A3", "ORD0001"]["order_info"] |= {"agent_org_cd": "", "agent_org_nm": ""}
    batch.write()
    assert "기안자" in next(f for f in office.pack().findings("warning") if f["code"] == "proposed")["message"]
    directive = package_of(office, "ORD0001")
    assert [each[1] for each in creators(directive)] == ["류이행"]
    assert re.search("추정한 값: 기안자", "".join(archivist.texts(directive, "DescriptionText")))


def changes(path):
    return [
        [node.text for node in entry.iter() if not len(node)]
        for entry in archivist.parse(path).iter("ModificationHistoryCon")
    ]


def test_a_version_is_entered_with_its_maker_or_with_a_warning(office, batch):
    card = batch.cards["A1", "DCT0001"]
    card["attach_info"].append(batch.file("DCT0001", "F10", "계획.txt", "01", ver="10.0"))
    del card["chng_hist_info"]
    batch.write()
    assert "본문 10.0" in next(f["message"] for f in office.pack().findings("warning") if f.get("field") == "수정이력")
    assert changes(document := package_of(office, "DCT0001")) == [
        ["기록물내용 수정", "강결재", "2015-03-04T14:05:00", "본문", "2.0"],
        ["기록물내용 수정", "이기안", "2015-03-04T14:05:00", "본문", "10.0"],
    ]
    assert any(text.endswith("수정이력: 본문 10.0") for text in archivist.texts(document, "DescriptionText"))


def test_a_history_that_ends_in_the_present_disclosure_is_not_signed_as_the_earlier_one(office, batch):
    def change(when, code, grounds):
        return {
            "open_div_cd": code,
            "open_limit_part": grounds,
            "chng_dtime": when,
            "chng_rsn": "심의",
            "chng_user_nm": "서수정",
        }

    history = [change("20150901000000", 1, "NNNNNNNN"), change("20150601000000", 3, "NNNNYNNN")]
    batch.cards["A2", "MEM0001"]["chng_hist_info"] = {"open_info": history}
    batch.write()
    assert [entry[2:] for entry in changes(package_of(office.packed(), "MEM0001"))] == [
        ["2015-06-01T00:00:00", "공개구분", "알 수 없음"],
        ["2015-09-01T00:00:00", "공개구분", "비공개", "비공개사유", "5호"],
    ]


def document(batch):
    return batch.cards["A1", "DCT0001"]


DEVIATIONS = {
    "close_type_cd": ("B204", lambda b: document(b)["head_info"].pop("close_type_cd")),
    "read_range": ("B204", lambda b: document(b)["manage_info"].update(read_range="")),
    "meeting_info": ("B204", lambda b: b.cards["A4", "MTG0001"].pop("meeting_info")),
    "rel_type_cd": ("A203", lambda b: document(b)["head_info"].update(rel_type_cd=77)),
    "doc_type_cd": ("A203", lambda b: document(b)["agent_info"][2]["attach_info"].update(doc_type_cd=88)),
    "doc_type_cd_sub": ("A203", lambda b: document(b)["attach_info_sub"].update(doc_type_cd_sub=88)),
    "agent_type_cd": ("A203", lambda b: b.cards["A2", "MEM0001"]["rev_info"].update(agent_type_cd=30)),
    "audvis_record_type": ("A203", lambda b: document(b)["manage_info"].update(audvis_record_type="CU,XX")),
    "agent_sno": ("A203", lambda b: document(b)["agent_info"][0].update(agent_sno="셋")),
    "trans_dtime": ("A202", lambda b: b.cards["A0", CARD]["start_end_info"].update(trans_dtime="20160230090000")),
    "keywd": ("A201", lambda b: document(b)["head_info"].update(keywd="가" * 501)),
    "sumry": ("A101", lambda b: document(b)["head_info"].update(sumry=["하나", "둘"])),
    "sno": ("B204", lambda b: b.start.update(sno="")),
}


@pytest.mark.parametrize("element", DEVIATIONS)
def test_a_card_that_departs_from_its_table_is_returned_but_can_be_packed(office, batch, element):
    code, spoil = DEVIATIONS[element]
    spoil(batch)
    batch.write()
    result = neopack("answer", office.register, "--out", office.out, "--accept")
    assert (result.status, result.errors, f"({element})" in result.text) == (1, [code], True)
    assert sorted(path.name.split("_")[1] for path in office.out.glob("send/*/*")) == ["FAULT", "RETURN"]
    checked = office.check()
    assert (checked.status, "card-table" in checked.warnings) == (0, True)


def test_tags_without_values_are_no_fault_where_the_section_is_optional(office, batch):
    document(batch)["enf_info"] = {"agent_id": "", "opin_dtime": ""}
    assert neopack("answer", batch.write(nested=True).directory, "--out", office.out, "--accept").errors == []


def indented(root):
    etree.indent(root, "\t")
    return etree.tostring(root, encoding="unicode").replace("\n", "\r\n")


def with_cdata(root):
    for element in root.iter():
        element.text = element.text and etree.CDATA(element.text)
    return etree.tostring(root, encoding="unicode")


def plain(root):
    return etree.tostring(root, encoding="unicode")


RESAVED = {
    "indented, with a BOM": lambda root: indented(root).encode("utf-8-sig"),
    "UTF-16": lambda root: ('<?xml version="1.0" encoding="UTF-8"?>' + plain(root)).encode("utf-16"),
    "character references": lambda root: etree.tostring(root, encoding="ISO-8859-1"),
    "CDATA": lambda root: with_cdata(root).encode(),
    "a prefix": lambda root: re.sub("<(/?)", r"<\1ns:", plain(root)).replace(">", ' xmlns:ns="urn:x">', 1).encode(),
    "comments and a style sheet": lambda root: (
        '\n<?xml version="1.0"?><?xml-stylesheet href="a.xsl"?>' + plain(root).replace("</", "<!-- 확인 --></")
    ).encode(),
    "decomposed Hangul": lambda root: unicodedata.normalize("NFD", plain(root)).encode(),
    "an end-of-file mark": lambda root: plain(root).encode("cp949") + b"\r\n\x1a",
}


@pytest.mark.parametrize("style", RESAVED)
def test_a_batch_reads_the_same_however_an_editor_saves_it_again(batch, style):
    def read():
        reader = BatchReader(find_batches(batch.directory)[0], Progress())
        assert reader.findings + reader.deviations == []
        return [(e.values, e.faults, e.details.agents, e.details.extra, e.details.folder_extra) for e in reader.entries]

    batch.write()
    clean = read()
    for path in batch.directory.glob("*.xml"):
        path.write_bytes(RESAVED[style](etree.fromstring(path.read_bytes())))
    assert read() == clean
