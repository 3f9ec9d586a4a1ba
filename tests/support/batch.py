"""A business system's batch with all five kinds of card, spelled out from the tables of NAK 29-1."""

from xml.sax.saxutils import escape

STAMP, CARD = "20160301090000", "PJC0001"
FOLDER_ID = f"04-1234568-BIS0001-2015-{CARD}"


def xml(name, value):
    if isinstance(value, list):
        return "".join(xml(name, member) for member in value)
    inner = "".join(xml(*pair) for pair in value.items()) if isinstance(value, dict) else escape(str(value))
    return f"<{name}>{inner}</{name}>"


def person(kind, name, **more):
    office = {"agent_org_cd": "1234568", "agent_org_nm": "총무과", "agent_pos_rank_nm": "주무관"}
    return {"agent_type_cd": kind, "agent_id": f"u{kind}", "agent_nm": name, **office, **more}


class Batch:
    """Change ``cards`` or ``start``, then ``write``."""

    def __init__(self, root):
        self.directory = root / "send" / STAMP
        self.files = {}
        manage = {"folder_id": CARD, "folder_title": "청사 관리"}
        disclosed = {"open_div_cd": 1, "open_limit_part": "NNNNNNNN"}
        self.start = {"a0_no": 1, "a1_no": 2, "a2_no": 1, "a3_no": 1, "a4_no": 1}
        self.fileend = {"a1_no": 2, "a2_no": 1, "a3_no": 1, "a4_no": 1}
        folder = {
            "head_info": {"folder_type_div_cd": 1, "folder_title": "청사 관리", "org_cd": "1234568", "org_nm": "총무과", "creat_purps": "청사를 돌본다"},
            "manage_info": {
                "presv_term_cd": "30", "read_range": 1, "bis_clss_cd": "BIS0001", "folder_bispjt_div_cd": "01",
                "rel_info": {"rel_type_cd": "03", "rel_trgt_id": "BIS0002", "target_nm": "주차장 관리"},
                "charge_info": person("19", "오담당", change_date="20150102090000", duty_type_cd=1),
            },
            "start_end_info": {
                "folder_start_dtime": "20130102090000", "folder_close_dtime": "99991231235959",
                "period_from_dt": "20150101", "period_to_dt": "20151231", "creat_user_id": "u00", "creat_user_nm": "한생산",
                "trans_dtime": STAMP,
            },
            "record_info": {"record_reg_cnt": 5},
        }  # fmt: skip
        produced = {
            "head_info": {
                "record_detl_type_cd": "01", "elec_type_cd": 0, "prod_type_cd": 0, "close_type_cd": 0, "record_title": "똠 청사 보수 계획",
                "rel_type_cd": "99",
                "keywd": "청사, 보수", "sumry": "지붕을 고친다",
                "duty_basis_info": {"duty_basis_id": "ORD0001", "duty_basis_title": "청사 점검 지시", "duty_basis_type": "01", "attach_info": self.file("DCT0001", "F1", "근거.txt", "03")},
            },
            "attach_info": [self.file("DCT0001", "F2", "계획.txt", "01", ver="1.0"), self.file("DCT0001", "F3", "계획.txt", "01", ver="2.0")],
            "attach_info_sub": {key + "_sub": value for key, value in self.file("DCT0001", "F4", "견적.txt", "02").items()} | {"orign_type": 0},
            "manage_info": {
                **manage, "org_cd": "1234568", "doc_no": 23, "read_range": "1234568", "open_div_cd": 2, "open_limit_part": "NNNNNYNN",
                "part_open_rsn": "2쪽 전화번호", "open_limit_date": "20300101000000", "creat_dtime": "20150304140500",
            },
            "agent_info": [
                person("05", "강결재", agent_sno=3, opin_dtime="20150304140500", contents_ver="2.0"),
                person("02", "이기안", agent_sno=1, contents_ver="1.0"),
                person("04", "조협조", agent_sno=2, suggestion="예산 확인 바람", attach_info=self.file("DCT0001", "F5", "의견.txt", "04")),
            ],
            "oper_info": {"record_id": "총무과-23", "oper_dtime": "20150305090000", "recv_info": {"agent_org_nm": "가람도청"}},
            "chng_hist_info": {"open_info": {"open_div_cd": 3, "open_limit_part": "NNNNYNNN", "chng_dtime": "20150601100000", "chng_rsn": "결정이 끝남", "chng_user_nm": "서수정"}},
            "dtch_reg_info": {"dtch_reg_no": 1, "record_detl_type_cd": "06", "elec_type_cd": 1, "record_title": "지붕 도면", "record_page_cnt": 4, "read_range": 1, "reg_dtime": "20150304150000", **disclosed},
        }  # fmt: skip
        received = {
            "head_info": {
                "record_detl_type_cd": "01", "elec_type_cd": 0, "prod_type_cd": 1, "close_type_cd": 0, "record_title": "안전 지침 통보",
                "rel_type_cd": "99",
            },
            "attach_info": self.file("DCT0002", "F6", "지침.txt", "01"),
            "manage_info": {**manage, "org_cd": "1234568", "doc_no": 24, "read_range": 1, **disclosed, "creat_dtime": "20150401100000"},
            "agent_info": person("05", "강결재", agent_sno=1),
            "enf_info": {
                "send_doc_no": "안전과-9", "send_org_nm": "가람도청", "opin_dtime": "20150401100000",
                "agent_org_cd": "1234568", "agent_org_nm": "총무과", "agent_id": "u28", "agent_nm": "배접수",
            },
        }  # fmt: skip
        memo = {
            "head_info": {"record_detl_type_cd": "02", "record_title": "누수 보고", "rel_type_cd": "99", "org_cd": "1234568"},
            "manage_info": {**manage, "recall_type_cd": 0, **disclosed},
            "req_person_info": person("06", "문보고"),
            "req_info": {"duty_act_dtime": "20150501110000", "sumry": "3층에 물이 샌다"},
            "rev_info": person("08", "노수신", opin="바로 고칠 것"),
        }  # fmt: skip
        directive = {
            "head_info": {"record_detl_type_cd": "04", "record_title": "청사 점검 지시", "rel_type_cd": "99", "doc_no": "01123456812"},
            "manage_info": manage,
            "order_info": person(
                "07", "구지시", duty_act_dtime="20150201", promstart_dtime="20150202", promend_dtime="20150228", sumry="청사를 살필 것",
                order_attach_info=self.file("ORD0001", "F7", "지시.txt", "02"),
            ),
            "exec_info": person("25", "류이행"),
        }  # fmt: skip
        agenda = {
            "head_info": {"record_detl_type_cd": "03", "record_title": "청사 이전 안건", "rel_type_cd": "99"},
            "manage_info": {**manage, "rel_trgt_id": "DCT0001"},
            "req_person_info": person("06", "문보고", duty_act_dtime="20150701150000"),
            "attach_info": self.file("MTG0001", "F8", "안건.txt", "05"),
            "attendant_info": person("27", "차참석"),
            "matter_info": {"sumry": "원안 가결", "order_attach_info": self.file("MTG0001", "F9", "결과.txt", "09")},
            "meeting_info": {
                "meeting_nm": "간부회의", "meeting_place": "대회의실", "meeting_date": "20150701",
                "meeting_start_dtime": "20150701140000", "meeting_end_dtime": "20150701160000",
            },
        }  # fmt: skip
        self.cards = {
            ("A0", CARD): folder, ("A1", "DCT0001"): produced, ("A1", "DCT0002"): received,
            ("A2", "MEM0001"): memo, ("A3", "ORD0001"): directive, ("A4", "MTG0001"): agenda,
        }  # fmt: skip

    def file(self, card, file_id, name, kind, **more):
        content = self.files[card, file_id, name] = f"{name} {file_id}".encode()
        return {
            "orign_id": file_id,
            "file_nm": name,
            "doc_type_cd": kind,
            "file_size": len(content),
            "doc_type_sno": 1,
            **more,
        }

    def path(self, kind):
        return next(self.directory.glob(f"*_TRANS_{kind}_*"))

    def write(self, nested=False, encoding="utf-8", declared="UTF-8", respell=(), by_name=False):
        def save(name, root, content):
            text = f'<?xml version="1.0" encoding="{declared}"?>\n{xml(root, content)}'
            for old, new in respell:
                text = text.replace(old, new)
            (self.directory / f"1234568_TRANS_{name}_{STAMP}.xml").write_bytes(text.encode(encoding))

        self.directory.mkdir(parents=True, exist_ok=True)
        for (kind, card_id), sections in self.cards.items():
            root = "folder" if kind == "A0" else "record"
            own = {f"{root}_id": card_id}
            save(
                f"{kind}_2016_{card_id}",
                root,
                {"Identifier": own | sections} if nested else {"Identifier": own, **sections},
            )
        addresses = {
            "send_info": {"send_ip": "192.0.2.1", "send_port": 81, "send_id": "u99", "send_nm": "송이관"},
            "recv_info": {"recv_ip": "192.0.2.2", "recv_port": 82},
        }
        period = {"transyear": 2016, "period_from_dt": "20150101", "period_to_dt": "20151231", "sno": 1}
        save(
            "start",
            "exchange",
            addresses | {"common": {"orgcode": "1234568", "rcode": "1234567", **period, **self.start}},
        )
        save(f"FILEEND_{CARD}", "exchange", {"common": self.fileend})
        (self.directory / f"1234568_TRANS_end_{STAMP}.inf").touch()
        for (card, file_id, name), content in self.files.items():
            (self.directory / card).mkdir(exist_ok=True)
            (self.directory / card / (name if by_name and name != "계획.txt" else file_id)).write_bytes(content)
        return self
