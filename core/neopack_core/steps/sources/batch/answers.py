"""The three answers to a batch (NAK 29-1, 5.8 to 5.10): the receipt, the return and the acceptance."""

import textwrap
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path

from lxml import etree

from neopack_core.plumbing import clock, files
from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.text import NOT_XML
from neopack_core.steps.sources.batch.reader import Batch, BatchReader

_Section = tuple[str, Mapping[str, str]]


class Answers:
    """``faults`` are the errors found in the batch. They are worded in Korean, for the system that sent it."""

    def __init__(self, batch: Batch, reader: BatchReader, faults: Sequence[Finding], moment: datetime) -> None:
        self._batch, self._reader, self._faults, self._stamp = batch, reader, faults, clock.stamp(moment)

    def receipt(self, out: Path) -> Path:
        """FAULT, which is sent whether or not anything was wrong."""
        fault = {"faultcode": "0"}
        if self._faults:
            summary = Message("batch.fault_summary", count=len(self._faults)).text("ko")
            fault = {
                "faultcode": self._faults[0].code[:20],
                "fault_orgcode": self._batch.department,
                "fault_desc": summary,
            }
        details = [
            ("datafault_info", {"xmlfile_nm": self._file_of(finding).name, "datafault_desc": text})
            for finding in self._faults
            for text in _within(_worded(finding), 1000)
        ]
        return self._write(out, "FAULT", [("fault", fault), *details])

    def returned(self, out: Path, reasons: Mapping[str, str]) -> Path | None:
        """RETURN, for each task card with an error or with one of the clerk's own ``reasons``. None if there is none."""
        cards = list(dict.fromkeys(filter(None, (self._reader.owners.get(file) for file in self._batch.files["A0"]))))
        sections: list[_Section] = []
        why = [(card, text) for card, text in reasons.items() if card in cards]
        for finding in self._faults:
            owner = self._reader.owners.get(self._file_of(finding))
            # A fault of no one card, such as a missing end file, is a fault of them all.
            why += [(card, _worded(finding)) for card in ([owner] if owner else cards)]
        for card, reason in dict.fromkeys(why):
            sections += [("return_info", {"return_fileid": card, "return_desc": text}) for text in _within(reason, 500)]
        year = self._reader.start.peek("transyear", "common") if self._reader.start else ""
        year = year if len(year) == 4 and year.isdigit() else self._batch.stamp[:4]
        return self._write(out, f"RETURN_{year}", sections) if sections else None

    def acceptance(self, out: Path) -> Path:
        """TRANS_ACCEPT. The sending system may let go of its records on this word."""
        return self._write(out, "TRANS_ACCEPT", [])

    def _file_of(self, finding: Finding) -> Path:
        return Path(finding.place.path) if finding.place else self._batch.directory

    def _write(self, out: Path, kind: str, sections: Sequence[_Section]) -> Path:
        start = self._reader.start

        def address(name: str) -> str:
            return start.peek(name, "send_info", "recv_info") if start else ""

        addresses = [  # the answer goes back the way that the batch came
            ("send_info", {"send_ip": address("recv_ip"), "send_port": address("recv_port")}),
            ("recv_info", {"recv_ip": address("send_ip"), "recv_port": address("send_port")}),
        ]
        root = etree.Element("exchange")
        for name, values in (*addresses, *sections):
            section = etree.SubElement(root, name)
            for key, text in values.items():
                etree.SubElement(section, key).text = NOT_XML.sub(" ", text)
        path = out / "send" / self._stamp / f"{self._batch.department}_{kind}_{self._stamp}.xml"
        path.parent.mkdir(parents=True, exist_ok=True)
        files.write_bytes(path, etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True))
        return path


def _worded(finding: Finding) -> str:
    field = f"{finding.place.field}: " if finding.place and finding.place.field else ""
    return f"[{finding.code}] {field}{finding.message.problem('ko')}"


def _within(text: str, limit: int) -> list[str]:
    """A text that is too long for its element continues in another."""
    return textwrap.wrap(text, limit)
