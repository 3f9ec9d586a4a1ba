"""Every declared field against the row that the standard's text has for it."""

import re

from neopack_core.formats.archive_messages import production, retention, status, transfer_list, transfer_talk
from support.needs import SAMPLES, need

STANDARD = SAMPLES.parent / "specs" / "nak-29-2-archive-exchange.txt"
IN_ITS_ORDER = (
    (production, "PROD_MST PROD_TAKE PROD_DTL PROD_DFILE PROD_ACCEPT PROD_RESULT"),
    (transfer_talk, "TRANSREQ TRANSREQ_END"),
    (transfer_list, "TRANSLIST TRANSLIST_END"),
    (transfer_talk, "REQRESULT REQRESULT_END LISTRESULT TRANSRESULT TRANSRESULT_END TRANSERR TRANSERR_END"),
    (retention, "UNITBS_REQ UNITBS_ACCEPT UNITBS_RESULT"),
    (status, "SUP_MNG SUP_MP SUP_EQP SUP_PSYS SUP_ITMM SUP_SLNK SUP_ACCEPT"),
)


def test_each_field_has_the_standards_name_length_and_obligation():
    need(STANDARD.is_file(), "../shared/specs is absent")
    rows = re.findall(r"\| ([^|]+)\| (?:Char|Num|Date) \| (\d+) \| ([^|]+) \|", STANDARD.read_text("utf-8"))
    fields = [
        (n, field) for module, names in IN_ITS_ORDER for n in names.split() for field in getattr(module, n).fields
    ]
    departures = set()
    for (table, field), (label, length, obligation) in zip(fields, rows, strict=True):
        assert re.sub(r"\W", "", label) in re.sub(r"\W", "", field.label), table
        own = "해당시 필수" if field.required_when else "필수" if field.required else "선택"
        is_file_name = field.length is None and label.strip().endswith("파일명")
        if own != obligation or not (is_file_name or field.length == int(length)):
            departures.add((table, field.name))
    # In each of these, the table's own examples or notes contradict it.
    assert departures == {("PROD_RESULT", "type"), ("TRANSREQ", "volume"), ("REQRESULT", "volume")}
