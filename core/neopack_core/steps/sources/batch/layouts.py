"""The tables of NAK 29-1, clause 5: the sections of each file of a batch, and their elements.

A name alone occurs once, and has a value; ``?`` may be absent, ``*`` may also repeat, and ``+`` occurs at least once.
After the colon stands the greatest length, with ``#`` for a number and ``@`` for a date or time. The codes are in
``vocabulary``. Where table and schema differ in a length, the greater stands. Most of the directive's table is
missing from the text at hand, so that comes from its schema (A.5).
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Item:
    """A section, which has ``elements``, or an element. A ``length`` of 0 is no limit."""

    name: str
    is_required: bool
    repeats: bool
    length: int = 0
    is_number: bool = False
    is_time: bool = False
    elements: tuple["Item", ...] = ()


def _item(word: str, elements: str = "") -> Item:
    match = re.fullmatch(r"(\w+)([?*+]?)(?::([#@]?)(\d+))?", word)
    assert match, word
    name, occurs, kind, length = match.groups()
    inner = tuple(map(_item, elements.split()))
    return Item(name, occurs in ("", "+"), occurs in ("*", "+"), int(length or 0), kind == "#", kind == "@", inner)


def _layout(sections: Mapping[str, str]) -> tuple[Item, ...]:
    return tuple(_item(*section) for section in sections.items())


_OFFICE = "agent_org_cd?:7 agent_org_nm?:256 agent_pos_rank_nm?:100"
_PERSON = f"agent_type_cd agent_id:35 agent_nm:100 {_OFFICE}"
_ATTENDANT = _PERSON.replace("agent_org_cd?:7", "agent_org_cd?:35")
_FILE = "orign_id:35 file_nm:500 doc_type_cd file_size:#10 doc_type_sno:#6"
_BASIS = "duty_basis_id:35 duty_basis_title:500 duty_basis_type"
_PROJECT = "rel_type_cd rel_trgt_id?:35 rel_descr?:500"
_IN_FOLDER = "folder_id:35 folder_title:500"
_OPENNESS = "open_div_cd open_limit_part part_open_rsn?:500"
_CHANGE = "chng_dtime:@14 chng_rsn:500 chng_user_nm:256"
_AUDIOVISUAL = "audvis_record_type?:50 audvis_record_sumry?:500"
_COUNTS = "a1_no:#6 a2_no:#6 a3_no:#6 a4_no:#6"

# fmt: off
LAYOUTS: Mapping[str, tuple[Item, ...]] = {
    # The schema lets the addresses be empty, as they are when a batch comes on a medium.
    "START": _layout({
        "send_info": "send_ip?:40 send_port?:10 send_id:35 send_nm:50 send_email?:200",
        "recv_info?": "recv_ip?:40 recv_port?:10",
        "common": f"orgcode:7 rcode:7 transyear:#4 period_from_dt:@8 period_to_dt:@8 sno:#6 a0_no:#6 {_COUNTS}",
    }),
    "A0": _layout({
        "identifier": "folder_id:35",
        "head_info": "folder_type_div_cd folder_title:500 org_cd:7 org_nm:256 creat_purps?:4000 sumry?",
        "manage_info": "presv_term_cd read_range bis_clss_cd:35 pjt_clss_cd*:35 folder_bispjt_div_cd",
        "rel_info*": "rel_type_cd rel_trgt_id:35 target_nm:500",
        "charge_info*": f"{_PERSON} change_date:@14 duty_type_cd change_contents?:200",
        "participator_info*": _PERSON,
        "start_end_info": """folder_start_dtime:@14 folder_close_dtime?:@14 period_from_dt:@8 period_to_dt:@8
            creat_user_id:35 creat_user_nm:100 trans_dtime:@14""",
        "take_takovr_info*": """take_takovr_div_cd take_takovr_creat_yyyy:@14 take_takovr_org_cd:7 take_takovr_org_nm:256
            take_takovr_bis_clss_cd:35 take_takovr_folder_id:35 take_takovr_folder_title:500""",
        "record_info": "record_reg_cnt:#6",
    }),
    "A1": _layout({
        "identifier": "record_id:35",
        "head_info": f"""record_detl_type_cd elec_type_cd prod_type_cd close_type_cd record_title:500 {_PROJECT}
            keywd?:500 sumry?:4000""",
        "duty_basis_info*": _BASIS,
        "attach_info*": f"{_FILE} ver?:5",
        "attach_info_sub*": """orign_id_sub:35 file_nm_sub:500 doc_type_cd_sub orign_type file_size_sub:#10
            doc_type_sno_sub:#6 ver?:5""",
        "manage_info": f"""{_IN_FOLDER} org_cd:7 doc_no_org_nm?:50 doc_no?:#6 read_range {_OPENNESS} open_limit_date?:@14
            {_AUDIOVISUAL} creat_dtime:@14 reg_dtime?:@14""",
        "agent_info+": f"""agent_type_cd agent_sno:#3 agent_id?:35 agent_nm?:256 {_OFFICE} req_state_val?:100
            suggestion?:4000 handling_state?:100 opin_dtime?:@14 contents_ver?:5""",
        "oper_info?": "record_id?:56 oper_dtime?:@14 send_user_org_cd?:7 send_org_nm?:200 send_dept_nm?:100",
        "recv_info*": "agent_org_cd?:7 agent_org_nm?:256",
        "enf_info?": """send_doc_no?:56 send_org_oper_date?:@8 send_org_cd?:7 send_org_nm?:200 send_dept_nm?:100
            opin_dtime:@14 agent_org_cd:7 agent_org_nm:100 agent_id:35 agent_nm:256 agent_pos_rank_nm?:100
            distribute_no?:11 distribute_dt?:@8""",
        "open_info*": f"{_OPENNESS} open_limit_date?:@14 {_CHANGE}",
        "dtch_reg_info*": f"""dtch_reg_no:#2 record_detl_type_cd elec_type_cd record_title:500 sumry?:4000
            record_page_cnt?:#6 read_range {_OPENNESS} {_AUDIOVISUAL} reg_dtime?:@14""",
    }),
    "A2": _layout({
        "identifier": "record_id:35",
        "head_info": f"record_detl_type_cd record_title:500 {_PROJECT} org_cd:7",
        "duty_basis_info*": _BASIS,
        "attach_info*": _FILE,
        "manage_info": f"{_IN_FOLDER} recall_type_cd {_OPENNESS}",
        "req_person_info": f"agent_type_cd agent_id:35 agent_nm:256 {_OFFICE}",
        "req_info": "duty_act_dtime:@35 sumry?",
        "req_attach_info*": _FILE,
        "rev_info*": f"{_PERSON} duty_act_dtime?:@14 opin?:4000 opin_dtime?:@14 req_person_opin?:4000",
        "opin_attach_info*": _FILE,
        "open_info*": f"{_OPENNESS} {_CHANGE}",
    }),
    "A3": _layout({
        "identifier": "record_id:35",
        "head_info": "record_detl_type_cd record_title:200 rel_type_cd doc_no?:14",
        "manage_info": _IN_FOLDER,
        "charge_info?": "charge_id:7 charge_nm:256",
        "order_info": """agent_type_cd agent_id:35 agent_nm?:100 agent_org_cd?:7 agent_org_nm?:256 duty_act_dtime:@14
            promstart_dtime:@14 promend_dtime:@14 moment?:100 sumry:3000 opin_dtime?:2000 prom_div_cd?:20""",
        "order_attach_info*": _FILE,
        "exec_info*": _PERSON,
    }),
    "A4": _layout({
        "identifier": "record_id:35",
        "head_info": "record_detl_type_cd record_title:200 rel_type_cd",
        "manage_info": f"{_IN_FOLDER} rel_trgt_id:35",
        "req_person_info+": f"{_ATTENDANT} duty_act_dtime:@14",
        "attach_info*": _FILE,
        "attendant_info*": _ATTENDANT,
        "matter_info": "sumry:2000",
        "order_attach_info*": _FILE,
        "meeting_info+": """meeting_nm:100 meeting_place:500 meeting_date:@14 meeting_start_dtime:@14
            meeting_end_dtime:@14""",
    }),
    "FILEEND": _layout({"common": _COUNTS}),
}
# fmt: on
