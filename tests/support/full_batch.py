"""A batch in which every element of NAK 29-1 has a value, and no two texts or times are alike."""

from datetime import datetime, timedelta
from itertools import count

from neopack_core.steps.sources.batch.layouts import LAYOUTS
from support.batch import CARD, Batch

OWN_OFFICE = {"agent_org_cd": "1234568", "agent_org_nm": "총무과"}
CODES = {
    "folder_id": CARD, "org_cd": "1234568", "org_nm": "총무과", "bis_clss_cd": "BIS0001", "presv_term_cd": "25",
    "folder_type_div_cd": "5", "folder_bispjt_div_cd": "03", "rel_type_cd": "04", "duty_type_cd": "1", "read_range": "1",
    "take_takovr_div_cd": "1", "record_reg_cnt": "5", "elec_type_cd": "0", "prod_type_cd": "0", "close_type_cd": "1",
    "duty_basis_type": "02", "orign_type": "1", "open_div_cd": "2", "open_limit_part": "NNNNNYYN", "recall_type_cd": "1",
    "audvis_record_type": "CU,CV", "ver": "1.0", "contents_ver": "1.0", "open_limit_date": "20310203040506",
}  # fmt: skip
# By card and section: what the codes above and a counter do not give.
CHOSEN = {
    CARD: {
        "manage_info": {"read_range": "0"},
        "charge_info": {"agent_type_cd": "19"},
        "participator_info": {"agent_type_cd": "20"},
        "start_end_info": {
            "folder_start_dtime": "20120304050607", "folder_close_dtime": "20151130180000",
            "period_from_dt": "20150101", "period_to_dt": "20151231",
        },
    },
    "DCT0001": {
        "head_info": {"record_detl_type_cd": "07"},
        "attach_info": {"doc_type_cd": "01", "ver": "1.1"},
        "manage_info": {"doc_no": "23", "read_range": "7654321", "reg_dtime": "20151001090000"},
        "agent_info": {"agent_type_cd": "02", "contents_ver": "1.1", **OWN_OFFICE},
        "open_info": {"open_div_cd": "3", "open_limit_part": "NYNNNNNN", "open_limit_date": "20400506070809"},
        "dtch_reg_info": {
            "dtch_reg_no": "7", "record_detl_type_cd": "06", "elec_type_cd": "1", "read_range": "0", "open_div_cd": "3",
            "open_limit_part": "NNYNNNNN", "reg_dtime": "20151002090000",
        },
    },
    "DCT0002": {
        "head_info": {"record_detl_type_cd": "05", "prod_type_cd": "1"},
        "attach_info": {"doc_type_cd": "01"},
        "manage_info": {"doc_no": "24", "reg_dtime": "20151003090000"},
        "agent_info": {"agent_type_cd": "05"},
        "enf_info": OWN_OFFICE,
    },
    "MEM0001": {
        "head_info": {"record_detl_type_cd": "02"},
        "req_person_info": {"agent_type_cd": "06", **OWN_OFFICE},
        "rev_info": {"agent_type_cd": "08"},
        "open_info": {"open_div_cd": "3", "open_limit_part": "NNNYNNNN"},
    },
    "ORD0001": {
        "head_info": {"record_detl_type_cd": "04", "doc_no": "01123456812"},
        "order_info": {"agent_type_cd": "07"},
        "exec_info": {"agent_type_cd": "25"},
    },
    "MTG0001": {
        "head_info": {"record_detl_type_cd": "03"},
        "req_person_info": {"agent_type_cd": "06", **OWN_OFFICE},
        "attach_info": {"doc_type_cd": "05"},
        "attendant_info": {"agent_type_cd": "27"},
    },
}  # fmt: skip
_NOT_OF = {"DCT0001": ("enf_info",), "DCT0002": ("oper_info", "recv_info", "open_info", "dtch_reg_info")}
_INSIDE = {
    "rel_info": "manage_info", "duty_basis_info": "head_info", "recv_info": "oper_info", "open_info": "chng_hist_info",
    "req_attach_info": "req_info", "opin_attach_info": "rev_info",
    ("A2", "attach_info"): "duty_basis_info", ("A3", "order_attach_info"): "order_info", ("A4", "order_attach_info"): "matter_info",
}  # fmt: skip


class FullBatch(Batch):
    """``values`` has every value by kind, card, section and element."""

    def __init__(self, root):
        super().__init__(root)
        self.files, self.values, self._numbers = {}, {}, count(100)
        for kind, card in self.cards:
            top = self.cards[kind, card] = {}
            sections = {}
            for layout in LAYOUTS[kind][1:]:
                if layout.name not in _NOT_OF.get(card, ()):
                    section = sections[layout.name] = self._section(card, layout)
                    self.values |= {(kind, card, layout.name, name): text for name, text in section.items()}
                    outer = _INSIDE.get((kind, layout.name), _INSIDE.get(layout.name))
                    holder = top if outer is None else sections.get(outer) or top.setdefault(outer, {})
                    holder[layout.name] = section
            self.values[kind, card, "identifier", LAYOUTS[kind][0].elements[0].name] = card

    def _section(self, card, layout):
        chosen = CODES | CHOSEN[card].get(layout.name, {})
        section = {element.name: chosen.get(element.name) or self._distinct(element) for element in layout.elements}
        if "attach" in layout.name:
            end, number = "_sub" * layout.name.endswith("_sub"), next(self._numbers)
            file = self.file(
                card, f"F{number}", f"파일{number}.txt", chosen.get("doc_type_cd", "02"), doc_type_sno=number
            )
            section |= {name + end: str(value) for name, value in file.items()}
        return section

    def _distinct(self, element):
        number = next(self._numbers)
        if element.is_time:
            moment = datetime(2015, 1, 1) + timedelta(days=number // 2, seconds=number)
            return f"{moment:%Y%m%d%H%M%S}"[: element.length]
        if element.is_number or element.length == 7:
            return str(number).rjust(min(element.length, 7), "9")
        return f"값{number}"
